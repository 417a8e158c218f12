"""Fills the Jinja2 templates in `templates/`. Every value is escaped unless it is `Markup`."""

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from gve_graph.export.xml_text import escape_attribute


def _for_xml(value: object) -> object:
    """Escapes what Jinja2 would let through and an XML parser would change or refuse.

    Those are line ends, tabs and control characters, none of which is printable.
    """
    if type(value) is str and not value.isprintable():
        return Markup(escape_attribute(value))
    return value


TEMPLATES = Environment(
    loader=PackageLoader("gve_graph.export.html"),
    autoescape=True,
    finalize=_for_xml,
    undefined=StrictUndefined,
    trim_blocks=True,
    auto_reload=False,
)
