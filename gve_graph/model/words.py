"""Words: the whole ones that a change touches, and the terms that search looks up."""

import unicodedata
from collections.abc import Sequence

import regex

from gve_graph.model.chain.segments import END, START, Segment

REACH = 64
"""How far a word is followed beyond a change, in characters."""

UNSPACED = r"\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}"
"""Scripts without spaces between words. Each of their characters is a term."""

_WORD = regex.compile(r"\w+(?:['’]\w+)*")
_OPENING = regex.compile(r"['’]?\w+(?:['’]\w+)*")
_CLOSING = regex.compile(r"(?r)\w+(?:['’]\w+)*['’]?")
_TERM = regex.compile(rf"(?V1)[{UNSPACED}]|[\w--[{UNSPACED}]]+")

Site = tuple[Segment, Segment]
"""The segments on either side of a place that changes. Neither is itself changed."""

Reading = tuple[str, str, str]
"""The word part that ends before a site, the text in it, and the part that starts after it."""


def read_site(site: Site) -> Reading:
    """The site as it stands in the cursor's version."""
    left, right = site
    inside = ""
    segment = left.links[-1].target
    while segment is not right:
        inside += segment.text
        segment = segment.links[-1].target
    before = after = ""
    while left.first != START and len(before) < REACH and " " not in before:
        end = left.offset + left.size
        before = left.source[max(left.offset, end - REACH) : end] + before
        left = left.previous
    while right.first != END and len(after) < REACH and " " not in after:
        after += right.source[right.offset : right.offset + min(right.size, REACH)]
        right = right.links[-1].target
    closing, opening = _CLOSING.match(before[-REACH:]), _OPENING.match(after[:REACH])
    return closing[0] if closing else "", inside, opening[0] if opening else ""


def touched_words(old: Sequence[Reading], new: Sequence[Reading]) -> tuple[str, str]:
    """The words at the sites before and after a change, each joined by single spaces."""
    pairs: list[tuple[list[str], list[str]]] = []
    for (left, was, right), (new_left, now, new_right) in zip(old, new, strict=True):
        # A neighbouring word counts if, before or after, it runs on into the site or across it.
        take_left = joins(left, was + right) or joins(new_left, now + new_right)
        take_right = joins(left + was, right) or joins(new_left + now, new_right)
        pair = (
            _WORD.findall(left * take_left + was + right * take_right),
            _WORD.findall(new_left * take_left + now + new_right * take_right),
        )
        if pair not in pairs:  # Both ends of a move may lie in one word.
            pairs.append(pair)
    before = " ".join([word for pair in pairs for word in pair[0]])
    return before, " ".join([word for pair in pairs for word in pair[1]])


def joins(left: str, right: str) -> bool:
    """Whether a word runs on from the end of one text into the other."""
    if not left or not right:
        return False
    if left[-1].isalnum() and right[0].isalnum():
        return True
    edge = len(left[-2:])
    return any(word.start() < edge < word.end() for word in _WORD.finditer(left[-2:] + right[:2]))


def fold(text: str) -> str:
    """The form in which search compares. The word queries in the library do the same in Cypher."""
    if text.isascii():
        return text.lower()
    return unicodedata.normalize("NFC", text).lower().replace("ſ", "s").replace("ς", "σ")


def terms(text: str) -> list[str]:
    """The text's distinct terms, folded, in the order in which they first occur."""
    found: dict[str, None] = {}
    for token in dict.fromkeys(fold(text).split()):
        if token.isascii() and token.isalnum():
            found[token] = None
        else:
            found.update(dict.fromkeys(_TERM.findall(token)))
    return list(found)
