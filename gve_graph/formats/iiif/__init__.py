"""IIIF Presentation manifests, read and written."""
