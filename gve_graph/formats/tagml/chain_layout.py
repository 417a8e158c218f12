"""Builds a chain's layout: the stored one or the base text, extended by each later operation.

A replaced or deleted passage becomes the first branch of a variation, and what took its place the
second. A move is a deletion in one place and an addition in another. So every version is one path
through the layout.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate

from gve_graph.formats.tagml.document import BAR, FORK, JOIN, MAX_VARIATION_DEPTH
from gve_graph.formats.tagml.empty_markup import with_points
from gve_graph.formats.tagml.layout import (
    Cell,
    Item,
    Layout,
    Sign,
    is_gone,
    optional_markup,
    segment_of,
    stored_layout,
)
from gve_graph.formats.tagml.lifetimes import Place, SegmentPlaces
from gve_graph.model.chain.chain import Chain, Revised
from gve_graph.model.chain.segments import Segment
from gve_graph.model.operations import MOVES, REMOVALS, Kind


def layout_of(chain: Chain, *, branching: bool = False) -> Layout:
    """Return the layout of all the chain's versions.

    Text that a commit overwrote is in no branch of the stored layout. So that layout is not used
    once work goes on from an earlier version. `branching` says that this is about to happen.
    """
    stored = stored_layout(chain)
    if stored is not None:
        items, count = stored
        branching = branching or any(v.parent.layer < count for v in chain.revised[count:])
        usable = not (branching and any(map(is_gone, items)))
        if usable and (found := _extended(chain, items, count)):
            return found
    base = [Cell(segment.first, segment.text) for segment in chain.path(chain.versions[0])]
    found = _extended(chain, base, 0)
    assert found is not None
    return found


def _extended(chain: Chain, items: Iterable[Item], count: int) -> Layout | None:
    """Extend `items` by the operations after the first `count`.

    Return None unless `items` have exactly the characters of the first `count` operations.
    """
    places = SegmentPlaces(chain)
    builder = _LayoutBuilder(chain, items, places)
    try:
        for version in places:
            if version.layer > count:
                builder.add_version(version)
    except IndexError:
        return None
    lifetimes = places.lifetimes()
    if {place: place[0].size for place in lifetimes} != builder.sizes():
        return None
    layout = Layout(chain, list(builder.items()), lifetimes)
    signs = (item.text for item in layout.items if isinstance(item, Sign))
    if max(accumulate((s == FORK) - (s == JOIN) for s in signs), default=0) > MAX_VARIATION_DEPTH:
        layout.items = list(_flattened(layout.items))
    layout.items = with_points(layout)
    return layout


class _Node:
    """An item in a linked list. A variation counts as one unit, from its `<|` to its `tail`.

    `branch` is the sign that opens the unit's branch. Such a sign has its variation's first sign
    as `owner`, and the next one as `closer`.
    """

    __slots__ = ("branch", "closer", "item", "next", "owner", "previous", "tail")

    branch: "_Node"
    closer: "_Node"
    next: "_Node"
    owner: "_Node"
    previous: "_Node"

    def __init__(self, item: Item) -> None:
        self.item = item
        self.tail = self

    def put_before(self, following: "_Node") -> "_Node":
        self.previous, self.next = following.previous, following
        self.previous.next = following.previous = self
        return self


class _LayoutBuilder:
    def __init__(self, chain: Chain, items: Iterable[Item], places: SegmentPlaces) -> None:
        self._chain = chain
        self._places = places
        self._optional = optional_markup(chain)
        self._nodes: dict[Place, list[_Node]] = defaultdict(list)
        self._root, self._end = _Node(Sign(FORK)), _Node(Sign(JOIN))
        self._root.next = self._root.closer = self._end
        self._end.previous = branch = self._root
        for item in items:
            node = self._add(item, self._end, branch)
            if isinstance(item, Sign) and item.text == FORK:
                branch = node.owner = node
            elif isinstance(item, Sign):
                branch.closer = branch.owner.tail = node
                node.owner = branch.owner
                branch = node if item.text == BAR else node.owner.branch

    def items(self) -> Iterator[Item]:
        node = self._root.next
        while node is not self._end:
            yield node.item
            node = node.next

    def sizes(self) -> dict[Place, int]:
        return {
            place: sum(len(node.item.text) for node in nodes if isinstance(node.item, Cell))
            for place, nodes in self._nodes.items()
        }

    def add_version(self, version: Revised) -> None:
        step, covering = version.step, self._chain.covering
        kind = step.operation.kind
        passage, added = covering(step.passage), covering(step.added)
        if kind is Kind.SWAP:
            other = covering(step.other)
            self._replace(version, passage, other)
            self._replace(version, other, passage)
        elif kind in REMOVALS:
            if added or not self._is_optional(passage, version.parent.layer):
                self._replace(version, passage, added)
        elif kind is not Kind.ANNOTATE:
            self._insert(version, passage or added)
            if kind in MOVES:
                self._replace(version, passage, [])

    def _is_optional(self, segments: list[Segment], layer: int) -> bool:
        held = self._chain.marking.covers.held
        return bool(self._optional) and all(self._optional & held(s, layer) for s in segments)

    def _insert(self, version: Revised, segments: list[Segment]) -> None:
        """Add the segments beside the anchor, outside any variation that has it at its edge."""
        step, branch, following = version.step, self._root, self._end
        if step.anchor:
            nodes = self._nodes[self._places.place(segment_of(self._chain, step.anchor))]
            after = step.operation.kind in (Kind.ADD_AFTER, Kind.MOVE_AFTER)
            unit = nodes[-1 if after else 0]
            while unit.branch is not self._root and _at_edge(unit, at_end=after):
                unit = unit.branch.owner
            branch, following = unit.branch, unit.tail.next if after else unit
        if step.added and self._is_optional(segments, version.layer):
            self._fill(version, segments, following, branch)
        else:
            self._wrap(version, following, following, branch, segments)

    def _replace(self, version: Revised, passage: list[Segment], new: list[Segment]) -> None:
        """Make a passage and its replacement the branches of a variation.

        A part of the passage that fills only some of an inner branch is deleted in that branch.
        """
        first = self._nodes[self._places.place(passage[0])][0]
        last = self._nodes[self._places.place(passage[-1])][-1]
        branch = self._common_branch(first, last)
        first, all_of_first = self._outer_unit(version, first, branch, at_end=False)
        last, all_of_last = self._outer_unit(version, last, branch, at_end=True)
        start = first if all_of_first else first.tail.next
        end = last.tail.next if all_of_last else last
        if first is last and not (all_of_first and all_of_last):
            start = end = last.tail.next
        if branch is not self._root and start is branch.next and end is branch.closer:
            self._add_branch(version, branch.owner, new)
        elif new or start is not end:
            self._wrap(version, start, end, branch, new)

    def _common_branch(self, one: _Node, other: _Node) -> _Node:
        """Return the innermost branch that holds both nodes.

        The search goes outwards from both in turn, so it costs their distance and not their depth.
        """
        seen: set[_Node] = set()
        branches = [one.branch, other.branch]
        while True:
            for branch in branches:
                if branch in seen:
                    return branch
                seen.add(branch)
            branches = [branch.owner.branch for branch in branches if branch is not self._root]

    def _outer_unit(
        self, version: Revised, unit: _Node, top: _Node, *, at_end: bool
    ) -> tuple[_Node, bool]:
        """Return the unit in `top` that holds one end of a passage, and whether all of it goes.

        On the way out, the passage's text is deleted in each branch that it fills only in part.
        """
        whole = True
        while (branch := unit.branch) is not top:
            if not (whole and _at_edge(unit, at_end=at_end)):
                edge = unit if whole != at_end else unit.tail.next
                start, end = (branch.next, edge) if at_end else (edge, branch.closer)
                if start is not end:
                    self._wrap(version, start, end, branch, [])
                whole = False
            unit = branch.owner
        return unit, whole

    def _wrap(
        self, version: Revised, start: _Node, end: _Node, branch: _Node, new: list[Segment]
    ) -> None:
        """The units from `start` up to `end` become the first branch, and `new` the second."""
        fork = self._add(Sign(FORK, version.parent.tag), start, branch)
        while start is not end:
            start.branch = fork
            start = start.tail.next
        fork.owner = fork
        fork.tail = fork.closer = self._add(Sign(JOIN), end, branch)
        self._add_branch(version, fork, new)

    def _add_branch(self, version: Revised, fork: _Node, new: list[Segment]) -> None:
        bar = fork.tail
        bar.item, bar.owner = Sign(BAR, version.tag), fork
        bar.closer = fork.tail = self._add(Sign(JOIN), bar.next, fork.branch)
        self._fill(version, new, fork.tail, bar)

    def _fill(self, version: Revised, new: list[Segment], following: _Node, branch: _Node) -> None:
        for segment in new:
            self._add(Cell(segment.first, segment.text, version.layer), following, branch)

    def _add(self, item: Item, following: _Node, branch: _Node) -> _Node:
        node = _Node(item).put_before(following)
        node.branch = branch
        if isinstance(item, Cell):
            self._nodes[segment_of(self._chain, item.first), item.layer].append(node)
        return node


def _at_edge(unit: _Node, *, at_end: bool) -> bool:
    return unit.tail.next is unit.branch.closer if at_end else unit.previous is unit.branch


def _flattened(items: Iterable[Item]) -> Iterator[Item]:
    """Past the depth that a file may have, make each stretch of text its own variation."""
    deep: list[Sign] = []
    depth = later = 0
    closing: list[Item] = []
    for item in items:
        if not isinstance(item, Sign):
            if deep and not closing:
                version = deep[-1].version
                signs = [Sign(FORK, version), Sign(BAR, version), Sign(JOIN)]
                yield from signs[: 1 + bool(later)]
                closing = [*signs[1 + bool(later) :]]
            yield item
            continue
        yield from closing
        closing = []
        if item.text != FORK and deep:
            later -= deep.pop().text == BAR
        depth += item.text == FORK
        if depth < MAX_VARIATION_DEPTH:
            yield item
        elif item.text != JOIN:
            deep.append(item)
            later += item.text == BAR
        depth -= item.text == JOIN
