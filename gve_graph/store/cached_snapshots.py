"""Keeps copies of stored snapshots in memory, so that a change need not read the whole graph."""

import json
import threading
from collections import OrderedDict
from collections.abc import Sequence
from dataclasses import dataclass

from gve_graph.formats.json.markup import scheme_of
from gve_graph.formats.operations.parser import parse_stored
from gve_graph.model.chain.features import OPEN
from gve_graph.model.collector import collector_paused
from gve_graph.model.errors import DatabaseError, InputError
from gve_graph.model.limits import MAX_NUMBER
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Snapshot
from gve_graph.model.spans import join_spans
from gve_graph.store.connection import Bulk, Transaction, run
from gve_graph.store.delta import Compiled, Delta, Elements, compile_delta, compile_splits
from gve_graph.store.markup_delta import MarkupDelta, compile_markup, restore_markup
from gve_graph.store.places import place_new_snapshots
from gve_graph.store.reading import damaged
from gve_graph.store.recipe_copies import Copy, markup_part, operations_part
from gve_graph.store.register import link_mentions

_KEPT = 64
_KEPT_SEGMENTS = 500_000


@dataclass(slots=True)
class CachedSnapshot:
    """A snapshot in memory. It matches the graph while `token` is that of the last change."""

    runner: Runner
    elements: Elements
    token: int

    @classmethod
    @collector_paused()
    def read(
        cls, transaction: Transaction, snapshot_id: str, token: int, *, words: bool = False
    ) -> "CachedSnapshot":
        """Builds the copy by running the stored recipe, which is far smaller than the links."""
        rows = run(transaction, "read/recipe", id=snapshot_id)
        if not rows:
            raise damaged(snapshot_id)
        stored = rows[0]
        base, versions = stored["base"], stored["versions"]
        snapshot = Snapshot(
            "".join(text for _, _, text in base),
            base_ids=join_spans((first, len(text)) for first, _, text in base),
        )
        elements = Elements.of_empty(*stored["known"])
        elements.segments.update((row[0], row[1]) for row in base + stored["added"])
        elements.versions = [row[1] for row in versions]
        try:
            for layer, (_, _, element, operation_id, line, _) in enumerate(versions[1:], 1):
                elements.operations[layer] = element
                snapshot.operations.append(parse_stored(line))
                snapshot.operations[-1].id = operation_id
            per_character = stored["granularity"] == "character"
            runner = Runner(
                snapshot, per_character=per_character, max_links=MAX_NUMBER, words=words
            )
        except InputError as error:
            raise damaged(snapshot_id) from error
        cursor, chain = runner.cursor, runner.chain
        for version, row in zip(chain.revised, versions[1:], strict=True):
            version.step.base_node = row[5]  # Later operations on added text inherit it.
        for first in sorted(elements.segments.keys() - chain.segments.keys()):
            # Cuts that an undone operation left behind.
            if first > 0 and (holder := chain.holder(first)):
                cursor.split(holder, first - holder.first)
        lengths = [version.length for version in chain.versions]
        if len(chain.segments) + 2 != len(elements.segments) or lengths != [r[0] for r in versions]:
            raise damaged(snapshot_id)
        runner.mark_stored()
        try:
            numbers = list(restore_markup(chain, stored["markup_scheme"], stored["markup"]))
        except (LookupError, TypeError, ValueError) as error:
            raise damaged(snapshot_id) from error
        runner.marker.reserve(max([stored["source_markups"] or 0, *numbers]))
        elements.markup = dict(zip(numbers, (row[2] for row in stored["markup"]), strict=True))
        elements.scheme = chain.marking.scheme.copy()
        runner.editor.notes_words = True
        return cls(runner, elements, token)

    def store(self, transaction: Transaction) -> Copy:
        """Writes what the runner has done since the last time, and returns that for the copy."""
        chain = self.runner.chain
        part = operations_part(chain, len(self.elements.operations))
        part |= markup_part(chain, self.runner.marker.touched, chain.marking.covers.touched)
        if splits := compile_splits(self.runner, self.elements):
            parts = run(transaction, "write/split", splits=splits, open=OPEN)
            self.elements.segments.update((part["first"], part["element"]) for part in parts)
        delta = compile_delta(self.runner, self.elements)
        self.elements.take(delta, _apply(transaction, [delta | {"elements": True}])[0])
        if markup := compile_markup(self.runner, self.elements.markup, self.elements.scheme):
            _apply_markup(transaction, [(markup | {"elements": True}, self.elements)])
        return part

    def undo(self, transaction: Transaction) -> Copy:
        """Takes the last operation back, here and in the graph, and returns that for the copy."""
        runner, elements = self.runner, self.elements
        # A refused operation may have left cuts behind.
        ranges = self.store(transaction)["ranges"] if runner.cursor.touched() else {}
        added = runner.chain.covering(runner.chain.revised[-1].step.added)
        layer = runner.undo().layer
        touched = [elements.segments[segment.first] for segment in runner.cursor.touched()]
        operation = elements.operations.pop(layer)
        run(transaction, "write/drop_layer", operation=operation, layer=layer, touched=touched)
        elements.versions.pop()
        for segment in added:
            del elements.segments[segment.first]
            ranges[str(segment.first)] = None
        part = self.store(transaction)
        return part | {"ranges": ranges | part["ranges"]}


def fill(transaction: Transaction, batch: Sequence[Compiled], *, elements: bool) -> list[Elements]:
    """Stores compiled snapshots in locked, empty nodes.

    With `elements`, returns all element IDs.
    """
    given = Bulk(
        {"id": c.id, "properties": c.properties, "terms": c.terms, "source": c.source_document}
        | {"copy": c.copy, "images": c.images}
        for c in batch
    )
    known = dict(map(tuple, run(transaction, "write/open", snapshots=given)))
    deltas = [
        c.delta | {"known": known[c.id], "elements": elements or bool(c.markup)} for c in batch
    ]
    found = [Elements.of_empty(*known[compiled.id]) for compiled in batch]
    for own, delta, created in zip(found, deltas, _apply(transaction, deltas), strict=True):
        if created is not None:
            own.take(delta, created)
    flags = {"first": True, "elements": elements}
    if marked := [(c.markup | flags, own) for c, own in zip(batch, found, strict=True) if c.markup]:
        _apply_markup(transaction, marked)
    place_new_snapshots(transaction, {compiled.id: compiled.properties for compiled in batch})
    return found


def _apply_markup(transaction: Transaction, changes: list[tuple[MarkupDelta, Elements]]) -> None:
    deltas = [
        delta | {"snapshot": own.snapshot, "segments": [own.segments[n] for n in delta["segments"]]}
        for delta, own in changes
    ]
    for (delta, own), created in zip(changes, _store_markup(transaction, deltas), strict=True):
        if created is None:
            continue
        for number in delta["dropped_numbers"]:
            del own.markup[number]
        own.markup.update(zip((row[0] for row in delta["markup"]), created, strict=True))
        own.scheme = scheme_of(json.loads(delta["scheme"]))


def _store_markup(transaction: Transaction, deltas: list[MarkupDelta]) -> list[list[str] | None]:
    """Stores deltas of one corpus, which name their nodes by element ID.

    For each delta with `elements`, returns the IDs of the new markup.
    """
    rows = run(transaction, "write/markup", deltas=Bulk(deltas))
    created = {row["snapshot"]: row["created"] for row in rows}
    if mentions := [mention for row in rows for mention in row["mentions"]]:
        link_mentions(transaction, rows[0]["id"].partition("/")[0], mentions)
    if referring := [delta["snapshot"] for delta in deltas if delta["refers"]]:
        run(transaction, "write/references", snapshots=referring)
    return [created[delta["snapshot"]] for delta in deltas]


def _apply(transaction: Transaction, deltas: list[Delta]) -> list[list[str]]:
    """For each delta with `elements`, returns the IDs of the nodes that it created."""
    results = run(transaction, "write/delta", deltas=Bulk(deltas))
    if len(results) != len(deltas) or not all(result["complete"] for result in results):
        problem = "nodes of the snapshot vanished while it was changed; nothing was stored"
        raise DatabaseError(problem, "run the command again")
    created = {result["snapshot"]: result["created"] for result in results}
    return [created[delta["known"][0]] for delta in deltas]


class SnapshotCache:
    """Holds the snapshots last used. `take` removes one, so no two threads share it."""

    def __init__(self) -> None:
        self._cache: OrderedDict[str, CachedSnapshot] = OrderedDict()
        self._lock = threading.Lock()

    def take(self, snapshot_id: str) -> CachedSnapshot | None:
        with self._lock:
            return self._cache.pop(snapshot_id, None)

    def keep(self, snapshot_id: str, cached: CachedSnapshot) -> None:
        with self._lock:
            cache = self._cache
            cache[snapshot_id] = cached
            while len(cache) > 1 and (
                len(cache) > _KEPT
                or sum(len(kept.elements.segments) for kept in cache.values()) > _KEPT_SEGMENTS
            ):
                cache.popitem(last=False)
