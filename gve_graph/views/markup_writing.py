"""Records in the chain which segments markup covers in a commit's layout."""

from collections import defaultdict
from collections.abc import Container
from itertools import accumulate

from gve_graph.formats.tagml.layout import Cell, next_cells
from gve_graph.formats.tagml.lifetimes import (
    ALWAYS,
    Lifetime,
    lifetimes,
    point_covers,
    union,
    without,
)
from gve_graph.model.chain.features import OPEN, layer_ranges
from gve_graph.model.chain.segments import END, Segment
from gve_graph.model.images import is_zone
from gve_graph.model.run.runner import Runner
from gve_graph.model.spans import Span
from gve_graph.model.stated_markup import Cover
from gve_graph.views.marked_items import MarkedItem, enclosing, variations_of


class MarkupWriter:
    """Works out covers once the commit's operations have run.

    It changes only the layers after `before`, as an operation would.
    """

    def __init__(self, runner: Runner, items: list[MarkedItem], before: int) -> None:
        self._chain = chain = runner.chain
        self._covers = chain.marking.covers
        self._before = before
        self._cells = [(marked, cell) for marked in items if (cell := marked.cell)]
        for _, cell in self._cells:
            holder = runner.chain.holder(cell.first)
            if holder and holder.first < cell.first:
                runner.cursor.split(holder, cell.first - holder.first)
        known = lifetimes(chain)
        self._lives = [(c.first, known[chain.segments[c.first], c.layer]) for _, c in self._cells]
        self._passed = list(accumulate((bool(marked.cell) for marked in items), initial=0))
        self._next = next_cells([marked.item for marked in items])
        self._openers, self._variations = enclosing(items), variations_of(items)
        self._branches: dict[int, Lifetime] = {-1: ALWAYS}

    def cover_new_text(self) -> None:
        """Give new text exactly the markup that the layout has on it.

        This replaces the markup that the operations gave it. Markup that gains text stops being
        empty. A view shows no zones, so they stay as the operations left them.
        """
        covers, items = self._covers, self._chain.marking.items
        grown: dict[int, Lifetime] = defaultdict(list)
        for (marked, cell), (_, layers) in zip(self._cells, self._lives, strict=True):
            if cell.layer <= self._before:
                continue
            keys = {key for key in marked.keys if key in items}
            for segment in self._segments(cell):
                held = (key for key in covers.table.get(segment, ()) if key > 0)
                for key in keys.union(key for key in held if not is_zone(items[key])):
                    covers.put(segment, key, _bounds(layers) if key in keys else [])
            for key in keys:
                grown[key] += layers if covers.members.get(-key) else []
        for key, layers in grown.items():
            self._clear_point(key, union(layers))

    def move_point(self, number: int, position: int) -> None:
        """Put empty markup on its side of the new text beside it."""
        slot = self._passed[position]
        near = [n for n in (slot, slot - 1) if 0 <= n < len(self._cells)]
        layers = union(
            span
            for n in near
            if self._cells[n][1].layer > self._before
            for span in self._lives[n][1]
        )
        layers = without(layers, without(ALWAYS, self._branch(self._openers[position])))
        self._clear_point(number, layers)
        for first, _, since, until in point_covers(layers, self._lives, slot):
            segment = self._chain.end if first == END else self._chain.segments[first]
            spans = union([*self._spans(segment, -number), (since, until)])
            self._covers.put(segment, -number, _bounds(spans))

    def withdraw(self, number: int) -> None:
        """Keep markup that was deleted with its text only in the versions that have the text."""
        self._clear_point(number, [(self._before + 1, OPEN)])

    def of_text(self, numbers: Container[int]) -> dict[int, list[Cover]]:
        """Return the covers of each of these markups.

        A segment that was moved is in two cells, whose lifetimes are joined.
        """
        spans: dict[tuple[int, Segment], Lifetime] = defaultdict(list)
        for (marked, cell), (_, layers) in zip(self._cells, self._lives, strict=True):
            for number in filter(numbers.__contains__, marked.keys):
                for segment in self._segments(cell):
                    spans[number, segment] += layers
        found: dict[int, list[Cover]] = defaultdict(list)
        for (number, segment), layers in spans.items():
            found[number] += [Cover(segment.first, segment.size, *span) for span in union(layers)]
        return found

    def of_point(self, position: int) -> list[Cover]:
        """Return the covers of an empty markup that stands at this position."""
        layers = self._branch(self._openers[position])
        spans: dict[int, Lifetime] = defaultdict(list)
        for first, _, since, until in point_covers(layers, self._lives, self._next[position]):
            spans[first].append((since, until))
        return [Cover(first, 0, *span) for first, found in spans.items() for span in union(found)]

    def _branch(self, opener: int) -> Lifetime:
        """Return the layers in which the branch after `opener` is the reading.

        A branch without text is the reading wherever no other branch is.
        """
        if opener not in self._branches:
            signs = self._variations[opener].signs
            outer = self._branch(self._openers[opener])
            own = self._between(opener, self._variations[opener].branch_end(opener))
            self._branches[opener] = (
                own or without(outer, self._between(signs[0], signs[-1])) or outer
            )
        return self._branches[opener]

    def _between(self, start: int, end: int) -> Lifetime:
        lives = self._lives[self._passed[start] : self._passed[end]]
        return union(span for _, layers in lives for span in layers)

    def _clear_point(self, number: int, layers: Lifetime) -> None:
        for segment in list(self._covers.members.get(-number, ())) if layers else ():
            left = without(self._spans(segment, -number), layers)
            self._covers.put(segment, -number, _bounds(left))

    def _spans(self, segment: Segment, key: int) -> Lifetime:
        return list(layer_ranges(self._covers.table.get(segment, {}).get(key, [])))

    def _segments(self, cell: Cell) -> list[Segment]:
        return self._chain.covering([Span(cell.first, len(cell.text))])


def _bounds(layers: Lifetime) -> list[int]:
    return [bound for span in layers for bound in span if bound != OPEN]
