"""What changed between two versions, by the identity of their characters."""

from dataclasses import dataclass
from html import escape
from itertools import groupby
from typing import Literal

from gve_graph.model.chain.chain import Chain, Version, route
from gve_graph.model.chain.segments import Segment
from gve_graph.model.operations import WITH_TARGET

ChangeKind = Literal["same", "removed", "added", "moved-from", "moved-to", "annotated"]


@dataclass(frozen=True, slots=True)
class Change:
    """A change is a stretch of text, with what became of it between two versions.

    Attributes:
        kind: What became of the text, such as `same`, `removed` or `moved-to`.
        text: The text.
        move: The number that the two ends of a move share, or None if this is no move.
    """

    kind: ChangeKind
    text: str
    move: int | None = None


_LOOKS = {
    "removed": ("del", "removed", "#d0303044"),
    "added": ("ins", "added", "#20a04044"),
    "moved-from": ("del", "moved from here", "#3070e044"),
    "moved-to": ("ins", "moved to here", "#3070e044"),
}
"""An element, a title and a tint, which is translucent so that it suits a dark theme too."""


class Diff(list[Change]):
    """This list holds the changes between two versions. Jupyter shows it as coloured text."""

    def _repr_html_(self) -> str:
        parts = []
        for change in self:
            element, attributes = "span", ""
            if change.kind in _LOOKS:
                element, title, tint = _LOOKS[change.kind]
                title += f" (move {change.move})" if change.move else ""
                attributes = f' title="{title}" style="background: {tint}"'
            parts.append(f"<{element}{attributes}>{escape(change.text)}</{element}>")
        # The classes keep Jupyter from reading the text between two dollar signs as a formula.
        opening = 'class="tex2jax_ignore mathjax_ignore" dir="auto" style="white-space: pre-wrap"'
        return f"<div {opening}>{''.join(parts)}</div>"


def differences(chain: Chain, old: Version, new: Version) -> list[Change]:
    """Interleaves the texts of two versions, and marks what only one of them has."""
    before, after = list(chain.path(old)), list(chain.path(new))
    place = {segment: number for number, segment in enumerate(after)}
    steady = steady_segments(before, place, moved_between(chain, old, new))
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


def moved_between(chain: Chain, old: Version, new: Version) -> set[Segment]:
    back, forth = route(old, new)
    steps = (version.step for version in back + forth)
    return {
        segment
        for step in steps
        if step.operation.kind in WITH_TARGET
        for segment in chain.covering(step.passage + step.other)
    }


def steady_segments(
    before: list[Segment], place: dict[Segment, int], moved: set[Segment]
) -> set[Segment]:
    """Finds the segments that did not move: the heaviest subsequence common to both versions.

    `place` numbers the segments of the second version. A segment that no operation moved outweighs
    all others, so the passage that the author moved is the one reported, even if it is the longer.
    A Fenwick tree keeps the search near linear.
    """
    shared = [segment for segment in before if segment in place]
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
    """Gives one number to each passage that moved in one piece."""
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
