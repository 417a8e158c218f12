"""What each kind of element means for the text, as the walk enters it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import pairwise

from lxml import etree

from gve_graph.files.xml_parsing import Element
from gve_graph.model.errors import cited
from gve_graph.readers.tei import apparatus
from gve_graph.readers.tei import vocabulary as tei
from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.events import Act, Event, TransposedPassage
from gve_graph.readers.tei.links import Links
from gve_graph.readers.tei.scope import ACTS, Inherited, Scope
from gve_graph.readers.tei.timeline import Timeline
from gve_graph.readers.tei.vocabulary import XML_SPACE, name_of, pointer


class ElementRules:
    """Each `start` method handles one kind of element, and may leave work for its end."""

    def __init__(self, document: TeiFile, timeline: Timeline, links: Links, scope: Scope) -> None:
        self.passages: dict[Element, TransposedPassage] = {}
        self._document = document
        self._timeline = timeline
        self._links = links
        self._scope = scope
        self._witnessed: dict[Element, apparatus.Witnessed] = {}
        self._states: dict[Element, list[Event]] = {}

    def start_named(self, element: Element, is_line: bool) -> None:
        """An element that a transposition, an `undo` or an `alt` points to."""
        scope = self._scope
        links = self._links
        end = links.span_ends.get(element, element)
        if element in links.moved:
            whole_lines = is_line and not scope.context.exact
            passage = scope.flow.start_passage(scope.cover, whole_lines=whole_lines)
            self.passages[element] = passage
            scope.at_end(end, partial(self._end_passage, passage, whole_lines))
            scope.moving.append(passage)
            scope.set_context(scope.context)
        if element in links.set_aside:
            event = scope.create(Act.DELETE, links.set_aside[element])
            event.rule, event.type, event.hand, event.stage = "alt", "alt", None, None
            event.scope, event.instant = None, False
            scope.open(event, end)
        if element in links.restored:
            event = scope.create(Act.RESTORE, links.restored[element])
            scope.open(event, end)

    def _end_passage(self, passage: TransposedPassage, whole_lines: bool) -> None:
        scope = self._scope
        passage.slot, passage.witnesses = scope.register.tick(), scope.context.witnesses
        passage.hand = scope.context.hand or scope.register.current_hand
        scope.flow.end_passage(passage, whole_lines=whole_lines)
        scope.moving.remove(passage)
        scope.set_context(scope.context)

    def _start_event(self, element: Element, name: str) -> None:
        scope = self._scope
        act, context = ACTS[name], scope.context
        if act is Act.GROUP:
            if not context.exact and element.get(XML_SPACE) != "preserve":
                scope.drops_blanks = name == "subst" or tei.only_wraps(element)
            if name == "mod" and element.get("rend") and not tei.has_revisions(element):
                act = Act.GROUP if element.get("spanTo") else Act.MARK
        if context.restates and act is not Act.MARK:
            return
        end = self._links.span_ends.get(element)
        if end is not None:
            scope.open(scope.create(act, element), end)
        elif not name.endswith("Span"):
            event = scope.create(act, element)
            event.exact = context.exact
            if (join := self._links.joined.get(element)) is not None:
                event.label = f"{name_of(join)}-{tei.pointer(join.get('target'))}"
            scope.open(event, element)
        elif act is not Act.MARK and not element.get("spanTo"):
            problem = f"this {name} has no spanTo, and is ignored"
            self._document.warn(f"span without an end: {problem}", element)

    def _start_undo(self, element: Element, name: str) -> None:
        scope = self._scope
        if (end := self._links.span_ends.get(element)) is not None:
            scope.open(scope.create(Act.RESTORE, element), end)
        else:
            scope.register.record(scope.create(Act(name), element))

    def _start_choice(self, element: Element, name: str) -> None:
        self._scope.drops_blanks = True
        forms = [child for child in element if name_of(child) not in tei.NOT_TEXT]
        own = [form for form in forms if name_of(form) in tei.SOURCE_FORMS]
        for form in forms:
            if form is not (own or forms)[0]:
                self._scope.unread.add(form)
                if name_of(form) not in tei.SOURCE_FORMS | tei.EDITED_FORMS:
                    problem = f"{cited(tei.words_of(form))} is not the first of its choice"
                    self._document.warn(f"reading left out: {problem}", form)

    def _start_app(self, element: Element, name: str) -> None:
        scope = self._scope
        scope.drops_blanks = True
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
            if not scope.context.exact:
                scope.flow.start_apparatus()
        else:
            chosen = apparatus.preferred(readings, document)
            read = [] if chosen is None else [chosen]
        scope.unread.update(set(readings).difference(read))

    def _plan_states(self, states: list[Element]) -> None:
        """Each later state is an addition that replaces the one before."""
        scope = self._scope
        self._states[states[0]] = []
        for earlier, later in pairwise(states):
            removal, addition = scope.create(Act.DELETE, later), scope.create(Act.ADD, later)
            for event in (removal, addition):
                event.rule = "varSeq"
                for element in apparatus.step_of(later)[1:]:
                    scope.register.describe(event, element)
            addition.partner = removal
            self._states[earlier].insert(0, removal)
            self._states[later] = [addition]

    def _start_reading(self, element: Element, name: str) -> None:
        scope = self._scope
        context = scope.context
        if element in self._witnessed:
            listed, unlisted = self._witnessed.pop(element)
            within = (listed | unlisted) & context.within
            witnesses = listed & within | unlisted & context.witnesses
            exact, hand, stage = context.exact, context.hand, context.stage
            context = Inherited(witnesses, within, exact, hand, stage, scope.reading(element))
        for event in self._states.pop(element, ()):
            scope.open(event, element)
            if event.act is Act.ADD:
                context = replace(context, restates=True)
        scope.set_context(context)

    def _start_break(self, element: Element, name: str) -> None:
        scope = self._scope
        if element.get("break") == "no":
            scope.flow.glue()
        elif name == "lb" and scope.context.exact:
            scope.flow.exact("\n", scope.cover)
        elif name == "lb":
            scope.end_line()

    def _start_milestone(self, element: Element, name: str) -> None:
        scope = self._scope
        unit = element.get("unit", "").removeprefix("tei:")
        if unit in ("p", "paragraph", "l", "line", "lg") and not scope.context.exact:
            scope.end_line()
        if element.get("change") and not element.get("spanTo"):
            scope.register.current_stage = self._timeline.stage(element)

    def _start_hand_shift(self, element: Element, name: str) -> None:
        if hand := pointer(element.get("new")):
            self._scope.register.current_hand = hand

    def _start_space(self, element: Element, name: str) -> None:
        scope = self._scope
        if not scope.context.exact:
            scope.flow.space(scope.cover)

    def _start_glyph(self, element: Element, name: str) -> None:
        if not element.text and not len(element):
            problem = f"{element.get('ref', 'it')} is left out"
            self._document.warn(f"glyph without a character: {problem}", element)

    def start_foreign(self, element: Element) -> None:
        self._scope.drops_blanks = tei.only_wraps(element)
        if tei.has_own_text(element):
            problem = f"the text of {etree.QName(element).localname} is kept as plain text"
            self._document.warn(f"unknown element: {problem}", element)


STARTS: dict[str, Callable[[ElementRules, Element, str], None]] = {
    **dict.fromkeys(ACTS, ElementRules._start_event),
    **dict.fromkeys(("undo", "redo"), ElementRules._start_undo),
    **dict.fromkeys(("app", "rdgGrp"), ElementRules._start_app),
    **dict.fromkeys(("lem", "rdg"), ElementRules._start_reading),
    **dict.fromkeys(("lb", "pb", "cb"), ElementRules._start_break),
    "choice": ElementRules._start_choice,
    "milestone": ElementRules._start_milestone,
    "handShift": ElementRules._start_hand_shift,
    "space": ElementRules._start_space,
    "g": ElementRules._start_glyph,
}
