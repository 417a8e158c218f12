"""Decides where spaces go between words that come as a list, as tokens and cells do."""

from collections.abc import Sequence
from itertools import pairwise

import regex

from gve_graph.model.words import UNSPACED

_UNSPACED = regex.compile(rf"[{UNSPACED}\u3000-\u303f\u30fc\uff01-\uff65]\p{{M}}*", regex.V1)
_CLOSING = regex.compile(r"[\p{Terminal_Punctuation}\p{Pe}\p{Pf}…··]+")
_OPENING = regex.compile(r"[\p{Ps}\p{Pi}¿¡]+")


def have_own_spaces(lists: Sequence[Sequence[str]]) -> bool:
    """Says whether most neighbours bring their white space, so that a stray blank does not."""
    pairs = [pair for pieces in lists for pair in pairwise(filter(None, pieces))]
    spaced = sum(one[-1].isspace() or other[0].isspace() for one, other in pairs)
    return spaced > 0 and 2 * spaced >= sum(not _are_unspaced(*pair) for pair in pairs)


def with_spaces(pieces: Sequence[str], *, around_punctuation: bool) -> list[str]:
    """Trims the pieces, and ends each with the space that it needs before the next.

    Scripts that have no spaces get none. Without `around_punctuation`, a piece that is only a
    mark, such as a comma or a bracket, clings to its word.
    """
    spaced = [piece.strip() for piece in pieces]
    for at, following in pairwise([at for at, piece in enumerate(spaced) if piece]):
        one, other = spaced[at], spaced[following]
        clings = not around_punctuation and (_OPENING.fullmatch(one) or _CLOSING.fullmatch(other))
        if not clings and not _are_unspaced(one, other):
            spaced[at] += " "
    return spaced


def _are_unspaced(one: str, other: str) -> bool:
    return bool(_UNSPACED.match(other) and _UNSPACED.search(one))
