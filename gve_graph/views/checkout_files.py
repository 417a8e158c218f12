"""Reads checked-out files, and saves them without overwriting uncommitted work."""

import os
from pathlib import Path
from typing import NamedTuple

from gve_graph.files import PathLike
from gve_graph.files.keeping import Keeper
from gve_graph.files.saving import unwritable
from gve_graph.files.source_file import SourceFile
from gve_graph.model import names
from gve_graph.model.errors import ConflictError, InputError, Location
from gve_graph.views.checkouts import Header, checksum, read_header
from gve_graph.views.results import Checkout


class CheckoutFile(NamedTuple):
    """A checked-out file whose header has been read.

    `path` is its name in messages, and `start` the offset in `source` after the header.
    """

    source: str
    path: str
    header: Header
    start: int

    @property
    def edited(self) -> bool:
        return checksum(self.source[self.start :]) != self.header.sum


def read_checkout(
    file: PathLike | bytes, snapshot: str | None = None, encoding: str | None = None
) -> CheckoutFile:
    """Read a checkout. If `snapshot` is given, refuse a checkout of any other snapshot."""
    if isinstance(file, bytes):
        opened = SourceFile("<checkout>", file, encoding)
    else:
        opened = SourceFile.open(Path(file), encoding)
    source = opened.text(keep_line_ends=True)
    if "\n" not in source:
        # A line feed follows the header, so an editor has made carriage returns of them all.
        source = source.replace("\r", "\n")
    header, start = read_header(source, opened.path)
    if snapshot is not None and header.snapshot != names.snapshot_id(snapshot):
        problem = f"this is a checkout of {header.snapshot}, not of {names.snapshot_id(snapshot)}"
        raise InputError(problem, "send it to its own snapshot", Location(opened.path, 1))
    return CheckoutFile(source, opened.path, header, start)


def save_checkout(checkout: Checkout, output: PathLike, keeper: Keeper, *, force: bool) -> Path:
    """Save a checkout in the file or folder `output`, and return the file's path.

    An `output` that ends in a separator is a folder, which is made if it does not exist.
    """
    path = Path(output)
    try:
        if os.fspath(output).endswith(("/", os.sep)):
            path.mkdir(parents=True, exist_ok=True)
        path = path / checkout.filename if path.is_dir() else path
        taken = path.is_file()
    except OSError as error:
        raise unwritable(path, error) from None
    refusal = _refusal(path) if taken else None
    if refusal and not force:
        raise refusal
    keeper.save(path, checkout.text, expendable=taken and not refusal)
    return path


def _refusal(path: Path) -> ConflictError | None:
    """Says why the file may hold someone's work, unless it is an unedited checkout."""
    hint, where = "name another file with -o, or --force to overwrite it", Location(str(path))
    try:
        edited = read_checkout(path).edited
    except InputError:
        return ConflictError("this file exists, and is no unedited checkout", hint, where)
    problem = "this file has work that is not committed"
    return ConflictError(problem, f"commit it, or {hint}", where) if edited else None
