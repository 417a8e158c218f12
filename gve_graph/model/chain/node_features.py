"""The features of a version's characters: those that were set, and those that are derived.

`opid`, `del` and the trace features are not stored. They follow from which operation added,
removed or moved a segment.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from gve_graph.model.chain.chain import Chain, Revised, Version, lineage
from gve_graph.model.chain.features import effects_of
from gve_graph.model.chain.neighbours import Neighbours
from gve_graph.model.chain.segments import Segment
from gve_graph.model.operations import Kind
from gve_graph.model.spans import Span

DELETED = "$del"
"""The feature that a struck copy of removed text has."""

_LAST = 2**31


class SegmentFeature(NamedTuple):
    """A feature of a segment's characters, from the operation that made the version `layer`.

    With `ordinal`, each character's value ends in its number within the operation's passage,
    and `ordinal` is that of the first. With `node_id`, only that character has the feature.
    """

    name: str
    value: str | None
    layer: int = 0
    ordinal: int = 0
    node_id: int = 0

    def value_at(self, offset: int = 0) -> str | None:
        return f"{self.value} {self.ordinal + offset}" if self.ordinal else self.value


BySegment = dict[Segment, list[SegmentFeature]]


def stamp(version: Revised) -> str:
    """Returns `OPID IN:OUT`, by which `del` and the trace features name an operation."""
    return f"{version.step.id} {version.parent.tag}:{version.tag}"


def node_features(chain: Chain, version: Version) -> BySegment:
    """Lists a version's node features except traces, in the order set.

    Removed text has them too.
    """
    found: dict[Segment, list[tuple[int, int, SegmentFeature]]] = defaultdict(list)
    for ancestor in reversed(lineage(version)):
        step, layer = ancestor.step, ancestor.layer
        for segment in chain.covering(step.added):
            found[segment].append((layer, -1, SegmentFeature("opid", step.id, layer)))
        if any(feature.name in ("opid", "del") for feature in step.operation.features):
            effects = effects_of(step.operation, layer)
            cleared = {effect.name for effect in effects if effect.clears and not effect.is_global}
            for segment in chain.covering(step.targets()):
                found[segment] = [item for item in found[segment] if item[2].name not in cleared]
        if step.operation.kind is Kind.DELETE:
            for segment, feature in numbered(chain, step.passage, "del", ancestor):
                found[segment].append((layer, _LAST, feature))
    for segment in chain.segments.values():
        for layer, position, name, value in (
            segment.features.at(version.layer) if segment.features else ()
        ):
            found[segment].append((layer, position, SegmentFeature(name, value, layer)))
    return {
        segment: [item[2] for item in sorted(items)] for segment, items in found.items() if items
    }


def numbered(
    chain: Chain, spans: Iterable[Span], name: str, version: Revised
) -> Iterator[tuple[Segment, SegmentFeature]]:
    """The feature `name` for a passage of the version's operation, its characters numbered."""
    ordinal, value = 1, stamp(version)
    for segment in chain.covering(spans):
        yield segment, SegmentFeature(name, value, version.layer, ordinal)
        ordinal += segment.size


TRACES = (
    "$seg-in",
    "$seg2-in",
    "$seg-out",
    "$seg2-out",
    "$anchor",
    "$left-anchor",
    "$right-anchor",
)

_Traces = Iterator[tuple[Segment, SegmentFeature]]


class Tracer:
    """Derives trace features, all or only those named.

    It indexes the chain, so make one per chain.
    """

    def __init__(self, chain: Chain, names: Collection[str] = TRACES) -> None:
        self._chain = chain
        self._names = names
        self._children: dict[Version, list[Revised]] = defaultdict(list)
        for version in chain.revised:
            self._children[version.parent].append(version)

    @cached_property
    def _neighbours(self) -> Neighbours:
        return Neighbours(self._chain)

    def traces(self, version: Version) -> BySegment:
        """Returns the version's traces from the operations that end or start at it."""
        own = [self._as_output(version)] if isinstance(version, Revised) else []
        return _gather([*own, *map(self._as_input, self._children.get(version, ()))])

    def earlier_traces(self, version: Version) -> BySegment:
        """The traces in the version's ancestors, from the operations that lead to it."""
        found = []
        for ancestor in reversed(lineage(version)):
            found.append(self._as_input(ancestor))
            if ancestor is not version:
                found.append(self._as_output(ancestor))
        return _gather(found)

    def _as_input(self, version: Revised) -> _Traces:
        step = version.step
        yield from self._numbered(step.passage, "$seg-in", version)
        yield from self._numbered(step.other, "$seg2-in", version)
        if step.anchor and "$anchor" in self._names:
            feature = SegmentFeature("$anchor", stamp(version), version.layer, node_id=step.anchor)
            yield self._chain.segment_with(step.anchor), feature

    def _as_output(self, version: Revised) -> _Traces:
        step = version.step
        if step.operation.kind is Kind.SWAP:
            yield from self._numbered(step.other, "$seg-out", version)
            yield from self._numbered(step.passage, "$seg2-out", version)
        elif step.operation.kind is not Kind.DELETE:
            yield from self._numbered(step.targets(), "$seg-out", version)
        elif "$left-anchor" in self._names or "$right-anchor" in self._names:
            ids = (n for first, size in step.passage for n in range(first, first + size))
            value = f"{stamp(version)} {','.join(map(str, ids))}"
            right = self._chain.following(version)
            left = self._neighbours.before(right, version.layer)
            sides = ("$left-anchor", left, left.last), ("$right-anchor", right, right.first)
            for name, segment, node_id in sides:
                if segment.size and name in self._names:
                    yield segment, SegmentFeature(name, value, version.layer, node_id=node_id)

    def _numbered(self, spans: Sequence[Span], name: str, version: Revised) -> _Traces:
        if spans and name in self._names:
            yield from numbered(self._chain, spans, name, version)


def _gather(sources: Iterable[_Traces]) -> BySegment:
    found: BySegment = defaultdict(list)
    for source in sources:
        for segment, feature in source:
            found[segment].append(feature)
    return found


def per_character(*sources: BySegment) -> dict[int, list[tuple[str, str | None]]]:
    """Converts features of segments to names and values by node ID, in the order of the IDs."""
    found: dict[int, list[tuple[str, str | None]]] = defaultdict(list)
    for source in sources:
        for segment, features in source.items():
            for feature in features:
                ids = range(segment.first, segment.first + segment.size)
                for offset, node_id in enumerate([feature.node_id] if feature.node_id else ids):
                    found[node_id].append((feature.name, feature.value_at(offset)))
    return dict(sorted(found.items()))
