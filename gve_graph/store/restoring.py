"""Stores snapshots that come back with their histories, from the trash or from a backup."""

import json
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple

from gve_graph.model.collector import collector_paused
from gve_graph.model.errors import ConflictError
from gve_graph.settings import Author
from gve_graph.store.cached_snapshots import fill
from gve_graph.store.changes import PendingChange
from gve_graph.store.connection import Bulk, Connection, Transaction, run
from gve_graph.store.delta import ELEMENTS_PER_TRANSACTION, Compiled
from gve_graph.store.shelves import reopen
from gve_graph.workers import weighed_batches


class Restored(NamedTuple):
    """`belongings` is what `read/belongings` gave, and `key` that of an entry of the trash."""

    compiled: Compiled
    revision: int
    belongings: dict[str, Any]
    key: str | None = None


def restorable_batches(snapshots: Iterable[Restored]) -> Iterator[list[Restored]]:
    """Divides snapshots, in the order of their IDs, into batches that `bring_back` takes."""
    for _, group in groupby(snapshots, lambda r: r.compiled.id.partition("/")[0]):
        yield from weighed_batches(group, lambda r: r.compiled.size, ELEMENTS_PER_TRANSACTION)


def bring_back(connection: Connection, author: Author, batch: list[Restored]) -> None:
    """Stores all of the batch or none. Its names must be free."""
    change = PendingChange[None](connection, author)
    change.commit(partial(_store, change, batch, author))


def in_the_way(snapshot_id: str, then: str = "restore again") -> ConflictError:
    hint = f"`gve remove {snapshot_id}`, which moves that one to the trash; then {then}"
    return ConflictError(f"{snapshot_id} exists already, so it was not restored", hint)


@collector_paused()
def _store(
    change: PendingChange[None], batch: list[Restored], author: Author, transaction: Transaction
) -> None:
    ids = sorted(restored.compiled.id for restored in batch)
    run(transaction, "write/claim", corpus=ids[0].partition("/")[0], ids=ids)
    for row in change.lock(transaction, ids):
        if row["writes"]:
            raise in_the_way(row["id"])
    if batch[0].key:
        reopen(transaction, ids[0].partition("/")[0], author)
    entries = []
    for compiled, revision, _, key in batch:
        if change.revisions[compiled.id] > revision:
            # This database has given out that number, so the snapshot goes on with a new one.
            back = {"operations": compiled.delta["operation_count"], "follows": revision}
            summary = f"revision {revision} from {'the trash' if key else 'a backup'}"
            entries.append((compiled.id, summary, json.dumps(back)))
        else:
            change.revisions[compiled.id] = revision
    run(transaction, "write/renumber", revisions=list(change.revisions.items()))
    fill(transaction, [restored.compiled for restored in batch], elements=False)
    belongings = Bulk(r.belongings | {"id": r.compiled.id} for r in batch)
    run(transaction, "write/belongings", snapshots=belongings)
    change.record(transaction, "restore", entries)
    run(transaction, "trash/delete", keys=[restored.key for restored in batch if restored.key])
