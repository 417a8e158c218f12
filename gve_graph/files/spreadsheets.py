"""Writes CSV in which a spreadsheet takes no text for a formula."""

import csv
import io
import json
from collections.abc import Iterable
from typing import Any

from gve_graph.model.rows import Rows

_FORMULA_STARTS = tuple("=+-@＝＋－＠")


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
