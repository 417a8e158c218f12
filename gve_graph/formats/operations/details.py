"""Reads and writes the JSON object that may end a line, for what upstream has no syntax for."""

from dataclasses import replace
from operator import attrgetter
from typing import Any

from gve_graph.formats.operations.source_objects import source_object
from gve_graph.model.errors import InputError, Location
from gve_graph.model.operations import Operation

_EXTRA = attrgetter("extra")


def details_of(operation: Operation) -> dict[str, Any]:
    details: dict[str, Any] = {}
    if operation.id is not None:
        details["id"] = operation.id
    if operation.sources:
        details["sources"] = [source_object(source) for source in operation.sources]
    if any(map(_EXTRA, operation.features)):
        details["features"] = [feature.extra or {} for feature in operation.features]
    if operation.extra:
        details.update(operation.extra)
    return details


def add_details(operation: Operation, details: dict[str, Any], where: Location) -> None:
    if len(details) == 1 and isinstance(details.get("id"), str):
        operation.id = details["id"] or None  # The usual case, which needs no validator loaded.
        return
    from gve_graph.formats.operations.objects import KNOWN_KEYS, DetailsObject, validate

    parsed = validate(DetailsObject, details, where)
    extra = parsed.model_extra or {}
    if misplaced := sorted(KNOWN_KEYS.intersection(extra)):
        hint = "state it in the operation itself; the braces take id, sources and unknown keys"
        raise InputError(f'"{misplaced[0]}" cannot stand in the braces', hint, where)
    if parsed.features:
        if len(parsed.features) != len(operation.features):
            problem = '"features" must have one object for each feature in the brackets'
            raise InputError(problem, "add {} for a new feature, or remove the key", where)
        operation.features = tuple(
            replace(feature, extra=more or None)
            for feature, more in zip(operation.features, parsed.features, strict=True)
        )
    operation.id = parsed.id or None
    operation.sources = tuple(source.source() for source in parsed.sources or ())
    operation.extra = extra or None
