"""Stores property lists as a chain's markup, and reads them back.

A list is a layer. The list of a witness is for that version and those revised from it; any other
markup is in the list of every version that has its text. The scheme's `extra` holds the name table
and, per list, its `head` and the `witness` that it is for, if any. A markup's `extra` holds
its place in each list (`order`) and STIL's other keys (`more`).
"""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, replace
from itertools import groupby
from typing import Any, NamedTuple

from gve_graph.formats.notes import CONTENT, is_note, text_of
from gve_graph.formats.standoff.name_tables import NameTable, with_names
from gve_graph.formats.standoff.properties import DEFAULT_HEAD, Property, PropertyList, combined
from gve_graph.formats.standoff.stil import dumps
from gve_graph.model.chain.chain import Chain, Version, lineage
from gve_graph.model.errors import NotFoundError, cited
from gve_graph.model.images import is_zone
from gve_graph.model.markup.extents import Extent, extents
from gve_graph.model.markup.overflow import free_name
from gve_graph.model.run.runner import Runner
from gve_graph.model.stated_markup import REFERENCE, RICH_TEXT, Markup, Placed, Scheme

KEY = "standoff"

Lists = dict[str, dict[str, Any]]


class _Row(NamedTuple):
    """A property with its place in a list. `layer` is None for markup that is in no list."""

    item: Property
    layer: str | None
    place: int
    number: int


def lists_of(chain: Chain) -> Lists:
    stated = _part(chain.marking.scheme.extra, KEY, "lists")
    return {layer: entry for layer, entry in stated.items() if isinstance(entry, dict)}


def table_of(chain: Chain) -> NameTable:
    """Return the stored name table, followed by all other names of the snapshot's markup."""
    table = _part(chain.marking.scheme.extra, KEY, "table")
    stored = NameTable(table.get("names", []), table.get("languages", {}))
    items = sorted(chain.marking.items.items())
    return with_names(stored, (markup.name for _, markup in items if not is_zone(markup)))


def scheme_with(lists: Lists, table: NameTable) -> Scheme:
    return Scheme(dict.fromkeys(lists), extra={KEY: {"lists": lists, "table": asdict(table)}})


def witnesses_of(chain: Chain) -> dict[Version, str]:
    """Return the versions that have a list of their own, each with its layer."""
    found = (
        (chain.find(str(entry.get("witness"))), layer)
        for layer, entry in lists_of(chain).items()
        if entry.get("witness")
    )
    return {version: layer for version, layer in found if version}


def name_of(chain: Chain, version: Version) -> str:
    """Return the version's stage, or else its tag, which a rewrite may change."""
    return version.stage if version.stage and chain.find(version.stage) is version else version.tag


def layer_name(name: str, taken: Collection[str] = ()) -> str:
    """Return a form of `name` that every format can write, and that is not `taken`."""
    return free_name("-".join(re.findall(r"\w+", name)) or KEY, taken)


def property_markup(item: Property, order: Mapping[str, int | None]) -> Markup:
    """Make a property's markup. `order` has its layers, with its place in each list."""
    places = {layer: place for layer, place in order.items() if place is not None}
    extra = {key: value for key, value in (("order", places), ("more", item.more)) if value}
    milestone = item.start == item.end
    return Markup(item.name, tuple(order), dict(item.annotations), milestone, extra={KEY: extra})


def release(runner: Runner, layers: Collection[str], merged: Collection[str] = ()) -> list[Placed]:
    """Empty the layers, and take the properties out of those `merged`.

    Returns what must be marked again, since it is in other layers too.
    """
    marking = runner.chain.marking
    gone: list[int] = []
    kept: list[Placed] = []
    for number, markup in marking.items.items():
        leaves = {*layers, *merged} if KEY in markup.extra else layers
        others = tuple(layer for layer in markup.layers if layer not in leaves)
        if others != markup.layers:
            gone.append(number)
            rest = replace(markup, layers=others, number=0, parents=None)
            kept += [(rest, marking.covers.recorded(number))] if others else []
    runner.marker.remove(gone)
    return kept


def list_in(
    chain: Chain, version: Version, layers: Sequence[str] = (), *, foreign: bool = True
) -> tuple[PropertyList, list[str]]:
    """Return a version's list, or just that of `layers`, and warnings about it.

    With `foreign`, the list includes markup that was not added as a property.
    """
    marking, lists = chain.marking, lists_of(chain)
    for layer in layers:
        if layer not in marking.scheme.layers:
            known = ", ".join(marking.scheme.layers)
            hint = f"one of {known}" if known else "leave --layer out: the snapshot has no layers"
            raise NotFoundError(f"there is no layer {cited(layer)}", hint)
    chosen = set(layers) or {"", *marking.scheme.layers} - _other_witnesses(chain, version)
    rows: list[_Row] = []
    for extent in extents(chain, version):
        markup = extent.markup
        own = next((n for n in markup.layers or ("",) if n in chosen), None)
        if own is not None and (foreign or KEY in markup.extra):
            place = _part(markup.extra, KEY, "order").get(own)
            listed_in, place = (own, place) if isinstance(place, int) else (None, 0)
            rows += [_Row(p, listed_in, place, markup.number) for p in _properties(chain, extent)]
    rows.sort(key=lambda row: (row.item.start, row.number))
    ties = groupby(rows, lambda row: row.item.start)
    properties = [item for _, tied in ties for item in _in_order(tied)]
    heads = (_part(entry, "head") for layer, entry in lists.items() if layer in chosen)
    listed = PropertyList(properties, next(heads, DEFAULT_HEAD))
    present, notes = {row.number for row in rows}, foreign and not layers
    return listed, _absences(chain, version, chosen & lists.keys(), present, notes=notes)


def _in_order(tied: Iterable[_Row]) -> list[Property]:
    """Properties with one start keep their list's order. From several lists, they are combined."""
    lists: dict[str | None, list[_Row]] = {}
    for row in tied:
        lists.setdefault(row.layer, []).append(row)
    items = [row.item for rows in lists.values() for row in sorted(rows, key=lambda r: r.place)]
    return items if len(lists) == 1 and None not in lists else combined(items)


def witness_layer(chain: Chain, version: Version) -> str | None:
    """Return the layer of the version's nearest ancestor with a list, or of the first list."""
    witnesses = witnesses_of(chain)
    nearest = (*lineage(version), chain.versions[0], *sorted(witnesses, key=lambda v: v.layer))
    return next((witnesses[found] for found in nearest if found in witnesses), None)


def _other_witnesses(chain: Chain, version: Version) -> set[str]:
    own = witness_layer(chain, version)
    return {n for n, entry in lists_of(chain).items() if entry.get("witness") and n != own}


def _absences(
    chain: Chain, version: Version, layers: set[str], present: set[int], *, notes: bool
) -> list[str]:
    absent = [
        markup.name
        for number, markup in sorted(chain.marking.items.items())
        if number not in present
        and (not layers.isdisjoint(markup.layers) or (notes and is_note(markup)))
    ]
    if not absent:
        return []
    count = "1 property has" if len(absent) == 1 else f"{len(absent):,} properties have"
    names = ", ".join(list(dict.fromkeys(absent))[:8])
    return [f"{count} no text in {name_of(chain, version)} and no place in its list: {names}"]


def _properties(chain: Chain, extent: Extent) -> Iterator[Property]:
    """Yield a property for each piece of the markup, and none if its text was deleted."""
    markup = extent.markup
    if extent.start == extent.end and chain.marking.covers.members.get(markup.number):
        return
    values = markup.annotations | ({CONTENT: text_of(markup)} if is_note(markup) else {})
    annotations = tuple((key, _as_text(value)) for key, value in values.items())
    more = _part(markup.extra, KEY, "more") or None
    for start, end in extent.ranges:
        yield Property(markup.name, start, end, annotations, more)


def _as_text(value: Any) -> str:
    if isinstance(value, dict):
        value = value.get(REFERENCE, value.get(RICH_TEXT, value))
    return value if isinstance(value, str) else dumps(value)


def _part(stated: Any, *keys: str) -> dict[str, Any]:
    """Return the object under these keys, or an empty one: someone may have edited the file."""
    for key in keys:
        stated = stated.get(key) if isinstance(stated, dict) else None
    return stated if isinstance(stated, dict) else {}
