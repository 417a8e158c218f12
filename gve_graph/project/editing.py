"""The methods of `Project` that change a snapshot's operations."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from gve_graph.files import PathLike
from gve_graph.model import names
from gve_graph.model.errors import InputError
from gve_graph.project.access import Subject
from gve_graph.project.results import Applied, Preview, Recipe, RewriteReport

if TYPE_CHECKING:
    from gve_graph.model.operations import Operation
    from gve_graph.model.run.runner import Runner
    from gve_graph.project.recipes import Given


class Editing(Subject):
    def apply(self, snapshot: str, *operations: Given | Iterable[Given]) -> list[Applied]:
        """Append operations to a snapshot in one transaction, so that all are stored or none.

        For each operation that names characters by number, the project's `progress` gets a note of
        the words that it changed.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            *operations: Lines of the operations language, upstream's JSON objects, or lists of
                either. One string may hold several lines.

        Returns:
            Each operation, with the version that it made.

        Example:
            >>> made = project.apply("demo/pen", '"nice"="fine" [hand=pencil]')
            >>> project.text("demo/pen", made[0].tag)
            'a cat is fine'
        """
        from gve_graph.project.recipes import changed_words, parse_operations

        parsed = parse_operations(operations)
        if not parsed:
            raise InputError("no operation is given", 'one such as \'"pen"="hat"\'')
        notes: list[str | None] = []

        def noting(runner: Runner) -> Iterator[Operation]:
            # Only under the snapshot's lock is the chain ours to read.
            notes.clear()
            for operation in parsed:
                yield operation
                notes.append(changed_words(runner.chain))

        made = self._access.writer().append(names.snapshot_id(snapshot), noting)
        for line in filter(None, notes):
            self._access.progress.note(line)
        return [Applied.of(version) for version in made]

    def preview(self, snapshot: str, *operations: Given | Iterable[Given]) -> Preview:
        """Show what `apply` would do, and store nothing.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            *operations: Lines of the operations language, upstream's JSON objects, or lists of
                either. One string may hold several lines.

        Example:
            >>> project.preview("demo/pen", '"cat"="dog"').text
            'a dog is nice'
        """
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
        """Work out the operations that turn the latest version into a text, and append them.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            text: The text that the latest version should have.
            ignore_case: Whether words that differ only in case are aligned.
            ignore_punctuation: Whether words that differ only in punctuation are aligned.
            ignore_spacing: Whether passages that differ only in spacing are aligned.
            moves: Whether a moved passage becomes a move, and not a deletion and an addition.

        Returns:
            The operations that were appended. There are none if the text is unchanged.

        Example:
            >>> len(project.apply_text("demo/pen", "a dog is nice"))
            1
        """
        from gve_graph import collate

        options = collate.CollationOptions(ignore_case, ignore_punctuation, ignore_spacing, moves)
        names.check_text(text, "the edited text")
        made = self._access.writer().append(
            names.snapshot_id(snapshot),
            lambda runner: collate.revise(runner.chain.text(runner.chain.version()), text, options),
        )
        return [Applied.of(version) for version in made]

    def undo(self, snapshot: str) -> Applied:
        """Remove a snapshot's last operation.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.

        Returns:
            The operation that was removed.
        """
        return Applied.of(self._access.writer().undo(names.snapshot_id(snapshot)))

    def recipe(self, snapshot: str) -> Recipe:
        """Return a snapshot's base text and operations, which you can correct for `rewrite`.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
        """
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
        """Replace a snapshot's recipe with a corrected one.

        A correction can shift the characters' IDs. Operations whose addresses you left alone, and
        all markup, stay on the words that they meant. The snapshot keeps its source document.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            recipe: The corrected recipe, or the path of a file that holds it.
            drop: Whether to leave out operations whose words are gone. Otherwise they raise an
                error.
            preview: Whether only to report the result, and store nothing.
            encoding: The code page of files that are not Unicode, such as `cp1252`.

        Example:
            >>> old = project.recipe("demo/pen")
            >>> corrected = gve_graph.Recipe("such a red pen", old.operations, old.title)
            >>> project.rewrite("demo/pen", corrected).text
            'such a cat is nice'
        """
        from gve_graph.project.recipes import rewrite

        snapshot_id = names.snapshot_id(snapshot)
        return rewrite(self._access, snapshot_id, recipe, encoding, drop=drop, store=not preview)
