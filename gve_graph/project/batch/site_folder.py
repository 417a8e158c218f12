"""Writes the files of a site, and never changes or deletes one that is not its own.

Each file has an owner, such as a text, whose fingerprint says what the files were made from. A
file's hash is recorded before the file is written, so a killed run leaves none that is unknown.
"""

import hashlib
import os
import sqlite3
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from gve_graph.export.site.frame import File
from gve_graph.files.saving import TEMPORARY_PREFIX, atomic_write, unwritable
from gve_graph.model.errors import ConflictError, Location, Notice
from gve_graph.project.batch.manifest import stamp_of
from gve_graph.workers import weighed_batches

FILE_NAME = ".gve-site.sqlite"
TABLES = """
CREATE TABLE IF NOT EXISTS owners (owner TEXT PRIMARY KEY, fingerprint TEXT) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS files (
  path TEXT PRIMARY KEY, owner TEXT,
  digest BLOB, earlier BLOB,  -- `earlier` is what the file may still hold while size is -1
  size INTEGER, modified INTEGER
) WITHOUT ROWID;
CREATE INDEX IF NOT EXISTS files_by_owner ON files (owner);
"""
_BYTES_AT_ONCE = 1_000_000


class _Recorded(NamedTuple):
    digest: bytes | None = None
    earlier: bytes | None = None
    size: int = -1
    modified: int = 0


class SiteFolder:
    def __init__(self, folder: Path, records: sqlite3.Connection) -> None:
        self.warnings: list[Notice] = []
        self._folder, self._records = folder, records
        for (path,) in records.execute("SELECT path FROM files WHERE size = -1").fetchall():
            for leftover in (folder / path).parent.glob(f"{TEMPORARY_PREFIX}*"):
                leftover.unlink(missing_ok=True)

    def owners(self) -> dict[str, str]:
        """Returns each owner's fingerprint, which is empty if its files are not whole."""
        return dict(self._records.execute("SELECT owner, fingerprint FROM owners ORDER BY owner"))

    def is_current(self, owner: str, fingerprint: str) -> bool:
        query = "SELECT 1 FROM owners WHERE owner = ? AND fingerprint = ?"
        if not self._records.execute(query, [owner, fingerprint]).fetchone():
            return False
        query = "SELECT path, digest, earlier, size, modified FROM files WHERE owner = ?"
        rows = self._records.execute(query, [owner])
        return all(self._content(path, _Recorded(*own)) == own[0] for path, *own in rows)

    def replace(self, owner: str, fingerprint: str, files: Iterable[File]) -> None:
        """Give an owner these files and no others. Only those that differ are written.

        Raises:
            ConflictError: Files are in the way. All others are written.
        """
        self._records.execute("INSERT OR REPLACE INTO owners VALUES (?, '')", [owner])
        rows = self._records.execute("SELECT path FROM files WHERE owner = ?", [owner])
        stale, in_the_way = {path for (path,) in rows}, []
        for some in weighed_batches(files, lambda file: len(file[1]), _BYTES_AT_ONCE):
            stale.difference_update(path for path, _ in some)
            in_the_way += self._write(owner, some)
        for path in stale:
            self._delete(path)
        if in_the_way:
            others = f", as are {len(in_the_way) - 1:,} more" * (len(in_the_way) > 1)
            raise ConflictError(
                f"this file is in the way{others}: publishing did not write it, or it was changed "
                "since, so it stays as it is",
                "move it away and publish again, or choose another folder",
                Location(str(self._folder / in_the_way[0])),
            )
        self._records.execute(
            "UPDATE owners SET fingerprint = ? WHERE owner = ?", [fingerprint, owner]
        )

    def remove(self, owner: str) -> None:
        self.replace(owner, "", ())
        self._records.execute("DELETE FROM owners WHERE owner = ?", [owner])

    def _write(self, owner: str, files: list[File]) -> list[str]:
        """Write those files that differ, and return the paths that other files have taken."""
        taken, planned = [], []
        for path, content in files:
            digest, recorded = hashlib.sha256(content).digest(), self._recorded(path)
            present = self._content(path, recorded)
            if present not in (None, digest, recorded.digest, recorded.earlier):
                taken.append(path)
                continue
            row = path, owner, digest, present
            self._records.execute("INSERT OR REPLACE INTO files VALUES (?, ?, ?, ?, -1, 0)", row)
            planned.append((path, None if present == digest else content))
        self._records.commit()
        for path, changed in planned:
            file = self._folder / path
            try:
                if changed is not None:
                    file.parent.mkdir(parents=True, exist_ok=True)
                    with atomic_write(file) as draft:
                        draft.write(changed)
                query = "UPDATE files SET earlier = NULL, size = ?, modified = ? WHERE path = ?"
                self._records.execute(query, [*stamp_of(file), path])
            except OSError as error:
                raise unwritable(file, error) from None
        return taken

    def _delete(self, path: str) -> None:
        file, recorded = self._folder / path, self._recorded(path)
        is_inside = file.parent.resolve().is_relative_to(self._folder.resolve())
        if is_inside and self._content(path, recorded) in (None, recorded.digest, recorded.earlier):
            try:
                file.unlink(missing_ok=True)
            except OSError as error:
                raise unwritable(file, error) from None
            with suppress(OSError):
                for folder in Path(path).parents[:-1]:
                    (self._folder / folder).rmdir()
        else:
            problem = "this file is no longer part of the site, but it was changed, so it stays"
            self.warnings.append(Notice(problem, Location(str(file))))
        self._records.execute("DELETE FROM files WHERE path = ?", [path])

    def _recorded(self, path: str) -> _Recorded:
        query = "SELECT digest, earlier, size, modified FROM files WHERE path = ?"
        return _Recorded(*self._records.execute(query, [path]).fetchone() or ())

    def _content(self, path: str, recorded: _Recorded) -> bytes | None:
        """Return the hash of what is at a path, or None. A link or a folder has an empty hash."""
        file = self._folder / path
        try:
            if stamp_of(file) == (recorded.size, recorded.modified):
                return recorded.digest
            if file.is_symlink() or not file.is_file():
                return b""
            with file.open("rb") as opened:
                return hashlib.file_digest(opened, "sha256").digest()
        except OSError:
            return b"" if os.path.lexists(file) else None
