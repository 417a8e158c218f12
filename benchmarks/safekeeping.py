"""Removing to the trash and verifying, on 2,000 pages and on the book."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks import workloads
from benchmarks.bench import Bench, open_bench
from benchmarks.measuring import Row, compare, seconds

_CORPUS = "bench"


def run() -> Iterator[Row]:
    with open_bench() as bench:
        pages = workloads.write_corpus(bench.folder / "pages", 2_000)
        book = workloads.write(workloads.by_id(workloads.BOOK), bench.folder / "book.gve")
        peaks: list[float] = []

        def take_peak() -> None:
            peaks.append(bench.peak_megabytes("db", "verify", "--corpus", _CORPUS))

        yield from _times(bench, "2,000 pages", pages, take_peak)
        yield from _times(bench, "the book", book, lambda: None)
        fewer = workloads.write_corpus(bench.folder / "fewer", 600)  # Enough for worker processes.
        bench.project.load(fewer, corpus=_CORPUS)
        take_peak()
        detail = f"{peaks[0]:.0f} MB / {peaks[1]:.0f} MB"
        yield Row("Peak memory of verify: 2,000 pages / 600", peaks[0] / peaks[1], 1.3, detail)


def _times(bench: Bench, name: str, path: Path, once: Callable[[], None]) -> Iterator[Row]:
    """Each removal needs a load, so the loads and a verify of each are timed on the way.

    `once` runs after the first load, which is not counted.
    """
    project, loads, checks = bench.project, list[float](), list[float]()

    def remove(forever: bool) -> float:
        loads.append(seconds(lambda: project.load(path, corpus=_CORPUS)))
        if len(loads) == 1:
            once()
        checks.append(seconds(lambda: _verify(bench)))
        taken = seconds(lambda: project.remove_corpus(_CORPUS, forever=forever))
        project.trash.empty()
        return taken

    sides = partial(remove, False), partial(remove, True)
    yield compare(f"Removing {name} to the trash / for ever", 1.5, *sides, rounds=2)
    timed = iter(checks).__next__, iter(loads).__next__
    yield compare(f"Verifying {name} / loading", 1, *timed, rounds=len(loads) - 1)


def _verify(bench: Bench) -> None:
    report = bench.project.verify(_CORPUS)
    assert report.verified
    assert not report.damaged
