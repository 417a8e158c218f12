"""The trash, which holds each removed snapshot packed into one node, where no query sees it.

An entry has the copy of the snapshot's recipe, its source document and its belongings, which
`cypher/read/belongings.cypher` lists.
"""

import zlib
from base64 import b64decode, b64encode
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from typing import Any, NamedTuple

import neo4j

from gve_graph.model.collector import collector_paused
from gve_graph.model.errors import DatabaseError, InputError
from gve_graph.store.chains import fetch_rows
from gve_graph.store.connection import Bulk, Connection, Transaction, run
from gve_graph.store.reading import paged
from gve_graph.store.recipe_copies import packed, unpacked
from gve_graph.store.restoring import Restored
from gve_graph.store.stored_recipes import compile_copy, fetch_recipes
from gve_graph.workers import batches

_ENTRIES_PER_READ = 20


class Entry(NamedTuple):
    """An entry's key, and the `id`, `title`, `revision`, `operations`, `removed` and `author`."""

    key: str
    about: dict[str, Any]


def put(transaction: Transaction, ids: Sequence[str], author: str, token: int) -> None:
    """Packs snapshots that a removal has locked."""
    recipes, entries = fetch_recipes(transaction, ids), Bulk()
    removed = datetime.now(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")
    for name, _, belongings in run(transaction, "read/belongings", ids=ids):
        copy, source, revision = recipes[name]
        about = {
            "id": name,
            "title": copy["properties"]["title"] if copy else "",
            "revision": revision,
            "operations": len(copy["operations"]) if copy else 0,
            "removed": removed,
            "author": author,
        }
        content = {"copy": copy, "source": source and _plain(source), "belongings": belongings}
        if copy is None:  # It cannot be restored, but someone may still want to read it.
            content["remains"] = repr(fetch_rows(transaction, [name]))
        key = f"{name}/{revision:016}/{token}"
        entries.append({"key": key, "about": packed(about), "content": packed(content)})
    run(transaction, "trash/put", entries=entries)


def list_entries(connection: Connection, prefix: str) -> Iterator[Entry]:
    """Lists the entries whose IDs, with `/` after them, start so. A name's come oldest first."""
    for key, about in paged(connection, "trash/list", prefix=prefix):
        yield Entry(key, unpacked(about))


def read_entries(connection: Connection, keys: Sequence[str]) -> Iterator[neo4j.Record]:
    for batch in batches(keys, _ENTRIES_PER_READ):
        rows = connection.listed("trash/read", "about", "content", keys=batch)
        yield from sorted(rows, key=lambda row: row["key"])


@collector_paused()
def unpack(row: neo4j.Record) -> Restored:
    """Runs the recipe of an entry that `read_entries` gave."""
    about = unpacked(row["about"])
    try:
        content = unpacked(row["content"])
        if source := content["source"]:
            source["content"] = b64decode(source["content"])
        compiled = compile_copy(about["id"], content["copy"], source)
    except (InputError, TypeError, zlib.error) as error:
        problem = f"{about['id']} is damaged, so it stays in the trash"
        raise DatabaseError(problem, "load it again, or restore it from a backup") from error
    return Restored(compiled, about["revision"], content["belongings"], row["key"])


def _plain(source: dict[str, Any]) -> dict[str, Any]:
    """Makes a source document's properties fit into JSON, even if they are damaged."""
    content = source.get("content")
    kept = {name: value for name, value in source.items() if isinstance(value, str | int)}
    return kept | {"content": b64encode(content if isinstance(content, bytes) else b"").decode()}
