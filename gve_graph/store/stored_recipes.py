"""Reads locked snapshots' recipes from their copies, or else from their graphs."""

import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from gve_graph.model.chain.chain import Chain
from gve_graph.store.chains import Row, assemble, fetch_rows
from gve_graph.store.connection import Transaction, run
from gve_graph.store.delta import Compiled, compile_snapshot
from gve_graph.store.headings import Properties
from gve_graph.store.reading import TornReadError, damaged
from gve_graph.store.recipe_copies import Copy, joined, packed, run_copy, whole_copy


class StoredRecipe(NamedTuple):
    """`copy` is None if both the copy and the graph are damaged."""

    copy: Copy | None
    source: Properties | None
    revision: int


def fetch_recipes(transaction: Transaction, ids: Sequence[str]) -> dict[str, StoredRecipe]:
    """Reads snapshots whose revision a change has just raised."""
    found = {}
    for name, revision, parts, source in run(transaction, "read/recipe_copies", ids=ids):
        copy = joined(parts, revision - 1)
        for row in [] if copy else fetch_rows(transaction, [name]):
            copy = copy_of_graph(row)
        found[name] = StoredRecipe(copy, source, revision - 1)
    return found


def copy_of_graph(row: Row) -> Copy | None:
    with suppress(TornReadError):
        chain = assemble(row | {"source": None})
        return whole_copy(chain, row["granularity"] == "character", row["source"])
    return None


def check_against_copy(transaction: Transaction, snapshot_id: str, chain: Chain) -> None:
    """Raises if the chain was changed in the graph. A new copy of it would hide that."""
    stored = fetch_recipes(transaction, [snapshot_id])[snapshot_id].copy
    if stored and _substance(stored) != _substance(whole_copy(chain, False, None)):
        raise damaged(snapshot_id)


def _substance(copy: Copy) -> tuple[object, ...]:
    ranges = {n: {int(k): v for k, v in keys.items()} for n, (_, keys) in copy["ranges"].items()}
    markup = json.dumps(copy["markup"], sort_keys=True)
    return copy["base"], copy["operations"], ranges, markup


def compile_copy(snapshot_id: str, copy: Copy, source: Properties | None) -> Compiled:
    """Compiles a snapshot anew. The copy keeps its digest, so a damaged source still shows."""
    runner = run_copy(copy)
    compiled = compile_snapshot(snapshot_id, runner, copy=packed(copy))
    runner.break_cycles()
    return replace(compiled, source_document=source)
