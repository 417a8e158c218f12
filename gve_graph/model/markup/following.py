"""How markup follows the text through one operation, forwards or backwards.

Added text takes the markup that covers both its neighbours, and a replacement that which covers
all that it replaces. A moved passage keeps the markup that lies wholly inside it, and takes on
that around its new place. Backwards, a deletion is an addition and an addition a deletion.
"""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass

from gve_graph.model.chain.chain import Chain, Revised
from gve_graph.model.chain.segments import Segment
from gve_graph.model.operations import MOVES, Kind

Keys = dict[Segment, set[int]]


def affected(chain: Chain, version: Revised) -> list[Segment]:
    """Return the segments whose markup may differ between a version and its parent."""
    step, kind = version.step, version.step.operation.kind
    if kind is Kind.ANNOTATE:
        return []
    passage, added = chain.covering(step.passage), chain.covering(step.added)
    found = passage + added + chain.covering(step.other)
    if passage:
        found.append(passage[-1].after(version.parent.layer))
    if kind is not Kind.DELETE:
        found.append((added or passage)[-1].after(version.layer))
    return found


@dataclass(slots=True)
class Follower:
    """Follows markup through one operation, from the layer `source` to `target`.

    `held` gives a segment's keys in the source, `members` all segments that a key may be on, and
    `before` a segment's predecessor in the target. With `keeps_empty`, markup that loses its text
    stays as empty markup.
    """

    chain: Chain
    source: int
    target: int
    held: Callable[[Segment], set[int]]
    members: Mapping[int, Iterable[Segment]]
    before: Callable[[Segment], Segment]
    keeps_empty: bool

    def outcome(self, version: Revised) -> Keys:
        """Return the keys in the target, for each segment where they may have changed."""
        step, kind = version.step, version.step.operation.kind
        if kind is Kind.ANNOTATE:
            return {}
        passage, added = self.chain.covering(step.passage), self.chain.covering(step.added)
        if kind in MOVES:
            return self._move(passage)
        if kind is Kind.SWAP:
            other = self.chain.covering(step.other)
            return self._take_place(passage, other) | self._take_place(other, passage)
        if self.target > self.source:
            return self._replace(passage, added)
        return self._replace(added, passage)

    def _replace(self, gone: list[Segment], come: list[Segment]) -> Keys:
        if not gone:
            left, right = self._neighbours(come)
            return dict.fromkeys(come, left & right)
        inherited = self._on_all(gone) if come else set()
        points = self._points(gone if self.target > self.source else gone[:1])
        if self.keeps_empty:
            points |= {-key for key in self._only_on(gone) - inherited}
        keys: Keys = {segment: set() for segment in gone}
        keys.update((segment, inherited.copy()) for segment in come)
        place = come[0] if come else gone[-1].after(self.source)
        keys[place] = points | (inherited if come else self.held(place))
        return keys

    def _move(self, passage: list[Segment]) -> Keys:
        behind = passage[-1].after(self.source)
        if behind is passage[-1].after(self.target):
            return {}
        left, right = self._neighbours(passage)
        # A word moved to the edge of its own line is still in that line.
        around = (left & right) | (self._on_all(passage) & (left | right))
        keys = self._moved_keys(passage, around)
        keys[behind] = self.held(behind) | self._points(passage[:1])
        return keys

    def _take_place(self, passage: list[Segment], other: list[Segment]) -> Keys:
        keys = self._moved_keys(passage, self._on_all(other) - self._only_on(other))
        keys[passage[0]] |= self._points(other[:1])
        return keys

    def _moved_keys(self, passage: list[Segment], around: set[int]) -> Keys:
        """Return the keys of a passage in its new place, where the markup `around` covers it.

        Empty markup inside the passage moves with it, but empty markup before it does not.
        """
        own = self._only_on(passage) | self._points(passage[1:])
        return {segment: (self.held(segment) & own) | around for segment in passage}

    def _neighbours(self, passage: list[Segment]) -> tuple[set[int], set[int]]:
        left, right = self.before(passage[0]), passage[-1].after(self.target)
        return self._on_all([left]), self._on_all([right])

    def _on_all(self, segments: list[Segment]) -> set[int]:
        return {key for key in set.intersection(*map(self.held, segments)) if key > 0}

    def _points(self, segments: list[Segment]) -> set[int]:
        return {key for segment in segments for key in self.held(segment) if key < 0}

    def _only_on(self, segments: Collection[Segment]) -> set[int]:
        inside = set(segments)
        return {
            key
            for key in set().union(*map(self.held, segments))
            if key > 0 and all(s in inside or key not in self.held(s) for s in self.members[key])
        }
