"""Checking, loading, reading and appending, on a page, a chapter and a book."""

import random
import sys
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import gve_graph
from benchmarks import workloads
from benchmarks.bench import Bench, open_bench
from benchmarks.measuring import GROWTH, Row, compare, ratio, seconds
from benchmarks.workloads import BOOK, CHAPTER, PAGE

_CORPUS = "bench"

_BARE_CREATE = """
UNWIND $nodes AS row
CREATE (node:Bare {first: row[0], text: row[1]})
WITH collect(node) AS nodes
UNWIND $links AS row
WITH nodes[row[0]] AS source, nodes[row[1]] AS target, row
CREATE (source)-[:BARE {tag: row[2], since: row[3], until: row[4]}]->(target)
"""
_BARE_PROCESS = """
import sys, neo4j
with neo4j.GraphDatabase.driver(sys.argv[1], auth=("neo4j", open(sys.argv[2]).read())) as driver:
    driver.execute_query("RETURN 1", database_="neo4j")
"""


def run() -> Iterator[Row]:
    with open_bench() as bench:
        files = {
            (workload.name, way): workloads.write(
                make(workload), bench.folder / f"{workload.name}-{way}.gve"
            )
            for way, make in (("id", workloads.by_id), ("index", workloads.by_index))
            for workload in (PAGE, CHAPTER, BOOK)
        }
        sizes = {}
        for workload in (PAGE, CHAPTER, BOOK):
            before = bench.elements()
            bench.project.load(files[workload.name, "id"], corpus=_CORPUS)
            nodes, links = (new - old for new, old in zip(bench.elements(), before, strict=True))
            sizes[workload] = nodes, links
            measure = f"Graph elements per operation: {workload.name}"
            yield Row(measure, (nodes + links) / workload.operations, 14, f"{nodes + links:,}")
        for way in ("id", "index"):
            yield from _growth(bench, way, files["book", way], files["chapter", way])
        yield _growth_by_quotation(bench)
        yield compare(
            "Loading the book / bare CREATE of as many elements",
            1.8,
            partial(_load, bench, files["book", "id"]),
            partial(_bare_create, bench, *sizes[BOOK]),
        )
        yield _load_pages(bench)
        yield from _texts(bench)
        yield _apply(bench)
        yield _command(bench)
        peak = bench.peak_megabytes("load", files["book", "index"], "--corpus", "peak")
        yield Row("Peak memory of `gve load` on the book, in MB", peak, 400, "resident")


def _load(bench: Bench, path: Path) -> float:
    _remove(bench, path)
    return seconds(lambda: bench.project.load(path, corpus=_CORPUS))


def _load_pages(bench: Bench) -> Row:
    folder, before = workloads.write_corpus(bench.folder / "pages", 2_000), bench.elements()
    bench.project.load(folder, corpus="pages")
    nodes, links = (new - old for new, old in zip(bench.elements(), before, strict=True))

    def load() -> float:
        bench.project.remove_corpus("pages", forever=True)
        return seconds(lambda: bench.project.load(folder, corpus="pages"))

    bare = partial(_bare_create, bench, nodes // 20, links // 20, transactions=20)
    bare()  # The load above has warmed the other side up.
    pairs = [(load(), bare()) for _ in range(3)]
    return ratio("Loading 2,000 pages / bare CREATE of as many elements", 1.5, pairs)


def _remove(bench: Bench, path: Path) -> None:
    if bench.bare("MATCH (s:Snapshot {id: $id}) RETURN 1", id=f"{_CORPUS}/{path.stem}"):
        bench.project.remove(f"{_CORPUS}/{path.stem}", forever=True)


def _check(path: Path) -> None:
    if errors := gve_graph.check(path).errors:
        raise errors[0]


def _growth(bench: Bench, way: str, book: Path, chapter: Path) -> Iterator[Row]:
    """In this process, so that the start of Python flatters neither time nor memory."""
    project = bench.project
    tasks: dict[str, tuple[Callable[[Path], object], int]] = {
        "check": (_check, 7),
        "load": (lambda path: project.load(path, corpus=_CORPUS), 3),
        "text": (lambda path: project.text(f"{_CORPUS}/{path.stem}"), 21),
    }
    for name, (task, rounds) in tasks.items():

        def measure(gauge: Callable[[Callable[[], object]], float], path: Path) -> float:
            if name == "load":  # noqa: B023 - used only within this round of the loop
                _remove(bench, path)
            return gauge(lambda: task(path))  # noqa: B023

        sides = partial(measure, seconds, book), partial(measure, seconds, chapter)
        yield compare(f"Time of {name}, by {way}: book / chapter", GROWTH, *sides, rounds)
        large, small = measure(_peak, book), measure(_peak, chapter)
        detail = f"{large:.1f} MB / {small:.1f} MB"
        yield Row(f"Peak memory of {name}, by {way}: book / chapter", large / small, GROWTH, detail)


def _growth_by_quotation(bench: Bench) -> Row:
    book, chapter = (
        workloads.write(workloads.by_quotation(workload), bench.folder / f"{workload.name}.gve")
        for workload in (BOOK, CHAPTER)
    )
    large, small = (partial(seconds, partial(_check, path)) for path in (book, chapter))
    return compare("Time of check, by quotation: book / chapter", None, large, small, rounds=3)


def _peak(work: Callable[[], object]) -> float:
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def _bare_create(bench: Bench, nodes: int, links: int, transactions: int = 1) -> float:
    """Nodes like segments and relationships like links, with the rows made beforehand."""
    node_rows = [(number, "some words") for number in range(nodes)]
    link_rows = [
        (number % nodes, (number + 1 + number // nodes) % nodes, "v1", number, 2**31 - 1)
        for number in range(links)
    ]
    create = partial(bench.bare, _BARE_CREATE, nodes=node_rows, links=link_rows)
    taken = seconds(lambda: [create() for _ in range(transactions)])
    bench.bare("MATCH (node:Bare) CALL (node) { DETACH DELETE node } IN TRANSACTIONS OF 20000 ROWS")
    return taken


def _texts(bench: Bench) -> Iterator[Row]:
    for workload, repeats in ((PAGE, 30), (CHAPTER, 5), (BOOK, 1)):
        snapshot = f"{_CORPUS}/{workload.name}-id"
        rows = []
        for layer in (0, workload.operations // 2, workload.operations):
            tags = [f"v{layer}"] * repeats
            ours = partial(_repeat, partial(bench.project.text, snapshot), tags)
            bare = partial(_repeat, partial(bench.bare_text, snapshot), tags)
            measure = f"project.text / bare statement: {workload.name}, worst of three versions"
            rows.append(compare(measure, 1.5, ours, bare, 11))
        yield max(rows, key=lambda row: row.value)


def _repeat(work: Callable[[str], object], arguments: list[str]) -> float:
    return seconds(lambda: [work(argument) for argument in arguments]) / len(arguments)


def _apply(bench: Bench) -> Row:
    rng = random.Random(2)

    def apply(workload: workloads.Workload) -> float:
        line = f'@{rng.randrange(workload.characters // 2)}x3="new"'
        return seconds(lambda: bench.project.apply(f"{_CORPUS}/{workload.name}-id", line))

    measure = "One project.apply: book / page"
    return compare(measure, 2, partial(apply, BOOK), partial(apply, PAGE), 41)


def _command(bench: Bench) -> Row:
    password = bench.folder / "password"
    password.write_text(bench.variables["GVE_NEO4J_PASSWORD"], encoding="utf-8")
    bare = [sys.executable, "-c", _BARE_PROCESS, bench.variables["GVE_NEO4J_URI"], str(password)]
    commands = bench.gve("text", f"{_CORPUS}/page-id"), bare
    ours, theirs = (partial(seconds, partial(bench.execute, command)) for command in commands)
    return compare("`gve text` of a page / a process that runs RETURN 1", 1.7, ours, theirs, 15)
