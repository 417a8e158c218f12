"""A backup of everything, as recipes and not as nodes, so that it fits any server.

The archive is a zip file. `snapshots.jsonl` has a line per snapshot, with its history.
`backup.json` has the archive's version, the tokens' hashes and the view definitions.
"""

import json
import pickle
import secrets
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from gve_graph.files.saving import saved
from gve_graph.formats.json.stored_snapshots import document_of, snapshot_of
from gve_graph.model.collector import collector_paused
from gve_graph.model.errors import ConflictError, InputError, Location, NotFoundError
from gve_graph.model.limits import MAX_NUMBER
from gve_graph.model.names import snapshot_id
from gve_graph.model.run.runner import Runner
from gve_graph.settings import Author
from gve_graph.store.access_tokens import read_tokens
from gve_graph.store.cached_snapshots import fill
from gve_graph.store.chains import Row, assemble, read_chain, read_rows
from gve_graph.store.changes import PendingChange
from gve_graph.store.connection import Connection, Transaction, run
from gve_graph.store.database import Database
from gve_graph.store.delta import ELEMENTS_PER_TRANSACTION, Compiled, compile_snapshot
from gve_graph.store.reading import list_snapshots, weight
from gve_graph.workers import count_jobs, local_workers, unspooled, weighed_batches

VERSION = 2
_FORMAT = "gve-graph backup"
_HEAD, _SNAPSHOTS = "backup.json", "snapshots.jsonl"
_OPERATIONS_PER_READ = 2_000
_BYTES_PER_TASK = 300_000
_SNAPSHOTS_WORTH_A_POOL = 500

Counter = Callable[[str, int, int], None]


def back_up(connection: Connection, path: Path, count: Counter) -> int:
    """Writes a backup while others go on working. Each snapshot is saved whole, at one revision."""
    _refuse_to_overwrite(path)
    total, done = sum(row["snapshots"] for row in connection.rows("read/corpora")), 0
    batches = weighed_batches(list_snapshots(connection, None), weight, _OPERATIONS_PER_READ)
    tasks = (_read(connection, [row["id"] for row in batch]) for batch in batches)
    with (
        saved(path, private=True) as file,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive,
        local_workers(_jobs(total)) as workers,
    ):
        with archive.open(_SNAPSHOTS, "w", force_zip64=True) as member:
            for lines in workers.map(_lines, tasks):
                member.writelines(lines)
                done += len(lines)
                count("Backing up", done, total)
        head = {
            "format": _FORMAT,
            "version": VERSION,
            "id": secrets.token_hex(8),
            "created": datetime.now(UTC).isoformat(timespec="seconds"),
            "snapshots": done,
            "tokens": [dict(row) for row in read_tokens(connection)],
            "views": [dict(row) for row in connection.listed("read/views", "name", "definition")],
        }
        archive.writestr(_HEAD, json.dumps(head, ensure_ascii=False, indent=2))
    return done


def _refuse_to_overwrite(path: Path) -> None:
    """Raises if the path holds a file that is not an earlier backup."""
    with suppress(OSError):
        if path.is_file() and path.stat().st_size:
            with suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
                if _SNAPSHOTS in archive.namelist():
                    return
            problem = "this file exists and is no backup, so it was left as it is"
            raise ConflictError(problem, "another name, such as backup.zip", Location(str(path)))


def _read(connection: Connection, ids: list[str]) -> list[Row]:
    """Reads snapshots with their histories.

    One that changed between the two reads is read again.
    """
    found: list[Row] = []
    rows = {row["id"]: row for row in read_rows(connection, ids)}
    for name, _, history in connection.rows("read/histories", ids=ids):
        row = rows.get(name)
        while row is None or [entry["revision"] for entry in history][-1:] != [row["revision"]]:
            try:
                row = read_chain(connection, name)[1]
            except NotFoundError:
                break
            again = connection.rows("read/histories", ids=[name])
            history = [e for r in again for e in r["history"] if e["revision"] <= row["revision"]]
            if again and again[0]["token"] == row["token"]:
                break
        if row is not None:
            found.append(row | {"history": history})
    return found


@collector_paused()
def _lines(rows: list[Row]) -> list[bytes]:
    lines = []
    for row in rows:
        document = document_of(assemble(row).snapshot())
        kept = {key: row[key] for key in ("id", "revision", "granularity", "history")}
        lines.append(json.dumps(kept | {"document": document}, ensure_ascii=False).encode() + b"\n")
    return lines


class _Restored(NamedTuple):
    compiled: Compiled
    history: dict[str, Any]


def restore(connect: Callable[[], Database], path: Path, author: Author, count: Counter) -> int:
    """Restores a backup.

    It reads and runs all recipes first, and resumes an interrupted restore.
    """
    with tempfile.TemporaryFile() as spool:
        with _opened(path) as (head, lines), local_workers(_jobs(head["snapshots"])) as workers:
            done = 0
            for compiled in workers.map(_compile, weighed_batches(lines, len, _BYTES_PER_TASK)):
                for restored in compiled:
                    pickle.dump(restored, spool, pickle.HIGHEST_PROTOCOL)
                done += len(compiled)
                count("Reading", done, head["snapshots"])
            if done != head["snapshots"]:
                raise ValueError("snapshots are missing")
            archive, tokens, views = head["id"], head["tokens"], head["views"]
        database = connect()
        if not database.change("write/restore_begin", archive=archive):
            hint = "an empty database, such as a new folder for GVE_HOME"
            raise ConflictError(
                "the database holds snapshots already, so nothing was changed", hint
            )
        stored = 0
        for corpus, group in groupby(unspooled(spool), lambda r: r.compiled.id.partition("/")[0]):
            for batch in weighed_batches(
                group, lambda r: r.compiled.size, ELEMENTS_PER_TRANSACTION
            ):
                change = PendingChange[None](database.connection, author)
                change.commit(partial(_store, change, corpus, batch))
                stored += len(batch)
                count("Storing", stored, done)
        database.change("write/restore_end", tokens=tokens, views=views)
    return done


@collector_paused()
def _store(
    change: PendingChange[None], corpus: str, batch: list[_Restored], transaction: Transaction
) -> None:
    present = {
        row["id"] for row in run(transaction, "read/tokens", ids=[r.compiled.id for r in batch])
    }
    if batch := [restored for restored in batch if restored.compiled.id not in present]:
        ids = sorted(restored.compiled.id for restored in batch)
        run(transaction, "write/claim", corpus=corpus, ids=ids)
        if any(row["revision"] > 1 for row in change.lock(transaction, ids)):
            raise ConflictError("someone else is writing to the database", "restore again later")
        fill(transaction, [restored.compiled for restored in batch], elements=False)
        run(transaction, "write/restore_history", snapshots=[r.history for r in batch])


@collector_paused()
def _compile(lines: list[bytes]) -> list[_Restored]:
    restored = []
    for line in lines:
        given = json.loads(line)
        fine, snapshot = given["granularity"] == "character", snapshot_of(given["document"])
        runner = Runner(snapshot, per_character=fine, max_links=MAX_NUMBER, words=True)
        history = {key: given[key] for key in ("id", "revision", "history")}
        restored.append(_Restored(compile_snapshot(snapshot_id(given["id"]), runner), history))
    return restored


@contextmanager
def _opened(path: Path) -> Iterator[tuple[dict[str, Any], Iterable[bytes]]]:
    where = Location(str(path))
    try:
        with zipfile.ZipFile(path) as archive:
            head = json.loads(archive.read(_HEAD))
            if head["format"] != _FORMAT:
                raise ValueError("it is of another format")
            if head["version"] > VERSION:
                problem = (
                    f"the backup is in format {head['version']}, which is newer than {VERSION}"
                )
                raise InputError(problem, "upgrade gve-graph", where)
            with archive.open(_SNAPSHOTS) as lines:
                yield head, lines
    except OSError as error:
        problem = f"the file cannot be read: {error.strerror or error}"
        raise InputError(problem, "check the path", where) from None
    except (zipfile.BadZipFile, zlib.error, EOFError, LookupError, TypeError, ValueError) as error:
        problem = f"this is not a whole backup ({error}); nothing was changed"
        raise InputError(problem, "a file that `gve db backup` wrote", where) from None


def _jobs(snapshots: int) -> int:
    return count_jobs(None) if snapshots > _SNAPSHOTS_WORTH_A_POOL else 1
