"""Decides which punctuation and spaces move with a passage."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import regex
from rapidfuzz.distance import Indel

_PIECES = regex.compile(r"\s+\p{M}*|.\p{M}*", regex.DOTALL)
_OPENING = regex.compile(r"(?r)(?<=\s)[^\s\p{M}]*\Z")
_CLOSING = regex.compile(r"\S*")
# Every way to cut the separators is tried, which only short ones allow.
_MAX_LENGTH = 80
_MAX_PIECES = 5


class Sides(NamedTuple):
    """What stands before and after a passage."""

    before: str
    after: str


class MovedSeparator(NamedTuple):
    """The passage takes `carried` along, and lands at offset `cut` of the target separator.

    `spare` is a space beyond `carried` that is needed on the passage's other side, as when the
    last word becomes the first. At most one of its sides is not empty.
    """

    carried: Sides
    spare: Sides
    cut: int


@lru_cache(maxsize=1024)
def plan_move(found: Sides, wanted: Sides, remaining: str, target: str) -> MovedSeparator:
    """Chooses the separators to move with a passage so that the fewest characters must change.

    The passage is `found` between two separators and `wanted` between two others. `remaining` is
    the separator wanted where it was, and `target` is the separator that it goes into.
    """
    nothing = Sides("", "")
    if max(map(len, (*found, *wanted, remaining, target))) > _MAX_LENGTH:
        return MovedSeparator(nothing, nothing, len(target))

    def cost(transport: MovedSeparator) -> tuple[float, int, int]:
        carried, spare, cut = transport
        rest = left_behind(found, transport)
        before = target[:cut] + spare.after + carried.before
        after = carried.after + spare.before + target[cut:]
        changes = (
            Indel.distance(rest, remaining)
            + Indel.distance(before, wanted.before)
            + Indel.distance(after, wanted.after)
        )
        # Among equals, closing punctuation belongs to the passage and not to the words before it.
        return changes + 1.5 * any(spare), -len(carried.after.strip()), len(carried.before)

    return min(_transports(found, wanted, target), key=cost)


def left_behind(found: Sides, transport: MovedSeparator) -> str:
    """The one separator that remains where the passage was."""
    carried, spare, _ = transport
    end = len(found.before) - len(carried.before) - len(spare.before)
    return found.before[:end] + found.after[len(carried.after) + len(spare.after) :]


def attached(found: Sides, wanted: Sides) -> Sides:
    """Returns the punctuation that adjoins a passage in both texts, such as its quotation marks."""
    opening, closing = _OPENING.search(found.before), _CLOSING.match(found.after)
    before, after = opening[0] if opening else "", closing[0] if closing else ""
    return Sides(
        before if wanted.before.endswith(before) else "",
        after if wanted.after.startswith(after) else "",
    )


def _transports(found: Sides, wanted: Sides, target: str) -> Iterator[MovedSeparator]:
    left, right, landing = (_PIECES.findall(text) for text in (*found, target))
    cuts = [len("".join(landing[:count])) for count in range(len(landing) + 1)]
    for leading, trailing in product(
        range(min(len(left), _MAX_PIECES) + 1), range(min(len(right), _MAX_PIECES) + 1)
    ):
        stays = len(left) - leading
        carried = Sides("".join(left[stays:]), "".join(right[:trailing]))
        if not (wanted.before.endswith(carried.before) and wanted.after.startswith(carried.after)):
            continue
        spares = [Sides("", "")]
        if stays and left[stays - 1].isspace():
            spares.append(Sides(left[stays - 1], ""))
        if trailing < len(right) and right[trailing].isspace():
            spares.append(Sides("", right[trailing]))
        for spare, cut in product(spares, cuts):
            yield MovedSeparator(carried, spare, cut)
