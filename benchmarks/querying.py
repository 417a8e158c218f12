"""The query library and search, as the database grows tenfold."""

import statistics
from collections.abc import Callable, Iterator
from functools import partial

from benchmarks import workloads
from benchmarks.bench import open_bench
from benchmarks.measuring import Row, duration, seconds
from gve_graph import Project

_PAGES = 200
_VALUES = {
    "snapshot": "pages/p0",
    "old": "ink",
    "new": "pencil",
    "stage": "ink",
    "word": workloads.RARE_WORD,
    "name": "hand",
    "markup": "l",
}


def questions(project: Project) -> dict[str, tuple[Callable[[], object], bool]]:
    """Each query on the corpus `pages`, and whether it is about one snapshot or one word."""
    found: dict[str, tuple[Callable[[], object], bool]] = {}
    for query in project.queries():
        names = [p.name for p in query.parameters if p.required]
        values = {name: _VALUES[name] for name in names}
        values |= {"name": "n"} if query.name == "markup-with-annotation" else {}
        values |= {"corpus": "pages"} if "snapshot" not in names else {}
        is_narrow = "snapshot" in names or "word" in names
        found[query.name] = partial(project.query, query.name, values), is_narrow
    return found | {"search": (partial(project.search, workloads.RARE_WORD), True)}


def run() -> Iterator[Row]:
    with open_bench() as bench:
        asked, times = questions(bench.project), []
        for first, count in ((0, _PAGES), (_PAGES, 9 * _PAGES)):
            folder = workloads.write_corpus(bench.folder / str(first), count, first, marked=True)
            bench.project.load(folder, corpus="pages")
            times.append({name: _time(ask, narrow) for name, (ask, narrow) in asked.items()})
    for name, (_, is_narrow) in asked.items():
        small, large = times[0][name], times[1][name]
        detail = f"{duration(large)} / {duration(small)}"
        yield Row(f"{name}: 2,000 pages / 200", large / small, 2 if is_narrow else 12, detail)


def _time(ask: Callable[[], object], is_narrow: bool) -> float:
    """The first half of the rounds warm Java up, which would flatter the larger corpus."""
    rounds = 100 if is_narrow else 5
    return statistics.median([seconds(ask) for _ in range(2 * rounds)][rounds:])
