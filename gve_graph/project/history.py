"""The methods of `Project` that list a snapshot's revisions and bring one back."""

from __future__ import annotations

from gve_graph.model import names
from gve_graph.project.access import Subject
from gve_graph.project.results import Revision, SnapshotInfo


class History(Subject):
    def log(self, snapshot: str) -> list[Revision]:
        """List a snapshot's revisions, newest first.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
        """
        from gve_graph.store.history import list_revisions

        rows = list_revisions(self._access.connection(), names.snapshot_id(snapshot))
        self._access.author.revision = rows[0][0] if rows else None
        return [Revision(*row) for row in rows]

    def revert(self, snapshot: str, revision: int) -> SnapshotInfo:
        """Bring back the recipe and the markup of an earlier revision, as a new revision.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            revision: The number of the earlier revision, as `log` gives it.

        Example:
            >>> project.undo("demo/pen").tag
            'v6'
            >>> project.revert("demo/pen", 1).latest
            'v6'
            >>> [entry.action for entry in project.log("demo/pen")]
            ['revert', 'undo', 'load']
        """
        snapshot_id = names.snapshot_id(snapshot)
        chain = self._access.writer().revert(snapshot_id, revision)
        return SnapshotInfo.of(snapshot_id, chain, self._access.author.revision or 0)
