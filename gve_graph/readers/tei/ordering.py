"""The order of the steps: by nesting, then witness and stage, then `@seq`, then the document."""

from collections.abc import Iterator
from operator import itemgetter
from typing import NamedTuple

from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.events import Act, Event, Transcript
from gve_graph.readers.tei.steps import EventGroup, steps_of
from gve_graph.readers.tei.timeline import Stage, Timeline
from gve_graph.readers.tei.vocabulary import id_of, pointer

_LAST = 1 << 62
_ENTRY, _INSTANT = -2, -1
_UNSTAGED, _SET_ASIDE, _EXIT = _LAST, _LAST + 1, _LAST + 2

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
    """Everything that happens to the text, in order."""
    steps = steps_of(document, transcript)
    by_seq = _apply_seq(transcript.events)
    places = _places(transcript.events)
    for step in steps.values():
        scope = step.lead.scope
        step.group = step.lead.label or (scope.label if scope else None)
    _join_parts(transcript, steps, places)
    keys: dict[EventGroup, _Key] = {}
    for step in dict.fromkeys(steps.values()):
        keys[step] = _key(step, places, by_seq)
    for step in keys:
        if step.lead.rule == "target":
            keys[step] = max(keys[step], *(keys[earlier] for earlier in step.after))
    entries: list[tuple[_Key, Item]] = [(key, step) for step, key in keys.items()]
    entries += _milestones(timeline, list(keys.values()))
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


def _apply_seq(events: list[Event]) -> set[Event]:
    """Events that `@seq` numbers trade places. Each `subst` or `mod` counts for itself."""
    numbered: dict[Event | None, list[Event]] = {}
    for event in events:
        if event.seq is not None:
            numbered.setdefault(event.scope, []).append(event)
    ordered = set()
    for peers in numbered.values():
        slots = sorted(event.slot for event in peers)
        peers.sort(key=lambda event: (event.seq, event.slot))
        for event, slot in zip(peers, slots, strict=True):
            event.slot = slot
        ordered.update(peers)
    return ordered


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
        if event not in steps:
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


def _key(step: EventGroup, places: dict[Event, _Place], by_seq: set[Event]) -> _Key:
    """The step's sort key. It also records on the step which rule decided."""
    lead = step.lead
    witness = max((lead.witnesses & -lead.witnesses).bit_length() - 1, 0)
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
    elif lead in by_seq or lead.partner in by_seq or lead.scope in by_seq:
        step.rule = "seq"
    is_unordered = step.rule == "stage" and lead.stage is not None and not lead.stage.ordered
    step.attested = step.rule != "document" and not is_unordered
    return witness, rank, place


def _needs_addition(step: EventGroup) -> bool:
    """A false start inside an addition cannot come before all else."""
    own = {event for event, _ in step.changes}
    return any(
        other.act is Act.ADD and other not in own and other.opened < event.opened
        for event in own
        for cover in event.covers
        for other in cover.events
    )


def _milestones(timeline: Timeline, keys: list[_Key]) -> list[tuple[_Key, Item]]:
    entries: list[tuple[_Key, Item]] = []
    for witness in timeline.witnesses:
        if witness.rank:
            entries.append(((witness.rank, _ENTRY, ()), Enter(witness)))
        entries.append(((witness.rank, _EXIT, ()), Reach(witness)))
    last_witness: dict[int, int] = {}
    for number, rank, _ in keys:
        last_witness[rank] = max(last_witness.get(rank, 0), number)
    number = 0
    for stage in timeline.stages.values():
        number = max(number, last_witness.get(stage.rank, 0))
        entries.append(((number, stage.rank, (_LAST,)), Reach(stage)))
    return entries


def _with_forerunners(
    step: EventGroup, done: set[EventGroup], document: TeiFile
) -> Iterator[EventGroup]:
    """The step, after whatever nesting puts before it and has not happened yet."""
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
