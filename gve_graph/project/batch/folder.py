"""Exports a corpus into a folder, and records each file in the folder's manifest."""

import hashlib
import json
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path

from gve_graph.export.pipeline import Export
from gve_graph.files.keeping import Keeper
from gve_graph.files.saving import encode_for, saved
from gve_graph.project.batch.exporting import Batch
from gve_graph.project.batch.manifest import Manifest, open_manifest
from gve_graph.project.results import BatchReport
from gve_graph.store.connection import Connection
from gve_graph.store.reading import count_snapshots
from gve_graph.workers import pool_of


def export_corpus(
    connection: Connection,
    corpus: str,
    folder: Path,
    export: Export,
    jobs: int | None,
    scheduler: str | None,
    count: Callable[[str, int, int], None],
    keeper: Keeper,
) -> BatchReport:
    pool, total = pool_of(jobs, scheduler), count_snapshots(connection, corpus)
    with open_manifest(folder, _describe(export)) as manifest:
        files = _Folder(manifest, export.extension, keeper)
        batch = Batch(
            connection, files, lambda _: export.run, lambda n: count("Exporting", n, total)
        )
        return batch.run(corpus, pool, always=scheduler is not None)


class _Folder:
    def __init__(self, manifest: Manifest, extension: str, keeper: Keeper) -> None:
        self._manifest = manifest
        self._extension = extension
        self._keeper = keeper

    def is_current(self, snapshot_id: str, token: int) -> bool:
        path = self._manifest.path_for(snapshot_id, self._extension)
        return self._manifest.is_current(path, token)

    def put(self, snapshot_id: str, revision: int, token: int, document: str) -> None:
        path = self._manifest.path_for(snapshot_id, self._extension)
        content = encode_for(path, document)
        with saved(path) as file:
            file.write(content)
            file.flush()
            if not self._manifest.is_own(path):
                self._keeper.make_way(path, hashlib.sha256(content).digest())
        self._manifest.record(path, snapshot_id, revision, token)

    def commit(self, report: BatchReport) -> None:
        self._manifest.commit()


def _describe(export: Export) -> str:
    """Describe everything that an exported file depends on, apart from its snapshot."""
    digest = hashlib.sha256(repr((export.source, export.stylesheets)).encode()).hexdigest()
    return json.dumps(
        {
            "pipeline": Path(export.path).name.strip("<>"),
            "digest": digest[:16],
            "versions": export.versions,
            "preferred": export.preferred,
            "base_url": export.base_url,
            "graph": export.graph,
            "gve-graph": version("gve-graph"),
        }
    )
