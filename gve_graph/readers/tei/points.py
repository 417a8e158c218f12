"""Tracks where each empty element stands in every version.

`Stated` ties empty markup to one node for good, whereas in `a<pb/><add>x</add>b` the page begins
at b first and at x later. So the places are recorded version by version. The model lets markup
change only on the text that an operation touches and on the node after it; hence a point comes,
goes and moves only with an operation beside it.
"""

from collections.abc import Callable, Iterator

from gve_graph.formats.notes import NOTE
from gve_graph.model import stated_markup
from gve_graph.model.chain.features import OPEN
from gve_graph.model.chain.segments import END
from gve_graph.readers.tei.events import ADD, EmptyElement, KeptElement, Piece
from gve_graph.readers.tei.piece_order import PieceOrder
from gve_graph.readers.tei.steps import restorers_of
from gve_graph.readers.tei.vocabulary import FRAGMENT_MARKS

_BESIDE_THE_TEXT = (NOTE, *FRAGMENT_MARKS)
"""Two readings can share their text although one of these stands in only one of them."""
_COST = 4
"""Moving a point takes as long as putting this many elements on a run of text."""


class EmptyElements:
    """`waiting` has the points before each node, whether they show or not."""

    def __init__(
        self, points: list[EmptyElement], layout: PieceOrder, spend: Callable[[int], None]
    ) -> None:
        self.waiting: dict[int, list[EmptyElement]] = {}
        self._points = points
        self._layout = layout
        self._spend = spend
        for cover in {point.piece.cover for point in points if not point.piece.cover.pieces}:
            # No text stands under just these events, so they do not know of the cover yet.
            restorers_of(cover)
            for event in cover.events:
                if event.covers:
                    event.covers.append(cover)
                    if event.act is ADD:
                        cover.hidden_by.add(event)

    def start(self) -> None:
        """The base text shows."""
        node, until = END, -1
        for point in sorted(self._points, key=lambda point: point.piece.position):
            if point.piece.position > until:
                node, until = self._layout.next_node(point.piece.position)
            point.stands.append((0, node, point.piece.cover.shown))
            self.waiting.setdefault(node, []).append(point)

    def divide(self, old: list[Piece], stretch: list[Piece]) -> bool:
        """Whether a point stands in the midst of the stretch, or comes or goes with it."""
        low, high = stretch[0].position, stretch[-1].position
        nodes = [piece.first for piece in old] + [self._layout.next_node(high + 1)[0]]
        if self.waiting.keys().isdisjoint(nodes):
            return False
        return any(
            low < point.piece.position < high or point.stands[-1][2] != point.piece.cover.shown
            for node in nodes
            for point in self.waiting.get(node, ())
            if point.tag.markup.name not in _BESIDE_THE_TEXT
        )

    def follow(self, nodes: list[int], layer: int) -> None:
        """An operation has touched the pieces that start at `nodes`, or ends before the last."""
        waiting = self.waiting
        if waiting.keys().isdisjoint(nodes):
            return
        touched = set(nodes)
        points: list[EmptyElement] = []
        for node in nodes:
            points += waiting.pop(node, ())
        self._spend(_COST * len(points))
        for point in points:
            node = self._layout.next_node(point.piece.position)[0]
            stand = node if node in touched else nodes[-1], point.piece.cover.shown
            if stand != point.stands[-1][1:]:
                point.stands.append((layer, *stand))
            waiting.setdefault(stand[0], []).append(point)

    def places(self) -> Iterator[tuple[KeptElement, stated_markup.Recorded]]:
        """A point that no operation brings into the text stands in every version."""
        for point in self._points:
            stands = point.stands
            if len(stands) == 1:
                covers = [stated_markup.Cover(stands[0][1], 0, 0, OPEN)]
            else:
                always = not any(shown for _, _, shown in stands)
                ends = [*(since for since, _, _ in stands[1:]), OPEN]
                covers = [
                    stated_markup.Cover(node, 0, since, until)
                    for (since, node, shown), until in zip(stands, ends, strict=True)
                    if shown or always
                ]
            yield point.tag, stated_markup.Recorded(tuple(covers))
