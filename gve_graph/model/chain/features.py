"""Applies set policies, and records the layers in which each feature holds."""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from gve_graph.model.operations import Feature, Operation, Policy

OPEN = 2**31 - 1
"""The `until` of whatever still holds in the latest layer."""

STAGE_NAMES = ("version", "alteration")
FIRST_NODE_ONLY = ("x", "y")


class Entry(NamedTuple):
    """One feature as one operation set it. Entries sort in the order they were set."""

    layer: int
    position: int
    name: str
    value: str | None


@dataclass(slots=True)
class Effect:
    """What one feature of an operation does to each holder: clear its namesakes, add itself."""

    name: str
    clears: bool
    entry: Entry | None
    is_global: bool
    short_lived: bool


def effects_of(operation: Operation, layer: int) -> list[Effect]:
    """The operation's own features from left to right, then its rank and its sources."""
    features = list(operation.features)
    if operation.rank:
        features.append(Feature("rank", str(operation.rank), Policy.SINGLE))
    for number, source in enumerate(operation.sources):
        policy = Policy.MULTIPLE if number else Policy.SINGLE
        features.append(Feature("source", str(source), policy))
    effects = []
    used: set[tuple[str, bool]] = set()
    for position, feature in enumerate(features):
        key = (feature.name, feature.is_global)
        clears = (
            feature.negated
            or feature.policy is Policy.SINGLE
            or (feature.policy is Policy.FIRST_SINGLE and key not in used)
        )
        used.add(key)
        entry = None if feature.negated else Entry(layer, position, feature.name, feature.value)
        effects.append(Effect(feature.name, clears, entry, feature.is_global, feature.short_lived))
    return effects


def layer_ranges(bounds: list[int]) -> list[tuple[int, int]]:
    """Pairs a list of since, until, since, until... A last `since` without a partner is open."""
    if len(bounds) == 1:
        return [(bounds[0], OPEN)]
    return list(zip(bounds[::2], [*bounds[1::2], OPEN], strict=False))


class FeatureHistory:
    """The features of one segment, or the global ones, through all layers."""

    __slots__ = ("_bounds", "_held")

    def __init__(self) -> None:
        # Per entry: since, until, since, until... An odd length means that it still holds.
        self._bounds: dict[Entry, list[int]] = {}
        self._held: dict[str, list[Entry]] = {}

    def copy(self) -> "FeatureHistory":
        copied = FeatureHistory()
        copied._bounds = {entry: bounds.copy() for entry, bounds in self._bounds.items()}
        copied._held = {name: entries.copy() for name, entries in self._held.items()}
        return copied

    def flip(self, entry: Entry, layer: int) -> int:
        """Set the entry from `layer` on, or clear it. Two flips in one layer leave no trace.

        Returns by how much the number of ranges changed.
        """
        bounds = self._bounds.setdefault(entry, [])
        held = self._held.setdefault(entry.name, [])
        before = (len(bounds) + 1) // 2
        if len(bounds) % 2:
            del held[bisect_left(held, entry)]
        else:
            insort(held, entry)
        if bounds and bounds[-1] == layer:
            bounds.pop()
            if not bounds:
                del self._bounds[entry]
        else:
            bounds.append(layer)
        return (len(bounds) + 1) // 2 - before

    def restore(self, entry: Entry, since: int, until: int) -> None:
        """Adds a range that was read from the graph. An entry's ranges must arrive in order."""
        self.flip(entry, since)
        if until != OPEN:
            self.flip(entry, until)

    def holds(self, entry: Entry) -> bool:
        return len(self._bounds.get(entry, ())) % 2 == 1

    def held(self, name: str) -> list[Entry]:
        """The entries of that name in the latest layer. Do not change the list."""
        return self._held.get(name, [])

    def at(self, layer: int) -> list[Entry]:
        return sorted(
            entry for entry, bounds in self._bounds.items() if bisect_right(bounds, layer) % 2
        )

    def entries(self) -> Iterator[Entry]:
        return iter(self._bounds)

    def ranges(self, entry: Entry) -> list[tuple[int, int]]:
        return layer_ranges(self._bounds.get(entry, []))

    def range_count(self) -> int:
        return sum((len(bounds) + 1) // 2 for bounds in self._bounds.values())
