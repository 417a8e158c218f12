"""Constraints, indexes, and the version of the stored format."""

import threading
from collections.abc import Mapping, Sequence

from gve_graph.model.errors import DatabaseError
from gve_graph.store import format_2
from gve_graph.store.connection import Connection, Transaction, run
from gve_graph.store.format_2 import MigrationStep
from gve_graph.store.progress import Progress
from gve_graph.store.reading import weight
from gve_graph.workers import weighed_batches

MIGRATIONS: Mapping[int, Sequence[MigrationStep]] = {2: format_2.STEPS}
"""For each format but the first, the steps that make it from the one before.

The steps run after the schema statements, which must therefore fit both formats.
"""

_SNAPSHOTS_PER_BATCH = 200
_OPERATIONS_PER_BATCH = 3_000
_SCHEMA = (
    *("format_id", "snapshot_id", "corpus_id", "view_name", "token_name", "job_id"),
    *("retired_name", "trashed_key", "work_id", "entity_key", "record_key", "open_mentions"),
    *("by_title", "by_author", "by_date", "by_operations", "works_by_title"),
    *("terms", "note_terms", "await_indexes"),
)


class Schema:
    """Checks the format on connecting. A new database is set up by the first write to it."""

    def __init__(
        self,
        connection: Connection,
        migrations: Mapping[int, Sequence[MigrationStep]] = MIGRATIONS,
        progress: Progress | None = None,
    ) -> None:
        self._connection = connection
        self._migrations = migrations
        self._current = max(migrations, default=1)
        self._ready = False
        self._preparing = threading.Lock()
        for version, migrating in connection.first_rows("read/format"):
            self._refuse_newer(version)
            self._ready = version == self._current and migrating is None
            if progress and not self._ready:
                progress(f"Migrating the database to format {self._current}; safe to interrupt")
            self.prepare()

    @property
    def is_set_up(self) -> bool:
        """Whether anything was ever stored. Another process may have done so meanwhile."""
        if not self._ready and self._connection.rows("read/format"):
            self.prepare()
        return self._ready

    def prepare(self) -> None:
        """Bring the database to the current format."""
        with self._preparing:
            if self._ready:
                return
            for name in _SCHEMA:
                self._create(name)
            while self._connection.write(self._advance):
                pass
            self._ready = True

    def _create(self, name: str) -> None:
        try:
            self._connection.write(lambda transaction: run(transaction, f"schema/{name}"))
        except DatabaseError as error:
            # IF NOT EXISTS does not hold against another process that is creating the same.
            if not (getattr(error.__cause__, "code", None) or "").endswith("AlreadyExists"):
                raise

    def _advance(self, transaction: Transaction) -> bool:
        """Migrates the next batch of snapshots. Returns False if nothing was left to do.

        The format's node is locked throughout and records the last snapshot done, so clients take
        turns and an interrupted migration goes on where it stopped. The version rises with the
        first batch, which keeps older releases out of a half-migrated database.
        """
        version, after = run(transaction, "write/format", version=self._current)[0]
        self._refuse_newer(version)
        if after is None:
            if version == self._current:
                return False
            version, after = version + 1, ""
        rows = run(
            transaction, "read/snapshots", prefix="", after=after, limit=_SNAPSHOTS_PER_BATCH
        )
        ids = [row["id"] for row in next(weighed_batches(rows, weight, _OPERATIONS_PER_BATCH), [])]
        run(transaction, "write/hold", ids=ids)
        for step in self._migrations[version]:
            step(transaction, ids)
        run(transaction, "write/raise_format", version=version, migrating=ids[-1] if ids else None)
        return True

    def _refuse_newer(self, version: int) -> None:
        if version > self._current:
            raise DatabaseError(
                f"the database is in format {version}, and this gve-graph reads up to format "
                f"{self._current}; nothing was changed",
                "upgrade gve-graph",
            )
