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
        base_url: str | None = None,
    ) -> str:
        """Write a snapshot in a built-in format or through a pipeline, and return the document.

        Warnings go to the project's `Progress`. A `docx` is no text file: `bytes(document)` gives
        the file, and the string is only the XML of its paragraphs.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            to: The name of a built-in format, such as `html`. The default is `tei`.
            versions: The tags or stages to export, as a list or with commas between, or `all`. The
                default depends on the format.
            preferred: The version that becomes `lem` in TEI. The default is the last one.
            graph: What a picture shows: `chain` (the default), `versions`, `nary`, `binary` or
                `variants`.
            pipeline: The path of a pipeline file in TOML, to use in place of `to`.
            base_url: The address at which others reach the server, for the links of `iiif`.

        Example:
            >>> project.export("demo/pen", "text", versions="draft")
            'a nice cat'
            >>> "<app" in project.export("demo/pen", "tei")
            True
        """
        from gve_graph.export.pipeline import Export

        file = Path(pipeline) if pipeline else None
        export = Export.plan(to, file, versions, preferred, graph, base_url)
        snapshot_id = names.snapshot_id(snapshot)
        with collector_paused():
            document, warnings = export.run(self._access.chain(snapshot_id), snapshot_id)
        for warning in warnings:
            self._access.progress.warn(warning)
        return document

    def export_work(
        self,
        work: str,
        to: str | None = None,
        *,
        folder: PathLike | None = None,
        versions: str | Sequence[str] | None = None,
        preferred: str | None = None,
        graph: str | None = None,
        pipeline: PathLike | None = None,
        base_url: str | None = None,
    ) -> str | dict[str, str]:
        """Write a whole work: as one document in `text`, `html`, `iiif` and TEI, and else as files.

        In `tei-document`, a work that was read from TEI comes back as the files that it was read
        from. Warnings go to the project's `Progress`.

        Args:
            work: The work's ID, as `corpus/name`.
            to: The name of a built-in format, such as `html`. The default is `tei`.
            folder: A folder in which the document or the files are also saved. It is made if it
                does not exist.
            versions: The tags or stages to export, as for `export`. A part that lacks one gives its
                latest version.
            preferred: The version that becomes `lem` in TEI. The default is the last one.
            graph: What a picture shows, as for `export`.
            pipeline: The path of a pipeline file in TOML, to use in place of `to`.
            base_url: The address at which others reach the server, for the links of `iiif`.

        Returns:
            The one document, or a dictionary from the files' relative paths to their documents.

        Example:
            >>> _ = project.works.set("demo/both", ["pen", "arzdc"])
            >>> project.export_work("demo/both", "text", versions="v0")
            'a red pen\\nARZDC'
            >>> list(project.export_work("demo/both", "json"))
            ['pen.json', 'arzdc.json']
        """
        from gve_graph.export.pipeline import Export
        from gve_graph.project.batch.whole_work import export_work

        file = Path(pipeline) if pipeline else None
        export = Export.plan(to, file, versions, preferred, graph, base_url)
        path = None if folder is None else Path(folder)
        return export_work(self._access, names.work_id(work), export, path)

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
        base_url: str | None = None,
        jobs: int | None = None,
        scheduler: str | None = None,
    ) -> BatchReport:
        """Export each snapshot of a corpus to a file, unless that file is up to date.

        A file in the way that gve-graph did not write, or that was edited since, is kept as
        `NAME.1.bak`, and the project's `Progress` is told.

        Args:
            corpus: The name of the corpus.
            folder: The folder for the files. It is made if it does not exist.
            to: The name of a built-in format, such as `html`. The default is `tei`.
            versions: The tags or stages to export, as a list or with commas between, or `all`. The
                default depends on the format.
            preferred: The version that becomes `lem` in TEI. The default is the last one.
            graph: What a picture shows: `chain` (the default), `versions`, `nary`, `binary` or
                `variants`.
            pipeline: The path of a pipeline file in TOML, to use in place of `to`.
            base_url: The address at which others reach the server, for the links of `iiif`.
            jobs: The number of worker processes. The default is one for each core.
            scheduler: The address of a Dask scheduler, to use a cluster in place of local
                processes.

        Returns:
            A report with the counts. A snapshot that fails is named there, and raises no error.

        Example:
            >>> project.export_corpus("demo", "tei").written
            4
            >>> project.export_corpus("demo", "tei").unchanged
            4
        """
        from gve_graph.export.pipeline import Export
        from gve_graph.project.batch.folder import export_corpus

        file = Path(pipeline) if pipeline else None
        export = Export.plan(to, file, versions, preferred, graph, base_url)
        corpus, count = names.check_name(corpus, "corpus"), self._access.progress.count
        connection, keeper = self._access.connection(), self._access.keeper()
        return export_corpus(
            connection, corpus, Path(folder), export, jobs, scheduler, count, keeper
        )
