"""Runs operations, one layer each, and takes them back."""

import os
from collections.abc import Sequence
from dataclasses import dataclass

from gve_graph.model.addressing import RefusalError, Resolver
from gve_graph.model.chain import BASE_TAG, Chain, Revised, Step, Version, route
from gve_graph.model.cursor import Cursor
from gve_graph.model.errors import InputError, LimitError, Location, cited
from gve_graph.model.feature_setter import FeatureSetter
from gve_graph.model.limits import DEFAULT_MAX_LINKS
from gve_graph.model.operations import (
    ADDITIONS,
    MOVES,
    REMOVALS,
    TAG,
    WITH_VALUE,
    Index,
    Kind,
    NodeId,
    Operation,
)
from gve_graph.model.segments import Segment
from gve_graph.model.snapshot import Snapshot, Span, join_spans

_DIGITS = "0123456789"
_Spans = tuple[Span, ...]


@dataclass(slots=True)
class _Record:
    """What the runner needs to repeat a step or to take it back."""

    splices: list[tuple[_Spans, _Spans, Segment]]
    highest_number: int
    detour: int


class Runner:
    """Builds a chain from a snapshot, and extends it.

    The cursor rests on the latest version. To branch, it walks the version tree to the input,
    so the new layer differs from the last in just the links in which the two versions differ.
    An operation that fails leaves texts, links and features as they were.
    """

    def __init__(
        self, snapshot: Snapshot, *, per_character: bool = False, max_links: int = DEFAULT_MAX_LINKS
    ) -> None:
        self.chain = chain = Chain(snapshot.heading)
        self.max_links = max_links
        self.cursor = cursor = Cursor(chain, per_character=per_character)
        self.features = FeatureSetter(cursor)
        self._resolver = Resolver(cursor)
        self._records = [_Record([], 0, 0)]
        self._ids: dict[str, int] = {}
        self._next_id = 1
        self._detours = 0
        if per_character and len(snapshot.base) > max_links:
            raise self._too_large(None)
        offset = 0
        for first, size in snapshot.base_spans():
            cursor.splice(
                (), cursor.create(first, snapshot.base[offset : offset + size]), chain.end
            )
            offset += size
            self._next_id = max(self._next_id, first + size)
        chain.add_version(Version(BASE_TAG, 0, cursor.length, None))
        for operation in snapshot.operations:
            self.apply(operation)

    def apply(self, operation: Operation) -> Revised:
        """Run one operation and return the version that it made."""
        chain, cursor = self.chain, self.cursor
        latest = parent = chain.versions[-1]
        layer = cursor.layer = latest.layer + 1
        record = _Record([], self._records[-1].highest_number, 0)
        here = latest
        try:
            if operation.input_tag is not None:
                parent = self._input(operation.input_tag)
            tag = self._output(operation, parent, record)
            step = Step(self._identify(operation), operation)
            if parent is not latest:
                record.detour = self._travel(latest, parent)
                here = parent
            self._edit(step, parent, record)
        except RefusalError as refusal:
            self._travel(here, latest)
            problem = f"operation {layer}: {refusal.problem}"
            raise InputError(problem, refusal.hint, _locate(operation, refusal.part)) from None
        stage = self.features.apply(step, parent)
        version = Revised(tag, layer, cursor.length, stage, parent, step)
        chain.add_version(version)
        self._records.append(record)
        self._ids[step.id] = layer
        self._detours += record.detour
        if cursor.link_count > self.max_links or self._detours > self.max_links:
            self.undo()
            raise self._too_large(operation)
        return version

    def undo(self) -> Revised:
        """Take the last operation back, and return the version that is gone. Splits stay."""
        chain, cursor = self.chain, self.cursor
        version = chain.revised[-1]
        step, record = version.step, self._records[-1]
        cursor.layer = version.layer
        self._travel(version, chain.versions[-2])
        self.features.forget(version)
        for segment in chain.covering(step.passage + step.other + step.added):
            segment.uses -= 1
            cursor.link_count -= 1
        if step.added:
            cursor.discard(chain.covering(step.added))
            self._next_id = step.added[0].first
        self._detours -= record.detour
        self._records.pop()
        del self._ids[step.id]
        return chain.drop_version()

    def _input(self, name: str) -> Version:
        version = self.chain.find(name)
        if version is None:
            raise RefusalError(f"there is no version {cited(name)}", self.chain.choices(), "tags")
        return version

    def _output(self, operation: Operation, parent: Version, record: _Record) -> str:
        tag = operation.output_tag
        if tag is None:
            prefix = parent.tag.rstrip(_DIGITS)
            record.highest_number += 1
            return f"{'v' if prefix == parent.tag else prefix}{record.highest_number}"
        if not TAG.fullmatch(tag):
            hint = "up to 64 characters, without spaces, colons or parentheses"
            raise RefusalError(f"{cited(tag)} cannot be a tag", hint, "tags")
        if tag in self.chain.tags:
            hint = "leave the output tag out, and the next free one is used"
            raise RefusalError(f"version {tag} already exists", hint, "tags")
        number = tag[len(tag.rstrip(_DIGITS)) :]
        record.highest_number = max(record.highest_number, int(number or 0))
        return tag

    def _identify(self, operation: Operation) -> str:
        if operation.id is None:
            while (chosen := os.urandom(5).hex()) in self._ids:
                pass
            return chosen
        if operation.id in self._ids:
            raise RefusalError(
                f"its ID {cited(operation.id)} is that of operation {self._ids[operation.id]}",
                "give it another ID, or none",
            )
        return operation.id

    def _edit(self, step: Step, parent: Version, record: _Record) -> None:
        """Change the text. Whatever can be refused is checked before the first splice."""
        operation, resolver = step.operation, self._resolver
        kind = operation.kind
        passage: list[Segment] = []
        other: list[Segment] = []
        added: list[Segment] = []
        if kind in WITH_VALUE and not operation.value:
            raise RefusalError("the new text is empty", "to remove text, delete it, as in 3x4-")
        if kind in REMOVALS:
            passage = resolver.passage(operation.at, parent)
            step.passage = _spans(passage)
            if kind is Kind.REPLACE:
                added = self._create(step)
            right = passage[-1].links[-1].target
            self.cursor.splice(passage, added, right)
            record.splices.append((step.passage, step.added, right))
            for segment in passage:
                segment.removed_in = self.cursor.layer
        elif kind in ADDITIONS:
            right = self._place(step, parent)
            added = self._create(step)
            self.cursor.splice((), added, right)
            record.splices.append(((), step.added, right))
        elif kind in MOVES:
            passage = self._move(step, parent, record)
        elif kind is Kind.SWAP:
            passage, other = self._swap(step, parent, record)
        elif not isinstance(operation.at, NodeId) or operation.at.node_id:
            passage = resolver.remembered(operation.at, parent)
            step.passage = _spans(passage)
        used = passage + other + added
        for segment in used:
            segment.uses += 1
        self.cursor.link_count += len(used)

    def _create(self, step: Step) -> list[Segment]:
        text = step.operation.value or ""
        step.added = (Span(self._next_id, len(text)),)
        self._next_id += len(text)
        return self.cursor.create(step.added[0].first, text)

    def _place(self, step: Step, parent: Version) -> Segment:
        """The segment before which an addition goes."""
        at, after = step.operation.at, step.operation.kind is Kind.ADD_AFTER
        if isinstance(at, NodeId | Index) and at.run > 1:
            raise RefusalError("an addition takes no run", "name only the node that it goes beside")
        if not self.cursor.length and at == Index(0):
            return self.chain.end
        step.anchor, segment = self._resolver.anchor(at, parent, after=after)
        return segment.links[-1].target if after else segment

    def _move(self, step: Step, parent: Version, record: _Record) -> list[Segment]:
        operation, resolver = step.operation, self._resolver
        after = operation.kind is Kind.MOVE_AFTER
        step.passage = _spans(resolver.passage(operation.at, parent))
        try:
            assert operation.to is not None
            step.anchor, anchor = resolver.anchor(operation.to, parent, after=after)
        except RefusalError as refusal:
            raise RefusalError(refusal.problem, refusal.hint, "to") from None
        passage = self.chain.covering(step.passage)
        if anchor in passage:
            problem = f"the target, node {step.anchor}, lies inside the moved passage"
            raise RefusalError(problem, "a target outside the passage", "to")
        self._splice(record, passage, (), passage[-1].links[-1].target)
        self._splice(record, (), passage, anchor.links[-1].target if after else anchor)
        return passage

    def _swap(
        self, step: Step, parent: Version, record: _Record
    ) -> tuple[list[Segment], list[Segment]]:
        operation, resolver = step.operation, self._resolver
        step.passage = _spans(resolver.passage(operation.at, parent))
        try:
            assert operation.to is not None
            other = resolver.passage(operation.to, parent)
        except RefusalError as refusal:
            raise RefusalError(refusal.problem, refusal.hint, "to") from None
        step.other = _spans(other)
        passage = self.chain.covering(step.passage)
        if not set(passage).isdisjoint(other):
            raise RefusalError("the two passages overlap", "shorten one of them", "to")
        # Each goes where the other stood. Of two neighbours, `early` must be the first.
        early, late = (other, passage) if passage[0].previous is other[-1] else (passage, other)
        after_late = late[-1].links[-1].target
        self._splice(record, late, (), after_late)
        self._splice(record, early, late, early[-1].links[-1].target)
        self._splice(record, (), early, after_late)
        return passage, other

    def _splice(
        self, record: _Record, old: Sequence[Segment], new: Sequence[Segment], right: Segment
    ) -> None:
        self.cursor.splice(old, new, right)
        record.splices.append((_spans(old), _spans(new), right))

    def _travel(self, source: Version, target: Version) -> int:
        """Move the cursor through the version tree. Returns the number of steps passed."""
        back, forth = route(source, target)
        for version in back:
            self._replay(version, forward=False)
        for version in forth:
            self._replay(version, forward=True)
        return len(back) + len(forth)

    def _replay(self, version: Revised, *, forward: bool) -> None:
        cursor, covering = self.cursor, self.chain.covering
        record = self._records[version.layer]
        if forward:
            for old, new, right in record.splices:
                cursor.splice(covering(old), covering(new), right)
        else:
            for old, new, right in reversed(record.splices):
                cursor.splice(covering(new), covering(old), right)
        if version.step.operation.kind in REMOVALS:
            for segment in covering(version.step.passage):
                segment.removed_in = version.layer if forward else 0
        self.features.flip_nodes(version)

    def _too_large(self, operation: Operation | None) -> LimitError:
        where = f"operation {len(self.chain.versions)}: " if operation else ""
        return LimitError(
            f"{where}the snapshot needs more than {self.max_links:,} links",
            "keep each branch's operations together instead of alternating between branches, "
            "divide the text into several snapshots, or raise GVE_MAX_LINKS",
            operation and _locate(operation, "at"),
        )


def _spans(segments: Sequence[Segment]) -> _Spans:
    if len(segments) == 1:
        return (Span(segments[0].first, segments[0].size),)
    return join_spans([(segment.first, segment.size) for segment in segments])


def _locate(operation: Operation, part: str) -> Location | None:
    origin = operation.origin
    if origin is None:
        return None
    tags_column = origin.excerpt.find("(", 0, origin.at_column) + 1
    columns = {"at": origin.at_column, "to": origin.to_column, "tags": tags_column}
    return origin.location(columns[part])
