"""Compiles changed markup into the rows of `write/markup.cypher`, and reads stored markup back.

Worker processes compile, so this module must not import the driver, which is slow to load.
"""

import json
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from gve_graph.formats.json.compact import compact_json
from gve_graph.formats.json.markup import markup_object, markup_of, scheme_object, scheme_of
from gve_graph.formats.notes import is_note, readings_of, text_of, type_and_author
from gve_graph.model.chain.chain import Chain
from gve_graph.model.entities import pointers_of
from gve_graph.model.images import is_zone
from gve_graph.model.limits import MAX_NUMBER
from gve_graph.model.run.runner import Runner
from gve_graph.model.stated_markup import (
    ID,
    REFERENCE,
    RICH,
    RICH_MARKUP,
    RICH_TEXT,
    Markup,
    Scheme,
)
from gve_graph.model.words import terms

MarkupDelta = dict[str, Any]


def compile_markup(runner: Runner, stored: Mapping[int, str], scheme: Scheme) -> MarkupDelta | None:
    """Compiles the markup that differs between the runner and the graph, if any does.

    `stored` has the element IDs of the graph's markup, and `scheme` is the graph's scheme. The
    ranges of a segment are written anew whenever one of them changes. The delta names segments by
    their first node, so it can be made before they are stored. Rows are lists, which the driver
    packs much faster than tuples.
    """
    marking, marker = runner.chain.marking, runner.marker
    covers, items = marking.covers, marking.items
    if not covers.touched and not marker.touched and marking.scheme == scheme:
        return None
    segments, changed = list(covers.touched), sorted(marker.touched)
    covers.touched, marker.touched = set(), set()
    ranges = covers.grouped(segments)
    present = [items[number] for number in changed if number in items]
    new = [markup for markup in present if markup.number not in stored]
    named = {abs(key) for key, _, _ in ranges} | {markup.number for markup in present}
    named.update(parent for markup in present for parent in (markup.parents or {}).values())
    known = sorted(number for number in named if number in stored)
    at = {number: slot for slot, number in enumerate(known + [markup.number for markup in new])}
    layers = marking.scheme.layers
    slots = {
        name: n for n, name in enumerate({**layers, **dict.fromkeys(filter(None, layers.values()))})
    }
    trees = _Trees(len(at))
    zones: dict[str, list[list[Any]]] = {}
    for markup in new:
        if is_zone(markup):
            outline = (
                str(markup.annotations.get(key) or "") or None for key in ("points", "frame")
            )
            zones.setdefault(markup.annotations["image"], []).append([at[markup.number], *outline])
        else:
            trees.add_markup(at[markup.number], markup)
    namespaces = marking.scheme.namespaces
    return {
        "scheme": compact_json(scheme_object(marking.scheme)),
        "layers": list(slots),
        "layer_parents": [[slots[name], slots[above]] for name, above in layers.items() if above],
        "namespaces": [list(pair) for pair in namespaces.items()],
        "segments": [segment.first for segment in segments],
        "dropped": [stored[n] for n in changed if n in stored and n not in items],
        "dropped_numbers": [n for n in changed if n in stored and n not in items],
        "known": [stored[number] for number in known],
        "changed": [
            [at[m.number], compact_json(markup_object(m))] for m in present if m.number in stored
        ],
        "markup": [_row(markup, namespaces) for markup in new],
        "notes": [[at[m.number], note_properties(m)] for m in new if is_note(m)],
        "in_layer": [[at[m.number], slots[layer]] for m in new for layer in m.layers],
        "zones": [[image, rows] for image, rows in zones.items()],
        "dominates": [
            [at[parent], at[markup.number], layer]
            for markup in present
            for layer, parent in (markup.parents or {}).items()
        ],
        "covers": [[at[key], on, a, b] for (key, a, b), on in ranges.items() if key > 0],
        "points": [[at[-key], on, a, b] for (key, a, b), on in ranges.items() if key < 0],
        **trees.rows(),
        "refers": trees.refers or any(ID in markup.annotations for markup in new),
    }


def written_markup(delta: MarkupDelta | None) -> dict[int, str]:
    """Returns the JSON of each new markup, by its number."""
    return {row[0]: row[-1] for row in delta["markup"]} if delta else {}


def restore_markup(chain: Chain, scheme: str | None, rows: Iterable[Any]) -> Iterator[int]:
    """Put stored markup on a chain that has the graph's segments, and yield its numbers."""
    marking = chain.marking
    marking.scheme = scheme_of(json.loads(scheme or "{}"))
    for stated, ranges, *_ in rows:
        markup = markup_of(json.loads(stated))
        marking.items[markup.number] = markup
        for since, until, is_point, first in sorted(ranges, key=lambda row: row[0]):
            segment = chain.end if first is None else chain.segments[first]
            key = -markup.number if is_point else markup.number
            marking.covers.restore(segment, key, since, until)
        yield markup.number
    marking.covers.touched = set()


def note_properties(note: Markup) -> dict[str, Any]:
    """Returns what a `Note` node holds for queries and search."""
    text, readings = text_of(note), readings_of(note)
    note_type, author = type_and_author(note)
    found = {"readings": readings or None, "terms": terms(" ".join([text, *readings]))}
    return {"text": text, "type": note_type, "author": author, **found}


def _row(markup: Markup, namespaces: Mapping[str, str]) -> list[Any]:
    prefix, colon, _ = markup.name.partition(":")
    namespace = namespaces.get(prefix) if colon else None
    stated = compact_json(markup_object(markup))
    return [
        markup.number,
        markup.name,
        _id(markup.annotations),
        namespace,
        markup.milestone,
        stated,
    ]


class _Trees:
    """Turns annotations into nodes, which only queries use. Reading uses the markup's `json`."""

    def __init__(self, first: int) -> None:
        self.refers = False
        self._first = first
        self._annotations: list[list[Any]] = []
        self._inner: list[list[Any]] = []
        self._owners: list[list[int]] = []
        self._in_inner: list[list[int]] = []
        self._mentions: list[list[Any]] = []
        self._inner_mentions: list[list[Any]] = []

    def rows(self) -> dict[str, Any]:
        """Returns the rows.

        Positions count the markup first, then annotations, then inner markup.
        """
        start = self._first + len(self._annotations)
        owners = self._owners + [[start + inner, slot] for inner, slot in self._in_inner]
        mentions = self._mentions + [[start + inner, ids] for inner, ids in self._inner_mentions]
        nodes = {"annotations": self._annotations, "inner": self._inner}
        return nodes | {"owners": owners, "mentions": mentions}

    def add_markup(self, position: int, markup: Markup) -> None:
        if not markup.annotations:
            return
        if pointers := pointers_of(markup.name, markup.annotations):
            self._mentions.append([position, pointers])
        self.annotate(position, markup.annotations)

    def annotate(self, owner: int, members: Any, *, inner: bool = False) -> None:
        listed = isinstance(members, list)
        pairs = [(None, item) for item in members] if listed else members.items()
        owners = self._in_inner if inner else self._owners
        if not listed and ID in members:
            pairs = [pair for pair in pairs if pair[0] != ID]
        for position, (name, value) in enumerate(pairs):
            slot = self._first + len(self._annotations)
            owners.append([owner, slot])
            if type(value) is str:  # As nearly all are.
                self._annotations.append([name, "string", value, position, None])
                continue
            kind, plain = _typed(value)
            identifier = _id(value)
            self.refers |= kind == "reference" or identifier is not None
            self._annotations.append([name, kind, plain, position, identifier])
            if kind in ("list", "object"):
                self.annotate(slot, value)
            elif kind == "rich" and isinstance(value.get(RICH_MARKUP), list):
                for markup in value[RICH_MARKUP]:
                    if isinstance(markup, dict):
                        self._add_inner(slot, markup)

    def _add_inner(self, owner: int, markup: dict[str, Any]) -> None:
        annotations, layers = markup.get("annotations"), markup.get("layers")
        names = list(map(str, layers)) if isinstance(layers, list) else []
        name, text = str(markup.get("name", "")), str(markup.get("text", ""))
        self._inner.append([owner, name, text, names, _id(annotations)])
        if isinstance(annotations, dict):
            self.refers |= ID in annotations
            if pointers := pointers_of(name, annotations):
                self._inner_mentions.append([len(self._inner) - 1, pointers])
            self.annotate(len(self._inner) - 1, annotations, inner=True)


def _typed(value: Any) -> tuple[str, Any]:
    if isinstance(value, dict):
        if REFERENCE in value:
            return "reference", str(value[REFERENCE])
        return ("rich", str(value.get(RICH_TEXT, ""))) if RICH in value else ("object", None)
    if isinstance(value, list):
        return "list", None
    if isinstance(value, bool):
        return "boolean", value
    if isinstance(value, int | float):
        exact = isinstance(value, float) or abs(value) < MAX_NUMBER
        return "number", value if exact else float(str(value))
    return "string", value


def _id(value: Any) -> str | None:
    return str(value[ID]) if isinstance(value, dict) and ID in value else None
