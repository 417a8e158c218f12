"""The facade that the command line, the server and Python users share.

Each method imports what it needs, so that a short command starts quickly.
"""

from __future__ import annotations

import builtins
import copy
import os
from collections.abc import Iterable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from gve_graph.files import PathLike
from gve_graph.model import names
from gve_graph.model.collector import collector_paused
from gve_graph.model.errors import InputError
from gve_graph.model.rows import Rows
from gve_graph.project.access import Access, Progress
from gve_graph.project.results import (
    Applied,
    BatchReport,
    Characters,
    CorpusInfo,
    Features,
    LoadReport,
    Preview,
    Recipe,
    Revision,
    RewriteReport,
    SnapshotInfo,
    VersionInfo,
)
from gve_graph.settings import Author, Settings

if TYPE_CHECKING:
    from gve_graph.model.compare.differences import Change
    from gve_graph.project.batch.jobs import Jobs
    from gve_graph.project.markup import Markups
    from gve_graph.project.recipes import Given
    from gve_graph.project.standoff import Standoff
    from gve_graph.project.tokens import Tokens
    from gve_graph.project.views import Views
    from gve_graph.store.queries.library import LibraryQuery


def connect(*, progress: Progress | None = None) -> Project:
    """Open the database that the environment names, or else start the private one."""
    project = Project(progress=progress)
    project._access.database()
    return project


def check(
    *paths: PathLike | Iterable[PathLike],
    from_format: str | None = None,
    encoding: str | None = None,
    strict: bool = False,
    allow_bare_branches: bool = False,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> LoadReport:
    """Read and run files with no database. Faults are in the report, not raised."""
    from gve_graph.project.loading import LoadOptions, check_files

    settings = Settings.from_environment()
    options = LoadOptions(settings, from_format, encoding, strict, allow_bare_branches)
    return check_files(_paths(paths), options, jobs, (progress or Progress()).count)


class Project:
    """The snapshots in one database. It connects on first use, and threads may share it.

    A snapshot is named `corpus/name`, and a version by its tag or stage, by default the latest.
    """

    def __init__(
        self, settings: Settings | None = None, *, progress: Progress | None = None
    ) -> None:
        settings = settings or Settings.from_environment()
        self._access = Access(settings, progress or Progress(), Author.of(settings))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the connection. The private server keeps running."""
        self._access.close()

    def acting(
        self, author: str, revision: int | None = None, *, progress: Progress | None = None
    ) -> Project:
        """This project under another name in the history, on the same connection.

        With `revision`, a change raises `StaleError` unless the snapshot is at that revision.
        """
        names.check_text(author, "the author's name")
        twin = copy.copy(self)
        progress = progress or self._access.progress
        twin._access = replace(self._access, author=Author(author, revision), progress=progress)
        return twin

    @property
    def revision(self) -> int | None:
        """That of the snapshot last read or changed. Give each thread a project from `acting`."""
        return self._access.author.revision

    @property
    def markup(self) -> Markups:
        """Add, list and remove markup."""
        from gve_graph.project.markup import Markups

        return Markups(self._access)

    @property
    def views(self) -> Views:
        """Check markup layers out, and merge them back."""
        from gve_graph.project.views import Views

        return Views(self._access)

    @property
    def standoff(self) -> Standoff:
        """Read and write markup as standoff property lists."""
        from gve_graph.project.standoff import Standoff

        return Standoff(self._access)

    @property
    def tokens(self) -> Tokens:
        """Create, list and revoke the server's tokens."""
        from gve_graph.project.tokens import Tokens

        return Tokens(self._access)

    @property
    def jobs(self) -> Jobs:
        """Batch exports in the background, kept in the database."""
        from gve_graph.project.batch.jobs import Jobs

        return Jobs(self._access)

    def revive(self) -> None:
        """Start the private server again if it has gone. Any other server is left to its keeper."""
        self._access.revive()

    def backup(self, file: PathLike) -> int:
        """Write everything to a portable archive, and return the number of snapshots."""
        from gve_graph.store.backup import back_up

        return back_up(self._access.connection(), Path(file), self._access.progress.count)

    def restore(self, file: PathLike) -> int:
        """Fill a database that has no snapshots from an archive, and return their number."""
        from gve_graph.store.backup import restore

        access = self._access
        return restore(access.database, Path(file), access.author, access.progress.count)

    def load(
        self,
        *paths: PathLike | Iterable[PathLike],
        corpus: str = names.DEFAULT_CORPUS,
        from_format: str | None = None,
        encoding: str | None = None,
        replace: bool = False,
        keep_going: bool = False,
        granularity: str = "segment",
        strict: bool = False,
        allow_bare_branches: bool = False,
        jobs: int | None = None,
    ) -> LoadReport:
        """Store files and folders. A fault raises and stores nothing, unless `keep_going`."""
        from gve_graph.project.loading import LoadOptions, load_files

        access, corpus, listed = self._access, names.check_name(corpus, "corpus"), _paths(paths)
        options = LoadOptions(
            access.settings, from_format, encoding, strict, allow_bare_branches, corpus, granularity
        )
        # One file's chain is kept for later changes, so the collector would scan it at each stage.
        is_one = len(listed) == 1 and os.path.isfile(listed[0])  # noqa: PTH113 - never raises
        with collector_paused() if is_one else nullcontext():
            return load_files(access, listed, options, jobs, replace=replace, keep_going=keep_going)

    def upload(
        self,
        content: bytes,
        filename: str | None = None,
        *,
        corpus: str = names.DEFAULT_CORPUS,
        name: str | None = None,
        from_format: str | None = None,
        encoding: str | None = None,
        replace: bool = False,
        keep_going: bool = False,
        granularity: str = "segment",
        strict: bool = False,
        allow_bare_branches: bool = False,
    ) -> LoadReport:
        """As `load`, for a file's bytes, which cannot include other files. `name` renames it."""
        from gve_graph.files.finding import uploaded
        from gve_graph.project.loading import LoadOptions, load_files

        access, corpus = self._access, names.check_name(corpus, "corpus")
        options = LoadOptions(
            access.settings, from_format, encoding, strict, allow_bare_branches, corpus, granularity
        )
        file = uploaded(content, filename, name)
        return load_files(access, file, options, 1, replace=replace, keep_going=keep_going)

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
        from gve_graph.readers.text import read_witness

        witnesses = [read_witness(p, encoding, self._access.progress.warn) for p in _paths(paths)]
        return self.collate_texts(
            snapshot,
            witnesses,
            star=star,
            ignore_case=ignore_case,
            ignore_punctuation=ignore_punctuation,
            ignore_spacing=ignore_spacing,
            moves=moves,
            replace=replace,
        )

    def collate_texts(
        self,
        snapshot: str,
        witnesses: Iterable[tuple[str, str]],
        *,
        star: bool = False,
        ignore_case: bool = False,
        ignore_punctuation: bool = False,
        ignore_spacing: bool = False,
        moves: bool = True,
        replace: bool = False,
    ) -> SnapshotInfo:
        """As `collate`, for pairs of a name and a text."""
        from gve_graph import collate

        snapshot_id = names.snapshot_id(snapshot)
        named = [(names.check_name(name, "witness"), text) for name, text in witnesses]
        names.check_text("".join(text for _, text in named), "a witness")
        options = collate.CollationOptions(ignore_case, ignore_punctuation, ignore_spacing, moves)
        collated = collate.collate(named, options, star=star)
        source = f"collation of {', '.join(name for name, _ in named)}"
        chain = self._access.writer().store(snapshot_id, collated, source, replace=replace)
        return SnapshotInfo.of(snapshot_id, chain, self.revision or 0)

    def corpora(self) -> builtins.list[CorpusInfo]:
        """All corpora, in the order of their names."""
        return [CorpusInfo(*row) for row in self._access.connection().listed("read/corpora", "id")]

    def info(self, snapshot: str) -> SnapshotInfo:
        """One snapshot's title, revision and size."""
        from gve_graph.store.reading import read_info

        info = SnapshotInfo(*read_info(self._access.connection(), names.snapshot_id(snapshot))[:6])
        self._access.author.revision = info.revision
        return info

    def list(self, corpus: str | None = None) -> builtins.list[SnapshotInfo]:
        """The snapshots of one corpus or of all, in the order of their IDs."""
        from gve_graph.store.reading import list_snapshots

        corpus = None if corpus is None else names.check_name(corpus, "corpus")
        return [SnapshotInfo(*row[:6]) for row in list_snapshots(self._access.connection(), corpus)]

    def page(
        self,
        corpora: Sequence[str] | None = None,
        words: str = "",
        offset: int = 0,
        limit: int = 100,
    ) -> tuple[builtins.list[SnapshotInfo], int]:
        """Some of the snapshots that have `words` in their ID or title, and how many there are."""
        names.check_text(words, "the search")
        listed = corpora and [names.check_name(corpus, "corpus") for corpus in corpora]
        (row,) = self._access.connection().rows(
            "read/snapshot_page", corpora=listed, words=words, offset=offset, limit=limit
        )
        return [SnapshotInfo(*found) for found in row["page"]], row["total"]

    def remove(self, snapshot: str) -> None:
        """Remove a snapshot with all its versions."""
        self._access.writer().remove_one(names.snapshot_id(snapshot))

    def remove_corpus(self, corpus: str) -> int:
        """Remove all snapshots of a corpus, each atomically, and return how many they were."""
        return self._access.writer().remove_corpus(names.check_name(corpus, "corpus"))

    def apply(self, snapshot: str, *operations: Given | Iterable[Given]) -> builtins.list[Applied]:
        """Append operations in one transaction, all or none: lines, or upstream's JSON objects."""
        from gve_graph.project.recipes import parse_operations

        parsed = parse_operations(operations)
        if not parsed:
            raise InputError("no operation is given", 'one such as \'"pen"="hat"\'')
        made = self._access.writer().append(names.snapshot_id(snapshot), lambda runner: parsed)
        return [Applied.of(version) for version in made]

    def preview(self, snapshot: str, *operations: Given | Iterable[Given]) -> Preview:
        """What `apply` would do. Nothing is stored."""
        from gve_graph.project.recipes import parse_operations, preview

        parsed = parse_operations(operations)
        return preview(self._access.chain(snapshot), parsed, self._access.settings.max_links)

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

        options = collate.CollationOptions(ignore_case, ignore_punctuation, ignore_spacing, moves)
        names.check_text(text, "the edited text")
        made = self._access.writer().append(
            names.snapshot_id(snapshot),
            lambda runner: collate.revise(runner.chain.text(runner.chain.version()), text, options),
        )
        return [Applied.of(version) for version in made]

    def undo(self, snapshot: str) -> Applied:
        """Take the last operation back, and return it."""
        return Applied.of(self._access.writer().undo(names.snapshot_id(snapshot)))

    def recipe(self, snapshot: str) -> Recipe:
        """The base text and the operations' lines, to correct and give to `rewrite`."""
        from gve_graph.formats.operations.writer import format_operation

        found = self._access.chain(snapshot).snapshot()
        lines = [format_operation(operation) for operation in found.operations]
        return Recipe(found.base, lines, found.heading.title, found.heading.description)

    def rewrite(
        self,
        snapshot: str,
        recipe: Recipe | PathLike,
        *,
        drop: bool = False,
        preview: bool = False,
        encoding: str | None = None,
    ) -> RewriteReport:
        """Store a corrected recipe, or file, keeping its other operations on the same words.

        Operations that cannot be kept raise, or with `drop` are left out.
        """
        from gve_graph.project.recipes import rewrite

        snapshot_id = names.snapshot_id(snapshot)
        return rewrite(self._access, snapshot_id, recipe, encoding, drop=drop, store=not preview)

    def log(self, snapshot: str) -> builtins.list[Revision]:
        """The snapshot's revisions, newest first."""
        from gve_graph.store.history import list_revisions

        rows = list_revisions(self._access.connection(), names.snapshot_id(snapshot))
        self._access.author.revision = rows[0][0] if rows else None
        return [Revision(*row) for row in rows]

    def revert(self, snapshot: str, revision: int) -> SnapshotInfo:
        """Bring the recipe and the markup of an earlier revision back, as a new revision."""
        snapshot_id = names.snapshot_id(snapshot)
        chain = self._access.writer().revert(snapshot_id, revision)
        return SnapshotInfo.of(snapshot_id, chain, self.revision or 0)

    def text(self, snapshot: str, version: str | None = None) -> str:
        """A version's exact text, by traversing its links."""
        return self.characters(snapshot, version, ids=False).text

    def characters(
        self, snapshot: str, version: str | None = None, *, ids: bool = True
    ) -> Characters:
        """As `text`, with the version's tag and, if `ids`, each character's ID."""
        from gve_graph.store.reading import read_path

        connection = self._access.connection()
        text, row = read_path(connection, names.snapshot_id(snapshot), version, ids=ids)
        self._access.author.revision = row["revision"]
        pieces = zip(row["firsts"], row["pieces"], strict=True) if ids else ()
        found = [n for first, piece in pieces for n in range(first, first + len(piece))]
        return Characters(row["tag"], text, found)

    def chain(self, snapshot: str) -> dict[str, Any]:
        """Segments, links and versions as JSON, in the shape that docs/http.md describes."""
        from gve_graph.formats.json.chain_outline import outline

        return outline(self._access.chain(snapshot))

    def versions(self, snapshot: str, *, stages: bool = False) -> builtins.list[VersionInfo]:
        """All versions in layer order, or with `stages` the first of each stage name."""
        return VersionInfo.all_of(self._access.chain(snapshot), stages=stages)

    def features(
        self, snapshot: str, version: str | None = None, *, trace: bool = False
    ) -> Features:
        """A version's global and node features, and with `trace` its trace features too."""
        return Features.of(self._access.chain(snapshot), version, trace=trace)

    def diff(self, snapshot: str, old: str, new: str) -> builtins.list[Change]:
        """What changed between any two versions, by the identity of their characters."""
        from gve_graph.model.compare.differences import differences

        chain = self._access.chain(snapshot)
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

    def query(self, query: str, parameters: Mapping[str, Any] | None = None) -> Rows:
        """Run a query of the library by its name, or Cypher. Neither can write."""
        from gve_graph.store.queries.library import check_names, is_name, resolve
        from gve_graph.store.queries.user_queries import run_query

        cypher, values = resolve(query, parameters or {})
        database, limits = self._access.database(), self._access.settings.limits
        if limits and not is_name(query):
            return database.query_workers.run(cypher, values)
        rows = run_query(database.connection, cypher, values, limits, trusted=is_name(query))
        if is_name(query) and not rows:
            check_names(database.connection, values)
        return rows

    def queries(self) -> builtins.list[LibraryQuery]:
        """The library's queries, each with its question, its parameters and its Cypher."""
        from gve_graph.store.queries.library import library

        return library()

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
        from gve_graph.store.queries.search import search

        corpus = None if corpus is None else names.check_name(corpus, "corpus")
        database = self._access.database()
        return search(database.connection, database.schema, text, corpus, hand, kind, limit)


def _paths(given: Iterable[PathLike | Iterable[PathLike]]) -> list[Path]:
    paths = [
        Path(path)
        for item in given
        for path in ([item] if isinstance(item, str | os.PathLike) else item)
    ]
    if not paths:
        raise InputError("no file is given", "the path of a file or a folder")
    return paths
