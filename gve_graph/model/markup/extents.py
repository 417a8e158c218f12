"""Works out where markup lies in one version, and the trees that it forms there."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from gve_graph.model.chain.chain import Chain, Version
from gve_graph.model.chain.covers import Covers
from gve_graph.model.images import is_zone
from gve_graph.model.stated_markup import DEFAULT_LAYER, Markup, Scheme

Range = tuple[int, int]


class Ranged:
    """Something that lies on `ranges` of a text.

    These are offsets `(start, end)` in text order. Empty markup has one range `(n, n)`.
    """

    __slots__ = ()
    ranges: list[Range]

    @property
    def start(self) -> int:
        return self.ranges[0][0]

    @property
    def end(self) -> int:
        return self.ranges[-1][1]

    def text(self, whole: str) -> str:
        return "".join(whole[start:end] for start, end in self.ranges)


AnyRanged = TypeVar("AnyRanged", bound=Ranged)


@dataclass(slots=True)
class Extent(Ranged):
    """A markup with its ranges in one version."""

    markup: Markup
    ranges: list[Range]


def ranges_in(chain: Chain, covers: Covers, version: Version) -> dict[int, list[Range]]:
    """Return the ranges in a version of each markup in `covers`, by the markup's number.

    A markup that is not in the version has no ranges.
    """
    found: dict[int, list[Range]] = defaultdict(list)
    start = 0
    for segment in (*chain.path(version), chain.end) if covers.table else ():
        end = start + segment.size
        for key in covers.held(segment, version.layer):
            ranges = found[abs(key)]
            joins = key > 0 and ranges and ranges[-1][1] == start
            ranges.append((ranges.pop()[0] if joins else start, end if key > 0 else start))
        start = end
    return found


def extents(chain: Chain, version: Version, *, zones: bool = False) -> list[Extent]:
    """Return the version's markup by start, the longer first, then by number.

    Zones are no part of the text's structure, and are left out unless `zones` asks for them.
    """
    found = ranges_in(chain, chain.marking.covers, version)
    listed = [Extent(chain.marking.items[number], ranges) for number, ranges in found.items()]
    listed = [extent for extent in listed if zones or not is_zone(extent.markup)]
    return sorted(listed, key=lambda extent: (extent.start, -extent.end, extent.markup.number))


def layers_of(markup: Markup) -> tuple[str, ...]:
    return markup.layers or (DEFAULT_LAYER,)


def crosses(ranges: Sequence[Range], other: Sequence[Range]) -> bool:
    """Say whether the two share text although neither holds all of the other's."""
    shared = sum(max(0, min(b, d) - max(a, c)) for a, b in ranges for c, d in other)
    return 0 < shared < min(sum(end - start for start, end in side) for side in (ranges, other))


def dominators(
    ordered: Sequence[Extent], layers: Iterable[str], scheme: Scheme
) -> dict[int, dict[str, int]]:
    """Return, by markup and layer, the innermost markup of that layer which holds it.

    The outermost markup of a child layer gets the innermost markup of the parent layer.
    """
    found: dict[int, dict[str, int]] = {}
    for layer in layers:
        parent = scheme.layers.get(layer)
        for among in ({layer}, {parent}) if parent else ({layer},):
            _sweep(ordered, layer, among, found)
    return found


def _sweep(
    ordered: Sequence[Extent], layer: str, among: Collection[str], found: dict[int, dict[str, int]]
) -> None:
    stack: list[Extent] = []
    for extent in ordered:
        own = layers_of(extent.markup)
        while stack and stack[-1].end <= extent.start:
            stack.pop()
        if layer in own:
            holder = next((outer for outer in reversed(stack) if outer.end >= extent.end), None)
            if holder is not None:
                found.setdefault(extent.markup.number, {}).setdefault(layer, holder.markup.number)
        if extent.end > extent.start and any(name in among for name in own):
            stack.append(extent)
