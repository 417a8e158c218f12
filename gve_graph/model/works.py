"""A work is snapshots of one corpus in an order, with labels and with metadata of its own."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from gve_graph.model.metadata import Metadata, inheriting, with_title
from gve_graph.model.source_document import SourceDocument

MAX_PARTS = 200_000

_DIGITS = re.compile(r"([0-9]{1,18})")


class Part(NamedTuple):
    """A snapshot's name in the work's corpus, and a label such as its folio.

    `file` is the part's path from the folder of the work's file, if the work was read from one.
    A part with no name only holds a place, for a snapshot whose own file says that it goes there.
    """

    name: str
    label: str = ""
    file: str = ""


@dataclass(frozen=True, slots=True)
class Work:
    """A part may name a snapshot that is not stored, and so keeps that snapshot's place.

    Attributes:
        name: The work's name in its corpus.
        is_read: Whether a file declared the work. Such works pass their metadata on first.
        source: The file that it was read from, with the files that this includes but the parts.
    """

    name: str
    title: str = ""
    description: str = ""
    metadata: Metadata = field(default_factory=dict)
    parts: tuple[Part, ...] = ()
    is_read: bool = False
    source: SourceDocument | None = None

    def stated(self) -> Metadata:
        """Returns the work's metadata, with its title and description as two more keys."""
        return with_title(self.metadata, self.title, self.description)


class Place(NamedTuple):
    """Where a snapshot stands in a work of `size` parts. `work` itself lists none of them."""

    work: Work
    position: int
    label: str
    size: int


def inherited_from(places: Iterable[Place]) -> Metadata:
    """Joins the works' metadata. A chapter's, being the smaller work, goes before its book's."""
    found: Metadata = {}
    for place in sorted(places, key=lambda p: (not p.work.is_read, p.size, p.work.name)):
        found = inheriting(found, place.work.metadata)
    return found


def main_place(places: Iterable[Place]) -> Place | None:
    """Chooses the work by which a snapshot is cited: the book, and not its chapter."""
    return min(places, key=lambda p: (not p.work.is_read, -p.size, p.work.name), default=None)


def caption(name: str, title: str, places: Iterable[Place]) -> str:
    """Returns what a snapshot is called: its title, or its work and label, or else its name."""
    place = main_place(places)
    if title or place is None:
        return title or name
    return f"{place.work.title or place.work.name}, {place.label or name}"


def read_on(texts: Iterable[str]) -> str:
    """Joins the texts of a work's parts, so that each starts on a new line."""
    filled = [text for text in texts if text]
    return "".join([text.removesuffix("\n") + "\n" for text in filled[:-1]] + filled[-1:])


def natural_order(name: str) -> list[str | int]:
    """Is the key that sorts `page-2` before `page-10`, and `5r` before `5v`."""
    return [int(p) if n % 2 else p.casefold() for n, p in enumerate(_DIGITS.split(name))]
