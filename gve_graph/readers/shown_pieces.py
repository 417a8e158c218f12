"""Tracks where each piece stands and whether it shows, so that operations can name node IDs."""

from collections.abc import Iterator
from itertools import compress
from operator import attrgetter
from typing import Generic, Protocol, TypeVar

from gve_graph.model.chain.segments import END
from gve_graph.model.operations import Index, Kind, NodeId

_POSITION, _TEXT = attrgetter("position"), attrgetter("text")


class Placeable(Protocol):
    """A run of text, with its index among all pieces and the ID of its first node."""

    text: str
    position: int
    first: int


Piece = TypeVar("Piece", bound=Placeable)


class ShownPieces(Generic[Piece]):
    """Hidden pieces keep their places, so text comes back where it was.

    `_shown` has a byte for each piece, which lets `find` skip hidden ones at memory speed.
    """

    def __init__(self, pieces: list[Piece], entered: list[tuple[int, Piece]] | None) -> None:
        """`entered` gains each piece that comes to show, with the ID of its first node."""
        self._entered = entered
        self._pieces = pieces
        self._shown = bytearray(len(pieces))
        self._next_id = 1

    def show(self, pieces: list[Piece]) -> str:
        """Give the pieces the next node IDs, as the runner will, and return their text."""
        shown, next_id = self._shown, self._next_id
        for piece in pieces:
            piece.first = next_id
            next_id += len(piece.text)
            shown[piece.position] = 1
        self._next_id = next_id
        if self._entered is not None:
            self._entered += [(piece.first, piece) for piece in pieces]
        return "".join(map(_TEXT, pieces))

    def hide(self, pieces: list[Piece]) -> None:
        for piece in pieces:
            self._shown[piece.position] = 0

    def hand_over(self, old: Piece, new: Piece) -> None:
        """Let a piece stand for the nodes of a hidden one with the same text."""
        new.first = old.first
        self._shown[new.position] = 1
        if self._entered is not None:
            self._entered.append((new.first, new))

    def text(self) -> str:
        return "".join(map(_TEXT, compress(self._pieces, self._shown)))

    def stretches(self, pieces: list[Piece]) -> Iterator[list[Piece]]:
        """Yields the pieces in text order, divided wherever other text shows between them."""
        pieces.sort(key=_POSITION)
        start = 0
        for index in range(1, len(pieces)):
            left, right = pieces[index - 1].position, pieces[index].position
            if right - left > 1 and self.shows_between(left, right):
                yield pieces[start:index]
                start = index
        if pieces:
            yield pieces[start:]

    def shows_between(self, left: int, right: int) -> bool:
        return self._shown.find(1, left + 1, right) >= 0

    def before(self, position: int) -> NodeId | None:
        index = self._shown.rfind(1, 0, position)
        if index < 0:
            return None
        piece = self._pieces[index]
        return NodeId(piece.first + len(piece.text) - 1)

    def after(self, position: int) -> NodeId | None:
        index = self._shown.find(1, position)
        return None if index < 0 else NodeId(self._pieces[index].first)

    def next_node(self, position: int) -> tuple[int, int]:
        """Returns the first node that shows from the position on, and its piece's position."""
        index = self._shown.find(1, position)
        return (END, len(self._pieces)) if index < 0 else (self._pieces[index].first, index)

    def insertion(self, position: int) -> tuple[Kind, NodeId | Index]:
        if anchor := self.before(position):
            return Kind.ADD_AFTER, anchor
        return Kind.ADD_BEFORE, self.after(position) or Index(0)


def address(pieces: list[Piece]) -> NodeId:
    """Addresses pieces that follow each other in the current version."""
    if len(pieces) == 1:
        return NodeId(pieces[0].first, len(pieces[0].text))
    return NodeId(pieces[0].first, sum([len(piece.text) for piece in pieces]))
