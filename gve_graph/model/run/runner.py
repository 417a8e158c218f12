"""Runs operations, one layer each, and takes them back."""

import random
from collections.abc import Collection, Sequence

from gve_graph.model.chain.chain import BASE_TAG, Chain, Revised, Step, Version, route
from gve_graph.model.chain.tags import automatic_tag, first_too_far, tag_number
from gve_graph.model.errors import InputError, LimitError, Location, cited
from gve_graph.model.limits import DEFAULT_MAX_LINKS
from gve_graph.model.operations import REMOVALS, TAG, Operation
from gve_graph.model.run.addressing import RefusalError
from gve_graph.model.run.cursor import Cursor
from gve_graph.model.run.edits import Edit, OperationRules, splices_of
from gve_graph.model.run.feature_setter import FeatureSetter
from gve_graph.model.run.markup_keeper import MarkupKeeper
from gve_graph.model.snapshot import Snapshot
from gve_graph.model.stated_markup import Markup, Placed, Scheme

_ID_RANGE = 1 << 40
_ID_STRIDE = 0x9E3779B97F
"""It is odd, so its multiples pass every ID before one comes again."""
_random_number = random.Random().randrange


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
        self.editor = OperationRules(cursor, words=words)
        self.marker = MarkupKeeper(cursor)
        self._covers = chain.marking.covers
        # By layer: what repeats the step, the highest number in a tag, and the steps retraced.
        self._edits: list[Edit] = [()]
        self._numbers = [0]
        self._detours = [0]
        self._drawn = _random_number(_ID_RANGE)
        self._ids: dict[str, int] | None = None
        """The layer of each operation's ID, from when the first is stated and might clash."""
        self._check_size(snapshot)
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
        here, number, detours = latest, self._numbers[-1], self._detours[-1]
        try:
            if operation.input_tag is not None:
                parent = self._input(operation.input_tag)
            if operation.output_tag is None:
                number += 1
                tag = automatic_tag(parent.tag, number)
            else:
                tag = self._output(operation.output_tag)
                number = max(number, tag_number(tag))
            step = Step(self._identify(operation), operation)
            if parent is not latest:
                detours += self._move_cursor(latest, parent)
                here = parent
            step.operation = self.editor.resolver.settled(operation, parent)
            edit = self.editor.edit(step, parent)
        except RefusalError as refusal:
            self._move_cursor(here, latest)
            problem = f"operation {layer}: {refusal.problem}"
            raise InputError(problem, refusal.hint, _locate(operation, refusal.part)) from None
        stage = self.features.apply(step, parent)
        version = Revised(tag, layer, cursor.length, stage, parent, step)
        chain.add_version(version)
        self._edits.append(edit)
        self._numbers.append(number)
        self._detours.append(detours)
        if self._ids is not None:
            self._ids[step.id] = layer
        if self._covers.table:
            self.marker.follow(version)
        if cursor.link_count + self._covers.count > self.max_links or detours > self.max_links:
            self.undo()
            raise self._too_large(operation, layer)
        return version

    def undo(self) -> Revised:
        """Take the last operation back, and return the version that is gone. Splits stay."""
        chain, cursor = self.chain, self.cursor
        version = chain.revised[-1]
        step = version.step
        cursor.layer = version.layer
        if self._covers.table:
            self.marker.forget(version)
        self._move_cursor(version, chain.versions[-2])
        self.features.forget(version)
        for segment in chain.covering(step.passage + step.other + step.added):
            segment.uses -= 1
            cursor.link_count -= 1
        if step.added:
            cursor.discard(chain.covering(step.added))
            self.editor.next_id = step.added[0].first
        del self._edits[-1], self._numbers[-1], self._detours[-1]
        if self._ids is not None:
            del self._ids[step.id]
        return chain.drop_version()

    def mark_stored(self) -> None:
        """Marks all changes so far as stored, so that the next delta leaves them out."""
        self.cursor.mark_stored()
        self.features.touched_globals = set()

    def break_cycles(self) -> None:
        """Breaks the chain's cycles so that it is freed at once.

        The chain is unusable afterwards.
        """
        self.cursor.break_cycles()

    def _input(self, name: str) -> Version:
        version = self.chain.find(name)
        if version is None:
            raise RefusalError(f"there is no version {cited(name)}", self.chain.choices(), "tags")
        return version

    def _output(self, tag: str) -> str:
        if not TAG.fullmatch(tag):
            hint = "up to 64 characters, without spaces, colons or parentheses"
            raise RefusalError(f"{cited(tag)} cannot be a tag", hint, "tags")
        if tag in self.chain.tags:
            hint = "leave the output tag out, and the next free one is used"
            raise RefusalError(f"version {tag} already exists", hint, "tags")
        return tag

    def _identify(self, operation: Operation) -> str:
        while operation.id is None:
            self._drawn = (self._drawn + _ID_STRIDE) % _ID_RANGE
            chosen = self._drawn.to_bytes(5).hex()
            if self._ids is None or chosen not in self._ids:
                return chosen
        if self._ids is None:
            self._ids = {version.step.id: version.layer for version in self.chain.revised}
        if operation.id in self._ids:
            raise RefusalError(
                f"its ID {cited(operation.id)} is that of operation {self._ids[operation.id]}",
                "give it another ID, or none",
            )
        return operation.id

    def _move_cursor(self, source: Version, target: Version) -> int:
        """Move the cursor through the version tree. Returns the number of steps passed."""
        back, forth = route(source, target)
        for version in back:
            self._replay(version, forward=False)
        for version in forth:
            self._replay(version, forward=True)
        return len(back) + len(forth)

    def _replay(self, version: Revised, *, forward: bool) -> None:
        cursor, covering = self.cursor, self.chain.covering
        splices = splices_of(version.step, self._edits[version.layer])
        if forward:
            for old, new, right in splices:
                cursor.splice(covering(old), covering(new), right)
        else:
            for old, new, right in reversed(splices):
                cursor.splice(covering(new), covering(old), right)
        if version.step.operation.kind in REMOVALS:
            for segment in covering(version.step.passage):
                segment.removed_in = version.layer if forward else 0
        self.features.flip_nodes(version)

    def _check_size(self, snapshot: Snapshot) -> None:
        """Refuse at once what would otherwise run for seconds before it reached the limit."""
        if self.cursor.per_character and len(snapshot.base) > self.max_links:
            raise LimitError(
                f"the snapshot needs more than {self.max_links:,} links, one for each character",
                "--granularity segment, or divide the text, or raise GVE_MAX_LINKS",
            )
        operations = snapshot.operations
        branches = sum(operation.input_tag is not None for operation in operations)
        may_pass = branches * len(operations) > self.max_links
        if may_pass and (layer := first_too_far(operations, self.max_links)):
            raise self._too_large(operations[layer - 1], layer)

    def _too_large(self, operation: Operation, layer: int) -> LimitError:
        return LimitError(
            f"operation {layer}: the snapshot needs more than {self.max_links:,} links",
            "keep each branch's operations together instead of alternating between branches, "
            "divide the text into several snapshots, or raise GVE_MAX_LINKS",
            _locate(operation, "at"),
        )


def _locate(operation: Operation, part: str) -> Location | None:
    origin = operation.origin
    if origin is None:
        return None
    tags_column = origin.excerpt.find("(", 0, origin.at_column) + 1
    columns = {"at": origin.at_column, "to": origin.to_column, "tags": tags_column}
    return origin.location(columns[part])
