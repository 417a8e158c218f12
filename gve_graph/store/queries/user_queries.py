"""Users' own Cypher, run in a read transaction, with results as plain values."""

import re
from collections.abc import Callable, Mapping
from typing import Any

import neo4j
from neo4j.exceptions import ClientError, Neo4jError
from neo4j.graph import Entity, Path

from gve_graph.model.errors import DatabaseError, GveError, InputError, LimitError, Location
from gve_graph.model.rows import Rows
from gve_graph.settings import Limits
from gve_graph.store.connection import Connection, Transaction, has_vanished, member_of
from gve_graph.store.functions import FUNCTIONS, missing_function
from gve_graph.store.queries.guard import EXPLAIN, check_plan, would_write

_POSITION = re.compile(r" \(line \d+, column \d+ \(offset: (\d+)\)\)$")
_FUNCTION_FAILED = re.compile(
    r"Failed to invoke function `gve\.\w+`: Caused by: [\w.]+\.(\w+): (.+)"
)
_INSTALL = (
    "for the private server, `gve db stop` and `gve db start`, which says what is in the way; "
    "for your own, `gve db functions`; on Aura, the plain Cypher in docs/graph.md"
)
_NARROW = "narrow it to a corpus or a snapshot, or add a LIMIT"


def run_query(
    connection: Connection,
    cypher: str,
    parameters: Mapping[str, Any],
    limits: Limits | None = None,
    *,
    trusted: bool = False,
    label: str | None = None,
    on_member: Callable[[str], None] | None = None,
) -> Rows:
    """Runs a query, and first checks its plan unless it is `trusted`, as the library's are.

    Nodes and relationships come back as their properties, and a path as a list of those.
    `on_member` hears which server is about to run it, again on each retry.
    """

    @neo4j.unit_of_work(
        {"gve_query": label} if label else None, limits.query_seconds if limits else None
    )
    def work(transaction: Transaction) -> Rows:
        shift = len(EXPLAIN)
        if on_member:
            on_member(member_of(transaction))
        try:
            if not trusted:
                check_plan(transaction, cypher, parameters)
            shift = 0
            result = transaction.run(cypher, dict(parameters))
            rows = _fetch(result, limits)
        except Neo4jError as error:
            if explained := _explain(error, cypher, shift, limits):
                raise explained from None
            raise
        except (TypeError, ValueError, OverflowError, RecursionError) as error:
            hint = "texts, numbers, true, false, null, and lists and objects of those"
            raise InputError(f"a parameter or a result cannot be sent: {error}", hint) from None
        if rows.truncated:
            raise _TruncatedError(rows)
        return rows

    if not cypher.strip():
        raise InputError("the query is empty", "MATCH (s:Snapshot) RETURN s.id")
    try:
        return connection.read(work)
    except _TruncatedError as truncated:
        return truncated.rows


class _TruncatedError(Exception):
    """Ends a truncated query with a rollback. A commit would first compute all remaining rows."""

    def __init__(self, rows: Rows) -> None:
        super().__init__()
        self.rows = rows


def _fetch(result: neo4j.Result, limits: Limits | None) -> Rows:
    rows, size = Rows((), result.keys()), 0
    for record in result:
        if limits and len(rows) == limits.query_rows:
            rows.truncated = True
            break
        rows.append(dict(zip(rows.columns, map(_plain, record), strict=True)))
        size += len(repr(rows[-1])) if limits else 0
        if limits and size > limits.query_memory_mb * 10**6 // 10:
            raise too_much_memory(limits)
    return rows


def too_slow(limits: Limits) -> LimitError:
    return LimitError(f"the query was stopped after {limits.query_seconds} seconds", _NARROW)


def too_much_memory(limits: Limits) -> LimitError:
    return LimitError(f"the query needs more than {limits.query_memory_mb} MB of memory", _NARROW)


def _explain(error: Neo4jError, cypher: str, shift: int, limits: Limits | None) -> GveError | None:
    code, message = error.code or "", (error.message or "").partition("\n")[0]
    if limits and "TimedOut" in code:
        return too_slow(limits)
    if "Memory" in code or "StackOverFlow" in code:
        return LimitError("the query needs more memory than the database has", _NARROW)
    is_the_query = isinstance(error, ClientError) or ".DatabaseError." in code
    if not is_the_query or has_vanished(error) or ".Security.Unauthorized" in code:
        return None
    if code.endswith(("AccessMode", "Forbidden")):
        return would_write()
    if code.endswith("ParameterMissing"):
        return InputError(message, "give each a value, as with -p NAME=VALUE")
    if failed := _FUNCTION_FAILED.match(message):
        if failed[1] == "IllegalArgumentException":
            return InputError(failed[2], "docs/graph.md says what each function takes")
        hint = "run the query again, in case someone was changing the snapshot; if it fails again, "
        return DatabaseError(failed[2], hint + "load the snapshot anew with --replace")
    where = None
    if found := _POSITION.search(message):
        # Neo4j counts UTF-16 units, of which an emoji has two.
        units = cypher.encode("utf-16-le", "replace")[: 2 * max(0, int(found[1]) - shift)]
        where = Location.of_offset("<query>", cypher, len(units.decode("utf-16-le", "ignore")))
        message = message[: found.start()]
    if name := missing_function(message):
        problem = f"{name} is missing, because this Neo4j runs without gve-graph's functions"
        return InputError(problem, _INSTALL, where)
    if message.startswith("Unknown function 'gve."):
        return InputError(message, f"one of {', '.join(FUNCTIONS)}", where)
    return InputError(message, "docs/graph.md describes the labels and properties", where)


def _plain(value: Any) -> Any:
    if value is None or isinstance(value, str | int | float):
        return value
    if isinstance(value, Entity | dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, Path):
        steps = zip(value.relationships, value.nodes[1:], strict=True)
        return [_plain(value.start_node), *(_plain(part) for step in steps for part in step)]
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return f"<{len(value)} bytes>" if isinstance(value, bytes) else str(value)  # Dates and points.
