"""Metadata: what is known about a snapshot or a work, as texts by key.

Besides `STANDARD` and the editor's own keys, `hand:KEY` and `stage:KEY` give the name by which a
hand, a stage or a witness is shown. `hand-description:KEY` and `stage-description:KEY` say more.
"""

import re
import unicodedata
from collections.abc import Callable, Mapping
from typing import Literal

from gve_graph.model.dates import as_iso, is_date, year_in
from gve_graph.model.errors import InputError, cited
from gve_graph.model.names import check_text

Metadata = dict[str, str]
Named = Literal["hand", "stage"]

DATE, DATE_RANGE, DATE_TEXT = DATE_KEYS = ("date", "date_range", "date_text")
"""The start in ISO 8601, the whole range as `start/end`, and the date as its source words it."""
STANDARD = ("author", *DATE_KEYS, "language", "repository", "shelfmark", "licence")
YEAR = "year"
"""This key is worked out from the date, and never stated."""
MAX_KEY, MAX_VALUE = 200, 100_000

_SPELLINGS = {"license": "licence", YEAR: DATE}
_NAMING = re.compile(r"(hand|stage|witness)(-description)?:(.+)")
_KEY = re.compile(rf"[^\x00-\x1f\x7f]{{1,{MAX_KEY}}}")
_YEARS = re.compile(r"([0-9]{4}) ?[-–] ?([0-9]{4})")
_OPEN = ("", "..")


def plain_key(key: str) -> str:
    """Refuses an invalid key, and gives a standard one its usual spelling."""
    key = unicodedata.normalize("NFC", key.strip())
    check_text(key, "the key")
    if not _KEY.fullmatch(key):
        hint = f"1 to {MAX_KEY} characters, without control characters"
        raise InputError(f"{cited(key)} cannot be a key of metadata", hint)
    if naming := _NAMING.fullmatch(key):
        return f"{'hand' if naming[1] == 'hand' else 'stage'}{naming[2] or ''}:{naming[3]}"
    lower = key.lower()
    return lower if lower in (*STANDARD, *_SPELLINGS, "title", "description") else key


def changed(
    metadata: Mapping[str, str], changes: Mapping[str, str | None], warn: Callable[[str], None]
) -> Metadata:
    """Applies what a person or a file states. An empty value removes its key.

    A new date takes the place of all of `DATE_KEYS`, as `dated` reads it.
    """
    given = {plain_key(key): (value or "").strip() for key, value in changes.items()}
    if given.get(DATE):
        given.pop(YEAR, None)
    given = {_SPELLINGS.get(key, key): value for key, value in given.items()}
    for key, value in given.items():
        check_text(value, f"the value of {key}")
        if len(value) > MAX_VALUE:
            raise InputError(f"the value of {key} is too long", f"{MAX_VALUE:,} characters at most")
    result = dict(metadata)
    stated = given.pop(DATE, None)
    span = given.pop(DATE_RANGE, None)
    if span and stated in (None, "", _start(span)):
        stated = span
    elif span == "" and stated in (None, result.get(DATE)):
        result.pop(DATE_RANGE, None)
    if stated is not None and stated != result.get(DATE_RANGE, result.get(DATE)):
        result = {key: value for key, value in result.items() if key not in DATE_KEYS}
        result |= dated(stated, warn) if stated else {}
        if DATE_TEXT in result and not given.get(DATE_TEXT):
            given.pop(DATE_TEXT, None)
    return {key: value for key, value in (result | given).items() if value}


def dated(stated: str, warn: Callable[[str], None]) -> Metadata:
    """Reads a date or a range such as `1816-08/1817`. Anything else is kept as `date_text`."""
    if years := _YEARS.fullmatch(stated):
        stated = f"{years[1]}/{years[2]}"
    ends = as_iso(stated).split("/")
    known = [end for end in ends if end not in _OPEN]
    if not (known and len(ends) <= 2 and all(map(is_date, known)) and _in_order(known)):
        warn(
            f"faulty date: {cited(stated)} is kept as date_text; a date is written as 1816, "
            "1816-08 or 1816-08-21, and a range as 1816-08/1817"
        )
        return {DATE_TEXT: stated}
    if len(ends) == 1 or ends[0] == ends[1]:
        return {DATE: known[0]}
    return {DATE: known[0], DATE_RANGE: "/".join(end or ".." for end in ends)}


def year_of(metadata: Mapping[str, str]) -> int | None:
    return year_in(metadata.get(DATE, ""))


def inheriting(own: Mapping[str, str], inherited: Mapping[str, str]) -> Metadata:
    """Fills the gaps in `own`. The keys of a date stay together."""
    is_dated = any(key in own for key in DATE_KEYS)
    return {k: v for k, v in inherited.items() if not (is_dated and k in DATE_KEYS)} | dict(own)


def with_title(metadata: Metadata, title: str, description: str) -> Metadata:
    """Adds a snapshot's or a work's title and description as two more keys, unless empty."""
    named = {"title": title, "description": description}
    return {key: value for key, value in named.items() if value} | metadata


def is_naming(key: str) -> bool:
    return _NAMING.fullmatch(key) is not None


def naming(kind: Named, key: str, name: str, description: str = "") -> Metadata:
    """Returns the entries that name and describe a hand or a stage. A witness is a stage."""
    entries = {f"{kind}:{key}": name * (name != key), f"{kind}-description:{key}": description}
    return {entry: value for entry, value in entries.items() if value and _KEY.fullmatch(entry)}


def names_in(metadata: Mapping[str, str], kind: Named, *, described: bool = False) -> Metadata:
    """Returns the names of hands or stages by their keys, or else their descriptions."""
    prefix = f"{kind}{'-description' * described}:"
    return {key.removeprefix(prefix): v for key, v in metadata.items() if key.startswith(prefix)}


def in_order(metadata: Mapping[str, str]) -> Metadata:
    """Puts the standard keys first, and the names of hands and stages last."""

    def rank(key: str) -> int:
        return STANDARD.index(key) if key in STANDARD else len(STANDARD) + is_naming(key)

    return {key: metadata[key] for key in sorted(metadata, key=rank)}


def _start(span: str) -> str | None:
    return next((end for end in span.split("/") if end not in _OPEN), None)


def _in_order(dates: list[str]) -> bool:
    first, last = dates[0], dates[-1]
    years = [year_in(each) or 0 for each in (first, last)]
    return years[0] < years[1] or (years[0] == years[1] and first[: len(last)] <= last)
