"""Converts a source document to and from the properties of its node."""

import json
from base64 import b64decode
from typing import Any

from gve_graph.formats.json.source_documents import source_object, source_of
from gve_graph.model.source_document import SourceDocument


def source_properties(source: SourceDocument) -> dict[str, Any]:
    details = source_object(source)
    return {
        "name": details.pop("name"),
        "content": b64decode(details.pop("content")),
        "markups": details.pop("markups", 0),
        "details": json.dumps(details, ensure_ascii=False),
    }


def stored_source(properties: dict[str, Any]) -> SourceDocument:
    return source_of(json.loads(properties["details"]) | properties)
