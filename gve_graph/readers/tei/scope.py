"""Tracks where the walk stands: what it inherits, which events are open, and what awaits it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from operator import attrgetter

from gve_graph.files.xml_parsing import Element
from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.event_register import EventRegister
from gve_graph.readers.tei.events import (
    ADD,
    DELETE,
    GROUP,
    MARK,
    READING,
    RESTORE,
    Act,
    Event,
    EventSet,
    EventSets,
    TransposedPassage,
    without,
)
from gve_graph.readers.tei.flow import Flow
from gve_graph.readers.tei.own_marks import step_number
from gve_graph.readers.tei.timeline import Stage, Timeline
from gve_graph.readers.tei.vocabulary import MARKS, XML_SPACE, pointer

INHERITED = frozenset({XML_SPACE, "hand", "change"})
ACTS = {
    **dict.fromkeys(("add", "ins", "addSpan"), ADD),
    **dict.fromkeys(("del", "delSpan"), DELETE),
    **dict.fromkeys(("subst", "mod"), GROUP),
    **dict.fromkeys((*MARKS, "damageSpan"), MARK),
    "restore": RESTORE,
}
_STEP = attrgetter("step")
_WRAPPERS_IN_WORDS = ("subst", "mod", "choice")

Rule = Callable[[Element, str], None]
"""Handles the start of an element, given its name."""


@dataclass(slots=True)
class Inherited:
    """What an element passes down to its content. It is replaced, and never changed."""

    witnesses: int
    within: int
    """The witnesses of the readings around it, whichever draft the passage dates from."""
    exact: bool = False
    hand: str | None = None
    stage: Stage | None = None
    reading: Event | None = None
    restates: bool = False
    """It is a later state, whose `del` only repeats the state before."""
    present: int = 0
    """The witnesses that have this reading, though they lack the text around it."""
    elsewhere: int = 0
    """The witnesses that have another reading of the same entry."""


class Scope:
    """`cover` is that of the next text. `unread` are elements that the walk is to pass over.

    The witnesses in `absent` have no text just now. Those in `replaced` have had a reading in
    place of the lemma that is being read.
    """

    def __init__(self, document: TeiFile, timeline: Timeline, hand: str | None) -> None:
        self._document = document
        self._timeline = timeline
        self._covers = EventSets()
        self.register = EventRegister(document, timeline, hand)
        self.flow = Flow(self._covers, has_wide_text=document.has_wide_text)
        self.context = Inherited(timeline.everyone, timeline.everyone)
        self.cover = self._covers.get((), timeline.everyone, None)
        self.drops_blanks = False
        self.absent = self.replaced = 0
        self.beginnings: dict[Element, list[Callable[[], None]]] = {}
        self.endings: dict[Element, list[Callable[[], None]]] = {}
        self.unread: set[Element] = set()
        self.moving: list[TransposedPassage] = []

    def cover_for(self, witnesses: int) -> EventSet:
        return self._covers.get(self.cover.events, witnesses, self.cover.passage)

    def space(self, witnesses: int = -1) -> None:
        if witnesses := witnesses & self.cover.witnesses:
            self.flow.space(self.cover_for(witnesses))

    def space_between_drafts(self) -> None:
        """The passages on both sides may be older than the one around them."""
        self.flow.space(self.cover_for(self.context.within & ~self.absent & ~self.replaced))

    def at_start(self, element: Element, action: Callable[[], None]) -> None:
        self.beginnings.setdefault(element, []).append(action)

    def start(self, element: Element) -> None:
        for action in self.beginnings.pop(element):
            action()

    def at_end(self, element: Element, action: Callable[[], None]) -> None:
        self.endings.setdefault(element, []).append(action)

    def end(self, element: Element) -> None:
        for action in reversed(self.endings.pop(element)):
            action()

    def set_context(self, context: Inherited) -> None:
        self.context = context
        flow, covers = self.flow, self._covers
        flow.reading, flow.is_later_text = context.reading, False
        events, witnesses = self.register.open, context.witnesses
        covers.lacking = 0
        if self.absent or self.replaced:
            witnesses &= context.present | ~(self.absent | self.replaced)
            covers.lacking = self.absent & ~context.elsewhere & ~context.present
        if self.register.later:
            events, witnesses = self._with_later(events + self.register.later, witnesses)
        self.cover = covers.get(events, witnesses, self.moving[-1] if self.moving else None)

    def _with_later(
        self, events: tuple[Event, ...], witnesses: int
    ) -> tuple[tuple[Event, ...], int]:
        """No deletion from before a text was added in gve-graph can have taken it out."""
        additions = [event for event in self.register.later if event.act is ADD]
        if not additions:
            return events, witnesses
        since = max(map(_STEP, additions))
        self.flow.is_later_text = True
        kept = tuple(each for each in events if each.act is ADD or (each.step or 0) > since)
        return kept, self._timeline.last

    def inherit(self, element: Element, name: str) -> None:
        old = self.context
        witnesses, exact, hand = old.witnesses, old.exact, old.hand
        stage, reading = old.stage, old.reading
        spacing = element.get(XML_SPACE)
        if spacing and name not in _WRAPPERS_IN_WORDS:
            exact = spacing == "preserve"
        if name not in ACTS and (named := element.get("hand")):
            hand = self._document.name_for(pointer(named) or "")
        if element.get("change") and step_number(element) is None:
            stage = self._timeline.stage(element) or stage
            if name not in ACTS and (since := self._timeline.since(element) & old.within):
                witnesses, reading = since, self.reading(element)
        if (exact, hand, stage, reading) != (old.exact, old.hand, old.stage, old.reading):
            kept = old.restates, old.present, old.elsewhere
            self.set_context(Inherited(witnesses, old.within, exact, hand, stage, reading, *kept))

    def start_line(self) -> None:
        if self.context.exact:
            self.flow.start_exact_line(self.cover)
        else:
            self.flow.end_line(self.cover, self.context.within)

    def end_line(self) -> None:
        if self.context.exact:
            self.flow.end_exact_line(self.cover, self.context.within)
        else:
            self.flow.end_line(self.cover, self.context.within)

    def create(self, act: Act, element: Element) -> Event:
        context = self.context
        return self.register.create(act, element, context.witnesses, context.hand, context.stage)

    def reading(self, element: Element) -> Event:
        return self.create(READING, element)

    def open(self, event: Event, until: Element | None = None) -> None:
        if event.act is MARK:
            self.flow.marks += (event,)
            self.register.check_overlap(len(self.flow.marks), event.element)
        else:
            self.register.begin(event)
            self.set_context(self.context)
        if until is not None:
            self.at_end(until, partial(self.close, event))

    def close(self, event: Event) -> None:
        if event.act is MARK:
            self.flow.marks = without(self.flow.marks, event)
        else:
            self.register.end(event)
            self.set_context(self.context)
