"""Writes files whole or not at all, under names that are safe on every system."""

import codecs
import hashlib
import os
import re
import secrets
import unicodedata
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import BinaryIO

from gve_graph.model.errors import InputError, Location

TEMPORARY_PREFIX = ".gve-partial-"

_UNSAFE = re.compile(r'[\x00-\x1f/\\:*?"<>|%]|^[. ]|[. ]$')
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
_LONGEST_STEM = 200


class EncodedText(str):
    """A document whose bytes are given, because it must come back in its own encoding."""

    content: bytes

    @classmethod
    def of(cls, text: str, content: bytes) -> "EncodedText":
        document = cls(text)
        document.content = content
        return document

    def __bytes__(self) -> bytes:
        return self.content


class BinaryDocument(EncodedText):
    """A document that is no text file, such as a `.docx`. The string is its main XML."""


def bytes_of(document: str, errors: str = "strict") -> bytes:
    """The document's own bytes if it has any, and else UTF-8."""
    return document.content if isinstance(document, EncodedText) else document.encode(errors=errors)


def byte_order_mark(path: Path) -> bytes:
    """Excel takes a CSV file for UTF-8 only if it has a byte-order mark. No other file gets one."""
    return codecs.BOM_UTF8 if path.suffix.lower() == ".csv" else b""


def encode_for(path: Path, document: str) -> bytes:
    """The bytes of the document as the file `path`."""
    if isinstance(document, EncodedText):
        return document.content
    return byte_order_mark(path) + document.encode()


def zipped(documents: Mapping[str, str]) -> bytes:
    """Packs documents, which are given by their relative paths, into a zip file."""
    import zipfile

    buffer = BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, document in documents.items():
            archive.writestr(path, encode_for(Path(path), document))
    return buffer.getvalue()


class ZipBuffer(bytearray):
    """This buffer holds the bytes of a zip file that are written but not yet sent."""

    def write(self, piece: bytes) -> int:
        self.extend(piece)
        return len(piece)

    def flush(self) -> None:
        """Do nothing. `ZipFile` calls this, but only `take` empties the buffer."""

    def take(self) -> bytes:
        piece = bytes(self)
        self.clear()
        return piece


@contextmanager
def saved(path: Path, *, private: bool = False) -> Iterator[BinaryIO]:
    """Opens a file as `atomic_write` does, and reports a failure as an `InputError`."""
    try:
        with atomic_write(path, private=private) as file:
            yield file
    except OSError as error:
        raise unwritable(path, error) from None


@contextmanager
def atomic_write(path: Path, *, private: bool = False, locked: bool = False) -> Iterator[BinaryIO]:
    """Opens a draft beside `path`, and renames it to `path` if the block ends without an error.

    A link at `path` is replaced, not followed. A `private` file is for its owner alone, and is on
    the disk before it has its name. `locked` says that the caller keeps other writers out: the
    draft then has a fixed name, so that it replaces one that a killed process left behind.
    """
    name = f"{path.name}.part" if locked else f"{TEMPORARY_PREFIX}{secrets.token_hex(8)}"
    draft = path.parent / name
    try:
        draft.unlink(missing_ok=True)
        with open(draft, "xb", opener=partial(os.open, mode=0o600 if private else 0o666)) as file:
            yield file
            if private:
                file.flush()
                os.fsync(file.fileno())
        draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()


def file_stem(snapshot_id: str, *, taken: bool = False) -> str:
    """The snapshot's name, with %XX for what Windows forbids and what would leave the folder.

    It gets a suffix if it is too long, or if another snapshot has `taken` it.
    """
    stem = _UNSAFE.sub(lambda found: f"%{ord(found[0]):02X}", snapshot_id.partition("/")[2])
    if _DEVICE.match(stem):
        stem = f"%{ord(stem[0]):02X}{stem[1:]}"
    if taken or len(stem.encode()) > _LONGEST_STEM:
        stem = stem.encode()[:_LONGEST_STEM].decode(errors="ignore")
        stem += f"~{hashlib.sha256(snapshot_id.encode()).hexdigest()[:10]}"
    return stem


def folded_name(name: str) -> str:
    """Returns the name as a file system that ignores case compares it."""
    return unicodedata.normalize("NFC", name).casefold()


def unwritable(path: Path, error: OSError) -> InputError:
    hint = "a path in a folder that exists, where you may write and there is room"
    return InputError(f"this cannot be written: {error.strerror}", hint, Location(str(path)))
