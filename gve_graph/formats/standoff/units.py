"""Converts offsets between code points and the other units that lists count in."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import accumulate

from gve_graph.formats.standoff.properties import Property
from gve_graph.model.errors import InputError, Location, cited

CODE_POINTS = "code-points"
UNITS = {CODE_POINTS: "code points", "utf-16": "UTF-16 units", "bytes": "UTF-8 bytes"}


def check_unit(unit: str) -> str:
    if unit not in UNITS:
        raise InputError(f"there is no unit {cited(unit)}", f"one of {', '.join(UNITS)}")
    return unit


def to_unit(properties: Sequence[Property], text: str, unit: str) -> list[Property]:
    offsets = _offsets(text, check_unit(unit))
    return [item.at(offsets[item.start], offsets[item.end]) for item in properties]


def from_unit(properties: Sequence[Property], text: str, unit: str, path: str) -> list[Property]:
    """Convert offsets to code points. Refuse a range that leaves the text or cuts a character."""
    offsets = _offsets(text, check_unit(unit))
    found = []
    for number, item in enumerate(properties, 1):
        if fault := _fault(item, offsets, text, unit):
            fitting = [other for other in UNITS if _fits(properties, text, other)]
            hint = "check that the list was made for this text; `gve standoff update` adjusts one"
            raise InputError(
                f"range {number} ({cited(item.name)}) {fault}",
                f"--unit {fitting[0]}, in which all ranges fit" if fitting else hint,
                Location(path),
            )
        found.append(item.at(bisect_left(offsets, item.start), bisect_left(offsets, item.end)))
    return found


def _offsets(text: str, unit: str) -> Sequence[int]:
    """Return the offset of each character in the unit, and then that of the text's end."""
    if unit == CODE_POINTS or text.isascii():
        return range(len(text) + 1)
    if unit == "bytes":
        return [0, *accumulate(map(len, map(str.encode, text)))]
    return [0, *accumulate(1 + (character > "\uffff") for character in text)]


def _fault(item: Property, offsets: Sequence[int], text: str, unit: str) -> str | None:
    if item.end > offsets[-1]:
        return f"ends at {item.end:,}, but the text has {offsets[-1]:,} {UNITS[unit]}"
    for offset in (item.start, item.end):
        index = bisect_left(offsets, offset)
        if offsets[index] != offset:
            return f"cuts the character {cited(text[index - 1])} at {offset:,} {UNITS[unit]}"
    return None


def _fits(properties: Sequence[Property], text: str, unit: str) -> bool:
    offsets = _offsets(text, unit)
    return not any(_fault(item, offsets, text, unit) for item in properties)
