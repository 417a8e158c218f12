"""Converts a whole snapshot to and from the JSON that the history and backups hold.

A change to this JSON is a change to the stored format.
"""

from typing import Any

from gve_graph.formats.json.images import image_objects, images_of
from gve_graph.formats.json.markup import set_object, set_of
from gve_graph.formats.json.source_documents import source_object, source_of
from gve_graph.formats.operations.parser import parse_stored
from gve_graph.formats.operations.writer import format_operation
from gve_graph.model.snapshot import Heading, Snapshot
from gve_graph.model.spans import Span

Document = dict[str, Any]


def document_of(snapshot: Snapshot) -> Document:
    source = snapshot.heading.source
    return {
        **description_of(snapshot.heading),
        "extra": snapshot.heading.extra,
        "base": snapshot.base,
        "ids": [list(span) for span in snapshot.base_ids or ()],
        "operations": [format_operation(operation) for operation in snapshot.operations],
        "markup": snapshot.markup and set_object(snapshot.markup),
    } | ({"source": source_object(source)} if source else {})


def description_of(heading: Heading) -> Document:
    """Returns the keys of a document that can change while its text and markup stay."""
    return {
        "title": heading.title,
        "description": heading.description,
        "metadata": heading.metadata,
        "images": image_objects(heading.images),
    }


def snapshot_of(document: Document) -> Snapshot:
    source = source_of(document["source"]) if "source" in document else None
    metadata = document.get("metadata", {})
    heading = Heading(
        document["title"], document["description"], document["extra"], source, metadata
    )
    heading.images = images_of(document.get("images", ()))
    return Snapshot(
        document["base"],
        [parse_stored(line) for line in document["operations"]],
        heading,
        tuple(Span(*span) for span in document["ids"]),
        document["markup"] and set_of(document["markup"]),
    )
