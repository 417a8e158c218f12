"""Renders a snapshot as upstream's JSON, without looking at the tree."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, Literal

from gve_graph.export.components import Component
from gve_graph.export.context import Context
from gve_graph.export.left_out import warn_of_left_out
from gve_graph.export.tree import Node
from gve_graph.formats.json.extra_keys import (
    CADMUS_TYPE,
    ENTITIES_KEY,
    IMAGES_KEY,
    LABELS,
    MARKUP_KEY,
    METADATA_KEY,
    NODES,
    PART,
    PLAIN_METADATA_KEY,
    SNAPSHOT,
    SOURCE_KEY,
    WORKS_KEY,
)
from gve_graph.formats.json.fingerprints import fingerprint
from gve_graph.formats.json.images import image_objects
from gve_graph.formats.json.markup import format_markup
from gve_graph.formats.json.source_documents import source_object
from gve_graph.formats.json.work_checks import is_metadata
from gve_graph.formats.json.works import entity_object, place_object
from gve_graph.formats.operations.objects import format_object
from gve_graph.model.snapshot import Snapshot
from gve_graph.workers import batches

_ENCODER = json.JSONEncoder(ensure_ascii=False)
_Pieces = list[str]
"""Strings that are joined only at the end: a book's nodes are 50 MB, too much to copy often."""


class UpstreamJson(Component):
    """Writes a snapshot in one of three shapes.

    `as-loaded` is a snapshot with every key that it came with, in its Cadmus part if it had one.
    `cadmus` is always such a part, and `request` only the text and the operations.
    """

    shape: Literal["as-loaded", "cadmus", "request"] = "as-loaded"

    def __call__(self, root: Node, context: Context) -> str:
        snapshot = context.chain.snapshot(quotations=False)
        heading = snapshot.heading
        keys: dict[str, Any] = {}
        if self.shape == "request":
            warn_of_left_out(context, context.chain.marking.items.values())
        else:
            named = {
                "title": heading.title,
                "description": heading.description,
                IMAGES_KEY: image_objects(heading.images),
                WORKS_KEY: [place_object(place) for place in heading.places],
                ENTITIES_KEY: [entity_object(entity) for entity in heading.entities],
            }
            keys = heading.extra.get(SNAPSHOT, {}) | {key: v for key, v in named.items() if v}
            plain = keys.get(PLAIN_METADATA_KEY)
            if heading.metadata != (plain if is_metadata(plain) else {}):
                keys[METADATA_KEY] = heading.metadata
        operations = [_ENCODER.encode(format_object(op)) for op in snapshot.operations]
        members = _members(keys) | {
            "text": _list(_nodes(snapshot)),
            "operations": _list(operations),
        }
        if snapshot.markup and self.shape != "request":
            members[MARKUP_KEY] = [format_markup(snapshot.markup)]
        if (source := heading.source) and self.shape != "request":
            # IDs in place of quotations are no change, so the fingerprint follows them.
            stored = context.chain.snapshot()
            has_quotations = stored.operations != snapshot.operations
            if has_quotations and source.fingerprint == fingerprint(stored):
                source = replace(source, fingerprint=fingerprint(snapshot))
            members |= _members({SOURCE_KEY: source_object(source)})
        if self.shape == "cadmus" or (self.shape == "as-loaded" and PART in heading.extra):
            part = heading.extra.get(PART, {"typeId": CADMUS_TYPE})
            members = _members(part) | {"value": _object(members)}
        return "".join([*_object(members), "\n"])


def _nodes(snapshot: Snapshot) -> Iterator[str]:
    kept = snapshot.heading.extra.get(NODES, {})
    ids = (n for first, size in snapshot.base_spans() for n in range(first, first + size))
    # Encoding each distinct character once is several times faster than each node.
    endings = {
        character: _ENCODER.encode({"label": LABELS.get(character, character), "data": character})[
            1:
        ]
        for character in set(snapshot.base)
    }
    for index, (node_id, character) in enumerate(zip(ids, snapshot.base, strict=True)):
        node = f'{{"id": {node_id}, "index": {index}, {endings[character]}'
        if kept and (more := kept.get(str(node_id))):
            own = {"id": node_id, "index": index, "data": character}
            node = _ENCODER.encode(json.loads(node) | more | own)
        yield node


def _members(keys: dict[str, Any]) -> dict[str, _Pieces]:
    return {key: [_ENCODER.encode(value)] for key, value in keys.items()}


def _list(items: Iterable[str]) -> _Pieces:
    """Writes a JSON list with an item per line, which suits both a reader and a diff."""
    pieces = [piece for batch in batches(items, 1_000) for piece in (",\n  ", ",\n  ".join(batch))]
    return ["[\n  ", *pieces[1:], "\n]"] if pieces else ["[]"]


def _object(members: dict[str, _Pieces]) -> _Pieces:
    pairs = ([",\n", _ENCODER.encode(key), ": ", *value] for key, value in members.items())
    return ["{\n", *[piece for pair in pairs for piece in pair][1:], "\n}"]
