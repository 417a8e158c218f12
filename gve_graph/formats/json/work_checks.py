"""Checks the JSON of metadata, places in works and entities that comes from a user's file."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, RootModel

from gve_graph.formats.json.works import entity_of, place_of
from gve_graph.formats.operations.objects import validate
from gve_graph.model.entities import MAX_ID, Entity
from gve_graph.model.errors import InputError, Location
from gve_graph.model.metadata import Metadata, changed
from gve_graph.model.names import check_name
from gve_graph.model.works import MAX_PARTS, Place


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)


class _Place(_Strict):
    name: str
    title: str = ""
    description: str = ""
    metadata: dict[str, str] = {}
    read: bool = False
    position: int = Field(ge=0, lt=MAX_PARTS)
    label: str = ""
    size: int = Field(ge=1, le=MAX_PARTS)


class _Entity(_Strict):
    id: str = Field(min_length=1, max_length=MAX_ID)
    kind: Literal["person", "place", "organisation", "work", "other"]
    name: str
    description: str = ""
    links: list[str] = []
    implied: bool = False


def is_metadata(value: Any) -> bool:
    return isinstance(value, dict) and all(type(v) in (str, int, float) for v in value.values())


def parse_metadata(value: Any, where: Location, warn: Callable[[str], None]) -> Metadata:
    if not is_metadata(value):
        hint = 'an object of texts, as in {"author": "Mary Shelley", "date": "1816-08"}'
        raise InputError("this is not metadata", hint, where)
    try:
        return changed({}, {key: str(text) for key, text in value.items()}, warn)
    except InputError as error:
        raise InputError(error.problem, error.hint, where) from None


def parse_places(value: Any, where: Location, warn: Callable[[str], None]) -> tuple[Place, ...]:
    validate(RootModel[list[_Place]], value, where, "the list of works")
    places = []
    for place in map(place_of, value):
        metadata = parse_metadata(place.work.metadata, where, warn)
        work = replace(place.work, name=check_name(place.work.name, "work"), metadata=metadata)
        places.append(place._replace(work=work, size=max(place.size, place.position + 1)))
    return tuple(places)


def parse_entities(value: Any, where: Location) -> tuple[Entity, ...]:
    validate(RootModel[list[_Entity]], value, where, "the list of entities")
    return tuple(map(entity_of, value))
