"""Tells the XML formats apart by their root element, and reads a file as the one that it is."""

import re
from collections.abc import Iterable
from typing import TYPE_CHECKING

from gve_graph.files.source_file import SourceFile
from gve_graph.model.errors import InputError, Location
from gve_graph.readers import reader_for

if TYPE_CHECKING:
    from gve_graph.files.xml_parsing import Element
    from gve_graph.readers.results import ReadResult

PAGE_ROOTS = ("PcGts", "TextRegion", "TableRegion", "TextLine")
PAGE, ALTO, METS, DETAILS = "page", "alto", "mets", "details"

_KINDS = {
    **dict.fromkeys(PAGE_ROOTS, PAGE),
    "alto": ALTO,
    "mets": METS,
    **dict.fromkeys(("trpDocMetadata", "trpDoc"), DETAILS),
}
_ROOT = re.compile(
    rb"(?:[^<]++|<!--.*?-->|<[?!](?!--)[^<>]*+)*+<(?:[\w.-]++:)?([\w.-]++)", re.DOTALL
)
_START_BYTES = 16_384


def kind_of(start: bytes) -> str | None:
    """Names the format of a file that starts so, unless that is TEI or is unknown.

    Without its zero bytes, UTF-16 spells these names as every other encoding does.
    """
    root = _ROOT.match(start[:_START_BYTES].replace(b"\0", b""))
    return _KINDS.get(root[1].decode()) if root else None


def local_name(element: "Element") -> str:
    return str(element.tag).rpartition("}")[2]


def read_xml(source: SourceFile) -> Iterable["ReadResult"]:
    """Reads PAGE XML, ALTO or TEI. A load reads a METS file itself, with the pages around it."""
    kind = kind_of(source.content)
    if kind in (METS, DETAILS):
        problem = "the file describes pages, and has no text of its own"
        hint = "load its folder, or a zip of that, with the pages in PAGE XML or ALTO"
        raise InputError(problem, hint, Location(source.path))
    return reader_for(source.path, kind or "tei")(source)
