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
        """Store witnesses as one snapshot. Each becomes a stage named after its file's stem."""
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
        """As `collate`, for pairs of a name and a text."""
        from gve_graph import collate

        snapshot_id = names.snapshot_id(snapshot)
        named = [(names.check_name(name, "witness"), text) for name, text in witnesses]
        names.check_text("".join(text for _, text in named), "a witness")
        options = collate.CollationOptions(ignore_case, ignore_punctuation, ignore_spacing, moves)
        collated = collate.collate(named, options, star=star)
        source = f"collation of {', '.join(name for name, _ in named)}"
        chain = self._access.writer().store(snapshot_id, collated, source, replace=replace)
        return SnapshotInfo.of(snapshot_id, chain, self._access.author.revision or 0)
