"""Finds what an editor changed in a checkout: first in the text, then in the markup on it."""

import json
from bisect import bisect_left, bisect_right
from collections import defaultdict, deque
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Literal, NamedTuple

import regex

from gve_graph.formats.tagml.document import Document, Mark, with_signs
from gve_graph.formats.tagml.layout_document import LayoutDocument
from gve_graph.formats.tagml.lifetimes import union
from gve_graph.formats.tagml.parser import parse
from gve_graph.formats.tagml.spelling import Speller, comment
from gve_graph.formats.tagml.tag_order import is_comment
from gve_graph.formats.tagml.writer import Written
from gve_graph.model.markup.extents import Range
from gve_graph.views.text_edits import OffsetMap, TextEdit, text_edits

Kind = Literal["add", "delete", "replace", "split", "join"]
_EXCERPT = 60


@dataclass(frozen=True, slots=True)
class ViewChange:
    """One change that an editor made in a checked-out file.

    Attributes:
        kind: What the editor did. A split makes several markups of one, and a join one of several.
        subject: What was changed.
        old: The text before the change, or the markup as TAGML with long text cut short. It is
            empty for an addition.
        new: The same after the change. It is empty for a deletion.
        line: The line of the change in the edited file, from 1.
    """

    kind: Kind
    subject: Literal["text", "markup", "comment", "directive"]
    old: str
    new: str
    line: int


class MarkChange(NamedTuple):
    kind: Kind
    old: list[Mark]
    new: list[Mark]


@dataclass(slots=True)
class Difference:
    """How an edited checkout differs from the file that was checked out.

    Attributes:
        base: The snapshot at the time of the checkout, with all of its markup.
        old: The document that was checked out.
        new: The edited document.
        origins: For each mark of `old`, the mark of `base` that it was written from.
        edits: The changes to the text.
        kept: The pairs of an old and a new mark that only followed their text.
        changes: The changes to all other marks.
    """

    base: LayoutDocument
    old: Document
    new: Document
    origins: dict[Mark, Mark]
    edits: list[TextEdit]
    kept: list[tuple[Mark, Mark]]
    changes: list[MarkChange]


def compare(base: LayoutDocument, original: Written, new: Document) -> Difference:
    """Compare an edited document with the `original` checkout, which was written from `base`."""
    old = parse(original.text, allow_bare_branches=True).document
    origins = dict(zip(old.marks, original.marks, strict=True))
    edits = text_edits(base.document, new)
    spans = [edit[:2] for edit in edits], [edit[2:] for edit in edits]
    exact = [_Unedited(side) for side in spans]
    loose = [_Unedited(side, text) for side, text in zip(spans, (old.text, new.text), strict=True)]
    left = [list(old.marks), list(new.marks)]
    kept = _pair(left, lambda side, mark: (exact[side].of(mark), _content(mark)))
    changes = list(_splits(left, loose, 0)) + list(_splits(left, loose, 1))
    same_name = _pair(left, lambda side, mark: (loose[side].of(mark), mark.name))
    renamed = _pair(
        left, lambda side, mark: (loose[side].of(mark), is_comment(mark), mark.start < mark.end)
    )
    changes += [MarkChange("replace", [before], [after]) for before, after in same_name + renamed]
    changes += [MarkChange("delete", [mark], []) for mark in left[0]]
    changes += [MarkChange("add", [], [mark]) for mark in left[1]]
    return Difference(base, old, new, origins, edits, kept, changes)


class _Unedited:
    """Converts offsets so that they count only the characters which both texts share.

    If it is given the text, it leaves out white space too.
    """

    def __init__(self, edited: Sequence[Range], text: str = "") -> None:
        spans = union([*edited, *(found.span() for found in regex.finditer(r"\s+", text))])
        self._starts = [start for start, _ in spans]
        self._ends = [end for _, end in spans]
        self._skipped = list(accumulate((end - start for start, end in spans), initial=0))

    def at(self, offset: int) -> int:
        slot = bisect_right(self._starts, offset)
        return offset - self._skipped[slot] + (max(self._ends[slot - 1] - offset, 0) if slot else 0)

    def of(self, mark: Mark) -> tuple[Range, ...]:
        return tuple([(self.at(start), self.at(end)) for start, end in mark.ranges])


def _content(mark: Mark) -> Hashable:
    """Return all that a mark says, apart from where it lies."""
    annotations = json.dumps(mark.annotations, sort_keys=True) if mark.annotations else ""
    return mark.name, frozenset(mark.layers), annotations, mark.milestone, mark.optional


def _pair(left: list[list[Mark]], key: Callable[[int, Mark], Hashable]) -> list[tuple[Mark, Mark]]:
    """Take the marks with equal keys out of both lists."""
    waiting: dict[Hashable, deque[Mark]] = defaultdict(deque)
    for mark in left[0]:
        waiting[key(0, mark)].append(mark)
    pairs = [(same.popleft(), mark) for mark in left[1] if (same := waiting.get(key(1, mark)))]
    _drop(left, {mark for pair in pairs for mark in pair})
    return pairs


def _splits(left: list[list[Mark]], counters: list[_Unedited], side: int) -> Iterator[MarkChange]:
    """Take out the marks of one side that several marks of the other side make up.

    From side 0, the old one, these are splits. From side 1 they are joins.
    """
    pieces: dict[tuple[str, int], list[tuple[int, Mark]]] = defaultdict(list)
    for mark in left[1 - side]:
        start, end = counters[1 - side].at(mark.start), counters[1 - side].at(mark.end)
        if start < end:
            pieces[mark.name, start].append((end, mark))
    taken: set[Mark] = set()
    for mark in left[side]:
        reached, end = counters[side].at(mark.start), counters[side].at(mark.end)
        run: list[Mark] = []
        while reached < end:
            options = pieces.get((mark.name, reached), ())
            fitting = [pair for pair in options if pair[0] <= end and pair[1] not in taken]
            if not fitting:
                break
            reached, piece = max(fitting, key=lambda pair: pair[0])
            run.append(piece)
        if reached == end and len(run) > 1:
            taken.update([mark, *run])
            yield MarkChange("join", run, [mark]) if side else MarkChange("split", [mark], run)
    _drop(left, taken)


def _drop(left: list[list[Mark]], taken: set[Mark]) -> None:
    left[:] = [[mark for mark in side if mark not in taken] for side in left]


class LineNumbers:
    """Finds the line of the file that holds a tag, or an offset of its document's text."""

    def __init__(self, source: str, start: int, document: Document) -> None:
        self._in_source = [found.start() for found in regex.finditer("\n", source)]
        self._in_text = [found.start() for found in regex.finditer("\n", document.text)]
        self._marks = sorted([(0, start), *((mark.start, mark.at) for mark in document.marks)])

    def of_tag(self, at: int) -> int:
        return bisect_left(self._in_source, at) + 1

    def of_text(self, offset: int) -> int:
        start, at = self._marks[bisect_left(self._marks, (offset + 1, 0)) - 1]
        passed = bisect_left(self._in_text, offset) - bisect_left(self._in_text, start)
        return self.of_tag(at) + passed


def report(difference: Difference, lines: LineNumbers) -> list[ViewChange]:
    """List the changes for the editor, in the order of their lines."""
    old, new = difference.old, difference.new
    found = [ViewChange("add", "directive", "", line, 2) for line in _new_directives(old, new)]
    for start, end, new_start, new_end in difference.edits:
        before, after = with_signs(old.text[start:end]), with_signs(new.text[new_start:new_end])
        kind: Kind = "replace" if before and after else "add" if after else "delete"
        found.append(ViewChange(kind, "text", before, after, lines.of_text(new_start)))
    shift = OffsetMap(difference.edits, new.text)
    for kind, olds, news in difference.changes:
        if news:
            line = lines.of_tag(news[0].at)
        else:
            line = lines.of_text(shift.at(olds[0].start, is_start=True))
        before = " ".join(tagged(mark, old.text) for mark in olds)
        after = " ".join(tagged(mark, new.text) for mark in news)
        is_note = is_comment((olds or news)[0])
        found.append(ViewChange(kind, "comment" if is_note else "markup", before, after, line))
    return sorted(found, key=lambda change: change.line)


def _new_directives(old: Document, new: Document) -> list[str]:
    known = set(Speller(old.namespaces).directives(old.schemas))
    return [line for line in Speller(new.namespaces).directives(new.schemas) if line not in known]


def tagged(mark: Mark, text: str) -> str:
    """Write a mark as TAGML for a message, with long text cut short."""
    if is_comment(mark):
        return comment(mark.annotations["text"])
    name = "?" * mark.optional + mark.name + (f"|{','.join(mark.layers)}" if mark.layers else "")
    opening = f"[{name} {Speller({}).annotations(mark.annotations)}".rstrip()
    parts = [_short(text, start, end) for start, end in mark.ranges]
    return f"{opening}]" if mark.milestone else f"{opening}>{' … '.join(parts)}<{name}]"


def _short(text: str, start: int, end: int) -> str:
    half = _EXCERPT // 2
    if end - start <= _EXCERPT:
        return with_signs(text[start:end])
    return with_signs(f"{text[start : start + half]}…{text[end - half : end]}")
