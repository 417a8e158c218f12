"""Works out a markup's extent in every version of a chain from the place stated for it."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from functools import cached_property, partial
from itertools import accumulate

from gve_graph.model.chain.chain import Chain, Revised, Version, lineage, route
from gve_graph.model.chain.covers import Covers
from gve_graph.model.chain.features import OPEN
from gve_graph.model.chain.neighbours import Neighbours
from gve_graph.model.chain.segments import END, Segment
from gve_graph.model.errors import InputError, LimitError
from gve_graph.model.markup.following import Follower, Keys, affected
from gve_graph.model.operations import REMOVALS
from gve_graph.model.run.cursor import Cursor
from gve_graph.model.spans import Span
from gve_graph.model.stated_markup import Placed, Recorded, Seen, Stated


def return_to_parent(chain: Chain, covers: Covers, version: Revised) -> None:
    """Start the version's layer from its parent's markup, where it branches off."""
    if version.parent.layer == version.layer - 1:
        return
    back, forth = route(chain.versions[version.layer - 1], version.parent)
    for passed in back + forth:
        for segment in affected(chain, passed):
            covers.hold(segment, covers.held(segment, version.parent.layer), version.layer)


class Placer:
    """Works out which segments a markup covers in every version.

    It changes the chain only by splitting segments. `room` is the number of links that it may add.
    """

    def __init__(self, cursor: Cursor, room: int, unstated: Collection[int] = ()) -> None:
        """In the layers `unstated`, `Stated` markup follows the text as all other does."""
        self._cursor = cursor
        self._chain = cursor.chain
        self._room = room
        self._links = 0
        self._unstated = unstated

    def place(self, items: Sequence[Placed]) -> list[Covers]:
        """Returns the covers of markup that already has its numbers, in several groups."""
        seen: dict[Version, list[tuple[int, Seen]]] = defaultdict(list)
        stated, recorded = [], []
        for markup, place in items:
            if isinstance(place, Seen):
                seen[self._chain.version(place.version)].append((markup.number, place))
            elif isinstance(place, Stated):
                stated.append((markup.number, place))
            else:
                recorded.append((markup.number, place))
        # All cuts come first: a group's segments must not change once it is worked out.
        for version, group in seen.items():
            self._cut_at_offsets(version, group)
        spans: list[tuple[int, int]] = []
        for _, by_id in stated:
            spans += by_id.spans
            if by_id.before or by_id.within or by_id.arrivals:
                spans += [(node, 0) for node in (by_id.before, by_id.within) if node]
                spans += [span for _, span in by_id.arrivals]
        spans += [cover[:2] for _, record in recorded for cover in record.covers]
        self._cut([span for span in spans if span != (END, 0)])
        groups = [self._from_seen(version, group) for version, group in seen.items()]
        groups += [self._from_stated(stated)] if stated else []
        return [*groups, self._from_recorded(recorded)]

    def _cut(self, spans: Sequence[tuple[int, int]]) -> None:
        """Cuts from the end backwards, so that one look-up serves all cuts in a segment."""
        segments, holder = self._chain.segments, None
        edges = {edge for first, size in spans for edge in (first, first + size)}
        for node_id in sorted(edges.difference(segments), reverse=True):
            if holder is None or node_id < holder.first:
                holder = self._chain.holder(node_id)
            if holder is not None:
                self._cursor.split(holder, node_id - holder.first)
        for first, _ in spans:
            if first not in segments:
                raise _misfit(f"node {first}")

    def _cut_at_offsets(self, version: Version, group: list[tuple[int, Seen]]) -> None:
        path, starts = self._path(version)
        for start, end in {pair for _, place in group for pair in place.ranges}:
            if not 0 <= start <= end <= version.length:
                problem = f"markup on {start} to {end} does not fit in {version.tag}"
                raise InputError(problem, f"offsets from 0 to {version.length}")
        offsets = {offset for _, place in group for pair in place.ranges for offset in pair}
        for offset in sorted(offsets, reverse=True):
            slot = bisect_right(starts, offset) - 1
            if offset > starts[slot]:
                self._cursor.split(path[slot], offset - starts[slot])

    def _path(self, version: Version) -> tuple[list[Segment], list[int]]:
        path = list(self._chain.path(version))
        return [*path, self._chain.end], [0, *accumulate(segment.size for segment in path)]

    def _from_seen(self, seed: Version, group: list[tuple[int, Seen]]) -> Covers:
        path, starts = self._path(seed)
        slots = {start: slot for slot, start in enumerate(starts)}
        state: Keys = defaultdict(set)
        members: dict[int, list[Segment]] = defaultdict(list)
        for number, place in group:
            covered = [s for start, end in place.ranges for s in path[slots[start] : slots[end]]]
            key = number if covered else -number
            members[key] = covered or [path[slots[place.ranges[0][0]]]]
            self._count_links(len(members[key]))
            for segment in members[key]:
                state[segment].add(key)
        given: dict[Version, Keys] = {}
        for version in lineage(seed):
            given[version] = {s: state[s] for s in affected(self._chain, version)}
            follower = self._follower(
                version.layer, version.parent.layer, state.__getitem__, members
            )
            for segment, keys in follower.outcome(version).items():
                for key in keys - state[segment]:
                    members[key].append(segment)
                state[segment] = keys

        def outcome(version: Revised, follower: Follower) -> Keys:
            return given[version] if version in given else follower.outcome(version)

        return self._forward(state, outcome)

    def _from_stated(self, group: list[tuple[int, Stated]]) -> Covers:
        born: dict[int, Keys] = defaultdict(lambda: defaultdict(set))
        tied: Keys = defaultdict(set)
        for number, place in group:
            for segment in self._segments(place.spans):
                born[segment.born][segment].add(number)
            for layer, span in place.arrivals:
                step = self._chain.revised[layer - 1].step
                moved = self._chain.covering(step.passage + step.other)
                for segment in set(self._segments([span])).intersection(moved):
                    born[layer][segment].add(number)
            if not place.spans:
                anchor = self._segment(place.before)
                holder = self._segment(place.within) if place.within else anchor
                born[holder.born][anchor].add(-number)
                if place.within:
                    tied[holder].add(-number)

        def outcome(version: Revised, follower: Follower) -> Keys:
            if version.layer in self._unstated:
                return follower.outcome(version)
            follower.keeps_empty = False
            keys, step = follower.outcome(version), version.step
            for segment in self._chain.covering(step.added):
                keys[segment] = {key for key in keys[segment] if key < 0}
            if step.operation.kind in REMOVALS:
                gone = set().union(*(tied.get(s, ()) for s in self._chain.covering(step.passage)))
                for segment in affected(self._chain, version) if gone else ():
                    keys[segment] = keys.get(segment, follower.held(segment)) - gone
            for segment, own in born.get(version.layer, {}).items():
                keys[segment] = keys.get(segment, follower.held(segment)) | own
            return keys

        return self._forward(born[0], outcome)

    def _from_recorded(self, group: list[tuple[int, Recorded]]) -> Covers:
        covers, latest = Covers(), self._chain.versions[-1].layer
        for number, record in group:
            for first, size, since, until in sorted(record.covers, key=lambda cover: cover.since):
                if not 0 <= since < until or (since if until == OPEN else until) > latest:
                    raise _misfit(f"the layers from {since} to {until}")
                key = number if size else -number
                for segment in (
                    self._segments([Span(first, size)]) if size else [self._segment(first)]
                ):
                    bounds = covers.table.get(segment, {}).get(key)
                    if segment.born > since or (bounds and (len(bounds) % 2 or bounds[-1] > since)):
                        raise _misfit(f"node {segment.first} in layer {since}")
                    covers.restore(segment, key, since, until)
        return covers

    def _forward(self, base: Keys, outcome: Callable[[Revised, Follower], Keys]) -> Covers:
        covers = Covers.of_base(base)
        for version in self._chain.revised:
            parent = version.parent.layer
            return_to_parent(self._chain, covers, version)
            held = partial(covers.held, layer=parent)
            follower = self._follower(parent, version.layer, held, covers.members)
            for segment, keys in outcome(version, follower).items():
                covers.hold(segment, keys, version.layer)
            if covers.count > self._room:
                raise too_much_markup()
        return covers

    def _follower(
        self,
        source: int,
        target: int,
        held: Callable[[Segment], set[int]],
        members: dict[int, list[Segment]] | dict[int, set[Segment]],
    ) -> Follower:
        def before(segment: Segment) -> Segment:
            return self._neighbours.before(segment, target)

        return Follower(self._chain, source, target, held, members, before, target > source)

    @cached_property
    def _neighbours(self) -> Neighbours:
        return Neighbours(self._chain)

    def _segments(self, spans: Sequence[Span]) -> list[Segment]:
        try:
            segments = self._chain.covering(spans)
        except KeyError as missing:
            raise _misfit(f"node {missing}") from None
        self._count_links(len(segments))
        return segments

    def _segment(self, node_id: int) -> Segment:
        segment = self._chain.end if node_id == END else self._chain.segments.get(node_id)
        if segment is None:
            raise _misfit(f"node {node_id}")
        return segment

    def _count_links(self, links: int) -> None:
        self._links += links
        if self._links > self._room:
            raise too_much_markup()


def too_much_markup() -> LimitError:
    hint = "divide the text into several snapshots, or raise GVE_MAX_LINKS"
    return LimitError("the markup needs more links than a snapshot may have", hint)


def _misfit(what: str) -> InputError:
    return InputError(
        f"the markup does not fit the text and the operations: it names {what}",
        "to correct a stored snapshot and keep its markup, use `gve rewrite`",
    )
