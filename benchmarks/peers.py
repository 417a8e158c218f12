"""Beside Loro, a library in Rust that keeps every version of a text."""

import random
import time
from collections.abc import Callable, Iterator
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
_BY_FUNCTION = "MATCH (s:Snapshot {id: $id}) RETURN gve.text(gve.version(s, $tag)) AS text"
_WARMING_SECONDS = 20
"""Java has then compiled the traversal and the protocol, as on a server that has been in use."""


def run() -> Iterator[Row]:
    book = workloads.by_index(BOOK)
    ours = partial(seconds, partial(collector_paused()(Runner), book))
    theirs = partial(seconds, partial(_apply, book.base, _edits(book)))
    yield compare("Running the book's operations by index / Loro", None, ours, theirs)
    with open_bench() as bench:
        yield from _versions(bench, CHAPTER, of_loro=0.85, rounds=201)
        yield from _versions(bench, BOOK, of_loro=0.55, rounds=61)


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


def _versions(bench: Bench, workload: Workload, *, of_loro: float, rounds: int) -> Iterator[Row]:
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

    def by_function(layer: int) -> str:
        text: str = bench.bare(_BY_FUNCTION, id=stored, tag=f"v{layer}")[0]["text"]
        return text

    def by_library(layer: int) -> str:
        values = {"snapshot": stored, "version": f"v{layer}"}
        text: str = bench.project.query("version-text", values)[0]["text"]
        return text

    def by_project(layer: int) -> str:
        return bench.project.text(stored, f"v{layer}")

    last, name = workload.operations, workload.name
    for layer in random.Random(1).choices(range(last), k=20):
        assert by_project(layer) == by_function(layer) == by_library(layer) == checked_out(layer)
    warming, warm = random.Random(3), time.monotonic() + _WARMING_SECONDS
    while time.monotonic() < warm:
        by_project(warming.randrange(last))

    def at_random(read: Callable[[int], str]) -> Callable[[], float]:
        """Both sides of a comparison read the same versions."""
        rng = random.Random(2)
        return lambda: seconds(partial(read, rng.randrange(last)))

    for measure, bound, subject, reference in (
        ("project.text / Loro", of_loro, by_project, checked_out),
        ("gve.text by a bare driver / project.text", 1.3, by_function, by_project),
        ("version-text / project.text", 3, by_library, by_project),
    ):
        sides = at_random(subject), at_random(reference)
        yield compare(f"The {name}'s random versions: {measure}", bound, *sides, rounds)
    ours, theirs = (partial(seconds, partial(read, last)) for read in (by_project, checked_out))
    yield compare(f"The {name}'s last version / Loro", None, ours, theirs, 15)
