"""Prints rows as a table for the terminal, as JSON or as CSV."""

from collections.abc import Iterator, Sequence

import click

from gve_graph.cli.output import note, write, write_json_list, write_lines
from gve_graph.files.spreadsheets import cells_of, rows_as_csv
from gve_graph.model.errors import cell_width, printable
from gve_graph.model.rows import Rows

csv_option = click.option("--csv", "as_csv", is_flag=True, help="Print CSV.")

_WIDEST = 80


def write_rows(rows: Rows, as_json: bool, wants_csv: bool) -> None:
    if as_json and wants_csv:
        raise click.UsageError("Give --json or --csv, not both.")
    if as_json:
        write_json_list(rows)
        return
    if wants_csv:
        write(rows_as_csv(rows))
    elif rows:
        write_lines(table(rows.columns, cells_of(rows)))
    else:
        note("No rows.")


def table(columns: Sequence[str], rows: Sequence[Sequence[str | float | None]]) -> Iterator[str]:
    """Yield the lines of a table, with numbers aligned to the right.

    No cell is cut short, so a very long one pushes the rest of its row along.
    """
    texts = [
        ["" if cell is None else printable(str(cell)) for cell in row] for row in (columns, *rows)
    ]
    widths = [min(_WIDEST, max(map(cell_width, column))) for column in zip(*texts, strict=True)]
    numeric = [all(not isinstance(row[n], str) for row in rows) for n in range(len(columns))]
    texts.insert(1, ["-" * width for width in widths])
    for row in texts:
        padded = []
        for text, width, right in zip(row, widths, numeric, strict=True):
            padding = " " * (width - cell_width(text))
            padded.append(padding + text if right else text + padding)
        yield "  ".join(padded).rstrip()
