"""Orders the steps: by nesting, witness and stage, date, `@seq`, and then as in the document."""

import re
from collections.abc import Callable, Iterator
from datetime import UTC, datetime
from operator import attrgetter, itemgetter
from typing import Any, NamedTuple

from gve_graph.model.errors import cited
from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.events import ADD, Event, Transcript
from gve_graph.readers.tei.steps import EventGroup, steps_of
from gve_graph.readers.tei.timeline import Stage, Timeline
from gve_graph.readers.tei.vocabulary import id_of, pointer

_LAST = 1 << 62
_ENTRY, _INSTANT = -2, -1
_UNSTAGED, _SET_ASIDE, _EXIT = _LAST, _LAST + 1, _LAST + 2

_YEAR_OR_MONTH = re.compile(r"\d{4}(-\d\d)?")

_Place = tuple[int, ...]
_Key = tuple[int, int, _Place]
"""The witness, the stage or one of the ranks above, and the place in the document."""


class Enter(NamedTuple):
    """The text turns into this witness as first written."""

    witness: Stage


class Reach(NamedTuple):
    """The text is now that of this stage or witness."""

    stage: Stage


Item = EventGroup | Enter | Reach


def agenda(document: TeiFile, timeline: Timeline, transcript: Transcript) -> Iterator[Item]:
    """Yields everything that happens to the text, in order."""
    steps = steps_of(document, transcript)
    rules = dict.fromkeys(_trade_places(transcript.events, attrgetter("seq")), "seq")
    if any(map(attrgetter("when"), transcript.events)):
        dates = _dates(transcript.events, document)
        rules |= dict.fromkeys(_trade_places(transcript.events, dates.get), "date")
    places = _places(transcript.events)
    for step in steps.values():
        scope = step.lead.scope
        if step.lead.step is None:
            step.group = step.lead.label or (scope.label if scope else None)
    _join_parts(transcript, steps, places)
    keys: dict[EventGroup, _Key] = {}
    for step in dict.fromkeys(steps.values()):
        keys[step] = _key(step, places, rules)
    for step in keys:
        if step.lead.rule == "target":
            keys[step] = max(keys[step], *(keys[earlier] for earlier in step.after))
    entries: list[tuple[_Key, Item]] = [(key, step) for step, key in keys.items()]
    entries += _milestones(timeline, keys)
    entries.sort(key=itemgetter(0))
    done: set[EventGroup] = set()
    for _, item in entries:
        if not isinstance(item, EventGroup):
            yield item
        elif item in done:
            continue
        elif item.after:
            yield from _with_forerunners(item, done, document)
        else:
            done.add(item)
            yield item


def _trade_places(events: list[Event], rank: Callable[[Event], Any]) -> set[Event]:
    """Lets the events that have a rank trade places. Each `subst` or `mod` counts for itself."""
    ranked: dict[Event | None, list[Event]] = {}
    for event in events:
        if rank(event) is not None:
            ranked.setdefault(event.scope, []).append(event)
    ordered = set()
    for peers in ranked.values():
        slots = sorted(event.slot for event in peers)
        peers.sort(key=lambda event: (rank(event), event.slot))
        for event, slot in zip(peers, slots, strict=True):
            event.slot = slot
        ordered.update(peers)
    return ordered


def _dates(events: list[Event], document: TeiFile) -> dict[Event, datetime]:
    """A year or a month counts as its first day, and a group has the date of its first member."""
    dates: dict[Event, datetime] = {}
    for event in reversed(events):
        if event.when and event.step is None:
            padding = (
                "-01-01"[len(event.when) - 4 :] if _YEAR_OR_MONTH.fullmatch(event.when) else ""
            )
            try:
                date = datetime.fromisoformat(event.when + padding)
                dates[event] = date if date.tzinfo else date.replace(tzinfo=UTC)
            except ValueError:
                problem = f"{cited(event.when)} is kept, but does not order this revision"
                document.warn(f"date not understood: {problem}", event.element)
        if event.scope and event in dates:
            dates[event.scope] = min(dates[event], dates.get(event.scope, dates[event]))
    return dates


def _places(events: list[Event]) -> dict[Event, _Place]:
    """A group's members share its place, so they stay together. Groups come before members."""
    places: dict[Event, _Place] = {}
    for event in events:
        places[event] = (*places[event.scope], event.slot) if event.scope else (event.slot,)
    return places


def _join_parts(
    transcript: Transcript, steps: dict[Event, EventGroup], places: dict[Event, _Place]
) -> None:
    """Parts that `@next` or `@prev` link get one group, one hand, and places side by side."""
    following: dict[Event, Event] = {}
    for event in transcript.events:
        if not event.is_part or event not in steps:
            continue
        for attribute in ("next", "prev"):
            if (value := event.element.get(attribute)) and (key := pointer(value)):
                other = transcript.by_id.get(key)
                if other is None or other not in steps:
                    # The other part is on another page; its id is what the two have in common.
                    shared = key if attribute == "next" else id_of(event.element) or key
                    steps[event].group = steps[event].group or f"next-{shared}"
                elif attribute == "next":
                    following[event] = other
                else:
                    following.setdefault(other, event)
    later_parts = set(following.values())
    for head in sorted(following, key=lambda event: event in later_parts):
        parts = [head]
        while parts[-1] in following:
            parts.append(following.pop(parts[-1]))
        if len(parts) == 1:
            continue
        groups = (steps[part].group for part in parts)
        group = next(filter(None, groups), f"next-{id_of(parts[1].element) or head.opened}")
        hand = next((part.hand for part in parts if part.names_hand), None)
        place = max(places[event] for event, _ in steps[head].changes)
        for number, part in enumerate(parts):
            steps[part].group = group
            part.stage = part.stage or head.stage
            if hand and not part.names_hand:
                part.hand = hand
            if number:
                places[part] = (*place, number)


def _key(step: EventGroup, places: dict[Event, _Place], rules: dict[Event, str]) -> _Key:
    """Returns the step's sort key, and records on the step which rule decided."""
    lead = step.lead
    if lead.step is not None:
        step.rule, step.attested = "step", True
        return _LAST, _LAST, (lead.step,)
    witness = (lead.witnesses & -lead.witnesses or 1).bit_length() - 1
    rank = lead.stage.rank if lead.stage else _UNSTAGED
    place = max(places[lead], places[lead.partner]) if lead.partner else places[lead]
    if lead.rule == "alt":
        step.rule = "alt"
        return witness, _SET_ASIDE, place
    if lead.instant and not _needs_addition(step):
        step.rule, rank = "instant", _INSTANT
    elif lead.rule:
        step.rule = lead.rule
    elif step.nested:
        step.rule = "nesting"
    elif lead.stage:
        step.rule = "stage"
    elif rules:
        members = (lead, lead.partner, lead.scope)
        step.rule = next((rules[each] for each in members if each in rules), step.rule)
    is_unordered = step.rule == "stage" and lead.stage is not None and not lead.stage.ordered
    step.attested = step.rule != "document" and not is_unordered
    return witness, rank, place


def _needs_addition(step: EventGroup) -> bool:
    """A false start inside an addition cannot come before all else."""
    own = {event for event, _ in step.changes}
    return any(
        other.act is ADD and other not in own and other.opened < event.opened
        for event in own
        for cover in event.covers
        for other in cover.events
    )


def _milestones(timeline: Timeline, keys: dict[EventGroup, _Key]) -> list[tuple[_Key, Item]]:
    """Returns the moments at which the text enters a witness, or completes one or a stage."""
    entries: list[tuple[_Key, Item]] = []
    for witness in timeline.witnesses:
        if witness.rank:
            entries.append(((witness.rank, _ENTRY, ()), Enter(witness)))
        if witness is not timeline.final:
            entries.append(((witness.rank, _EXIT, ()), Reach(witness)))
    last_witness: dict[int, int] = {}
    last_step: dict[Stage | None, int] = {}
    for step, (number, rank, _) in keys.items():
        if number > last_witness.get(rank, 0):
            last_witness[rank] = number
        if (later := step.lead.step) is not None:
            last_step[step.lead.stage] = max(last_step.get(step.lead.stage, 0), later)
    number = 0
    for stage in timeline.stages.values():
        if stage in timeline.later_stages:
            entries.append(((_LAST, _LAST, (last_step.get(stage, 0), _LAST)), Reach(stage)))
        else:
            number = max(number, last_witness.get(stage.rank, 0))
            entries.append(((number, stage.rank, (_LAST,)), Reach(stage)))
    return entries


def _with_forerunners(
    step: EventGroup, done: set[EventGroup], document: TeiFile
) -> Iterator[EventGroup]:
    """Yields the step, after whatever nesting puts before it and has not happened yet."""
    done.add(step)
    path = [(step, iter(step.after))]
    while path:
        current, forerunners = path[-1]
        earlier = next((each for each in forerunners if each not in done), None)
        if earlier is None:
            path.pop()
            yield current
            continue
        done.add(earlier)
        path.append((earlier, iter(earlier.after)))
        early, late = earlier.lead.stage, step.lead.stage
        if early and late and early.ordered and late.ordered and early.rank > late.rank:
            problem = f"this revision of {early.name} has to come before one of {late.name}"
            document.warn(f"nesting contradicts the stages: {problem}", earlier.lead.element)
