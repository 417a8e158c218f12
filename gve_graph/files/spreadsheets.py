"""Reads CSV and TSV, and writes CSV in which a spreadsheet takes no text for a formula."""

import csv
import io
import json
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

from gve_graph.model.errors import InputError, Location
from gve_graph.model.rows import Rows

_FORMULA_STARTS = tuple("=+-@＝＋－＠")


class Record(NamedTuple):
    """A row of a file, with the line where it starts."""

    line: int
    cells: list[str]


def read_records(text: str, path: str) -> list[Record]:
    """Reads rows with the separator that the first has most of, or that Excel's `sep=` names.

    The apostrophe that `as_csv` puts before a formula is taken off.
    """
    first = next((re.sub('"[^"]*"', "", row) for row in text.split("\n") if row.strip()), "")
    separator = "\t" if "\t" in first.strip() else max(",;|\t", key=first.count)
    if named := re.match(r"sep=([^\n\"])(?=\n)", text):
        text, separator = text[named.end() :], named[1]
    try:
        return _records(text, path, separator, quoted=True)
    except InputError:
        if separator != "\t":
            raise
        # TSV is often written without any quoting, so a quotation mark may be text.
        return _records(text, path, separator, quoted=False)


def _records(text: str, path: str, separator: str, *, quoted: bool) -> list[Record]:
    quoting: Any = csv.QUOTE_MINIMAL if quoted else csv.QUOTE_NONE
    is_padded = f"{separator} " in text.lstrip().partition("\n")[0]
    reader = csv.reader(
        io.StringIO(text),
        delimiter=separator,
        quoting=quoting,
        skipinitialspace=is_padded,
        strict=True,
    )
    records, line = [], 1
    try:
        for cells in reader:
            plain = [cell[1:] if _guarded(cell[1:]) == cell != "" else cell for cell in cells]
            records.append(Record(line, plain))
            line = reader.line_num + 1
    except csv.Error as error:
        hint = 'put a cell that has a quotation mark in double quotes, and write the mark as ""'
        raise InputError(f"this row cannot be read: {error}", hint, Location(path, line)) from None
    return records


def as_csv(rows: Iterable[Iterable[str | float | None]]) -> str:
    """Writes rows as CSV, with an apostrophe before any text that starts like a formula.

    A text that starts with an apostrophe gets one too, so taking one off always gives the text
    back.
    """
    output = io.StringIO()
    csv.writer(output).writerows([_guarded(cell) for cell in row] for row in rows)
    return output.getvalue()


def rows_as_csv(rows: Rows) -> str:
    return as_csv([rows.columns, *cells_of(rows)])


def cells_of(rows: Rows) -> list[list[str | float | None]]:
    """Converts rows to cells. A value that is neither a text nor a number becomes JSON."""
    return [[_cell(row[column]) for column in rows.columns] for row in rows]


def _cell(value: Any) -> str | float | None:
    if value is None or (isinstance(value, str | int | float) and not isinstance(value, bool)):
        return value
    return json.dumps(value, ensure_ascii=False)


def _guarded(cell: str | float | None) -> str | float | None:
    if isinstance(cell, str) and (
        cell.startswith(("'", "\t", "\r")) or cell.lstrip().startswith(_FORMULA_STARTS)
    ):
        return f"'{cell}"
    return cell
