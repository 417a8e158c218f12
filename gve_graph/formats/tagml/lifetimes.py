"""Works out lifetimes: the layers of the versions in which a cell is part of the text."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from gve_graph.model.chain.chain import Chain, Revised, route
from gve_graph.model.chain.features import OPEN, layer_ranges
from gve_graph.model.chain.segments import END, Segment
from gve_graph.model.markup.extents import Range
from gve_graph.model.operations import Kind
from gve_graph.model.stated_markup import Cover

Lifetime = list[Range]
"""Ranges of layers `since <= n < until`, in order."""
ALWAYS: Lifetime = [(0, OPEN)]

Place = tuple[Segment, int]
"""A segment, and the layer of the operation that added it or moved it to where it stands."""


def holds(layers: Lifetime, layer: int) -> bool:
    slot = bisect_right(layers, (layer, OPEN))
    return slot > 0 and layer < layers[slot - 1][1]


def union(ranges: Iterable[Range]) -> list[Range]:
    joined: list[Range] = []
    for start, end in sorted(ranges):
        if joined and start <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        else:
            joined.append((start, end))
    return joined


def without(layers: Lifetime, others: Lifetime) -> Lifetime:
    """Return the parts of the ranges in `layers` that are not in `others`."""
    left, slot = [], 0
    for since, until in layers:
        while slot < len(others) and others[slot][0] < until:
            start, end = others[slot]
            if start > since:
                left.append((since, start))
            since = max(since, end)
            if end > until:
                break
            slot += 1
        if since < until:
            left.append((since, until))
    return left


def point_covers(layers: Lifetime, cells: Sequence[tuple[int, Lifetime]], slot: int) -> list[Cover]:
    """Return the covers of an empty markup in `layers`.

    `cells` has each cell's first node and lifetime. Those from `slot` on follow the markup.
    """
    covers = []
    while layers and slot < len(cells):
        first, lifetime = cells[slot]
        rest = without(layers, lifetime)
        covers += [Cover(first, 0, *span) for span in without(layers, rest)]
        layers, slot = rest, slot + 1
    return covers + [Cover(END, 0, *span) for span in layers]


class SegmentPlaces:
    """Goes through a chain's operations, and knows where each segment is in the version reached."""

    def __init__(self, chain: Chain) -> None:
        self._chain = chain
        self._moved_in: dict[Segment, int] = {}
        self._changes: dict[Revised, tuple[list[Place], list[Place]]] = {}
        self._bounds: dict[Place, list[int]] = defaultdict(list)
        for segment in chain.path(chain.versions[0]):
            self._bounds[segment, 0].append(0)

    def __iter__(self) -> Iterator[Revised]:
        """Yield each revised version, while `place` still answers for its parent."""
        chain = self._chain
        for version in chain.revised:
            layer, step = version.layer, version.step
            if version.parent.layer != layer - 1:
                back, forth = route(chain.versions[layer - 1], version.parent)
                for passed in back:
                    self._flip(layer, *self._changes[passed][::-1])
                for passed in forth:
                    self._flip(layer, *self._changes[passed])
            yield version
            kind = step.operation.kind
            old = [] if kind is Kind.ANNOTATE else chain.covering(step.passage + step.other)
            new = old if step.operation.to is not None else chain.covering(step.added)
            self._changes[version] = [self.place(s) for s in old], [(s, layer) for s in new]
            self._flip(layer, *self._changes[version])

    def place(self, segment: Segment) -> Place:
        return segment, self._moved_in.get(segment, segment.born)

    def lifetimes(self) -> dict[Place, Lifetime]:
        """Return the lifetime of each place, over the versions yielded so far."""
        return {place: list(layer_ranges(bounds)) for place, bounds in self._bounds.items()}

    def _flip(self, layer: int, gone: list[Place], come: list[Place]) -> None:
        self._moved_in.update(come)
        for place in gone + come:
            bounds = self._bounds[place]
            if bounds and bounds[-1] == layer:
                bounds.pop()
            else:
                bounds.append(layer)


def lifetimes(chain: Chain) -> dict[Place, Lifetime]:
    places = SegmentPlaces(chain)
    for _ in places:
        pass
    return places.lifetimes()
