"""Compares each snapshot's graph with what the copy of its recipe gives, and rebuilds it."""

import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from gve_graph.formats.json.markup import scheme_of
from gve_graph.formats.json.source_documents import source_of
from gve_graph.model.collector import collector_paused
from gve_graph.model.errors import InputError
from gve_graph.settings import Author
from gve_graph.store.cached_snapshots import fill
from gve_graph.store.changes import PendingChange
from gve_graph.store.connection import Connection, RemovedMeanwhileError, Transaction, run
from gve_graph.store.delta import compile_snapshot
from gve_graph.store.expected_rows import expected_rows
from gve_graph.store.headings import FURTHER, Properties, derived_properties
from gve_graph.store.places import listed_places, part_rows, place_snapshots
from gve_graph.store.reading import count_snapshots, damaged, list_snapshots, weight
from gve_graph.store.recipe_copies import joined, run_copy, source_digest
from gve_graph.store.source_nodes import source_properties
from gve_graph.store.stored_recipes import compile_copy, fetch_recipes
from gve_graph.workers import jobs_for_snapshots, local_workers, weighed_batches

SOURCE = "source document"

_OPERATIONS_PER_READ = 2_000
_PARTS = {
    "segments": "segments",
    "links": "links",
    "versions": "versions",
    "operations": "operations",
    "uses": "operations",
    "features": "features",
    "notes": "notes",
    "mentions": "mentions",
    "images": "images",
    "zones": "zones",
    "parts": "places in works",
    **dict.fromkeys(
        ("markup", "places", "annotations", "references", "layers", "namespaces"), "markup"
    ),
    "heading": "properties",
    "vocabulary": "search terms",
}
"""What a person is told differs, by the kind of row."""

_Stored = dict[str, Any]


def verify(
    connection: Connection, corpus: str | None, count: Callable[[str, int, int], None]
) -> Iterator[tuple[str, list[str]]]:
    """Yields each snapshot's ID with the parts that differ. Others may go on working."""
    total, done = count_snapshots(connection, corpus), 0
    batches = weighed_batches(list_snapshots(connection, corpus), weight, _OPERATIONS_PER_READ)
    tasks = (_read(connection, [row["id"] for row in batch]) for batch in batches)
    with local_workers(jobs_for_snapshots(total)) as workers:
        for results in workers.map(_compare_all, tasks):
            for name, parts in results:
                # A writer may have got in between, so only a look under the lock counts.
                yield name, parts and verify_locked(connection, name)
            done += len(results)
            count("Verifying", done, total)


def verify_locked(connection: Connection, snapshot_id: str) -> list[str]:
    def work(transaction: Transaction) -> list[_Stored]:
        run(transaction, "write/hold", ids=[snapshot_id])
        return _fetch([snapshot_id], transaction)

    return [part for stored in connection.write(work) for part in _compare(stored)]


def _read(connection: Connection, ids: list[str]) -> list[_Stored]:
    with suppress(RemovedMeanwhileError):
        return connection.read(partial(_fetch, ids))
    return [{"id": name, "revision": 0, "parts": []} for name in ids]


@collector_paused()
def _fetch(ids: Sequence[str], transaction: Transaction) -> list[_Stored]:
    graphs = {row["id"]: dict(row) for row in run(transaction, "read/graphs", ids=ids)}
    copies = run(transaction, "read/recipe_copies", ids=ids)
    places = listed_places(transaction, ids)
    return [
        dict(row) | graphs.get(row["id"], {}) | {"places": places.get(row["id"], [])}
        for row in copies
    ]


def _compare_all(batch: list[_Stored]) -> list[tuple[str, list[str]]]:
    return [(stored["id"], _compare(stored)) for stored in batch]


@collector_paused()
def _compare(stored: _Stored) -> list[str]:
    copy = joined(stored["parts"], stored["revision"])
    if copy is None:
        return ["recipe copy"]
    source = [SOURCE] * (source_digest(stored["source"]) != copy["source"])
    if "rows" not in stored:
        return ["links", *source]
    rows = stored["rows"]
    try:
        # An undo leaves cuts behind, and they are no damage.
        runner = run_copy(copy, [row[0] for row in rows["segments"] if type(row[0]) is int])
    except InputError:
        return ["operations", *source]
    wanted = expected_rows(compile_snapshot(stored["id"], runner, copy=b""))
    wanted["parts"] = part_rows(stored["id"], stored["places"])
    heading = replace(runner.chain.heading, places=tuple(stored["places"]))
    properties = copy["properties"] | derived_properties(stored["id"], heading)
    further = [key for key in stored["properties"] if key.startswith(FURTHER)]
    wanted["heading"][0] += map(properties.get, [*properties, *further])
    rows["heading"][0] += map(stored["properties"].get, [*properties, *further])
    parts = [
        part
        for kind, part in _PARTS.items()
        if sorted(map(repr, rows[kind])) != sorted(map(repr, wanted.get(kind, ())))
    ]
    try:
        same_scheme = scheme_of(json.loads(stored["scheme"] or "{}")) == runner.chain.marking.scheme
    except (AttributeError, TypeError, ValueError):
        same_scheme = False
    runner.break_cycles()
    return list(dict.fromkeys(parts + ["markup"] * (not same_scheme) + source))


@collector_paused()
def repair(connection: Connection, author: Author, snapshot_id: str, parts: list[str]) -> None:
    """Builds the graph anew, as a new revision. Raises `TornReadError` if that would not help."""
    change = PendingChange[None](connection, author)

    def work(transaction: Transaction) -> None:
        change.lock_one(transaction, snapshot_id)
        copy, source, _ = fetch_recipes(transaction, [snapshot_id])[snapshot_id]
        if copy is None:
            raise damaged(snapshot_id)
        if source_digest(source) != copy["source"]:
            earlier = _earlier_sources(transaction, snapshot_id)
            source = next((s for s in earlier if source_digest(s) == copy["source"]), source)
            if parts == [SOURCE] and source_digest(source) != copy["source"]:
                raise damaged(snapshot_id)
        try:
            compiled = compile_copy(snapshot_id, copy, source)
        except InputError as error:
            raise damaged(snapshot_id) from error
        run(transaction, "write/sweep", ids=[snapshot_id])
        run(transaction, "write/rejoin", id=snapshot_id, corpus=snapshot_id.partition("/")[0])
        fill(transaction, [compiled], elements=False)
        place_snapshots(transaction, [snapshot_id])
        back = json.dumps({"operations": len(copy["operations"])})
        change.record(transaction, "repair", [(snapshot_id, ", ".join(parts), back)])

    change.commit(work)


def _earlier_sources(transaction: Transaction, snapshot_id: str) -> Iterator[Properties | None]:
    """Yields no source document at all, and then each that the history holds."""
    yield None
    for row in run(transaction, "read/revisions", id=snapshot_id, after=0, back=True)[0][0]:
        with suppress(LookupError, TypeError, ValueError):
            yield source_properties(source_of(json.loads(row[-1])["document"]["source"]))
