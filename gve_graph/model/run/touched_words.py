"""Finds the whole words that an operation touches, before and after it runs."""

from collections.abc import Sequence

import regex

from gve_graph.model.chain.segments import END, START, Segment
from gve_graph.model.words import REACH, UNSPACED, WORD

_PHRASE = regex.compile(r"[\w\p{N}]+(?:['’][\w\p{N}]+)*")
# Reading stops at spaces, and at punctuation that is in no word or phrase.
_WITHIN = rf"[^\s[\p{{P}}--[{UNSPACED}\p{{Pc}}'’.,]]]*"
_BEFORE, _AFTER = regex.compile(f"(?V1r){_WITHIN}"), regex.compile(f"(?V1){_WITHIN}")

Site = tuple[Segment, Segment]
"""The segments on either side of a place that changes. Neither is itself changed."""

Reading = tuple[str, int, int]
"""A site's text with the unbroken text on either side, and the site's start and end in that."""


def read_site(site: Site) -> Reading:
    """Reads the site as it stands in the cursor's version."""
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
    before, after = _matched(_BEFORE, before[-REACH:]), _matched(_AFTER, after[:REACH])
    return before + inside + after, len(before), len(before) + len(inside)


def _matched(pattern: regex.Pattern[str], text: str) -> str:
    found = pattern.match(text)
    return found[0] if found else ""


def touched_words(
    old: Sequence[Reading], new: Sequence[Reading], word: regex.Pattern[str] = WORD
) -> tuple[str, str]:
    """Returns the words at the sites before and after a change, each joined by single spaces."""
    pairs: list[list[list[str]]] = []
    for readings in zip(old, new, strict=True):
        # A neighbouring word counts if, before or after, it runs on into the site or across it.
        back = forth = 0
        sides = []
        for text, start, end in readings:
            spans = [found.span() for found in word.finditer(text)]
            sides.append((text, start, end, spans))
            for first, last in spans:
                if first < start < last:
                    back = max(back, start - first)
                if first < end < last:
                    forth = max(forth, last - end)
        pair = [
            [text[a:b] for a, b in spans if start - back < b and a < end + forth]
            for text, start, end, spans in sides
        ]
        if pair not in pairs:  # Both ends of a move may lie in one word.
            pairs.append(pair)
    before = " ".join([found for pair in pairs for found in pair[0]])
    return before, " ".join([found for pair in pairs for found in pair[1]])


def touched_phrases(old: Sequence[Reading], new: Sequence[Reading]) -> tuple[str, str]:
    """Returns the touched words together with those that no space or punctuation parts from them.

    Search needs these phrases to find a change to `玄` under `玄黃`, or to `b` under `a_b`. Both
    results are empty in plain ASCII text, where the phrases would add nothing to the words.
    """
    text = "".join([reading[0] for reading in (*old, *new)])
    return ("", "") if text.isascii() and "_" not in text else touched_words(old, new, _PHRASE)
