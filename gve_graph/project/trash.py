"""The methods of `project.trash`, which list, restore and delete removed snapshots."""

from __future__ import annotations

import builtins
from dataclasses import dataclass

from gve_graph.model import names
from gve_graph.model.errors import NotFoundError, cited
from gve_graph.project.access import Subject
from gve_graph.project.results import SnapshotInfo
from gve_graph.project.snapshots import Snapshots
from gve_graph.store import trash
from gve_graph.store.restoring import bring_back, in_the_way, restorable_batches
from gve_graph.workers import batches

_KEYS_AT_ONCE = 500


@dataclass(frozen=True, slots=True)
class TrashInfo:
    """This record describes a snapshot in the trash.

    Attributes:
        id: The ID that the snapshot had, as `corpus/name`.
        title: Its title, which may be empty.
        revision: Its last revision number, which tells apart removed snapshots of one ID.
        operations: The number of its operations.
        removed: When it was removed, in ISO 8601.
        author: The name of the person who removed it.
    """

    id: str
    title: str
    revision: int
    operations: int
    removed: str
    author: str


class Trash(Subject):
    """The methods of `project.trash` list, restore and delete the snapshots that were removed.

    No query, search or other listing sees the trash.
    """

    def list(self, corpus: str | None = None) -> builtins.list[TrashInfo]:
        """List the trash, with the snapshots that were removed last at the start.

        Args:
            corpus: The corpus to list. By default all corpora are listed.
        """
        found = (TrashInfo(**entry.about) for entry in self._entries(corpus))
        return sorted(found, key=lambda info: info.removed, reverse=True)

    def restore(self, snapshot: str, revision: int | None = None) -> SnapshotInfo:
        """Bring a snapshot back with its history, as a new revision. Its ID must be free.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            revision: The revision that `list` gives, if the ID was removed more than once. The
                default is the one that was removed last.

        Example:
            >>> project.remove("demo/pen")
            >>> project.trash.restore("demo/pen").latest
            'v6'
        """
        key, about = self._named(snapshot, revision)[-1]
        if self._access.database().existing([about["id"]]):
            command = f"gve trash restore {about['id']} --revision {about['revision']}"
            raise in_the_way(about["id"], f"`{command}`")
        self._restore([key])
        return Snapshots(self._access).info(snapshot)

    def restore_corpus(self, corpus: str) -> int:
        """Bring back a corpus: of each of its IDs in the trash, the snapshot removed last.

        One whose ID is in use stays in the trash, with a warning.

        Args:
            corpus: The name of the corpus.

        Returns:
            The number of snapshots that were restored.
        """
        keys = {entry.about["id"]: entry.key for entry in self._entries(corpus)}
        if not keys:
            raise _absent(f"nothing of the corpus {cited(corpus)}")
        for name in self._access.database().existing([*keys]):
            self._access.progress.warn(in_the_way(name).problem)
            del keys[name]
        return self._restore([*keys.values()])

    def delete(self, snapshot: str, revision: int | None = None) -> int:
        """Delete a snapshot from the trash for ever.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            revision: The revision that `list` gives. By default all that had this ID are deleted.

        Returns:
            The number of snapshots that were deleted.
        """
        return self._delete(self._named(snapshot, revision))

    def empty(self, corpus: str | None = None) -> int:
        """Delete the snapshots in the trash for ever.

        Args:
            corpus: The only corpus whose snapshots are deleted. By default all are.

        Returns:
            The number of snapshots that were deleted.
        """
        return self._delete(self._entries(corpus))

    def _entries(self, corpus: str | None) -> builtins.list[trash.Entry]:
        prefix = "" if corpus is None else f"{names.check_name(corpus, 'corpus')}/"
        return [*trash.list_entries(self._access.connection(), prefix)]

    def _named(self, snapshot: str, revision: int | None) -> builtins.list[trash.Entry]:
        name = names.snapshot_id(snapshot)
        entries = trash.list_entries(self._access.connection(), f"{name}/")
        if found := [entry for entry in entries if revision in (None, entry.about["revision"])]:
            return found
        raise _absent(f"no snapshot {name}" + f" at revision {revision}" * (revision is not None))

    def _restore(self, keys: builtins.list[str]) -> int:
        connection, done = self._access.connection(), 0
        for batch in restorable_batches(map(trash.unpack, trash.read_entries(connection, keys))):
            bring_back(connection, self._access.author, batch)
            done += len(batch)
            self._access.progress.count("Restoring", done, len(keys))
        return done

    def _delete(self, entries: builtins.list[trash.Entry]) -> int:
        for batch in batches(entries, _KEYS_AT_ONCE):
            self._access.database().change("trash/delete", keys=[entry.key for entry in batch])
        if corpora := {entry.key.partition("/")[0] for entry in entries}:
            self._access.database().change("write/purge_records", corpora=[*corpora], deleted=False)
        return len(entries)


def _absent(what: str) -> NotFoundError:
    return NotFoundError(f"the trash has {what}", "`gve trash list` to see what it has")
