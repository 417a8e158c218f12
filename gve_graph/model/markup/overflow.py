"""Chooses other layers for markup that would cross the markup of its own layer.

Markup must nest within a layer. Markup that does not goes to the first of the overflow layers
`name-2`, `name-3` and so on that has room for it.
"""

from bisect import bisect_right
from collections.abc import Container, Iterable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import count

from gve_graph.model.markup.extents import AnyRanged, Range


def numbered(name: str, start: int = 2) -> Iterator[str]:
    """Yield `name-2`, `name-3` and so on without end, counting from `start`."""
    return (f"{name}-{number}" for number in count(start))


def free_name(name: str, taken: Container[str], start: int = 2) -> str:
    """Return `name`, or if that is `taken`, the first of its numbered forms that is not."""
    return next(n for n in numbered(name, start) if n not in taken) if name in taken else name


class OverflowLayers:
    """A series of layers, of which each markup gets the first that has room for it.

    Markup arrives in the order of its starts. The next of `names` is taken only when all earlier
    layers are full. One series serves either `place`, or `reserve` and `release`.
    """

    def __init__(self, names: Iterator[str]) -> None:
        self._unused = names
        self._open: dict[str, list[Sequence[Range]]] = {}
        self._released: list[tuple[int, str]] = []

    def __iter__(self) -> Iterator[str]:
        """Yield the layers in use, and then as many new ones as the caller asks for."""
        yield from self._open
        for name in self._unused:
            self._open[name] = []
            yield name

    def place(self, ranges: Sequence[Range]) -> str:
        """Put the markup that has these ranges in the first layer where it nests."""
        return next(name for name in self if _nest(ranges, self._open[name]))

    def reserve(self) -> str:
        """Give a whole layer to a markup whose end is not known yet."""
        return heappop(self._released)[1] if self._released else next(self._unused)

    def release(self, name: str) -> None:
        """Make a reserved layer available again, since its markup has ended."""
        heappush(self._released, (len(name), name))  # The length puts `-9` before `-10`.


def fill_layer(marks: list[AnyRanged], present: list[Range]) -> list[AnyRanged]:
    """Add marks to a layer that has markup already, and return those that do not nest there.

    `present` has the start and end of each markup in the layer, and gains those that are added.
    """
    spans = [(mark.start, mark.end) for mark in marks]
    crossing = _ending_outside(spans, present)
    crossing |= _ending_outside(_mirrored(spans), _mirrored(present))
    refused, stack = [], list[Sequence[Range]]()
    for slot in sorted(range(len(marks)), key=lambda n: (spans[n][0], -spans[n][1])):
        if slot not in crossing and _nest([spans[slot]], stack):
            present.append(spans[slot])
        else:
            refused.append(marks[slot])
    return refused


def _nest(ranges: Sequence[Range], stack: list[Sequence[Range]]) -> bool:
    """Push a markup on a layer's open markup, if it lies within one range of the innermost."""
    start, end = ranges[0][0], ranges[-1][1]
    while stack and stack[-1][-1][1] <= start:
        stack.pop()
    if stack and end > stack[-1][bisect_right(stack[-1], start, key=lambda r: r[0]) - 1][1]:
        return False
    stack.append(ranges)
    return True


def _ending_outside(spans: Sequence[Range], others: Iterable[Range]) -> set[int]:
    """Return the indexes of the spans that start inside one of the others and end after it."""
    waiting, ends, found = sorted(others, reverse=True), list[int](), set()
    for slot, (start, end) in sorted(enumerate(spans), key=lambda pair: pair[1]):
        while waiting and waiting[-1][0] < start:
            heappush(ends, waiting.pop()[1])
        while ends and ends[0] <= start:
            heappop(ends)
        if ends and ends[0] < end:
            found.add(slot)
    return found


def _mirrored(spans: Iterable[Range]) -> list[Range]:
    """Reverse the direction of the text, so that a test of ends becomes a test of starts."""
    return [(-end, -start) for start, end in spans]
