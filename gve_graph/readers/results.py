"""What a reader gives: each snapshot of a file, or the reason why it cannot be read."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from gve_graph.files.source_file import SourceFile
from gve_graph.model.errors import GveError
from gve_graph.model.snapshot import Snapshot


class ReadResult(NamedTuple):
    """One snapshot of a file, or why it cannot be read while the file's others can.

    `title` names the snapshot only if the file holds several.
    """

    title: str
    result: Snapshot | GveError


Reader = Callable[[SourceFile], Iterable[ReadResult]]
"""Reads a file's snapshots. It raises `InputError` if the whole file is unreadable."""
