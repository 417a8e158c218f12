"""The items of a layout while a commit works on them, each with its offset and its markup."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from gve_graph.formats.tagml.document import FORK, JOIN
from gve_graph.formats.tagml.layout import (
    REPLACED,
    Cell,
    Item,
    Point,
    PositionSet,
    Sign,
    Variation,
    variations_in,
)
from gve_graph.formats.tagml.layout_document import LayoutDocument
from gve_graph.model.markup.extents import Range


@dataclass(slots=True, eq=False)
class MarkedItem:
    """An item of a layout, with what a commit needs to know about it.

    Attributes:
        item: The cell, sign or point.
        at: Its offset in the text that the editor sees.
        size: Its length in that text, which is 0 if the editor does not see it.
        keys: The numbers of the markup on a cell, or around a variation.
        replaced: Whether it is unseen text that the text after it replaced.
        live: Whether the version that the commit starts from has this text, or takes the branch
            that this sign opens.
        edited: Whether the commit adds or overwrites it.
        was_read: Whether, before the commit, it lay in a branch that the newest text takes and
            outside any optional markup that this text leaves out.
    """

    item: Item
    at: int
    size: int
    keys: set[int] = field(default_factory=set)
    replaced: bool = False
    live: bool = False
    edited: bool = False
    was_read: bool = False

    @property
    def cell(self) -> Cell | None:
        return self.item if isinstance(self.item, Cell) else None

    @property
    def sign(self) -> str:
        return self.item.text if isinstance(self.item, Sign) else ""

    @property
    def is_text(self) -> bool:
        return isinstance(self.item, Cell) and not self.item.gone


def marked_items_of(rendered: LayoutDocument) -> list[MarkedItem]:
    """Copy the items of a document's layout, so that a commit can change them."""
    layout, items = rendered.layout, []
    for item, start, end in rendered.spans():
        marked = MarkedItem(replace(item), start, end - start)
        if isinstance(item, Cell):
            marked.keys, marked.replaced = layout.markup_on(item), item.gone == REPLACED
            marked.live = layout.is_in(item, rendered.head.layer)
        elif isinstance(item, Sign):
            marked.keys = set(item.holders)
        items.append(marked)
    live = PositionSet(s.live for s in items)
    text = PositionSet(s.is_text for s in items)
    for variation in set(variations_of(items).values()):
        taken, _ = max(variation.branches, key=lambda b: (live.any(*b), not text.any(*b), b))
        items[taken].live = True
    return items


def items_of(items: list[MarkedItem], renumbered: Mapping[int, int]) -> Iterator[Item]:
    """Yield the layout to store. A variation with text in under two branches gets holders."""
    variations = variations_of(items)
    text = PositionSet(s.is_text for s in items)
    cells = PositionSet(bool(s.cell) for s in items)
    for position, marked in enumerate(items):
        item = marked.item
        if isinstance(item, Point):
            inside = tuple(renumbered.get(number, number) for number in item.inside)
            item = Point(max(renumbered.get(item.number, item.number), 0), inside, item.comment)
        elif isinstance(item, Sign) and item.text == FORK:
            branches, holders = variations[position].branches, set[int]()
            if variations[position].needs_holders(text):
                ends = [found[0] for branch in branches if (found := cells.ends(*branch))]
                around = set.intersection(*(items[n].keys for n in ends)) if ends[1:] else set()
                holders = {renumbered.get(number, number) for number in marked.keys | around}
            item = Sign(FORK, item.version, tuple(sorted(holders)))
        yield item


def variations_of(items: Sequence[MarkedItem]) -> dict[int, Variation]:
    return variations_in([marked.item for marked in items])


def cut(items: Iterable[MarkedItem], offsets: Iterable[int]) -> Iterator[MarkedItem]:
    """Yield the items, with each cell cut at those of the offsets that fall inside it."""
    ordered = sorted(set(offsets))
    for marked in items:
        at, end = marked.at, marked.at + marked.size
        inner = ordered[bisect_right(ordered, at) : bisect_left(ordered, end)]
        if not inner or not isinstance(marked.item, Cell):
            yield marked
            continue
        for start, stop in zip([at, *inner], [*inner, end], strict=True):
            part = marked.item.part(start - at, stop - at)
            yield replace(marked, item=part, at=start, size=stop - start, keys=set(marked.keys))


class CoveredItems:
    """Finds the cells and variations that markup covers, among items cut at its edges."""

    def __init__(self, items: Iterable[MarkedItem]) -> None:
        self._items = [marked for marked in items if marked.cell or marked.sign == FORK]
        self._offsets = [marked.at for marked in self._items]

    def within(self, ranges: Iterable[Range]) -> Iterator[MarkedItem]:
        offsets = self._offsets
        for start, end in ranges:
            for marked in self._items[bisect_left(offsets, start) : bisect_left(offsets, end)]:
                if marked.size or marked.replaced or marked.at > start:
                    yield marked


class InsertionPoints:
    """Finds where something added at an offset goes: right after the last seen item."""

    def __init__(self, items: Sequence[MarkedItem]) -> None:
        self._items = items
        self._variations = variations_of(items)
        self._after = {s.at + s.size: n + 1 for n, s in enumerate(items) if s.size}

    def at(self, offset: int) -> int:
        """Return the position for an offset.

        At the end of a branch whose signs the editor does not see, it is after the variation.
        """
        items = self._items
        position = probe = self._after.get(offset, 0)
        while probe < len(items) and not (marked := items[probe]).size:
            if marked.sign == FORK or marked.is_text:
                break
            if marked.sign:
                position = probe = self._variations[probe].signs[-1] + 1
            else:
                probe += 1
        return position


def enclosing(items: Sequence[MarkedItem]) -> list[int]:
    """Return for each position that of the sign which opens its branch, or -1 if none does."""
    found, stack = [], [-1]
    for position, marked in enumerate(items):
        if marked.sign and marked.sign != FORK:
            stack.pop()
        found.append(stack[-1])
        if marked.sign and marked.sign != JOIN:
            stack.append(position)
    return found
