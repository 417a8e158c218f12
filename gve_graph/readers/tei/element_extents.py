"""Notes which nodes each kept element lies on, as the text enters the versions."""

from gve_graph.model.spans import Span
from gve_graph.model.stated_markup import MarkupSet, Placed, Stated
from gve_graph.readers.tei.events import KeptElement, Piece
from gve_graph.readers.tei.points import EmptyElements
from gve_graph.readers.tei.tagging import LAYER, Tagger
from gve_graph.readers.tei.transposed import Transposed


class ElementExtents:
    """`transposed` is there only for a text with transpositions."""

    def __init__(self, tagger: Tagger, pieces: list[Piece]) -> None:
        self.transposed = Transposed(pieces) if tagger.has_transpositions else None
        self._tagger = tagger

    def note(self, pieces: list[Piece], layer: int) -> None:
        """The pieces have just been given consecutive node IDs."""
        if self.transposed:
            self.transposed.show(pieces, layer)
        inside, start = pieces[0].inside, pieces[0].first
        for piece in pieces:
            if piece.inside is not inside:
                self._cover(inside, start, piece.first)
                inside, start = piece.inside, piece.first
        self._cover(inside, start, piece.first + len(piece.text))

    def markup(self, points: EmptyElements) -> MarkupSet | None:
        tags, new = self._tagger.tags, tuple.__new__
        items: list[Placed] = []
        recorded = dict(self.transposed.places() if self.transposed else ()) | dict(points.places())
        for tag in tags:
            bounds = tag.bounds
            if tag in recorded:
                _hang(tag)
                items.append((tag.markup, recorded[tag]))
                continue
            if not bounds:
                continue
            if len(bounds) == 2:
                spans: tuple[Span, ...] = (new(Span, (bounds[0], bounds[1] - bounds[0])),)
            else:
                edges = iter(bounds)
                spans = tuple([new(Span, (start, next(edges) - start)) for start in edges])
            items.append((tag.markup, new(Stated, (spans, 0, 0, ()))))
        if len(items) < len(tags):
            kept = {markup.number for markup, _ in items}
            for markup, _ in items:
                if not kept.issuperset((markup.parents or {}).values()):
                    markup.parents = {}
        return MarkupSet(items, self._tagger.scheme) if items else None

    def _cover(self, inside: tuple[KeptElement, ...], start: int, end: int) -> None:
        self._tagger.spend(len(inside))
        for tag in inside:
            bounds = tag.bounds
            if not bounds:
                _hang(tag)
                bounds += start, end
            elif bounds[-1] == start:
                bounds[-1] = end
            else:
                bounds += start, end


def _hang(tag: KeptElement) -> None:
    tag.markup.parents = {LAYER: tag.parent.markup.number} if tag.parent else {}


def share_text(old: list[Piece], new: list[Piece], *, inherit: bool) -> tuple[int, int]:
    """Counts the pieces at the start, and then at the end, that one reading can leave to the next.

    Their text is the same, and so is their markup. With `inherit`, each reading may have an
    element of its own around it, such as an `l`: the new one carries on the markup of the old.
    """
    heirs: dict[KeptElement, KeptElement] = {}
    heritage: dict[KeptElement, KeptElement] = {}

    def same(index: int) -> bool:
        one, other = old[index], new[index]
        if one.text != other.text or one.marks or other.marks:
            return False
        if len(one.inside) != len(other.inside):
            return False
        pairs = [(a, b) for a, b in zip(one.inside, other.inside, strict=True) if a is not b]
        for gone, come in pairs:
            if gone.cover is not one.cover or come.cover is not other.cover:
                return False
            if not inherit or not _alike(gone, come):
                return False
            if heirs.get(gone, come) is not come or heritage.get(come, gone) is not gone:
                return False
        heirs.update(pairs)
        heritage.update((come, gone) for gone, come in pairs)
        return True

    most = min(len(old), len(new))
    start = end = 0
    while start < most and same(start):
        start += 1
    while start + end < most and same(-1 - end):
        end += 1
    for gone, come in heirs.items():
        gone.markup, come.markup = come.markup, gone.markup
        gone.bounds, come.bounds = come.bounds, gone.bounds
    return start, end


def _alike(tag: KeptElement, other: KeptElement) -> bool:
    one, two = tag.markup, other.markup
    same_kind = (one.name, one.layers, one.annotations) == (two.name, two.layers, two.annotations)
    return same_kind and not tag.is_empty and not other.is_empty
