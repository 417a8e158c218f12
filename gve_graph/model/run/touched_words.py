"""Finds the whole words that an operation touches, before and after it runs."""

from collections.abc import Sequence

import regex

from gve_graph.model.chain.segments import END, START, Segment
from gve_graph.model.words import REACH, WORD, word_around

_PHRASE = regex.compile(r"[\w\p{N}]+(?:['’][\w\p{N}]+)*")

Site = tuple[Segment, Segment]
"""The segments on either side of a place that changes. Neither is itself changed."""

Reading = tuple[str, int, int]
"""The text from the space before a site to the space after it, and the site's start and end."""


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
    before, after = before[-REACH:].rpartition(" ")[2], after[:REACH].partition(" ")[0]
    return before + inside + after, len(before), len(before) + len(inside)


def touched_words(
    old: Sequence[Reading], new: Sequence[Reading], word: regex.Pattern[str] = WORD
) -> tuple[str, str]:
    """Returns the words at the sites before and after a change, each joined by single spaces."""
    pairs: list[list[list[str]]] = []
    for readings in zip(old, new, strict=True):
        # A neighbouring word counts if, before or after, it runs on into the site or across it.
        back = forth = 0
        for text, start, end in readings:
            back = max(back, start - word_around(text, start, word)[0])
            forth = max(forth, word_around(text, end, word)[1] - end)
        pair = [
            [
                w[0]
                for w in word.finditer(text)
                if start - back < w.end() and w.start() < end + forth
            ]
            for text, start, end in readings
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
