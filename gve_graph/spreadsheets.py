"""CSV that a spreadsheet opens as the text it is."""

import csv
import io
from collections.abc import Iterable

_FORMULA_STARTS = tuple("=+-@＝＋－＠")


def as_csv(rows: Iterable[Iterable[str | float | None]]) -> str:
    """A text that starts like a formula gets an apostrophe before it.

    So does one that starts with an apostrophe: taking one off always gives the text back.
    """
    output = io.StringIO()
    csv.writer(output).writerows([_guarded(cell) for cell in row] for row in rows)
    return output.getvalue()


def _guarded(cell: str | float | None) -> str | float | None:
    if isinstance(cell, str) and (
        cell.startswith(("'", "\t", "\r")) or cell.lstrip().startswith(_FORMULA_STARTS)
    ):
        return f"'{cell}"
    return cell
