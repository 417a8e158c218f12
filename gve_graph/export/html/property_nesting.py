"""Nests overlapping ranges: finds the elements around each stretch of text."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from gve_graph.export.html.content_rules import VOID, can_hold, is_part
from gve_graph.formats.standoff.properties import Property

MAX_DEPTH = 100
"""The most styled properties on one character. It keeps the depth below browsers' limits."""


@dataclass(frozen=True, slots=True, eq=False)
class HtmlElement:
    """A property that has a tag. `place` is its number in the list."""

    item: Property
    tag: str
    place: int

    @property
    def is_point(self) -> bool:
        return self.tag in VOID or self.item.start == self.item.end

    def holds(self, other: "HtmlElement") -> bool:
        return self.item.start <= other.item.start and other.item.end <= self.item.end


Stretch = tuple[list[HtmlElement], int, int]
"""Elements from the outside in, and the offsets of their text. A milestone has no text."""


class PropertyNesting:
    """Decides how the properties' elements nest.

    `dropped` has each element that can nest neither way with another, and that other. `too_deep` is
    the number of elements that are left out for being inside `MAX_DEPTH` others.
    """

    def __init__(self, elements: Sequence[HtmlElement]) -> None:
        self._points = [element for element in elements if element.is_point]
        self._ranges = sorted(
            (element for element in elements if not element.is_point),
            key=lambda element: (element.item.start, -element.item.end),
        )
        shallow = [element for element, _ in self._overlaps()]
        self.too_deep, self._ranges = len(self._ranges) - len(shallow), shallow
        self._counts: Counter[tuple[str, str]] = Counter()
        for element, others in self._overlaps():
            name, ends = element.item.name, element.item[1:3]
            holders = {o.item.name for o in others if o.holds(element) and o.item[1:3] != ends}
            self._counts.update((holder, name) for holder in holders)
        self.dropped: dict[HtmlElement, HtmlElement] = {}
        for element, others in self._overlaps():
            self._drop_unnestable(element, others)

    def stretches(self, length: int) -> Iterator[Stretch]:
        starting: dict[int, list[HtmlElement]] = defaultdict(list)
        points: dict[int, list[HtmlElement]] = defaultdict(list)
        for element in self._ranges:
            if element not in self.dropped:
                starting[element.item.start].append(element)
        for point in self._points:
            # A line break ends its line, and a picture stands before its caption.
            points[point.item.end if point.tag == "br" else point.item.start].append(point)
        ends = (element.item.end for element in self._ranges)
        offsets = sorted({0, length, *starting, *points, *ends})
        stack: list[HtmlElement] = []
        for offset, following in zip(offsets, [*offsets[1:], length], strict=True):
            before, stack = stack, [element for element in stack if element.item.end > offset]
            for element in starting.get(offset, ()):
                stack.insert(self._depth(element, stack), element)
            around: list[HtmlElement] = []
            for point in points.get(offset, ()):
                while around and not (around[-1].is_point and is_part(point.tag, around[-1].tag)):
                    around.pop()
                around = [*(around or _around(point, offset, before, stack)), point]
                yield around.copy(), offset, offset
            if offset < following:
                yield stack, offset, following

    def _overlaps(self) -> Iterator[tuple[HtmlElement, list[HtmlElement]]]:
        """Yields each range, with the earlier ones that share text with it."""
        others: list[HtmlElement] = []
        for element in self._ranges:
            others = [other for other in others if other.item.end > element.item.start]
            if len(others) < MAX_DEPTH:
                yield element, others
                others.append(element)

    def _drop_unnestable(self, element: HtmlElement, others: list[HtmlElement]) -> None:
        misfits = [
            other
            for other in others
            if other not in self.dropped
            and not (can_hold(other.tag, element.tag) or can_hold(element.tag, other.tag))
        ]
        outer = next((other for other in misfits if not self._usually_holds(element, other)), None)
        self.dropped |= {element: outer} if outer else dict.fromkeys(misfits, element)

    def _usually_holds(self, outer: HtmlElement, inner: HtmlElement) -> bool:
        if is_part(inner.tag, outer.tag) or is_part(outer.tag, inner.tag):
            return is_part(inner.tag, outer.tag)
        names = outer.item.name, inner.item.name
        return self._counts[names] > self._counts[names[1], names[0]]

    def _depth(self, new: HtmlElement, stack: list[HtmlElement]) -> int:
        """Finds the depth at which `new` goes into the stack.

        HTML's rules come first, then the counts. With equal counts the earlier element is outside.
        """
        lowest, highest = 0, len(stack)
        recurs = False
        for depth, other in enumerate(stack):
            if not can_hold(other.tag, new.tag):
                highest = depth
                break
            # A list in an item of a list stays there, although lists usually hold items.
            recurs = recurs or other.item.name == new.item.name
            if not can_hold(new.tag, other.tag) or (recurs and other.holds(new)):
                lowest = depth + 1
        usual = (n for n in range(lowest, highest) if self._usually_holds(new, stack[n]))
        return next(usual, highest)


def _around(
    point: HtmlElement, offset: int, before: list[HtmlElement], after: list[HtmlElement]
) -> list[HtmlElement]:
    """Returns the elements around a milestone.

    A milestone is in the ranges that start there before it in the list, not in those that end. But
    a line's break stays in the line's block, and an empty last cell in its row.
    """
    if point.item.start < offset:
        around = [o for o in before if o.item.end > offset or o.holds(point)]
    else:
        later = (n for n, o in enumerate(after) if o.item.start == offset and o.place > point.place)
        around = after[: next(later, len(after))]
        if not any(o.item.start == offset and is_part(point.tag, o.tag) for o in around):
            wholes = [n for n, other in enumerate(before) if is_part(point.tag, other.tag)]
            if wholes and before[wholes[-1]].item.end == offset:
                around = before[: wholes[-1] + 1]
    misfits = (n for n, other in enumerate(around) if not can_hold(other.tag, point.tag))
    return around[: next(misfits, len(around))]
