"""Takes one change through all its attempts: locks its snapshots and records it in the history."""

import secrets
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Generic, TypeVar

import neo4j

from gve_graph.model.errors import DatabaseError, StaleError
from gve_graph.settings import Author
from gve_graph.store.connection import Connection, RemovedMeanwhileError, Transaction, run
from gve_graph.store.reading import missing_snapshot

_WINDOW = 128
"""How many of a snapshot's last changes a retry can recognise itself among."""
_SUMMARY = 200

_Result = TypeVar("_Result")


class DoneAlreadyError(Exception):
    """Rolls back a retry whose earlier attempt turns out to be committed."""


class PendingChange(Generic[_Result]):
    """A change being stored. It leaves a token on its snapshots, so a retry can tell it is done."""

    def __init__(self, connection: Connection, author: Author) -> None:
        self.token = secrets.randbits(53)
        self._connection = connection
        self._author = author
        self.revisions: dict[str, int] = {}
        self._results: list[_Result] = []

    def commit(self, work: Callable[[Transaction], _Result]) -> _Result:
        def attempt(transaction: Transaction) -> None:
            self._results.append(work(transaction))

        with suppress(DoneAlreadyError):
            self._connection.write(attempt)
        if len(self.revisions) == 1:
            self._author.reached(*self.revisions.values())
        return self._results[-1]

    @property
    def may_be_committed(self) -> bool:
        return bool(self._results)

    def lock(self, transaction: Transaction, ids: Sequence[str]) -> list[neo4j.Record]:
        """Locks in the order of the IDs, so that two batches cannot wait for each other."""
        rows = run(transaction, "write/lock", ids=sorted(ids), token=self.token, window=_WINDOW)
        for row in rows:
            if row["id"] is None:
                raise removed_meanwhile()
            if self.token in row["writes"]:
                raise DoneAlreadyError
            passed = row["revision"] - self.revisions.get(row["id"], row["revision"])
            if self.may_be_committed and passed >= _WINDOW:
                raise DatabaseError(
                    f"the connection broke while a change to {row['id']} was being stored, and "
                    "too much has changed since to tell whether it was",
                    f"look at `gve log {row['id']}` before you repeat it",
                )
            current = row["revision"] - 1 if row["writes"] else 0
            if self._author.expects not in (None, current):
                raise StaleError(
                    f"{row['id']} is at revision {current}, not "
                    f"{self._author.expects}: someone else has changed it, so nothing was changed",
                    "read it again, and repeat the change if it still fits",
                )
            self.revisions[row["id"]] = row["revision"]
        return rows

    def lock_one(self, transaction: Transaction, snapshot_id: str) -> neo4j.Record:
        """Locks a snapshot that must exist."""
        if rows := self.lock(transaction, [snapshot_id]):
            return rows[0]
        raise missing_snapshot(transaction, snapshot_id)

    def record(
        self,
        transaction: Transaction,
        action: str,
        entries: Sequence[tuple[str, str, str | None]],
        part: bytes | None = None,
    ) -> None:
        """Adds to the history.

        Each entry is a snapshot's ID, a summary, and its `back` property. `part` is what an edit
        adds to the copy of the recipe.
        """
        rows = [{"id": id_, "summary": _short(text), "back": back} for id_, text, back in entries]
        author = self._author.name
        run(transaction, "write/record", entries=rows, action=action, author=author, part=part)


def removed_meanwhile() -> RemovedMeanwhileError:
    problem = "a snapshot was removed while this change waited for it"
    return RemovedMeanwhileError(problem, "run the command again")


def _short(text: str) -> str:
    text = text.encode(errors="replace").decode()  # A file's name may be in no encoding.
    return text if len(text) <= _SUMMARY else text[: _SUMMARY - 1] + "…"
