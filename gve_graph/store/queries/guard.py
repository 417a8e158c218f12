"""Checks the plan of a user's query, and refuses all but reading the graph.

A read transaction stops writes, but not LOAD CSV, SHOW TRANSACTIONS or `dbms.listConfig`. The plan
names these as operators, except in a subquery inside an expression: that appears only in its
operator's details, in the planner's own spelling.
"""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from gve_graph.model.errors import InputError
from gve_graph.store.connection import Transaction, run
from gve_graph.store.functions import FUNCTIONS

EXPLAIN = "EXPLAIN\n"
PROCEDURES = (
    "db.index.fulltext.queryNodes",
    "db.labels",
    "db.propertyKeys",
    "db.relationshipTypes",
    "db.schema.nodeTypeProperties",
    "db.schema.relTypeProperties",
    "db.schema.visualization",
)

_HARMLESS = ("ShowIndexes", "ShowConstraints", "ShowFunctions", "ShowProcedures")
_ADMINISTRATIVE = ("Show", "Terminate", "Administration")
_SUBQUERY = re.compile(r"\b(?:COUNT|COLLECT|EXISTS)\s*\{")
_LOAD = re.compile(r"\bLOAD\s+CSV\b")
_CALL = re.compile(r"(?:\bResolvedCall\(|\bCALL\s+(?![\s({]))([^\s(]*)")
_READING = "MATCH and RETURN, which read the graph"


def check_plan(transaction: Transaction, cypher: str, parameters: Mapping[str, Any]) -> None:
    """Raises unless all that the query does is to read the graph."""
    summary = transaction.run(EXPLAIN + cypher, dict(parameters)).consume()
    operators = list(_operators(summary.plan)) if summary.plan else [("Administration", "")]
    for operator, details in operators:
        nested = details if _SUBQUERY.search(details) else ""
        if operator == "LoadCSV" or _LOAD.search(nested):
            raise InputError("queries cannot read files or addresses", _READING)
        if operator.startswith(_ADMINISTRATIVE) and operator not in _HARMLESS:
            raise InputError("queries cannot run administrative commands", _READING)
        called = [details.partition("(")[0]] if operator == "ProcedureCall" else []
        for name in called + _CALL.findall(nested):
            if name not in PROCEDURES:
                raise InputError(f"queries cannot call {name}", f"one of {', '.join(PROCEDURES)}")
    if summary.query_type != "r":
        raise would_write()
    # A plugin's function can do anything that a procedure can.
    written = " ".join(details for _, details in operators).replace("`", "").lower()
    for (name,) in run(transaction, "read/plugin_functions") if "(" in written else ():
        if name not in FUNCTIONS and f"{name.lower()}(" in written:
            hint = f"Cypher's own functions, or {', '.join(FUNCTIONS)}"
            raise InputError(f"queries cannot call {name}", hint)


def would_write() -> InputError:
    hint = "change snapshots with `gve apply`, `gve load` and `gve remove`"
    return InputError("the query would write, and queries can only read", hint)


def _operators(plan: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    waiting = [plan]
    while waiting:
        operator = waiting.pop()
        waiting.extend(operator.get("children", ()))
        details = operator.get("args", {}).get("Details", "")
        yield operator["operatorType"].partition("@")[0], str(details)
