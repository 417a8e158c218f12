"""Every change to the graph. Each is one transaction under the snapshot's lock."""

import secrets
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Generic, TypeVar

import neo4j

from gve_graph.model.chain import Revised
from gve_graph.model.collector import collector_paused
from gve_graph.model.errors import ConflictError, DatabaseError, InputError
from gve_graph.model.operations import Operation
from gve_graph.model.runner import Runner
from gve_graph.parallel import weighed_batches
from gve_graph.store.connection import Connection, Transaction, run
from gve_graph.store.delta import Compiled, Elements
from gve_graph.store.mirror import Mirror, Mirrors, apply_deltas
from gve_graph.store.reading import list_snapshots, missing_snapshot
from gve_graph.store.schema import Schema

_WINDOW = 128
"""How many of a snapshot's last changes a retry can recognise itself among."""
_OPERATIONS_PER_REMOVAL = 3_000

_Result = TypeVar("_Result")


class _DoneAlreadyError(Exception):
    """Rolls back a retry whose earlier attempt turns out to be committed."""


class _NothingToDoError(Exception):
    """Rolls back the raised revision of a change that changes nothing."""


class _Change(Generic[_Result]):
    """One change through all its attempts. It leaves a random token on the snapshots."""

    def __init__(self, connection: Connection) -> None:
        self.token = secrets.randbits(53)
        self._connection = connection
        self._revisions: dict[str, int] = {}
        self._results: list[_Result] = []

    def commit(self, work: Callable[[Transaction], _Result]) -> _Result:
        def attempt(transaction: Transaction) -> None:
            self._results.append(work(transaction))

        with suppress(_DoneAlreadyError):
            self._connection.write(attempt)
        return self._results[-1]

    @property
    def may_be_committed(self) -> bool:
        return bool(self._results)

    def lock(self, transaction: Transaction, ids: Sequence[str]) -> list[neo4j.Record]:
        """Locks in the order of the IDs, so that two batches cannot wait for each other."""
        rows = run(transaction, "write/lock", ids=sorted(ids), token=self.token, window=_WINDOW)
        for row in rows:
            if self.token in row["writes"]:
                raise _DoneAlreadyError
            passed = row["revision"] - self._revisions.get(row["id"], row["revision"])
            if self.may_be_committed and passed >= _WINDOW:
                raise DatabaseError(
                    f"the connection broke while a change to {row['id']} was being stored, and "
                    "too much has changed since to tell whether it was",
                    f"look at `gve versions {row['id']}` before you repeat it",
                )
            self._revisions[row["id"]] = row["revision"]
        return rows


class Writer:
    def __init__(self, connection: Connection, schema: Schema, max_links: int) -> None:
        self._connection = connection
        self._schema = schema
        self._max_links = max_links
        self._mirrors = Mirrors()

    @collector_paused()
    def load(
        self, corpus: str, batch: Sequence[Compiled], *, replace: bool, runner: Runner | None = None
    ) -> None:
        """Store all of the batch or none. The `runner` of a batch of one is kept as its mirror."""
        self._schema.prepare()
        change = _Change[None](self._connection)
        ids = sorted(compiled.id for compiled in batch)

        def work(transaction: Transaction) -> None:
            run(transaction, "write/claim", corpus=corpus, ids=ids)
            taken = [row["id"] for row in change.lock(transaction, ids) if row["revision"] > 1]
            if taken and not replace:
                raise name_taken(taken[0])
            if taken:
                run(transaction, "write/clear", ids=taken)
            given = [{"id": c.id, "properties": c.properties, "terms": c.terms} for c in batch]
            known = dict(map(tuple, run(transaction, "write/open", snapshots=given)))
            deltas = [compiled.delta | {"known": known[compiled.id]} for compiled in batch]
            created = apply_deltas(transaction, deltas, elements=runner is not None)
            if runner is not None:
                elements = Elements.of_empty(*known[batch[0].id])
                elements.take(deltas[0], created[0])
                mirrors[:] = [Mirror(runner, elements, change.token)]

        mirrors: list[Mirror] = []
        change.commit(work)
        for mirror in mirrors:
            self._mirrors.keep(batch[0].id, mirror)

    def append(
        self, snapshot_id: str, operations: Callable[[Runner], Sequence[Operation]]
    ) -> list[Revised]:
        """Append all of the operations or none. They are asked for under the lock."""

        def work(transaction: Transaction, mirror: Mirror) -> list[Revised]:
            made: list[Revised] = []
            try:
                for operation in operations(mirror.runner):
                    made.append(mirror.runner.apply(operation))
            except InputError:
                for _ in made:
                    mirror.runner.undo()
                raise
            if not made:
                raise _NothingToDoError
            mirror.store(transaction)
            return made

        try:
            return self._edit(snapshot_id, work)
        except _NothingToDoError:
            return []

    def undo(self, snapshot_id: str) -> Revised:
        def work(transaction: Transaction, mirror: Mirror) -> Revised:
            if not mirror.runner.chain.revised:
                hint = f"`gve remove {snapshot_id}` removes the snapshot itself"
                raise ConflictError(f"{snapshot_id} has no operation to undo", hint)
            version = mirror.runner.chain.revised[-1]
            mirror.undo(transaction)
            return version

        return self._edit(snapshot_id, work)

    def remove_one(self, snapshot_id: str) -> None:
        if not self._remove([snapshot_id]):
            raise self._connection.read(
                lambda transaction: missing_snapshot(transaction, snapshot_id)
            )

    def remove_corpus(self, corpus: str) -> int:
        rows = list_snapshots(self._connection, corpus)
        batches = weighed_batches(rows, lambda row: 3 + row["operations"], _OPERATIONS_PER_REMOVAL)
        return sum(len(self._remove([row["id"] for row in batch])) for batch in batches)

    def _remove(self, ids: Sequence[str]) -> list[str]:
        """Remove the snapshots together. Returns those that existed."""
        change = _Change[list[str]](self._connection)
        seen: dict[str, int] = {}

        def work(transaction: Transaction) -> list[str]:
            rows = change.lock(transaction, ids)
            if not change.may_be_committed:
                seen.clear()
                seen.update((row["id"], row["writes"][-1]) for row in rows)
            elif not any(seen.get(row["id"]) in row["writes"] for row in rows):
                raise _DoneAlreadyError  # Whatever has these names now was loaded afterwards.
            run(transaction, "write/clear", ids=list(seen))
            run(transaction, "write/remove", ids=list(seen))
            return list(seen)

        for snapshot_id in ids:
            self._mirrors.take(snapshot_id)
        return change.commit(work)

    def _edit(self, snapshot_id: str, work: Callable[[Transaction, Mirror], _Result]) -> _Result:
        change = _Change[_Result](self._connection)

        def locked(transaction: Transaction) -> _Result:
            rows = change.lock(transaction, [snapshot_id])
            if not rows:
                raise missing_snapshot(transaction, snapshot_id)
            last = rows[0]["writes"][-1]
            mirror = self._mirrors.take(snapshot_id)
            if not mirror or (mirror.token, mirror.elements.snapshot) != (last, rows[0]["element"]):
                mirror = Mirror.read(transaction, snapshot_id, last)
            mirror.runner.max_links = self._max_links
            try:
                result = work(transaction, mirror)
            except (InputError, ConflictError, _NothingToDoError):
                self._mirrors.keep(snapshot_id, mirror)
                raise
            # Kept before the commit, for the next thread. If that fails, the token will not match.
            mirror.token = change.token
            self._mirrors.keep(snapshot_id, mirror)
            return result

        return change.commit(locked)


def name_taken(snapshot_id: str) -> ConflictError:
    hint = "--replace to overwrite it, or --corpus to store this one elsewhere"
    return ConflictError(f"{snapshot_id} exists already", hint)
