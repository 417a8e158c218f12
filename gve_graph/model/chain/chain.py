"""The chain: a snapshot after its operations ran, in the shape that the graph stores."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from sortedcontainers import SortedList

from gve_graph.model.chain.covers import Marking
from gve_graph.model.chain.features import FeatureHistory
from gve_graph.model.chain.segments import END, START, Segment
from gve_graph.model.errors import NotFoundError, cited, describe_choices
from gve_graph.model.operations import (
    ADDITIONS,
    MOVES,
    Address,
    Index,
    Kind,
    NodeId,
    Operation,
    Quotation,
)
from gve_graph.model.snapshot import Heading, Snapshot
from gve_graph.model.spans import Span, join_spans
from gve_graph.model.stated_markup import MarkupSet, Placed, Recorded

BASE_TAG = "v0"


@dataclass(slots=True, eq=False)
class Step:
    """An operation that ran, with the characters that its addresses named.

    `passage` is the range at `AT` (none for additions), `other` is a swap's second range, and
    `anchor` is the node that an addition or a move is placed beside (0 in an empty text). The other
    fields serve only queries and search: the words and phrases that the operation touched, and the
    base text's node at or before its place.
    """

    id: str
    operation: Operation
    passage: tuple[Span, ...] = ()
    other: tuple[Span, ...] = ()
    added: tuple[Span, ...] = ()
    anchor: int = 0
    words_before: str = ""
    words_after: str = ""
    phrases: tuple[str, str] = ("", "")
    base_node: int = 0

    def targets(self) -> tuple[Span, ...]:
        """The characters that take the operation's node features."""
        return self.added or self.passage + self.other

    def addresses(self) -> tuple[Address, NodeId | None]:
        """Returns the operation's `AT` and `TO` as IDs.

        An addition to an empty text gets index 0.
        """
        kind = self.operation.kind
        if kind in ADDITIONS:
            return (NodeId(self.anchor) if self.anchor else Index(0)), None
        if kind in MOVES:
            return _by_id(self.passage), NodeId(self.anchor)
        return _by_id(self.passage), _by_id(self.other) if kind is Kind.SWAP else None


def _by_id(spans: tuple[Span, ...]) -> NodeId:
    return NodeId(spans[0].first, size_of(spans)) if spans else NodeId(0)


def size_of(spans: tuple[Span, ...]) -> int:
    return spans[0].size if len(spans) == 1 else sum(span.size for span in spans)


@dataclass(slots=True, eq=False)
class Version:
    """One state of the text. `layer` is its number in execution order."""

    tag: str
    layer: int
    length: int
    stage: str | None

    def __repr__(self) -> str:
        return f"Version({self.tag!r})"


@dataclass(slots=True, eq=False, repr=False)
class Revised(Version):
    """A version that `step` made from `parent`. Every version but the base is one."""

    parent: Version
    step: Step


class Chain:
    """Segments, links, versions, features and markup, built by a `Runner` or read back."""

    def __init__(self, heading: Heading) -> None:
        self.heading = heading
        self.start = Segment(START, "", 0, 0, 0)
        self.end = Segment(END, "", 0, 0, 0)
        self.segments: dict[int, Segment] = {}
        self.global_features = FeatureHistory()
        self.marking = Marking()
        self.versions: list[Version] = []
        self.revised: list[Revised] = []
        self.tags: dict[str, Version] = {}
        self.stages: dict[str, Version] = {}
        self.firsts: SortedList[int] | None = None
        """The keys of `segments` in order. `holder` builds this, and the cursor keeps it up."""

    def add_version(self, version: Version) -> None:
        self.versions.append(version)
        if isinstance(version, Revised):
            self.revised.append(version)
        self.tags[version.tag] = version
        if version.stage is not None:
            self.stages.setdefault(version.stage, version)

    def drop_version(self) -> Revised:
        version = self.revised.pop()
        self.versions.pop()
        del self.tags[version.tag]
        if version.stage is not None and self.stages[version.stage] is version:
            del self.stages[version.stage]
        return version

    def find(self, name: str) -> Version | None:
        """The version with that tag, or else the first that carries that stage name."""
        return self.tags.get(name) or self.stages.get(name)

    def version(self, name: str | None = None) -> Version:
        """Finds a version by tag or stage, by default the latest. An unknown name is an error."""
        if name is None:
            return self.versions[-1]
        found = self.find(name)
        if found is None:
            raise NotFoundError(f"there is no version or stage {cited(name)}", self.choices())
        return found

    def choices(self) -> str:
        return describe_choices(list(self.tags), list(self.stages))

    def path(self, version: Version) -> Iterator[Segment]:
        """The version's segments, by following its links from the start to the end."""
        layer, end = version.layer, self.end
        segment = self.start.after(layer)
        while segment is not end:
            yield segment
            segment = segment.after(layer)

    def text(self, version: Version) -> str:
        return "".join([segment.text for segment in self.path(version)])

    def ids(self, version: Version) -> list[int]:
        """Lists the IDs of the version's characters, in text order."""
        return [n for segment in self.path(version) for n in range(segment.first, segment.last + 1)]

    def covering(self, spans: Iterable[tuple[int, int]]) -> list[Segment]:
        """The segments that make up the spans of a step, in order."""
        segments = self.segments
        found = []
        for first, size in spans:
            end = first + size
            while first < end:
                segment = segments[first]
                found.append(segment)
                first += segment.size
        return found

    def holding(self, spans: Iterable[Span]) -> list[tuple[Segment, int]]:
        """Lists the segments that the spans touch, each with the number of characters taken."""
        found = []
        for first, size in spans:
            while size:
                segment = self.segment_with(first)
                taken = min(size, segment.last + 1 - first)
                found.append((segment, taken))
                first, size = first + taken, size - taken
        return found

    def holder(self, node_id: int) -> Segment | None:
        """Finds the segment with that character, in whichever version it is."""
        if node_id in self.segments:
            return self.segments[node_id]
        if self.firsts is None:
            self.firsts = SortedList(self.segments)
        for first in self.firsts.irange(maximum=node_id, reverse=True):
            return self.segments[first] if node_id <= self.segments[first].last else None
        return None

    def segment_with(self, node_id: int) -> Segment:
        """Finds the segment with a character that is known to exist."""
        return self.holder(node_id) or self.segments[node_id]

    def following(self, version: Revised) -> Segment:
        """Returns the segment that followed the operation's passage in its input version."""
        return self.covering(version.step.passage[-1:])[-1].after(version.parent.layer)

    def spell(self, spans: Iterable[Span]) -> str:
        return "".join([segment.text for segment in self.covering(spans)])

    def snapshot(self, *, quotations: bool = True, places: bool = True) -> Snapshot:
        """The recipe that rebuilds this chain with the same IDs.

        Without `quotations` it holds only what upstream reads: IDs for quotations, and tags
        for stage names. Without `places` its markup lies nowhere, which saves much of the time.
        """
        base = list(self.path(self.versions[0]))
        operations = []
        for version in self.revised:
            step = version.step
            operation = replace(step.operation, id=step.id)
            if not quotations:
                at, to = step.addresses()
                if isinstance(operation.at, Quotation):
                    operation.at = at
                if isinstance(operation.to, Quotation):
                    operation.to = to
                if operation.input_tag:
                    operation.input_tag = version.parent.tag
            operations.append(operation)
        return Snapshot(
            "".join(segment.text for segment in base),
            operations,
            self.heading,
            join_spans((segment.first, segment.size) for segment in base),
            self._recorded_markup(places=places),
        )

    def _recorded_markup(self, *, places: bool) -> MarkupSet | None:
        marking = self.marking
        if not marking.items and not marking.scheme:
            return None
        items: list[Placed] = [
            (markup, marking.covers.recorded(number) if places else Recorded(()))
            for number, markup in sorted(marking.items.items())
        ]
        return MarkupSet(items, marking.scheme.copy(), len(self.revised))


def lineage(version: Version) -> list[Revised]:
    """The version and its ancestors, newest first, without the base."""
    found = []
    while isinstance(version, Revised):
        found.append(version)
        version = version.parent
    return found


def route(source: Version, target: Version) -> tuple[list[Revised], list[Revised]]:
    """The versions to take back, and then those to apply, to get from one version to another."""
    back: list[Revised] = []
    forth: list[Revised] = []
    while source is not target:
        # A parent's layer is below its child's, so the higher one is no common ancestor.
        if source.layer > target.layer:
            assert isinstance(source, Revised)
            back.append(source)
            source = source.parent
        else:
            assert isinstance(target, Revised)
            forth.append(target)
            target = target.parent
    forth.reverse()
    return back, forth
