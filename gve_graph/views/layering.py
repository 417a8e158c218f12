"""Finds layers for a commit's new markup, so that it crosses nothing in them."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import chain

from gve_graph.formats.tagml.document import Mark
from gve_graph.model.markup.extents import Range
from gve_graph.model.markup.overflow import fill_layer, numbered
from gve_graph.model.stated_markup import DEFAULT_LAYER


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
    refused = {mark: None for n, marks in wishes.items() for mark in fill_layer(marks, spans[n])}
    waiting = [*own, *refused]
    for name in chain([layer], numbered(layer)):
        if not waiting:
            return
        for mark in waiting:
            mark.layers = (name,)
        waiting = fill_layer(waiting, spans[name])
