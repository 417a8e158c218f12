"""Renders the alignment table as CSV, and as CollateX's JSON."""

import json
from collections.abc import Iterator, Sequence

from gve_graph.export.alignment.tables import table_of, table_within_limits
from gve_graph.export.components import Component
from gve_graph.export.context import Context
from gve_graph.export.left_out import warn_of_left_out
from gve_graph.export.tree import Node
from gve_graph.export.version_table import align, whole_words
from gve_graph.files.spreadsheets import as_csv


class CsvTable(Component):
    """Writes a column per version, whose cells joined are its text, and a row per word."""

    def __call__(self, root: Node, context: Context) -> str:
        names = [context.name_of(version) for version, _ in context.branches(root)]
        table = table_within_limits(context, root)
        rows: Iterator[Sequence[str]]
        if table is None:
            rows = _by_identity(root, context)
        else:
            rows = zip(*map(table.texts, range(len(names))), strict=True)
        warn_of_left_out(context, context.chain.marking.items.values())
        return as_csv([names, *rows])


def _by_identity(root: Node, context: Context) -> Iterator[list[str]]:
    """Yields a row for each place, and for each line of shared text."""
    for row in whole_words(align(root, context)):
        if isinstance(row, str):
            yield from ([line] * len(root.children) for line in row.splitlines(keepends=True))
        else:
            yield row.texts


class CollateX(Component):
    """Writes `witnesses`, and `table[row][witness]` as a list of one token or none."""

    def __call__(self, root: Node, context: Context) -> str:
        table, encode = table_of(context, root), json.JSONEncoder(ensure_ascii=False).encode
        rows = ",\n".join(
            encode([[{"t": cell.text, "n": cell.form}] if cell.text else [] for cell in row])
            for row in table
        )
        warn_of_left_out(context, context.chain.marking.items.values())
        return f'{{"witnesses": {encode(table.names)}, "table": [\n{rows}\n]}}\n'
