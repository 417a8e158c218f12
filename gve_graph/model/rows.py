"""The result of a query or a search."""

from collections.abc import Iterable
from typing import Any


class Rows(list[dict[str, Any]]):
    """A query's rows. `columns` names them even when there are none.

    `truncated` says that a limit cut further rows off.
    """

    def __init__(self, rows: Iterable[dict[str, Any]] = (), columns: Iterable[str] = ()) -> None:
        super().__init__(rows)
        self.columns = list(columns)
        self.truncated = False
