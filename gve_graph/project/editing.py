"""The methods of `Project` that change a snapshot's operations."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from gve_graph.files import PathLike
from gve_graph.model import names
from gve_graph.model.errors import InputError
from gve_graph.project.access import Subject
from gve_graph.project.results import Applied, Preview, Recipe, RewriteReport

if TYPE_CHECKING:
    from gve_graph.project.recipes import Given


class Editing(Subject):
    def apply(self, snapshot: str, *operations: Given | Iterable[Given]) -> list[Applied]:
        """Append operations in one transaction, all or none: lines, or upstream's JSON objects."""
        from gve_graph.project.recipes import parse_operations

        parsed = parse_operations(operations)
        if not parsed:
            raise InputError("no operation is given", 'one such as \'"pen"="hat"\'')
        made = self._access.writer().append(names.snapshot_id(snapshot), lambda runner: parsed)
        return [Applied.of(version) for version in made]

    def preview(self, snapshot: str, *operations: Given | Iterable[Given]) -> Preview:
        """What `apply` would do. Nothing is stored."""
        from gve_graph.project.recipes import parse_operations, preview

        parsed = parse_operations(operations)
        return preview(self._access.chain(snapshot), parsed, self._access.settings.max_links)

    def apply_text(
        self,
        snapshot: str,
        text: str,
        *,
        ignore_case: bool = False,
        ignore_punctuation: bool = False,
        ignore_spacing: bool = False,
        moves: bool = True,
    ) -> list[Applied]:
        """Append the operations that turn the latest version into `text`; none if it is that."""
        from gve_graph import collate

        options = collate.CollationOptions(ignore_case, ignore_punctuation, ignore_spacing, moves)
        names.check_text(text, "the edited text")
        made = self._access.writer().append(
            names.snapshot_id(snapshot),
            lambda runner: collate.revise(runner.chain.text(runner.chain.version()), text, options),
        )
        return [Applied.of(version) for version in made]

    def undo(self, snapshot: str) -> Applied:
        """Take the last operation back, and return it."""
        return Applied.of(self._access.writer().undo(names.snapshot_id(snapshot)))

    def recipe(self, snapshot: str) -> Recipe:
        """The base text and the operations' lines, to correct and give to `rewrite`."""
        from gve_graph.formats.operations.writer import format_operation

        found = self._access.chain(snapshot).snapshot()
        lines = [format_operation(operation) for operation in found.operations]
        return Recipe(found.base, lines, found.heading.title, found.heading.description)

    def rewrite(
        self,
        snapshot: str,
        recipe: Recipe | PathLike,
        *,
        drop: bool = False,
        preview: bool = False,
        encoding: str | None = None,
    ) -> RewriteReport:
        """Store a corrected recipe, or file, keeping its other operations on the same words.

        Operations that cannot be kept raise, or with `drop` are left out.
        """
        from gve_graph.project.recipes import rewrite

        snapshot_id = names.snapshot_id(snapshot)
        return rewrite(self._access, snapshot_id, recipe, encoding, drop=drop, store=not preview)
