"""Finds words that some columns have in one row, and others in another."""

from collections.abc import Iterator, Sequence
from itertools import accumulate

from gve_graph.collate.table.gaps import Row

_PHRASE = 3
"""So many words in a row count as transposed at any distance."""
_REACH, _SHORT_REACH, _SHORT_WORD = 8, 3, 3
"""How many words a single word may have crossed. A short one also matches by chance."""

_Reading = tuple[int, str, int]
"""A row's index, a loose form, and the columns that have it there."""


def transposed(rows: Sequence[Row], columns: int) -> Iterator[tuple[int, int, int, int]]:
    """Yields two rows, each followed by the columns that have the word there."""
    everyone = (1 << columns) - 1
    readings = [
        (index, form, holders)
        for index, row in enumerate(rows)
        for form, holders in sorted(row.holders.items())
        if holders != everyone
    ]
    taken: set[_Reading] = set()
    for one, other in (*_phrases(readings), *_near_words(readings, rows, columns)):
        if one not in taken and other not in taken:
            taken.update((one, other))
            yield one[0], one[2], other[0], other[2]


def _phrases(readings: list[_Reading]) -> Iterator[tuple[_Reading, _Reading]]:
    by_holders: dict[int, list[_Reading]] = {}
    for reading in readings:
        by_holders.setdefault(reading[2], []).append(reading)
    phrases: dict[tuple[str, ...], list[list[_Reading]]] = {}
    for own in by_holders.values():
        for start in range(len(own) - _PHRASE + 1):
            words = own[start : start + _PHRASE]
            if words[-1][0] - words[0][0] < 2 * _PHRASE:
                phrases.setdefault(tuple(word[1] for word in words), []).append(words)
    for places in sorted(places for places in phrases.values() if len(places) == 2):
        one, other = places
        is_long = sum(len(word[1]) for word in one) > _PHRASE * _SHORT_WORD
        if is_long and not one[0][2] & other[0][2]:
            yield from zip(one, other, strict=True)


def _near_words(
    readings: list[_Reading], rows: Sequence[Row], columns: int
) -> Iterator[tuple[_Reading, _Reading]]:
    """Distance counts each row by its share of the columns, so others' additions add little."""
    distances = [0, *accumulate(row.count / columns for row in rows)]
    last: dict[str, list[_Reading]] = {}
    for reading in readings:
        index, form, holders = reading
        reach = _REACH if len(form) > _SHORT_WORD else _SHORT_REACH
        near = [
            each
            for each in last.get(form, ())
            if 0 < distances[index] - distances[each[0] + 1] <= reach
        ]
        yield from ((each, reading) for each in reversed(near) if not each[2] & holders)
        last[form] = [*near[-_REACH:], reading]
