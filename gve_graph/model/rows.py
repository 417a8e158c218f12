"""The result of a query or a search."""

from collections.abc import Iterable
from html import escape
from typing import TYPE_CHECKING, Any

from gve_graph.model.errors import GveError

if TYPE_CHECKING:
    import pandas

_ROWS_SHOWN = 50
_CHARACTERS_SHOWN = 300


class Rows(list[dict[str, Any]]):
    """This list holds a query's rows, each as a dictionary from column names to values.

    Jupyter shows it as a table.

    Attributes:
        columns: The names of the columns, even if there are no rows.
        truncated: Whether a limit cut further rows off.
    """

    def __init__(self, rows: Iterable[dict[str, Any]] = (), columns: Iterable[str] = ()) -> None:
        super().__init__(rows)
        self.columns = list(columns)
        self.truncated = False

    def to_pandas(self) -> "pandas.DataFrame":
        """Return the rows as a pandas DataFrame, with the columns in the query's order.

        Raises:
            GveError: pandas is not installed.

        Example:
            >>> project.query("revisions-by-hand", {"corpus": "demo"}).to_pandas().columns.tolist()
            ['hand', 'revisions', 'removed', 'added']
        """
        try:
            import pandas
        except ImportError:
            problem = "a DataFrame needs pandas, which is not installed"
            raise GveError(problem, "`pip install pandas`") from None
        return pandas.DataFrame(list(self), columns=self.columns)

    def _repr_html_(self) -> str:
        head = "".join(f"<th>{escape(column)}</th>" for column in self.columns)
        body = "".join(
            f"<tr>{''.join(_cell(row.get(column)) for column in self.columns)}</tr>"
            for row in self[:_ROWS_SHOWN]
        )
        size = "1 row" if len(self) == 1 else f"{len(self):,} rows"
        size += f", of which the first {_ROWS_SHOWN} are shown" * (len(self) > _ROWS_SHOWN)
        size += "; a limit cut further rows off" * self.truncated
        # The classes keep Jupyter from reading the text between two dollar signs as a formula.
        return (
            '<table class="tex2jax_ignore mathjax_ignore">'
            f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table><p>{size}</p>"
        )


def _cell(value: Any) -> str:
    text = "" if value is None else str(value)
    text = text if len(text) <= _CHARACTERS_SHOWN else f"{text[:_CHARACTERS_SHOWN]}…"
    style = "white-space: pre-wrap; text-align: " + ("start" if isinstance(value, str) else "end")
    return f'<td dir="auto" style="{style}">{escape(text)}</td>'
