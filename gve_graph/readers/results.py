"""What a reader gives: each snapshot of a file, or the reason why it cannot be read."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from gve_graph.files.source_file import SourceFile
from gve_graph.model.errors import GveError
from gve_graph.model.operations import REMOVALS, NodeId
from gve_graph.model.run.spellings import ACCENT
from gve_graph.model.snapshot import Snapshot


class ReadResult(NamedTuple):
    """One snapshot of a file, or why it cannot be read while the file's others can.

    `title` names the snapshot only if the file holds several.
    """

    title: str
    result: Snapshot | GveError


Reader = Callable[[SourceFile], Iterable[ReadResult]]
"""Reads a file's snapshots. It raises `InputError` if the whole file is unreadable."""


def warn_of_cut_accents(source: SourceFile, snapshot: Snapshot) -> None:
    """Warns if IDs seem to be counted without the accents that a program has decomposed."""
    base = snapshot.base
    if base.isascii() or snapshot.base_ids or not ACCENT.search(base):
        return
    for number, operation in enumerate(snapshot.operations, 1):
        at = operation.at
        if operation.kind not in REMOVALS or not isinstance(at, NodeId):
            continue
        if ACCENT.match(base, at.node_id + at.run - 1):
            problem = f"operation {number} parts a letter from its accent, which has its own ID"
            source.warn(problem, operation.origin.line if operation.origin else 0)
            return
