"""Finds the edits between two documents' texts in whole words, and maps offsets across them."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

import regex

from gve_graph.collate.subsequence import common_ends, common_runs, room_to_shift
from gve_graph.formats.tagml.document import FORK, JOIN, Document
from gve_graph.model.words import TOKEN, word_around

_LINE = regex.compile(r"[^\n]*\n|[^\n]+")


class TextEdit(NamedTuple):
    """The old text from `start` to `end` became the new one from `new_start` to `new_end`."""

    start: int
    end: int
    new_start: int
    new_end: int


def text_edits(old: Document, new: Document) -> list[TextEdit]:
    """Return the edits in order, with unchanged text between any two.

    The documents' tags only decide between edits that are equally good.
    """
    if old.text == new.text:
        return []
    tags = _Tags(old), _Tags(new)
    found = list(_align(old.text, new.text, TextEdit(0, len(old.text), 0, len(new.text)), 0))
    edits: list[TextEdit] = []
    for edit, following in zip(found, [*found[1:], None], strict=True):
        last = edits[-1] if edits else None
        if edit.start == edit.end or edit.new_start == edit.new_end:
            room = last.end if last else 0, following.start if following else len(old.text)
            edit = _best_placed(edit, room, old.text, new.text, *tags)
        if last and (last.end == edit.start or _is_one_phrase(last, edit, old.text, tags[0])):
            edit = TextEdit(edits.pop().start, edit.end, last.new_start, edit.new_end)
        edits.append(edit)
    narrowed = (_narrowed(edit, old.text, new.text, tags[0]) for edit in edits)
    return [e for e in narrowed if old.text[e.start : e.end] != new.text[e.new_start : e.new_end]]


def _align(old: str, new: str, part: TextEdit, level: int) -> Iterator[TextEdit]:
    """Yield the parts that differ.

    Level 0 matches the lines that each side has once, level 1 words, and level 2 the spaces between
    them.
    """
    if level == 3 or part.start == part.end or part.new_start == part.new_end:
        yield part
        return
    pattern = TOKEN if level else _LINE
    before = pattern.findall(old[part.start : part.end])
    after = pattern.findall(new[part.new_start : part.new_end])
    at = list(accumulate(map(len, before), initial=part.start))
    new_at = list(accumulate(map(len, after), initial=part.new_start))
    i = j = 0
    for next_i, next_j in [*_pairs(before, after, level), (len(before), len(after))]:
        if (i, j) != (next_i, next_j):
            gap = TextEdit(at[i], at[next_i], new_at[j], new_at[next_j])
            yield from _align(old, new, gap, level + 1)
        i, j = next_i + 1, next_j + 1


def _pairs(old: list[str], new: list[str], level: int) -> Iterator[tuple[int, int]]:
    head, tail = common_ends(old, new)
    yield from ((n, n) for n in range(head))
    sides = [range(head, len(side) - tail) for side in (old, new)]
    counts = [Counter(old), Counter(new)]
    usable = {
        token: key
        for key, token in enumerate(counts[0])
        if token in counts[1] and (level == 2 or not token.isspace())
        if level or counts[0][token] == counts[1][token] == 1
    }
    mine = [n for n in sides[0] if old[n] in usable]
    theirs = [n for n in sides[1] if new[n] in usable]
    if mine and theirs:
        for run in common_runs([usable[old[n]] for n in mine], [usable[new[n]] for n in theirs]):
            yield from zip(mine[run.old : run.old_end], theirs[run.new : run.new_end], strict=True)
    yield from ((len(old) - n, len(new) - n) for n in range(tail, 0, -1))


class _Tags:
    def __init__(self, document: Document) -> None:
        self.at: dict[int, set[tuple[str, int]]] = {}
        for mark in document.marks:
            for part in mark.ranges:
                for side, offset in enumerate(part):
                    self.at.setdefault(offset, set()).add((mark.name, side))
        self.offsets = sorted(self.at)

    def between(self, start: int, end: int) -> list[int]:
        return self.offsets[bisect_left(self.offsets, start) : bisect_right(self.offsets, end)]


def _best_placed(
    edit: TextEdit, room: tuple[int, int], old: str, new: str, ours: _Tags, theirs: _Tags
) -> TextEdit:
    """Move an addition or a deletion to the equivalent place that best suits the tags."""
    start, end, place = edit.start, edit.end, edit.new_start
    text, longer, shorter = old, ours, theirs
    if start == end:
        start, end, place = edit.new_start, edit.new_end, edit.start
        text, longer, shorter = new, theirs, ours
    back, forth = room_to_shift(text, start, end, edit.start - room[0], room[1] - edit.end)
    best, passed = (-1 << 60, 0, 0, 0), 0
    for shift in range(-back, forth + 1):
        here = shorter.at.get(place + shift, set())
        left, right = (longer.at.get(edge + shift, set()) for edge in (start, end))
        passed -= len(here & right)
        edges = start + shift, end + shift
        if not shift or all(word_around(text, edge)[0] == edge for edge in edges):
            agreeing = passed + len(here & (left | right))
            best = max(best, (agreeing, len(left) + len(right), -abs(shift), shift))
        passed += len(here & left)
    return TextEdit(*(offset + best[-1] for offset in edit))


def _is_one_phrase(last: TextEdit, edit: TextEdit, old: str, tags: _Tags) -> bool:
    """Say whether only a space, with no tag beside it, lies between two replacements."""
    return (
        old[last.end : edit.start] == " "
        and all(part.start < part.end and part.new_start < part.new_end for part in (last, edit))
        and not tags.between(last.end, edit.start)
    )


def _narrowed(edit: TextEdit, old: str, new: str, tags: _Tags) -> TextEdit:
    """Trim an edit that has a tag inside it, so that unchanged letters keep their markup."""
    if not tags.between(edit.start + 1, edit.end - 1):
        return edit
    head, tail = common_ends([*old[edit.start : edit.end]], [*new[edit.new_start : edit.new_end]])
    return TextEdit(edit.start + head, edit.end - tail, edit.new_start + head, edit.new_end - tail)


class OffsetMap:
    """Maps offsets of the old text to the new text."""

    def __init__(self, edits: Sequence[TextEdit], new: str) -> None:
        self._edits = edits
        self._ends = [edit.end for edit in edits]
        self._opened = [
            new.count(FORK, e.new_start, e.new_end) - new.count(JOIN, e.new_start, e.new_end)
            for e in edits
        ]

    def at(self, offset: int, *, is_start: bool) -> int:
        """Return the new offset of a range's start or end.

        Text added at the edge stays outside the range, unless it is half of a variation around it.
        """
        slot = bisect_left(self._ends, offset)
        if slot == len(self._edits) or offset < self._edits[slot].start:
            return offset + (self._edits[slot - 1].new_end - self._ends[slot - 1] if slot else 0)
        edit, opened = self._edits[slot], self._opened[slot]
        if edit.start == edit.end:
            before = opened > 0 if is_start else opened >= 0
        else:
            before = offset == edit.start or (is_start and offset < edit.end)
        return edit.new_start if before else edit.new_end

    def ranges(self, ranges: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
        moved = [(self.at(a, is_start=True), self.at(b, is_start=False)) for a, b in ranges]
        return [(a, b) for a, b in moved if a < b] or [(min(moved[0]),) * 2]

    def cuts(self, offset: int) -> TextEdit | None:
        """Return the edit that removed the text on both sides of the offset, if there is one."""
        slot = bisect_right(self._ends, offset)
        return next((edit for edit in self._edits[slot : slot + 1] if edit.start < offset), None)
