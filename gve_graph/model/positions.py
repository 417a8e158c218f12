"""Index to segment and segment to index, in logarithmic time: a counted B-tree."""

from collections.abc import Iterable
from typing import Any

from gve_graph.model.segments import Segment

_FANOUT = 24


class Block:
    """Segments, or further blocks, with the number of characters under each."""

    __slots__ = ("block", "children", "sizes")

    def __init__(self, children: list[Any], sizes: list[int]) -> None:
        self.children = children
        self.sizes = sizes
        self.block: Block | None = None
        for child in children:
            child.block = self


class Positions:
    """The order of the cursor's segments. The chain's end is always the last of them."""

    def __init__(self, segments: Iterable[Segment], end: Segment) -> None:
        self._root = Block([end], [0])
        for segment in segments:
            self.insert(segment, end)

    def locate(self, index: int) -> tuple[Segment, int]:
        """The segment with that character, and the offset in it. The index must exist."""
        node: Any = self._root
        while type(node) is Block:
            slot = 0
            for size in node.sizes:
                if index < size:
                    break
                index -= size
                slot += 1
            node = node.children[slot]
        return node, index

    def index_of(self, segment: Segment) -> int:
        index = 0
        node: Segment | Block = segment
        while (block := node.block) is not None:
            index += sum(block.sizes[: block.children.index(node)])
            node = block
        return index

    def insert(self, segment: Segment, before: Segment) -> None:
        block = segment.block = before.block
        slot = block.children.index(before)
        block.children.insert(slot, segment)
        block.sizes.insert(slot, segment.size)
        _resize(block, segment.size)
        if len(block.sizes) > _FANOUT:
            self._divide(block)

    def remove(self, segment: Segment) -> None:
        _resize(segment.block, -segment.size)
        node: Segment | Block = segment
        while (block := node.block) is not None:
            slot = block.children.index(node)
            del block.children[slot], block.sizes[slot]
            if block.children:
                break
            node = block

    def split(self, left: Segment, right: Segment) -> None:
        block = right.block = left.block
        slot = block.children.index(left)
        block.children.insert(slot + 1, right)
        block.sizes[slot : slot + 1] = left.size, right.size
        if len(block.sizes) > _FANOUT:
            self._divide(block)

    def _divide(self, block: Block) -> None:
        while len(block.sizes) > _FANOUT:
            half = _FANOUT // 2
            sibling = Block(block.children[half:], block.sizes[half:])
            del block.children[half:], block.sizes[half:]
            parent = block.block
            if parent is None:
                parent = self._root = Block([block], [0])
            slot = parent.children.index(block)
            sibling.block = parent
            parent.children.insert(slot + 1, sibling)
            parent.sizes[slot : slot + 1] = sum(block.sizes), sum(sibling.sizes)
            block = parent


def _resize(block: Block, change: int) -> None:
    while (parent := block.block) is not None:
        parent.sizes[parent.children.index(block)] += change
        block = parent
