"""Dates in ISO 8601, and the other spellings of a date that can mean only one day or month."""

import re
from datetime import date

_ISO = re.compile(r"(-?[0-9]{4})(?:-([0-9]{2})(?:-([0-9]{2})(T[0-9:.+Z-]{2,30})?)?)?")
_YEAR_FIRST = re.compile(r"([0-9]{4})([/.-])([0-9]{1,2})\2([0-9]{1,2})(?: 0?0:00(?::00)?)?")
_YEAR_LAST = re.compile(r"([0-9]{1,2})([/.-])\s?([0-9]{1,2})\2\s?([0-9]{4})")
_WORDED = re.compile(
    r"(?i)(?:([0-9]{1,2})(?:st|nd|rd|th|\.)?[\s-])?([a-z]{3,9})\.?[\s-]"
    r"(?:([0-9]{1,2})(?:st|nd|rd|th)?,?\s)?([0-9]{4})"
)
_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)


def is_date(text: str) -> bool:
    """Accepts 29 February in every fourth year, as the Julian calendar has it."""
    found = _ISO.fullmatch(text)
    try:
        return bool(
            found and date(2000 + int(found[1]) % 4, int(found[2] or 1), int(found[3] or 1))
        )
    except ValueError:
        return False


def year_in(text: str) -> int | None:
    found = _ISO.fullmatch(text)
    return int(found[1]) if found else None


def as_iso(text: str) -> str:
    """Respells `21.8.1816`, `21 Aug 1816` and the like. `3/4/1816` may be two days, and stays."""
    numbers: list[int | str] = []
    if found := _YEAR_FIRST.fullmatch(text):
        numbers = [found[1], found[3], found[4]]
    elif found := _YEAR_LAST.fullmatch(text):
        first, second = int(found[1]), int(found[3])
        if found[2] == "." or first > 12 or first == second:
            numbers = [found[4], second, first]
        elif second > 12:
            numbers = [found[4], first, second]
    elif (found := _WORDED.fullmatch(text)) and not (found[1] and found[3]):
        months = [n for n, name in enumerate(_MONTHS, 1) if name.startswith(found[2].lower())]
        day = found[1] or found[3]
        numbers = [found[4], months[0], *([day] if day else [])] if months else []
    respelled = "-".join(str(number).zfill(2) for number in numbers)
    return respelled if is_date(respelled) else text
