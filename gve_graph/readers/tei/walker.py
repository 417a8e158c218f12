"""One pass over the transcription, which sends its text to the flow and opens its events."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from lxml import etree

from gve_graph.model.errors import cited
from gve_graph.readers.tei import apparatus
from gve_graph.readers.tei import vocabulary as tei
from gve_graph.readers.tei.document import Document
from gve_graph.readers.tei.events import Act, Covers, Event, Passage, Tag, Transcript, settle
from gve_graph.readers.tei.flow import Flow
from gve_graph.readers.tei.links import Links
from gve_graph.readers.tei.register import Register
from gve_graph.readers.tei.tagging import Tagger
from gve_graph.readers.tei.timeline import Stage, Timeline
from gve_graph.readers.tei.vocabulary import BLANKS, XML_SPACE, Element, name_of, pointer

_INHERITED = frozenset({XML_SPACE, "hand", "change"})
_ACTS = {
    **dict.fromkeys(("add", "ins", "addSpan"), Act.ADD),
    **dict.fromkeys(("del", "delSpan"), Act.DELETE),
    **dict.fromkeys(("subst", "mod"), Act.GROUP),
    **dict.fromkeys((*tei.MARKS, "damageSpan"), Act.MARK),
    "restore": Act.RESTORE,
}
_WRAPPERS_IN_WORDS = ("subst", "mod", "choice")


class _Context(NamedTuple):
    """What an element passes down to its content."""

    witnesses: int
    within: int
    """The witnesses of the readings around it, whichever draft the passage dates from."""
    exact: bool = False
    hand: str | None = None
    stage: Stage | None = None
    reading: Event | None = None
    restates: bool = False
    """It is a later state, whose `del` only repeats the state before."""


class Walker:
    """Each `_start_...` method handles one kind of element, and may leave work for its end."""

    def __init__(self, document: Document, timeline: Timeline, hand: str | None) -> None:
        self._document = document
        self._timeline = timeline
        self._links = Links(document)
        self._register = Register(document, timeline, hand)
        self._covers = Covers()
        self._flow = Flow(self._covers, timeline.everyone)
        self.tagger = Tagger(document, self._links, self._flow)
        self._context = _Context(timeline.everyone, timeline.everyone)
        self._cover = self._covers.get((), timeline.everyone, None)
        self._drops_blanks = False
        self._endings: dict[Element, list[Callable[[], None]]] = {}
        self._unread: set[Element] = set()
        self._witnessed: dict[Element, apparatus.Witnessed] = {}
        self._states: dict[Element, list[Event]] = {}
        self._passages: dict[Element, Passage] = {}
        self._moving: list[Passage] = []

    def read(self) -> Transcript:
        outermost = self._context
        for part in self._document.parts:
            self._set_context(outermost)
            for ancestor in reversed(list(part.iterancestors())):
                self._inherit(ancestor, name_of(ancestor))
            self._walk(part)
        pieces = self._flow.finish()
        settle(pieces)
        self._register.record_pointing(self._links.transpositions, self._passages)
        return Transcript(pieces, self._register.events, self._register.by_id)

    def _walk(self, part: Element) -> None:
        outer: list[tuple[_Context, bool, bool, Tag | None]] = []
        endings, named, unread = self._endings, self._links.named, self._unread
        tagger, span_ends = self.tagger, self._links.span_ends
        walk = etree.iterwalk(part, events=("start", "end"))
        for action, element in walk:
            if action == "end":
                context, drops_blanks, is_line, tag = outer.pop()
                if tag:
                    tagger.close(tag, element, self._cover)
                if endings and element in endings:
                    self._end(element)
                if is_line:
                    self._end_line()
                if context is not self._context:
                    self._set_context(context)
                self._drops_blanks = drops_blanks
                text = element.tail if outer else None
            else:
                name = name_of(element)
                context, drops_blanks = self._context, self._drops_blanks
                doubtful = name in _MAYBE_UNREAD or element in unread
                if doubtful and self._passes_over(element, name):
                    outer.append((context, drops_blanks, False, None))
                    walk.skip_subtree()
                    continue
                if not _INHERITED.isdisjoint(element.keys()):
                    self._inherit(element, name)
                is_line = name in tei.BLOCKS or (name in tei.DIRECTIONS and tei.is_apart(element))
                if name == "zone" and element in self._document.margins:
                    is_line = False
                    self._flow.start_margin(self._cover)
                    self._at_end(element, self._flow.end_margin)
                self._drops_blanks = self._context.exact and tei.holds_lines(element)
                if is_line:
                    self._start_line()
                if named and element in named:
                    self._start_named(element, is_line)
                if start := _STARTS.get(name):
                    start(self, element, name)
                elif name[0] == "{":
                    self._start_foreign(element)
                if name in tei.NOT_MARKUP:
                    tag = None
                elif element in span_ends:
                    tag = None
                    self._at_end(span_ends[element], tagger.open_span(element, self._cover))
                else:
                    tag = tagger.open(element, name, self._cover)
                outer.append((context, drops_blanks, is_line, tag))
                text = element.text
            if text and not (self._drops_blanks and not text.strip(BLANKS)):
                if self._context.exact:
                    self._flow.exact(text, self._cover)
                elif self._context.witnesses != self._context.within and not text.strip(BLANKS):
                    self._space_between_drafts()
                else:
                    self._flow.text(text, self._cover)

    def _space_between_drafts(self) -> None:
        """The passages on both sides may be older than the one around them."""
        cover = self._cover
        self._flow.space(self._covers.get(cover.events, self._context.within, cover.passage))

    def _at_end(self, element: Element, action: Callable[[], None]) -> None:
        self._endings.setdefault(element, []).append(action)

    def _end(self, element: Element) -> None:
        for action in reversed(self._endings.pop(element)):
            action()

    def _set_context(self, context: _Context) -> None:
        self._context = context
        self._flow.reading = context.reading
        passage = self._moving[-1] if self._moving else None
        self._cover = self._covers.get(self._register.open, context.witnesses, passage)

    def _inherit(self, element: Element, name: str) -> None:
        context = self._context
        spacing = element.get(XML_SPACE)
        if spacing and name not in _WRAPPERS_IN_WORDS:
            context = context._replace(exact=spacing == "preserve")
        if name not in _ACTS and (hand := element.get("hand")):
            context = context._replace(hand=pointer(hand))
        if element.get("change"):
            context = context._replace(stage=self._timeline.stage(element) or context.stage)
            since = 0 if name in _ACTS else self._timeline.since(element) & context.within
            if since:
                context = context._replace(witnesses=since, reading=self._reading(element))
        if context is not self._context:
            self._set_context(context)

    def _passes_over(self, element: Element, name: str) -> bool:
        """Whether the element is no part of the text. Spans that end inside it end here."""
        if name == "gap":
            return self._pass_gap(element)
        if element not in self._unread:
            if name == "zone" and element.get("type") not in tei.SKIPPED_ZONES:
                return False
            if name == "del" and not self._context.restates:
                return False
            if name != "del" and len(element) and tei.has_revisions(element):
                problem = f"this {name} is not text, and reads {cited(tei.words_of(element))}"
                self._document.warn(f"revisions left out: {problem}", element)
        for inner in element.iterdescendants() if self._endings else ():
            if inner in self._endings:
                self._end(inner)
        return True

    def _pass_gap(self, element: Element) -> bool:
        if element not in self._unread:
            mark = self._create(Act.MARK, element)
            self._open(mark)
            tag = self.tagger.open(element, "gap", self._cover)
            self._flow.exact(tei.GAP, self._cover)
            if tag:
                self.tagger.close(tag, element, self._cover)
            self._close(mark)
        return True

    def _start_line(self) -> None:
        if self._context.exact:
            self._flow.start_exact_line(self._cover)
        else:
            self._flow.end_line(self._cover, self._context.within)

    def _end_line(self) -> None:
        if self._context.exact:
            self._flow.end_exact_line(self._cover)
        else:
            self._flow.end_line(self._cover, self._context.within)

    def _create(self, act: Act, element: Element) -> Event:
        context = self._context
        return self._register.create(act, element, context.witnesses, context.hand, context.stage)

    def _reading(self, element: Element) -> Event:
        return self._create(Act.READING, element)

    def _open(self, event: Event, until: Element | None = None) -> None:
        if event.act is Act.MARK:
            self._flow.marks += (event,)
            self._register.check_overlap(len(self._flow.marks), event.element)
        else:
            self._register.begin(event)
            self._set_context(self._context)
        if until is not None:
            self._at_end(until, partial(self._close, event))

    def _close(self, event: Event) -> None:
        if event.act is Act.MARK:
            self._flow.marks = tuple(mark for mark in self._flow.marks if mark is not event)
        else:
            self._register.end(event)
            self._set_context(self._context)

    def _start_named(self, element: Element, is_line: bool) -> None:
        """An element that a transposition, an `undo` or an `alt` points to."""
        links = self._links
        end = links.span_ends.get(element, element)
        if element in links.moved:
            whole_lines = is_line and not self._context.exact
            passage = self._flow.start_passage(self._cover, whole_lines=whole_lines)
            self._passages[element] = passage
            self._at_end(end, partial(self._end_passage, passage, whole_lines))
            self._moving.append(passage)
            self._set_context(self._context)
        if element in links.set_aside:
            event = self._create(Act.DELETE, links.set_aside[element])
            event.rule, event.type, event.hand, event.stage = "alt", "alt", None, None
            event.scope, event.instant = None, False
            self._open(event, end)
        if element in links.restored:
            event = self._create(Act.RESTORE, links.restored[element])
            self._open(event, end)

    def _end_passage(self, passage: Passage, whole_lines: bool) -> None:
        passage.slot, passage.witnesses = self._register.tick(), self._context.witnesses
        passage.hand = self._context.hand or self._register.current_hand
        self._flow.end_passage(passage, whole_lines=whole_lines)
        self._moving.remove(passage)
        self._set_context(self._context)

    def _start_event(self, element: Element, name: str) -> None:
        act, context = _ACTS[name], self._context
        if act is Act.GROUP:
            if not context.exact and element.get(XML_SPACE) != "preserve":
                self._drops_blanks = name == "subst" or tei.only_wraps(element)
            if name == "mod" and element.get("rend") and not tei.has_revisions(element):
                act = Act.GROUP if element.get("spanTo") else Act.MARK
        if context.restates and act is not Act.MARK:
            return
        end = self._links.span_ends.get(element)
        if end is not None:
            self._open(self._create(act, element), end)
        elif not name.endswith("Span"):
            event = self._create(act, element)
            event.exact = context.exact
            if (join := self._links.joined.get(element)) is not None:
                event.label = f"{name_of(join)}-{tei.pointer(join.get('target'))}"
            self._open(event, element)
        elif act is not Act.MARK and not element.get("spanTo"):
            problem = f"this {name} has no spanTo, and is ignored"
            self._document.warn(f"span without an end: {problem}", element)

    def _start_undo(self, element: Element, name: str) -> None:
        if (end := self._links.span_ends.get(element)) is not None:
            self._open(self._create(Act.RESTORE, element), end)
        else:
            self._register.record(self._create(Act(name), element))

    def _start_choice(self, element: Element, name: str) -> None:
        self._drops_blanks = True
        forms = [child for child in element if name_of(child) not in tei.NOT_TEXT]
        own = [form for form in forms if name_of(form) in tei.SOURCE_FORMS]
        for form in forms:
            if form is not (own or forms)[0]:
                self._unread.add(form)
                if name_of(form) not in tei.SOURCE_FORMS | tei.EDITED_FORMS:
                    problem = f"{cited(tei.words_of(form))} is not the first of its choice"
                    self._document.warn(f"reading left out: {problem}", form)

    def _start_app(self, element: Element, name: str) -> None:
        self._drops_blanks = True
        if name == "rdgGrp":
            return
        document, readings = self._document, apparatus.readings_of(element)
        read: list[Element]
        if states := apparatus.successive_states(readings, document):
            self._plan_states(states)
            read = states
        elif witnessed := apparatus.witnessed(readings, self._timeline, document):
            self._witnessed.update(witnessed)
            read = [reading for reading, having in witnessed.items() if any(having)]
            if not self._context.exact:
                self._flow.start_apparatus()
        else:
            chosen = apparatus.preferred(readings, document)
            read = [] if chosen is None else [chosen]
        self._unread.update(set(readings).difference(read))

    def _plan_states(self, states: list[Element]) -> None:
        """Each later state is an addition that replaces the one before."""
        self._states[states[0]] = []
        for earlier, later in pairwise(states):
            removal, addition = self._create(Act.DELETE, later), self._create(Act.ADD, later)
            for event in (removal, addition):
                event.rule = "varSeq"
                for element in apparatus.step_of(later)[1:]:
                    self._register.describe(event, element)
            addition.partner = removal
            self._states[earlier].insert(0, removal)
            self._states[later] = [addition]

    def _start_reading(self, element: Element, name: str) -> None:
        context = self._context
        if element in self._witnessed:
            listed, unlisted = self._witnessed.pop(element)
            within = (listed | unlisted) & context.within
            witnesses = listed & within | unlisted & context.witnesses
            exact, hand, stage = context.exact, context.hand, context.stage
            context = _Context(witnesses, within, exact, hand, stage, self._reading(element))
        for event in self._states.pop(element, ()):
            self._open(event, element)
            if event.act is Act.ADD:
                context = context._replace(restates=True)
        self._set_context(context)

    def _start_break(self, element: Element, name: str) -> None:
        if element.get("break") == "no":
            self._flow.glue()
        elif name == "lb" and self._context.exact:
            self._flow.exact("\n", self._cover)
        elif name == "lb":
            self._end_line()

    def _start_milestone(self, element: Element, name: str) -> None:
        unit = element.get("unit", "").removeprefix("tei:")
        if unit in ("p", "paragraph", "l", "line", "lg") and not self._context.exact:
            self._end_line()
        if element.get("change") and not element.get("spanTo"):
            self._register.current_stage = self._timeline.stage(element)

    def _start_hand_shift(self, element: Element, name: str) -> None:
        if hand := pointer(element.get("new")):
            self._register.current_hand = hand

    def _start_space(self, element: Element, name: str) -> None:
        if not self._context.exact:
            self._flow.space(self._cover)

    def _start_glyph(self, element: Element, name: str) -> None:
        if not element.text and not len(element):
            problem = f"{element.get('ref', 'it')} is left out"
            self._document.warn(f"glyph without a character: {problem}", element)

    def _start_foreign(self, element: Element) -> None:
        self._drops_blanks = tei.only_wraps(element)
        if tei.has_own_text(element):
            problem = f"the text of {etree.QName(element).localname} is kept as plain text"
            self._document.warn(f"unknown element: {problem}", element)


_MAYBE_UNREAD = tei.NOT_TEXT | {"zone", "del", "gap"}
_STARTS: dict[str, Callable[[Walker, Element, str], None]] = {
    **dict.fromkeys(_ACTS, Walker._start_event),
    **dict.fromkeys(("undo", "redo"), Walker._start_undo),
    **dict.fromkeys(("app", "rdgGrp"), Walker._start_app),
    **dict.fromkeys(("lem", "rdg"), Walker._start_reading),
    **dict.fromkeys(("lb", "pb", "cb"), Walker._start_break),
    "choice": Walker._start_choice,
    "milestone": Walker._start_milestone,
    "handShift": Walker._start_hand_shift,
    "space": Walker._start_space,
    "g": Walker._start_glyph,
}
