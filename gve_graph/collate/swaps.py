"""Recognises the moved passages that changed places with another."""

from bisect import bisect_left
from collections import Counter

from gve_graph.collate.forms import are_near, loose_form
from gve_graph.collate.options import DEFAULTS
from gve_graph.collate.passages import Gaps, Passage
from gve_graph.collate.subsequence import Run
from gve_graph.collate.words import Words

_BESIDE = 3
"""How many words from its place another spelling of a word is looked for."""

Swap = tuple[Passage, Passage]
"""Two passages in the order of the old text."""


def find_swaps(
    old: Words, new: Words, passages: list[Passage], kept: list[Run]
) -> tuple[list[Swap], list[Passage], list[Run]]:
    """The swaps, the passages that remain moves, and the runs that remain in place."""
    gaps = Gaps(kept)
    edges = [Run(0, 0, 0), *kept, Run(len(old), len(new), 0)]
    passages = [each for each in passages if not _is_respelled(each, old, new, gaps, edges)]
    by_route = {gaps.of(passage): passage for passage in passages}
    traffic = Counter(gap for passage in passages for gap in gaps.of(passage))
    busy = sorted(traffic)
    swaps: list[Swap] = []
    settled: set[Passage] = set()
    displaced: set[int] = set()
    by_old = {passage.old: passage for passage in passages}
    for passage in sorted(passages, key=lambda passage: -passage.equal):
        source, target = gaps.of(passage)
        if passage in settled or source == target:
            continue
        partner = by_route.get((target, source))
        if partner and traffic[source] == traffic[target] == 2:
            swaps.append(_ordered(passage, partner))
            settled.update((passage, partner))
            continue
        # The alignment keeps the longer of two swapped passages, and not what is between them.
        first, last = sorted((source, target))
        if bisect_left(busy, last) - bisect_left(busy, first) > 1 or first in displaced:
            continue
        equal = sum(run.size for run in kept[first:last])
        start, end = kept[first], kept[last - 1]
        partner = Passage(start.old, end.old_end, start.new, end.new_end, equal)
        early, late = _ordered(passage, partner)
        pivot = by_old.get(early.old_end) if early.old_end < late.old else None
        if pivot and (pivot.old_end, pivot.new, pivot.new_end) != (
            late.old,
            late.new_end,
            early.new,
        ):
            continue
        between = old.keys[early.old_end : late.old]
        if (
            traffic[source] == traffic[target] == (2 if pivot else 1)
            and (pivot or between == new.keys[late.new_end : early.new])
            and equal <= (3 * passage.equal + 3 if between else 2 * passage.equal)
        ):
            swaps.append((early, late))
            settled.update((passage, pivot or passage))
            displaced.update(range(first, last))
    return (
        swaps,
        [passage for passage in passages if passage not in settled],
        [run for number, run in enumerate(kept) if number not in displaced],
    )


def _is_respelled(passage: Passage, old: Words, new: Words, gaps: Gaps, edges: list[Run]) -> bool:
    """A word did not move if another spelling of it stands where it left, or where it came.

    A swap would part the two, which share a row of the table.
    """
    source, target = gaps.of(passage)
    if passage.equal > 1 or source == target:
        return False
    left = new.words[edges[source].new_end : edges[source + 1].new]
    came = old.words[edges[target].old_end : edges[target + 1].old]
    places = (
        (left, passage.old - edges[source].old_end),
        (came, passage.new - edges[target].new_end),
    )
    form = loose_form(old.words[passage.old], DEFAULTS)
    return any(
        are_near(form, loose_form(word, DEFAULTS))
        for words, at in places
        for word in words[max(0, at - _BESIDE) : at + _BESIDE + 1]
    )


def _ordered(one: Passage, other: Passage) -> Swap:
    return (one, other) if one.old < other.old else (other, one)
