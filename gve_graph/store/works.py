"""Stores works. Each change is a revision, and takes the lock of the corpus."""

from collections.abc import Callable
from datetime import UTC, datetime
from typing import Any, NamedTuple

from gve_graph.formats.json.works import work_object, work_of
from gve_graph.model.errors import LimitError, StaleError
from gve_graph.model.works import MAX_PARTS, Work
from gve_graph.settings import Author
from gve_graph.store.connection import Bulk, Transaction, run
from gve_graph.store.corpus_records import put_record, records
from gve_graph.store.headings import about_property, metadata_properties, sort_properties
from gve_graph.store.places import place_snapshots, touch


class StoredWork(NamedTuple):
    """`work` is None if there is none now. `revision` is the last number that its name had."""

    work: Work | None
    revision: int


def fetch_work(transaction: Transaction, work_id: str) -> StoredWork:
    last = next(iter(revisions_of(transaction, work_id, 1)), None)
    if last is None:
        return StoredWork(None, 0)
    is_live = last["work"] and run(transaction, "read/work_parts", id=work_id, version=None)
    return StoredWork(work_of(last["work"]) if is_live else None, last["revision"])


def revisions_of(transaction: Transaction, work_id: str, limit: int = 10**6) -> list[Any]:
    """Returns the newest first, each with `revision`, `action`, `author`, `created` and `work`."""
    return [value for _, value in records(transaction, _prefix(work_id), limit)]


def change_work(
    transaction: Transaction,
    work_id: str,
    author: Author,
    action: str,
    change: Callable[[Work | None], Work | None],
) -> StoredWork:
    """Stores what `change` makes of the work. None removes it, and an equal work is no revision."""
    corpus = work_id.partition("/")[0]
    run(transaction, "write/lock_corpus", corpus=corpus)
    old, revision = fetch_work(transaction, work_id)
    if author.expects not in (None, revision if old else 0):
        raise StaleError(
            f"the work {work_id} is at revision {revision}, not {author.expects}: someone else has "
            "changed it, so nothing was changed",
            "read it again, and repeat the change if it still fits",
        )
    new = change(old)
    if new == old:
        return StoredWork(old, revision)
    if new and len(new.parts) > MAX_PARTS:
        raise LimitError(f"the work has more than {MAX_PARTS:,} parts", "divide it")
    written = new and work_object(new)
    if old or [written] != [last["work"] for last in revisions_of(transaction, work_id, 1)]:
        revision += 1
        created = datetime.now(UTC).isoformat(timespec="milliseconds").replace("+00:00", "Z")
        entry = {"revision": revision, "action": action, "author": author.name, "created": created}
        put_record(transaction, f"{_prefix(work_id)}{revision:016}", entry | {"work": written})
    properties = new and _properties(work_id, new, revision)
    run(transaction, "write/work", corpus=corpus, id=work_id, properties=properties)
    names = {part.name for work in (old, new) if work for part in work.parts}
    ids = [f"{corpus}/{name}" for name in names]
    touch(transaction, ids)
    place_snapshots(transaction, ids)
    return StoredWork(new, revision)


def _prefix(work_id: str) -> str:
    return work_id.replace("/", "/work/", 1) + "/"


def _properties(work_id: str, work: Work, revision: int) -> dict[str, Any]:
    keys = sort_properties(work.name, work.title or work.name, work.metadata)
    return (
        metadata_properties(work.metadata)
        | keys
        | {
            "listed_in": work_id.partition("/")[0],
            "id": work_id,
            "title": work.title or work.name,
            "description": work.description,
            "revision": revision,
            "about": about_property(work),
            "parts": Bulk(part.name for part in work.parts),
            "labels": Bulk(part.label for part in work.parts),
        }
    )
