"""What a word is, and the terms by which search finds words.

A word is a run of letters and digits with their combining marks, inner apostrophes, and points or
commas between digits: `don’t`, `हिन्दी` and `3.14` are one word each. An emoji is a word, and so
is each character of a script without spaces: `天地玄黃` is four.
"""

import re
import unicodedata

import regex

REACH = 64
"""How far a word is followed on either side of an offset, in characters."""

# Without a dictionary, each character of a script that has no spaces must count as a word.
UNSPACED = (
    r"[\p{Han}\p{Hiragana}\p{Katakana}\p{Yi}\p{Line_Break=Complex_Context}"
    r"\p{Extended_Pictographic}]"
)
_LETTER = rf"[[\p{{L}}\p{{N}}]--{UNSPACED}]"
_INSIDE = rf"[{_LETTER}\p{{M}}\u00ad\u200c\u200d]"
_JOINER = r"(?:['’]|(?<=\d)[.,](?=\d))"
_WORD = (
    rf"{_LETTER}{_INSIDE}*+(?:{_JOINER}{_LETTER}{_INSIDE}*+)*+"
    rf"|\p{{Regional_Indicator}}{{1,2}}|(?={UNSPACED})\X"
)
WORD = regex.compile(f"({_WORD})", regex.V1)
"""Matches a word. It has one group, so `split` gives separators and words in turn."""

# Views use surrogates as signs for structure, so a surrogate takes no combining marks.
TOKEN = regex.compile(rf"{_WORD}|\r\n|\p{{Cs}}|.\p{{M}}*", regex.V1 | regex.DOTALL)
"""Matches a word, or any other character with its combining marks."""

PART_LETTER = rf"[[\w&&{_INSIDE}]--[{UNSPACED}\p{{Thai}}\p{{Lao}}\p{{Khmer}}\p{{Myanmar}}]]"
"""A search does not start or end between two such characters. It may elsewhere in a word."""

_PART = regex.compile(rf"(?V1){UNSPACED}|(?![\p{{M}}\p{{Grapheme_Extend}}\u200d]){PART_LETTER}+")

_MARKS = '.,;:!?()[]"„“”«»‹›–—-'
_LATIN_WORD = re.compile(f"[{re.escape(_MARKS)}]*[a-zß-öø-ž]+[{re.escape(_MARKS)}]*")
"""Most other tokens are one such word, perhaps amid punctuation, and that is found far sooner."""
_SORTED = 150
_UNSORTED = re.compile(r"^\W+|[\u0300-\u036f]")
_DIGITS = re.compile(r"[0-9]+")


def word_around(text: str, offset: int, word: regex.Pattern[str] = WORD) -> tuple[int, int]:
    """Returns the start and end of the word that `offset` cuts, or else `offset` twice."""
    earliest = max(0, offset - REACH)
    start = text.rfind(" ", earliest, offset + 1) + 1 or earliest
    if start < offset:
        for found in word.finditer(text, start, offset + REACH):
            if found.start() < offset < found.end():
                return found.span()
            if found.end() >= offset:
                break
    return offset, offset


def rest_of_word(text: str) -> int:
    """Counts the characters at the start of the text that would continue a word before it."""
    return word_around(f"a{text[:REACH]}", 1)[1] - 1


def fold(text: str) -> str:
    """Returns the form in which search compares. The word queries do the same in Cypher."""
    if text.isascii():
        return text.lower()
    return unicodedata.normalize("NFC", text).lower().replace("ſ", "s").replace("ς", "σ")


def sort_key(text: str) -> str:
    """Ignores case, accents and opening punctuation, and puts `page 2` before `page 10`."""
    plain = _UNSORTED.sub("", unicodedata.normalize("NFKD", text[:_SORTED].casefold()))
    return _DIGITS.sub(lambda digits: digits[0].zfill(6), plain)[: 2 * _SORTED]


def word_parts(text: str) -> list[str]:
    """Returns the distinct folded parts of the text's words, which is what a search looks up.

    Most words are one part. `l’étang` has two, so that a search for `étang` finds it.
    """
    return list(dict.fromkeys(_PART.findall(fold(text))))


def terms(text: str) -> str:
    """Returns the text's distinct folded words and their parts, for the full-text index."""
    found: list[str] = []
    for token in dict.fromkeys(fold(text).split()):
        if token.isascii() and token.isalnum():
            found.append(token)
        elif _LATIN_WORD.fullmatch(token):
            found.append(token.strip(_MARKS))
        else:
            found += WORD.findall(token) + _PART.findall(token)
    return " ".join(dict.fromkeys(found))
