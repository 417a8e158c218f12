"""Segments and their links: the part of the chain that spells the texts."""

from bisect import bisect_right
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

from gve_graph.model.chain.features import FeatureHistory

START = 0
END = -1
"""What stands for `first` in the two empty segments that every path starts and ends at."""

_SINCE = attrgetter("since")


@dataclass(slots=True, eq=False)
class Link:
    """Says that `target` follows a segment in the layers `since <= n < until`."""

    target: "Segment"
    since: int
    until: int


class Block:
    """A node of the tree in `positions`: segments or further blocks, with the size of each."""

    __slots__ = ("block", "children", "sizes", "slot")

    def __init__(self, children: list[Any], sizes: list[int]) -> None:
        self.children = children
        self.sizes = sizes
        self.block: Block | None = None
        self.slot = 0
        for child in children:
            child.block = self
        self.renumber(0)

    def renumber(self, start: int) -> None:
        children = self.children
        if children and type(children[0]) is Block:
            for slot in range(start, len(children)):
                children[slot].slot = slot


class Segment:
    """Characters with consecutive IDs that no operation separates.

    When it is split it keeps its first character, so a link to it stays right.
    """

    __slots__ = (
        "block",
        "born",
        "features",
        "first",
        "links",
        "live",
        "offset",
        "previous",
        "removed_in",
        "size",
        "source",
        "uses",
    )

    # These describe the cursor's version, and mean nothing in a chain read from the graph.
    previous: "Segment"
    block: Block

    def __init__(self, first: int, source: str, offset: int, size: int, born: int) -> None:
        self.first = first
        # Halves share the string: copying it at each split would be quadratic.
        self.source = source
        self.offset = offset
        self.size = size
        self.born = born
        self.links: list[Link] = []
        self.features: FeatureHistory | None = None
        self.uses = 0
        self.live = False
        self.removed_in = 0

    @property
    def text(self) -> str:
        return self.source[self.offset : self.offset + self.size]

    @property
    def last(self) -> int:
        return self.first + self.size - 1

    def after(self, layer: int) -> "Segment":
        """Returns the segment after this one in a layer. The layer must contain this segment."""
        links = self.links
        link = links[-1]
        if link.since > layer:
            link = links[bisect_right(links, layer, key=_SINCE) - 1]
        if not link.since <= layer < link.until:
            raise IndexError(f"no link leaves node {self.last} in layer {layer}")
        return link.target

    def __repr__(self) -> str:
        """Leaves out the segment's text, because every failed `list.index` builds this string."""
        return f"Segment({self.first}..{self.last})"
