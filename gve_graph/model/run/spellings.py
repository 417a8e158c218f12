"""Canonical equivalence: the ways in which Unicode spells one character with its accents."""

from collections import defaultdict
from functools import partial
from unicodedata import is_normalized, normalize

import regex

# Hangul's vowels and final consonants join a syllable as accents join a letter.
_JOINING = r"[\p{M}\u1160-\u11ff\ud7b0-\ud7ff]"
ACCENT = regex.compile(_JOINING)
_CHARACTER = regex.compile(f"(?s).{_JOINING}*")
_LETTER = regex.compile(rf"(?s).(?:(?!\p{{InSC=Vowel_Dependent}}){_JOINING})*")
"""The vowel signs of Indic scripts are letters and not accents, so a quotation may end at one."""
_MOST_VARIANTS = 16

MOST_ACCENTS = 32
"""A character is followed this far. Unicode's stream-safe text has at most 30 accents on one."""

decomposed = partial(normalize, "NFD")


def is_plain(text: str) -> bool:
    """Tells whether each character is one composed code point.

    In any mixture of plain texts, equivalent passages are identical.
    """
    return text.isascii() or (is_normalized("NFC", text) and not ACCENT.search(text))


def matching_length(words: str, text: str) -> int:
    """Measures the start of the text that is equivalent to the words. It is 0 if there is none."""
    wanted, read = decomposed(words), ""
    for found in _LETTER.finditer(text):
        read += decomposed(found[0])
        if len(read) >= len(wanted):
            return found.end() if read == wanted else 0
    return 0


class Spellings:
    """Remembers how a text spells its characters, so that an exact search can find any form."""

    def __init__(self) -> None:
        self._seen: defaultdict[str, set[str]] = defaultdict(set)

    def note(self, text: str) -> None:
        for character in set(_CHARACTER.findall(text)):
            self._seen[decomposed(character)].add(character)

    def openings(self, words: str) -> list[str]:
        """Returns a few texts, with one of which every equivalent passage starts."""
        found = [""]
        for character in _CHARACTER.findall(words):
            forms = self._seen.get(decomposed(character), set()) | {character}
            if found[0] and len(found) * len(forms) > _MOST_VARIANTS:
                break
            found = [start + form for start in found for form in forms]
        return found
