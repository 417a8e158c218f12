"""Exports of long texts, and batches of many pages."""

import shutil
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks import workloads
from benchmarks.bench import Bench, open_bench
from benchmarks.measuring import GROWTH, Row, compare, ratio, seconds
from benchmarks.workloads import BOOK, CHAPTER
from gve_graph import LimitError
from gve_graph.export.formats import format_names
from gve_graph.workers import batches

_PICTURES = ("diplomatic", "dot", "graphml", "mermaid", "svg")
_PAGES = 2_000

_BARE_FETCH = """
UNWIND $ids AS id
MATCH (start)<-[:STARTS_AT]-(s:Snapshot {id: id})-[:ENDS_AT]->(end)
MATCH path = shortestPath((start)-[:NEXT*]->(end))
WHERE all(link IN relationships(path) WHERE link.since = 0)
WITH s, nodes(path) + [(s)-[:HAS_VERSION]->()<-[:PRODUCES]-()-[:ADDS]->(n) | n] AS segments
RETURN s.id, [n IN segments | [n.first, n.text]],
  [n IN segments | [(n)-[link:NEXT]->(m) | [m.first, link.since, link.until]]],
  [(s)-[:HAS_VERSION]->(v)<-[:PRODUCES]-(o) |
    [v.tag, v.layer, v.stage, o.id, o.kind, [(o)-[use]->(n:Segment) | [type(use), n.first]],
     [(o)<-[f:HAS_FEATURE]-(n) | [n.first, f.name, f.value, f.since, f.until]]]]
"""


def run() -> Iterator[Row]:
    with open_bench() as bench:
        yield from _formats(bench)
        yield from _batches(bench)


def _formats(bench: Bench) -> Iterator[Row]:
    for workload in (CHAPTER, BOOK):
        path = workloads.write(workloads.by_index(workload), bench.folder / f"{workload.name}.gve")
        bench.project.load(path, corpus="bench")

    def export(name: str, to: str) -> float:
        return seconds(lambda: bench.project.export(f"bench/{name}", to))

    export("book", "text")  # Java warms up once, since all formats read the same from it.
    for to in format_names():
        if to not in _PICTURES:
            export("chapter", to)  # This imports the format's modules.
            pairs = [(export("book", to), export("chapter", to)) for _ in range(3)]
            yield ratio(f"Export to {to}: book / chapter", GROWTH, pairs)

    def refused() -> None:
        try:
            bench.project.export("bench/book", "svg")
        except LimitError:
            return
        raise AssertionError("the book's chain was drawn")

    measure = "Refusing the book as svg / exporting it as text"
    yield compare(measure, None, partial(seconds, refused), partial(export, "book", "text"), 1)


def _batches(bench: Bench) -> Iterator[Row]:
    for corpus, pages in (("small", _PAGES // 10), ("large", _PAGES)):
        bench.project.load(workloads.write_corpus(bench.folder / corpus, pages), corpus=corpus)
    folder, ids = bench.folder / "out", [info.id for info in bench.project.list("large")]

    def export(*, anew: bool) -> float:
        if anew:
            shutil.rmtree(folder, ignore_errors=True)
        return seconds(lambda: bench.project.export_corpus("large", folder, "tei"))

    def fetch() -> float:
        return seconds(lambda: [len(bench.bare(_BARE_FETCH, ids=b)) for b in batches(ids, 100)])

    pairs = [(export(anew=True), fetch()) for _ in range(4)][1:]
    yield ratio("2,000 pages to tei / fetching them with bare Cypher", 5, pairs)
    runs = export(anew=False), pairs[-1][0]
    yield ratio("A second run with nothing changed / the first", 0.2, [runs])
    large, small = (_peak(bench, corpus, bench.folder / "peak") for corpus in ("large", "small"))
    detail = f"{large:.0f} MB / {small:.0f} MB"
    yield Row("Peak memory of a batch: 2,000 pages / 200", large / small, 1.3, detail)


def _peak(bench: Bench, corpus: str, folder: Path) -> float:
    return bench.peak_megabytes("export", "--corpus", corpus, "--to", "tei", "-o", folder / corpus)
