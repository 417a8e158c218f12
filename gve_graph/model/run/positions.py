"""Converts between indexes and segments in logarithmic time, with a counted B-tree.

`list.index` looks at every object that it passes, and in a book each is a miss in the processor's
cache. So a block knows its slot, and a leaf is searched from the slot that was last used.
"""

from collections.abc import Iterable, Sequence
from typing import Any

from gve_graph.model.chain.segments import Block, Segment

_FANOUT = 24


class Positions:
    """The order of the cursor's segments. The chain's end is always the last of them."""

    def __init__(self, segments: Iterable[Segment], end: Segment) -> None:
        self._root = Block([end], [0])
        self._height = 1
        self._last_slot = 0
        self.splice((), list(segments), end)

    def locate(self, index: int) -> tuple[Segment, int]:
        """The segment with that character, and the offset in it. The index must exist."""
        node: Any = self._root
        for _ in range(self._height):
            slot = 0
            for size in node.sizes:
                if index < size:
                    break
                index -= size
                slot += 1
            node = node.children[slot]
        self._last_slot = slot
        return node, index

    def index_of(self, segment: Segment) -> int:
        node = segment.block
        index = sum(node.sizes[: node.children.index(segment)])
        while (block := node.block) is not None:
            index += sum(block.sizes[: node.slot])
            node = block
        return index

    def splice(self, old: Sequence[Segment], new: Sequence[Segment], right: Segment) -> None:
        """Put `new` in place of `old`, the segments just before `right`."""
        block = right.block
        children, sizes = block.children, block.sizes
        end = self._slot(children, right)
        start = end - len(old)
        if start < 0:
            for segment in old[:-start]:
                self._remove(segment)
            start = 0
        change = -sum(sizes[start:end]) if old else 0
        added = []
        for segment in new:
            segment.block = block
            added.append(segment.size)
            change += segment.size
        _resize(block, change)
        children[start:end], sizes[start:end] = new, added
        if len(sizes) > _FANOUT:
            self._divide(block)

    def split(self, left: Segment, right: Segment) -> None:
        block = right.block = left.block
        children, sizes = block.children, block.sizes
        slot = self._slot(children, left)
        sizes[slot] = left.size
        children.insert(slot + 1, right)
        sizes.insert(slot + 1, right.size)
        if len(sizes) > _FANOUT:
            self._divide(block)

    def break_cycles(self) -> None:
        blocks = [self._root]
        for block in blocks:
            if type(block.children[0]) is Block:
                blocks += block.children
            block.children = []

    def _slot(self, children: list[Any], segment: Segment) -> int:
        try:
            return children.index(segment, self._last_slot)
        except ValueError:
            self._last_slot = 0
            return children.index(segment)

    def _remove(self, segment: Segment) -> None:
        block = segment.block
        _resize(block, -segment.size)
        slot = self._slot(block.children, segment)
        del block.children[slot], block.sizes[slot]
        while not block.children and (parent := block.block) is not None:
            del parent.children[block.slot], parent.sizes[block.slot]
            parent.renumber(block.slot)
            block = parent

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
                self._height += 1
            slot = block.slot
            parent.children[slot + 1 : slot + 1] = siblings
            parent.sizes[slot : slot + 1] = [sum(each.sizes) for each in (block, *siblings)]
            parent.renumber(slot + 1)
            for sibling in siblings:
                sibling.block = parent
            block = parent


def _resize(block: Block, change: int) -> None:
    while (parent := block.block) is not None:
        parent.sizes[block.slot] += change
        block = parent
