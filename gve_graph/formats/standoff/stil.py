"""Reads and writes STIL, a property list as JSON. Offsets stay in the file's own unit."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from gve_graph.formats.standoff.properties import Edition, Property, PropertyList
from gve_graph.model.errors import InputError, Location, cited
from gve_graph.model.limits import MAX_NUMBER

_EXAMPLE = '{"name": "sp", "reloff": 0, "len": 13}'


def list_of(document: Any, where: Location) -> PropertyList:
    if not isinstance(document, dict) or not isinstance(document.get("ranges"), list):
        hint = f'STIL, as in {{"style": "default", "ranges": [{_EXAMPLE}]}}'
        raise InputError('this is no property list: it has no array "ranges"', hint, where)
    properties: list[Property] = []
    for value in document["ranges"]:
        append_range(properties, value, where)
    head = {key: value for key, value in document.items() if key != "ranges"}
    return headed(properties, head, where)


def headed(properties: list[Property], head: dict[str, Any], where: Location) -> PropertyList:
    stated = head.get("edition")
    # Another program may use the key in its own way. Then it is kept as any other.
    if not isinstance(stated, dict) or "sha256" not in stated:
        return PropertyList(properties, head)
    known = {key: stated.get(key) for key in asdict(Edition())}
    for key, value in known.items():
        if value is not None and type(value) is not (int if key == "revision" else str):
            problem = f'the "{key}" of the list\'s "edition" cannot be {_cited_json(value)}'
            raise InputError(problem, 'remove "edition" from the list', where)
    rest = {key: value for key, value in head.items() if key != "edition"}
    return PropertyList(properties, rest, Edition(**known))


def append_range(properties: list[Property], value: Any, where: Location) -> None:
    def refusal(problem: str, hint: str = f"a range such as {_EXAMPLE}") -> InputError:
        return InputError(f"range {len(properties) + 1}: {problem}", hint, where)

    if not isinstance(value, dict):
        raise refusal(f"{_cited_json(value)} is no object")
    for key in ("name", "reloff", "len"):
        if key not in value:
            raise refusal(f'"{key}" is missing')
    more = dict(value)
    name, offset, length = more.pop("name"), more.pop("reloff"), more.pop("len")
    if not isinstance(name, str) or not name:
        raise refusal(f"{_cited_json(name)} cannot be a name")
    for key, number in (("reloff", offset), ("len", length)):
        if type(number) is not int or not 0 <= number < MAX_NUMBER:
            hint = "a whole number from 0; an offset counts from the start of the range before"
            raise refusal(f'"{key}" cannot be {_cited_json(number)}', hint)
    for key, kind, hint in (("removed", bool, "true or false"), ("content", str, "text in quotes")):
        if not isinstance(more.get(key, kind()), kind):
            raise refusal(f'"{key}" cannot be {_cited_json(more[key])}', hint)
    stated = more.get("annotations", [])
    if not isinstance(stated, list) or not all(
        isinstance(item, dict) and all(isinstance(text, str) for text in item.values())
        for item in stated
    ):
        hint = 'an array of objects whose values are in quotes, as in [{"n": "284"}]'
        raise refusal(f'"annotations" cannot be {_cited_json(stated)}', hint)
    pairs = tuple(pair for item in stated for pair in item.items())
    # Only the usual shape can be made again from the pairs; any other stays among the keys.
    if pairs and stated == _objects(tuple(dict(pairs).items())):
        del more["annotations"]
    start = offset + (properties[-1].start if properties else 0)
    properties.append(Property(name, start, start + length, pairs, more or None))


def head_of(listed: PropertyList) -> dict[str, Any]:
    edition = {key: value for key, value in asdict(listed.edition).items() if value is not None}
    return listed.head | ({"edition": edition} if edition else {})


def ranges_of(listed: PropertyList) -> Iterator[dict[str, Any]]:
    last = 0
    for item in listed.properties:
        place = {"name": item.name, "reloff": item.start - last, "len": item.end - item.start}
        annotations = {"annotations": _objects(item.annotations)} if item.annotations else {}
        yield place | annotations | (item.more or {})
        last = item.start


def write_stil(listed: PropertyList) -> str:
    """Write a line for each range, so that a diff of two lists shows what changed."""
    head = "".join(f"  {dumps(key)}: {dumps(value)},\n" for key, value in head_of(listed).items())
    ranges = ",".join(f"\n    {dumps(value)}" for value in ranges_of(listed))
    return f'{{\n{head}  "ranges": [{ranges}\n  ]\n}}\n'


def dumps(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


def _objects(pairs: tuple[tuple[str, str], ...]) -> list[dict[str, str]]:
    return [{key: value} for key, value in pairs]


def _cited_json(value: Any) -> str:
    return cited(value) if isinstance(value, str) else cited(dumps(value))[1:-1]
