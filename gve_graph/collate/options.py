"""What an editor can choose about a collation."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class CollationOptions:
    """How texts are aligned. What is ignored is still recorded, so every text comes back.

    Each group of `equivalents` lists letters, or whole words, that count as the same.
    """

    ignore_case: bool = False
    ignore_punctuation: bool = False
    ignore_spacing: bool = False
    moves: bool = True
    ignore_accents: bool = False
    near_spellings: bool = False
    equivalents: tuple[tuple[str, ...], ...] = ()


DEFAULTS = CollationOptions()
