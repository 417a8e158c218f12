"""Converts images to and from the JSON that files, the graph, the history and backups hold."""

from collections.abc import Iterable
from dataclasses import fields, replace
from typing import Any

from gve_graph.model.errors import InputError, Location
from gve_graph.model.images import MAX_IMAGES, Image

_TYPES = {field.name: field.type for field in fields(Image)} | {"marks": list}


def image_objects(images: Iterable[Image]) -> list[dict[str, Any]]:
    return [{key: value for key in _TYPES if (value := getattr(image, key))} for image in images]


def images_of(objects: Iterable[dict[str, Any]]) -> tuple[Image, ...]:
    return tuple(replace(Image(**each), marks=tuple(each.get("marks", ()))) for each in objects)


def parse_images(value: Any, where: Location) -> tuple[Image, ...]:
    """Checks and reads a list that comes from a user's file."""
    if not (isinstance(value, list) and len(value) <= MAX_IMAGES and all(map(_is_image, value))):
        hint = (
            f'up to {MAX_IMAGES:,} objects such as {{"key": "1", "url": "https://example.org/1.jpg"}}'
            f", with the keys {', '.join(_TYPES)}"
        )
        raise InputError("this is not a list of images", hint, where)
    try:
        images = images_of(value)
    except InputError as error:
        raise InputError(error.problem, error.hint, where) from None
    if len({image.key for image in images}) < len(images):
        raise InputError("two images have the same key", "give each a key of its own", where)
    return images


def _is_image(value: Any) -> bool:
    return (
        isinstance(value, dict)
        and "key" in value
        and all(type(member) is _TYPES.get(key) for key, member in value.items())
        and all(type(number) is int for number in value.get("marks", ()))
    )
