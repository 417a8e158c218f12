"""The three meanings of `app`: successive states, witnesses, and editors' readings."""

from itertools import pairwise
from typing import NamedTuple

from gve_graph.files.xml_parsing import Element
from gve_graph.model.errors import cited
from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.timeline import Timeline
from gve_graph.readers.tei.vocabulary import NOT_TEXT, collapsed, has_text, name_of, words_of


class Witnessed(NamedTuple):
    """The witnesses that a reading lists, and those that follow it for want of their own."""

    listed: int
    unlisted: int


def readings_of(app: Element) -> list[Element]:
    found = []
    waiting = list(reversed(app))
    while waiting:
        element = waiting.pop()
        name = name_of(element)
        if name == "rdgGrp":
            waiting.extend(reversed(element))
        elif name in ("lem", "rdg"):
            found.append(element)
    return found


def whole_number(value: str | None) -> int | None:
    value = (value or "").strip()
    return int(value) if value.isdecimal() and len(value) < 16 else None


def successive_states(readings: list[Element], document: TeiFile) -> list[Element]:
    """The readings from the oldest on, or none if no `@varSeq` orders them."""
    numbers = {reading: whole_number(reading.get("varSeq")) for reading in readings}
    states = [reading for reading in readings if numbers[reading] is not None]
    if not states:
        return []
    states.sort(key=lambda reading: numbers[reading] or 0)
    for reading in readings:
        if numbers[reading] is None:
            if name_of(reading) == "lem":
                states.append(reading)
            else:
                _left_out(reading, "has no varSeq", document)
    for earlier, later in pairwise(states):
        _compare(earlier, later, document)
    return states


def step_of(reading: Element) -> list[Element]:
    """The elements that say who made a state and when, outermost first."""
    step = [reading]
    for names in (("mod",), ("subst",), ("add", "ins", "del")):
        children = {name_of(child): child for child in reversed(step[-1])}
        step.extend([children[name] for name in names if name in children][:1])
    return step


def witnessed(
    readings: list[Element], timeline: Timeline, document: TeiFile
) -> dict[Element, Witnessed]:
    """Who has each reading; nothing if no reading names a witness."""
    named = {reading: timeline.named(_sigla(reading)) for reading in readings}
    if not any(named.values()):
        return {}
    lemma = next((each for each in readings if name_of(each) == "lem"), None)
    if lemma is None:
        lemma = next((each for each in readings if not named[each]), None)
    listed = {}
    taken = 0
    for reading in readings:
        if named[reading] & taken:
            _left_out(reading, "is a second one for its witness", document)
        elif not named[reading] and reading is not lemma:
            _left_out(reading, "has no witness", document)
        listed[reading] = named[reading] & ~taken
        taken |= named[reading]
    others = timeline.everyone & ~taken
    return {
        reading: Witnessed(witnesses, others if reading is lemma else 0)
        for reading, witnesses in listed.items()
    }


def preferred(readings: list[Element], document: TeiFile) -> Element | None:
    """Of editors' readings, the lemma or else the first."""
    chosen = next((each for each in readings if name_of(each) == "lem"), None)
    if chosen is None and readings:
        chosen = readings[0]
    for reading in readings:
        if reading is not chosen and not (reading.get("resp") or reading.get("source")):
            _left_out(reading, "has no wit, varSeq or resp", document)
    return chosen


def _sigla(reading: Element) -> str | None:
    holder: Element | None = reading
    while holder is not None and name_of(holder) != "app":
        if sigla := holder.get("wit"):
            return sigla
        holder = holder.getparent()
    return None


def _left_out(reading: Element, why: str, document: TeiFile) -> None:
    if has_text(reading):
        document.warn(f"reading left out: {cited(words_of(reading))} {why}", reading)


def _compare(earlier: Element, later: Element, document: TeiFile) -> None:
    deletion = next(later.iter("{*}del"), None)
    if deletion is None:
        return
    before, repeated = _without(earlier, "del"), _without(later, "add", "ins")
    if before != repeated:
        problem = f"{cited(repeated)} follows {cited(before)}, which is trusted"
        document.warn(f"deletion differs from the earlier reading: {problem}", deletion)


def _without(reading: Element, *names: str) -> str:
    """The reading's text outside these elements. Whitespace is too often layout to compare."""
    parts = []
    waiting: list[Element | str] = [reading]
    while waiting:
        item = waiting.pop()
        if isinstance(item, str):
            parts.append(item)
        elif name_of(item) not in names and name_of(item) not in NOT_TEXT:
            parts.append(item.text or "")
            for child in reversed(item):
                tail = child.tail or ""
                waiting += (tail.strip() if name_of(item) == "subst" else tail), child
    return collapsed("".join(parts)).strip()
