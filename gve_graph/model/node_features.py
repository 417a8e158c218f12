"""The features of a version's characters: those that were set, and those that are derived.

`opid`, `del` and the trace features are not stored. They follow from which operation added,
removed or moved a segment.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from gve_graph.model.chain import Chain, Revised, Version, lineage
from gve_graph.model.features import effects_of
from gve_graph.model.neighbours import Neighbours
from gve_graph.model.operations import Kind
from gve_graph.model.segments import Segment
from gve_graph.model.snapshot import Span

_LAST = 2**31


class SegmentFeature(NamedTuple):
    """A feature of a segment's characters.

    With `ordinal`, each character's value ends in its number within the operation's passage,
    and `ordinal` is that of the first. With `node_id`, only that character has the feature.
    """

    name: str
    value: str | None
    ordinal: int = 0
    node_id: int = 0

    def value_at(self, offset: int) -> str | None:
        return f"{self.value} {self.ordinal + offset}" if self.ordinal else self.value


BySegment = dict[Segment, list[SegmentFeature]]


def stamp(version: Revised) -> str:
    """How `del` and the trace features name an operation: `OPID IN:OUT`."""
    return f"{version.step.id} {version.parent.tag}:{version.tag}"


def node_features(chain: Chain, version: Version) -> BySegment:
    """Every feature that is no trace, in the order set, also on text that has been removed."""
    found: dict[Segment, list[tuple[int, int, SegmentFeature]]] = defaultdict(list)
    for ancestor in reversed(lineage(version)):
        step, layer = ancestor.step, ancestor.layer
        for segment in chain.covering(step.added):
            found[segment].append((layer, -1, SegmentFeature("opid", step.id)))
        if any(feature.name in ("opid", "del") for feature in step.operation.features):
            effects = effects_of(step.operation, layer)
            cleared = {effect.name for effect in effects if effect.clears and not effect.is_global}
            for segment in chain.covering(step.targets()):
                found[segment] = [item for item in found[segment] if item[2].name not in cleared]
        if step.operation.kind is Kind.DELETE:
            for segment, feature in numbered(chain, step.passage, "del", stamp(ancestor)):
                found[segment].append((layer, _LAST, feature))
    for segment in chain.segments.values():
        for layer, position, name, value in (
            segment.features.at(version.layer) if segment.features else ()
        ):
            found[segment].append((layer, position, SegmentFeature(name, value)))
    return {
        segment: [item[2] for item in sorted(items)] for segment, items in found.items() if items
    }


def numbered(
    chain: Chain, spans: Iterable[Span], name: str, value: str
) -> Iterator[tuple[Segment, SegmentFeature]]:
    ordinal = 1
    for segment in chain.covering(spans):
        yield segment, SegmentFeature(name, value, ordinal)
        ordinal += segment.size


class Tracer:
    """Derives trace features. It indexes the chain, so make one per chain."""

    def __init__(self, chain: Chain) -> None:
        self._chain = chain
        self._children: dict[Version, list[Revised]] = defaultdict(list)
        for version in chain.revised:
            self._children[version.parent].append(version)
        self._neighbours = Neighbours(chain)

    def traces(self, versions: Iterable[Version]) -> BySegment:
        """What each version has from the operation that made it and from those that it feeds."""
        found: BySegment = defaultdict(list)
        for version in versions:
            if isinstance(version, Revised):
                for segment, feature in self._as_output(version):
                    found[segment].append(feature)
            for child in self._children.get(version, ()):
                for segment, feature in self._as_input(child):
                    found[segment].append(feature)
        return found

    def _as_input(self, version: Revised) -> Iterator[tuple[Segment, SegmentFeature]]:
        chain, step, value = self._chain, version.step, stamp(version)
        yield from numbered(chain, step.passage, "$seg-in", value)
        yield from numbered(chain, step.other, "$seg2-in", value)
        if step.anchor:
            holder = self._neighbours.at_edge(step.anchor)
            yield holder, SegmentFeature("$anchor", value, node_id=step.anchor)

    def _as_output(self, version: Revised) -> Iterator[tuple[Segment, SegmentFeature]]:
        chain, step, value = self._chain, version.step, stamp(version)
        if step.operation.kind is Kind.SWAP:
            yield from numbered(chain, step.other, "$seg-out", value)
            yield from numbered(chain, step.passage, "$seg2-out", value)
        elif step.operation.kind is Kind.DELETE:
            ids = ",".join(
                str(n) for first, size in step.passage for n in range(first, first + size)
            )
            right = chain.following(version)
            left = self._neighbours.before(right, version.layer)
            if left is not chain.start:
                yield left, SegmentFeature("$left-anchor", f"{value} {ids}", node_id=left.last)
            if right is not chain.end:
                yield right, SegmentFeature("$right-anchor", f"{value} {ids}", node_id=right.first)
        else:
            yield from numbered(chain, step.targets(), "$seg-out", value)


def per_character(*sources: BySegment) -> dict[int, list[tuple[str, str | None]]]:
    """Names and values by node ID, in the order of the IDs."""
    found: dict[int, list[tuple[str, str | None]]] = defaultdict(list)
    for source in sources:
        for segment, features in source.items():
            for feature in features:
                ids = range(segment.first, segment.first + segment.size)
                for offset, node_id in enumerate([feature.node_id] if feature.node_id else ids):
                    found[node_id].append((feature.name, feature.value_at(offset)))
    return dict(sorted(found.items()))
