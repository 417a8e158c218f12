"""Finds each witness's lacunae as stretches of a table's rows."""

from collections.abc import Iterator
from itertools import groupby

from gve_graph.collate.table import Table


def lacunae_of(table: Table, column: int) -> Iterator[range]:
    rows = enumerate(sorted(table.lacunae[column]))
    for _, run in groupby(rows, lambda pair: pair[1] - pair[0]):
        numbers = [row for _, row in run]
        yield range(numbers[0], numbers[-1] + 1)
