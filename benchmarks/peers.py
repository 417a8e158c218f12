"""Beside Loro, a library in Rust that keeps every version of a text."""

import random
from collections.abc import Iterator
from functools import partial

from loro import ExportMode, Frontiers, LoroDoc

from benchmarks import workloads
from benchmarks.bench import Bench, open_bench
from benchmarks.measuring import Row, compare, seconds
from benchmarks.workloads import BOOK, CHAPTER, Workload
from gve_graph.model.collector import collector_paused
from gve_graph.model.operations import REMOVALS, Index, Kind
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Snapshot

_Edit = tuple[int, int, str]
_WARMING_READS = 200
"""Java has then compiled the traversal, as on a server that has been in use."""


def run() -> Iterator[Row]:
    book = workloads.by_index(BOOK)
    ours = partial(seconds, partial(collector_paused()(Runner), book))
    theirs = partial(seconds, partial(_apply, book.base, _edits(book)))
    yield compare("Running the book's operations by index / Loro", 2, ours, theirs)
    with open_bench() as bench:
        for workload in (CHAPTER, BOOK):
            yield from _versions(bench, workload)


def _edits(snapshot: Snapshot) -> list[_Edit]:
    edits = []
    for operation in snapshot.operations:
        at, kind = operation.at, operation.kind
        assert isinstance(at, Index)
        removed = at.run if kind in REMOVALS else 0
        edits.append((at.index + (kind is Kind.ADD_AFTER), removed, operation.value or ""))
    return edits


def _apply(base: str, edits: list[_Edit], versions: list[Frontiers] | None = None) -> LoroDoc:
    document = LoroDoc()
    text = document.get_text("text")
    for index, removed, added in [(0, 0, base), *edits]:
        text.splice(index, removed, added)
        document.commit()
        if versions is not None:
            versions.append(document.oplog_frontiers)
    return document


def _versions(bench: Bench, workload: Workload) -> Iterator[Row]:
    snapshot, versions = workloads.by_index(workload), list[Frontiers]()
    saved = _apply(snapshot.base, _edits(snapshot), versions).export(ExportMode.Snapshot())
    path = workloads.write(snapshot, bench.folder / f"{workload.name}.gve")
    (stored,) = bench.project.load(path, corpus="bench").stored

    def checked_out(layer: int) -> str:
        document = LoroDoc()
        document.import_(saved)
        document.checkout(versions[layer])
        text: str = document.get_text("text").to_string()
        return text

    last = workload.operations
    chosen = {"first": 0, "middle": last // 2, "last but one": last - 1, "last": last}
    for layer in random.Random(1).choices(range(last), k=20):
        assert bench.project.text(stored, f"v{layer}") == checked_out(layer)
    for _ in range(_WARMING_READS):
        bench.project.text(stored)
    for name, layer in chosen.items():
        ours = partial(seconds, partial(bench.project.text, stored, f"v{layer}"))
        theirs = partial(seconds, partial(checked_out, layer))
        yield compare(f"The {workload.name}'s {name} version / Loro", 1, ours, theirs, 15)
