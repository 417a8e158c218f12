"""Reads an editor's table with a column for each witness, as CSV or TSV."""

import re
from collections.abc import Iterator
from itertools import pairwise

from gve_graph.collate.given_table import GivenColumn, table_snapshot
from gve_graph.collate.joining import have_own_spaces, with_spaces
from gve_graph.collate.table.columns import GAP
from gve_graph.collate.table.table import check_size
from gve_graph.collate.witness import FIRST_STATE
from gve_graph.files.source_file import SourceFile
from gve_graph.files.spreadsheets import Record, read_records
from gve_graph.model.errors import InputError, Location, cited
from gve_graph.model.names import check_name
from gve_graph.readers.results import ReadResult

_LACUNA = "#LACUNA#"
_BEFORE_CORRECTION = re.compile(r"(.+?)\s*[(（]\s*a\.?\s*c\.?\s*[)）]", re.IGNORECASE)
_SHAPE = "a first row with the witnesses' names, and a row for each word"


def read_table(source: SourceFile) -> list[ReadResult]:
    return [ReadResult("", table_snapshot(read_columns(source)))]


def read_columns(source: SourceFile) -> list[GivenColumn]:
    """Returns the witnesses in their order, each first state before its corrected one."""
    records = read_records(source.filled_text(_SHAPE), source.path)
    while records and not "".join(records[0].cells).strip():
        del records[0]
    if len(records) < 2:
        raise InputError("the table has no row of words", _SHAPE, Location(source.path))
    header, *rows = records
    named = dict(_named(header, _even(rows, header, source.path), source.path))
    check_size(sum(map(bool, (cell for cells in named.values() for cell in cells))))
    if len(named) == 1:
        source.warn("the table has one column; commas, semicolons or tabs would divide it")
    is_padded = any(name != name.strip() for name in header.cells)
    texts = [[cell for cell in cells if not _is_lacuna(cell)] for cells in named.values()]
    as_they_are = not is_padded and have_own_spaces(texts)
    corrected = {FIRST_STATE.format(name): name for name in named}
    order = dict.fromkeys(
        each
        for name in named
        if name not in corrected
        for each in (FIRST_STATE.format(name), name)
        if each in named
    ) | dict.fromkeys(named)
    return [_column(name, named[name], as_they_are=as_they_are) for name in order]


def _even(rows: list[Record], header: Record, path: str) -> list[list[str]]:
    """Refuses a ragged table. A line of blanks is no row, unless it is a column's own space."""
    width = len(header.cells)
    rows = [row for row in rows if len(row.cells) == width or "".join(row.cells).strip()]
    for line, cells in rows:
        if len(cells) != width:
            count = "1 cell" if len(cells) == 1 else f"{len(cells)} cells"
            problem = f"this row has {count}, but the names in line {header.line} have {width}"
            hint = (
                "start with the names, give each row a cell for each witness, even an empty one, "
                "and put a cell that holds the separator in double quotes"
            )
            raise InputError(problem, hint, Location(path, line))
    return [row.cells for row in rows]


def _named(header: Record, rows: list[list[str]], path: str) -> Iterator[tuple[str, list[str]]]:
    where, seen = Location(path, header.line), dict[str, int]()
    for number, (title, *cells) in enumerate(zip(header.cells, *rows, strict=True), 1):
        if not "".join([title, *cells]).strip():
            continue
        if not title.strip():
            hint = "name each witness in the first row, and remove any title or numbering"
            raise InputError(f"column {number} has no name", hint, where)
        found = _BEFORE_CORRECTION.fullmatch(title := title.strip())
        try:
            name = check_name(FIRST_STATE.format(found[1]) if found else title, "witness")
        except InputError as error:
            raise InputError(f"column {number}: {error.problem}", error.hint, where) from None
        if seen.setdefault(name, number) != number:
            problem = f"columns {seen[name]} and {number} are both named {cited(name)}"
            raise InputError(problem, "a first row that gives each witness its own name", where)
        yield name, cells


def _is_lacuna(cell: str) -> bool:
    return cell.strip().upper() == _LACUNA


def _column(name: str, cells: list[str], *, as_they_are: bool) -> GivenColumn:
    """A lacuna between two words leaves one sign, in its first row."""
    lost = {row for row, cell in enumerate(cells) if _is_lacuna(cell)}
    cells = ["" if row in lost else cell for row, cell in enumerate(cells)]
    filled = [row for row, cell in enumerate(cells) if cell.strip()]
    for start, end in pairwise(filled):
        if gap := next((row for row in range(start + 1, end) if row in lost), None):
            cells[gap] = f"{GAP} "
    joined = cells if as_they_are else with_spaces(cells, around_punctuation=True)
    return GivenColumn(name, joined, lost)
