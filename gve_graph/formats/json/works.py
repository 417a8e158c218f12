"""Converts works, places in works and entities to and from JSON.

Backups and the trash hold this JSON, so a change to it is a change to the stored format.
"""

from collections.abc import Mapping
from typing import Any

from gve_graph.formats.json.source_documents import source_object, source_of
from gve_graph.model.entities import Entity
from gve_graph.model.works import Part, Place, Work

Object = dict[str, Any]


def work_object(work: Work) -> Object:
    source = {"source": source_object(work.source)} if work.source else {}
    return _about(work) | {"parts": [list(part) for part in work.parts]} | source


def work_of(value: Mapping[str, Any]) -> Work:
    return Work(
        value["name"],
        value.get("title", ""),
        value.get("description", ""),
        value.get("metadata", {}),
        tuple(Part(*part) for part in value.get("parts", ())),
        value.get("read", False),
        source_of(value["source"]) if "source" in value else None,
    )


def place_object(place: Place) -> Object:
    where = {"position": place.position, "label": place.label, "size": place.size}
    return _about(place.work) | where


def place_of(value: Mapping[str, Any]) -> Place:
    return Place(work_of(value), value["position"], value.get("label", ""), value["size"])


def entity_object(entity: Entity) -> Object:
    optional = {
        "description": entity.description,
        "links": list(entity.links),
        "implied": entity.is_implied,
    }
    named = {"id": entity.id, "kind": entity.kind, "name": entity.name}
    return named | {key: value for key, value in optional.items() if value}


def entity_of(value: Mapping[str, Any]) -> Entity:
    """Also reads the properties of an `Entity` node."""
    return Entity(
        value["id"],
        value["kind"],
        value["name"],
        value.get("description") or "",
        tuple(value.get("links") or ()),
        bool(value.get("implied")),
    )


def _about(work: Work) -> Object:
    optional = {"description": work.description, "metadata": work.metadata, "read": work.is_read}
    return {"name": work.name, "title": work.title} | {k: v for k, v in optional.items() if v}
