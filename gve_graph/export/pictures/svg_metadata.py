"""Writes the `metadata` element of an SVG file."""

from collections.abc import Mapping

from gve_graph.export.about import dublin_core, facts
from gve_graph.export.pictures.lettering import visible
from gve_graph.export.xml_text import escape

_NAMESPACES = (
    'xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" '
    'xmlns:dc="http://purl.org/dc/elements/1.1/"'
)


def svg_metadata(metadata: Mapping[str, str]) -> str:
    """Writes Dublin Core, whose description lists all the facts, or nothing if there are none."""
    listed = "; ".join(f"{key}: {value}" for key, value in facts(metadata).items())
    if not listed:
        return ""
    values = dublin_core(metadata) | {"description": listed}
    content = "".join(f"<dc:{k}>{escape(visible(value))}</dc:{k}>" for k, value in values.items())
    described = f'<rdf:Description rdf:about="">{content}</rdf:Description>'
    return f"<metadata><rdf:RDF {_NAMESPACES}>{described}</rdf:RDF></metadata>"
