"""Runs operations, one layer each, and takes them back."""

import random
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from gve_graph.model.addressing import RefusalError
from gve_graph.model.chain import BASE_TAG, Chain, Revised, Step, Version, route
from gve_graph.model.cursor import Cursor
from gve_graph.model.edits import Editor, Splice
from gve_graph.model.errors import InputError, LimitError, Location, cited
from gve_graph.model.feature_setter import FeatureSetter
from gve_graph.model.limits import DEFAULT_MAX_LINKS
from gve_graph.model.marker import Marker
from gve_graph.model.markup import Markup, Placed, Scheme
from gve_graph.model.operations import REMOVALS, TAG, Operation
from gve_graph.model.snapshot import Snapshot

_DIGITS = "0123456789"
_random_bytes = random.Random().randbytes


@dataclass(slots=True)
class _Record:
    """What the runner needs to repeat a step or to take it back."""

    splices: list[Splice]
    highest_number: int
    detour: int


class Runner:
    """Builds a chain from a snapshot, and extends it.

    The cursor rests on the latest version. To branch, it walks the version tree to the input,
    so the new layer differs from the last in just the links in which the two versions differ.
    An operation that fails leaves texts, links and features as they were.
    """

    def __init__(
        self,
        snapshot: Snapshot,
        *,
        per_character: bool = False,
        max_links: int = DEFAULT_MAX_LINKS,
        words: bool = False,
    ) -> None:
        """With `words`, each step notes the whole words that it touched, which the graph stores."""
        self.chain = chain = Chain(snapshot.heading)
        self.max_links = max_links
        self.cursor = cursor = Cursor(chain, per_character=per_character)
        self.features = FeatureSetter(cursor)
        self.editor = Editor(cursor, words=words)
        self.marker = Marker(cursor)
        self._covers = chain.marking.covers
        self._records = [_Record([], 0, 0)]
        self._ids: dict[str, int] = {}
        self._detours = 0
        if per_character and len(snapshot.base) > max_links:
            raise self._too_large(None)
        offset = 0
        for first, size in snapshot.base_spans():
            cursor.splice(
                (), cursor.create(first, snapshot.base[offset : offset + size]), chain.end
            )
            offset += size
            self.editor.next_id = max(self.editor.next_id, first + size)
        chain.add_version(Version(BASE_TAG, 0, cursor.length, None))
        markup = snapshot.markup
        count = markup.operations if markup else None
        for operation in snapshot.operations[:count]:
            self.apply(operation)
        if markup is not None:
            self.mark(markup.items, markup.scheme)
        for operation in snapshot.operations[len(chain.revised) :]:
            self.apply(operation)

    def mark(
        self, items: Sequence[Placed], scheme: Scheme | None = None, unstated: Collection[int] = ()
    ) -> list[Markup]:
        """Add markup, all or none, in one pass over the versions. Returns it with its numbers.

        Text added in the layers `unstated` takes `Stated` markup from its surroundings.
        """
        return self.marker.add(items, scheme, self.max_links, unstated)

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
            record.splices = self.editor.edit(step, parent)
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
        if self._covers.table:
            self.marker.follow(version)
        if (
            cursor.link_count + self._covers.count > self.max_links
            or self._detours > self.max_links
        ):
            self.undo()
            raise self._too_large(operation)
        return version

    def undo(self) -> Revised:
        """Take the last operation back, and return the version that is gone. Splits stay."""
        chain, cursor = self.chain, self.cursor
        version = chain.revised[-1]
        step, record = version.step, self._records[-1]
        cursor.layer = version.layer
        if self._covers.table:
            self.marker.forget(version)
        self._travel(version, chain.versions[-2])
        self.features.forget(version)
        for segment in chain.covering(step.passage + step.other + step.added):
            segment.uses -= 1
            cursor.link_count -= 1
        if step.added:
            cursor.discard(chain.covering(step.added))
            self.editor.next_id = step.added[0].first
        self._detours -= record.detour
        self._records.pop()
        del self._ids[step.id]
        return chain.drop_version()

    def dismantle(self) -> None:
        """Make the chain useless and free of cycles, which the collector is slow to find."""
        self.cursor.dismantle()

    def _input(self, name: str) -> Version:
        version = self.chain.find(name)
        if version is None:
            raise RefusalError(f"there is no version {cited(name)}", self.chain.choices(), "tags")
        return version

    def _output(self, operation: Operation, parent: Version, record: _Record) -> str:
        tag = operation.output_tag
        if tag is None:
            record.highest_number += 1
            return automatic_tag(parent.tag, record.highest_number)
        if not TAG.fullmatch(tag):
            hint = "up to 64 characters, without spaces, colons or parentheses"
            raise RefusalError(f"{cited(tag)} cannot be a tag", hint, "tags")
        if tag in self.chain.tags:
            hint = "leave the output tag out, and the next free one is used"
            raise RefusalError(f"version {tag} already exists", hint, "tags")
        record.highest_number = max(record.highest_number, tag_number(tag))
        return tag

    def _identify(self, operation: Operation) -> str:
        if operation.id is None:
            while (chosen := _random_bytes(5).hex()) in self._ids:
                pass
            return chosen
        if operation.id in self._ids:
            raise RefusalError(
                f"its ID {cited(operation.id)} is that of operation {self._ids[operation.id]}",
                "give it another ID, or none",
            )
        return operation.id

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
            _locate(operation, "at") if operation else None,
        )


def automatic_tag(input_tag: str, number: int) -> str:
    prefix = input_tag.rstrip(_DIGITS)
    return f"{'v' if prefix == input_tag else prefix}{number}"


def tag_number(tag: str) -> int:
    return int(tag[len(tag.rstrip(_DIGITS)) :][:100] or 0)


def _locate(operation: Operation, part: str) -> Location | None:
    origin = operation.origin
    if origin is None:
        return None
    tags_column = origin.excerpt.find("(", 0, origin.at_column) + 1
    columns = {"at": origin.at_column, "to": origin.to_column, "tags": tags_column}
    return origin.location(columns[part])
