"""Which markup lies on which segment in which layers.

A key is a markup's number where it covers the segment, and the negated number where it is empty
and stands before the segment. Text that is not in a version has no key there.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from gve_graph.model.chain.features import OPEN, layer_ranges
from gve_graph.model.chain.segments import Segment
from gve_graph.model.stated_markup import Cover, Markup, Recorded, Scheme


class Covers:
    def __init__(self) -> None:
        # Per key: since, until, since, until... An odd length means that it still holds.
        self.table: dict[Segment, dict[int, list[int]]] = {}
        self.members: dict[int, set[Segment]] = defaultdict(set)
        self.count = 0
        """The number of ranges, each of which is a relationship."""
        self.touched: set[Segment] = set()
        """Segments whose ranges changed; the store empties this."""

    def held(self, segment: Segment, layer: int) -> set[int]:
        keys = self.table.get(segment, {})
        return {key for key, bounds in keys.items() if bisect_right(bounds, layer) % 2}

    def hold(self, segment: Segment, keys: set[int], layer: int) -> None:
        """Gives the segment exactly these keys, from the latest layer on."""
        known = self.table.get(segment, {})
        for key in keys ^ {key for key, bounds in known.items() if len(bounds) % 2}:
            bounds = known.get(key, [])
            self.put(segment, key, bounds[:-1] if bounds[-1:] == [layer] else [*bounds, layer])

    def put(self, segment: Segment, key: int, bounds: list[int]) -> None:
        """Replaces a key's bounds on the segment.

        Segments share lists of bounds, so none is changed.
        """
        keys = self.table.setdefault(segment, {})
        self.count += (len(bounds) + 1) // 2 - (len(keys.pop(key, ())) + 1) // 2
        self.touched.add(segment)
        if bounds:
            keys[key] = bounds
            self.members[key].add(segment)
        else:
            self.members[key].discard(segment)
            if not keys:
                del self.table[segment]

    @classmethod
    def of_base(cls, base: Mapping[Segment, Collection[int]]) -> "Covers":
        """Makes covers in which the segments have these keys from the first layer on."""
        covers, always = cls(), [0]
        covers.table = {s: dict.fromkeys(keys, always) for s, keys in base.items() if keys}
        for segment, keys in covers.table.items():
            covers.count += len(keys)
            for key in keys:
                covers.members[key].add(segment)
        return covers

    def restore(self, segment: Segment, key: int, since: int, until: int) -> None:
        """Adds a range that was read from the graph. A key's ranges must arrive in order."""
        bounds = [*self.table.get(segment, {}).get(key, ()), since]
        self.put(segment, key, bounds if until == OPEN else [*bounds, until])

    def split(self, left: Segment, right: Segment) -> None:
        for key, bounds in self.table.get(left, {}).items():
            if key > 0:
                self.put(right, key, bounds)

    def take(self, other: "Covers") -> None:
        """Adds the covers of other markup, which must not be used afterwards."""
        for segment, keys in other.table.items():
            if self.table.setdefault(segment, keys) is not keys:
                self.table[segment].update(keys)
        self.members.update(other.members)
        self.touched.update(other.table)
        self.count += other.count

    def grouped(self, segments: Sequence[Segment]) -> dict[tuple[int, int, int], list[int]]:
        """Gives each key, since and until the positions of those segments that have that range."""
        found: dict[tuple[int, int, int], list[int]] = defaultdict(list)
        for position, segment in enumerate(segments):
            for key, bounds in self.table.get(segment, {}).items():
                if len(bounds) == 1:
                    found[key, bounds[0], OPEN].append(position)
                else:
                    for since, until in layer_ranges(bounds):
                        found[key, since, until].append(position)
        return found

    def recorded(self, number: int) -> Recorded:
        """Returns the markup's extent in all versions, whichever way the text is split."""
        found = sorted(
            (since, until, key < 0, segment.first, segment.size if key > 0 else 0)
            for key in (number, -number)
            for segment in self.members.get(key, ())
            for since, until in layer_ranges(self.table[segment][key])
        )
        covers: list[Cover] = []
        for since, until, _, first, size in found:
            last = covers[-1] if covers else None
            if size and last and (last.first + last.size, *last[2:]) == (first, since, until):
                covers[-1] = last._replace(size=last.size + size)
            else:
                covers.append(Cover(first, size, since, until))
        return Recorded(tuple(covers))


class Marking:
    """A chain's markup, by number."""

    def __init__(self) -> None:
        self.scheme = Scheme()
        self.items: dict[int, Markup] = {}
        self.covers = Covers()
