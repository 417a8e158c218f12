"""The life of a corpus of 20,000 pages beside one of 2,000, with the default memory."""

import shutil
from collections.abc import Iterator
from pathlib import Path

from benchmarks import workloads
from benchmarks.bench import Bench, open_bench
from benchmarks.measuring import Row, duration, seconds
from benchmarks.querying import heaps, questions
from gve_graph.settings import Settings
from gve_graph.store.private_server import PrivateServer

_PAGES = 20_000


def run() -> Iterator[Row]:
    small, large = (_life(pages) for pages in (_PAGES // 10, _PAGES))
    for name, value in large.items():
        show = "{:,.0f}".format if name.startswith(("Peak", "Bytes")) else duration
        detail = f"{show(value)} / {show(small[name])}"
        yield Row(f"{name}: 20,000 pages / 2,000", value / small[name], None, detail)
    heap = large["Peak KB of heap in passages-with-feature"] / 1e3
    yield Row("MB of heap in passages-with-feature, on 20,000 pages", heap, 100, "by its profile")


def _life(pages: int) -> dict[str, float]:
    found: dict[str, float] = {}
    operations = pages * workloads.CORPUS_PAGE.operations
    with open_bench() as bench:

        def command(name: str, *arguments: object) -> None:
            peak: list[float] = []
            found[f"Time to {name}"] = seconds(
                lambda: peak.append(bench.peak_megabytes(*arguments))
            )
            found[f"Peak MB to {name}"] = peak[0]

        folder, archive = workloads.write_corpus(bench.folder / "in", pages), bench.folder / "b.zip"
        command("load", "load", folder, "--corpus", "pages")
        bench.project.works.set("pages/all", [f"p{number}" for number in range(pages)])
        bench.project.entities.set("pages", "tom")
        for name, (ask, _) in questions(bench.project).items():
            found[f"Query {name}"] = min(seconds(ask) for _ in range(2))
        found |= {f"Peak KB of heap in {name}": size for name, size in heaps(bench)}
        bench.project.works.remove("pages/all")  # Only the queries need it.
        command("export", "export", "--corpus", "pages", "--to", "tei", "-o", bench.folder / "out")
        shutil.rmtree(bench.folder / "out")
        command("back up", "db", "backup", archive)
        found["Bytes per operation in a backup"] = archive.stat().st_size / operations
        found["Bytes per operation in Neo4j"] = _stored_bytes(bench) / operations
        command("remove", "remove", "--corpus", "pages", "--forever")
        command("restore", "db", "restore", archive)
        assert len(bench.project.list("pages")) == pages
    return found


def _stored_bytes(bench: Bench) -> int:
    """With indexes and without transaction logs, once a stop has written all to the files."""
    server = PrivateServer(Settings.from_environment(bench.environment))
    server.stop()
    files = Path(bench.variables["GVE_HOME"], "neo4j/data/databases/neo4j").rglob("*")
    size = sum(path.stat().st_size for path in files if path.is_file())
    server.start()
    return size
