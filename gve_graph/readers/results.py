"""What a reader gives: each snapshot of a file, or the reason why it cannot be read."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from gve_graph.files.source_file import SourceFile
from gve_graph.model.errors import GveError, InputError
from gve_graph.model.images import Image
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


def with_files_beside(images: Iterable[Image], source: SourceFile) -> tuple[Image, ...]:
    """Offers the files that lie beside a recipe under its images' names, if their hashes agree."""
    found = []
    for image in images:
        if image.name and not (image.url or image.service):
            path = Path(source.path).parent / Path(image.name).name
            with suppress(InputError):
                offered = source.offer_image(path, image.name, image.key, image.label)
                if offered.sha256 and not image.sha256:
                    image = replace(offered, marks=image.marks)
        found.append(image)
    return tuple(found)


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
