"""Orders a document's tags, and gives them the layers and suffixes that TAGML's rules need."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Literal

from gve_graph.formats.tagml.document import COMMENT, Document, Mark
from gve_graph.formats.tagml.spelling import Speller
from gve_graph.model.markup.overflow import OverflowLayers, free_name
from gve_graph.model.stated_markup import DEFAULT_LAYER

TagKind = Literal["start", "suspend", "resume", "end", "alone"]


@dataclass(slots=True, eq=False)
class Spelled:
    """A mark with the name, suffix and layers that its tags get."""

    mark: Mark
    name: str
    suffix: str
    layers: list[str]


Event = tuple[TagKind, Spelled]


class TagOrder:
    """The tags of a document in the order in which they are written.

    `tags` has the tags at each offset, and `layers` the parent of each layer that they name.
    """

    def __init__(self, document: Document, speller: Speller) -> None:
        self._speller = speller
        self._names: dict[str, str] = {}
        self.layers: dict[str, str | None] = {}
        for layer in [*document.layers, *(n for mark in document.marks for n in mark.layers)]:
            self._layer(layer)
        for layer, parent in document.layers.items():
            self.layers[self._layer(layer)] = self._layer(parent) if parent else None
        self._overflow = {n: OverflowLayers(self._overflow_names(n)) for n in self.layers}
        self._gaps: Counter[str] = Counter()
        self.tags = dict(self._by_offset([self._spelled(mark) for mark in document.marks]))
        self._add_suffixes()

    def _layer(self, layer: str) -> str:
        if layer not in self._names:
            self._names[layer] = free_name(self._speller.name(layer), self.layers)
            self.layers[self._names[layer]] = None
        return self._names[layer]

    def _spelled(self, mark: Mark) -> Spelled:
        name = COMMENT if is_comment(mark) else self._speller.tag(mark.name)
        suffix = mark.suffix and self._speller.name(mark.suffix)
        return Spelled(mark, name, suffix, [self._names[n] for n in dict.fromkeys(mark.layers)])

    def _by_offset(self, marks: list[Spelled]) -> Iterator[tuple[int, list[Event]]]:
        opening: dict[int, list[tuple[Spelled, int]]] = defaultdict(list)
        empty: dict[int, list[Spelled]] = defaultdict(list)
        offsets: set[int] = set()
        for spelled in marks:
            for start, end in spelled.mark.ranges:
                offsets.update((start, end))
                if start < end:
                    opening[start].append((spelled, end))
                else:
                    empty[start].append(spelled)
        closing: dict[int, list[Spelled]] = defaultdict(list)
        for offset in sorted(offsets):
            events: list[Event] = [
                ("end" if spelled.mark.end == offset else "suspend", spelled)
                for spelled in reversed(closing.pop(offset, ()))
            ]
            for spelled, end in _outer_first(opening.get(offset, [])):
                ranges, starts = spelled.mark.ranges, spelled.mark.start == offset
                if starts:
                    spelled.layers = [self._overflow[n].place(ranges) for n in spelled.layers]
                events.append(("start" if starts else "resume", spelled))
                closing[end].append(spelled)
            yield offset, list(self._with_empty(events, empty.get(offset, [])))

    def _overflow_names(self, layer: str) -> Iterator[str]:
        """Yield the layer, and then declare and yield a new overflow layer at each request."""
        yield layer
        for number in count(2):
            name = free_name(layer, self.layers, number)
            self.layers[name] = None
            problem = f"markup that does not nest in the layer {layer} is written in {name}"
            self._speller.changes[problem] = None
            yield name

    def _with_empty(self, events: list[Event], empty: list[Spelled]) -> Iterator[Event]:
        slots: dict[int, list[Spelled]] = defaultdict(list)
        ends = sum(kind in ("end", "suspend") for kind, _ in events) if empty else 0
        where = {spelled.mark.number: n for n, (_, spelled) in enumerate(events)} if empty else {}
        for spelled in empty:
            holders = [where[number] for number in spelled.mark.inside if number in where]
            first, last = min(holders, default=ends), max(holders, default=ends - 1)
            slots[first if first < ends else last + 1].append(spelled)
        for slot in range(len(events) + 1):
            if slot in slots:
                yield from self._nested(slots[slot])
            if slot < len(events):
                kind, spelled = events[slot]
                if kind in ("suspend", "resume"):
                    self._gaps.update(dict.fromkeys(spelled.layers, 1 if kind == "suspend" else -1))
                yield kind, spelled

    def _nested(self, empty: list[Spelled]) -> Iterator[Event]:
        stack: list[Spelled] = []
        for spelled in empty:
            while stack and stack[-1].mark.number not in spelled.mark.inside:
                yield "end", stack.pop()
            spelled.layers = [
                next(name for name in self._overflow[layer] if not self._gaps[name])
                for layer in spelled.layers
            ]
            yield "alone" if spelled.mark.milestone else "start", spelled
            stack += [spelled] * (not spelled.mark.milestone)
        yield from (("end", spelled) for spelled in reversed(stack))

    def _add_suffixes(self) -> None:
        """Add a suffix where a tag without layers would be matched with the wrong markup.

        A reader takes such a tag to mean the latest markup of its name.
        """
        waiting: dict[tuple[str, str, bool], list[Spelled]] = defaultdict(list)
        mistaken: dict[Spelled, None] = {}
        for kind, spelled in (event for events in self.tags.values() for event in events):
            key = spelled.name, spelled.suffix
            if kind in ("suspend", "resume", "end"):
                stack = waiting[*key, kind == "resume"]
                if stack[-1] is spelled:
                    stack.pop()
                else:
                    stack.remove(spelled)
                    mistaken |= {} if spelled.layers else {spelled: None}
            if kind in ("start", "suspend", "resume"):
                waiting[*key, kind == "suspend"].append(spelled)
        taken = {suffix for _, suffix, _ in waiting}
        for number, spelled in enumerate(mistaken, 1):
            spelled.suffix = free_name(str(number), taken)


def is_comment(mark: Mark) -> bool:
    return mark.name == COMMENT and mark.number < 0


def _outer_first(parts: list[tuple[Spelled, int]]) -> Sequence[tuple[Spelled, int]]:
    """Sort parts that start together by number, or by length if they would not nest so."""
    if len(parts) > 1:
        parts.sort(key=lambda part: part[0].mark.number)
        ends: dict[str, int] = {}
        for spelled, end in parts:
            for layer in spelled.layers or (DEFAULT_LAYER,):
                if ends.setdefault(layer, end) < end:
                    return sorted(parts, key=lambda part: -part[1])
                ends[layer] = end
    return parts
