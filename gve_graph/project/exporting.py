"""The methods of `Project` that write snapshots in other formats."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from gve_graph.files import PathLike
from gve_graph.model import names
from gve_graph.model.collector import collector_paused
from gve_graph.project.access import Subject
from gve_graph.project.results import BatchReport


class Exporting(Subject):
    def export(
        self,
        snapshot: str,
        to: str | None = None,
        *,
        versions: str | Sequence[str] | None = None,
        preferred: str | None = None,
        graph: str | None = None,
        pipeline: PathLike | None = None,
    ) -> str:
        """The snapshot in a built-in format, by default `tei`, or through a pipeline file."""
        from gve_graph.export.pipeline import Export

        export = Export.plan(to, Path(pipeline) if pipeline else None, versions, preferred, graph)
        snapshot_id = names.snapshot_id(snapshot)
        with collector_paused():
            document, warnings = export.run(self._access.chain(snapshot_id), snapshot_id)
        for warning in warnings:
            self._access.progress.warn(warning)
        return document

    def export_corpus(
        self,
        corpus: str,
        folder: PathLike,
        to: str | None = None,
        *,
        versions: str | Sequence[str] | None = None,
        preferred: str | None = None,
        graph: str | None = None,
        pipeline: PathLike | None = None,
        jobs: int | None = None,
        scheduler: str | None = None,
    ) -> BatchReport:
        """A file per snapshot, where it is missing or out of date. Failures are in the report."""
        from gve_graph.export.pipeline import Export
        from gve_graph.project.batch.folder import export_corpus

        export = Export.plan(to, Path(pipeline) if pipeline else None, versions, preferred, graph)
        corpus, count = names.check_name(corpus, "corpus"), self._access.progress.count
        connection = self._access.connection()
        return export_corpus(connection, corpus, Path(folder), export, jobs, scheduler, count)
