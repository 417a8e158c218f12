"""Chooses layers for a commit's new markup, so that it crosses nothing in them."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import chain

from gve_graph.formats.tagml.document import Mark
from gve_graph.model.markup.extents import Range
from gve_graph.model.markup.overflow import fill_layer, numbered
from gve_graph.model.stated_markup import DEFAULT_LAYER


def is_own(mark: Mark, layer: str) -> bool:
    """Say whether a mark lies only in the committer's `layer` and its overflow layers."""
    return bool(mark.layers) and all(
        name == layer or (name.startswith(f"{layer}-") and name[len(layer) + 1 :].isdecimal())
        for name in mark.layers
    )


def assign_layers(
    requested: list[Mark], own: list[Mark], present: Iterable[Mark], layer: str
) -> None:
    """Give each new mark a layer in which it crosses nothing that is `present`.

    A `requested` mark keeps its layers if it can. If not, it goes with the `own` marks to the
    committer's `layer`, or to an overflow layer of that.
    """
    spans: dict[str, list[Range]] = defaultdict(list)
    for mark in present:
        for name in mark.layers or (DEFAULT_LAYER,):
            spans[name].append((mark.start, mark.end))
    by_layer: dict[str, list[Mark]] = defaultdict(list)
    for mark in requested:
        for name in mark.layers or (DEFAULT_LAYER,):
            by_layer[name].append(mark)
    refused = {mark: None for n, marks in by_layer.items() for mark in fill_layer(marks, spans[n])}
    waiting = [*own, *refused]
    for name in chain([layer], numbered(layer)):
        if not waiting:
            return
        for mark in waiting:
            mark.layers = (name,)
        waiting = fill_layer(waiting, spans[name])
