"""Users' own Cypher, run in a read transaction, with results as plain values."""

import re
from collections.abc import Mapping
from typing import Any

from neo4j.exceptions import ClientError
from neo4j.graph import Entity, Path

from gve_graph.model.errors import InputError, Location
from gve_graph.results import Rows
from gve_graph.store.connection import Connection, Transaction, has_vanished

_POSITION = re.compile(r" \(line \d+, column \d+ \(offset: (\d+)\)\)$")


def run_query(connection: Connection, cypher: str, parameters: Mapping[str, Any]) -> Rows:
    """Nodes and relationships come back as their properties, and a path as a list of those."""

    def work(transaction: Transaction) -> Rows:
        try:
            result = transaction.run(cypher, dict(parameters))
            columns = list(result.keys())
            rows = [dict(zip(columns, map(_plain, record), strict=True)) for record in result]
        except ClientError as error:
            if has_vanished(error) or ".Security.Unauthorized" in (error.code or ""):
                raise
            raise _explain(error, cypher) from None
        except (TypeError, ValueError, OverflowError) as error:
            hint = "texts, numbers, true, false, null, and lists and objects of those"
            raise InputError(f"the query or a parameter cannot be sent: {error}", hint) from None
        return Rows(rows, columns)

    if not cypher.strip():
        raise InputError("the query is empty", "MATCH (s:Snapshot) RETURN s.id")
    return connection.read(work)


def _explain(error: ClientError, cypher: str) -> InputError:
    code, message = error.code or "", (error.message or "").partition("\n")[0]
    if code.endswith(("AccessMode", "Forbidden")):
        hint = "change snapshots with `gve apply`, `gve load` and `gve remove`"
        return InputError("the query would write, and queries can only read", hint)
    if code.endswith("ParameterMissing"):
        return InputError(message, "give each with -p NAME=VALUE")
    where = None
    if found := _POSITION.search(message):
        where = Location.of_offset("<query>", cypher, min(int(found[1]), len(cypher)))
        message = message[: found.start()]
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
    return str(value)  # Dates, durations and points.
