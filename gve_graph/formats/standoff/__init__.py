"""Reads and writes lists of standoff properties, and strips XML into such lists."""
