"""Index to segment and segment to index, in logarithmic time: a counted B-tree."""

from collections.abc import Iterable, Sequence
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
        self.splice((), list(segments), end)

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

    def splice(self, old: Sequence[Segment], new: Sequence[Segment], right: Segment) -> None:
        """Put `new` in place of `old`, the segments just before `right`."""
        block = right.block
        children, sizes = block.children, block.sizes
        end = children.index(right)
        start = end - len(old)
        if start < 0:
            for segment in old[:-start]:
                self._remove(segment)
            start = 0
        added = []
        for segment in new:
            segment.block = block
            added.append(segment.size)
        _resize(block, sum(added) - sum(sizes[start:end]))
        children[start:end], sizes[start:end] = new, added
        if len(sizes) > _FANOUT:
            self._divide(block)

    def _remove(self, segment: Segment) -> None:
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

    def dismantle(self) -> None:
        blocks = [self._root]
        for block in blocks:
            if type(block.children[0]) is Block:
                blocks += block.children
            block.children = []

    def _divide(self, block: Block) -> None:
        while len(block.sizes) > _FANOUT:
            children, sizes, half = block.children, block.sizes, _FANOUT // 2
            cuts = range(half, len(sizes) - 1, half)
            ends = [*cuts[1:], len(sizes)]
            siblings = [Block(children[a:b], sizes[a:b]) for a, b in zip(cuts, ends, strict=True)]
            del children[half:], sizes[half:]
            parent = block.block
            if parent is None:
                parent = self._root = Block([block], [0])
            slot = parent.children.index(block)
            parent.children[slot + 1 : slot + 1] = siblings
            parent.sizes[slot : slot + 1] = [sum(each.sizes) for each in (block, *siblings)]
            for sibling in siblings:
                sibling.block = parent
            block = parent


def _resize(block: Block, change: int) -> None:
    while (parent := block.block) is not None:
        parent.sizes[parent.children.index(block)] += change
        block = parent
