"""What the elements for revisions, hands and stages mean, as the walk enters them."""

from functools import partial

from lxml import etree

from gve_graph.files.xml_parsing import Element
from gve_graph.readers.tei import vocabulary as tei
from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.events import ADD, DELETE, GROUP, MARK, RESTORE, Act, TransposedPassage
from gve_graph.readers.tei.links import Links
from gve_graph.readers.tei.own_marks import ANNOTATION, ID_PREFIX, step_holder
from gve_graph.readers.tei.scope import ACTS, Rule, Scope
from gve_graph.readers.tei.timeline import Timeline
from gve_graph.readers.tei.vocabulary import XML_SPACE, name_of, pointer

_KINDS_OF_MOD = {"del": DELETE, "deletion": DELETE, "add": ADD, "addition": ADD}


class RevisionRules:
    """Each `start` method handles one kind of element, and may leave work for its end."""

    def __init__(self, document: TeiFile, timeline: Timeline, links: Links, scope: Scope) -> None:
        self.passages: dict[Element, TransposedPassage] = {}
        self._document = document
        self._timeline = timeline
        self._links = links
        self._scope = scope
        self.rules: dict[str, Rule] = {
            **dict.fromkeys(ACTS, self._start_event),
            **dict.fromkeys(("undo", "redo"), self._start_undo),
            "milestone": self._start_milestone,
            "handShift": self._start_hand_shift,
        }

    def start_named(self, element: Element, is_line: bool) -> None:
        """Starts an element that a transposition, an `undo` or an `alt` points to."""
        scope = self._scope
        links = self._links
        end = links.span_ends.get(element, element)
        if element in links.moved:
            whole_lines = is_line and not scope.context.exact
            passage = scope.flow.start_passage(scope.cover, whole_lines=whole_lines)
            passage.is_later = element.get(tei.XML_ID, "").startswith(ID_PREFIX)
            self.passages[element] = passage
            scope.at_end(end, partial(self._end_passage, passage, whole_lines))
            scope.moving.append(passage)
            scope.set_context(scope.context)
        if element in links.set_aside:
            event = scope.create(DELETE, links.set_aside[element])
            event.rule, event.type, event.hand, event.stage = "alt", "alt", None, None
            event.scope, event.instant = None, False
            scope.open(event, end)
        if element in links.restored:
            event = scope.create(RESTORE, links.restored[element])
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
        if self._document.has_own_marks and (holder := step_holder(element)) is not None:
            act = MARK if element.get("type") == ANNOTATION and name == "mod" else act
            if act is GROUP:
                scope.drops_blanks = True
            else:
                event = scope.register.create_later(act, element, holder)
                scope.open(event, self._links.span_ends.get(element, element))
            return
        if name == "mod" and not tei.has_revisions(element):
            act = _KINDS_OF_MOD.get(element.get("type", ""), act)
        elif name == "surplus" and name_of(next(element.iterancestors(), element)) == "subst":
            act = DELETE
        if act is GROUP:
            if not context.exact and element.get(XML_SPACE) != "preserve":
                scope.drops_blanks = name == "subst" or tei.only_wraps(element)
            if name == "mod" and element.get("rend") and not tei.has_revisions(element):
                act = GROUP if element.get("spanTo") else MARK
        if context.restates and act is not MARK:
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
        elif act is not MARK and not element.get("spanTo"):
            problem = f"this {name} has no spanTo, and is ignored"
            self._document.warn(f"span without an end: {problem}", element)

    def _start_undo(self, element: Element, name: str) -> None:
        scope = self._scope
        if (end := self._links.span_ends.get(element)) is not None:
            scope.open(scope.create(RESTORE, element), end)
        else:
            scope.register.record(scope.create(Act(name), element))

    def _start_milestone(self, element: Element, name: str) -> None:
        scope = self._scope
        if element.get("break") == "no":
            scope.flow.glue()
        unit = element.get("unit", "").removeprefix("tei:")
        if unit in ("p", "paragraph", "l", "line", "lg") and not (
            scope.context.exact or scope.flow.is_glued
        ):
            scope.end_line()
        if element.get("change") and not element.get("spanTo"):
            scope.register.current_stage = self._timeline.stage(element)

    def _start_hand_shift(self, element: Element, name: str) -> None:
        if hand := pointer(element.get("new") or element.get("scribeRef") or element.get("scribe")):
            self._scope.register.current_hand = self._document.name_for(hand)

    def start_foreign(self, element: Element, name: str) -> None:
        self._scope.drops_blanks = tei.only_wraps(element)
        if tei.has_own_text(element):
            problem = f"the text of {etree.QName(element).localname} is kept as plain text"
            self._document.warn(f"unknown element: {problem}", element)
