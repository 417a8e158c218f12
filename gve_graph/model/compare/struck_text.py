"""A version's text with what its lineage removed put back, struck, where it stood."""

from collections.abc import Iterator

from gve_graph.model.chain.chain import Chain, Revised, Version, lineage
from gve_graph.model.chain.node_features import DELETED, SegmentFeature, numbered
from gve_graph.model.chain.segments import Segment
from gve_graph.model.operations import MOVES, Kind
from gve_graph.model.spans import Span


class _Piece:
    """An item of a list that is linked backwards, since copies are only ever put before one."""

    __slots__ = ("before", "segment", "struck")

    def __init__(
        self, segment: Segment, struck: SegmentFeature | None, before: "_Piece | None"
    ) -> None:
        self.segment = segment
        self.struck = struck
        self.before = before


def restore_deleted(
    chain: Chain, version: Version
) -> Iterator[tuple[Segment, SegmentFeature | None]]:
    """The segments in order, each struck copy with its `$del`. A moved segment occurs twice.

    Operations are taken from the newest to the first. Replaced or swapped text goes before what
    took its place, wherever that is now. Deleted or moved text goes before what followed it,
    where that stood at the time: its struck copy from the earliest operation, if it has one.
    """
    live: dict[Segment, _Piece] = {}
    copies: dict[Segment, _Piece] = {}
    last = None
    for segment in (*chain.path(version), chain.end):
        last = live[segment] = _Piece(segment, None, last)

    def strike(spans: tuple[Span, ...], ancestor: Revised, place: _Piece) -> None:
        for segment, feature in numbered(chain, spans, DELETED, ancestor):
            place.before = copies[segment] = _Piece(segment, feature, place.before)

    def successor(spans: tuple[Span, ...]) -> _Piece:
        first = chain.segments[spans[0].first]
        return live.get(first) or copies[first]

    for ancestor in lineage(version):
        step, kind = ancestor.step, ancestor.step.operation.kind
        if kind is Kind.REPLACE:
            strike(step.passage, ancestor, successor(step.added))
        elif kind is Kind.SWAP:
            places = successor(step.other), successor(step.passage)
            strike(step.passage, ancestor, places[0])
            strike(step.other, ancestor, places[1])
        elif kind is Kind.DELETE or kind in MOVES:
            right = chain.following(ancestor)
            strike(step.passage, ancestor, copies.get(right) or live[right])

    pieces = []
    piece = live[chain.end].before
    while piece:
        pieces.append((piece.segment, piece.struck))
        piece = piece.before
    return reversed(pieces)
