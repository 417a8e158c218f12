"""A stored snapshot's twin in memory, so that a change costs what it changes."""

import threading
from collections import OrderedDict
from dataclasses import dataclass

from gve_graph.language.parser import parse_operation
from gve_graph.model.collector import collector_paused
from gve_graph.model.errors import DatabaseError, InputError
from gve_graph.model.features import OPEN
from gve_graph.model.limits import MAX_NUMBER
from gve_graph.model.runner import Runner
from gve_graph.model.snapshot import Snapshot, join_spans
from gve_graph.store.connection import Transaction, run
from gve_graph.store.delta import Delta, Elements, compile_delta, compile_splits
from gve_graph.store.reading import damaged

_KEPT = 64
_KEPT_SEGMENTS = 500_000


@dataclass(slots=True)
class Mirror:
    """It matches the graph as long as `token` is that of the snapshot's last change."""

    runner: Runner
    elements: Elements
    token: int

    @classmethod
    @collector_paused()
    def read(cls, transaction: Transaction, snapshot_id: str, token: int) -> "Mirror":
        """Run the stored recipe again. That gives the stored links, and reads far less."""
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
                snapshot.operations.append(parse_operation(line, "<stored>"))
                snapshot.operations[-1].id = operation_id
            per_character = stored["granularity"] == "character"
            runner = Runner(snapshot, per_character=per_character, max_links=MAX_NUMBER)
        except InputError as error:
            raise damaged(snapshot_id) from error
        cursor, chain = runner.cursor, runner.chain
        for version, row in zip(chain.revised, versions[1:], strict=True):
            version.step.base_node = row[5]  # Later operations on added text inherit it.
        for first in sorted(elements.segments.keys() - chain.segments.keys()):
            # Cuts that an undone operation left behind.
            if first > 0 and (holder := cursor.holder(first)):
                cursor.split(holder, first - holder.first)
        lengths = [version.length for version in chain.versions]
        if len(chain.segments) + 2 != len(elements.segments) or lengths != [r[0] for r in versions]:
            raise damaged(snapshot_id)
        cursor.touched, runner.features.touched_globals = set(), set()
        runner.editor.notes_words = True
        return cls(runner, elements, token)

    def store(self, transaction: Transaction) -> None:
        """Write what the runner has done since the last time."""
        if splits := compile_splits(self.runner, self.elements):
            parts = run(transaction, "write/split", splits=splits, open=OPEN)
            self.elements.segments.update((part["first"], part["element"]) for part in parts)
        delta = compile_delta(self.runner, self.elements)
        self.elements.take(delta, apply_deltas(transaction, [delta], elements=True)[0])

    def undo(self, transaction: Transaction) -> None:
        """Take the last operation back, here and in the graph."""
        runner, elements = self.runner, self.elements
        if runner.cursor.touched:
            self.store(transaction)  # Cuts that a refused operation left behind.
        added = runner.chain.covering(runner.chain.revised[-1].step.added)
        layer = runner.undo().layer
        touched = [elements.segments[segment.first] for segment in runner.cursor.touched]
        operation = elements.operations.pop(layer)
        run(transaction, "write/drop_layer", operation=operation, layer=layer, touched=touched)
        elements.versions.pop()
        for segment in added:
            del elements.segments[segment.first]
        self.store(transaction)


def apply_deltas(
    transaction: Transaction, deltas: list[Delta], *, elements: bool
) -> list[list[str]]:
    """With `elements`, returns the IDs of the nodes that each delta created."""
    results = run(transaction, "write/delta", deltas=deltas, elements=elements)
    if len(results) != len(deltas) or not all(result["complete"] for result in results):
        problem = "nodes of the snapshot vanished while it was changed; nothing was stored"
        raise DatabaseError(problem, "run the command again")
    return [result["created"] for result in results]


class Mirrors:
    """The mirrors last used. One that is taken out belongs to its taker alone."""

    def __init__(self) -> None:
        self._mirrors: OrderedDict[str, Mirror] = OrderedDict()
        self._lock = threading.Lock()

    def take(self, snapshot_id: str) -> Mirror | None:
        with self._lock:
            return self._mirrors.pop(snapshot_id, None)

    def keep(self, snapshot_id: str, mirror: Mirror) -> None:
        with self._lock:
            mirrors = self._mirrors
            mirrors[snapshot_id] = mirror
            while len(mirrors) > 1 and (
                len(mirrors) > _KEPT
                or sum(len(kept.elements.segments) for kept in mirrors.values()) > _KEPT_SEGMENTS
            ):
                mirrors.popitem(last=False)
