"""Renders an alignment table as CSV."""

from gve_graph.export.components import Component
from gve_graph.export.context import Context
from gve_graph.export.left_out import warn_of_left_out
from gve_graph.export.tree import Node
from gve_graph.export.version_table import align, whole_words
from gve_graph.files.spreadsheets import as_csv


class CsvTable(Component):
    """Writes a column per version, whose cells joined are its text.

    Shared text has a row a line.
    """

    def __call__(self, root: Node, context: Context) -> str:
        names = [context.name_of(version) for version, _ in context.branches(root)]
        table = [names]
        for row in whole_words(align(root, context)):
            if isinstance(row, str):
                table.extend([line] * len(names) for line in row.splitlines(keepends=True))
            else:
                table.append(row.texts)
        warn_of_left_out(context, context.chain.marking.items.values())
        return as_csv(table)
