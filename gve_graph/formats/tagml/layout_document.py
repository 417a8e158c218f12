"""Renders a layout as a document of one version, or of all versions at once."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

from gve_graph.formats.tagml.document import COMMENT, FORK, JOIN, Document, Mark
from gve_graph.formats.tagml.empty_markup import ancestors
from gve_graph.formats.tagml.layout import Cell, Item, Layout, Point, Sign, settings_of, variations
from gve_graph.model.chain.chain import Version
from gve_graph.model.markup.extents import Range, extents
from gve_graph.model.stated_markup import ID, Markup

PART_OF = "gve:markup"
"""The annotation, with the markup's number, on the pieces of one that variation cuts apart."""


@dataclass(slots=True)
class LayoutDocument:
    """A document together with the layout that it was rendered from.

    `offsets` has the start of each item of the layout in the text, and then the text's end. A mark
    has its markup's number, and the comments count -1, -2 and so on.
    """

    layout: Layout
    document: Document
    offsets: list[int]
    version: Version | None
    head: Version
    """The version that edits of this document start from."""

    def spans(self) -> Iterator[tuple[Item, int, int]]:
        """Yield each item of the layout with its start and end in the document's text."""
        return zip(self.layout.items, self.offsets, self.offsets[1:], strict=False)

    def signs(self) -> dict[int, Sign]:
        """Return the variation marks by their offsets, in a document of all versions."""
        return {start: item for item, start, _ in self.spans() if isinstance(item, Sign)}


def render(layout: Layout, version: Version | None = None) -> LayoutDocument:
    """Render the given version, or else all versions as variation."""
    pieces, offsets = [], [0]
    for item in layout.items:
        if isinstance(item, Cell):
            seen = layout.is_in(item, version.layer) if version else not item.gone
            pieces.append(item.text if seen else "")
        else:
            pieces.append(item.text if isinstance(item, Sign) and not version else "")
        offsets.append(offsets[-1] + len(pieces[-1]))
    scheme, schemas = layout.chain.marking.scheme, settings_of(layout.chain).get("schemas")
    document = Document("".join(pieces), [], dict(scheme.layers), dict(scheme.namespaces))
    document.schemas = list(map(str, schemas)) if isinstance(schemas, list) else []
    head = version or layout.chain.versions[-1]
    rendered = LayoutDocument(layout, document, offsets, version, head)
    document.marks += _in_version(rendered, version) if version else _in_all(rendered)
    return rendered


def _mark(markup: Markup, ranges: list[Range], inside: tuple[int, ...] = ()) -> Mark:
    empty = ranges[0][0] == ranges[-1][1]
    optional, suffix = bool(markup.extra.get("optional")), str(markup.extra.get("suffix", ""))
    known = markup.number, markup.name, markup.layers, markup.annotations, ranges
    return Mark(*known, markup.milestone and empty and not optional, optional, suffix, {}, inside)


def _points(rendered: LayoutDocument) -> Iterator[tuple[Point, int, Mark | None]]:
    """Yield each point with its offset, and with its mark if it is a comment."""
    comments = 0
    for item, at, _ in rendered.spans():
        if isinstance(item, Point):
            comments += not item.number
            comment = Mark(-comments, COMMENT, (), {"text": item.comment}, [(at, at)], True)
            comment.inside = item.inside
            yield item, at, None if item.number else comment


def _in_version(rendered: LayoutDocument, version: Version) -> Iterator[Mark]:
    chain = rendered.layout.chain
    found = {extent.markup.number: extent for extent in extents(chain, version)}
    for point, _, comment in _points(rendered):
        if comment:
            yield comment
        elif extent := found.pop(point.number, None):
            yield _mark(extent.markup, extent.ranges, point.inside)
    for number, extent in sorted(found.items()):
        inside = ancestors(chain, number) if extent.start == extent.end else ()
        yield _mark(extent.markup, extent.ranges, inside)


def _in_all(rendered: LayoutDocument) -> Iterator[Mark]:
    layout = rendered.layout
    runs: dict[int, list[Range]] = defaultdict(list)
    last_end = 0
    for item, start, end in rendered.spans():
        if isinstance(item, Cell) and not item.gone:
            for number in layout.markup_on(item):
                ranges = runs[number]
                joins = ranges and ranges[-1][1] == last_end
                ranges.append((ranges.pop()[0] if joins else start, end))
            last_end = end
    items, fitter = layout.chain.marking.items, _VariationFitter(rendered.signs())
    for number, ranges in sorted(runs.items()):
        yield from fitter.marks(items[number], ranges)
    around = fitter.held_by_textless(set(items) - set(runs))
    for number, extent in around.items():
        yield _mark(items[number], [extent])
    for point, at, comment in _points(rendered):
        if point.number not in around:
            yield comment or _mark(items[point.number], [(at, at)], point.inside)


class _VariationFitter:
    """Cuts markup into pieces that hold a whole variation or lie within one branch."""

    def __init__(self, signs: dict[int, Sign]) -> None:
        self._signs = signs
        self._offsets = list(signs)
        self._variations = variations((at, sign.text) for at, sign in signs.items())

    def marks(self, markup: Markup, runs: list[Range]) -> Iterator[Mark]:
        """Yield a markup's marks. `runs` are its stretches of text, which may have signs inside."""
        pieces = [piece for run in runs for piece in self._pieces(markup.number, *run)]
        if len(pieces) == 1 or len({self._branch_at(start) for start, _ in pieces}) == 1:
            yield _mark(markup, pieces)
            return
        annotations = markup.annotations | {PART_OF: markup.number}
        for piece in pieces:
            yield _mark(replace(markup, annotations=annotations), [piece])
            annotations = {key: value for key, value in annotations.items() if key != ID}

    def held_by_textless(self, numbers: set[int]) -> dict[int, Range]:
        """Return the range of each of these markups that holds only variations without text."""
        found: dict[int, Range] = {}
        for at, sign in self._signs.items():
            end = self._variations[at].signs[-1] + 1
            for number in numbers.intersection(sign.holders):
                start, known = found.get(number, (at, at))
                if known == at and not self._has_text(at, end):
                    found[number] = start, end
        return found

    def _pieces(self, number: int, start: int, end: int) -> Iterator[Range]:
        signs, offsets = self._signs, self._offsets
        while start - 1 in signs:
            start -= 1
        while end in signs:
            end += 1
        slot = bisect_left(offsets, start)
        while slot < len(offsets) and (at := offsets[slot]) < end:
            last = self._variations[at].signs[-1]
            if signs[at].text == FORK and last < end:
                slot = bisect_left(offsets, last, slot)
            else:
                yield from self._trimmed(number, start, at)
                start = at + 1
            slot += 1
        yield from self._trimmed(number, start, end)

    def _trimmed(self, number: int, start: int, end: int) -> Iterator[Range]:
        """Yield the range without the textless variations at its edges.

        A range that is one variation, with text in just one branch, shrinks to that branch.
        """
        while self._has_text(start, end):
            head, tail = (self._loose(number, at) for at in (start, end - 1))
            if head and not self._has_text(head[0], head[-1]):
                start = head[-1] + 1
            elif tail and not self._has_text(tail[0], tail[-1]):
                end = tail[0]
            elif head and head is tail and len(filled := self._filled(head)) == 1:
                start, end = filled[0]
            else:
                yield start, end
                return

    def _loose(self, number: int, at: int) -> list[int]:
        """Return the signs of the variation with a sign here, unless the markup is its holder."""
        signs = self._variations[at].signs if at in self._signs else []
        return [] if signs and number in self._signs[signs[0]].holders else signs

    def _filled(self, signs: list[int]) -> list[Range]:
        return [(a + 1, b) for a, b in pairwise(signs) if self._has_text(a + 1, b)]

    def _has_text(self, start: int, end: int) -> bool:
        return end - start > bisect_left(self._offsets, end) - bisect_left(self._offsets, start)

    def _branch_at(self, offset: int) -> int:
        slot = bisect_left(self._offsets, offset)
        at = self._offsets[slot - 1] if slot else -1
        return self._variations[at].outer if slot and self._signs[at].text == JOIN else at
