"""Aligns any number of texts in a table that has a row for each word.

`columns` divides a text into cells, `rows` finds the row of each word, and `gaps` decides the
doubtful stretches. `versions` does this for a chain, with what `stored` keeps of an editor's own
alignment. docs/collation.md states the rules.
"""

from gve_graph.collate.table.columns import Column
from gve_graph.collate.table.table import Cell, Table, align_columns
from gve_graph.collate.table.versions import align_versions

__all__ = ["Cell", "Column", "Table", "align_columns", "align_versions"]
