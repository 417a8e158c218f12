"""Puts markup on the reading page: notes with their passages and signs, and languages."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

import markupsafe

from gve_graph.collate.table.stored import is_alignment
from gve_graph.export.context import Context
from gve_graph.export.xml_text import attribute, escape
from gve_graph.formats.note_elements import LANGUAGE, Element, elements_of
from gve_graph.formats.notes import is_note, notes_of, type_and_author
from gve_graph.model.chain.chain import Chain, Version
from gve_graph.model.compare.struck_text import restore_deleted
from gve_graph.model.images import is_zone
from gve_graph.model.markup.extents import Extent, extents


class MarginNote(NamedTuple):
    """A note as the page shows it. Its `label` counts the notes in text order, from 1."""

    label: int
    passage: str
    type: str | None
    author: str | None
    language: str | None
    html: markupsafe.Markup


class Stretch(NamedTuple):
    """Text with one language, and the labels of the notes whose signs stand before and after it."""

    text: str
    is_noted: bool
    language: str | None
    before: list[int]
    after: list[int]


class MarginNotes:
    """Has the notes of the chosen versions by label, and warns of the markup that is not shown."""

    def __init__(self, context: Context) -> None:
        chain = context.chain
        every = notes_of(chain)
        numbers = {found.markup.number for found in every}
        self._extents = {v: _with_struck_notes(chain, v, numbers) for v in context.versions}
        present = {extent.markup.number for found in self._extents.values() for extent in found}
        self._labels: dict[int, int] = {}
        self.notes: dict[int, MarginNote] = {}
        for note, _, passage in (found for found in every if found.markup.number in present):
            label = self._labels[note.number] = len(self._labels) + 1
            known = label, passage, *type_and_author(note), note.annotations.get(LANGUAGE)
            self.notes[label] = MarginNote(*known, markupsafe.Markup(_html(elements_of(note))))
        context.warnings += _warnings(chain, len(every) - len(self.notes))

    def marks(self, version: Version) -> "VersionMarks":
        return VersionMarks(self._extents[version], self._labels, version.length)


class VersionMarks:
    """Cuts one version's text where a note's passage or a language starts or ends."""

    def __init__(self, found: Iterable[Extent], labels: dict[int, int], length: int) -> None:
        self._before: dict[int, list[int]] = defaultdict(list)
        self._after: dict[int, list[int]] = defaultdict(list)
        starting: dict[int, list[tuple[int, str | None]]] = defaultdict(list, {0: []})
        for extent in found:
            label = labels.get(extent.markup.number)
            language = None if label else extent.markup.annotations.get(LANGUAGE)
            if label:
                is_before = extent.start == extent.end < length
                (self._before if is_before else self._after)[extent.end].append(label)
            for start, end in extent.ranges if label or language else ():
                starting[start].append((end, None if label else str(language)))
                starting.setdefault(end, [])
        self._offsets = sorted(starting)
        self._looks: list[tuple[bool, str | None]] = []
        around: list[tuple[int, str | None]] = []
        for offset in self._offsets:
            around = [pair for pair in around + starting[offset] if pair[0] > offset]
            languages = [language for _, language in around if language]
            self._looks.append((len(languages) < len(around), languages[-1] if languages else None))

    def __bool__(self) -> bool:
        return bool(self._offsets[1:] or self._before)

    def stretches(self, text: str, start: int) -> Iterator[Stretch]:
        """Cuts the text that stands at this offset of the version."""
        end, offsets = start + len(text), self._offsets
        first, last = bisect_right(offsets, start), bisect_right(offsets, end - 1)
        cuts = pairwise([start, *offsets[first:last], end] if text else [])
        for slot, (low, high) in enumerate(cuts, first - 1):
            signs = sorted(self._before.get(low, ())), sorted(self._after.get(high, ()))
            yield Stretch(text[low - start : high - start], *self._looks[slot], *signs)


def _with_struck_notes(chain: Chain, version: Version, notes: set[int]) -> list[Extent]:
    """Gives a version's markup. A note that went with its text stands where that is struck."""
    found = extents(chain, version)
    absent = notes - {extent.markup.number for extent in found}
    places: dict[int, int] = {}
    offset = 0
    for segment, struck in restore_deleted(chain, version) if absent else ():
        if struck:
            held = chain.marking.covers.held(segment, chain.revised[struck.layer - 1].parent.layer)
            places |= dict.fromkeys(absent.intersection(map(abs, held)), offset)
        else:
            offset += segment.size
    return found + [Extent(chain.marking.items[n], [(at, at)]) for n, at in places.items()]


def _html(content: list[str | Element]) -> str:
    written = []
    for part in content:
        if isinstance(part, str):
            written.append(escape(part))
        else:
            tag = part.tag + "".join(attribute(*pair) for pair in part.attributes.items())
            inner = _html(part.children)
            written.append(f"<{tag}/>" if part.tag == "br" else f"<{tag}>{inner}</{part.tag}>")
    return "".join(written)


def _warnings(chain: Chain, absent: int) -> Iterator[str]:
    if absent:
        count = "1 note is" if absent == 1 else f"{absent:,} notes are"
        yield f"{count} on text that no chosen version has, and left out; --versions chooses others"
    items = chain.marking.items.values()
    if names := sorted(
        {m.name for m in items if not (is_note(m) or is_alignment(m) or is_zone(m))}
    ):
        listed = ", ".join(names[:8]) + ", …" * (len(names) > 8)
        yield f"this page leaves out the markup {listed}; --to styled-html shows it"
