"""What each of the eight operations does to the cursor's text."""

from collections.abc import Callable, Sequence
from functools import partial

from gve_graph.model.chain.chain import Step, Version
from gve_graph.model.chain.segments import Segment
from gve_graph.model.operations import (
    ADDITIONS,
    MOVES,
    REMOVALS,
    WITH_VALUE,
    Index,
    Kind,
    NodeId,
    Quotation,
)
from gve_graph.model.run.addressing import RefusalError, Resolver
from gve_graph.model.run.cursor import Cursor
from gve_graph.model.run.touched_words import (
    Reading,
    Site,
    read_site,
    touched_phrases,
    touched_words,
)
from gve_graph.model.spans import Span, join_spans

Splice = tuple[tuple[Span, ...], tuple[Span, ...], Segment]
"""The characters that went out, those that came in, and the segment that follows them."""
Edit = Sequence[Splice] | Segment
"""The splices that repeat a step. For one splice of the step's own spans, just the next segment."""

# In Python 3.11, reading an enum's member or making a named tuple runs Python code each time.
_REPLACE, _ADD_AFTER = Kind.REPLACE, Kind.ADD_AFTER
_span: Callable[[tuple[int, int]], Span] = partial(tuple.__new__, Span)


class OperationRules:
    """Carries out operations on the cursor.

    It checks an operation fully before the first splice.
    """

    def __init__(self, cursor: Cursor, *, words: bool) -> None:
        self.next_id = 1
        self.notes_words = words
        self._cursor = cursor
        self.resolver = Resolver(cursor)
        self._edit: Edit = ()
        self._sites: Sequence[Site] = ()
        self._readings: list[Reading] = []

    def edit(self, step: Step, parent: Version) -> Edit:
        """Change the text, fill in the step's spans, and return what repeats the change."""
        operation = step.operation
        kind = operation.kind
        self._edit = self._sites = ()
        if kind in WITH_VALUE and not operation.value:
            raise RefusalError("the new text is empty", "to remove text, delete it, as in 3x4-")
        if kind in REMOVALS:
            used = self._replace(step, parent)
        elif kind in ADDITIONS:
            used = self._add(step, parent)
        elif kind in MOVES:
            used = self._move(step, parent)
        elif kind is Kind.SWAP:
            used = self._swap(step, parent)
        else:
            used = self._annotate(step, parent)
        for segment in used:
            segment.uses += 1
        self._cursor.link_count += len(used)
        if self._sites:
            after = [read_site(site) for site in self._sites]
            step.words_before, step.words_after = touched_words(self._readings, after)
            step.phrases = touched_phrases(self._readings, after)
            step.base_node = self._base_node(used[0] if step.passage else self._sites[0][0], step)
        return self._edit

    def _replace(self, step: Step, parent: Version) -> list[Segment]:
        passage = self.resolver.passage(step.operation.at, parent)
        step.passage = _spans(passage)
        right = passage[-1].links[-1].target
        if self.notes_words:
            self._read_before_change((passage[0].previous, right))
        added = self._create(step) if step.operation.kind is _REPLACE else []
        self._cursor.splice(passage, added, right)
        self._edit = right
        for segment in passage:
            segment.removed_in = self._cursor.layer
        return passage + added

    def _add(self, step: Step, parent: Version) -> list[Segment]:
        at, after = step.operation.at, step.operation.kind is _ADD_AFTER
        if not isinstance(at, Quotation) and at.run > 1:
            raise RefusalError("an addition takes no run", "name only the node that it goes beside")
        if not self._cursor.length and at == Index(0):
            right = self._cursor.chain.end
        else:
            step.anchor, anchor = self.resolver.anchor(at, parent, after=after)
            right = anchor.links[-1].target if after else anchor
        if self.notes_words:
            self._read_before_change((right.previous, right))
        added = self._create(step)
        self._cursor.splice((), added, right)
        self._edit = right
        return added

    def _move(self, step: Step, parent: Version) -> list[Segment]:
        operation = step.operation
        after = operation.kind is Kind.MOVE_AFTER
        step.passage = _spans(self.resolver.passage(operation.at, parent))
        try:
            assert operation.to is not None
            step.anchor, anchor = self.resolver.anchor(operation.to, parent, after=after)
        except RefusalError as refusal:
            raise RefusalError(refusal.problem, refusal.hint, "to") from None
        passage = self._cursor.chain.covering(step.passage)  # The anchor may have split it.
        if anchor in passage:
            problem = f"the target, node {step.anchor}, lies inside the moved passage"
            raise RefusalError(problem, "a target outside the passage", "to")
        source = _around(passage)
        right = anchor.links[-1].target if after else anchor
        if right is passage[0] or right is source[1]:
            self._read_before_change(source)  # The passage is at its target already.
        else:
            self._read_before_change(source, (right.previous, right))
            self._edit = self._splice(passage, (), source[1]), self._splice((), passage, right)
        return passage

    def _swap(self, step: Step, parent: Version) -> list[Segment]:
        operation = step.operation
        step.passage = _spans(self.resolver.passage(operation.at, parent))
        try:
            assert operation.to is not None
            other = self.resolver.passage(operation.to, parent)
        except RefusalError as refusal:
            raise RefusalError(refusal.problem, refusal.hint, "to") from None
        step.other = _spans(other)
        passage = self._cursor.chain.covering(step.passage)  # The other may have cut it.
        if not set(passage).isdisjoint(other):
            raise RefusalError("the two passages overlap", "shorten one of them", "to")
        # Each goes where the other stood. Of two neighbours, `one` must be the first.
        one, two = (other, passage) if passage[0].previous is other[-1] else (passage, other)
        if two[0].previous is one[-1]:
            self._read_before_change(_around(one + two))
        else:
            self._read_before_change(_around(one), _around(two))
        after_two = two[-1].links[-1].target
        self._edit = (
            self._splice(two, (), after_two),
            self._splice(one, two, one[-1].links[-1].target),
            self._splice((), one, after_two),
        )
        return passage + other

    def _annotate(self, step: Step, parent: Version) -> list[Segment]:
        at = step.operation.at
        if isinstance(at, NodeId) and not at.node_id:
            return []
        passage = self.resolver.passage_even_if_removed(at, parent)
        step.passage = _spans(passage)
        if passage[0].live:
            self._read_before_change(_around(passage))
        return passage

    def _base_node(self, segment: Segment, step: Step) -> int:
        if segment.born:
            return self._cursor.chain.revised[segment.born - 1].step.base_node
        return segment.first if step.passage else max(segment.last, 0)

    def _create(self, step: Step) -> list[Segment]:
        text = step.operation.value or ""
        step.added = (_span((self.next_id, len(text))),)
        self.next_id += len(text)
        return self._cursor.create(step.added[0].first, text)

    def _read_before_change(self, *sites: Site) -> None:
        if self.notes_words:
            self._sites = sites
            self._readings = [read_site(site) for site in sites]

    def _splice(self, old: Sequence[Segment], new: Sequence[Segment], right: Segment) -> Splice:
        self._cursor.splice(old, new, right)
        return _spans(old), _spans(new), right


def splices_of(step: Step, edit: Edit) -> Sequence[Splice]:
    return [(step.passage, step.added, edit)] if isinstance(edit, Segment) else edit


def _around(passage: Sequence[Segment]) -> Site:
    return passage[0].previous, passage[-1].links[-1].target


def _spans(segments: Sequence[Segment]) -> tuple[Span, ...]:
    if len(segments) == 1:
        return (_span((segments[0].first, segments[0].size)),)
    return join_spans([(segment.first, segment.size) for segment in segments])
