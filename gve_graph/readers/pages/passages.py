"""Joins a page's lines into one text, and the tags that run on over lines into one passage."""

from dataclasses import replace
from typing import NamedTuple

from gve_graph.readers.pages.layout import STRUCK, STYLE, Line, Tag

_UNSET = ("false", "0", "0.0", "")
"""Transkribus writes these for the parts of a style that nobody has set."""


class Written(NamedTuple):
    """`text` is all that is on the page, struck or added. Each line is given with its start."""

    text: str
    lines: list[tuple[int, Line]]
    tags: list[Tag]


def joined(lines: list[Line]) -> Written:
    """Leaves out the lines without text. Their tags stand, empty, before the next line."""
    kept: list[tuple[int, Line]] = []
    tags: list[Tag] = []
    running: list[tuple[Tag, bool]] = []
    offset = 0
    for line in lines:
        if not line.text.strip():
            empty = (tag for tag in line.tags if tag.name != STYLE)
            tags += [
                Tag(t.name, offset, offset, t.attributes, False, line.source_line) for t in empty
            ]
            continue
        if line.tags:
            is_same_holder = bool(kept) and kept[-1][1].holders == line.holders
            running = _add(line, offset, tags, running, is_same_holder)
        else:
            running = []
        kept.append((offset, line))
        offset += len(line.text) + 1
    text = "\n".join([line.text for _, line in kept])
    for tag in tags:
        tag.start, tag.end = min(tag.start, len(text)), min(tag.end, len(text))
    return Written(text, kept, tags)


def _add(
    line: Line, offset: int, tags: list[Tag], running: list[tuple[Tag, bool]], is_same_holder: bool
) -> list[tuple[Tag, bool]]:
    """Adds a line's tags. Returns those that reach its end, and whether each began earlier."""
    first, last = len(line.text) - len(line.text.lstrip()), len(line.text.rstrip())
    waiting: dict[str, list[tuple[Tag, bool]]] = {}
    for pair in running:
        waiting.setdefault(pair[0].name, []).append(pair)
    reaching = []
    for own in _with_strokes_apart(line.tags):
        tag = replace(own, start=offset + own.start, end=offset + own.end)
        tag.source_line = line.source_line
        earlier = waiting.get(tag.name, []) if own.start <= first < own.end else []
        for slot, (before, began_earlier) in enumerate(earlier):
            is_stated = (before.is_continued and (tag.is_continued or not began_earlier)) or (
                tag.is_continued and own.end < last
            )
            agrees = all(before.attributes.get(k, v) == v for k, v in tag.attributes.items())
            if agrees and (is_stated or (tag.name == STRUCK and is_same_holder)):
                before.end, before.is_continued = tag.end, tag.is_continued
                before.attributes = before.attributes | tag.attributes
                tag = before
                del earlier[slot]
                break
        else:
            tags.append(tag)
        if own.start < last <= own.end:
            reaching.append((tag, tag.start < offset))
    return reaching


def _with_strokes_apart(tags: list[Tag]) -> list[Tag]:
    """Takes the stroke out of each style. A stroke is one, though other styles change under it."""
    others, strokes = [], list[Tag]()
    for tag in sorted(tags, key=lambda tag: tag.start):
        if tag.name != STYLE:
            others.append(tag)
            continue
        style = {key: value for key, value in tag.attributes.items() if value.lower() not in _UNSET}
        if style.pop(STRUCK, None):
            if strokes and tag.start <= strokes[-1].end:
                strokes[-1].end = max(strokes[-1].end, tag.end)
                strokes[-1].is_continued |= tag.is_continued
            else:
                strokes.append(Tag(STRUCK, tag.start, tag.end, {}, tag.is_continued))
        if style:
            others.append(replace(tag, attributes=style))
    return others + strokes
