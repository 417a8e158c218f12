"""Publishing many pages, and the weight of a published page."""

import gzip
import shutil
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks import workloads
from benchmarks.bench import Bench, open_bench
from benchmarks.measuring import Row, compare, duration, seconds

_PAGES = 2_000
_NOTEBOOKS = Path(__file__).parents[2] / "shared" / "corpora" / "shelley-godwin"


def run() -> Iterator[Row]:
    with open_bench() as bench:
        yield from _many_pages(bench)
        yield _weight(bench)


def _many_pages(bench: Bench) -> Iterator[Row]:
    for corpus, pages in (("small", _PAGES // 10), ("large", _PAGES)):
        folder = workloads.write_corpus(bench.folder / corpus, pages)
        bench.project.load(folder, corpus=corpus, work="notebook")
    site, exported, edition = (bench.folder / name for name in ("site", "html", "edition.toml"))
    edition.write_text("search = false\n", encoding="utf-8")

    def publish(*, anew: bool, search: bool = False) -> float:
        if anew:
            shutil.rmtree(site, ignore_errors=True)

        def work() -> None:
            for error in bench.project.publish("large", site, edition={"search": search}).errors:
                raise error

        return seconds(work)

    def export() -> float:
        shutil.rmtree(exported, ignore_errors=True)
        return seconds(lambda: bench.project.export_corpus("large", exported, "html"))

    firsts: list[float] = []

    def first() -> float:
        firsts.append(publish(anew=True))
        return firsts[-1]

    yield compare("Publishing 2,000 pages / their export to html", 3, first, export, 3)
    again = publish(anew=False)
    detail = f"{duration(again)} / {duration(firsts[-1])}"
    yield Row("A second run with nothing changed / the first", again / firsts[-1], 0.1, detail)
    whole = publish(anew=True, search=True)
    again = publish(anew=False, search=True)
    detail = f"{duration(again)} / {duration(whole)}"
    yield Row("The same with the search index", again / whole, 0.1, detail)
    bench.project.apply(next(iter(bench.project.list("large"))).id, '@0+["new "')
    edited = publish(anew=False, search=True)
    detail = f"{duration(edited)} / {duration(whole)}"
    yield Row(
        "A run after one edit, with the search index / the first", edited / whole, None, detail
    )
    peak = partial(bench.peak_megabytes, "publish", "--edition", edition, "--corpus")
    large, small = (peak(name, "-o", bench.folder / "peak" / name) for name in ("large", "small"))
    detail = f"{large:.0f} MB / {small:.0f} MB"
    yield Row("Peak memory without the search index: 2,000 pages / 200", large / small, 1.3, detail)


def _weight(bench: Bench) -> Row:
    """Counts every script and style sheet of the site, though no page loads them all."""
    bench.project.load(_NOTEBOOKS, corpus="frankenstein")
    site = bench.folder / "frankenstein"
    bench.project.publish("frankenstein", site)

    def size(files: Iterator[Path]) -> int:
        return sum(len(gzip.compress(file.read_bytes(), 6)) for file in files if file.is_file())

    shared = size((site / "assets").rglob("*"))
    own = max(size(f for f in text.iterdir() if f.stem != "text") for text in site.glob("texts/*/"))
    detail = f"{own / 1000:.0f} KB of its own, {shared / 1000:.0f} KB of scripts and styles"
    return Row("The heaviest Frankenstein page, gzipped, in KB", (own + shared) / 1000, 300, detail)
