"""Collects the changes to a document's text, and writes the document with them.

What is inserted at one spot forms a list of items. An item is some XML, or the start or end of a
mark. Only when all marks are known is it decided which of them can be elements. The others cross
something, and are written as two empty elements.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from enum import IntEnum
from itertools import groupby

from gve_graph.export.tei_document.content_models import INLINE, TEXT_ONLY
from gve_graph.export.tei_document.source_map import SourceMap, Spot
from gve_graph.files.xml_tags import Tags
from gve_graph.model.markup.overflow import free_name

_ID = re.compile(r"""\sxml:id\s*=\s*(?:"[^"]*"|'[^']*')""")
_NAME_IN_TAG = re.compile(r"(</?)(?=\w)")


class Rank(IntEnum):
    """Of two marks that cross, the one with the lower rank stays an element."""

    ADDITION = 0
    PASSAGE = 1
    REVISION = 2
    MARKUP = 3
    NOTE = 4


@dataclass(slots=True, eq=False)
class Mark:
    """Something that lies on a stretch of text. `write` gives the XML at its start and its end.

    `holder` is the element of the document in which it is an element, or None if it cannot be.
    """

    rank: Rank
    write: "Callable[[Mark], tuple[str, str]]"
    holder: Tags | None = None
    start: "Item | None" = None
    end: "Item | None" = None
    extent: list[int] = field(default_factory=list)
    number: int = 0


@dataclass(slots=True, eq=False)
class Item:
    spot: Spot
    xml: str = ""
    mark: Mark | None = None
    previous: "Item | None" = None
    next: "Item | None" = None

    @property
    def is_start(self) -> bool:
        return self.mark is not None and self.mark.start is self


class Draft:
    """A position is the item after which something is to be inserted."""

    def __init__(self, source: SourceMap) -> None:
        self.source = source
        self.unwrapped: set[Tags] = set()
        self._ends: dict[int, tuple[Item, Item]] = {}
        self._replaced: list[tuple[int, int, str]] = []
        self._marks: list[Mark] = []
        self._new_ids: set[str] = set()
        prefix, colon, _ = source.all_tags[0].qualified_name.rpartition(":")
        self._prefix = prefix + colon

    def new_id(self, wish: str) -> str:
        key = wish
        while key in self._new_ids or key in self.source.document.ids:
            self._new_ids.add(key)
            key = free_name(wish, self._new_ids)
        self._new_ids.add(key)
        return key

    def replace(self, start: int, end: int, xml: str = "") -> None:
        self._replaced.append((start, end, self._prefixed(xml)))

    def keep(self, start: int, end: int, raw: str) -> None:
        """Replaces as `replace` does, with XML that comes from the document itself."""
        self._replaced.append((start, end, raw))

    def remove(self, tags: Tags, xml: str = "") -> None:
        self.replace(tags.start, tags.end, xml)

    def unwrap(self, tags: Tags) -> None:
        self.unwrapped.add(tags)
        self.replace(tags.start, tags.opened)
        self.replace(tags.closing, tags.end)

    def is_removed(self, tags: Tags) -> bool:
        return any(start <= tags.start and tags.end <= end for start, end, _ in self._replaced)

    def first(self, spot: Spot) -> Item:
        """Returns the position before all that is inserted at the spot."""
        if (key := self._key(spot)) not in self._ends:
            head, tail = self._ends[key] = Item(spot), Item(spot)
            head.next, tail.previous = tail, head
        return self._ends[key][0]

    def last(self, spot: Spot) -> Item:
        head = self.first(spot)
        return self._ends[self._key(spot)][1].previous or head

    def insert(self, position: Item, xml: str = "", mark: Mark | None = None) -> Item:
        following = position.next
        assert following is not None
        position.next = following.previous = Item(position.spot, xml, mark, position, following)
        return position.next

    def mark(self, mark: Mark, start: Item, end: Item) -> Item:
        """Puts a mark between two positions, and returns the position after it."""
        if mark.rank is not Rank.NOTE:
            start, end = self._widened(start, end)
            mark.holder = self._common_holder(start.spot, end.spot)
        mark.start = self.insert(start, mark=mark)
        mark.end = self.insert(mark.start if end is start else end, mark=mark)
        mark.number = len(self._marks)
        self._marks.append(mark)
        return mark.end

    def past_marks(self, position: Item, *, after: bool, climbs: bool) -> Item:
        """Moves a position beside some text out of the marks and inline elements that end there.

        It stays in a transposed passage, so that what is inserted moves with that.
        """
        while True:
            while _can_leave(beyond := position.next if after else position, after=after):
                position = (beyond if after else position.previous) or position
            outer = self._outside(position, after=after) if climbs else None
            if outer is None:
                return position
            position = outer

    def holder(self, spot: Spot) -> Tags:
        """Returns the element in which XML that is inserted at the spot will stand."""
        parent = spot.parent
        while parent.parent and (parent in self.unwrapped or parent.name in TEXT_ONLY):
            parent = parent.parent
        return parent

    def text(self) -> str:
        lists = [list(self._sorted(self._ends[key][0])) for key in self._number_extents()]
        self._break_crossings([item for items in lists for item in items])
        for mark in self._marks:
            if mark.start and mark.end:
                mark.start.xml, mark.end.xml = mark.write(mark)
        edits = [*map(self._edit, filter(None, lists)), *self._replaced]
        text, written, done = self.source.text, list[str](), 0
        for start, end, xml in sorted(edits, key=lambda edit: edit[:2]):
            written += text[done:start], xml
            done = max(done, end)
        return "".join([*written, text[done:]])

    def _key(self, spot: Spot) -> int:
        """What goes into an element that is a single tag goes before the end of that tag."""
        return spot.parent.end - len("/>") if spot.parent.is_single else spot.offset

    def _outside(self, position: Item, *, after: bool) -> Item | None:
        is_outermost = (
            (position.next and not position.next.next) if after else not position.previous
        )
        spot = self.source.outside(position.spot, after=after) if is_outermost else None
        return spot and (self.first(spot) if after else self.last(spot))

    def _widened(self, start: Item, end: Item) -> tuple[Item, Item]:
        """Takes in the elements that lie wholly in the stretch, if its ends then share a holder."""
        starts = {self.holder(each.spot): each for each in self._outwards(start, after=False)}
        ends = self._outwards(end, after=True)
        found = ((starts.get(self.holder(each.spot)), each) for each in ends)
        return next(((first, last) for first, last in found if first), (start, end))

    def _outwards(self, position: Item | None, *, after: bool) -> Iterator[Item]:
        while position is not None:
            yield position
            position = self._outside(position, after=after)

    def _common_holder(self, start: Spot, end: Spot) -> Tags | None:
        holder = self.holder(start)
        if holder is not self.holder(end) or start.offset > end.offset:
            return None
        for tags in self.source.within(start.offset, end.offset):
            is_child = tags.parent and self.holder(Spot(0, tags.parent)) is holder
            if is_child and tags.name not in INLINE:
                return None
        return holder

    def _number_extents(self) -> list[int]:
        """Numbers the places at which marks start and end. Returns the offsets in their order."""
        offsets, place = sorted(self._ends), 0
        for offset in offsets:
            for _, items in groupby(_items(self._ends[offset][0]), _kind):
                place += 1
                for item in items:
                    if item.mark:
                        item.mark.extent.insert(0 if item.is_start else 1, place)
        return offsets

    def _sorted(self, head: Item) -> Iterator[Item]:
        """Yields a spot's items. Of marks that start or end together, the longer goes outside."""
        previous = head
        for kind, group in groupby(list(_items(head)), _kind):
            items = list(group)
            if kind is not None:
                items.sort(key=lambda item: _outer_first(item.mark), reverse=not kind)
            for item in items:
                previous.next, previous = item, item
                yield item
        previous.next = None

    def _break_crossings(self, items: list[Item]) -> None:
        unclosed: list[Mark] = []
        for item in items:
            mark = item.mark
            if mark is None or mark.holder is None:
                continue
            if item.is_start:
                unclosed.append(mark)
                continue
            index = len(unclosed) - 1 - unclosed[::-1].index(mark)
            inner = unclosed[index + 1 :]
            losers = inner if all(other.rank > mark.rank for other in inner) else [mark]
            for loser in losers:
                loser.holder = None
            unclosed[index:] = [other for other in inner if other.holder]

    def _edit(self, items: list[Item]) -> tuple[int, int, str]:
        spot = items[0].spot
        xml, parent = self._prefixed("".join(item.xml for item in items)), spot.parent
        if parent.is_single:
            return self._key(spot), parent.end, f">{xml}</{parent.qualified_name}>"
        closed, opened = "", ""
        while "<" in xml and parent.name in TEXT_ONLY and parent.parent:
            closed += f"</{parent.qualified_name}>"
            opened = _ID.sub("", self.source.text[parent.start : parent.opened]) + opened
            parent = parent.parent
        xml = closed + xml + opened
        return spot.offset, spot.offset, f"]]>{xml}<![CDATA[" if spot.in_cdata else xml

    def _prefixed(self, xml: str) -> str:
        return _NAME_IN_TAG.sub(rf"\1{self._prefix}", xml) if self._prefix else xml


def _items(head: Item) -> Iterator[Item]:
    item = head.next
    while item is not None and item.next is not None:
        yield item
        item = item.next


def _kind(item: Item) -> bool | None:
    return item.is_start if item.mark else None


def _outer_first(mark: Mark | None) -> tuple[int, ...]:
    assert mark is not None
    return mark.extent[0], -mark.extent[1], mark.rank, mark.number


def _can_leave(item: Item | None, *, after: bool) -> bool:
    if item is None or item.mark is None or item.mark.rank is Rank.PASSAGE:
        return False
    return item.is_start != after
