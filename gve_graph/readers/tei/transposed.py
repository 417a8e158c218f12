"""Tracks the markup of transposed text, which leaves the elements around it and enters others.

A passage may start in one line and end in another. Its head then joins the line in which its
new place starts, and its tail the line in which that ends. `Stated` cannot say so, and would
leave both in no line; so these elements are recorded version by version.
"""

from collections.abc import Iterator
from typing import NamedTuple

from gve_graph.model.chain.features import OPEN
from gve_graph.model.stated_markup import Cover, Recorded
from gve_graph.readers.tei.events import KeptElement, Piece, TransposedPassage
from gve_graph.readers.tei.vocabulary import BLOCKS

_Tags = tuple[KeptElement, ...]


class Surroundings(NamedTuple):
    """The elements that stay behind at the two ends of a passage."""

    start: _Tags
    end: _Tags


class Transposed:
    """`pieces` is the layout's list. `tags` are the elements that a transposition concerns."""

    def __init__(self, pieces: list[Piece]) -> None:
        self.tags: set[KeptElement] = set()
        self._pieces = pieces
        # By first node: the number of nodes, and the elements around them from each layer on.
        self._histories: dict[int, tuple[int, list[tuple[int, _Tags]]]] = {}

    def show(self, pieces: list[Piece], layer: int) -> None:
        for piece in pieces:
            self._histories[piece.first] = len(piece.text), [(layer, piece.inside)]

    def hide(self, pieces: list[Piece], layer: int) -> None:
        for piece in pieces:
            self._histories[piece.first][1].append((layer, ()))

    def surroundings(self, passage: TransposedPassage) -> Surroundings:
        """Lines and divisions stay, and so does any element that has other text too."""
        beside = {*self._beside(passage.start, -1), *self._beside(passage.end, 1)}
        start, end = (
            tuple([tag for tag in edge.inside if tag in beside or tag.markup.name in BLOCKS])
            for edge in (passage.start, passage.end)
        )
        return Surroundings(start, end)

    def move(
        self,
        passage: TransposedPassage,
        shown: list[Piece],
        old: Surroundings,
        new: Surroundings,
        layer: int,
    ) -> None:
        """Pieces that do not show change too, for when they are added or restored."""
        head, tail = set(old.start).difference(old.end), set(old.end).difference(old.start)
        middle = tuple([tag for tag in new.start if tag in new.end]) if head or tail else new.start
        outer = {*old.start, *old.end}
        self.tags.update(outer, *new, *(piece.inside for piece in shown))
        for piece in self._pieces[passage.start.position : passage.end.position + 1]:
            if piece is passage.end or not tail.isdisjoint(piece.inside):
                around = new.end
            elif piece is passage.start or not head.isdisjoint(piece.inside):
                around = new.start
            else:
                around = middle
            own = [tag for tag in piece.inside if tag not in outer and tag not in around]
            piece.inside = (*around, *own)
        for piece in shown:
            self._histories[piece.first][1].append((layer, piece.inside))

    def places(self) -> Iterator[tuple[KeptElement, Recorded]]:
        covers: dict[KeptElement, list[list[int]]] = {}
        for first, (size, history) in self._histories.items() if self.tags else ():
            if len(history) == 1:  # As most text is: it entered, and stayed.
                layer, inside = history[0]
                for tag in self.tags.intersection(inside):
                    _extend(covers.setdefault(tag, []), [first, size, layer, OPEN])
                continue
            since: dict[KeptElement, int] = {}
            for layer, inside in (*history, (OPEN, ())):
                for tag in since.keys() - inside if since else ():
                    _extend(covers.setdefault(tag, []), [first, size, since.pop(tag), layer])
                for tag in self.tags.intersection(inside):
                    since.setdefault(tag, layer)
        for tag in sorted(covers, key=lambda tag: tag.markup.number):
            if not tag.is_empty:
                yield tag, Recorded(tuple(map(Cover._make, covers[tag])))

    def _beside(self, edge: Piece, step: int) -> _Tags:
        position = edge.position
        while 0 <= position < len(self._pieces):
            if self._pieces[position].text:
                return self._pieces[position].inside
            position += step
        return ()


def _extend(covers: list[list[int]], cover: list[int]) -> None:
    """Each list has the fields of a `Cover`."""
    last = covers[-1] if covers else None
    if last and last[0] + last[1] == cover[0] and last[2:] == cover[2:]:
        last[1] += cover[1]
    else:
        covers.append(cover)
