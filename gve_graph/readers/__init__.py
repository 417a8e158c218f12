"""One reader per input format. Each is imported when a file needs it."""

from pathlib import PurePath
from pkgutil import resolve_name
from typing import TYPE_CHECKING, cast

from gve_graph.model.errors import InputError, Location

if TYPE_CHECKING:
    from gve_graph.readers.results import Reader

FORMATS = {
    "gve": "gve:read_gve",
    "preset": "gve:read_presets",
    "json": "upstream_json:read_json",
    "tei": "tei:read_tei",
    "page": "page_xml:read_page_xml",
    "alto": "alto:read_alto",
    "tagml": "tagml:read_tagml",
    "text": "text:read_text",
    "csv": "alignment_table:read_table",
    "iiif": "iiif:read_iiif",
    "docx": "documents:read_document",
    "odt": "documents:read_document",
}
EXTENSIONS = {
    ".gve": FORMATS["gve"],
    ".json": FORMATS["json"],
    ".txt": "text:read_txt",
    ".xml": "xml_roots:read_xml",
    ".tei": FORMATS["tei"],
    ".tagml": FORMATS["tagml"],
    ".csv": FORMATS["csv"],
    ".tsv": FORMATS["csv"],
    ".docx": FORMATS["docx"],
    ".odt": FORMATS["odt"],
    ".fodt": FORMATS["odt"],
}
_IN_XML = ("tei", "page", "alto")
DOCUMENT_KIN = (".doc", ".rtf", ".pdf", ".pages", ".docm", ".dotx", ".ott")
"""No folder gives these. The reader of documents reads one if it can, and else says what it is."""
_DOCUMENT_SUFFIXES = {"docx": [".docx"], "odt": [".odt", ".fodt"]}
_FIRST_CHOICE = [".gve", ".json", ".txt", ".xml", ".tei", ".tagml"]
"""Files of other formats often lie beside these, and are then not meant to be loaded."""


def reader_for(path: str, format_name: str | None = None) -> "Reader":
    """Return the reader of the named format, or else the one for the file's extension."""
    names = ", ".join(FORMATS)
    if format_name is not None and format_name not in FORMATS:
        raise InputError(f"there is no input format {format_name!r}", f"one of {names}")
    found = FORMATS[format_name] if format_name else EXTENSIONS.get(PurePath(path).suffix.lower())
    if found is None and PurePath(path).suffix.lower() in DOCUMENT_KIN:
        found = FORMATS["docx"]
    if found is None:
        problem = f"the file's extension is none of {', '.join(EXTENSIONS)}"
        raise InputError(problem, f"name its format with --from: {names}", Location(path))
    return cast("Reader", resolve_name(f"{__name__}.{found}"))


def suffixes_for(format_name: str | None) -> list[str]:
    """Return the extensions of the files that a load takes from a folder."""
    if format_name in _IN_XML:
        return [".xml", *([".tei"] * (format_name == "tei"))]
    if format_name in _DOCUMENT_SUFFIXES:
        return _DOCUMENT_SUFFIXES[format_name]
    own = [
        suffix for suffix, reader in EXTENSIONS.items() if reader == FORMATS.get(format_name or "")
    ]
    own += [".json"] * (format_name == "iiif")
    return own or ([".txt"] if format_name else _FIRST_CHOICE)


def other_suffixes_for(format_name: str | None) -> list[str]:
    """Return the extensions that a load takes from a folder with none of `suffixes_for`."""
    return [] if format_name else [suffix for suffix in EXTENSIONS if suffix not in _FIRST_CHOICE]
