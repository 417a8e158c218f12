"""A whole corpus into a folder.

This process reads the graph and writes the files, and workers only render. So a cluster needs
neither the database's password nor a shared disk.
"""

import hashlib
import json
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from importlib.metadata import version
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from gve_graph.export.manifest import Manifest, open_manifest
from gve_graph.export.pipeline import Export
from gve_graph.model.errors import GveError, Location
from gve_graph.parallel import Workers, count_jobs, dask_workers, local_workers, weighed_batches
from gve_graph.results import BatchReport
from gve_graph.saving import encode_for, save
from gve_graph.store.chains import Row, assemble, read_chain, read_rows
from gve_graph.store.connection import Connection
from gve_graph.store.reading import TornReadError, count_snapshots, list_snapshots

_OPERATIONS_PER_READ = 2_000


class _Rendered(NamedTuple):
    """No `result` means that a writer disturbed the read, or that the graph is damaged."""

    id: str
    revision: int
    token: int
    result: str | GveError | None


def export_corpus(
    connection: Connection,
    corpus: str,
    folder: Path,
    export: Export,
    jobs: int | None,
    scheduler: str | None,
    count: Callable[[str, int, int], None],
) -> BatchReport:
    size = count_jobs(jobs)
    total = count_snapshots(connection, corpus)
    with ExitStack() as stack:
        manifest = stack.enter_context(open_manifest(folder, _describe(export)))
        job = _Job(connection, manifest, export, lambda done: count("Exporting", done, total))
        tasks = job.tasks(corpus)
        first = list(islice(tasks, 2))
        if scheduler is not None and first:
            workers = stack.enter_context(dask_workers(scheduler))
        else:  # One task is done before a pool has started.
            workers = stack.enter_context(local_workers(size)) if first[1:] else Workers(None, 1)
        tasks = chain(first, tasks)
        del first
        for results in workers.map(partial(_render_all, export), tasks):
            for rendered in results:
                job.finish(rendered)
            manifest.commit()
    return job.report


class _Job:
    def __init__(
        self,
        connection: Connection,
        manifest: Manifest,
        export: Export,
        done: Callable[[int], None],
    ) -> None:
        self.report = BatchReport()
        self._connection = connection
        self._manifest = manifest
        self._export = export
        self._extension = export.extension
        self._done = done

    def tasks(self, corpus: str) -> Iterator[tuple[list[str], list[Row]]]:
        for batch in weighed_batches(self._stale(corpus), lambda s: s[1], _OPERATIONS_PER_READ):
            ids = [snapshot_id for snapshot_id, _ in batch]
            yield ids, read_rows(self._connection, ids)

    def _stale(self, corpus: str) -> Iterator[tuple[str, int]]:
        """The snapshots to export, each with a measure of its size."""
        manifest = self._manifest
        for row in list_snapshots(self._connection, corpus):
            if manifest.is_current(manifest.path_for(row["id"], self._extension), row["token"]):
                self.report.unchanged += 1
                self._count()
            else:
                yield row["id"], 5 + row["operations"] + row["length"] // 500

    def finish(self, rendered: _Rendered) -> None:
        try:
            if rendered.result is None:
                rendered = _render(self._export, read_chain(self._connection, rendered.id)[1])
            if not isinstance(rendered.result, str):
                raise rendered.result or GveError("it cannot be read", "export it again")
            path = self._manifest.path_for(rendered.id, self._extension)
            save(path, encode_for(path, rendered.result))
            self._manifest.record(path, rendered.id, rendered.revision, rendered.token)
            self.report.written += 1
        except GveError as error:
            where = error.location or Location(rendered.id)
            self.report.errors.append(type(error)(error.problem, error.hint, where))
        self._count()

    def _count(self) -> None:
        self._done(self.report.written + self.report.unchanged + len(self.report.errors))


def _render_all(export: Export, task: tuple[list[str], list[Row]]) -> list[_Rendered]:
    ids, rows = task
    rendered = {row["id"]: _render(export, row) for row in rows}
    return [rendered.get(wanted) or _Rendered(wanted, 0, 0, None) for wanted in ids]


def _render(export: Export, row: Row) -> _Rendered:
    result: str | GveError | None
    try:
        result = export.run(assemble(row), row["id"])[0]
    except TornReadError:
        result = None
    except GveError as error:
        result = error
    return _Rendered(row["id"], row["revision"], row["token"], result)


def _describe(export: Export) -> str:
    """All that a file depends on besides its snapshot."""
    digest = hashlib.sha256(repr((export.source, export.stylesheets)).encode()).hexdigest()
    return json.dumps(
        {
            "pipeline": Path(export.path).name.strip("<>"),
            "digest": digest[:16],
            "versions": export.versions,
            "preferred": export.preferred,
            "graph": export.graph,
            "gve-graph": version("gve-graph"),
        }
    )
