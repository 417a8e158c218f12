"""Texts and lists, read from the graph.

Neo4j lets a reader see a commit half applied. So every read checks its result against the
stored length or token, and is repeated if a writer got in between.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import TypeVar

import neo4j

from gve_graph.model.errors import DatabaseError, NotFoundError, cited, describe_choices
from gve_graph.model.names import DEFAULT_CORPUS, check_text
from gve_graph.store.connection import Connection, RemovedMeanwhileError, Transaction, run
from gve_graph.store.functions import missing_function

_PAGE = 2_000
_ATTEMPTS = 3

_Result = TypeVar("_Result")


class TornReadError(DatabaseError):
    """The parts of a snapshot do not fit together: a writer got in between, or it is damaged."""


def read_whole(
    connection: Connection, ids: Sequence[str], work: Callable[[Transaction], _Result]
) -> _Result:
    """Runs `work` again if a writer disturbs it. The last attempt locks the snapshots."""
    for _ in range(_ATTEMPTS):
        with suppress(TornReadError, RemovedMeanwhileError):
            return connection.read(work)

    def held(transaction: Transaction) -> _Result:
        run(transaction, "write/hold", ids=sorted(ids))
        return work(transaction)

    return connection.write(held)


def read_path(
    connection: Connection, snapshot_id: str, name: str | None, *, ids: bool = False
) -> tuple[str, neo4j.Record]:
    """A version's text, and the row of `read/text` that it was joined from."""
    check_text(name or "", "the version's name")
    parameters = {"id": snapshot_id, "name": name, "ids": ids}
    if not ids and (found := _joined(_read_by_function(connection, snapshot_id, name))):
        return found
    with suppress(RemovedMeanwhileError):
        if found := _joined(connection.rows("read/text", **parameters)):
            return found

    def work(transaction: Transaction) -> tuple[str, neo4j.Record]:
        before = run(transaction, "read/tokens", ids=[snapshot_id])
        if found := _joined(run(transaction, "read/text", **parameters)):
            return found
        try:
            check_versions(transaction, snapshot_id, [] if name is None else [name])
        except NotFoundError:
            if before == run(transaction, "read/tokens", ids=[snapshot_id]):
                raise
        raise damaged(snapshot_id)

    return read_whole(connection, [snapshot_id], work)


def _read_by_function(
    connection: Connection, snapshot_id: str, name: str | None
) -> list[neo4j.Record]:
    """Gives no row if the functions are missing or fail, since plain Cypher then finds out why."""
    try:
        if connection.may_have_functions:
            return connection.rows("read/text_by_function", id=snapshot_id, name=name)
    except DatabaseError as error:
        refusal = error.__cause__
        if not isinstance(refusal, neo4j.exceptions.Neo4jError) or refusal.is_retryable():
            raise
        connection.may_have_functions = not missing_function(refusal.message or "")
    return []


def check_versions(transaction: Transaction, snapshot_id: str, names: Sequence[str]) -> None:
    """Raises unless the snapshot exists, with these tags or stages."""
    rows = run(transaction, "read/version_names", id=snapshot_id)
    if not rows:
        raise missing_snapshot(transaction, snapshot_id)
    tags = [tag for tag, _ in rows[0]["names"]]
    stages = list({stage: None for _, stage in rows[0]["names"] if stage is not None})
    for name in names:
        if tags and name not in tags and name not in stages:
            problem = f"{snapshot_id} has no version or stage {cited(name)}"
            raise NotFoundError(problem, describe_choices(tags, stages))


def _joined(rows: list[neo4j.Record]) -> tuple[str, neo4j.Record] | None:
    try:
        text = "".join(rows[0]["pieces"])
    except (IndexError, TypeError):  # No path, or a segment that has just been deleted.
        return None
    return (text, rows[0]) if len(text) == rows[0]["length"] else None


def list_snapshots(connection: Connection, corpus: str | None) -> Iterator[neo4j.Record]:
    """The rows of `read/snapshots`, a page at a time. An unknown corpus is an error."""
    after = ""
    prefix = f"{corpus}/" if corpus else ""
    while rows := _snapshot_rows(connection, prefix, after, _PAGE):
        yield from (row for row in rows if row["length"] is not None)  # Else just removed.
        if len(rows) < _PAGE:
            return
        after = max(row["id"] or after for row in rows)
    if corpus and not after:
        count_snapshots(connection, corpus)  # A corpus may have only a register.


def _snapshot_rows(
    connection: Connection, prefix: str, after: str, limit: int
) -> list[neo4j.Record]:
    """Reads again if a row lacks some values. A snapshot that has just gone then lacks them all."""
    rows = connection.rows("read/snapshots", prefix=prefix, after=after, limit=limit)
    if any(None in row.values() for row in rows):
        return connection.rows("read/snapshots", prefix=prefix, after=after, limit=limit)
    return rows


def paged(connection: Connection, name: str, /, **parameters: str) -> Iterator[neo4j.Record]:
    """Yields the rows of a statement that takes `$after` and `$limit`, keyed by column 0.

    A row with a null is left out, since its node was just removed.
    """
    after = ""
    while rows := connection.rows(name, after=after, limit=_PAGE, **parameters):
        whole = [row for row in rows if None not in row.values()]
        yield from whole
        if len(rows) < _PAGE:
            return
        after = whole[-1][0] if whole else after


def weight(row: neo4j.Record) -> int:
    """Estimates the cost of reading or removing a listed snapshot, counted in operations."""
    return int(5 + (row["operations"] or 0) + (row["length"] or 0) // 200)


def read_info(connection: Connection, snapshot_id: str) -> neo4j.Record:
    """The snapshot's row of `read/snapshots`."""
    rows = _snapshot_rows(connection, snapshot_id, "", 1)
    if not rows or rows[0]["id"] != snapshot_id or rows[0]["length"] is None:
        raise connection.read(lambda transaction: missing_snapshot(transaction, snapshot_id))
    return rows[0]


def count_snapshots(connection: Connection, corpus: str | None) -> int:
    """Counts the snapshots of a corpus, which must exist, or of all."""
    if corpus is None:
        return sum(row["snapshots"] for row in connection.rows("read/corpora"))
    rows = connection.rows("read/corpus_size", corpus=corpus)
    if not rows:
        raise missing_corpus(connection, corpus)
    return int(rows[0]["snapshots"])


def missing_corpus(connection: Connection, corpus: str) -> NotFoundError:
    names = [row["id"] for row in connection.listed("read/corpora", "id")]
    hint = f"one of {', '.join(names[:20])}" if names else "`gve load FILE` or `gve demo` first"
    return NotFoundError(f"there is no corpus {cited(corpus)}", hint)


def missing_snapshot(transaction: Transaction, snapshot_id: str) -> NotFoundError:
    from difflib import get_close_matches

    corpus, _, name = snapshot_id.partition("/")

    def ids(statement: str, **parameters: object) -> list[str]:
        found = (row["id"] for row in run(transaction, statement, **parameters))
        return [id_ for id_ in found if id_ not in (None, snapshot_id)]  # Else just removed.

    corpora = ids("read/corpora")
    elsewhere = ids("read/tokens", ids=[f"{other}/{name}" for other in corpora])
    nearby = ids("read/snapshots", prefix=f"{corpus}/", after="", limit=_PAGE)
    close = get_close_matches(name, [other.partition("/")[2] for other in nearby], 3)
    similar = elsewhere[:3] + [f"{corpus}/{other}" for other in close]
    if run(transaction, "trash/list", prefix=f"{snapshot_id}/", after="", limit=1):
        similar = [f"`gve trash restore {snapshot_id}`, since it was removed"]
    if corpus == DEFAULT_CORPUS and name in corpora:
        similar.append(
            f"{name}/NAME, since {name} is a corpus; export and remove take --corpus {name}"
        )
    hint = " or ".join(similar) or "`gve list` to see what is stored"
    return NotFoundError(f"there is no snapshot {snapshot_id}", hint)


def damaged(snapshot_id: str) -> TornReadError:
    return TornReadError(
        f"the graph of {snapshot_id} does not fit together; it seems to have been edited directly",
        "`gve db verify --repair`, or load the snapshot again with --replace",
    )
