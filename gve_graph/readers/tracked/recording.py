"""Applies a draft's changes turn by turn, and records each as an operation."""

from collections import defaultdict

from gve_graph.model.chain.features import OPEN
from gve_graph.model.metadata import Metadata
from gve_graph.model.operations import Address, Feature, Kind, NodeId, Operation
from gve_graph.model.snapshot import Heading, Snapshot
from gve_graph.readers.shown_pieces import ShownPieces, address
from gve_graph.readers.tei.features import feature, order_features, stage_name
from gve_graph.readers.tei.timeline import FINAL
from gve_graph.readers.tracked.draft import NEVER, Draft, Piece, Restyling
from gve_graph.readers.tracked.extents import Points, markup_of
from gve_graph.readers.tracked.line_feeds import settle_line_feeds
from gve_graph.readers.tracked.moves import Move, pair_moves
from gve_graph.readers.tracked.ordering import Order, Turn


def snapshot_of(draft: Draft, metadata: Metadata) -> Snapshot:
    """The base text has every change rejected, and the stage `final` every change accepted."""
    draft.bar()
    order = Order(draft)
    settle_line_feeds(draft, order)
    draft.pieces = [p for p in draft.pieces if p.born < p.dead]
    moves = pair_moves(draft)
    order.join_neighbours([piece for piece in draft.pieces if piece.text or piece.point])
    base, operations = _Recorder(draft).record(order, moves)
    return Snapshot(base, operations, Heading().stating(metadata), markup=markup_of(draft))


class _Recorder:
    def __init__(self, draft: Draft) -> None:
        self._pieces = draft.pieces
        self._shown = ShownPieces(draft.pieces, None)
        self._points = Points(draft, self._shown)
        self._operations: list[Operation] = []
        self._features: tuple[Feature, ...] = ()
        self._rank = 0

    def record(self, order: Order, moves: list[Move]) -> tuple[str, list[Operation]]:
        edited: dict[int, list[Piece]] = defaultdict(list)
        restyled: dict[int, dict[Restyling, list[Piece]]] = defaultdict(lambda: defaultdict(list))
        moved: dict[int, list[Move]] = defaultdict(list)
        for position, piece in enumerate(self._pieces):
            piece.position, piece.until = position, OPEN
            if piece.text or piece.point:
                if piece.born and not piece.comes_by:
                    edited[piece.born].append(piece)
                if piece.dead != NEVER and not piece.goes_by:
                    edited[piece.dead].append(piece)
            for restyling in piece.restylings:
                restyled[order.turn_of[restyling.change].rank][restyling].append(piece)
        for move in moves:
            moved[move.rank].append(move)
        base = self._write_base()
        operations, named = self._operations, 0
        for turn, following in zip(order.turns[1:], [*order.turns[2:], None], strict=False):
            self._rank, self._features = turn.rank, _features_of(turn)
            if turn.rank in restyled:
                self._restyle(restyled[turn.rank])
            for move in moved.get(turn.rank, ()):
                self._move(move)
            for stretch in list(self._shown.stretches(edited.get(turn.rank, []))):
                self._edit(stretch)
            if len(operations) > named and not (following and following.sitting == turn.sitting):
                operations[-1].features += (stage_name(turn.sitting),)
                named = len(operations)
        self._features = (*order_features("stage", attested=True), stage_name(FINAL))
        self._emit(Kind.ANNOTATE, NodeId(0))
        self._points.finish()
        return base, operations

    def _write_base(self) -> str:
        base = [piece for piece in self._pieces if not piece.born]
        text = self._shown.show([piece for piece in base if piece.text])
        for piece in base:
            piece.since = 0
            if piece.point:
                self._points.show(piece, 0)
        return text

    def _restyle(self, restyled: dict[Restyling, list[Piece]]) -> None:
        """Formatting of text that the same turn brings or takes is no change of its own."""
        for restyling, pieces in restyled.items():
            named = zip(("format", "rend-before", "rend"), restyling[1:], strict=True)
            own = tuple(feature(name, value) for name, value in named if value)
            there = [piece for piece in pieces if piece.born < self._rank < piece.dead]
            stretches = self._shown.stretches([piece for piece in there if piece.text])
            for at in [*map(address, stretches)] or [NodeId(0)] * bool(there):
                self._emit(Kind.ANNOTATE, at, own=own)

    def _edit(self, stretch: list[Piece]) -> None:
        shown, rank = self._shown, self._rank
        old: list[Piece] = []
        new: list[Piece] = []
        points: list[Piece] = []
        for piece in stretch:
            (points if piece.point else new if piece.born == rank else old).append(piece)
        if old:
            shown.hide(old)
            value = shown.show(new) or None
            self._emit(Kind.REPLACE if new else Kind.DELETE, address(old), value=value)
        elif new:
            kind, anchor = shown.insertion(new[0].position)
            self._emit(kind, anchor, value=shown.show(new))
        else:
            self._annotate_points(points)
        self._after(old, new, points)

    def _annotate_points(self, points: list[Piece]) -> None:
        """A note or a picture that comes or goes alone annotates the character beside it."""
        point = points[-1]
        assert point.point is not None
        at = self._shown.before(point.position) or self._shown.after(point.position) or NodeId(0)
        act = "added" if point.born == self._rank else "deleted"
        self._emit(Kind.ANNOTATE, at, own=(feature(point.point.markup.name, act),))

    def _move(self, move: Move) -> None:
        """A move takes several operations if other text shows in the midst of either end."""
        shown = self._shown
        groups = [[move.pairs[0]]]
        for pair in move.pairs[1:]:
            sides = zip(groups[-1][-1], pair, strict=True)
            if any(shown.shows_between(left.position, right.position) for left, right in sides):
                groups.append([])
            groups[-1].append(pair)
        waiting = groups[::-1]
        while waiting:
            group = waiting.pop()
            old, new = [pair[0] for pair in group], [pair[1] for pair in group]
            if len(group) > 1 and not all(map(self._is_unbroken, (old, new))):
                waiting += ([pair] for pair in reversed(group))
                continue
            shown.hide(old)
            kind, anchor = shown.insertion(new[0].position)
            if isinstance(anchor, NodeId):
                kind = Kind.MOVE_AFTER if kind is Kind.ADD_AFTER else Kind.MOVE_BEFORE
                self._emit(kind, address(old), to=anchor)
                for pair in group:
                    shown.hand_over(*pair)
            else:
                self._emit(Kind.REPLACE, address(old), value=shown.show(new))
            self._after(old, new, [] if waiting else move.points)

    def _is_unbroken(self, pieces: list[Piece]) -> bool:
        return len(list(self._shown.stretches(pieces.copy()))) == 1

    def _after(self, old: list[Piece], new: list[Piece], points: list[Piece]) -> None:
        """Notes what the last operation has done to the markup."""
        layer = len(self._operations)
        for piece in old:
            piece.until = layer
        for piece in new:
            piece.since = layer
        if self._points.waiting:
            behind = [self._shown.next_node(new[-1].position + 1)[0]] if new else []
            self._points.follow([*(piece.first for piece in old), *behind], layer)
        for point in points:
            (self._points.show if point.born == self._rank else self._points.hide)(point, layer)

    def _emit(
        self,
        kind: Kind,
        at: Address,
        *,
        to: Address | None = None,
        value: str | None = None,
        own: tuple[Feature, ...] = (),
    ) -> None:
        self._operations.append(Operation(kind, at, to, value, features=own + self._features))


def _features_of(turn: Turn) -> tuple[Feature, ...]:
    named = ("hand", turn.author), ("stage", turn.sitting), ("when", turn.when)
    order = order_features(turn.rule, attested=turn.rule != "document")
    return *(feature(name, value) for name, value in named if value), *order
