"""The methods of `Project` that list and remove snapshots and corpora."""

from __future__ import annotations

import builtins
from collections.abc import Sequence

from gve_graph.model import names
from gve_graph.project.access import Subject
from gve_graph.project.results import CorpusInfo, SnapshotInfo


class Snapshots(Subject):
    def corpora(self) -> builtins.list[CorpusInfo]:
        """List all corpora, in the order of their names."""
        return [CorpusInfo(*row) for row in self._access.connection().listed("read/corpora", "id")]

    def info(self, snapshot: str) -> SnapshotInfo:
        """Return a snapshot's title, revision number and size.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
        """
        from gve_graph.store.reading import read_info

        info = SnapshotInfo(*read_info(self._access.connection(), names.snapshot_id(snapshot))[:6])
        self._access.author.revision = info.revision
        return info

    def list(self, corpus: str | None = None) -> builtins.list[SnapshotInfo]:
        """List snapshots in the order of their IDs.

        Args:
            corpus: The corpus to list. By default all corpora are listed.

        Example:
            >>> [info.id for info in project.list("demo")]
            ['demo/arzdc', 'demo/harbour', 'demo/leaf', 'demo/pen']
        """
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
        """Return one page of a listing of snapshots, in the order of their IDs.

        Args:
            corpora: The corpora to list. By default all are listed.
            words: A text that the snapshot's ID or title must contain.
            offset: The number of snapshots to skip.
            limit: The largest number of snapshots to return.

        Returns:
            The snapshots on this page, and the number of snapshots on all pages.
        """
        names.check_text(words, "the search")
        listed = corpora and [names.check_name(corpus, "corpus") for corpus in corpora]
        statement = "read/snapshot_page" if words else "read/snapshot_range"
        (row,) = self._access.connection().rows(
            statement, corpora=listed, words=words, offset=offset, limit=limit
        )
        whole = (found for found in row["page"] if None not in found)  # Else just removed.
        return [SnapshotInfo(*found) for found in whole], row["total"]

    def remove(self, snapshot: str, *, forever: bool = False) -> None:
        """Move a snapshot to the trash, with all its versions and its history.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            forever: Whether to delete it at once instead.
        """
        self._access.writer().remove_one(names.snapshot_id(snapshot), forever=forever)

    def remove_corpus(self, corpus: str, *, forever: bool = False) -> int:
        """Move all snapshots of a corpus to the trash. Each is moved whole or not at all.

        Args:
            corpus: The name of the corpus.
            forever: Whether to delete them at once instead.

        Returns:
            The number of snapshots that were removed.
        """
        corpus = names.check_name(corpus, "corpus")
        return self._access.writer().remove_corpus(corpus, forever=forever)
