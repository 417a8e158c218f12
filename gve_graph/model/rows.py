"""The result of a query or a search."""

from collections.abc import Iterable
from typing import Any


class Rows(list[dict[str, Any]]):
    """This list holds a query's rows, each as a dictionary from column names to values.

    Attributes:
        columns: The names of the columns, even if there are no rows.
        truncated: Whether a limit cut further rows off.
    """

    def __init__(self, rows: Iterable[dict[str, Any]] = (), columns: Iterable[str] = ()) -> None:
        super().__init__(rows)
        self.columns = list(columns)
        self.truncated = False
