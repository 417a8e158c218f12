"""The methods of `Project` that give the alignment table of a snapshot, and correct it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from gve_graph.model import names
from gve_graph.model.errors import InputError, cited
from gve_graph.project.access import Subject
from gve_graph.project.results import SnapshotInfo

if TYPE_CHECKING:
    from gve_graph.collate.table import Cell, Table
    from gve_graph.model.chain.chain import Chain, Version
    from gve_graph.model.run.runner import Runner


@dataclass(frozen=True, slots=True)
class AlignedCell:
    """This record describes what one witness has in one row of an alignment.

    Attributes:
        text: The word with its punctuation and spaces, or nothing. A witness's cells join to its
            exact text.
        reading: A number that the agreeing cells of the row share. The base's reading is 0, and a
            lacuna has None.
        major_reading: The same, if punctuation, case and spelling make no difference.
        variation: How the cell differs from that of the base: `same`, `punctuation`, `case`,
            `spelling`, `word`, `omission`, `addition`, `transposition`, or `lacuna` if either has
            lost its text here.
        transposed_with: The index of the row in which other witnesses have this word, if it is
            transposed.
    """

    text: str
    reading: int | None
    major_reading: int | None
    variation: str
    transposed_with: int | None


@dataclass(frozen=True, slots=True)
class Alignment:
    """An alignment is a table with a row for each word and a column for each witness.

    Attributes:
        witnesses: The stage or tag of each column.
        base: The witness that the others are set against.
        rows: The rows in text order, each with a cell for every witness.
    """

    witnesses: list[str]
    base: str
    rows: list[list[AlignedCell]]


class Aligning(Subject):
    def alignment(
        self, snapshot: str, versions: str | Sequence[str] | None = None, *, base: str | None = None
    ) -> Alignment:
        """Align versions word by word, with the corrections that an editor has made.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            versions: The witnesses, as tags or stages, in a list or with commas between them. The
                default is the stages, or else the base text and the latest version.
            base: The witness that the others are set against. The default is the first.

        Example:
            >>> table = project.alignment("demo/pen", ["v0", "v1"])
            >>> [(row[0].text, row[1].variation) for row in table.rows]
            [('a ', 'same'), ('red ', 'omission'), ('pen', 'same')]
        """
        from gve_graph.collate.table import align_versions
        from gve_graph.model.collector import collector_paused

        chain = self._access.chain(snapshot)
        chosen = _chosen(chain, versions)
        column = 0 if base is None else _column(chain, chosen, base)
        table = align_versions(chain, chosen)
        with collector_paused():
            rows = [_described(table, cells, column) for cells in table]
        return Alignment(table.names, table.names[column], rows)

    def correct_alignment(
        self,
        snapshot: str,
        action: Literal["join", "split", "shift-up", "shift-down"],
        row: int,
        witnesses: str | Sequence[str] = (),
        *,
        versions: str | Sequence[str] | None = None,
    ) -> SnapshotInfo:
        """Correct one place of the alignment, as a new revision. No text or operation changes.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            action: `join` makes one row of the row and the next. `split` gives the witnesses' words
                a new row below, or without witnesses divides the cells that have several words.
                `shift-up` and `shift-down` move the witnesses' words by one row, and push the words
                in their way as far as the next empty cell.
            row: The index of the row, from 0, in the table that `alignment` gives for `versions`.
            witnesses: The witnesses whose words are split off or shifted.
            versions: The witnesses of the table, as for `alignment`. The correction holds for them.

        Example:
            >>> project.correct_alignment("demo/pen", "join", 1, versions="v0,v1").revision
            2
            >>> [cell.text for cell in project.alignment("demo/pen", "v0,v1").rows[1]]
            ['red pen', 'pen']
        """
        from gve_graph.collate.table import align_versions, correcting
        from gve_graph.store.writing import EditResult

        snapshot_id = names.snapshot_id(snapshot)
        named = [witnesses] if isinstance(witnesses, str) else witnesses

        def work(runner: Runner, revision: int) -> EditResult[SnapshotInfo]:
            chain = runner.chain
            chosen = _chosen(chain, versions)
            columns = {_column(chain, chosen, name) for name in named}
            table = align_versions(chain, chosen)
            if type(row) is not int or not 0 <= row < len(table):
                hint = f"an index from 0 that is less than {len(table)}"
                raise InputError(f"the table has no row {row!r}", hint)
            if action == "join" and not columns:
                made = correcting.joined(table, row)
            elif action == "split":
                made = correcting.split(table, row, columns)
            elif action in ("shift-up", "shift-down"):
                made = correcting.shifted(table, row, columns, -1 if action == "shift-up" else 1)
            else:
                hint = "split, shift-up or shift-down; or join, which takes no witnesses"
                raise InputError(f"the alignment cannot be corrected by {action!r} here", hint)
            correcting.store(runner, chosen, table, made)
            cells = table.row(row)
            word = next(
                filter(None, (cells[n].word for n in sorted(columns) or range(len(cells)))), ""
            )
            whose = f" in {', '.join(named)}" if named else ""
            info = SnapshotInfo.of(snapshot_id, chain, revision + 1)
            return EditResult(info, f"{action} at {cited(word)}{whose}")

        return self._access.writer().edit(snapshot_id, "alignment", work)


def _chosen(chain: Chain, versions: str | Sequence[str] | None) -> list[Version]:
    from gve_graph.export.builder import Builder

    named = [versions] if isinstance(versions, str) else versions
    return list(Builder().context(chain, "", named, None).versions)


def _column(chain: Chain, chosen: list[Version], name: str) -> int:
    if (version := chain.version(name)) not in chosen:
        raise InputError(f"{cited(name)} is no witness of this table", "add it to the versions")
    return chosen.index(version)


def _described(table: Table, cells: list[Cell], base: int) -> list[AlignedCell]:
    # Most rows have one reading, and most cells of the others are equal.
    cells = [cell._replace(start=0) for cell in cells]
    kinds = list(dict.fromkeys([cells[base], *cells]))
    numbers = [_numbers(table, kinds, minor=minor) for minor in (True, False)]
    described = {
        cell: AlignedCell(
            cell.text,
            numbers[0].get(n),
            numbers[1].get(n),
            table.variation(kinds[0], cell),
            cell.transposed_with,
        )
        for n, cell in enumerate(kinds)
    }
    return [described[cell] for cell in cells]


def _numbers(table: Table, cells: list[Cell], *, minor: bool) -> dict[int, int]:
    """Numbers the readings of a row whose first cell is that of the base."""
    groups = enumerate(table.readings(cells, minor=minor), cells[0].is_lacuna)
    return {cell: int(number) for number, group in groups for cell in group}
