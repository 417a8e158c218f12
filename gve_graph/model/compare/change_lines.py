"""Shows the change that made each version, in one line with the text around it."""

from collections.abc import Iterator

from gve_graph.model.chain.chain import Chain, Revised, Version
from gve_graph.model.chain.neighbours import Neighbours
from gve_graph.model.chain.segments import Segment
from gve_graph.model.compare.differences import Change
from gve_graph.model.operations import MOVES, Kind


class ChangeLines:
    """Builds the lines from the links near each change, so long texts cost no more than short."""

    def __init__(self, chain: Chain, context: int = 30) -> None:
        self._chain = chain
        self._context = context
        self._neighbours = Neighbours(chain)

    def of(self, version: Version) -> list[Change]:
        return [change for change in self._changes(version) if change.text]

    def _changes(self, version: Version) -> Iterator[Change]:
        chain, layer = self._chain, version.layer
        if not isinstance(version, Revised) or not version.step.targets():
            yield self._from(chain.start.after(layer), layer, 2 * self._context)
            return
        step, kind = version.step, version.step.operation.kind
        passage = chain.spell(step.passage)
        if kind is Kind.DELETE:
            right = chain.following(version)
            yield from (self._before(right, layer), Change("removed", passage))
            yield self._from(right, layer, self._context)
        elif kind is Kind.ANNOTATE:
            segments = chain.covering(step.passage)
            try:
                yield from self._around(segments, layer, Change("annotated", passage))
            except IndexError:
                yield Change("annotated", passage)  # It is removed text, which has no context.
        elif kind in MOVES:
            moved = Change("moved-to", passage, 1)
            yield from self._around(chain.covering(step.passage), layer, moved)
        elif kind is Kind.SWAP:
            yield from self._swapped(version)
        else:
            added = Change("added", chain.spell(step.added))
            yield from self._around(
                chain.covering(step.added), layer, Change("removed", passage), added
            )

    def _swapped(self, version: Revised) -> list[Change]:
        """Shows both swapped passages in their new places, in one stretch if they are close."""
        chain, layer = self._chain, version.layer
        sides = [
            (chain.covering(spans), Change("moved-to", chain.spell(spans), number))
            for number, spans in enumerate((version.step.passage, version.step.other), 1)
        ]
        for (first, early), (second, late) in (sides, sides[::-1]):
            segment, between = first[-1].after(layer), ""
            while segment not in (second[0], chain.end) and len(between) <= 2 * self._context:
                between += segment.text[: 2 * self._context + 1]
                segment = segment.after(layer)
            if segment is second[0] and len(between) <= 2 * self._context:
                return self._around(first + second, layer, early, Change("same", between), late)
        one, two = (self._around(segments, layer, change) for segments, change in sides)
        return [*one, Change("same", " | "), *two]

    def _around(self, segments: list[Segment], layer: int, *changes: Change) -> list[Change]:
        after = self._from(segments[-1].after(layer), layer, self._context)
        return [self._before(segments[0], layer), *changes, after]

    def _before(self, segment: Segment, layer: int) -> Change:
        text = self._neighbours.text_before(segment, layer, self._context + 1)
        return Change("same", text if len(text) <= self._context else "…" + text[1:])

    def _from(self, segment: Segment, layer: int, size: int) -> Change:
        text = self._neighbours.text_from(segment, layer, size + 1)
        return Change("same", text if len(text) <= size else text[:-1] + "…")
