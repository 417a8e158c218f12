"""Reads the attribute `custom` of PAGE XML, in which Transkribus writes its tags.

It has entries such as `person {offset:4; length:7; lastname:von\\u0020Arx;}`.
"""

import re
from bisect import bisect_left
from collections.abc import Callable
from itertools import accumulate

from gve_graph.model.errors import cited
from gve_graph.readers.pages.layout import Attributes, Tag

Entries = list[tuple[str, Attributes]]
Warn = Callable[[str], None]

_ENTRY = re.compile(r"(?<![^\s{};])([^\s{};]++)\s*+\{([^{}]*+)\}")
_ESCAPES = re.compile(r"(?:\\u[0-9a-fA-F]{4})+")
_COUNT = re.compile(r"[0-9]{1,9}")
_BASIC = 0xFFFF


def entries_of(custom: str | None) -> Entries:
    entries: Entries = []
    for name, body in _ENTRY.findall(custom) if custom else ():
        attributes = {}
        for pair in body.split(";"):
            key, _, value = pair.partition(":")
            if key := key.strip():
                attributes[_unescaped(key)] = _unescaped(value.strip())
        entries.append((_unescaped(name), attributes))
    return entries


def is_understood(custom: str) -> bool:
    """Says whether every tag with an offset is a whole entry."""
    return "offset" not in _ENTRY.sub("", custom)


def tags_of(entries: Entries, text: str, warn: Warn, *, by_transkribus: bool) -> list[Tag]:
    """Returns the entries that have an offset, as tags on the text."""
    tags = []
    for name, given in entries:
        if "offset" not in given:
            continue
        attributes = dict(given)
        offset, length = attributes.pop("offset"), attributes.pop("length", "0")
        if _COUNT.fullmatch(offset) and _COUNT.fullmatch(length):
            is_continued = attributes.pop("continued", "").lower() == "true"
            tags.append(Tag(name, int(offset), int(offset) + int(length), attributes, is_continued))
        else:
            warn(f"tag ignored: the offset or length of {cited(name)} is no whole number")
    if tags and text and ord(max(text)) > _BASIC:
        _count_code_points(tags, text, warn, by_transkribus)
    for tag in tags:
        if tag.end > len(text):
            warn(f"tag past its line: {cited(tag.name)} is cut at the end of {cited(text)}")
            tag.start, tag.end = min(tag.start, len(text)), len(text)
    return tags


def _count_code_points(tags: list[Tag], text: str, warn: Warn, by_transkribus: bool) -> None:
    """Transkribus counts in UTF-16, where a rare character is two units. Scripts often do not.

    Its own tags may end in the middle of such a character, and then cover all of it.
    """
    units = list(accumulate((1 + (ord(character) > _BASIC) for character in text), initial=0))
    given = [end for tag in tags for end in (tag.start, tag.end)]
    converted = [bisect_left(units, end) for end in given]

    def between_words(ends: list[int]) -> int:
        return sum(n in (0, len(text)) or not text[n - 1 : n + 1].isalnum() for n in ends)

    halves = {end for end in given if end < units[-1]}.difference(units)
    fits_better = max(given) <= len(text) and between_words(given) > between_words(converted)
    if halves.intersection(given[::2]) or (not by_transkribus and (halves or fits_better)):
        warn(f"offsets read as code points: those of {cited(text)} do not fit as UTF-16")
        return
    if fits_better:
        warn(f"offsets read as UTF-16: those of {cited(text)} would also fit as code points")
    for tag, start, end in zip(tags, converted[::2], converted[1::2], strict=True):
        tag.start, tag.end = start, end


def _unescaped(text: str) -> str:
    return _ESCAPES.sub(_characters, text) if "\\" in text else text


def _characters(escapes: re.Match[str]) -> str:
    return bytes.fromhex(escapes[0].replace("\\u", "")).decode("utf-16-be", "replace")
