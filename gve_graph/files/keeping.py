"""Saves users' files, and first keeps any file in the way that gve-graph did not write."""

import hashlib
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import BinaryIO

from gve_graph.files.saving import encode_for, saved, unwritable

_LONGEST_NAME = 240


@dataclass(frozen=True, slots=True)
class Keeper:
    """A keeper records in `home` the digest of each file that it saves, and so knows its own.

    `note` is told where each other file was kept.
    """

    home: Path
    note: Callable[[str], None]

    def save(self, path: Path, document: str, *, expendable: bool = False) -> None:
        """Saves to a path that the user chose, which may be a link, a pipe or a device."""
        content = encode_for(path, document)
        try:
            if path.exists() and not path.is_file():
                path.write_bytes(content)
                return
        except OSError as error:
            raise unwritable(path, error) from None
        with self.saved(followed(path), expendable=expendable) as file:
            file.write(content)

    @contextmanager
    def saved(self, path: Path, *, expendable: bool = False) -> Iterator[BinaryIO]:
        """Opens a file that is saved whole or not at all, and recorded.

        `expendable` says that the caller knows that the file in the way holds nobody's work.
        """
        with saved(path) as file:
            yield file
            file.flush()
            digest = digest_of(Path(file.name))
            if not expendable:
                self.make_way(path, digest)
        with suppress(OSError):  # Without the record, the next save only keeps a needless copy.
            record = self._record(path)
            record.parent.mkdir(parents=True, exist_ok=True)
            record.write_bytes(digest or b"")

    def make_way(self, path: Path, new: bytes | None) -> None:
        """Keeps the file, unless it is empty, has the digest `new`, or is as it was saved.

        A link needs no keeping, since the file behind it stays.
        """
        if path.is_symlink() or not path.is_file() or not path.stat().st_size:
            return
        known = [new]
        with suppress(OSError):
            known.append(self._record(path).read_bytes())
        old = digest_of(path)
        if old is None or old not in known:
            self.note(f"Kept the earlier {path} as {set_aside(path)}.")

    def _record(self, path: Path) -> Path:
        name = hashlib.sha256(os.fsencode(os.path.normcase(os.path.realpath(path)))).hexdigest()
        return self.home / "written" / name[:32]


def set_aside(path: Path) -> Path:
    """Renames the file to the first free `NAME.1.bak`, `NAME.2.bak`..., which no load takes."""
    name = path.name
    while len(os.fsencode(name)) > _LONGEST_NAME:
        name = name[:-1]
    numbers = count(1)
    while True:
        kept = path.with_name(f"{name}.{next(numbers)}.bak")
        with suppress(FileExistsError):
            kept.touch(exist_ok=False)  # This takes the name, which a rename would not check.
            break
    try:
        return path.replace(kept)
    except OSError:
        kept.unlink()
        raise


def digest_of(path: Path) -> bytes | None:
    """Returns None for what is no readable file. A pipe is left unread."""
    with suppress(OSError, ValueError):
        if path.is_file():
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").digest()
    return None


def followed(path: Path) -> Path:
    """Returns the file that a link leads to, and any other path as it is."""
    return Path(os.path.realpath(path)) if path.is_symlink() else path
