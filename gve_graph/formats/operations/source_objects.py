"""Writes the source that an operation is attributed to as a JSON object."""

from typing import Any

from gve_graph.model.operations import Source


def source_object(source: Source) -> dict[str, Any]:
    known = {"id": source.id, "type": source.type, "rank": source.rank, "note": source.note}
    return {key: value for key, value in known.items() if value is not None} | dict(
        source.extra or {}
    )
