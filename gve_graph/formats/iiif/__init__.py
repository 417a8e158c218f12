"""Reads IIIF Presentation manifests. `export/iiif.py` writes them."""
