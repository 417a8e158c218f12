"""Ties zones to the characters of the elements that they hold, or that point to them."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace

from gve_graph.files.xml_parsing import BLANKS, Element
from gve_graph.model.images import NO_TEXT
from gve_graph.model.spans import join_spans
from gve_graph.model.stated_markup import Placed, Stated
from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.events import Piece
from gve_graph.readers.tei.facsimile import Outline
from gve_graph.readers.tei.vocabulary import LINES, name_of, pointer

Bounds = dict[Element, list[int]]
"""How many pieces the walk had made at an element's start, and at its end."""

_ENDED_BY = {"lb": ("lb", "cb", "pb"), "cb": ("cb", "pb"), "pb": ("pb",)}


class ZoneTexts:
    """The walker fills `bounds`, for the elements that are its keys."""

    def __init__(self, document: TeiFile, outlines: list[Outline]) -> None:
        self._document = document
        self._outlines = outlines
        texts = [element for outline in outlines for element in outline.texts]
        watched = [*texts, *document.margins] if texts else []
        watched += [end for element in texts if (end := self._end_of(element)) is not None]
        if any(name_of(element) in _ENDED_BY for element in texts):
            watched += document.root.iter("{*}lb", "{*}cb", "{*}pb")
        self.bounds: Bounds = {element: [] for element in watched}

    def placed(
        self, pieces: list[Piece], entered: list[tuple[int, Piece]], first_number: int
    ) -> Iterator[Placed]:
        """`entered` has each piece that came to show, with the ID of its first node."""
        firsts: dict[Piece, list[int]] = {}
        for first, piece in entered:
            firsts.setdefault(piece, []).append(first)
        breaks: dict[str, list[int]] = {}
        for element, bounds in self.bounds.items():
            for name in (n for n, ends in _ENDED_BY.items() if name_of(element) in ends and bounds):
                breaks.setdefault(name, []).append(bounds[-1])
        for listed in breaks.values():
            listed.sort()
        for number, outline in enumerate(self._outlines, first_number):
            spans = set[tuple[int, int]]()
            for element in outline.texts:
                own = [pieces[n] for n in self._positions(element, breaks, len(pieces))]
                for piece, start, end in _trimmed([each for each in own if each in firsts]):
                    spans.update((first + start, end - start) for first in firsts[piece])
            place = Stated(join_spans(_merged(sorted(spans)))) if spans else NO_TEXT
            yield replace(outline.markup, number=number), place

    def _end_of(self, element: Element) -> Element | None:
        """Returns what ends a span, or else the line in which an `lb` stands."""
        if (key := pointer(element.get("spanTo"))) in self._document.ids and key:
            return self._document.ids[key]
        if name_of(element) != "lb":
            return None
        return next((each for each in element.iterancestors() if name_of(each) in LINES), None)

    def _positions(self, element: Element, breaks: dict[str, list[int]], count: int) -> list[int]:
        """A margin is read in the midst of a line, but is no part of that line's zone."""
        if not (bounds := self.bounds[element]):
            return []
        (start, end), name, last = bounds, name_of(element), self._end_of(element)
        if name in _ENDED_BY:
            start, following = end, breaks[name]
            end = min([count, *following[bisect_right(following, start) :][:1]])
        if last is not None and self.bounds[last]:
            end = min(end, self.bounds[last][1]) if name in _ENDED_BY else self.bounds[last][1]
        margins = (self._document.margins if name != "pb" else set()) - {
            element,
            *element.iterancestors(),
        }
        inner = (own for margin in margins if (own := self.bounds[margin]))
        apart = {
            n for first, last in inner if start <= first and last <= end for n in range(first, last)
        }
        return [position for position in range(start, min(end, count)) if position not in apart]


def _trimmed(pieces: list[Piece]) -> Iterator[tuple[Piece, int, int]]:
    """Yields each piece with the offsets of its part, without white space at the two ends."""
    filled = [number for number, piece in enumerate(pieces) if piece.text.strip(BLANKS)]
    for number in range(filled[0], filled[-1] + 1) if filled else ():
        text = pieces[number].text
        start = len(text) - len(text.lstrip(BLANKS)) if number == filled[0] else 0
        if end := len(text.rstrip(BLANKS) if number == filled[-1] else text):
            yield pieces[number], start, end


def _merged(spans: list[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    """Takes out what the sorted spans have twice."""
    reached = 0
    for first, size in spans:
        if first + size > reached:
            yield max(first, reached), first + size - max(first, reached)
            reached = first + size
