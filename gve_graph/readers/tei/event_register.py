"""Makes events from elements, and knows which of them are open at the point being read."""

from itertools import pairwise

from gve_graph.files.xml_parsing import Element
from gve_graph.model.errors import LimitError
from gve_graph.readers.tei.apparatus import whole_number
from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.events import (
    ADD,
    GROUP,
    TRANSPOSE,
    Act,
    Event,
    TransposedPassage,
    without,
)
from gve_graph.readers.tei.own_marks import step_number
from gve_graph.readers.tei.timeline import Stage, Timeline
from gve_graph.readers.tei.vocabulary import AUTHOR, XML_ID, name_of, names, pointer, pointers

MAX_OVERLAP = 1000
"""Revisions, or marks, over one character. Work per character grows with their number."""

_DESCRIBING = names("place hand resp when when-iso seq type cert instant change id next prev") | {
    AUTHOR
}


class EventRegister:
    """`open` holds the revisions that cover the current point, in the order they opened.

    Those that were made in gve-graph are in `later` instead, since they are no part of the others.
    """

    def __init__(self, document: TeiFile, timeline: Timeline, hand: str | None) -> None:
        self.events: list[Event] = []
        self.by_id: dict[str, Event] = {}
        self.open: tuple[Event, ...] = ()
        self.later: tuple[Event, ...] = ()
        self.current_hand = hand
        self.current_stage: Stage | None = None
        self._groups: list[Event] = []
        self._document = document
        self._timeline = timeline
        self._clock = 0

    def tick(self) -> int:
        self._clock += 1
        return self._clock

    def create(
        self, act: Act, element: Element, witnesses: int, hand: str | None, stage: Stage | None
    ) -> Event:
        """Makes an event with the element's attributes, or else those of what it stands in."""
        now = self._clock = self._clock + 1
        scope = self._groups[-1] if self._groups else None
        event = Event(act, element, now, now, witnesses, scope, stage, hand)
        if scope and (not self.open or self.open[-1].opened < scope.opened):
            event.place, event.type, event.cert = scope.place, scope.type, scope.cert
            event.resp, event.when = scope.resp, scope.when
            event.instant, event.names_hand = scope.instant, scope.names_hand
            if scope.names_hand:
                event.hand = scope.hand
            event.stage = event.stage or scope.stage
        for outer in self.open[::-1]:
            if outer.act is ADD:
                if outer.names_hand and not event.names_hand:
                    event.hand = outer.hand
                event.stage = event.stage or outer.stage
                break
        event.hand = event.hand or self.current_hand
        event.stage = event.stage or self.current_stage
        self.describe(event, element)
        return event

    def create_later(self, act: Act, element: Element, holder: Element) -> Event:
        """Makes the event of a revision from gve-graph, which inherits only from its `holder`."""
        now = self.tick()
        event = Event(act, element, now, now, self._timeline.last, step=step_number(holder))
        self.describe(event, holder)
        self.describe(event, element)
        event.label = holder.get("n")
        return self.record(event)

    def describe(self, event: Event, element: Element) -> None:
        for name, value in element.items():
            if name not in _DESCRIBING and name[0] != "{":
                continue
            if name == "place":
                event.place = value
            elif name == "hand":
                event.hand, event.names_hand = self._document.name_for(pointer(value) or ""), True
            elif name == AUTHOR:
                event.hand, event.resp, event.names_hand = value, value, True
            elif name == "resp":
                event.resp = " ".join(map(self._document.name_for, pointers(value)))
            elif name in ("when", "when-iso"):
                event.when = value.strip()
            elif name == "seq":
                event.seq = whole_number(value)
            elif name == "type":
                event.type = value
            elif name == "cert":
                event.cert = value
            elif name == "instant":
                event.instant = value in ("true", "1")
            elif name == "change":
                event.stage = self._timeline.stage(element) or event.stage
                event.witnesses = event.witnesses & self._timeline.since(element) or event.witnesses
            elif name in (XML_ID, "id"):
                self.by_id.setdefault(value, event)
            elif name in ("next", "prev"):
                event.is_part = True
            elif name.endswith("}revType"):
                event.type = element.get("type") or value
                event.instant = value == "instant"
            elif name.endswith("}rejectedBy"):
                problem = (
                    f"this {name_of(element)} counts as made, though {pointer(value)} rejected it"
                )
                self._document.warn(f"rejected proposal: {problem}", element)

    def record(self, event: Event) -> Event:
        """Keep an event that covers no text of its own."""
        self.events.append(event)
        return event

    def record_pointing(
        self, transpositions: dict[Element, list[Element]], read: dict[Element, TransposedPassage]
    ) -> None:
        """Records the transpositions, and each `undo` or `redo` that stands outside the text."""
        self.current_stage = self.current_hand = None
        for element, targets in transpositions.items():
            passages = [read[target] for target in targets if target in read]
            ordered = sorted(passages, key=lambda passage: passage.start.position)
            if len(passages) < len(targets):
                self._document.warn("transposition ignored: a passage is not text", element)
            elif any(one.end.position > other.start.position for one, other in pairwise(ordered)):
                self._document.warn("transposition ignored: its passages overlap", element)
            else:
                last = ordered[-1]
                if len(passages) == 2 and passages == ordered:
                    # Two passages can only have changed places, however they are listed.
                    passages.reverse()
                holder = next(element.iterancestors("{*}mod"), None)
                if holder is not None and step_number(holder) is not None:
                    event = self.create_later(TRANSPOSE, element, holder)
                else:
                    event = self.create(TRANSPOSE, element, last.witnesses, last.hand, None)
                    self.record(event)
                event.passages, event.slot = passages, last.slot
        seen = {event.element for event in self.events}
        for element in self._document.find("undo", "redo"):
            if element not in seen:
                act = Act(name_of(element))
                self.record(self.create(act, element, self._timeline.everyone, None, None))

    def begin(self, event: Event) -> None:
        if event.step is not None:
            self.later += (event,)
            self.check_overlap(len(self.later), event.element)
            return
        self.events.append(event)
        scope, outer = event.scope, self.open[-1] if self.open else None
        holder = scope if scope and (not outer or outer.opened < scope.opened) else outer
        if holder:
            holder.sides.append(event)
        if event.act is GROUP:
            event.label = scope.label if scope and holder is scope else None
            event.label = event.label or f"{name_of(event.element)}-{len(self.events)}"
            self._groups.append(event)
            self.check_overlap(len(self._groups), event.element)
        else:
            self.open += (event,)
            if outer:
                self.check_overlap(len(self.open), event.element)

    def end(self, event: Event) -> None:
        if event.step is not None:
            self.later = without(self.later, event)
            return
        if event.act is GROUP:
            self._groups.remove(event)
            return
        self.open = self.open[:-1] if self.open[-1] is event else without(self.open, event)
        # A state's removal happens with the addition of the next, wherever that is written.
        if event.act is not ADD and event.rule != "varSeq":
            event.slot = self.tick()

    def check_overlap(self, count: int, element: Element) -> None:
        if count > MAX_OVERLAP:
            problem = f"more than {MAX_OVERLAP:,} revisions or marks cover the same text"
            hint = "close each span where it ends"
            raise LimitError(problem, hint, self._document.location(element))
