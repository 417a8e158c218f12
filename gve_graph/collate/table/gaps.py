"""Finds the best rows for a short stretch of words, by dynamic programming."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import islice

from rapidfuzz.distance import Indel, Prefix

_SIMILAR = 0.5
_SUBSTITUTION = 0.12
"""What unlike words gain from sharing a row. Two of them gain less than one word that is equal."""
_SUPPORT = 0.1
"""What a word gains from a row that is not rare. More would let one slip draw in other columns."""
_GAP = 0.1
"""What each stretch of omitted or added words costs, so that the words beside it stay together."""
RARE = 0.3
"""A row that a smaller share of the columns has is an addition, which costs nothing to pass."""
_LATER = 1e-6
"""A word that fits two rows equally takes the first."""
_FORMS_COMPARED = 4
"""A word is likened to only so many forms of a row, which keeps the time linear in the columns."""
_FORMS_REMEMBERED = 32
_NEVER = -1e9


@dataclass(slots=True, eq=False)
class Row:
    """`holders` has, for each loose form, the columns that have it here, with bit n for column n.

    `commonest` is the form with the most holders. `group` is that of an editor's given row.
    """

    holders: dict[str, int] = field(default_factory=dict)
    count: int = 0
    commonest: str = ""
    group: int | None = None
    compared: Sequence[str] = ()
    likeness: dict[str, float] | None = None
    """How like the forms in `compared` each word is. Every column asks for much the same words."""

    def add(self, form: str, column: int) -> None:
        holders = self.holders
        own = holders[form] = holders.get(form, 0) | column
        self.count += 1
        if form != self.commonest and own.bit_count() > holders.get(self.commonest, 0).bit_count():
            self.commonest = form

    def remove(self, form: str, column: int) -> None:
        holders = self.holders
        holders[form] &= ~column
        self.count -= 1
        if not holders[form]:
            del holders[form]
        if form == self.commonest and len(holders) != (form in holders):
            self.commonest = max(holders, key=lambda each: holders[each].bit_count())


def best_pairs(rows: Sequence[Row], forms: Sequence[str], columns: int) -> list[tuple[int, int]]:
    """Returns the index of a row and of a word for each word that takes one of the rows.

    `paired` holds the best score that ends in such a pair, and `apart` the best that ends in a gap.
    """
    if usual := _one_for_one(rows, forms, columns):
        return list(zip(usual, range(len(forms)), strict=True))
    size = len(forms)
    paired, apart = [[0.0] + [_NEVER] * size], [[_NEVER] + [-_GAP] * size]
    for row in rows:
        above, above_apart = paired[-1], apart[-1]
        is_rare, scores = (
            row.count < RARE * columns,
            _scores(row, forms, columns, -_LATER * len(paired)),
        )
        own = [above[0] if is_rare else _NEVER]
        own_apart = [above_apart[0] if is_rare else max(above_apart[0], above[0] - _GAP)]
        for index, score in enumerate(scores):
            best = score + max(above[index], above_apart[index])
            passed = above[index + 1]
            own_apart.append(
                max(own_apart[index], above_apart[index + 1], own[index] - _GAP, passed - _GAP)
            )
            own.append(passed if is_rare and passed > best else best)
        paired.append(own)
        apart.append(own_apart)
    pairs = []
    row_index, index = len(rows), size
    in_gap = apart[-1][-1] > paired[-1][-1]
    while row_index and index:
        above, above_apart = paired[row_index - 1], apart[row_index - 1]
        if (
            not in_gap
            and paired[row_index][index] == above[index]
            and rows[row_index - 1].count < RARE * columns
        ):
            row_index -= 1
        elif not in_gap:
            row_index, index = row_index - 1, index - 1
            pairs.append((row_index, index))
            in_gap = above_apart[index] > above[index]
        else:
            score = apart[row_index][index]
            if score in (above_apart[index], above[index] - _GAP):
                row_index, in_gap = row_index - 1, score == above_apart[index]
            else:
                index -= 1
                in_gap = score == apart[row_index][index]
    return pairs[::-1]


def _one_for_one(rows: Sequence[Row], forms: Sequence[str], columns: int) -> list[int] | None:
    """Returns the usual rows, if the words fill just these and no word fits another row better."""
    usual = [index for index, row in enumerate(rows) if row.count >= RARE * columns]
    if len(usual) != len(forms):
        return None
    others = [form for n, form in zip(usual, forms, strict=True) if form not in rows[n].holders]
    if len(others) > 1 or any(form in row.holders for form in others for row in rows):
        return None
    return usual


def _scores(row: Row, forms: Sequence[str], columns: int, start: float) -> list[float]:
    holders, share = row.holders, row.count / columns
    support = start + _SUPPORT * share
    known = [row.commonest, *islice(holders, _FORMS_COMPARED)] if len(holders) > 1 else [*holders]
    if row.likeness is None or known != row.compared or len(row.likeness) > _FORMS_REMEMBERED:
        row.compared, row.likeness = known, {}
    scores, likeness = [], row.likeness
    for form in forms:
        if form in holders:
            scores.append(
                1 + start + 2 * _SUPPORT * min(1, holders[form].bit_count() / (RARE * columns))
            )
        else:
            if (best := likeness.get(form)) is None:
                best = likeness[form] = max([_similarity(form, one) for one in known], default=0)
            unlike = start + _SUBSTITUTION * share + best * _SUPPORT
            scores.append(best + support if best >= _SIMILAR else unlike)
    return scores


def _similarity(one: str, other: str) -> float:
    """Words vary most at their ends, so a common beginning counts for more."""
    beginning = min(Prefix.similarity(one, other), 3)
    return min(Indel.normalized_similarity(one, other) + 0.1 * beginning * (beginning > 1), 0.95)
