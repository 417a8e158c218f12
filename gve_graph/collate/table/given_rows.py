"""Finds the place of an editor's rows in a table that was aligned without them."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from heapq import heappop, heappush
from itertools import pairwise

from gve_graph.collate.table.columns import Column
from gve_graph.collate.table.gaps import Row

_Key = tuple[int, int]


def with_given_rows(
    rows: list[Row], columns: Sequence[Column], of_words: list[list[Row]]
) -> tuple[list[Row], dict[_Key, Row]]:
    """Returns all rows in order, and the row for each group and number.

    A given row takes over the row in which most of its words are, if the order allows that.
    """
    positions = {row: index for index, row in enumerate(rows)}
    votes: dict[_Key, Counter[int]] = defaultdict(Counter)
    for column, own in zip(columns, of_words, strict=True):
        for word, key in column.given.items():
            votes[key][positions[own[word]]] += 1
    homes = {key: max(sorted(found), key=found.__getitem__) for key, found in votes.items()}
    merged: list[Row] = []
    given: dict[_Key, Row] = {}
    taken = 0
    for key in _in_order(columns, homes):
        merged += rows[taken : homes[key] + 1] or [Row()]
        taken = max(taken, homes[key] + 1)
        given[key] = merged[-1]
        merged[-1].group = key[0]
    return merged + rows[taken:], given


def _in_order(columns: Sequence[Column], homes: dict[_Key, int]) -> list[_Key]:
    """Keeps the order of each group and of each column, and otherwise that of the table."""
    sorter = TopologicalSorter(dict.fromkeys(homes, ()))
    pairs = {(one, other) for one, other in pairwise(sorted(homes)) if one[0] == other[0]}
    for column in columns:
        pairs.update(pairwise(dict.fromkeys(column.given[word] for word in sorted(column.given))))
    for earlier, later in pairs:
        sorter.add(later, earlier)
    try:
        sorter.prepare()
    except CycleError:
        starts = {key[0]: homes[key] for key in sorted(homes, reverse=True)}
        return sorted(homes, key=lambda key: (starts[key[0]], key))
    ready: list[tuple[int, _Key]] = []
    ordered = []
    while sorter.is_active():
        for key in sorter.get_ready():
            heappush(ready, (homes[key], key))
        ordered.append(heappop(ready)[1])
        sorter.done(ordered[-1])
    return ordered
