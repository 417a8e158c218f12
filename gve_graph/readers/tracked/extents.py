"""Works out where a draft's markup and notes lie in every version."""

from gve_graph.model.chain.features import OPEN
from gve_graph.model.stated_markup import Cover, MarkupSet, Placed, Recorded, Scheme
from gve_graph.readers.shown_pieces import ShownPieces
from gve_graph.readers.tracked.draft import LAYER, Draft, Mark, Piece


class Points:
    """Keeps each point that shows before the next node that shows."""

    def __init__(self, draft: Draft, shown: ShownPieces[Piece]) -> None:
        self.waiting: dict[int, list[Piece]] = {}
        self._draft = draft
        self._shown = shown

    def show(self, point: Piece, layer: int) -> None:
        point.first, point.since = self._shown.next_node(point.position)[0], layer
        self.waiting.setdefault(point.first, []).append(point)

    def hide(self, point: Piece, layer: int) -> None:
        self.waiting[point.first].remove(point)
        _leave(point, layer)

    def follow(self, nodes: list[int], layer: int) -> None:
        """An operation has taken these nodes away, or put text before them."""
        for point in [point for node in nodes for point in self.waiting.pop(node, ())]:
            self._draft.spend(1)
            if self._shown.next_node(point.position)[0] == point.first:
                self.waiting.setdefault(point.first, []).append(point)
            else:
                _leave(point, layer)
                self.show(point, layer)

    def finish(self) -> None:
        for points in self.waiting.values():
            for point in points:
                _leave(point, OPEN)


def _leave(point: Piece, layer: int) -> None:
    if point.point and point.since < layer:
        point.point.covers.append(Cover(point.first, 0, point.since, layer))


def markup_of(draft: Draft) -> MarkupSet | None:
    """Gives the markup in the order of the text, once each piece knows its nodes and layers."""
    marks: list[Mark] = []

    def number(mark: Mark, parent: Mark | None) -> None:
        marks.append(mark)
        mark.markup.number = len(marks)
        mark.markup.parents = {LAYER: parent.markup.number} if parent else {}

    for piece in draft.pieces:
        if piece.point and piece.point.covers:
            number(piece.point, None)
        if not piece.text:
            continue
        if len(piece.inside) > 2:
            draft.spend(len(piece.inside))
        cover = Cover(piece.first, len(piece.text), piece.since, piece.until)
        parent = None
        for mark in piece.inside:
            if not mark.covers:
                number(mark, parent)
            _extend(mark.covers, cover)
            parent = mark
        for mark in piece.notes:
            if not mark.covers:
                number(mark, None)
            _extend(mark.covers, cover)
    items: list[Placed] = [(mark.markup, Recorded(tuple(mark.covers))) for mark in marks]
    return MarkupSet(items, Scheme({LAYER: None})) if items else None


def _extend(covers: list[Cover], cover: Cover) -> None:
    if covers:
        first, size, since, until = covers[-1]
        if (first + size, since, until) == (cover.first, cover.since, cover.until):
            covers[-1] = Cover(first, size + cover.size, since, until)
            return
    covers.append(cover)
