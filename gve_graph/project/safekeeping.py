"""The methods of `Project` that back the database up, restore it and verify it."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

from gve_graph.files import PathLike
from gve_graph.model import names
from gve_graph.model.errors import InputError, NotFoundError
from gve_graph.model.images import is_hash
from gve_graph.project.access import Subject

IMAGE_FILES = "image files"


@dataclass(frozen=True, slots=True)
class Damage:
    """This record names a snapshot whose graph differs from what its recipe gives.

    Attributes:
        snapshot: The snapshot's ID.
        parts: The parts that differ, such as `segments`, `links` or `source document`.
        left: The parts that still differ. It is empty once the snapshot is repaired.
    """

    snapshot: str
    parts: list[str]
    left: list[str]


@dataclass(slots=True)
class VerifyReport:
    """This report gives the result of `project.verify`.

    Attributes:
        verified: The number of snapshots that were compared with their recipes.
        damaged: The snapshots that differed, including those that were then repaired.
    """

    verified: int = 0
    damaged: list[Damage] = field(default_factory=list)


class Safekeeping(Subject):
    def backup(self, file: PathLike) -> int:
        """Write all snapshots with histories and images, and the trash, views and tokens, as a zip.

        Args:
            file: The path of the archive. Only an earlier backup is replaced, and never by one of
                an empty database. If it holds what the new one lacks, it is kept as `NAME.1.bak`.

        Returns:
            The number of snapshots in the archive, without those in the trash.

        Example:
            >>> project.backup("edition.zip")
            4
        """
        from gve_graph.store.backup import back_up

        progress = self._access.progress
        return back_up(self._access.connection(), Path(file), progress.count, progress.note)

    def restore(
        self, file: PathLike, *, snapshot: str | None = None, corpus: str | None = None
    ) -> int:
        """Fill a database that has no snapshots from a backup, or bring part of one into any.

        Args:
            file: The path of an archive that `backup` wrote.
            snapshot: The ID of the only snapshot to restore. It must be free.
            corpus: The only corpus to restore. A snapshot whose ID is in use is left out, with a
                warning.

        Returns:
            The number of snapshots that were restored.
        """
        from gve_graph.store.backup_restoring import restore

        if snapshot is not None and corpus is not None:
            raise InputError("both a snapshot and a corpus are named", "one of them")
        only = None if corpus is None else names.check_name(corpus, "corpus")
        only = only if snapshot is None else names.snapshot_id(snapshot)
        access, progress = self._access, self._access.progress
        return restore(
            access.database, Path(file), only, access.author, progress.count, progress.warn
        )

    def verify(self, corpus: str | None = None, *, repair: bool = False) -> VerifyReport:
        """Run each snapshot's recipe again, and compare the result with the stored graph.

        A local image whose file is missing or changed counts as the part `image files`.

        Args:
            corpus: The only corpus to verify. By default all are verified.
            repair: Whether to build each snapshot that differs anew, as a new revision.

        Example:
            >>> project.verify("demo")
            VerifyReport(verified=4, damaged=[])
        """
        from gve_graph.store import verifying
        from gve_graph.store.reading import TornReadError

        corpus = None if corpus is None else names.check_name(corpus, "corpus")
        connection, report = self._access.connection(), VerifyReport()
        found: dict[str, Damage] = {}
        for name, parts in verifying.verify(connection, corpus, self._access.progress.count):
            report.verified += 1
            left = parts
            if parts and repair:
                with suppress(TornReadError, NotFoundError):
                    verifying.repair(connection, self._access.author, name, parts)
                left = verifying.verify_locked(connection, name)
            if parts:
                found[name] = Damage(name, parts, left)
        folder = self._access.image_folder()
        is_sound = cache(folder.is_sound)
        for name, hashes in connection.rows("read/local_images", corpus=corpus):
            own = name.partition("/")[0]
            if not all(is_hash(h) and folder.has(own, h) and is_sound(h) for h in hashes):
                was = found.get(name, Damage(name, [], []))
                found[name] = Damage(name, [*was.parts, IMAGE_FILES], [*was.left, IMAGE_FILES])
        report.damaged += found.values()
        return report
