"""Puts a commit's text edits into the layout, and gives new text the hidden markup around it."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import regex

from gve_graph.formats.tagml.document import FORK, JOIN, SIGNS
from gve_graph.formats.tagml.layout import DELETED, REPLACED, Cell, Sign
from gve_graph.model.errors import InputError
from gve_graph.views.marked_items import Gaps, Strand, Tally, cut, enclosing, variations_of
from gve_graph.views.text_edits import Edit

_PIECE = regex.compile(f"[{FORK}-{JOIN}]|[^{FORK}-{JOIN}]+")


class Variant(NamedTuple):
    """The two readings of an edit that is kept as variation. One may be empty."""

    old: list[Strand]
    new: list[Strand]


class Splicer:
    """Markup in `stated` is left off new text: the file says where that is."""

    def __init__(self, text: str, stated: set[int], *, as_variation: bool) -> None:
        self.variants: list[Variant] = []
        self._text = text
        self._stated = stated
        self._as_variation = as_variation
        self._inserted: set[Strand] = set()

    def splice(self, strands: list[Strand], edits: Sequence[Edit]) -> list[Strand]:
        strands = list(cut(strands, (offset for edit in edits for offset in edit[:2])))
        gaps, seen = Gaps(strands), [n for n, strand in enumerate(strands) if strand.size]
        starts = [strands[position].at for position in seen]
        result: list[Strand] = []
        done = ahead = 0
        for edit in edits:
            first = last = gaps.at(edit.start)
            if edit.start < edit.end:
                first = seen[bisect_left(starts, edit.start)]
                last = seen[bisect_left(starts, edit.end) - 1] + 1
            result += _moved(strands[done:first], ahead)
            result += self._edited(strands[first:last], edit)
            done, ahead = last, edit.new_end - edit.end
        result += _moved(strands[done:], ahead)
        _check_signs(result)
        self._surround(result)
        return result

    def _edited(self, old: list[Strand], edit: Edit) -> Iterator[Strand]:
        """Hidden markup may cut the old text into runs. The longest is the one replaced."""
        pieces = _PIECE.finditer(self._text, edit.new_start, edit.new_end)
        new = [
            Strand(Sign(found[0]) if found[0] in SIGNS else Cell(0, found[0]), at, end - at)
            for found in pieces
            for at, end in [found.span()]
        ]
        varies = self._as_variation and not any(s.sign for s in old + new if s.size)
        runs = self._runs([strand for strand in old if not (strand.sign and strand.size)])
        sizes = [sum(strand.size for strand in run) for run in runs]
        chosen = sizes.index(max(sizes)) if any(sizes) and new else -1
        for strand in new:
            strand.edited = True
            if chosen >= 0:
                strand.keys = runs[chosen][0].keys - self._stated if strand.cell else set()
        if chosen < 0:
            self._inserted.update(new)
            self.variants += [Variant([], new)] * (varies and bool(new))
            yield from new
        for number, run in enumerate(runs):
            cells = [strand for strand in run if strand.size]
            for strand in run:
                strand.at, strand.size = edit.new_start if number <= chosen else edit.new_end, 0
            for strand in cells:
                strand.leans = number == chosen
                if strand.cell and not varies:
                    strand.cell.gone, strand.edited = REPLACED if strand.leans else DELETED, True
            if varies and cells:
                self.variants.append(Variant(cells, new if number == chosen else []))
            if varies and number == chosen:
                places = zip(SIGNS, (edit.new_start, edit.new_start, edit.new_end), strict=True)
                fork, bar, join = (Strand(Sign(sign), at, 0, edited=True) for sign, at in places)
                yield from (fork, *run, bar, *new, join)
            else:
                yield from run + new if number == chosen else run

    def _runs(self, strands: list[Strand]) -> list[list[Strand]]:
        """A run of seen text starts with a seen cell, and has no sign and no unseen reading."""
        runs: list[list[Strand]] = []
        for strand in strands:
            head = runs[-1][0] if runs else None
            if not head or not head.size or strand.sign or (strand.is_text and not strand.size):
                joins = False
            else:
                joins = not strand.size or (strand.keys ^ head.keys) <= self._stated
            if joins:
                runs[-1].append(strand)
            else:
                runs.append([strand])
        return runs

    def _surround(self, strands: list[Strand]) -> None:
        """Added text joins what covers both its neighbours, or all of its branch or variation."""
        if not self._inserted:
            return
        old = Tally(bool(s.cell and s.size and not s.edited) for s in strands)
        variations, openers = variations_of(strands), enclosing(strands)

        def common(ends: tuple[int, int] | None) -> set[int]:
            return strands[ends[0]].keys & strands[ends[1]].keys if ends else set()

        for position, strand in enumerate(strands):
            if strand not in self._inserted:
                continue
            left, right = old.ends(0, position), old.ends(position, len(strands))
            keys = common(left and right and (left[1], right[0]))
            if (opener := openers[position]) >= 0:
                signs = variations[opener].signs
                fork, whole = strands[signs[0]], old.ends(signs[0], signs[-1])
                keys |= fork.keys | common(old.ends(opener, signs[bisect_right(signs, opener)]))
                if whole and (fork.edited or len({bisect_left(signs, n) for n in whole}) > 1):
                    keys |= common(whole)
            strand.keys = keys - self._stated


def _moved(strands: list[Strand], ahead: int) -> list[Strand]:
    for strand in strands:
        strand.at += ahead
    return strands


def _check_signs(strands: list[Strand]) -> None:
    """A view of one version has no variation marks, so those typed in it may cross unseen ones."""
    seen: list[bool] = []
    for strand in strands:
        if strand.sign == FORK:
            seen.append(strand.size > 0)
        elif strand.sign and seen[-1] != (strand.size > 0):
            problem = "a variation in this file crosses one that its version does not show"
            raise InputError(problem, "write it in a checkout of all versions")
        elif strand.sign == JOIN:
            seen.pop()
