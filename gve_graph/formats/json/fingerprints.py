"""A digest of a snapshot, which shows whether it has changed since it was read from its source."""

import hashlib
import json
from dataclasses import replace

from gve_graph.formats.json.images import image_objects
from gve_graph.formats.operations.details import details_of
from gve_graph.formats.operations.writer import format_operation
from gve_graph.model.operations import Operation
from gve_graph.model.snapshot import Snapshot


def fingerprint(snapshot: Snapshot) -> str:
    """Digests the title, description, base text, operations, markup and images.

    It leaves out what differs between a snapshot fresh from a reader and the same one read back
    from the graph: the operations' IDs and origins, and the places and parents of the markup.
    Stored sources hold this digest, so a change to it is a change to the stored format.

    Args:
        snapshot: A snapshot whose markup has its numbers.
    """
    placed = snapshot.markup.items if snapshot.markup else ()
    parts: list[object] = [
        snapshot.heading.title,
        snapshot.heading.description,
        snapshot.base,
        snapshot.base_ids,
        [_operation(operation) for operation in snapshot.operations],
        sorted(
            ((m.number, m.name, m.layers, m.annotations) for m, _ in placed), key=lambda m: m[0]
        ),
    ]
    parts += image_objects(snapshot.heading.images)
    return hashlib.sha256(json.dumps(parts, check_circular=False).encode()).hexdigest()[:32]


def set_fingerprint(snapshot: Snapshot) -> None:
    """Records that the snapshot is as its source document gives it, if it has one."""
    if source := snapshot.heading.source:
        marked = replace(source, fingerprint=fingerprint(snapshot))
        snapshot.heading = replace(snapshot.heading, source=marked)


def _operation(operation: Operation) -> object:
    details = details_of(operation)
    details.pop("id", None)
    line = format_operation(operation, details=False)
    return [line, details] if details else line
