"""Turns an editor's alignment table into a snapshot that keeps its rows."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from gve_graph.collate.edits import operations_for
from gve_graph.collate.minor_variants import variant_features
from gve_graph.collate.options import DEFAULTS
from gve_graph.collate.stages import check_names, free_tags, witness_stage
from gve_graph.collate.table.stored import row_markup
from gve_graph.model.operations import Feature, Operation, Policy
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Snapshot
from gve_graph.model.spans import join_spans
from gve_graph.model.stated_markup import MarkupSet, Placed, Stated

_LACUNA = (Feature("type", "lacuna", Policy.SINGLE),)
_GROUP = 0
"""Any correction that the editor makes later has a higher group, and so wins."""


class GivenColumn(NamedTuple):
    """One witness of a table. Its `cells` join to its text, and it has `lost` some rows."""

    name: str
    cells: list[str]
    lost: set[int]


class _Part(NamedTuple):
    """A reading or some white space, as two neighbouring columns have it in one row."""

    before: str
    after: str
    is_lost: bool
    row: int


def table_snapshot(columns: Sequence[GivenColumn]) -> Snapshot:
    """Makes each column from the one before it, row by row, so no character changes its row."""
    names = [column.name for column in columns]
    check_names(names)
    operations = [
        operation
        for old, new in pairwise([columns[0], *columns])
        for operation in witness_stage(_changes(old, new), new.name)
    ]
    free_tags(operations[0], names)
    snapshot = Snapshot("".join(columns[0].cells), operations)
    snapshot.markup = MarkupSet(list(_rows(snapshot, columns)))
    return snapshot


def _changes(old: GivenColumn, new: GivenColumn) -> list[Operation]:
    parts = [
        _Part(before, after, row in old.lost or row in new.lost, row)
        for row, cells in enumerate(zip(old.cells, new.cells, strict=True))
        for before, after in zip(*map(_parts, cells), strict=True)
        if before or after
    ]
    stretches = []
    for _, group in groupby(parts, _kind):
        removed, added, lost, _ = zip(*group, strict=True)
        stretches.append(("".join(removed), "".join(added), lost[0]))
    changes = operations_for([stretch[:2] for stretch in stretches])
    changed = (stretch for stretch in stretches if stretch[0] != stretch[1])
    for change, (before, after, is_lost) in zip(changes, changed, strict=True):
        change.features = _LACUNA if is_lost else variant_features(before, after, DEFAULTS, {})
    return changes


def _kind(part: _Part) -> object:
    """Neighbouring deletions are one operation, and so are additions. A replacement has one row."""
    return part if part.before and part.after else (bool(part.before), part.is_lost)


def _parts(cell: str) -> tuple[str, str, str]:
    """Divides a cell into its reading and the white space on either side."""
    return cell.partition(cell.strip()) if cell.strip() else ("", "", cell)


def _rows(snapshot: Snapshot, columns: Sequence[GivenColumn]) -> Iterator[Placed]:
    chain = Runner(snapshot).chain
    nodes: list[set[int]] = [set() for _ in columns[0].cells]
    for column in columns:
        ids, offset = chain.ids(chain.version(column.name)), 0
        for own, cell in zip(nodes, column.cells, strict=True):
            blanks, reading, _ = _parts(cell)
            own.update(ids[offset + len(blanks) : offset + len(blanks) + len(reading)])
            offset += len(cell)
    names = [column.name for column in columns]
    has_lacunae = any(column.lost for column in columns)
    for row, own in enumerate(nodes):
        lost = [column.name for column in columns if row in column.lost] if has_lacunae else None
        if own:
            place = Stated(join_spans((node, 1) for node in sorted(own)))
            yield row_markup(_GROUP, row + 1, names, lost), place
