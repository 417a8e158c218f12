"""Writes a backup of everything, as recipes and not as nodes, so that it fits any server."""

import json
import secrets
import shutil
import tempfile
import zipfile
import zlib
from base64 import b64encode
from collections.abc import Callable
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import IO

from gve_graph.files.image_folder import ImageFolder
from gve_graph.files.keeping import set_aside
from gve_graph.files.saving import saved
from gve_graph.formats.json.stored_snapshots import document_of
from gve_graph.model.collector import collector_paused
from gve_graph.model.errors import ConflictError, InputError, Location, NotFoundError
from gve_graph.store import shelves, trash
from gve_graph.store.access_tokens import read_tokens
from gve_graph.store.archives import (
    FORMAT,
    HEAD,
    RECORDS,
    RETIRED,
    SHELVES,
    SNAPSHOTS,
    TRASH,
    VERSION,
    open_archive,
    supersedes,
)
from gve_graph.store.chains import Row, assemble, read_chain, read_rows
from gve_graph.store.connection import Connection
from gve_graph.store.image_backup import Hashes, note_hashes, write_images
from gve_graph.store.reading import count_snapshots, list_snapshots, paged, weight
from gve_graph.workers import jobs_for_snapshots, local_workers, weighed_batches

_OPERATIONS_PER_READ = 2_000


def back_up(
    connection: Connection,
    path: Path,
    count: Callable[[str, int, int], None],
    note: Callable[[str], None],
) -> int:
    """Writes a backup while others go on working. Each snapshot is saved whole, at one revision."""
    total = count_snapshots(connection, None)
    is_empty = not total and not any(trash.list_entries(connection, ""))
    replaces = _check_replaceable(path, is_empty)
    with saved(path, private=True) as file:
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            done = _fill(archive, connection, total, count, note)
        file.flush()
        if replaces and not supersedes(Path(file.name), path):
            note(f"Kept the earlier {path} as {set_aside(path)}: it has what the new one lacks.")
    return done


def _check_replaceable(path: Path, is_empty: bool) -> bool:
    """Tells whether the path holds an earlier backup. Raises if it holds what must stay there."""
    where = Location(str(path))
    with suppress(OSError):
        if path.is_file() and path.stat().st_size:
            with suppress(InputError), open_archive(path) as archive:
                if is_empty and archive.head["snapshots"]:
                    problem = (
                        "the database is empty and this backup is not, so it was left as it is"
                    )
                    hint = f"`gve db restore {path}` to fill the database from it, or another name"
                    raise ConflictError(problem, hint, where)
            with suppress(zipfile.BadZipFile), zipfile.ZipFile(path) as file:
                if SNAPSHOTS in file.namelist():
                    return True
            problem = "this file exists and is no backup, so it was left as it is"
            raise ConflictError(problem, "another name, such as backup.zip", where)
    return False


def _fill(
    archive: zipfile.ZipFile,
    connection: Connection,
    total: int,
    count: Callable[[str, int, int], None],
    note: Callable[[str], None],
) -> int:
    batches = weighed_batches(list_snapshots(connection, None), weight, _OPERATIONS_PER_READ)
    tasks = (_read(connection, [row["id"] for row in batch]) for batch in batches)
    done, seen = 0, set[str]()
    hashes: Hashes = {}
    with tempfile.TemporaryFile() as trashed, local_workers(jobs_for_snapshots(total)) as workers:
        # The trash is read before and after, to catch what leaves or enters it meanwhile.
        _write_trash(connection, trashed, seen, hashes)
        with archive.open(SNAPSHOTS, "w", force_zip64=True) as member:
            for lines in workers.map(_lines, tasks):
                for name, line in lines:
                    member.write(line)
                    note_hashes(hashes, name, line)
                done += len(lines)
                count("Backing up", done, total)
        _write_trash(connection, trashed, seen, hashes)
        trashed.seek(0)
        with archive.open(TRASH, "w", force_zip64=True) as member:
            shutil.copyfileobj(trashed, member)
    with archive.open(RETIRED, "w", force_zip64=True) as member:
        member.writelines(_line(list(row)) for row in paged(connection, "read/retired_names"))
    with archive.open(SHELVES, "w", force_zip64=True) as member:
        for row in connection.listed("read/corpora", "id"):
            if shelf := connection.read(partial(shelves.pack, corpus=row["id"])):
                member.write(_line(shelf))
    with archive.open(RECORDS, "w", force_zip64=True) as member:
        for key, content in paged(connection, "read/corpus_records"):
            member.write(_line([key, b64encode(content).decode()]))
    head = {
        "format": FORMAT,
        "version": VERSION,
        "id": secrets.token_hex(8),
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "snapshots": done,
        "images": write_images(
            archive, ImageFolder(connection.settings.image_folder), hashes, note
        ),
        "tokens": [dict(row) for row in read_tokens(connection)],
        "views": [dict(row) for row in connection.listed("read/views", "name", "definition")],
    }
    archive.writestr(HEAD, json.dumps(head, ensure_ascii=False, indent=2))
    return done


def _write_trash(connection: Connection, file: IO[bytes], seen: set[str], hashes: Hashes) -> None:
    """Writes a line for each entry whose key is not in `seen`, and adds the key."""
    keys = [key for key, _ in trash.list_entries(connection, "") if key not in seen]
    seen.update(keys)
    for row in trash.read_entries(connection, keys):
        plain = {name: b64encode(row[name]).decode() for name in ("about", "content")}
        file.write(_line({"key": row["key"], **plain}))
        with suppress(zlib.error):
            note_hashes(hashes, row["key"], zlib.decompress(row["content"]))


def _read(connection: Connection, ids: list[str]) -> list[Row]:
    """Reads snapshots with their belongings.

    One that changed between the two reads is read again.
    """
    found: list[Row] = []
    rows = {row["id"]: row for row in read_rows(connection, ids)}
    for name, _, belongings in connection.rows("read/belongings", ids=ids):
        row, history = rows.get(name), belongings["history"]
        while row is None or [entry["revision"] for entry in history][-1:] != [row["revision"]]:
            try:
                row = read_chain(connection, name)[1]
            except NotFoundError:
                break
            again = connection.rows("read/belongings", ids=[name])
            belongings = again[0]["belongings"] if again else {"history": []}
            history = [e for e in belongings["history"] if e["revision"] <= row["revision"]]
            if again and again[0]["token"] == row["token"]:
                break
        if row is not None:
            found.append(row | {"belongings": belongings | {"history": history}})
    return found


@collector_paused()
def _lines(rows: list[Row]) -> list[tuple[str, bytes]]:
    lines = []
    for row in rows:
        document = document_of(assemble(row).snapshot())
        kept = {key: row[key] for key in ("id", "revision", "granularity")}
        lines.append((row["id"], _line(kept | row["belongings"] | {"document": document})))
    return lines


def _line(value: object) -> bytes:
    return json.dumps(value, ensure_ascii=False).encode() + b"\n"
