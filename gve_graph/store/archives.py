"""Opens a backup's zip file, and compares two of them.

`snapshots.jsonl` has a line per snapshot, with its belongings, `trash.jsonl` one per entry of the
trash, and `retired.jsonl` one per name that was removed. `shelves.jsonl` has each corpus's works
and register, and `records.jsonl` the works' revisions and the shelves in the trash. `backup.json`
has the archive's version, the tokens' hashes, the view definitions, and the hashes of each
corpus's images. Their files are in `images/`.
"""

import json
import zipfile
import zlib
from base64 import b64decode
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from gve_graph.model.errors import InputError, Location
from gve_graph.store.recipe_copies import unpacked

VERSION = 2
FORMAT = "gve-graph backup"
HEAD, SNAPSHOTS, TRASH, RETIRED = "backup.json", "snapshots.jsonl", "trash.jsonl", "retired.jsonl"
SHELVES, RECORDS = "shelves.jsonl", "records.jsonl"


class Archive(NamedTuple):
    file: zipfile.ZipFile
    head: dict[str, Any]

    def lines(self, name: str) -> Iterator[bytes]:
        """Yields a member's lines. An archive in format 1 has only the snapshots."""
        if name == SNAPSHOTS or name in self.file.namelist():
            with self.file.open(name) as lines:
                yield from lines

    def records(self) -> Iterator[dict[str, Any]]:
        """Yields the records as `write/corpus_records` takes them."""
        for key, content in map(json.loads, self.lines(RECORDS)):
            yield {"key": key, "content": b64decode(content)}

    def trash(self) -> Iterator[dict[str, Any]]:
        """Yields the entries as `trash/put` takes them."""
        for entry in map(json.loads, self.lines(TRASH)):
            yield entry | {name: b64decode(entry[name]) for name in ("about", "content")}


@contextmanager
def open_archive(path: Path) -> Iterator[Archive]:
    """Any fault in reading the archive, also within the block, becomes an `InputError`."""
    where = Location(str(path))
    try:
        with zipfile.ZipFile(path) as file:
            head = json.loads(file.read(HEAD))
            if head["format"] != FORMAT:
                raise ValueError("it is of another format")
            if head["version"] > VERSION:
                problem = (
                    f"the backup is in format {head['version']}, which is newer than {VERSION}"
                )
                raise InputError(problem, "upgrade gve-graph", where)
            yield Archive(file, head)
    except OSError as error:
        problem = f"the file cannot be read: {error.strerror or error}"
        raise InputError(problem, "check the path", where) from None
    except (zipfile.BadZipFile, zlib.error, EOFError, LookupError, TypeError, ValueError) as error:
        problem = f"this is not a whole backup ({error}); nothing was changed"
        raise InputError(problem, "a file that `gve db backup` wrote", where) from None


def supersedes(new_path: Path, old_path: Path) -> bool:
    """Tells whether the new archive has all of the old one, and each snapshot as it was there.

    A snapshot may have moved on in its history, or into the trash or out of it.
    """
    try:
        with open_archive(old_path) as old, open_archive(new_path) as new:
            lacking = {marks[-1]: digest for marks, digest in _states(old)}
            for marks, digest in _states(new):
                if digest and lacking.get(marks[-1]) not in (None, digest):
                    return False  # The same revision has another text: one of them is damaged.
                for mark in marks:
                    lacking.pop(mark, None)
            return not lacking and _other_things(old) <= _other_things(new)
    except InputError:
        return False


def _other_things(archive: Archive) -> set[int]:
    """Returns a hash for each view, each image, each revision of a work, and each entity."""
    found = {hash(view["name"]) for view in archive.head["views"]}
    found.update(hash(each) for own in archive.head.get("images", {}).values() for each in own)
    shelves = list(map(json.loads, archive.lines(SHELVES)))
    for record in archive.records():
        if record["key"].split("/")[1] == "shelf":
            shelves.append(unpacked(record["content"]))
        else:
            found.add(hash((record["key"], record["content"])))
    return found | {hash((s["corpus"], e["id"])) for s in shelves for e in s["entities"]}


def _states(archive: Archive) -> Iterator[tuple[list[int], int | None]]:
    """Yields a hash for each revision of a snapshot, and one of its recipe unless it is trashed."""

    def marks(name: str, history: list[dict[str, Any]]) -> list[int]:
        return [hash((name, entry["revision"], entry["created"])) for entry in history]

    for line in map(json.loads, archive.lines(SNAPSHOTS)):
        yield marks(line["id"], line["history"]), hash(json.dumps(line["document"], sort_keys=True))
    for entry in archive.trash():
        history = unpacked(entry["content"])["belongings"]["history"]
        yield marks(unpacked(entry["about"])["id"], history), None
