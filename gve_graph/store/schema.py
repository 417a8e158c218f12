"""Constraints, indexes, and the version of the stored format."""

import threading
from collections.abc import Callable, Mapping

from gve_graph.model.errors import DatabaseError
from gve_graph.store.connection import Connection, Transaction, run

Migration = Callable[[Transaction], None]

MIGRATIONS: Mapping[int, Migration] = {}
"""For each format but the first, what makes it from the one before.

To change the format, add the next number here. A migration runs in one transaction with the
raising of the stored number, after the schema statements, which must therefore fit both formats.
"""

_CONSTRAINTS = ("format_id", "snapshot_id", "corpus_id", "view_name", "token_name", "job_id")
_SCHEMA = (*_CONSTRAINTS, "terms", "await_indexes")


class Schema:
    """Checks the format on connecting. A new database is set up by the first write to it."""

    def __init__(
        self, connection: Connection, migrations: Mapping[int, Migration] = MIGRATIONS
    ) -> None:
        self._connection = connection
        self._migrations = migrations
        self._current = max(migrations, default=1)
        stored = [record["version"] for record in connection.greet("read/format")]
        self._ready = False
        self._preparing = threading.Lock()
        if stored:
            self._refuse_newer(stored[0])
            self._ready = stored[0] == self._current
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
            while self._connection.write(self._advance) < self._current:
                pass
            self._ready = True

    def _create(self, name: str) -> None:
        try:
            self._connection.write(lambda transaction: run(transaction, f"schema/{name}"))
        except DatabaseError as error:
            # IF NOT EXISTS does not hold against another process that is creating the same.
            if not (getattr(error.__cause__, "code", None) or "").endswith("AlreadyExists"):
                raise

    def _advance(self, transaction: Transaction) -> int:
        version: int = run(transaction, "write/format", version=self._current)[0]["version"]
        self._refuse_newer(version)
        if version < self._current:
            version += 1
            self._migrations[version](transaction)
            run(transaction, "write/raise_format", version=version)
        return version

    def _refuse_newer(self, version: int) -> None:
        if version > self._current:
            raise DatabaseError(
                f"the database is in format {version}, and this gve-graph reads up to format "
                f"{self._current}; nothing was changed",
                "upgrade gve-graph",
            )
