"""A layout while a commit works on it: each item with its offset and its markup."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from gve_graph.formats.tagml.document import FORK, JOIN, Range
from gve_graph.formats.tagml.layout import (
    REPLACED,
    Cell,
    Item,
    Point,
    Sign,
    Variation,
    variations_in,
)
from gve_graph.formats.tagml.layout_document import Shown
from gve_graph.formats.tagml.lifetimes import holds


@dataclass(slots=True, eq=False)
class Strand:
    """`at` and `size` are in the text that the editor sees; what they do not see has no size.

    `keys` is the markup on a cell or around a variation. Unseen text that `leans` was replaced by
    the text after it. `live` text is in the version that the commit starts from, and `live` signs
    open the branches that it takes. `edited` is what the commit adds or overwrites, and
    `was_read` says whether the variations and the optional markup let a cell through before it.
    """

    item: Item
    at: int
    size: int
    keys: set[int] = field(default_factory=set)
    leans: bool = False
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


def strands_of(shown: Shown) -> list[Strand]:
    layout, strands = shown.layout, []
    for item, start, end in zip(layout.items, shown.offsets, shown.offsets[1:], strict=False):
        strand = Strand(replace(item), start, end - start)
        if isinstance(item, Cell):
            strand.keys, strand.leans = layout.markup_on(item), item.gone == REPLACED
            strand.live = holds(layout.lifetime(item), shown.head.layer)
        elif isinstance(item, Sign):
            strand.keys = set(item.holders)
        strands.append(strand)
    live, text = Tally(s.live for s in strands), Tally(s.is_text for s in strands)
    for variation in set(variations_of(strands).values()):
        taken, _ = max(variation.branches, key=lambda b: (live.any(*b), not text.any(*b), b))
        strands[taken].live = True
    return strands


def items_of(strands: list[Strand], renumbered: Mapping[int, int]) -> Iterator[Item]:
    """The layout to store. A variation with text in fewer than two branches notes its holders."""
    variations = variations_of(strands)
    text, cells = Tally(s.is_text for s in strands), Tally(bool(s.cell) for s in strands)
    for position, strand in enumerate(strands):
        item = strand.item
        if isinstance(item, Point):
            inside = tuple(renumbered.get(number, number) for number in item.inside)
            item = Point(max(renumbered.get(item.number, item.number), 0), inside, item.comment)
        elif isinstance(item, Sign) and item.text == FORK:
            branches, holders = list(variations[position].branches), set[int]()
            if sum(text.any(*branch) for branch in branches) < 2:
                ends = [found[0] for branch in branches if (found := cells.ends(*branch))]
                around = set.intersection(*(strands[n].keys for n in ends)) if ends[1:] else set()
                holders = {renumbered.get(number, number) for number in strand.keys | around}
            item = Sign(FORK, item.version, tuple(sorted(holders)))
        yield item


def variations_of(strands: Sequence[Strand]) -> dict[int, Variation]:
    return variations_in([strand.item for strand in strands])


class Tally:
    """Answers whether any position in a range has a property."""

    def __init__(self, flags: Iterable[bool]) -> None:
        self._positions = [position for position, flag in enumerate(flags) if flag]

    def any(self, start: int, end: int) -> bool:
        return bisect_left(self._positions, start) < bisect_left(self._positions, end)

    def ends(self, start: int, end: int) -> tuple[int, int] | None:
        first, last = bisect_left(self._positions, start), bisect_left(self._positions, end) - 1
        return (self._positions[first], self._positions[last]) if first <= last else None


def cut(strands: Iterable[Strand], offsets: Iterable[int]) -> Iterator[Strand]:
    ordered = sorted(set(offsets))
    for strand in strands:
        at, end = strand.at, strand.at + strand.size
        inner = ordered[bisect_right(ordered, at) : bisect_left(ordered, end)]
        if not inner or not isinstance(strand.item, Cell):
            yield strand
            continue
        for start, stop in zip([at, *inner], [*inner, end], strict=True):
            part = strand.item.part(start - at, stop - at)
            yield replace(strand, item=part, at=start, size=stop - start, keys=set(strand.keys))


class Finder:
    """Finds the cells and variations that markup covers, among strands cut at its edges."""

    def __init__(self, strands: Iterable[Strand]) -> None:
        self._strands = [strand for strand in strands if strand.cell or strand.sign == FORK]
        self._offsets = [strand.at for strand in self._strands]

    def within(self, ranges: Iterable[Range]) -> Iterator[Strand]:
        offsets = self._offsets
        for start, end in ranges:
            for strand in self._strands[bisect_left(offsets, start) : bisect_left(offsets, end)]:
                if strand.size or strand.leans or strand.at > start:
                    yield strand


class Gaps:
    """Finds the position at which something is put at an offset: right after what is seen."""

    def __init__(self, strands: Sequence[Strand]) -> None:
        self._strands = strands
        self._variations = variations_of(strands)
        self._after = {s.at + s.size: n + 1 for n, s in enumerate(strands) if s.size}

    def at(self, offset: int) -> int:
        """At the end of a branch whose signs are not seen, that is after its variation."""
        strands = self._strands
        position = probe = self._after.get(offset, 0)
        while probe < len(strands) and not (strand := strands[probe]).size:
            if strand.sign == FORK or strand.is_text:
                break
            if strand.sign:
                position = probe = self._variations[probe].signs[-1] + 1
            else:
                probe += 1
        return position


def enclosing(strands: Sequence[Strand]) -> list[int]:
    """For each position, that of the sign which opens its branch, or -1."""
    found, stack = [], [-1]
    for position, strand in enumerate(strands):
        if strand.sign and strand.sign != FORK:
            stack.pop()
        found.append(stack[-1])
        if strand.sign and strand.sign != JOIN:
            stack.append(position)
    return found
