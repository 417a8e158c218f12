"""Plans a commit, and adjusts the plan if the master has changed since the checkout.

The master is the snapshot as it is stored now.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from heapq import merge

from gve_graph.formats.tagml.document import SIGN, Document, Mark, with_signs
from gve_graph.formats.tagml.layout import Cell, is_balanced
from gve_graph.formats.tagml.layout_document import LayoutDocument
from gve_graph.formats.tagml.tag_order import is_comment
from gve_graph.model.errors import ConflictError, Location, cited
from gve_graph.views.checkout_changes import Difference, MarkChange, tagged
from gve_graph.views.text_edits import OffsetMap, TextEdit, text_edits

_COLLISIONS_SHOWN = 20


@dataclass(slots=True)
class Plan:
    """An editor's changes as they apply to the master.

    Attributes:
        document: The merged text, which the editor's marks lie on.
        edits: The edits that lead from the master's text to the merged text.
        kept: The pairs of an old and a new mark that only followed their text.
        changes: The changes to all other marks.
        numbers: The master's number for each checked-out mark that it still has.
        namespaces: The namespaces that the editor has added or changed.
        schemas: The schemas that the editor has added.
        moved: Whether the master has changed since the checkout.
    """

    document: Document
    edits: list[TextEdit]
    kept: list[tuple[Mark, Mark]]
    changes: list[MarkChange]
    numbers: dict[Mark, int]
    namespaces: dict[str, str]
    schemas: list[str]
    moved: bool = False


def plan_of(difference: Difference) -> Plan:
    """Return the plan for a master that has not changed since the checkout."""
    old, new = difference.old, difference.new
    numbers = {mark: origin.number for mark, origin in difference.origins.items()}
    namespaces = {k: uri for k, uri in new.namespaces.items() if old.namespaces.get(k) != uri}
    schemas = [schema for schema in new.schemas if schema not in old.schemas]
    edited = difference.edits, difference.kept, difference.changes
    return Plan(new, *edited, numbers, namespaces, schemas)


class Rebaser:
    """Adjusts a plan to a master that has changed since the checkout, by a three-way merge.

    `locate` gives the place in the file of an offset in the edited text.
    """

    def __init__(
        self, difference: Difference, master: LayoutDocument, locate: Callable[[int], Location]
    ) -> None:
        self._difference = difference
        self._base = difference.base
        self._master = master
        self._locate = locate
        self._theirs = text_edits(self._base.document, master.document)
        self._collisions: dict[int, str] = {}

    def rebase(self, plan: Plan, *, replaces: bool) -> None:
        """Change the plan in place, or raise `ConflictError` where the two sides collide."""
        difference = self._difference
        text, ours, theirs = self._merged_text()
        self._refuse()
        if not is_balanced(SIGN.findall(text)):
            self._collisions[0] = "your variations do not fit with those that the master has now"
        shift, numbers = OffsetMap(theirs, text), dict(self._survivors())
        changes = []
        for kind, olds, news in difference.changes:
            if replaces and news and (lost := [mark for mark in olds if mark not in numbers]):
                what = tagged(lost[0], difference.old.text)
                self._collisions[news[0].start] = f"the master no longer has {what}"
            moved = [replace(mark, ranges=shift.ranges(mark.ranges)) for mark in news]
            for mark, now in zip(news, moved, strict=True):
                cut = any(shift.cuts(edge) for part in mark.ranges for edge in part)
                if not is_comment(mark) and (
                    cut or (now.start == now.end and mark.start < mark.end)
                ):
                    what = tagged(mark, difference.new.text)
                    self._collisions[mark.start] = f"the master has changed the text under {what}"
            changes.append(MarkChange(kind, olds, moved))
        self._refuse()
        plan.kept = [(old, replace(new, ranges=shift.ranges(new.ranges))) for old, new in plan.kept]
        plan.document = replace(plan.document, text=text, marks=[])
        plan.edits, plan.changes, plan.numbers, plan.moved = ours, changes, numbers, True

    def _merged_text(self) -> tuple[str, list[TextEdit], list[TextEdit]]:
        """Return the merged text, and the edits to it from the master and from the file."""
        texts = self._difference.new.text, self._master.document.text
        base = self._base.document.text
        sides = [(e, 0) for e in self._difference.edits], [(e, 1) for e in self._theirs]
        pieces: list[str] = []
        mapped: tuple[list[TextEdit], list[TextEdit]] = [], []
        ahead, length = [0, 0], 0
        last: tuple[TextEdit, int] | None = None
        for edit, side in merge(*sides):
            wording, done = texts[side][edit.new_start : edit.new_end], last[0].end if last else 0
            if last and edit.start <= done:
                if edit[:2] == last[0][:2] and wording == pieces[-1]:
                    mapped[last[1]].pop()
                else:
                    self._collide(*((last[0], edit) if side else (edit, last[0])))
            else:
                pieces += base[done : edit.start], wording
                length += edit.start - done + len(wording)
                start, end = edit.start + ahead[1 - side], edit.end + ahead[1 - side]
                mapped[side].append(TextEdit(start, end, length - len(wording), length))
                if not side and self._was_withdrawn(edit, ahead[1]):
                    self._collide(edit, None)
            ahead[side] = edit.new_end - edit.end
            last = (edit, side) if edit.end >= done else last
        return "".join([*pieces, base[last[0].end if last else 0 :]]), *mapped

    def _was_withdrawn(self, edit: TextEdit, ahead: int) -> bool:
        """Say whether an operation of the master has removed the text that an edit touches.

        The texts do not show this, since removed text stays in the document as an earlier branch.
        """
        probes = (edit.start, edit.end - 1)
        return any(_is_current(self._base, at) for at in probes) and not any(
            _is_current(self._master, at + ahead) for at in probes
        )

    def _collide(self, ours: TextEdit, theirs: TextEdit | None) -> None:
        base = self._base.document.text
        mine = _in_words(ours, base, self._difference.new.text)
        other = (
            _in_words(theirs, base, self._master.document.text)
            if theirs
            else "removed that passage"
        )
        self._collisions[ours.new_start] = f"you have {mine}, where the master has {other}"

    def _survivors(self) -> Iterator[tuple[Mark, int]]:
        """Yield each checked-out mark that the master still has, with its number there.

        Numbers can be used again, so the master's markup must also say the same and lie nearby.
        """
        document = self._master.document
        shift = OffsetMap(self._theirs, self._master.document.text)
        was, now = self._base.layout.chain.marking.items, self._master.layout.chain.marking.items
        starts = {mark.number: mark.start for mark in reversed(document.marks)}
        ends = {mark.number: mark.end for mark in document.marks}
        notes = {(m.start, m.annotations["text"]): m for m in document.marks if is_comment(m)}
        for mark, origin in self._difference.origins.items():
            number = origin.number
            edges = [
                shift.at(at, is_start=s) for at in (mark.start, mark.end) for s in (True, False)
            ]
            if is_comment(origin):
                found = (notes.get((at, mark.annotations["text"])) for at in edges)
                yield from [(mark, note.number) for note in found if note][:1]
            elif (
                number in starts
                and starts[number] <= max(edges) + 1
                and min(edges) - 1 <= ends[number]
                and replace(was[number], parents=None) == replace(now[number], parents=None)
            ):
                yield mark, number

    def _refuse(self) -> None:
        hint = "check the view out again, to another file, and make this edit there"
        errors = [
            ConflictError(f"collision: {problem}", hint, self._locate(offset))
            for offset, problem in sorted(self._collisions.items())[:_COLLISIONS_SHOWN]
        ]
        if errors:
            errors[0].others = [*errors[1:]]
            raise errors[0]


def _is_current(rendered: LayoutDocument, offset: int) -> bool:
    layout, slot = rendered.layout, bisect_right(rendered.offsets, offset) - 1
    item = layout.items[slot] if 0 <= slot < len(layout.items) else None
    return isinstance(item, Cell) and layout.is_in(item, rendered.head.layer)


def _in_words(edit: TextEdit, old: str, new: str) -> str:
    before, after = old[edit.start : edit.end], new[edit.new_start : edit.new_end]
    if not before and SIGN.search(after):
        return "made a variation"
    before, after = cited(with_signs(before)), cited(with_signs(after))
    if edit.start == edit.end:
        return f"added {after}"
    return f"deleted {before}" if edit.new_start == edit.new_end else f"changed {before} to {after}"
