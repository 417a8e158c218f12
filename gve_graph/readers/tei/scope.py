"""Where the walk stands: what it has inherited, which events are open, and what awaits an end."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from gve_graph.files.xml_parsing import Element
from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.event_register import EventRegister
from gve_graph.readers.tei.events import Act, Event, EventSets, TransposedPassage
from gve_graph.readers.tei.flow import Flow
from gve_graph.readers.tei.timeline import Stage, Timeline
from gve_graph.readers.tei.vocabulary import MARKS, XML_SPACE, pointer

INHERITED = frozenset({XML_SPACE, "hand", "change"})
ACTS = {
    **dict.fromkeys(("add", "ins", "addSpan"), Act.ADD),
    **dict.fromkeys(("del", "delSpan"), Act.DELETE),
    **dict.fromkeys(("subst", "mod"), Act.GROUP),
    **dict.fromkeys((*MARKS, "damageSpan"), Act.MARK),
    "restore": Act.RESTORE,
}
_WRAPPERS_IN_WORDS = ("subst", "mod", "choice")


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


class Scope:
    """`cover` is that of the next text. `unread` are elements that the walk is to pass over."""

    def __init__(self, document: TeiFile, timeline: Timeline, hand: str | None) -> None:
        self._timeline = timeline
        self._covers = EventSets()
        self.register = EventRegister(document, timeline, hand)
        self.flow = Flow(self._covers, timeline.everyone)
        self.context = Inherited(timeline.everyone, timeline.everyone)
        self.cover = self._covers.get((), timeline.everyone, None)
        self.drops_blanks = False
        self.endings: dict[Element, list[Callable[[], None]]] = {}
        self.unread: set[Element] = set()
        self.moving: list[TransposedPassage] = []

    def space_between_drafts(self) -> None:
        """The passages on both sides may be older than the one around them."""
        cover = self.cover
        self.flow.space(self._covers.get(cover.events, self.context.within, cover.passage))

    def at_end(self, element: Element, action: Callable[[], None]) -> None:
        self.endings.setdefault(element, []).append(action)

    def end(self, element: Element) -> None:
        for action in reversed(self.endings.pop(element)):
            action()

    def set_context(self, context: Inherited) -> None:
        self.context = context
        self.flow.reading = context.reading
        passage = self.moving[-1] if self.moving else None
        self.cover = self._covers.get(self.register.open, context.witnesses, passage)

    def inherit(self, element: Element, name: str) -> None:
        old = self.context
        witnesses, exact, hand = old.witnesses, old.exact, old.hand
        stage, reading = old.stage, old.reading
        spacing = element.get(XML_SPACE)
        if spacing and name not in _WRAPPERS_IN_WORDS:
            exact = spacing == "preserve"
        if name not in ACTS and (named := element.get("hand")):
            hand = pointer(named)
        if element.get("change"):
            stage = self._timeline.stage(element) or stage
            if name not in ACTS and (since := self._timeline.since(element) & old.within):
                witnesses, reading = since, self.reading(element)
        if (exact, hand, stage, reading) != (old.exact, old.hand, old.stage, old.reading):
            self.set_context(
                Inherited(witnesses, old.within, exact, hand, stage, reading, old.restates)
            )

    def start_line(self) -> None:
        if self.context.exact:
            self.flow.start_exact_line(self.cover)
        else:
            self.flow.end_line(self.cover, self.context.within)

    def end_line(self) -> None:
        if self.context.exact:
            self.flow.end_exact_line(self.cover)
        else:
            self.flow.end_line(self.cover, self.context.within)

    def create(self, act: Act, element: Element) -> Event:
        context = self.context
        return self.register.create(act, element, context.witnesses, context.hand, context.stage)

    def reading(self, element: Element) -> Event:
        return self.create(Act.READING, element)

    def open(self, event: Event, until: Element | None = None) -> None:
        if event.act is Act.MARK:
            self.flow.marks += (event,)
            self.register.check_overlap(len(self.flow.marks), event.element)
        else:
            self.register.begin(event)
            self.set_context(self.context)
        if until is not None:
            self.at_end(until, partial(self.close, event))

    def close(self, event: Event) -> None:
        if event.act is Act.MARK:
            self.flow.marks = tuple(mark for mark in self.flow.marks if mark is not event)
        else:
            self.register.end(event)
            self.set_context(self.context)
