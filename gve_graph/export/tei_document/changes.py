"""Works out how a chain differs from what its source document shows."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from gve_graph.export.tei_document.source_map import NotInPlaceError
from gve_graph.model.chain.chain import Chain, Revised, Version, lineage
from gve_graph.model.chain.segments import Segment
from gve_graph.model.operations import ADDITIONS, MOVES, REMOVALS, Kind, NodeId, Operation
from gve_graph.model.run.corrections import Corrections
from gve_graph.model.spans import join_spans
from gve_graph.readers.tei.reading import SecondReading
from gve_graph.readers.tei.steps import EventGroup

_CANDIDATES = 30
"""How many of the document's operations are tried for one of the chain."""


class Part(NamedTuple):
    """Characters of a segment that the document has from its node `node` on.

    If they are `corrected`, the document lacks them, and they belong just before that node,
    which may be the one after the last of the text that they were written with.
    """

    text: str
    node: int
    corrected: bool = False


class Changes:
    """Pairs the chain's operations with the document's, and its characters with theirs.

    Attributes:
        parts: Where the document has each segment that it has.
        lost: The document's nodes that a correction took out.
        kept: The index of the document's operation for each version that the document shows.
        undone: The document's revisions that the chain no longer has.
        later: The versions that are to be written as new revisions, in their order.
        last: The last version that the document will show.
    """

    def __init__(self, chain: Chain, reading: SecondReading, *, is_new: bool) -> None:
        """A document that `is_new` has only the chain's base text."""
        self._chain = chain
        self._reading = reading
        self._is_listed = bool(reading.document.operations_list)
        self.undone: set[EventGroup] = set()
        operations, steps = reading.snapshot.operations, reading.trace.steps
        while True:
            self.parts: dict[Segment, list[Part]] = {}
            self.lost: set[int] = set()
            self.kept: dict[Revised, int] = {}
            self._relate(reading.snapshot.base, 1, list(chain.path(chain.versions[0])))
            if not is_new:
                self._match()
            gone = set(range(len(operations))).difference(self.kept.values())
            # A revision may give several operations. It stays only if they all do.
            elements = {step.lead.element for index in gone if (step := steps[index])}
            undone = {step for step in steps if step and step.lead.element in elements}
            if undone <= self.undone:
                break
            self.undone |= undone
        if any(not steps[n] and operations[n].kind is not Kind.ANNOTATE for n in gone):
            raise NotInPlaceError("a reading of its apparatus was undone or changed")
        self.last = self._last_descendant(next(reversed(self.kept), chain.versions[0]))
        self.later = [each for each in reversed(lineage(self.last)) if each not in self.kept]

    def _last_descendant(self, ancestor: Version) -> Version:
        descendants, last = {ancestor}, ancestor
        for version in self._chain.revised[ancestor.layer :]:
            if version.parent in descendants:
                descendants.add(last := version)
        return last

    def _match(self) -> None:
        operations, trace = self._reading.snapshot.operations, self._reading.trace
        by_key: dict[object, list[int]] = {}
        firsts, next_id = [], len(self._reading.snapshot.base) + 1
        for index, operation in enumerate(operations):
            if trace.steps[index] not in self.undone:
                by_key.setdefault(self._key(operation), []).append(index)
            firsts.append(next_id)
            next_id += len(operation.value or "")
        reached = -1
        for version in self._chain.revised:
            if version.parent.layer != version.layer - 1:
                return
            operation = version.step.operation
            alike = by_key.get(self._key(operation), [])
            start = bisect_right(alike, reached)
            fitting = [n for n in alike[start : start + _CANDIDATES] if self._fits(version, n)]
            same = (index for index in fitting if operations[index].value == operation.value)
            if fitting:
                reached = self.kept[version] = next(same, fitting[0])
                added = self._chain.covering(version.step.added)
                self._relate(operations[reached].value or "", firsts[reached], added)

    def _key(self, operation: Operation) -> object:
        """Operations from a list in the header have other features than the document gives them."""
        kind = operation.kind
        group = ADDITIONS if kind in ADDITIONS else MOVES if kind in MOVES else kind
        if self._is_listed:
            return group, operation.value
        features = [(each.name, each.value) for each in operation.features if each.name != "hand"]
        return group, operation.rank, operation.group, len(operation.sources), *features

    def _fits(self, version: Revised, index: int) -> bool:
        step, shown = version.step, self._reading.snapshot.operations[index]
        trace = self._reading.trace
        if trace.steps[index] is None and step.operation.feature("hand") != shown.feature("hand"):
            return False
        if shown.kind in ADDITIONS:
            return True
        segments = self._chain.covering(step.passage)
        if any(segment not in self.parts for segment in segments):
            return False
        parts = [part for each in segments for part in self.parts[each] if not part.corrected]
        if shown.kind not in REMOVALS:
            first = parts[0].node if parts else 0
            return bool(self.lost) or (isinstance(shown.at, NodeId) and shown.at.node_id == first)
        ours = join_spans((part.node, len(part.text)) for part in parts)
        return ours == join_spans(self._without_lost(trace.removed[index]))

    def _without_lost(self, spans: Iterable[tuple[int, int]]) -> Iterable[tuple[int, int]]:
        if not self.lost:
            return spans
        nodes = (node for first, size in spans for node in range(first, first + size))
        return ((node, 1) for node in nodes if node not in self.lost)

    def _relate(self, old: str, first: int, segments: list[Segment]) -> None:
        """The document has the text `old` from its node `first` on, where the chain has these."""
        new, offset = "".join([segment.text for segment in segments]), 0
        if new == old:
            for segment in segments:
                self.parts[segment] = [Part(segment.text, first + offset)]
                offset += segment.size
            return
        if not old or not new:
            raise NotInPlaceError("a correction leaves nothing of a text")
        corrections = Corrections()
        corrections.compare(old, range(len(old)), new, range(len(new)))
        same = {now: was for was, now in corrections.counterparts.items() if old[was] == new[now]}
        self.lost.update(first + was for was in set(range(len(old))).difference(same.values()))
        following = 0
        for segment in segments:
            self.parts[segment] = []
            for was, text in _runs(new, range(offset, offset + segment.size), same):
                self.parts[segment].append(
                    Part(text, first + (following if was < 0 else was), was < 0)
                )
                following = following if was < 0 else was + len(text)
            offset += segment.size


def _runs(text: str, offsets: range, same: dict[int, int]) -> Iterator[tuple[int, str]]:
    """Yields the runs that are unchanged, with their old offset, and the others, with -1."""
    for _, group in groupby(offsets, lambda now: same[now] - now if now in same else None):
        run = list(group)
        yield same.get(run[0], -1), text[run[0] : run[-1] + 1]
