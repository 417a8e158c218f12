"""Tracks where each piece of a TEI text stands, also when passages are transposed."""

from gve_graph.readers.shown_pieces import ShownPieces
from gve_graph.readers.tei.events import Piece, TransposedPassage


class PieceOrder(ShownPieces[Piece]):
    def content(self, passage: TransposedPassage) -> list[Piece]:
        inside = self._pieces[passage.start.position : passage.end.position]
        return [piece for piece in inside if self._shown[piece.position]]

    def seat(self, passage: TransposedPassage, seat: Piece) -> None:
        """Put the passage right after the seat."""
        start, end, to = passage.start.position, passage.end.position + 1, seat.position + 1
        low, middle, high = (to, start, end) if to <= start else (start, end, to)
        pieces, shown = self._pieces, self._shown
        pieces[low:high] = pieces[middle:high] + pieces[low:middle]
        shown[low:high] = shown[middle:high] + shown[low:middle]
        for position in range(low, high):
            pieces[position].position = position
        passage.seat = seat
