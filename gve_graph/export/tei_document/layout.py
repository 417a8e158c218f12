"""Keeps the chain's segments in the order of the document, and finds the positions beside them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from gve_graph.export.tei_document.changes import Changes, Part
from gve_graph.export.tei_document.draft import Draft, Item
from gve_graph.export.tei_document.source_map import Spot
from gve_graph.export.xml_text import escape
from gve_graph.model.chain.chain import Chain, Version
from gve_graph.model.chain.neighbours import Neighbours
from gve_graph.model.chain.segments import Segment
from gve_graph.model.operations import REMOVALS
from gve_graph.readers.tei.own_marks import ID_PREFIX

COLLAPSES = re.compile(r"[\t\r]|  |\s\n|\n\s")
"""Matches white space that a reader would not give back as it is."""


@dataclass(slots=True, eq=False)
class Written:
    """A segment in the document. Each of its ends is a node of the document, or an inserted item.

    `removed_in` is the layer in which it leaves the text, or 0 while it stays.
    """

    start: int | Item
    end: int | Item
    previous: "Written | None" = None
    next: "Written | None" = None
    removed_in: int = 0


def inline(text: str) -> str:
    return escape(text).replace("\n", "<lb/>")


class Layout:
    """Writes the corrections at once, since later revisions may start or end in them.

    If it `climbs`, added text goes outside the inline elements that end where it is added, as
    it is outside their markup.
    """

    def __init__(self, chain: Chain, changes: Changes, draft: Draft, *, climbs: bool) -> None:
        self.written: dict[Segment, Written] = {}
        self._chain = chain
        self._draft = draft
        self._source = source = draft.source
        self._climbs = climbs
        self._head = Written(0, 0)
        self._lost = changes.lost
        self._corrected: dict[tuple[Spot, str], Item] = {}
        for node in changes.lost:
            for start, end in source.spelled(node):
                draft.replace(start.offset, end.offset)
        previous = self._head
        for segment in sorted(changes.parts, key=lambda each: self._order(changes.parts[each])):
            parts = changes.parts[segment]
            items = [self._correct(parts, n) if p.corrected else None for n, p in enumerate(parts)]
            last = parts[-1].node + len(parts[-1].text) - 1
            self.written[segment] = Written(items[0] or parts[0].node, items[-1] or last)
            previous = self._link(self.written[segment], previous)
        for version in changes.kept:
            if version.step.operation.kind in REMOVALS:
                self.remove(chain.covering(version.step.passage), version.layer)

    def __iter__(self) -> Iterator[Written]:
        written = self._head.next
        while written is not None:
            yield written
            written = written.next

    def remove(self, segments: Sequence[Segment], layer: int) -> None:
        for segment in segments:
            self.written[segment].removed_in = layer

    def add(self, segments: Sequence[Segment], position: Item, previous: Written) -> Item:
        """Inserts the segments' text, and returns the position after it."""
        for segment in segments:
            position = self._draft.insert(position, inline(segment.text))
            previous = self.written[segment] = self._link(Written(position, position), previous)
        return position

    def before(self, written: Written) -> Item:
        if isinstance(written.start, int):
            return self._draft.last(self._source.edge(written.start, after=False))
        return written.start.previous or written.start

    def after(self, written: Written) -> Item:
        if isinstance(written.end, int):
            return self._draft.first(self._source.edge(written.end, after=True))
        return written.end

    def start_of_text(self) -> Item:
        return self._draft.first(self._source.start_of_text())

    def place_for(self, segments: Sequence[Segment], version: Version) -> tuple[Item, Written]:
        """Returns the position for segments that stand there in a version, and what precedes it."""
        left = self.written.get(self._neighbours.before(segments[0], layer=version.layer))
        right = self.written.get(segments[-1].after(version.layer))
        if left and (self._is_firm(left.end) or not right or not self._is_firm(right.start)):
            return self._draft.past_marks(self.after(left), after=True, climbs=self._climbs), left
        if right:
            stays = left and isinstance(left.end, int) and self._source.is_put_in(left.end)
            climbs = self._climbs and not stays
            position = self._draft.past_marks(self.before(right), after=False, climbs=climbs)
            return position, right.previous or self._head
        return self.start_of_text(), self._head

    def stretches(self, segments: Sequence[Segment]) -> list[list[Written]]:
        """Divides a passage where a transposition has left other text between its segments."""
        found: list[list[Written]] = []
        for written in map(self.written.__getitem__, segments):
            following = found[-1][-1].next if found else None
            while following is not None and following.removed_in and following is not written:
                following = following.next
            if following is written:
                found[-1].append(written)
            else:
                found.append([written])
        return found

    @cached_property
    def _neighbours(self) -> Neighbours:
        return Neighbours(self._chain)

    def _is_firm(self, edge: int | Item) -> bool:
        return not isinstance(edge, int) or self._source.is_firm(edge)

    def _link(self, written: Written, previous: Written) -> Written:
        written.previous, written.next = previous, previous.next
        if previous.next:
            previous.next.previous = written
        previous.next = written
        return written

    def _order(self, parts: list[Part]) -> tuple[float, ...]:
        part = next((part for part in parts if not part.corrected), parts[0])
        if not part.corrected or part.node in self._lost or part.node == 1:
            return *self._source.order(part.node), -part.corrected
        return *self._source.order(part.node - 1), 1

    def _correct(self, parts: list[Part], index: int) -> Item:
        """Inserts corrected text beside its segment's other text, or where the old text was."""
        source, (text, node, _) = self._source, parts[index]
        sides = []
        if index > 0:
            sides.append((node - 1, True))
        if index + 1 < len(parts):
            sides.append((parts[index + 1].node, False))
        if node in self._lost and (len(sides) != 1 or index > 0):
            sides.insert(0, (node, False))
        sides = sides or [(node - 1, True) if node > 1 else (node, False)]
        node, after = next((side for side in sides if source.is_firm(side[0])), sides[0])
        spots: list[Spot] = [source.edge(node, after=after)]
        if source.is_firm(node) or node in self._lost:
            spots = [pair[after] for pair in source.spelled(node)]
        around = (
            parts[index - 1].text[-1] if index else "",
            text,
            "".join(p.text[0] for p in parts[index + 1 : index + 2]),
        )
        for spot in spots:
            xml = inline(text)
            if COLLAPSES.search("".join(around)) and not source.is_exact(spot.parent):
                key = self._draft.new_id(f"{ID_PREFIX}space")
                xml = f'<seg xml:id="{key}" xml:space="preserve">{xml}</seg>'
            # Text that a witness lacks and the next has again is spelled only once.
            if (spot, text) not in self._corrected:
                self._corrected[spot, text] = self._draft.insert(self._draft.last(spot), xml)
        return self._corrected[spots[-1], text]
