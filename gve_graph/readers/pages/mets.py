"""Reads which pages a METS file lists, in which order, and what it says about the whole."""

from typing import NamedTuple

from gve_graph.files.source_file import SourceFile
from gve_graph.files.xml_parsing import Element, parse
from gve_graph.model.metadata import Metadata, changed
from gve_graph.readers.pages.layout import number

_HREF = "{http://www.w3.org/1999/xlink}href"
_SMALL = ("THUMB", "MIN")
_PLACES = {
    "title": ("trpDocMetadata/title", "mods/titleInfo/title"),
    "description": ("trpDocMetadata/desc", "trpDocMetadata/description", "mods/abstract"),
    "author": ("trpDocMetadata/author", "trpDocMetadata/writer"),
    "date": ("mods/originInfo/dateCreated", "mods/originInfo/dateIssued"),
    "language": ("trpDocMetadata/language", "mods/language/languageTerm"),
    "repository": ("mods/location/physicalLocation",),
    "shelfmark": ("mods/location/shelfLocator",),
    "licence": ("mods/accessCondition",),
}


class Listed(NamedTuple):
    """A file of a page. `group` is the name of its `fileGrp`."""

    href: str
    group: str
    is_xml: bool
    is_image: bool
    line: int


class ListedPage(NamedTuple):
    label: str
    files: list[Listed]


class Mets(NamedTuple):
    pages: list[ListedPage]
    metadata: Metadata


def read_mets(source: SourceFile) -> Mets:
    """The physical `structMap` gives the pages. Without one, each XML file is a page."""
    root = parse(source)
    elements = sorted(root.iterfind("{*}fileSec//{*}file"), key=lambda e: number(e.get("SEQ")))
    files = {
        element.get("ID", str(slot)): _listed(element) for slot, element in enumerate(elements)
    }
    maps = root.findall("{*}structMap")
    maps.sort(key=lambda each: each.get("TYPE", "").upper() != "PHYSICAL")
    pages = next(filter(None, (_pages(each, files) for each in maps)), [])
    mapped = {file for page in pages for file in page.files}
    groups = {file.group for file in mapped if file.is_xml}
    rest = [f for f in files.values() if f.is_xml and f not in mapped]
    pages += [ListedPage("", [file]) for file in rest if not groups or file.group in groups]
    return Mets(pages, metadata_in(root, source))


def metadata_in(root: Element, source: SourceFile) -> Metadata:
    """Reads MODS, and the details that Transkribus keeps of a document."""
    found = {"title": root.get("LABEL", "")}
    for key, places in _PLACES.items():
        texts = (_text(root, *place.split("/")) for place in places)
        found[key] = next(filter(None, texts), found.get(key, ""))
    for name in root.iterfind(".//{*}mods/{*}name"):
        if not found["author"] and _text(name, "role", "roleTerm") in ("aut", "author", "cre"):
            parts = (part.text or "" for part in name.iterfind("{*}namePart"))
            found["author"] = _text(name, "displayForm") or ", ".join(parts)
    return changed({}, found, source.warn)


def _text(root: Element, first: str, *further: str) -> str:
    element = next(root.iter(f"{{*}}{first}"), None)
    path = "/".join(f"{{*}}{name}" for name in further) or "."
    return "" if element is None else " ".join(element.findtext(path, "").split())


def _listed(file: Element) -> Listed:
    places = (place.get(_HREF) or place.get("href") or place.get("LOCREF") for place in file)
    href = next(filter(None, places), "")
    parent, kind = file.getparent(), file.get("MIMETYPE", "").lower()
    group = "" if parent is None else parent.get("USE") or parent.get("ID") or ""
    is_xml = "xml" in kind or href.lower().endswith(".xml")
    is_image = not is_xml and (kind.startswith("image/") or not kind)
    is_small = group.upper().startswith(_SMALL)
    return Listed(href, group, is_xml, is_image and not is_small, file.sourceline or 0)


def _pages(structure: Element, files: dict[str, Listed]) -> list[ListedPage]:
    pages, waiting = [], [structure]
    while waiting:
        division = waiting.pop()
        pointers = (each for fptr in division.iterfind("{*}fptr") for each in fptr.iter())
        own = [files[key] for each in pointers if (key := each.get("FILEID", "")) in files]
        inner = division.findall("{*}div")
        if own and not inner:
            label = division.get("ORDERLABEL") or division.get("LABEL") or ""
            pages.append(ListedPage(label.strip(" -"), own))
        if all(each.get("ORDER") for each in inner):
            inner.sort(key=lambda each: number(each.get("ORDER")))
        waiting += reversed(inner)
    return pages
