"""Records what a folder of exports holds, so that a later run skips what is up to date."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from gve_graph.files.saving import TEMPORARY_PREFIX, file_stem, folded_name, unwritable
from gve_graph.model.errors import ConflictError, InputError, Location

FILE_NAME = ".gve-manifest.sqlite"

_SET_UP = """
PRAGMA locking_mode = EXCLUSIVE;
PRAGMA synchronous = OFF;
PRAGMA cache_size = -1000;
PRAGMA secure_delete = ON;
"""
_TABLES = """
CREATE TABLE IF NOT EXISTS files (
  folded TEXT PRIMARY KEY,  -- the name as a file system that ignores case sees it
  file TEXT, snapshot TEXT, revision INTEGER, token INTEGER, options TEXT,
  size INTEGER, modified INTEGER
) WITHOUT ROWID;
"""


class Manifest:
    """A manifest lists the exported files in a SQLite database.

    SQLite keeps the list out of memory, survives a killed process, and locks a second export out.
    """

    def __init__(self, folder: Path, connection: sqlite3.Connection, options: str) -> None:
        self._folder = folder
        self._connection = connection
        self._options = options

    def path_for(self, snapshot_id: str, extension: str) -> Path:
        """Name a snapshot's file. The name gets a suffix only if another snapshot has it."""
        name = f"{file_stem(snapshot_id)}.{extension}"
        query = "SELECT snapshot FROM files WHERE folded = ?"
        owner = self._connection.execute(query, [folded_name(name)]).fetchone()
        if owner and owner[0] != snapshot_id:
            name = f"{file_stem(snapshot_id, taken=True)}.{extension}"
        return self._folder / name

    def is_current(self, path: Path, token: int) -> bool:
        query = "SELECT token, options, size, modified FROM files WHERE folded = ?"
        recorded = self._connection.execute(query, [folded_name(path.name)]).fetchone()
        try:
            return recorded is not None and recorded == (token, self._options, *stamp_of(path))
        except OSError:
            return False

    def is_own(self, path: Path) -> bool:
        """Tell whether the file is as an export left it."""
        query = "SELECT size, modified FROM files WHERE folded = ?"
        recorded = self._connection.execute(query, [folded_name(path.name)]).fetchone()
        return recorded is not None and os.path.lexists(path) and recorded == stamp_of(path)

    def record(self, path: Path, snapshot_id: str, revision: int, token: int) -> None:
        row = folded_name(path.name), path.name, snapshot_id, revision, token, self._options
        self._connection.execute(
            "INSERT OR REPLACE INTO files VALUES (?, ?, ?, ?, ?, ?, ?, ?)", (*row, *stamp_of(path))
        )

    def commit(self) -> None:
        self._connection.commit()


@contextmanager
def open_manifest(folder: Path, options: str) -> Iterator[Manifest]:
    with open_records(folder / FILE_NAME, _TABLES) as connection:
        yield Manifest(folder, connection, options)


@contextmanager
def open_records(path: Path, tables: str) -> Iterator[sqlite3.Connection]:
    """Open the SQLite database in which a batch records its folder, and lock other batches out."""
    folder = path.parent
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise unwritable(folder, error) from None
    try:
        with closing(sqlite3.connect(path, timeout=1)) as connection:
            connection.executescript(f"{_SET_UP}BEGIN EXCLUSIVE;{tables}COMMIT;")
            for leftover in folder.glob(f"{TEMPORARY_PREFIX}*"):
                leftover.unlink(missing_ok=True)
            yield connection
            connection.commit()
    except sqlite3.Error as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
            problem = f"another export is writing to {folder}"
            raise ConflictError(problem, "wait for it, or choose another folder") from None
        hint = (
            "check that you may write there; if it is damaged, delete it and all is exported anew"
        )
        raise InputError(
            f"the manifest cannot be used: {error}", hint, Location(str(path))
        ) from None


def stamp_of(path: Path) -> tuple[int, int]:
    status = path.lstat()
    return status.st_size, status.st_mtime_ns
