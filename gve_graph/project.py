"""The facade that the command line and Python users share.

Each method imports what it needs, so that a short command starts quickly.
"""

from __future__ import annotations

import builtins
import os
import threading
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from gve_graph.model import names
from gve_graph.model.errors import InputError
from gve_graph.results import (
    Applied,
    BatchReport,
    Characters,
    Features,
    LoadReport,
    Rows,
    SnapshotInfo,
    VersionInfo,
)
from gve_graph.settings import Settings

if TYPE_CHECKING:
    from gve_graph.model.chain import Chain
    from gve_graph.model.differences import Change
    from gve_graph.store.database import Database

PathLike = str | os.PathLike[str]


class Progress:
    """Hears how long work goes. This one is silent: subclass it to show something."""

    def note(self, line: str) -> None:
        """A line about the private server's start, or a warning about an export."""

    def count(self, doing: str, done: int, total: int) -> None:
        """How far a load or a batch export is."""


def connect(*, progress: Progress | None = None) -> Project:
    """Open the database that the environment names, or else start the private one."""
    project = Project(progress=progress)
    project._database()
    return project


def check(
    *paths: PathLike | Iterable[PathLike],
    from_format: str | None = None,
    encoding: str | None = None,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> LoadReport:
    """Read and run files with no database. Faults are in the report, not raised."""
    from gve_graph.loading import Options, check_files

    max_links = Settings.from_environment().max_links
    options = Options(names.DEFAULT_CORPUS, from_format, encoding, "segment", max_links)
    return check_files(_paths(paths), options, jobs, (progress or Progress()).count)


class Project:
    """The snapshots in one database. It connects on first use, and threads may share it.

    A snapshot is named `corpus/name`, and a version by its tag or stage, by default the latest.
    """

    def __init__(
        self, settings: Settings | None = None, *, progress: Progress | None = None
    ) -> None:
        self._settings = settings or Settings.from_environment()
        self._progress = progress or Progress()
        self._opened: Database | None = None
        self._lock = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the connection. The private server keeps running."""
        with self._lock:
            if self._opened is not None:
                self._opened.connection.close()
                self._opened = None

    def load(
        self,
        *paths: PathLike | Iterable[PathLike],
        corpus: str = names.DEFAULT_CORPUS,
        from_format: str | None = None,
        encoding: str | None = None,
        replace: bool = False,
        keep_going: bool = False,
        granularity: str = "segment",
        jobs: int | None = None,
    ) -> LoadReport:
        """Store files and folders. A fault raises and stores nothing, unless `keep_going`."""
        from gve_graph.loading import Options, load_files

        corpus = names.check_name(corpus, "corpus")
        options = Options(corpus, from_format, encoding, granularity, self._settings.max_links)
        count = self._progress.count
        return load_files(
            self._database,
            _paths(paths),
            options,
            jobs,
            count,
            replace=replace,
            keep_going=keep_going,
        )

    def collate(
        self,
        snapshot: str,
        *paths: PathLike | Iterable[PathLike],
        star: bool = False,
        ignore_case: bool = False,
        ignore_punctuation: bool = False,
        ignore_spacing: bool = False,
        moves: bool = True,
        encoding: str | None = None,
        replace: bool = False,
    ) -> SnapshotInfo:
        """Store witnesses as one snapshot. Each becomes a stage named after its file's stem."""
        from gve_graph import collate
        from gve_graph.model.runner import Runner
        from gve_graph.readers.source import SourceFile
        from gve_graph.store.delta import compile_snapshot

        snapshot_id = names.snapshot_id(snapshot)
        witnesses = [
            (names.check_name(path.stem, "witness"), SourceFile.open(path, encoding).text())
            for path in _paths(paths)
        ]
        options = collate.Options(ignore_case, ignore_punctuation, ignore_spacing, moves)
        collated = collate.collate(witnesses, options, star=star)
        runner = Runner(collated, max_links=self._settings.max_links, words=True)
        compiled = compile_snapshot(snapshot_id, runner)
        corpus = snapshot_id.partition("/")[0]
        self._database().writer.load(corpus, [compiled], replace=replace, runner=runner)
        return SnapshotInfo.of(snapshot_id, runner.chain)

    def list(self, corpus: str | None = None) -> builtins.list[SnapshotInfo]:
        """The snapshots of one corpus or of all, in the order of their IDs."""
        from gve_graph.store.reading import list_snapshots

        corpus = None if corpus is None else names.check_name(corpus, "corpus")
        return [
            SnapshotInfo(*row[:6]) for row in list_snapshots(self._database().connection, corpus)
        ]

    def remove(self, snapshot: str) -> None:
        """Remove a snapshot with all its versions."""
        self._database().writer.remove_one(names.snapshot_id(snapshot))

    def remove_corpus(self, corpus: str) -> int:
        """Remove all snapshots of a corpus, each atomically, and return how many they were."""
        return self._database().writer.remove_corpus(names.check_name(corpus, "corpus"))

    def apply(self, snapshot: str, *operations: str | Iterable[str]) -> builtins.list[Applied]:
        """Append lines of the operations language in one transaction: all of them or none."""
        from gve_graph.language.parser import parse_script

        lines = [
            line for given in operations for line in ([given] if isinstance(given, str) else given)
        ]
        parsed = parse_script("\n".join(lines))
        if not parsed:
            raise InputError("no operation is given", 'one such as \'"pen"="hat"\'')
        made = self._database().writer.append(names.snapshot_id(snapshot), lambda runner: parsed)
        return [Applied.of(version) for version in made]

    def apply_text(
        self,
        snapshot: str,
        text: str,
        *,
        ignore_case: bool = False,
        ignore_punctuation: bool = False,
        ignore_spacing: bool = False,
        moves: bool = True,
    ) -> builtins.list[Applied]:
        """Append the operations that turn the latest version into `text`; none if it is that."""
        from gve_graph import collate

        options = collate.Options(ignore_case, ignore_punctuation, ignore_spacing, moves)
        names.check_text(text, "the edited text")
        made = self._database().writer.append(
            names.snapshot_id(snapshot),
            lambda runner: collate.revise(runner.chain.text(runner.chain.version()), text, options),
        )
        return [Applied.of(version) for version in made]

    def undo(self, snapshot: str) -> Applied:
        """Take the last operation back, and return it."""
        return Applied.of(self._database().writer.undo(names.snapshot_id(snapshot)))

    def text(self, snapshot: str, version: str | None = None) -> str:
        """A version's exact text, by traversing its links."""
        from gve_graph.store.reading import read_path

        return read_path(self._database().connection, names.snapshot_id(snapshot), version)[0]

    def characters(self, snapshot: str, version: str | None = None) -> Characters:
        """As `text`, with the version's tag and each character's ID."""
        from gve_graph.store.reading import read_path

        connection = self._database().connection
        text, row = read_path(connection, names.snapshot_id(snapshot), version, ids=True)
        pieces = zip(row["firsts"], row["pieces"], strict=True)
        ids = [n for first, piece in pieces for n in range(first, first + len(piece))]
        return Characters(row["tag"], text, ids)

    def versions(self, snapshot: str, *, stages: bool = False) -> builtins.list[VersionInfo]:
        """All versions in layer order, or with `stages` the first of each stage name."""
        return VersionInfo.all_of(self._chain(snapshot), stages=stages)

    def features(
        self, snapshot: str, version: str | None = None, *, trace: bool = False
    ) -> Features:
        """A version's global and node features, and with `trace` its trace features too."""
        return Features.of(self._chain(snapshot), version, trace=trace)

    def diff(self, snapshot: str, old: str, new: str) -> builtins.list[Change]:
        """What changed between any two versions, by the identity of their characters."""
        from gve_graph.model.differences import differences

        chain = self._chain(snapshot)
        return differences(chain, chain.version(old), chain.version(new))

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
        document, warnings = export.run(self._chain(snapshot), names.snapshot_id(snapshot))
        for warning in warnings:
            self._progress.note(warning)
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
        from gve_graph.export.batch import export_corpus
        from gve_graph.export.pipeline import Export

        export = Export.plan(to, Path(pipeline) if pipeline else None, versions, preferred, graph)
        corpus, count = names.check_name(corpus, "corpus"), self._progress.count
        connection = self._database().connection
        return export_corpus(connection, corpus, Path(folder), export, jobs, scheduler, count)

    def query(self, query: str, parameters: Mapping[str, Any] | None = None) -> Rows:
        """Run a query of the library by its name, or Cypher. Neither can write."""
        from gve_graph.store.library import resolve
        from gve_graph.store.user_queries import run_query

        cypher, values = resolve(query, parameters or {})
        return run_query(self._database().connection, cypher, values)

    def search(
        self,
        text: str,
        *,
        corpus: str | None = None,
        hand: str | None = None,
        kind: str | None = None,
        limit: int | None = None,
    ) -> Rows:
        """Find a word or phrase in bases, stages and latest versions, and in revised text."""
        from gve_graph.store.search import search

        corpus = None if corpus is None else names.check_name(corpus, "corpus")
        return search(self._database(), text, corpus, hand, kind, limit)

    def _chain(self, snapshot: str) -> Chain:
        from gve_graph.store.chains import read_chain

        return read_chain(self._database().connection, names.snapshot_id(snapshot))[0]

    def _database(self) -> Database:
        with self._lock:
            if self._opened is None:
                from gve_graph.store.database import Database

                self._opened = Database(self._settings, self._progress.note)
            return self._opened


def _paths(given: Iterable[PathLike | Iterable[PathLike]]) -> list[Path]:
    paths = [
        Path(path)
        for item in given
        for path in ([item] if isinstance(item, str | os.PathLike) else item)
    ]
    if not paths:
        raise InputError("no file is given", "the path of a file or a folder")
    return paths
