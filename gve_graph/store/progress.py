"""How the store tells a person about long work."""

from collections.abc import Callable

Progress = Callable[[str], None]
"""Receives progress reports, each a whole line for a person to read."""
