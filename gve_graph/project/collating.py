"""The methods of `Project` that store the texts of witnesses as one snapshot."""

from __future__ import annotations

from collections.abc import Iterable

from gve_graph.files import PathLike
from gve_graph.model import names
from gve_graph.project.access import Subject
from gve_graph.project.importing import listed_paths
from gve_graph.project.results import SnapshotInfo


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
        encoding: str | None = None,
        replace: bool = False,
    ) -> SnapshotInfo:
        """Collate plain-text files, and store them as the stages of one snapshot.

        The `ignore_` options affect only the alignment. Every witness is stored exactly.

        Args:
            snapshot: The ID of the new snapshot, as `corpus/name`.
            *paths: The witnesses' files, in order. The first is the base text, and each becomes a
                stage that is named after the file's stem.
            star: Whether each witness is derived from the first, and not from the one before it.
            ignore_case: Whether words that differ only in case are aligned.
            ignore_punctuation: Whether words that differ only in punctuation are aligned.
            ignore_spacing: Whether passages that differ only in spacing are aligned.
            moves: Whether a moved passage becomes a move, and not a deletion and an addition.
            encoding: The code page of files that are not Unicode, such as `cp1252`.
            replace: Whether to overwrite a snapshot that has the same ID. Its history is kept.
        """
        from gve_graph.readers.text import read_witness

        witnesses = [
            read_witness(p, encoding, self._access.progress.warn) for p in listed_paths(paths)
        ]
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
        """Collate texts that are in memory, as `collate` does for files.

        Args:
            snapshot: The ID of the new snapshot, as `corpus/name`.
            witnesses: A pair of a name and a text for each witness, in order. The first is the base
                text, and each name becomes a stage.
            star: Whether each witness is derived from the first, and not from the one before it.
            ignore_case: Whether words that differ only in case are aligned.
            ignore_punctuation: Whether words that differ only in punctuation are aligned.
            ignore_spacing: Whether passages that differ only in spacing are aligned.
            moves: Whether a moved passage becomes a move, and not a deletion and an addition.
            replace: Whether to overwrite a snapshot that has the same ID. Its history is kept.

        Example:
            >>> witnesses = [("A", "a big red pen"), ("B", "a small red pen")]
            >>> project.collate_texts("copies/pen", witnesses).id
            'copies/pen'
            >>> project.text("copies/pen", "B")
            'a small red pen'
        """
        from gve_graph import collate

        snapshot_id = names.snapshot_id(snapshot)
        named = [(names.check_name(name, "witness"), text) for name, text in witnesses]
        names.check_text("".join(text for _, text in named), "a witness")
        options = collate.CollationOptions(ignore_case, ignore_punctuation, ignore_spacing, moves)
        collated = collate.collate(named, options, star=star)
        source = f"collation of {', '.join(name for name, _ in named)}"
        chain = self._access.writer().store(snapshot_id, collated, source, replace=replace)
        return SnapshotInfo.of(snapshot_id, chain, self._access.author.revision or 0)
