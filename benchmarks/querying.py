"""The query library and search, as the database grows tenfold."""

from collections.abc import Callable, Iterator
from functools import partial

from benchmarks import workloads
from benchmarks.bench import Bench, open_bench
from benchmarks.measuring import GROWTH, Row, compare, seconds
from gve_graph import Project
from gve_graph.store.queries.library import LibraryQuery, resolve

_PAGES = 200
_VALUES = {
    "snapshot": "pages/p0",
    "old": "ink",
    "new": "pencil",
    "stage": "ink",
    "word": workloads.RARE_WORD,
    "phrase": f"{workloads.RARE_WORD} ",
    "name": "hand",
    "markup": "l",
    "work": "pages/all",
    "entity": "tom",
}


def questions(project: Project) -> dict[str, tuple[Callable[[], object], bool]]:
    """Each query on the corpus `pages`, and whether it is about one snapshot or one word.

    The corpus must have the work `all` and the entity `tom`.
    """
    found: dict[str, tuple[Callable[[], object], bool]] = {}
    for query in project.queries():
        values = _values(query)
        is_narrow = "snapshot" in values or "word" in values
        found[query.name] = partial(project.query, query.name, values), is_narrow
    return found | {"search": (partial(project.search, workloads.RARE_WORD), True)}


def heaps(bench: Bench) -> Iterator[tuple[str, float]]:
    """The most that each query holds in Neo4j's heap, in KB, as its profile counts it."""
    for query in bench.project.queries():
        cypher, values = resolve(query.name, _values(query))
        profile = bench.driver.execute_query(f"PROFILE {cypher}", values).summary.profile
        assert profile is not None
        yield query.name, profile["args"]["GlobalMemory"] / 1e3


def _values(query: LibraryQuery) -> dict[str, str]:
    values = {p.name: _VALUES[p.name] for p in query.parameters if p.required}
    values |= {"name": "n"} if query.name == "markup-with-annotation" else {}
    return values if "snapshot" in values else values | {"corpus": "pages"}


def run() -> Iterator[Row]:
    """Two servers, so that the sides can take turns."""
    with open_bench() as large, open_bench() as small:
        for bench, pages in ((large, 10 * _PAGES), (small, _PAGES)):
            folder = workloads.write_corpus(bench.folder / "pages", pages, marked=True)
            bench.project.load(folder, corpus="pages", work="all")
            bench.project.entities.set("pages", "tom")
        of_small = questions(small.project)
        for name, (ask, is_narrow) in questions(large.project).items():
            # The small corpus is asked ten times as often, so that its Java is as warm.
            times = (10, 10) if is_narrow else (1, 10)
            sides = partial(_mean, ask, times[0]), partial(_mean, of_small[name][0], times[1])
            bound, rounds = (2, 15) if is_narrow else (GROWTH, 5)
            yield compare(f"{name}: 2,000 pages / 200", bound, *sides, rounds)


def _mean(ask: Callable[[], object], times: int) -> float:
    return seconds(lambda: [ask() is None for _ in range(times)]) / times
