"""The methods of `Project` that store the texts of witnesses as one snapshot."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from gve_graph.files import PathLike
from gve_graph.model import names
from gve_graph.model.errors import InputError
from gve_graph.model.metadata import Metadata, naming
from gve_graph.model.snapshot import Snapshot
from gve_graph.project.access import Subject
from gve_graph.project.importing import listed_paths
from gve_graph.project.results import SnapshotInfo
from gve_graph.settings import check_snapshot

if TYPE_CHECKING:
    from gve_graph.collate import CollationOptions, Witness
    from gve_graph.files.source_file import SourceFile
    from gve_graph.model.run.runner import Runner

Equivalents = PathLike | Iterable[Iterable[str]] | None


class Collating(Subject):
    def collate(
        self,
        snapshot: str,
        *paths: PathLike | Iterable[PathLike],
        star: bool = False,
        ignore_case: bool = False,
        ignore_punctuation: bool = False,
        ignore_spacing: bool = False,
        moves: bool = True,
        ignore_accents: bool = False,
        near_spellings: bool = False,
        equivalents: Equivalents = (),
        from_format: str | None = None,
        encoding: str | None = None,
        replace: bool = False,
        add: bool = False,
        git: PathLike | None = None,
    ) -> SnapshotInfo:
        """Collate the witnesses in files, and store them as the stages of one snapshot.

        The options affect only the alignment, and are stored with the snapshot. Every witness is
        stored exactly. One with revisions of its own keeps them, between the stages `N a.c.` and
        `N`.

        Args:
            snapshot: The ID of the new snapshot, as `corpus/name`.
            *paths: The witnesses' files, in order. The first is the base text, and each becomes a
                stage that is named after the file's stem. A file with several witnesses, such as
                CollateX's JSON, names them itself.
            star: Whether each witness is derived from the first, and not from the one before it.
            ignore_case: Whether words that differ only in case are aligned.
            ignore_punctuation: Whether words that differ only in punctuation are aligned.
            ignore_spacing: Whether passages that differ only in spacing are aligned.
            moves: Whether a moved passage becomes a move, and not a deletion and an addition.
            ignore_accents: Whether words that differ only in accents or vowel points are aligned.
            near_spellings: Whether words such as `grey` and `gray` count as spellings of one word.
            equivalents: Groups of letters or words that count as the same, or the path of a file
                with one group on each line.
            from_format: The input format, such as `tei`. By default each file's extension decides,
                and a file with an unknown one is plain text.
            encoding: The code page of files that are not Unicode, such as `cp1252`.
            replace: Whether to overwrite a snapshot that has the same ID. Its history is kept.
            add: Whether to add the witnesses to a stored collation. Its own options are used, so
                give none.
            git: A file in a local git repository, in place of `paths`. Each of its commits becomes
                a stage, with the commit's author as the hand and its date as the feature `when`.
        """
        from gve_graph.files.source_file import SourceFile

        options = self._collation_options(
            equivalents,
            encoding,
            ignore_case=ignore_case,
            ignore_punctuation=ignore_punctuation,
            ignore_spacing=ignore_spacing,
            moves=moves,
            ignore_accents=ignore_accents,
            near_spellings=near_spellings,
        )
        if git is not None:
            if any(paths):
                raise InputError("both files and --git are given", "one of the two")
            commits, named = self._commits(Path(git), from_format, encoding)
            return self._store_collation(snapshot, commits, options, star, replace, add, named)
        witnesses = [
            witness
            for path in listed_paths(paths)
            for witness in self._witnesses(SourceFile.open(path, encoding), path.stem, from_format)
        ]
        return self._store_collation(snapshot, witnesses, options, star, replace, add)

    def collate_texts(
        self,
        snapshot: str,
        witnesses: Iterable[tuple[str, str | bytes] | tuple[str, str | bytes, str]],
        *,
        star: bool = False,
        ignore_case: bool = False,
        ignore_punctuation: bool = False,
        ignore_spacing: bool = False,
        moves: bool = True,
        ignore_accents: bool = False,
        near_spellings: bool = False,
        equivalents: Equivalents = (),
        replace: bool = False,
        add: bool = False,
    ) -> SnapshotInfo:
        """Collate texts that are in memory, as `collate` does for files.

        Args:
            snapshot: The ID of the new snapshot, as `corpus/name`.
            witnesses: A pair of a name and a text for each witness, in order. The first is the base
                text, and each name becomes a stage. A third item, such as `tei` or `json`, says
                that the text is a file's content in that input format.
                For `docx` and `odt`, give the file's bytes.
            star: Whether each witness is derived from the first, and not from the one before it.
            ignore_case: Whether words that differ only in case are aligned.
            ignore_punctuation: Whether words that differ only in punctuation are aligned.
            ignore_spacing: Whether passages that differ only in spacing are aligned.
            moves: Whether a moved passage becomes a move, and not a deletion and an addition.
            ignore_accents: Whether words that differ only in accents or vowel points are aligned.
            near_spellings: Whether words such as `grey` and `gray` count as spellings of one word.
            equivalents: Groups of letters or words that count as the same, or the path of a file
                with one group on each line.
            replace: Whether to overwrite a snapshot that has the same ID. Its history is kept.
            add: Whether to add the witnesses to a stored collation. Its own options are used, so
                give none.

        Example:
            >>> witnesses = [("A", "a big red pen"), ("B", "a small red pen")]
            >>> project.collate_texts("copies/pen", witnesses).id
            'copies/pen'
            >>> project.text("copies/pen", "B")
            'a small red pen'
        """
        from gve_graph.collate import Witness
        from gve_graph.files.source_file import SourceFile

        options = self._collation_options(
            equivalents,
            None,
            ignore_case=ignore_case,
            ignore_punctuation=ignore_punctuation,
            ignore_spacing=ignore_spacing,
            moves=moves,
            ignore_accents=ignore_accents,
            near_spellings=near_spellings,
        )
        read = []
        for name, text, *format_name in witnesses:
            if isinstance(text, bytes):
                source = SourceFile(name, text, stands_alone=True)
                read += self._witnesses(source, name, format_name[0] if format_name else "text")
                continue
            names.check_text(text, "a witness")
            if format_name:
                source = SourceFile(name, text.encode("utf-8-sig"), stands_alone=True)
                read += self._witnesses(source, name, format_name[0])
            else:
                read.append(Witness(name, Snapshot(text)))
        return self._store_collation(snapshot, read, options, star, replace, add)

    def _witnesses(self, source: SourceFile, name: str, format_name: str | None) -> list[Witness]:
        from gve_graph.readers.witnesses import read_witnesses

        limits = self._access.settings.limits
        source.max_bytes = limits.max_body_bytes if limits else source.max_bytes
        witnesses = read_witnesses(source, name, format_name)
        for notice in dict.fromkeys(source.notices):
            self._access.progress.warn(str(notice))
        for witness in witnesses:
            check_snapshot(limits, witness.snapshot)
        return witnesses

    def _commits(
        self, file: Path, format_name: str | None, encoding: str | None
    ) -> tuple[list[Witness], Metadata]:
        """Returns a witness for each commit, and the names by which their stages are shown."""
        from gve_graph.files.source_file import SourceFile
        from gve_graph.readers.git_history import commits_of, is_uncommitted
        from gve_graph.readers.witnesses import witness_of_commit

        named: Metadata = {}
        witnesses, warned = [], set()
        for commit in commits_of(file):
            source = SourceFile(f"{commit.key}:{commit.path}", commit.content, encoding)
            witnesses.append(witness_of_commit(commit, source, format_name))
            named |= naming(
                "stage", commit.key, f"{commit.when[:10]} {commit.subject[:200]}".strip()
            )
            for notice in source.notices:
                if notice.problem not in warned:
                    warned.add(notice.problem)
                    self._access.progress.warn(str(notice))
        if is_uncommitted(file, commit):
            self._access.progress.warn(f"{file}: its changes since the last commit are left out")
        return witnesses, named

    def _collation_options(
        self, equivalents: Equivalents, encoding: str | None, **switches: bool
    ) -> CollationOptions:
        from gve_graph.collate import CollationOptions
        from gve_graph.files.source_file import SourceFile
        from gve_graph.readers.equivalents import read_equivalents

        if isinstance(equivalents, str | os.PathLike):
            equivalents = read_equivalents(SourceFile.open(Path(equivalents), encoding))
        groups = [
            (group,) if isinstance(group, str) else tuple(group) for group in equivalents or ()
        ]
        for number, group in enumerate(groups, 1):
            if len(group) < 2 or not all(map(str.strip, group)):
                problem = f"group {number} of the equivalents is not two or more letters or words"
                raise InputError(problem, 'groups such as [["u", "v"], ["colour", "color"]]')
            names.check_text("".join(group), f"group {number} of the equivalents")
        return CollationOptions(equivalents=tuple(groups), **switches)

    def _store_collation(
        self,
        snapshot: str,
        witnesses: list[Witness],
        options: CollationOptions,
        star: bool,
        replace: bool,
        add: bool,
        metadata: Metadata | None = None,
    ) -> SnapshotInfo:
        from gve_graph import collate

        snapshot_id = names.snapshot_id(snapshot)
        named = [
            dataclasses.replace(w, name=names.check_name(w.name, "witness")) for w in witnesses
        ]
        listed = ", ".join(witness.name for witness in named)
        if not add:
            collated, source = collate.collate(named, options, star=star), f"collation of {listed}"
            collated.heading.metadata |= metadata or {}
            chain = self._access.writer().store(snapshot_id, collated, source, replace=replace)
            return SnapshotInfo.of(snapshot_id, chain, self._access.author.revision or 0)
        if star or replace or options != collate.CollationOptions():
            problem = "witnesses are added with the options that the collation was made with"
            raise InputError(problem, "--add without --star, --replace or options for aligning")
        return self._add_witnesses(snapshot_id, named, f"collation of {listed}")

    def _add_witnesses(
        self, snapshot_id: str, witnesses: list[Witness], summary: str
    ) -> SnapshotInfo:
        from gve_graph.collate.witnesses import add_witnesses
        from gve_graph.store.writing import EditResult

        def work(runner: Runner, revision: int) -> EditResult[SnapshotInfo]:
            add_witnesses(runner, witnesses)
            return EditResult(SnapshotInfo.of(snapshot_id, runner.chain, revision + 1), summary)

        return self._access.writer().edit(snapshot_id, "apply", work)
