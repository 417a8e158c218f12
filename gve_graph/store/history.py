"""Earlier recipes. Each revision stores the way back to the one before it, as JSON.

For a load over an existing name, a rewrite and a revert, that is the whole earlier `document`.
For other changes it is the number of `operations` before, the `undone` operation, and the markup,
scheme and `heading` as they were where they changed. So the history grows only with the changes.
A snapshot that was restored may skip numbers, and then says which revision it `follows`.
"""

import json
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from gve_graph.formats.json.markup import placed_object, scheme_object
from gve_graph.formats.json.stored_snapshots import Document, description_of, document_of
from gve_graph.model.chain.chain import Chain
from gve_graph.model.errors import DatabaseError, NotFoundError
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Heading
from gve_graph.model.stated_markup import Scheme
from gve_graph.store.chains import assemble, fetch_chain, fetch_rows
from gve_graph.store.connection import Connection, Transaction, run
from gve_graph.store.reading import TornReadError, damaged, missing_snapshot, read_whole


def way_back(
    runner: Runner, operations: int, scheme: Scheme, undone: str | None, heading: Heading | None
) -> str:
    """Describes how to undo an edit. `operations` and `scheme` are the runner's before the edit.

    `heading` is the earlier one, if the edit changed it.
    """
    back: dict[str, Any] = {"operations": operations}
    if heading is not None:
        back["heading"] = description_of(heading)
    if undone is not None:
        back["undone"] = undone
    if earlier := runner.marker.earlier:
        back["markup"] = [[n, placed and placed_object(placed)] for n, placed in earlier.items()]
    if scheme != runner.chain.marking.scheme:
        back["scheme"] = scheme_object(scheme)
    return json.dumps(back, ensure_ascii=False)


def heading_way_back(heading: Heading, operations: int) -> str:
    back = {"operations": operations, "heading": description_of(heading)}
    return json.dumps(back, ensure_ascii=False)


def whole_way_back(chain: Chain) -> str:
    return json.dumps({"document": document_of(chain.snapshot())}, ensure_ascii=False)


def ways_back(transaction: Transaction, ids: Sequence[str]) -> dict[str, str]:
    """Describes locked snapshots before a load replaces them. A damaged one is left out."""
    found = {}
    for row in fetch_rows(transaction, ids):
        with suppress(TornReadError):
            found[row["id"]] = whole_way_back(assemble(row))
    return found


def list_revisions(connection: Connection, snapshot_id: str) -> list[list[Any]]:
    def work(transaction: Transaction) -> list[list[Any]]:
        rows = run(transaction, "read/revisions", id=snapshot_id, after=0, back=False)
        if not rows:
            raise missing_snapshot(transaction, snapshot_id)
        return [row[:-1] for row in rows[0]["revisions"]]

    return read_whole(connection, [snapshot_id], work)


def read_revision(connection: Connection, snapshot_id: str, number: int) -> Document:
    """The snapshot as it was at that revision."""

    def work(transaction: Transaction) -> Document:
        chain, row = fetch_chain(transaction, snapshot_id)
        return earlier_document(transaction, snapshot_id, chain, row["revision"], number)

    return read_whole(connection, [snapshot_id], work)


def earlier_document(
    transaction: Transaction, snapshot_id: str, chain: Chain, current: int, number: int
) -> Document:
    """Works out revision `number` from `chain`, which is the snapshot at revision `current`."""
    rows = run(transaction, "read/revisions", id=snapshot_id, after=0, back=False)
    numbers = [row[0] for row in rows[0]["revisions"]] if rows else []
    if number != current and (number not in numbers or number > current):
        hint = (
            f"one from {min(numbers, default=1)} to {current}; `gve log {snapshot_id}` lists them"
        )
        raise NotFoundError(f"{snapshot_id} has no revision {number}", hint)
    rows = run(transaction, "read/revisions", id=snapshot_id, after=number, back=True)
    document: Document | None = document_of(chain.snapshot())
    reached = current
    for row in rows[0]["revisions"] if rows else []:
        if row[0] == reached:
            back = json.loads(row[-1] or '{"document": null}')
            document = (
                back["document"] if "document" in back else document and _undo(document, back)
            )
            reached = back.get("follows", reached - 1)
    if reached != number:
        raise damaged(snapshot_id)
    if document is None:
        problem = f"revision {number} of {snapshot_id} is lost: its graph had been edited directly"
        raise DatabaseError(problem, "another revision, or a backup")
    return document


def _undo(document: Document, back: dict[str, Any]) -> Document:
    count = back["operations"]
    document |= back.get("heading", {})
    if "undone" in back:
        document["operations"].append(back["undone"])
    del document["operations"][count:]
    markup = document["markup"] or {"markup": []}
    items = {item["number"]: item for item in markup["markup"]} | dict(back.get("markup", ()))
    kept = [item for _, item in sorted(items.items()) if item]
    for item in kept:
        item["covers"] = [
            cover[:3] if cover[-1] > count else cover
            for cover in item["covers"]
            if cover[2] <= count
        ]
    document["markup"] = markup | back.get("scheme", {}) | {"operations": count, "markup": kept}
    return document
