"""Reads the two kinds of `app` that name no witnesses: successive states, and editors' readings."""

from itertools import pairwise

from gve_graph.files.xml_parsing import BLANKS, Element
from gve_graph.model.errors import cited
from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.own_marks import step_holder
from gve_graph.readers.tei.vocabulary import (
    NOT_TEXT,
    collapsed,
    has_text,
    name_of,
    pointers,
    words_of,
)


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


def are_states(readings: list[Element], document: TeiFile) -> bool:
    """Says whether `@varSeq` orders states of one text, and not the readings of several."""
    numbered = [reading for reading in readings if reading.get("varSeq") is not None]
    if not numbered:
        return False
    sigla = {frozenset(pointers(reading_attribute(reading, "wit"))) for reading in readings}
    is_genetic = all(reading.find("{*}mod") is not None for reading in numbered)
    has_one_text = len(sigla) == 1 and (not any(sigla) or len(document.find("witness")) < 2)
    return is_genetic or has_one_text


def successive_states(readings: list[Element], document: TeiFile) -> list[Element]:
    """Returns the readings from the oldest on, or none if no `@varSeq` orders them."""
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
                left_out(reading, "has no varSeq", document)
    for earlier, later in pairwise(states):
        _compare(earlier, later, document)
    return states


def step_of(reading: Element) -> list[Element]:
    """Returns the elements that say who made a state and when, outermost first."""
    step = [reading]
    for names in (("mod",), ("subst",), ("add", "ins", "del")):
        children = {name_of(child): child for child in reversed(step[-1]) if _is_own(child)}
        step.extend([children[name] for name in names if name in children][:1])
    return step


def preferred(readings: list[Element], document: TeiFile) -> Element | None:
    """Of editors' readings, returns the lemma or else the first."""
    chosen = next((each for each in readings if name_of(each) == "lem"), None)
    if chosen is None and readings:
        chosen = readings[0]
    warn_of_others(readings, chosen, document)
    return chosen


def warn_of_others(readings: list[Element], chosen: Element | None, document: TeiFile) -> None:
    for reading in readings:
        if reading is not chosen and not is_editorial(reading):
            left_out(reading, "has no wit, varSeq or resp", document)


def is_editorial(reading: Element) -> bool:
    """Says whether a reading is an editor's proposal, which no witness is expected to have."""
    credited = reading_attribute(reading, "resp") or reading_attribute(reading, "source")
    return bool(credited) or reading_attribute(reading, "type") in ("conjecture", "emendation")


def is_proposal(reading: Element) -> bool:
    """Says whether a reading is an editor's, and is not in the edited text either."""
    return name_of(reading) == "rdg" and is_editorial(reading)


def reading_attribute(reading: Element, name: str) -> str | None:
    """Returns an attribute of the reading, or else of a `rdgGrp` around it."""
    holder: Element | None = reading
    while holder is not None and (holder is reading or name_of(holder) == "rdgGrp"):
        if value := holder.get(name):
            return value
        holder = holder.getparent()
    return None


def trim(reading: Element) -> None:
    """Removes the white space at the two ends of a reading, where it is only layout."""
    last = reading
    while len(last) and not (last[-1].tail or "").strip(BLANKS):
        last[-1].tail, last = None, last[-1]
    if len(last):
        last[-1].tail = (last[-1].tail or "").rstrip(BLANKS)
    else:
        last.text = (last.text or "").rstrip(BLANKS)
    first = reading
    while not (text := (first.text or "").lstrip(BLANKS)) and len(first):
        first.text, first = None, first[0]
    first.text = text


def _is_own(element: Element) -> bool:
    """A revision that was made later in gve-graph is no part of a state."""
    return step_holder(element) is None


def left_out(reading: Element, why: str, document: TeiFile) -> None:
    if has_text(reading):
        document.warn(f"reading left out: {cited(words_of(reading))} {why}", reading)


def _compare(earlier: Element, later: Element, document: TeiFile) -> None:
    deletion = next(filter(_is_own, later.iter("{*}del")), None)
    if deletion is None:
        return
    before, repeated = _without(earlier, "del"), _without(later, "add", "ins")
    if before != repeated:
        problem = f"{cited(repeated)} follows {cited(before)}, which is trusted"
        document.warn(f"deletion differs from the earlier reading: {problem}", deletion)


def _without(reading: Element, *names: str) -> str:
    """Returns the reading's text outside these elements. Whitespace is too often layout."""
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
