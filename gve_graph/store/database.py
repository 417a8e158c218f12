"""An open database in the current format."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from gve_graph.settings import Author, Settings
from gve_graph.store.connection import Connection, Progress
from gve_graph.store.schema import Schema

if TYPE_CHECKING:
    from gve_graph.store.mirror import Mirrors
    from gve_graph.store.writing import Writer


class Database:
    def __init__(self, settings: Settings, progress: Progress | None) -> None:
        self._max_links = settings.max_links
        self.connection = Connection(settings, progress)
        try:
            self.schema = Schema(self.connection)
        except BaseException:
            self.connection.close()
            raise

    def writer(self, author: Author) -> "Writer":
        """Imported on first use: a command that only reads never loads the model."""
        from gve_graph.store.writing import Writer

        return Writer(self.connection, self.schema, self._max_links, self._mirrors, author)

    @cached_property
    def _mirrors(self) -> "Mirrors":
        from gve_graph.store.mirror import Mirrors

        return Mirrors()

    def close(self) -> None:
        self.connection.close()

    def existing(self, ids: Sequence[str]) -> list[str]:
        return [row["id"] for row in self.connection.rows("read/tokens", ids=ids)]
