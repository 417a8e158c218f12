"""Files that appear whole or not at all."""

import os
import secrets
from contextlib import suppress
from pathlib import Path

from gve_graph.model.errors import InputError, Location

TEMPORARY_PREFIX = ".gve-partial-"


def encode_for(path: Path, document: str) -> bytes:
    """UTF-8. Excel takes a CSV file for that only if it has a byte-order mark."""
    return document.encode("utf-8-sig" if path.suffix.lower() == ".csv" else "utf-8")


def save(path: Path, content: bytes) -> None:
    """Write beside the file and rename. A link at `path` is replaced, not followed."""
    temporary = path.parent / f"{TEMPORARY_PREFIX}{secrets.token_hex(8)}"
    try:
        with temporary.open("xb") as file:
            file.write(content)
        temporary.replace(path)
    except OSError as error:
        raise unwritable(path, error) from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def save_as_named(path: Path, document: str) -> None:
    """As `save`, for a path that the user chose: it may be a link, a pipe or a device."""
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(encode_for(path, document))
            return
    except OSError as error:
        raise unwritable(path, error) from None
    save(Path(os.path.realpath(path)) if path.is_symlink() else path, encode_for(path, document))


def unwritable(path: Path, error: OSError) -> InputError:
    hint = "a path in a folder that exists, where you may write and there is room"
    return InputError(f"this cannot be written: {error.strerror}", hint, Location(str(path)))
