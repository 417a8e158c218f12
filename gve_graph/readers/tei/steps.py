"""Groups events into steps, such as a deletion and its replacement, and finds which must wait."""

from dataclasses import dataclass, field
from itertools import chain, pairwise
from operator import attrgetter

from gve_graph.model.errors import cited
from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.events import (
    ADD,
    DELETE,
    GROUP,
    REDO,
    RESTORE,
    UNDO,
    Event,
    EventSet,
    Transcript,
)
from gve_graph.readers.tei.tracked_changes import REPLACES
from gve_graph.readers.tei.vocabulary import NOT_TEXT, name_of, pointers, words_of

_OVER_TEXT = (ADD, DELETE, RESTORE)
_REVERSALS = (UNDO, REDO)


@dataclass(slots=True, eq=False)
class EventGroup:
    """Events that take effect together, or with False are taken back. `lead` describes the step."""

    lead: Event
    changes: list[tuple[Event, bool]]
    after: "list[EventGroup]" = field(default_factory=list)
    nested: bool = False
    group: str | None = None
    rule: str = "document"
    attested: bool = False


def steps_of(document: TeiFile, transcript: Transcript) -> dict[Event, EventGroup]:
    """Returns the step of each event that changes anything."""
    events = transcript.events
    for event in events:
        if event.act is GROUP:
            _pair(event)
        elif document.has_tracked_changes and event.covers:
            replaced = transcript.by_id.get(event.element.get(REPLACES, ""))
            event.partner = replaced if replaced and replaced.covers else event.partner
    steps: dict[Event, EventGroup] = {}
    later: dict[int, EventGroup] = {}
    for event in events:
        if event.step is not None:
            step = steps[event] = later.setdefault(event.step, EventGroup(event, []))
            step.changes.append((event, True))
            step.lead = event if event.act is ADD else step.lead
        elif event.partner:
            steps[event] = steps[event.partner] = EventGroup(
                event, [(event.partner, True), (event, True)]
            )
    for event in events:
        if event not in steps and (event.covers or event.passages):
            steps[event] = EventGroup(event, [(event, True)])
    for cover in dict.fromkeys(chain.from_iterable(map(attrgetter("covers"), events))):
        _nest(cover, steps)
    for event in events:
        if event.act is RESTORE and event in steps:
            _restore_replaced(event, steps, document)
        if event.passages and event.step is None:
            _nest_transposition(steps[event], steps)
        elif event.act in _OVER_TEXT and (not event.covers or event.act is RESTORE):
            _check(event, document)
    _add_reversals(document, transcript, steps)
    return steps


def _pair(group: Event) -> None:
    """Let each addition of a `subst` or `mod` replace the deletion before it, or else after it.

    A side that was both added and deleted is a link in a chain: it replaces and is replaced.
    """
    sides = [_both(side) for side in group.sides if side.covers and side.act is not RESTORE]
    if len(sides) < 2:
        return
    numbers = [(added or removed or group).seq for added, removed in sides]
    if None not in numbers:
        order = sorted(range(len(sides)), key=lambda index: numbers[index] or 0)
        sides = [sides[index] for index in order]
    replaced = set()
    for (_, removed), (added, _) in pairwise(sides):
        if added and removed and _together(added, removed):
            added.partner = removed
            replaced.add(removed)
    for (added, _), (other, removed) in pairwise(sides):
        is_free = added and not added.partner and not other and removed not in replaced
        if is_free and added and removed and _together(added, removed):
            added.partner = removed


def _both(side: Event) -> tuple[Event | None, Event | None]:
    """Returns the addition and the deletion of all the side's text."""
    acts = {side.act: side}
    if len(side.sides) == 1 and _worded(side.sides[0]) == _worded(side):
        acts.setdefault(side.sides[0].act, side.sides[0])
    return acts.get(ADD), acts.get(DELETE)


def _worded(event: Event) -> list[EventSet]:
    return [cover for cover in event.covers if any(piece.text.strip() for piece in cover.pieces)]


def _together(added: Event, removed: Event) -> bool:
    if added.rule or removed.rule or added.witnesses != removed.witnesses:
        return False
    return added.stage == removed.stage and added.instant == removed.instant


def _nest(cover: EventSet, steps: dict[Event, EventGroup]) -> None:
    """Text is added from the outside in, and deleted from the inside out."""
    if len(cover.events) == 1:
        if cover.events[0].act is ADD:
            cover.hidden_by.update(cover.events)
        return
    history = [event for event in cover.events if event.act is ADD]
    cover.hidden_by.update(history)
    history = [event for event in history if event.step is None]
    restorers = restorers_of(cover)
    for event in reversed(cover.events):
        if event.act is DELETE and event.step is None:
            history.append(event)
            if event in restorers:
                history.append(restorers[event])
    for early, late in pairwise(history):
        if steps[early] is not steps[late]:
            steps[late].after.append(steps[early])
            if late.rule != "alt":
                steps[early].nested = steps[late].nested = True


def _restore_replaced(event: Event, steps: dict[Event, EventGroup], document: TeiFile) -> None:
    """Restoring a whole substitution takes its addition back too."""
    for group in event.sides:
        for side in group.sides if group.act is GROUP else ():
            if side.partner:
                steps[event].changes.append((side, False))
    around = event.scope
    if around and name_of(around.element) == "subst" and event in around.sides:
        problem = "the restored text and the text that replaced it both stay"
        document.warn(f"open alternatives: {problem}", event.element)


def _nest_transposition(step: EventGroup, steps: dict[Event, EventGroup]) -> None:
    """Passages change places after the additions around them, and before the deletions."""
    first, *others = (passage.seat.cover.events for passage in step.lead.passages)
    for event in first:
        if event in steps and event.step is None and all(event in events for events in others):
            around = steps[event]
            if event.act is ADD:
                step.after.append(around)
                step.nested = True
            elif event.act is DELETE:
                around.after.append(step)
                step.nested = True


def restorers_of(cover: EventSet) -> dict[Event, Event]:
    """A restoration takes back the outermost deletion inside it, or else the nearest around it."""
    restorers: dict[Event, Event] = {}
    inner: list[Event] = []
    waiting: list[Event] = []
    for event in reversed(cover.events):
        if event.act is RESTORE:
            if inner:
                restorers[inner.pop()] = event
            else:
                waiting.append(event)
        elif event.act is DELETE and not event.rule and event.step is None:
            if waiting:
                restorers[event] = waiting.pop()
            else:
                inner.append(event)
    if restorers:
        cover.cancels = {restorer: deletion for deletion, restorer in restorers.items()}
    return restorers


def _check(event: Event, document: TeiFile) -> None:
    element = event.element
    if not event.covers:
        is_sign = any(name_of(inner) in NOT_TEXT for inner in element.iterdescendants())
        if not event.rule and not is_sign and not event.exact:
            problem = f"this {name_of(element)} gives no operation"
            document.warn(f"revision without text: {problem}", element)
    elif event.act is RESTORE and not any(event in (cover.cancels or ()) for cover in event.covers):
        problem = f"{cited(words_of(element))} is not deleted"
        document.warn(f"nothing to restore: {problem}", element)


def _add_reversals(
    document: TeiFile, transcript: Transcript, steps: dict[Event, EventGroup]
) -> None:
    """Adds the steps of `undo` and `redo`. One that names another is read after it."""
    reversals = [event for event in transcript.events if event.act in _REVERSALS]
    if not reversals:
        return
    passages = {event.element for event in transcript.events if event.act is RESTORE}
    latest: dict[Event, EventGroup] = {}

    def targets(event: Event) -> list[Event]:
        keys = pointers(event.element.get("target"))
        return [transcript.by_id[key] for key in keys if key in transcript.by_id]

    reversals.sort(key=lambda event: any(t.act in _REVERSALS for t in targets(event)))
    for event in reversals:
        step = EventGroup(event, [])
        waiting = targets(event)
        while waiting:
            target = waiting.pop()
            if target.act is GROUP:
                waiting.extend(target.sides)
            elif target in steps:
                is_reversal = target.act in _REVERSALS
                for changed, done in steps[target].changes if is_reversal else [(target, True)]:
                    step.changes.append((changed, done == (event.act is REDO)))
                    step.after.append(latest.get(changed, steps[changed]))
        if step.changes:
            event.rule = "target"
            steps[event] = step
            latest.update((changed, step) for changed, _ in step.changes)
        elif event.element not in passages:
            problem = f"this {event.act.value} names no revision, and is ignored"
            document.warn(f"pointer without a target: {problem}", event.element)
