"""Works out in which turns the end of each paragraph shows as a line feed.

An end mostly comes and goes as its own changes say. Where it depends on other text, it gets the
shortest unbroken life that is right both with all changes rejected and with all accepted.
"""

from gve_graph.readers.tracked.draft import NEVER, Draft, Piece
from gve_graph.readers.tracked.ordering import Order


def settle_line_feeds(draft: Draft, order: Order) -> None:
    for start, end, cell in draft.barriers:
        pieces = draft.pieces[start:end]
        if cell is None:
            _keep_for_text(pieces)
        elif ends := [piece for piece in pieces if piece.ends_paragraph]:
            born, dead = order.lives[cell][:2] if cell else (0, NEVER)
            last = ends[-1]
            _live(
                last,
                born if min(piece.born for piece in ends) > born else last.born,
                dead if max(piece.dead for piece in ends) < dead else last.dead,
            )
    _drop_last(draft.pieces)


def _keep_for_text(pieces: list[Piece]) -> None:
    """A paragraph that cannot be joined to the next keeps its end for as long as it has text."""
    backwards = (piece for piece in reversed(pieces) if piece.text)
    last = next(backwards, None)
    if last is None:
        return
    born, dead, is_own = last.born, last.dead, True
    open_at_first, open_at_last = born > 0, dead < NEVER
    for piece in backwards:
        if not (open_at_first or open_at_last):
            break
        if piece.ends_paragraph:
            is_own = False
            open_at_first &= piece.born > 0
            open_at_last &= piece.dead < NEVER
            continue
        if open_at_first and (is_own or not piece.born):
            born = min(born, piece.born)
        if open_at_last and (is_own or piece.dead == NEVER):
            dead = max(dead, piece.dead)
    _live(last, born, dead)


def _drop_last(pieces: list[Piece]) -> None:
    """A line feed stands between paragraphs, so an end shows only while a later one is there."""
    born, dead = NEVER, 0
    for piece in reversed(pieces):
        if (born, dead) == (0, NEVER):
            break
        if piece.ends_paragraph:
            own_born, own_dead = piece.born, piece.dead
            if max(own_born, born) < min(own_dead, dead):
                _live(piece, max(own_born, born), min(own_dead, dead))
            else:
                piece.text = ""
            born, dead = min(born, own_born), max(dead, own_dead)


def _live(piece: Piece, born: int, dead: int) -> None:
    if born != piece.born:
        piece.born, piece.comes_by = born, ""
    if dead != piece.dead:
        piece.dead, piece.goes_by = dead, ""
