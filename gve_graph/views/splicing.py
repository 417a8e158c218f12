"""Puts a commit's text edits into the layout, and gives new text the hidden markup around it."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import regex

from gve_graph.formats.tagml.document import FORK, JOIN, SIGNS
from gve_graph.formats.tagml.layout import DELETED, REPLACED, Cell, PositionSet, Sign
from gve_graph.model.errors import InputError
from gve_graph.views.marked_items import InsertionPoints, MarkedItem, cut, enclosing, variations_of
from gve_graph.views.text_edits import TextEdit

_PIECE = regex.compile(f"[{FORK}-{JOIN}]|[^{FORK}-{JOIN}]+")


class Variant(NamedTuple):
    """The two readings of an edit that is kept as variation. One may be empty."""

    old: list[MarkedItem]
    new: list[MarkedItem]


class Splicer:
    """Applies text edits to the items of a layout.

    New text does not inherit the markup in `stated`, since the file says where that lies.
    """

    def __init__(self, text: str, stated: set[int], *, as_variation: bool) -> None:
        self.variants: list[Variant] = []
        self._text = text
        self._stated = stated
        self._as_variation = as_variation
        self._inserted: set[MarkedItem] = set()

    def splice(self, items: list[MarkedItem], edits: Sequence[TextEdit]) -> list[MarkedItem]:
        items = list(cut(items, (offset for edit in edits for offset in edit[:2])))
        gaps = InsertionPoints(items)
        seen = [n for n, marked in enumerate(items) if marked.size]
        starts = [items[position].at for position in seen]
        result: list[MarkedItem] = []
        done = ahead = 0
        for edit in edits:
            first = last = gaps.at(edit.start)
            if edit.start < edit.end:
                first = seen[bisect_left(starts, edit.start)]
                last = seen[bisect_left(starts, edit.end) - 1] + 1
            result += _moved(items[done:first], ahead)
            result += self._edited(items[first:last], edit)
            done, ahead = last, edit.new_end - edit.end
        result += _moved(items[done:], ahead)
        _check_signs(result)
        self._surround(result)
        return result

    def _edited(self, old: list[MarkedItem], edit: TextEdit) -> Iterator[MarkedItem]:
        """Yield the items that take the place of `old`.

        Hidden markup may cut the old text into runs. The new text replaces the longest of them.
        """
        pieces = _PIECE.finditer(self._text, edit.new_start, edit.new_end)
        new = [
            MarkedItem(Sign(found[0]) if found[0] in SIGNS else Cell(0, found[0]), at, end - at)
            for found in pieces
            for at, end in [found.span()]
        ]
        varies = self._as_variation and not any(s.sign for s in old + new if s.size)
        runs = self._runs([marked for marked in old if not (marked.sign and marked.size)])
        sizes = [sum(marked.size for marked in run) for run in runs]
        chosen = sizes.index(max(sizes)) if any(sizes) and new else -1
        for marked in new:
            marked.edited = True
            if chosen >= 0:
                marked.keys = runs[chosen][0].keys - self._stated if marked.cell else set()
        if chosen < 0:
            self._inserted.update(new)
            self.variants += [Variant([], new)] * (varies and bool(new))
            yield from new
        for number, run in enumerate(runs):
            cells = [marked for marked in run if marked.size]
            for marked in run:
                marked.at, marked.size = edit.new_start if number <= chosen else edit.new_end, 0
            for marked in cells:
                marked.replaced = number == chosen
                if marked.cell and not varies:
                    marked.cell.gone, marked.edited = REPLACED if marked.replaced else DELETED, True
            if varies and cells:
                self.variants.append(Variant(cells, new if number == chosen else []))
            if varies and number == chosen:
                places = zip(SIGNS, (edit.new_start, edit.new_start, edit.new_end), strict=True)
                fork, bar, join = (
                    MarkedItem(Sign(sign), at, 0, edited=True) for sign, at in places
                )
                yield from (fork, *run, bar, *new, join)
            else:
                yield from run + new if number == chosen else run

    def _runs(self, items: list[MarkedItem]) -> list[list[MarkedItem]]:
        """Divide the items into runs whose seen text has the same hidden markup.

        A run of seen text starts with a seen cell, and has no sign and no unseen reading.
        """
        runs: list[list[MarkedItem]] = []
        for marked in items:
            head = runs[-1][0] if runs else None
            if not head or not head.size or marked.sign or (marked.is_text and not marked.size):
                joins = False
            else:
                joins = not marked.size or (marked.keys ^ head.keys) <= self._stated
            if joins:
                runs[-1].append(marked)
            else:
                runs.append([marked])
        return runs

    def _surround(self, items: list[MarkedItem]) -> None:
        """Give added text the markup on both its neighbours, or on all its branch or variation."""
        if not self._inserted:
            return
        old = PositionSet(bool(s.cell and s.size and not s.edited) for s in items)
        variations, openers = variations_of(items), enclosing(items)

        def common(ends: tuple[int, int] | None) -> set[int]:
            return items[ends[0]].keys & items[ends[1]].keys if ends else set()

        for position, marked in enumerate(items):
            if marked not in self._inserted:
                continue
            left, right = old.ends(0, position), old.ends(position, len(items))
            keys = common(left and right and (left[1], right[0]))
            if (opener := openers[position]) >= 0:
                signs = variations[opener].signs
                fork, whole = items[signs[0]], old.ends(signs[0], signs[-1])
                keys |= fork.keys | common(old.ends(opener, variations[opener].branch_end(opener)))
                if whole and (fork.edited or len({bisect_left(signs, n) for n in whole}) > 1):
                    keys |= common(whole)
            marked.keys = keys - self._stated


def _moved(items: list[MarkedItem], ahead: int) -> list[MarkedItem]:
    for marked in items:
        marked.at += ahead
    return items


def _check_signs(items: list[MarkedItem]) -> None:
    """Refuse a typed variation that crosses an unseen one.

    This can happen in a view of one version, which shows no variation marks.
    """
    seen: list[bool] = []
    for marked in items:
        if marked.sign == FORK:
            seen.append(marked.size > 0)
        elif marked.sign and seen[-1] != (marked.size > 0):
            problem = "a variation in this file crosses one that its version does not show"
            raise InputError(problem, "write it in a checkout of all versions")
        elif marked.sign == JOIN:
            seen.pop()
