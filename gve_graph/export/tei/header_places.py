"""Adds elements to a TEI header at places where they are valid."""

from collections.abc import Sequence

from gve_graph.export.tei.edited_xml import EditedXml
from gve_graph.files.xml_parsing import Element
from gve_graph.readers.tei.metadata import headers_of
from gve_graph.readers.tei.vocabulary import name_of

_NUMBERS = ("msName", "objectName", "altIdentifier")
_KEEPING = ("collection", "idno", *_NUMBERS)
_BEFORE = {
    "author": ("editor", "respStmt"),
    "idno": _NUMBERS,
    "licence": ("p", "ab"),
    "notesStmt": ("sourceDesc",),
    "profileDesc": ("revisionDesc",),
    "repository": _KEEPING,
    "settlement": ("district", "geogName", "institution", "repository", *_KEEPING),
}
_PROSE_OR_ELEMENTS = ("correspAction", "correspDesc", "langUsage", "publicationStmt", "sourceDesc")


def own_header(xml: EditedXml) -> Element | None:
    """Returns the header nearest to the text, if it stands in the file itself."""
    return next((header for header in headers_of(xml.root)[:1] if xml.can_change(header)), None)


def add_to(xml: EditedXml, parent: Element, path: str, lines: Sequence[str]) -> None:
    """Adds the lines of an element at a path of names, and any ancestors that it lacks.

    The path ends with the element's own name. Nothing is added where TEI has no room for it.
    """
    name, _, rest = path.partition("/")
    children = [each for each in parent if name_of(each) == name]
    if rest and (inner := next((c for c in children if _has_room(xml, c)), None)) is not None:
        add_to(xml, inner, rest, lines)
    elif _has_room(xml, parent) and not (name in ("fileDesc", "publicationStmt") and children):
        outer = path.split("/")[:-1]
        lines = [*(f"<{each}>" for each in outer), *lines, *(f"</{e}>" for e in reversed(outer))]
        xml.add(parent, lines, _BEFORE.get(name, ()))


def _has_room(xml: EditedXml, element: Element) -> bool:
    is_prose = name_of(element) in _PROSE_OR_ELEMENTS and any(
        name_of(child) in ("p", "ab") for child in element
    )
    return xml.can_change(element) and not is_prose
