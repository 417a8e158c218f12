"""The methods of `Project` that list a snapshot's revisions and bring one back."""

from __future__ import annotations

from gve_graph.model import names
from gve_graph.project.access import Subject
from gve_graph.project.results import Revision, SnapshotInfo


class History(Subject):
    def log(self, snapshot: str) -> list[Revision]:
        """The snapshot's revisions, newest first."""
        from gve_graph.store.history import list_revisions

        rows = list_revisions(self._access.connection(), names.snapshot_id(snapshot))
        self._access.author.revision = rows[0][0] if rows else None
        return [Revision(*row) for row in rows]

    def revert(self, snapshot: str, revision: int) -> SnapshotInfo:
        """Bring the recipe and the markup of an earlier revision back, as a new revision."""
        snapshot_id = names.snapshot_id(snapshot)
        chain = self._access.writer().revert(snapshot_id, revision)
        return SnapshotInfo.of(snapshot_id, chain, self._access.author.revision or 0)
