"""Converts markup and its covers to and from the JSON that files, the history and backups hold."""

import json
from typing import Any

from gve_graph.model.chain.features import OPEN
from gve_graph.model.stated_markup import Cover, Markup, MarkupSet, Placed, Recorded, Scheme

Json = dict[str, Any]


def markup_object(markup: Markup) -> Json:
    written: Json = {"number": markup.number, "name": markup.name}
    if markup.layers:
        written["layers"] = list(markup.layers)
    if markup.annotations:
        written["annotations"] = markup.annotations
    if markup.milestone:
        written["milestone"] = markup.milestone
    if markup.parents:
        written["parents"] = markup.parents
    if markup.extra:
        written["extra"] = markup.extra
    return written


def markup_of(value: Json) -> Markup:
    return Markup(
        value["name"],
        tuple(value.get("layers", ())),
        value.get("annotations", {}),
        value.get("milestone", False),
        value["number"],
        value.get("parents", {}),
        value.get("extra", {}),
    )


def placed_object(placed: Placed) -> Json:
    """Write a markup with its covers: `[first, size, since]`, and `until` if it has ended."""
    markup, place = placed
    assert isinstance(place, Recorded)
    covers = [list(cover[:3] if cover.until == OPEN else cover) for cover in place.covers]
    return markup_object(markup) | {"covers": covers}


def placed_of(value: Json) -> Placed:
    return markup_of(value), Recorded(tuple(Cover(*[*row, OPEN][:4]) for row in value["covers"]))


def scheme_object(scheme: Scheme) -> Json:
    return {"layers": scheme.layers, "namespaces": scheme.namespaces, "extra": scheme.extra}


def scheme_of(value: Json) -> Scheme:
    return Scheme(*(value.get(key, {}) for key in ("layers", "namespaces", "extra")))


def set_object(markup: MarkupSet) -> Json:
    items = [placed_object(placed) for placed in markup.items]
    return {"operations": markup.operations, **scheme_object(markup.scheme), "markup": items}


def format_markup(markup: MarkupSet) -> str:
    """Write the JSON with a line for each markup."""
    head = set_object(markup)
    items = ",\n".join(f"  {json.dumps(item, ensure_ascii=False)}" for item in head.pop("markup"))
    return f'{json.dumps(head, ensure_ascii=False)[:-1]}, "markup": [\n{items}\n]}}'


def set_of(value: Json) -> MarkupSet:
    items = [placed_of(item) for item in value.get("markup", ())]
    return MarkupSet(items, scheme_of(value), value.get("operations"))
