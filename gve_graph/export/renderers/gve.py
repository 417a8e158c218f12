"""Renders a snapshot as a `.gve` file or as upstream's preset. Neither looks at the tree."""

import json
import re
from collections.abc import Iterable

from gve_graph.export.components import Component
from gve_graph.export.context import Context
from gve_graph.export.tree import Node
from gve_graph.formats.json.images import image_objects
from gve_graph.formats.json.markup import format_markup
from gve_graph.formats.json.source_documents import source_object
from gve_graph.formats.json.works import entity_object, place_object
from gve_graph.formats.metadata_lines import metadata_lines
from gve_graph.formats.operations.details import details_of
from gve_graph.formats.operations.signs import quote
from gve_graph.formats.operations.writer import format_operation
from gve_graph.model.errors import InputError
from gve_graph.model.run.rewriting import operations_to_type

_LIKE_A_SECTION = re.compile(r"^[\s\ufeff\u200b]*:|(?i:^\W*(?:title|base|operations?|dsc)\W*:)")
_LINES = re.compile(r"[^\n]*\n|[^\n]+")


class GveFile(Component):
    """Writes a `.gve` file, which keeps all texts, IDs, features and markup, and the source."""

    def __call__(self, root: Node, context: Context) -> str:
        snapshot = context.chain.snapshot()
        heading = snapshot.heading
        lines = _exact("title", heading.title) if heading.title else []
        if heading.metadata:
            lines += [":meta", *metadata_lines(heading.metadata)]
        lines += _exact("base", snapshot.base)
        if snapshot.base_ids:
            lines += [":ids", " ".join(f"{first}x{size}" for first, size in snapshot.base_ids)]
        lines += [":operations", *map(format_operation, operations_to_type(context.chain))]
        if heading.description:
            lines += _exact("dsc", heading.description)
        if heading.extra:
            lines += [":extra", json.dumps(heading.extra, ensure_ascii=False, indent=2)]
        if snapshot.markup:
            lines += [":markup", format_markup(snapshot.markup)]
        if heading.images:
            lines += [":images", _json_list(image_objects(heading.images))]
        if heading.places:
            lines += [":works", _json_list(map(place_object, heading.places))]
        if heading.entities:
            lines += [":entities", _json_list(map(entity_object, heading.entities))]
        if heading.source:
            lines += [":source", json.dumps(source_object(heading.source), ensure_ascii=False)]
        return "\n".join(lines) + "\n"


def _json_list(items: Iterable[object]) -> str:
    return "[" + ",\n ".join(json.dumps(item, ensure_ascii=False) for item in items) + "]"


def _exact(name: str, text: str) -> list[str]:
    """Writes a section, quoted if the reader or an editor that trims lines would change it."""
    lines = text.split("\n") if text else []
    if (
        "\r" in text
        or (lines and not (lines[0] and lines[-1]))
        or any(_LIKE_A_SECTION.search(line) or line[-1:].isspace() for line in lines)
    ):
        return [f":{name} quoted", *map(quote, _LINES.findall(text))]
    return [f":{name}", *lines]


class PresetFile(Component):
    """Writes only what upstream reads, and refuses a base text that upstream would trim."""

    def __call__(self, root: Node, context: Context) -> str:
        snapshot = context.chain.snapshot(quotations=False)
        if snapshot.base_ids or _trimmed(snapshot.base) != snapshot.base:
            raise InputError(
                "a preset cannot hold this base text: it has blank or indented lines, a line "
                "that starts with a colon, or IDs that do not count from 1",
                "--to gve or --to json",
            )
        title, description = context.title, snapshot.heading.description
        if (
            snapshot.heading.extra
            or snapshot.heading.source
            or snapshot.heading.all_metadata()
            or snapshot.markup
            or snapshot.heading.images
            or any(len(details_of(operation)) > 1 for operation in snapshot.operations)
            or (title, description) != (_trimmed(title), _trimmed(description))
        ):
            context.warnings.append(
                "a preset holds no sources, markup, notes, source document, diplomatic data, "
                "metadata, unknown keys or layout of the description; --to gve and --to json keep "
                "them"
            )
        operations = [format_operation(op, details=False) for op in snapshot.operations]
        lines = [":title", _trimmed(title), "", ":base", snapshot.base, "", ":operations"]
        return "\n".join([*lines, *operations, "", ":dsc", _trimmed(description), ""])


def _trimmed(text: str) -> str:
    lines = (line.strip() for line in re.split("[\r\n]", text))
    return "\n".join(line for line in lines if line and not line.startswith(":"))
