"""Finds the files to read under the paths that a user gives, and names their snapshots."""

import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path, PurePath
from typing import NamedTuple

from gve_graph.files.neighbours import Among
from gve_graph.model.errors import GveError, InputError, Location, Notice

PAGES_REFUSAL = "this is an Apple Pages file", "in Pages, choose File > Export To > Word"
"""Pages saves a document as one file or as a folder."""


class Found(NamedTuple):
    """A file to read. An upload has its `content`, and is `single` if the user gave it a name."""

    path: Path
    name: str
    size: int
    content: bytes | None = None
    single: bool = False
    is_in_folder: bool = False
    among: Among | None = None


def find_files(
    paths: Iterable[Path], suffixes: list[str], otherwise: Sequence[str] = ()
) -> Iterator[Found | Notice | GveError]:
    """Yields the files, named by their stem or, in a folder, by their path joined with `-`.

    A folder that has no file with one of the `suffixes` gives those that end in `otherwise`.
    """
    for path in paths:
        if os.path.isfile(path / "Index.zip") and path.suffix.lower() == ".pages":  # noqa: PTH113
            yield InputError(*PAGES_REFUSAL, Location(str(path)))
        elif os.path.isdir(path):  # noqa: PTH112 - unlike Path.is_dir, it never raises
            yield from _in_folder(path, suffixes, otherwise)
        else:
            yield _found(path, path.stem)


def uploaded(content: bytes, filename: str | None, name: str | None) -> Found:
    """Describes an upload. Without a file name, the first character decides its format."""
    if filename is None:
        start = content[:200].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")[:1]
        suffix = {b"{": ".json", b"<": ".xml", b":": ".gve", b"#": ".gve"}.get(start, ".txt")
        if _is_document(content):
            suffix = ".docx"
        filename = f"{name or 'upload'}{suffix}"
    path = Path(filename.replace("\\", "/").rpartition("/")[2])
    return Found(path, name or path.stem, len(content), content, name is not None)


def _is_document(content: bytes) -> bool:
    if content.startswith(b"PK\x03\x04"):
        return b"word/document" in content or b"opendocument.text" in content[:200]
    return b"<office:document " in content[:200]


def is_lock_file(name: str) -> bool:
    """Recognises the file that Word keeps beside a document while that is open."""
    return name.startswith("~$") and name.lower().endswith((".docx", ".odt"))


def name_from_path(relative: PurePath) -> str:
    parts = [part for part in relative.parts if part not in ("..", "/")]
    return "-".join([*parts[:-1], relative.stem])


def _found(path: Path, name: str, *, is_in_folder: bool = False) -> Found | GveError:
    try:
        return Found(path, name, path.stat().st_size, is_in_folder=is_in_folder)
    except (OSError, ValueError) as error:
        problem = f"the file cannot be read: {getattr(error, 'strerror', error)}"
        return InputError(problem, "check the path", Location(str(path)))


def _in_folder(
    folder: Path, suffixes: list[str], otherwise: Sequence[str]
) -> Iterator[Found | Notice | GveError]:
    """Yields the files below a folder, except hidden ones and those of other formats."""
    unreadable: list[OSError] = []
    taken, others = 0, []
    for parent, folders, names in os.walk(folder, onerror=unreadable.append):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        for path in (Path(parent, name) for name in sorted(names) if not name.startswith(".")):
            if is_lock_file(path.name):
                continue
            if path.suffix.lower() in suffixes:
                taken += 1
                yield _found(path, name_from_path(path.relative_to(folder)), is_in_folder=True)
            else:
                others.append(path.name)
    if not taken and any(Path(name).suffix.lower() in otherwise for name in others):
        yield from _in_folder(folder, list(otherwise), ())
        return
    for error in unreadable:
        problem = f"the folder cannot be read: {error.strerror}"
        yield InputError(problem, "check its permissions", Location(str(error.filename)))
    here = Location(str(folder))
    if not taken and not unreadable:
        hint = "name the files themselves, and their format with --from"
        yield InputError(f"the folder has no file that ends in {', '.join(suffixes)}", hint, here)
    elif others:
        count = "1 file" if len(others) == 1 else f"{len(others)} files"
        yield Notice(f"other files were passed over: {count}, such as {others[0]}", here)
