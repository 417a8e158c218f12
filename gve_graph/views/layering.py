"""Finds layers for a commit's new markup, so that it crosses nothing in them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from heapq import heappop, heappush
from itertools import chain, count

from gve_graph.formats.tagml.document import Mark, Range
from gve_graph.model.stated_markup import DEFAULT_LAYER


def own_layers(layer: str) -> Iterator[str]:
    return chain([layer], (f"{layer}-{number}" for number in count(2)))


def is_own(mark: Mark, layer: str) -> bool:
    return bool(mark.layers) and all(
        name == layer or (name.startswith(f"{layer}-") and name[len(layer) + 1 :].isdecimal())
        for name in mark.layers
    )


def assign_layers(asking: list[Mark], own: list[Mark], present: Iterable[Mark], layer: str) -> None:
    """Marks that are `asking` keep their layers if they can. The others go to the committer's."""
    spans: dict[str, list[Range]] = defaultdict(list)
    for mark in present:
        for name in mark.layers or (DEFAULT_LAYER,):
            spans[name].append((mark.start, mark.end))
    wishes: dict[str, list[Mark]] = defaultdict(list)
    for mark in asking:
        for name in mark.layers or (DEFAULT_LAYER,):
            wishes[name].append(mark)
    refused = {mark: None for name, marks in wishes.items() for mark in _fit(marks, spans[name])}
    waiting = [*own, *refused]
    for name in own_layers(layer):
        if not waiting:
            return
        for mark in waiting:
            mark.layers = (name,)
        waiting = _fit(waiting, spans[name])


def _fit(marks: list[Mark], spans: list[Range]) -> list[Mark]:
    """Add to `spans` the marks that nest with them and with each other. Returns the others."""
    hulls = [(mark.start, mark.end) for mark in marks]
    crossing = _leaving(hulls, spans) | _leaving(_mirrored(hulls), _mirrored(spans))
    refused, ends = [], list[int]()
    for slot, mark in sorted(enumerate(marks), key=lambda pair: (pair[1].start, -pair[1].end)):
        while ends and ends[-1] <= mark.start:
            ends.pop()
        if slot in crossing or (ends and ends[-1] < mark.end):
            refused.append(mark)
        else:
            ends.append(mark.end)
            spans.append(hulls[slot])
    return refused


def _leaving(hulls: Sequence[Range], spans: Sequence[Range]) -> set[int]:
    """The hulls that start inside one of the spans and end after it."""
    waiting, ends, found = sorted(spans, reverse=True), list[int](), set()
    for slot, (start, end) in sorted(enumerate(hulls), key=lambda pair: pair[1]):
        while waiting and waiting[-1][0] < start:
            heappush(ends, waiting.pop()[1])
        while ends and ends[0] <= start:
            heappop(ends)
        if ends and ends[0] < end:
            found.add(slot)
    return found


def _mirrored(spans: Sequence[Range]) -> list[Range]:
    return [(-end, -start) for start, end in spans]
