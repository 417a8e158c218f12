"""What changed between two versions, by the identity of their characters."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Literal

from gve_graph.model.chain import Chain, Revised, Version, route
from gve_graph.model.neighbours import Neighbours
from gve_graph.model.operations import MOVES, WITH_TARGET, Kind
from gve_graph.model.segments import Segment

ChangeKind = Literal["same", "removed", "added", "moved-from", "moved-to", "annotated"]


@dataclass(frozen=True, slots=True)
class Change:
    """A stretch of text and what became of it. The two ends of a move share a `move` number."""

    kind: ChangeKind
    text: str
    move: int | None = None


def differences(chain: Chain, old: Version, new: Version) -> list[Change]:
    """Both texts interleaved: without `added` and `moved-to` the old, without the others the new."""
    before, after = list(chain.path(old)), list(chain.path(new))
    place = {segment: number for number, segment in enumerate(after)}
    shared = [segment for segment in before if segment in place]
    steady = _steady(shared, place, _moved_between(chain, old, new))
    moves = _number_moves(before, place, steady)

    marked: list[tuple[ChangeKind, int | None, Segment]] = []
    arrivals = iter(after)

    def arrive_until(stop: Segment | None) -> None:
        for segment in arrivals:
            if segment is stop:
                break
            marked.append(
                ("moved-to" if segment in moves else "added", moves.get(segment), segment)
            )

    for segment in before:
        if segment in steady:
            arrive_until(segment)
            marked.append(("same", None, segment))
        else:
            kind: ChangeKind = "moved-from" if segment in moves else "removed"
            marked.append((kind, moves.get(segment), segment))
    arrive_until(None)
    return [
        Change(kind, "".join(item[2].text for item in items), move)
        for (kind, move), items in groupby(marked, lambda item: (item[0], item[1]))
    ]


def _moved_between(chain: Chain, old: Version, new: Version) -> set[Segment]:
    back, forth = route(old, new)
    steps = (version.step for version in back + forth)
    return {
        segment
        for step in steps
        if step.operation.kind in WITH_TARGET
        for segment in chain.covering(step.passage + step.other)
    }


def _steady(shared: list[Segment], place: dict[Segment, int], moved: set[Segment]) -> set[Segment]:
    """The heaviest subsequence in the same order in both versions, by a Fenwick tree.

    What no operation moved outweighs all else, so the passage that the author moved is the one
    reported, even where it is the longer.
    """
    if not moved:
        return set(shared)
    heavy = sum(segment.size for segment in shared)
    best = [(0, -1)] * (len(place) + 1)
    preceded_by = []
    overall = (0, -1)
    for number, segment in enumerate(shared):
        prefix, slot = (0, -1), place[segment]
        while slot:
            prefix = max(prefix, best[slot])
            slot &= slot - 1
        preceded_by.append(prefix[1])
        score = (prefix[0] + (segment.size if segment in moved else heavy), number)
        overall = max(overall, score)
        slot = place[segment] + 1
        while slot < len(best):
            best[slot] = max(best[slot], score)
            slot += slot & -slot
    steady = set()
    number = overall[1]
    while number >= 0:
        steady.add(shared[number])
        number = preceded_by[number]
    return steady


def _number_moves(
    before: list[Segment], place: dict[Segment, int], steady: set[Segment]
) -> dict[Segment, int]:
    """One number for each passage that moved in one piece."""
    moves: dict[Segment, int] = {}
    count = 0
    last = None
    for segment in before:
        if segment in place and segment not in steady:
            if last not in moves or last is None or place[last] + 1 != place[segment]:
                count += 1
            moves[segment] = count
        last = segment
    return moves


class ChangeLines:
    """Shows each version's own change in its context, at a cost that is not the text's length."""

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
            arrived = Change("moved-to", chain.spell(step.other), 2)
            left = Change("moved-from", passage, 1)
            yield from self._around(chain.covering(step.other), layer, left, arrived)
        else:
            added = Change("added", chain.spell(step.added))
            yield from self._around(
                chain.covering(step.added), layer, Change("removed", passage), added
            )

    def _around(self, segments: list[Segment], layer: int, *changes: Change) -> list[Change]:
        after = self._from(segments[-1].after(layer), layer, self._context)
        return [self._before(segments[0], layer), *changes, after]

    def _before(self, segment: Segment, layer: int) -> Change:
        text = self._neighbours.text_before(segment, layer, self._context + 1)
        return Change("same", text if len(text) <= self._context else "…" + text[1:])

    def _from(self, segment: Segment, layer: int, size: int) -> Change:
        text = self._neighbours.text_from(segment, layer, size + 1)
        return Change("same", text if len(text) <= size else text[:-1] + "…")
