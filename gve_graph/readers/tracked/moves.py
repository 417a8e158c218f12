"""Pairs the text at the two ends of each tracked move."""

from collections import defaultdict
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import NamedTuple

from gve_graph.model.errors import cited
from gve_graph.readers.tracked.draft import Draft, Piece


class Move(NamedTuple):
    """Each pair is a piece at the old place, and one with the same text at the new place."""

    rank: int
    pairs: list[tuple[Piece, Piece]]
    points: list[Piece]


def pair_moves(draft: Draft) -> list[Move]:
    """Cuts pieces so that they pair. Ends that do not match stay a deletion and an insertion."""
    ends: dict[str, tuple[list[Piece], list[Piece]]] = defaultdict(lambda: ([], []))
    for piece in draft.pieces:
        if piece.goes_by:
            ends[piece.goes_by][0].append(piece)
        if piece.comes_by:
            ends[piece.comes_by][1].append(piece)
    matched = {name: _matched(draft, *sides) for name, sides in ends.items()}
    cuts: dict[Piece, set[int]] = defaultdict(set)
    # Text that moves twice is at the end of one move and the start of another, so cuts spread.
    is_settled = False
    while not is_settled:
        is_settled = not sum(_cut_alike(*sides, cuts) for sides in matched.values())
    parts = {piece: _parts(piece, offsets) for piece, offsets in cuts.items() if offsets}
    if parts:
        draft.pieces = [part for piece in draft.pieces for part in parts.get(piece, (piece,))]
    for piece in (piece for sides in ends.values() for side in sides for piece in side):
        for part in parts.get(piece, (piece,)):
            part.comes_by = part.goes_by = ""
    moves = []
    for name, sides in matched.items():
        old, new = (
            [part for piece in side for part in parts.get(piece, (piece,))] for side in sides
        )
        if not old:
            continue
        rank = new[0].born
        gone = [piece for piece in ends[name][0] if piece.point and piece.dead == rank]
        come = [piece for piece in ends[name][1] if piece.point and piece.born == rank]
        for piece in old + gone:
            piece.goes_by = name
        for piece in new + come:
            piece.comes_by = name
        moves.append(Move(rank, list(zip(old, new, strict=True)), gone + come))
    return moves


def _matched(draft: Draft, old: list[Piece], new: list[Piece]) -> tuple[list[Piece], list[Piece]]:
    """Returns the pieces that move, and puts both ends in the later of their turns."""
    old, new = ([piece for piece in side if piece.text] for side in (old, new))
    if _text(old) != _text(new):
        old, new = _without_outer_ends(old), _without_outer_ends(new)
    if not (old and new):
        return [], []
    rank = max(*(piece.dead for piece in old), *(piece.born for piece in new))
    if _text(old) != _text(new) or any(piece.dead <= rank for piece in new):
        draft.source.warn(
            f"move read as a deletion and an addition: {cited(_text(old))} "
            "does not arrive as it left"
        )
        return [], []
    for piece in old:
        piece.dead = rank
    for piece in new:
        piece.born = rank
    return old, new


def _text(pieces: list[Piece]) -> str:
    return "".join([piece.text for piece in pieces])


def _without_outer_ends(pieces: list[Piece]) -> list[Piece]:
    filled = [index for index, piece in enumerate(pieces) if not piece.ends_paragraph]
    return pieces[filled[0] : filled[-1] + 1] if filled else []


def _cut_alike(old: list[Piece], new: list[Piece], cuts: dict[Piece, set[int]]) -> bool:
    """Gives each side the other's cuts, and says whether any was new."""
    placed = [
        (piece, start)
        for side in (old, new)
        for piece, start in zip(
            side, accumulate((len(p.text) for p in side), initial=0), strict=False
        )
    ]
    offsets = {start + cut for piece, start in placed for cut in (0, *cuts[piece])}
    count = sum(len(cuts[piece]) for piece, _ in placed)
    for piece, start in placed:
        inner = offsets.intersection(range(start + 1, start + len(piece.text)))
        cuts[piece].update(offset - start for offset in inner)
    return sum(len(cuts[piece]) for piece, _ in placed) > count


def _parts(piece: Piece, offsets: set[int]) -> list[Piece]:
    bounds = pairwise([0, *sorted(offsets), len(piece.text)])
    return [replace(piece, text=piece.text[start:end]) for start, end in bounds]
