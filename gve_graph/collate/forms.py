"""Decides what counts as the same word."""

import unicodedata
from dataclasses import replace
from functools import lru_cache

import regex
from rapidfuzz.distance import Indel

from gve_graph.collate.options import CollationOptions

_PUNCTUATION = regex.compile(r"[\p{P}\u00ad]")
_SPACING = regex.compile(r"\s")
# The vowel signs of Indic scripts and of Thai are letters of the word, so they stay.
_ACCENTS = regex.compile(
    r"[\p{Mn}&&[\p{Script=Inherited}\p{Hebrew}\p{Arabic}\p{Syriac}\p{Cyrillic}]--[\u3099\u309a]]",
    regex.V1,
)
_OLD_LETTERS = str.maketrans("ſϲ", "sσ")
_NEAR = 0.75
_SHORTEST_NEAR = 4


def compared_form(text: str, options: CollationOptions) -> str:
    """Returns the form in which a word is compared. Canonically equivalent words have the same."""
    if options.ignore_punctuation:
        text = _PUNCTUATION.sub("", text)
    if options.ignore_spacing:
        text = _SPACING.sub("", text)
    if not text.isascii():
        if options.ignore_accents:
            text = _ACCENTS.sub("", unicodedata.normalize("NFD", text))
        text = unicodedata.normalize("NFC", text)
    if options.ignore_case:
        text = text.casefold()
    if options.equivalents:
        letters, words = _equivalents(options)
        for letter, replacement in letters:
            text = text.replace(letter, replacement)
        return words.get(text, text)
    return text


def loose_form(word: str, options: CollationOptions) -> str:
    """Returns a form without case, accents and punctuation, by which a word finds its row."""
    return compared_form(word.translate(_OLD_LETTERS), _loosest(options)) or word


def are_near(one: str, other: str) -> bool:
    """Says whether two loose forms may be spellings of one word, as `grey` and `gray` are."""
    is_long = max(len(one), len(other)) >= _SHORTEST_NEAR
    return one == other or (is_long and Indel.normalized_similarity(one, other) >= _NEAR)


@lru_cache(maxsize=16)
def _loosest(options: CollationOptions) -> CollationOptions:
    return replace(options, ignore_case=True, ignore_punctuation=True, ignore_accents=True)


@lru_cache(maxsize=16)
def _equivalents(options: CollationOptions) -> tuple[list[tuple[str, str]], dict[str, str]]:
    """Maps each equivalent to the first of its group, inside words or as a whole word.

    A group is one of letters if all are single letters, or if one is a letter such as `æ`.
    """
    plain = replace(options, equivalents=(), ignore_punctuation=False)
    letters: list[tuple[str, str]] = []
    groups = []
    for group in options.equivalents:
        first, *others = forms = [compared_form(each, plain) for each in group]
        singles = [form for form in forms if len(form) == 1 and form.isalpha()]
        if len(singles) == len(forms) or not "".join(singles).isascii():
            letters += [(other, first) for other in others]
        else:
            groups.append(forms)
    words: dict[str, str] = {}
    for forms in groups:
        for letter, replacement in letters:
            forms = [form.replace(letter, replacement) for form in forms]
        first = next((words[form] for form in forms if form in words), forms[0])
        words.update(dict.fromkeys(forms, first))
    return letters, words
