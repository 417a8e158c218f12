"""Reads and writes TAGML."""
