"""The TAGML language."""
