"""An open database in the current format."""

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import neo4j

from gve_graph.files.recent_answers import RecentAnswers
from gve_graph.settings import Author, Limits, Settings
from gve_graph.store.connection import Connection, ServerFailedError, run
from gve_graph.store.progress import Progress
from gve_graph.store.schema import Schema

if TYPE_CHECKING:
    from gve_graph.model.images import Image
    from gve_graph.store.cached_snapshots import SnapshotCache
    from gve_graph.store.queries.workers import QueryWorkers
    from gve_graph.store.writing import Writer


class Database:
    def __init__(self, settings: Settings, progress: Progress | None) -> None:
        self._settings = settings
        self.on_close: list[Callable[[], None]] = []
        self.recent_images: RecentAnswers[Image] = RecentAnswers(settings.image_folder)
        try:
            self._open(progress)
        except ServerFailedError:  # It failed before this command, and the cause may be gone.
            self._open(progress)

    def _open(self, progress: Progress | None) -> None:
        self.connection = Connection(self._settings, progress)
        try:
            self.schema = Schema(self.connection, progress=progress)
        except BaseException:
            self.connection.close()
            raise

    def writer(self, author: Author) -> "Writer":
        """Makes a writer.

        The import is late so that a command that only reads never loads the model.
        """
        from gve_graph.store.writing import Writer

        return Writer(self.connection, self.schema, self._settings, self._cache, author)

    @cached_property
    def _cache(self) -> "SnapshotCache":
        from gve_graph.store.cached_snapshots import SnapshotCache

        return SnapshotCache()

    @cached_property
    def query_workers(self) -> "QueryWorkers":
        from gve_graph.store.queries.workers import QueryWorkers

        workers = QueryWorkers(self.connection, self._settings.limits or Limits())
        self.on_close.append(workers.close)
        return workers

    def change(self, name: str, /, **parameters: Any) -> list[neo4j.Record]:
        """Runs one statement that writes. The statement must be safe to run twice."""
        self.schema.prepare()
        return self.connection.write(lambda transaction: run(transaction, name, **parameters))

    def close(self) -> None:
        while self.on_close:
            self.on_close.pop()()
        self.connection.close()

    def existing(self, ids: Sequence[str]) -> list[str]:
        return [row["id"] for row in self.connection.rows("read/tokens", ids=ids)]
