"""A TAGML document as it is written: all branches one after another, and markup on offsets."""

from dataclasses import dataclass, field
from typing import Any

import regex

from gve_graph.model.markup.extents import Range, Ranged

FORK, BAR, JOIN = SIGNS = "\ud800", "\ud801", "\ud802"
"""`<|`, `|` and `|>` in a document's text. No text has these half characters."""
WRITTEN_SIGNS = {FORK: "<|", BAR: "|", JOIN: "|>"}
SIGN = regex.compile("[\ud800-\ud802]")

COMMENT = "!"
"""The name of a mark that is a comment. Its wording is the annotation `text`."""
KEEP_SPACE = "[! gve: the text starts here !]"
"""TAGML drops leading white space and has no escape for it. After this comment we keep it."""
SEPARATOR = "[!!]"
"""Keeps a branch that starts with `>` from reading as `|>`. It is not kept as a comment."""
CHECKOUT = " gve checkout "
"""The start of the comment that heads a checked-out file."""

NAME = r"\w+(?:-+\w+)*"
BLANKS = " \t\r\n"

MAX_OPEN_MARKUP = 1_000
MAX_VARIATION_DEPTH = 100
MAX_VALUE_DEPTH = 20
"""How deep lists, objects and rich text may nest, so that their JSON stays within its limit."""


@dataclass(slots=True, eq=False)
class Mark(Ranged):
    """A markup or a comment in a document.

    `ranges` are offsets in the document's text, and an empty mark has one range `(n, n)`. Of marks
    that start together, the lower number is written first. An empty mark at the edge of others
    lists in `inside` the numbers of those that hold it. `at` is its offset in the source.
    """

    number: int
    name: str
    layers: tuple[str, ...] = ()
    annotations: dict[str, Any] = field(default_factory=dict)
    ranges: list[Range] = field(default_factory=list)
    milestone: bool = False
    optional: bool = False
    suffix: str = ""
    parents: dict[str, int] = field(default_factory=dict)
    inside: tuple[int, ...] = ()
    at: int = 0


@dataclass(slots=True)
class Document:
    """A text with its marks, which include the comments. `layers` has each layer's parent."""

    text: str = ""
    marks: list[Mark] = field(default_factory=list)
    layers: dict[str, str | None] = field(default_factory=dict)
    namespaces: dict[str, str] = field(default_factory=dict)
    schemas: list[str] = field(default_factory=list)

    @property
    def markup(self) -> list[Mark]:
        return [mark for mark in self.marks if mark.name != COMMENT]


def first_reading(text: str) -> str:
    """Return the text along the first branch of each variation."""
    kept, skipping, start = [], 0, 0
    for found in SIGN.finditer(text):
        if not skipping:
            kept.append(text[start : found.start()])
        start = found.end()
        if skipping:
            skipping += (found[0] == FORK) - (found[0] == JOIN)
        elif found[0] == BAR:
            skipping = 1
    return "".join([*kept, text[start:]])


def with_signs(text: str) -> str:
    """Return the text with its variation marks as TAGML writes them, for messages."""
    return SIGN.sub(lambda found: WRITTEN_SIGNS[found[0]], text)
