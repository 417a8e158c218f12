"""Where each character of a snapshot stands when all versions are written as one text.

Operations cannot say whether three readings are three branches or two nested variations, nor
which text a commit overwrote. So the reader and each commit store the layout with the markup.
Every version is a selection from its cells, in their order.
"""

import hashlib
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import Any

from gve_graph.formats.tagml.document import BAR, COMMENT, FORK, JOIN, WRITTEN_SIGNS, Mark
from gve_graph.formats.tagml.lifetimes import Lifetime, Place, holds
from gve_graph.model.chain.chain import Chain
from gve_graph.model.chain.segments import Segment
from gve_graph.model.images import is_zone
from gve_graph.model.markup.extents import Range
from gve_graph.model.operations import Kind
from gve_graph.model.spans import Span

KEY = "tagml"
"""TAGML's key in `Scheme.extra`. Its value has the `layout`, the `operations` that this accounts
for and their `sum`, the number of `optional` markups, the `schemas`, and the `source`: "tagml", or
"bare" if the file had bare branches.
"""

DELETED, REPLACED = 1, 2
_READ = {written: sign for sign, written in WRITTEN_SIGNS.items()}


@dataclass(slots=True, eq=False)
class Cell:
    """Characters with consecutive IDs, where the operation of `layer` added or moved them.

    Text that a commit overwrote is `gone`: DELETED, or REPLACED by the next cell.
    """

    first: int
    text: str
    layer: int = 0
    gone: int = 0

    def part(self, start: int, end: int) -> "Cell":
        return Cell(self.first and self.first + start, self.text[start:end], self.layer, self.gone)


@dataclass(slots=True, eq=False)
class Sign:
    """A variation mark. `version` names the branch after it, if an operation made that.

    `holders` has the numbers of the markup around the variation, where the markup on its characters
    does not tell them.
    """

    text: str
    version: str = ""
    holders: tuple[int, ...] = ()


@dataclass(slots=True, eq=False)
class Point:
    """An empty markup, or a comment if `number` is 0. `inside` is as for a `Mark`."""

    number: int
    inside: tuple[int, ...] = ()
    comment: str = ""

    @classmethod
    def of(cls, mark: Mark) -> "Point":
        if mark.name == COMMENT:
            return cls(0, mark.inside, mark.annotations["text"])
        return cls(mark.number, mark.inside)


Item = Cell | Sign | Point


@dataclass(slots=True)
class Layout:
    """All versions of a chain as one list of items.

    Each cell lies within one segment, and every empty markup has its point.
    """

    chain: Chain
    items: list[Item]
    lifetimes: dict[Place, Lifetime]

    def is_in(self, cell: Cell, layer: int) -> bool:
        """Say whether the cell is part of the text of the version that has this layer."""
        return holds(self.lifetimes[segment_of(self.chain, cell.first), cell.layer], layer)

    def markup_on(self, cell: Cell) -> set[int]:
        held = self.chain.marking.covers.held(segment_of(self.chain, cell.first), cell.layer)
        items = self.chain.marking.items
        return {key for key in held if key > 0 and not is_zone(items[key])}


class PositionSet:
    """The positions whose flag is true, to be searched by range."""

    def __init__(self, flags: Iterable[bool]) -> None:
        self._positions = [position for position, flag in enumerate(flags) if flag]

    def any(self, start: int, end: int) -> bool:
        return bisect_left(self._positions, start) < bisect_left(self._positions, end)

    def ends(self, start: int, end: int) -> tuple[int, int] | None:
        """Return the first and the last position in the range, or None if it has none."""
        first, last = bisect_left(self._positions, start), bisect_left(self._positions, end) - 1
        return (self._positions[first], self._positions[last]) if first <= last else None


@dataclass(slots=True, eq=False)
class Variation:
    """A choice between branches.

    `signs` has the positions of its signs, from `<|` to `|>`. `outer` is the position of the sign
    that opens the branch which it lies in, or -1 if it lies in none.
    """

    outer: int
    signs: list[int] = field(default_factory=list)

    @property
    def branches(self) -> Iterator[Range]:
        return zip(self.signs, self.signs[1:], strict=False)

    def branch_end(self, opener: int) -> int:
        """Return the position of the sign that ends the branch which starts at `opener`."""
        return self.signs[bisect_right(self.signs, opener)]

    def needs_holders(self, text: PositionSet) -> bool:
        """Say whether too few branches have text to tell the markup around them from theirs."""
        return sum(text.any(*branch) for branch in self.branches) < 2


def variations(signs: Iterable[tuple[int, str]]) -> dict[int, Variation]:
    """Return the variation of each sign, by the sign's position."""
    found, stack = {}, list[Variation]()
    for position, sign in signs:
        if sign == FORK:
            stack.append(Variation(stack[-1].signs[-1] if stack else -1))
        found[position] = stack[-1]
        stack[-1].signs.append(position)
        if sign == JOIN:
            stack.pop()
    return found


def variations_in(items: Sequence[Item]) -> dict[int, Variation]:
    return variations((n, item.text) for n, item in enumerate(items) if isinstance(item, Sign))


def next_cells(items: Sequence[Item]) -> list[int]:
    """Return for each position the number of the first cell that can follow it in a version.

    Cells in the other branches of its own variation cannot follow it.
    """
    found = list(accumulate((isinstance(item, Cell) for item in items), initial=0))
    signs = variations_in(items)
    for position in reversed(range(len(items))):
        item = items[position]
        if isinstance(item, Point):
            found[position] = found[position + 1]
        elif isinstance(item, Sign) and item.text != FORK:
            found[position] = found[signs[position].signs[-1] + 1]
    return found


def is_balanced(signs: Iterable[str]) -> bool:
    bars: list[int] = []
    for sign in signs:
        if sign == FORK:
            bars.append(0)
        elif not bars or (sign == JOIN and not bars.pop()):
            return False
        elif sign == BAR:
            bars[-1] += 1
    return not bars


def note_holders(items: Sequence[Item], offsets: Sequence[int], marks: Iterable[Mark]) -> None:
    """Set the `holders` of the variations that need them. `offsets` has each item's start."""
    text = PositionSet(isinstance(item, Cell) for item in items)
    unclear = [
        (offsets[n], item)
        for n, variation in variations_in(items).items()
        if isinstance(item := items[n], Sign) and item.text == FORK
        if variation.needs_holders(text)
    ]
    starts = [start for start, _ in unclear]
    for mark in marks if unclear else ():
        for start, end in mark.ranges:
            for _, sign in unclear[bisect_left(starts, start) : bisect_right(starts, end - 1)]:
                if mark.number not in sign.holders:
                    sign.holders += (mark.number,)


def is_gone(item: Item) -> bool:
    return isinstance(item, Cell) and item.gone > 0


def checksum(base_length: int, steps: Iterable[tuple[Kind, int, int]]) -> str:
    """Hash each operation's kind, first removed or moved node, and count of added characters."""
    listed = " ".join(f"{kind.value} {first} {added}" for kind, first, added in steps)
    return hashlib.sha256(f"{base_length} {listed}".encode()).hexdigest()[:16]


def checksum_of(chain: Chain, count: int) -> str:
    steps = (version.step for version in chain.revised[:count])
    return checksum(
        chain.versions[0].length,
        (
            (s.operation.kind, s.passage[0].first if s.passage else 0, len(s.operation.value or ""))
            for s in steps
        ),
    )


def stored_form(items: Iterable[Item]) -> list[list[Any]]:
    rows: list[list[Any]] = []
    for item in items:
        if isinstance(item, Sign):
            rows.append([WRITTEN_SIGNS[item.text], item.version, *item.holders])
        elif isinstance(item, Point):
            rows.append([".", item.comment, item.number, *item.inside])
        elif rows and rows[-1][2:] == [item.layer, item.gone] and _continues(rows[-1], item):
            rows[-1][1] += len(item.text)
        else:
            rows.append([item.first, len(item.text), item.layer, item.gone])
    return rows


def _continues(row: list[Any], cell: Cell) -> bool:
    return isinstance(row[0], int) and row[0] + row[1] == cell.first


def settings_of(chain: Chain) -> dict[str, Any]:
    stored = chain.marking.scheme.extra.get(KEY)
    return stored if isinstance(stored, dict) else {}


def optional_markup(chain: Chain) -> set[int]:
    return {n for n, markup in chain.marking.items.items() if markup.extra.get("optional")}


def stored_layout(chain: Chain) -> tuple[list[Item], int] | None:
    """Return the stored layout, and the number of operations that it accounts for.

    Each cell lies within one segment. The result is None if no layout is stored, or if an undo, a
    rewrite or an edited file has made it out of date.
    """
    try:
        stored = settings_of(chain)
        count = stored["operations"]
        if len(optional_markup(chain)) < stored["optional"]:
            return None
        if count > len(chain.revised) or stored["sum"] != checksum_of(chain, count):
            return None
        items = [item for row in stored["layout"] for item in _items(chain, *row)]
    except (KeyError, TypeError, ValueError, IndexError):
        return None
    return (items, count) if is_balanced(i.text for i in items if isinstance(i, Sign)) else None


def _items(chain: Chain, head: Any, second: Any, *rest: int) -> Iterator[Item]:
    numbers = tuple(map(int, rest))
    if head == ".":
        yield Point(numbers[0], numbers[1:], str(second))
    elif isinstance(head, str):
        yield Sign(_READ[head], str(second), numbers)
    else:
        end = head + second
        while head < end:
            segment = segment_of(chain, head)
            start = segment.offset + head - segment.first
            text = segment.source[start : start + min(end, segment.last + 1) - head]
            yield Cell(head, text, numbers[0], numbers[1])
            head += len(text)


def segment_of(chain: Chain, node_id: int) -> Segment:
    found = chain.segments.get(node_id) or chain.holding([Span(node_id, 1)])[0][0]
    if not found.first <= node_id <= found.last:
        raise KeyError(node_id)
    return found
