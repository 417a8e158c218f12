"""Turns the lists of several witnesses into markup, with one markup for each shared property.

Two properties are the same if they say the same and agree about every character that both witnesses
have. Sharing never changes a list: what would not come back exactly is stored apart.
"""

import json
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate

from gve_graph.formats.standoff.properties import Property
from gve_graph.formats.standoff.stored import property_markup
from gve_graph.formats.standoff.transfer import trial_covers
from gve_graph.model.chain.chain import Version
from gve_graph.model.chain.segments import Segment
from gve_graph.model.markup.extents import Extent, dominators, ranges_in
from gve_graph.model.run.runner import Runner
from gve_graph.model.spans import join_spans
from gve_graph.model.stated_markup import Placed, Scheme, Seen, Stated

Witnesses = Mapping[Version, Sequence[Property]]


@dataclass(slots=True, eq=False)
class _Member:
    """A witness's property. `reach` has the segments that it would follow the text onto."""

    version: Version
    place: int
    item: Property
    segments: set[Segment] = field(default_factory=set)
    reach: Mapping[Segment, list[int]] = field(default_factory=dict)

    @property
    def seen(self) -> Seen:
        return Seen(((self.item.start, self.item.end),), self.version.tag)

    def followed(self, version: Version) -> set[Segment]:
        layer = version.layer
        return {s for s, bounds in self.reach.items() if bisect_right(bounds, layer) % 2}


_Group = list[_Member]


def shared_markup(
    runner: Runner, witnesses: Witnesses, layers: Mapping[Version, str], *, whole: bool = True
) -> list[Placed]:
    """Return markup for the properties, each in the layers of the witnesses that have it.

    With `whole`, the properties are the witnesses' whole lists. Without it, they are additions.
    """
    grouping = _Grouping(runner, witnesses)
    first = max(runner.chain.marking.items, default=0) + 1
    placed: list[Placed] = []
    trees: dict[Version, list[Extent]] = defaultdict(list)
    for number, (group, place) in enumerate(grouping.placed(), first):
        order = {layers[member.version]: member.place if whole else None for member in group}
        markup = replace(property_markup(group[0].item, order), number=number)
        placed.append((markup, place))
        for member in group:
            trees[member.version].append(Extent(markup, list(member.seen.ranges)))
    if not whole:
        return placed
    parents: dict[int, dict[str, int]] = defaultdict(dict)
    for version, tree in trees.items():
        layer = layers[version]
        tree.sort(key=lambda e: (e.start, -e.end, e.markup.number))
        for number, found in dominators(tree, [layer], Scheme()).items():
            parents[number] |= found
    return [(replace(markup, parents=parents[markup.number]), place) for markup, place in placed]


class _Grouping:
    def __init__(self, runner: Runner, witnesses: Witnesses) -> None:
        self._runner = runner
        self._lists = {
            version: [_Member(version, *row) for row in enumerate(witnesses[version])]
            for version in sorted(witnesses, key=lambda version: version.layer)
            if witnesses[version]
        }
        self._paths: dict[Version, set[Segment]] = {}
        self._locate()

    def placed(self) -> Iterator[tuple[_Group, Seen | Stated]]:
        groups: list[_Group] = []
        for version, members in self._lists.items():
            self._join(groups, version, members)
        # Following the text does not take in a comma that another witness adds at the very end.
        stated = {
            number: self._stated(group)
            for number, group in enumerate(groups, 1)
            if any(group[0].followed(member.version) != member.segments for member in group[1:])
        }
        inexact = self._inexact(groups, stated)
        for number, group in enumerate(groups, 1):
            if number in inexact:
                yield from ((part, part[0].seen) for part in _divided(group))
            else:
                yield group, stated.get(number, group[0].seen)

    def _locate(self) -> None:
        chain = self._runner.chain
        members = [member for listed in self._lists.values() for member in listed]
        tried = trial_covers(self._runner, {n: member.seen for n, member in enumerate(members, 1)})
        number = 0
        for (version, listed), covers in zip(self._lists.items(), tried, strict=False):
            path = [*chain.path(version), chain.end]
            slots = {at: n for n, at in enumerate([0, *accumulate(s.size for s in path[:-1])])}
            self._paths[version] = set(path)
            for member in listed:
                number += 1
                first, last = slots[member.item.start], slots[member.item.end]
                key = number if first < last else -number
                member.segments = set(path[first : max(last, first + 1)])
                member.reach = {s: covers.table[s][key] for s in covers.members[key]}

    def _join(self, groups: list[_Group], version: Version, members: list[_Member]) -> None:
        """Put each member into the first group that it fits, or else into a new one."""
        path = self._paths[version]
        waiting: dict[tuple[str, Segment], dict[int, None]] = defaultdict(dict)
        lies_on: list[set[Segment]] = []
        known: list[set[Segment]] = []
        for number, group in enumerate(groups):
            first, content = group[0], _content(group[0].item)
            if first.item.start == first.item.end:
                known.append(set())
                lies_on.append(first.followed(version))
            else:
                known.append(set().union(*(member.segments for member in group)))
                near = first.followed(version) | group[-1].followed(version)
                lies_on.append(near | (known[-1] & path))
            for segment in lies_on[-1]:
                waiting[content, segment][number] = None

        def fits(member: _Member, number: int) -> bool:
            new = member.segments - known[number]
            return not known[number] or (
                known[number] & path <= member.segments
                and all(new.isdisjoint(self._paths[other.version]) for other in groups[number])
            )

        for member in members:
            content = _content(member.item)
            # Segments are ordered, so that the result does not depend on their addresses.
            segments = sorted(member.segments, key=lambda segment: segment.first)
            chosen = next(
                (n for n in _once(waiting[content, s] for s in segments) if fits(member, n)), None
            )
            if chosen is None:
                groups.append([member])
                continue
            groups[chosen].append(member)
            for segment in lies_on[chosen]:
                del waiting[content, segment][chosen]

    def _stated(self, group: _Group) -> Stated:
        """Return the members' characters, and those that other versions have among them."""
        paths = [self._paths[member.version] for member in group]
        segments = {s for s in group[0].reach if not any(s in path for path in paths)}
        segments.update(*(member.segments for member in group))
        return Stated(join_spans(sorted((segment.first, segment.size) for segment in segments)))

    def _inexact(self, groups: list[_Group], stated: Mapping[int, Stated]) -> set[int]:
        """Return the groups whose stated characters would not give each member its range.

        A move into a property or out of it can put those characters elsewhere.
        """
        covers = trial_covers(self._runner, stated)[0]
        found = {v: ranges_in(self._runner.chain, covers, v) for v in self._lists if stated}
        return {
            number
            for number in stated
            for member in groups[number - 1]
            if tuple(found[member.version][number]) != member.seen.ranges
        }


def _divided(group: _Group) -> list[_Group]:
    """Divide a group into parts whose first member follows the text exactly onto the others."""
    parts: list[_Group] = []
    for member in group:
        fitting = (part for part in parts if part[0].followed(member.version) == member.segments)
        if part := next(fitting, None):
            part.append(member)
        else:
            parts.append([member])
    return parts


def _once(collections: Iterator[dict[int, None]]) -> Iterator[int]:
    seen: set[int] = set()
    for numbers in collections:
        for number in numbers:
            if number not in seen:
                seen.add(number)
                yield number


def _content(item: Property) -> str:
    return json.dumps([item.name, item.start == item.end, item.annotations, item.more])
