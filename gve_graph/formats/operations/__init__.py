"""Reads and writes operations as text and as JSON objects."""
