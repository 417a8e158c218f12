"""A layered layout, top to bottom, for a graph that may have cycles.

Every link takes a slot in each row that it crosses, and its label is such a slot too. Slots in
a row never overlap and lines bend only between rows, so no line or label covers a text.
"""

from bisect import bisect_right, insort
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from math import inf
from random import Random
from statistics import fmean

from gve_graph.export.pictures.diagram import Diagram

Size = tuple[float, float]

_MOST_SLOTS = 20_000
_GAP = 20
_SLACK = 8
"""How much of a gap may be given up to make a line straight."""


@dataclass(slots=True, eq=False)
class Slot:
    """A rectangle by its centre. `reach` is half the height of its row."""

    width: float = 0
    height: float = 0
    x: float = 0
    y: float = 0
    reach: float = 0
    above: dict["Slot", float] = field(default_factory=dict)
    below: dict["Slot", float] = field(default_factory=dict)


@dataclass(slots=True)
class Layers:
    """A finished layout.

    `routes` has each edge's slots from the top, with its label in the second.
    """

    boxes: list[Slot]
    routes: list[list[Slot]]
    width: float
    height: float


def lay_out(diagram: Diagram, boxes: Sequence[Size], labels: Sequence[Size]) -> Layers:
    """Lays the graph out. An edge that leads back in the vertices' order is treated as reversed."""
    ends = [sorted((edge.source, edge.target)) for edge in diagram.edges]
    ranks = [0] * len(boxes)
    for upper, lower in sorted(ends):
        ranks[lower] = max(ranks[lower], ranks[upper] + 2)
    if sum(ranks[lower] - ranks[upper] for upper, lower in ends) > _MOST_SLOTS:
        raise diagram.too_large("too many of its links run side by side")

    rows: list[list[Slot]] = [[] for _ in range(max(ranks) + 1)]
    slots = [Slot(*size) for size in boxes]
    for slot, rank in zip(slots, ranks, strict=True):
        rows[rank].append(slot)
    routes = []
    for edge, (upper, lower), size in zip(diagram.edges, ends, labels, strict=True):
        between = [Slot(*size), *(Slot() for _ in range(ranks[lower] - ranks[upper] - 2))]
        for rank, slot in enumerate(between, ranks[upper] + 1):
            rows[rank].append(slot)
        routes.append([slots[upper], *between, slots[lower]])
        for high, low in pairwise(routes[-1]):
            passing = high is not slots[upper] and low is not slots[lower]
            high.below[low] = low.above[high] = (4 if passing else 1) * (2 if edge.main else 1)

    _order(rows)
    _spread(rows)
    _straighten(rows, routes)
    left = min(row[0].x - row[0].width / 2 for row in rows)
    for row in rows:
        for slot in row:
            slot.x -= left
    width = max(row[-1].x + row[-1].width / 2 for row in rows)
    return Layers(slots, routes, width, _stack(rows))


def _order(rows: list[list[Slot]]) -> None:
    """Sorts each row by its neighbours' mean place, down and up in turn, and keeps the best.

    That ends in a local optimum, so a small graph is tried from several starts.
    """
    for row in rows:
        _number(row)
    best, fewest = [row.copy() for row in rows], _crossings(rows)
    shuffler = Random(0)
    for _ in range(max(1, min(24, 5_000 // sum(map(len, rows))))):
        for sweep in range(6):
            if not fewest:
                break
            for row in reversed(rows) if sweep % 2 else rows:
                for slot in row:
                    if others := slot.below if sweep % 2 else slot.above:
                        slot.x = sum(other.x for other in others) / len(others)
                row.sort(key=lambda slot: slot.x)
                _number(row)
            if (crossings := _crossings(rows)) < fewest:
                best, fewest = [row.copy() for row in rows], crossings
        for row in rows:
            shuffler.shuffle(row)
            _number(row)
    rows[:] = best


def _number(row: list[Slot]) -> None:
    for place, slot in enumerate(row):
        slot.x = place - len(row) / 2


def _crossings(rows: list[list[Slot]]) -> int:
    count = 0
    for row in rows:
        seen: list[float] = []
        for x in (x for slot in row for x in sorted(low.x for low in slot.below)):
            count += len(seen) - bisect_right(seen, x)
            insort(seen, x)
    return count


def _spread(rows: list[list[Slot]]) -> None:
    """Moves each slot towards its neighbours until the lines are nearly straight."""
    slots = [slot for row in rows for slot in row]
    for slot in slots:
        slot.x = 0
    for sweep in range(max(6, min(120, 150_000 // len(slots)))):
        for row in reversed(rows) if sweep % 2 else rows:
            _settle(row)


def _straighten(rows: list[list[Slot]], routes: list[list[Slot]]) -> None:
    """Makes as long a stretch of each line vertical as its neighbours allow."""
    left = {slot: other for row in rows for other, slot in pairwise(row)}
    right = {slot: other for row in rows for slot, other in pairwise(row)}

    def room(slot: Slot) -> tuple[float, float]:
        least = left[slot].x + _distance(slot, left[slot]) - _SLACK if slot in left else -inf
        most = right[slot].x - _distance(slot, right[slot]) + _SLACK if slot in right else inf
        return least, most

    for route in routes * 3:
        waiting = route[-2:0:-1]
        while waiting:
            stretch = [waiting.pop()]
            least, most = room(stretch[0])
            while waiting and (free := room(waiting[-1]))[0] <= most and free[1] >= least:
                least, most = max(least, free[0]), min(most, free[1])
                stretch.append(waiting.pop())
            x = min(max(fmean(slot.x for slot in stretch), least), most)
            for slot in stretch:
                slot.x = x


def _distance(one: Slot, other: Slot) -> float:
    return (one.width + other.width) / 2 + _GAP


def _settle(row: list[Slot]) -> None:
    """Moves slots to the least-squares places that keep their order and gaps.

    The algorithm is "pool adjacent violators".
    """
    steps = (_distance(left, right) for left, right in pairwise(row))
    offsets = list(accumulate(steps, initial=0.0))
    pools: list[tuple[float, float, int]] = []
    for slot, offset in zip(row, offsets, strict=True):
        pulls = [*slot.above.items(), *slot.below.items()]
        total = sum((other.x - offset) * pull for other, pull in pulls)
        weight, count = sum(pull for _, pull in pulls), 1
        while pools and pools[-1][0] / pools[-1][1] > total / weight:
            last = pools.pop()
            total, weight, count = total + last[0], weight + last[1], count + last[2]
        pools.append((total, weight, count))
    starts = (total / weight for total, weight, count in pools for _ in range(count))
    for slot, offset, start in zip(row, offsets, starts, strict=True):
        slot.x = start + offset


def _stack(rows: list[list[Slot]]) -> float:
    """Places the rows from top to bottom, and returns their total height.

    Rows are further apart where lines have far to go sideways between them.
    """
    top = 0.0
    for number, row in enumerate(rows):
        shifts = (
            abs(slot.x - high.x) - (high if number % 2 else slot).width * 0.4
            for slot in row
            for high in slot.above
        )
        if number:
            top += (10 if number % 2 else 18) + min(44, max(0, *shifts) * 0.3)
        reach = max(slot.height for slot in row) / 2
        for slot in row:
            slot.y, slot.reach = top + reach, reach
        top += 2 * reach
    return top
