"""Writes a work's title, metadata and order into the file that includes its pages."""

import posixpath
from collections.abc import Iterable, Iterator, Mapping
from urllib.parse import quote, unquote

from gve_graph.export.tei.edited_xml import EditedXml
from gve_graph.export.tei.header_metadata import state, with_description
from gve_graph.export.tei_document.metadata import list_entities
from gve_graph.export.whole_work import WholeWork
from gve_graph.export.xml_text import attribute, escape
from gve_graph.files.saving import EncodedText
from gve_graph.files.xml_parsing import Element
from gve_graph.model.entities import Entity
from gve_graph.model.source_document import SourceDocument
from gve_graph.model.works import Part
from gve_graph.readers.tei.document import included_parts
from gve_graph.readers.tei.header import main_title
from gve_graph.readers.tei.vocabulary import name_of, words_of
from gve_graph.readers.tei.works import label_around, label_in

_XINCLUDE = "http://www.w3.org/2001/XInclude"


def rewritten(
    whole: WholeWork,
    source: SourceDocument,
    parts: Mapping[str, Part],
    labels: Mapping[str, str],
    entities: Iterable[Entity],
    folders: list[str],
) -> EncodedText:
    """Returns the work's own file.

    Args:
        whole: The work, which gets the warnings.
        source: Its file as it was read.
        parts: Its parts in order, by the paths of their files.
        labels: The labels that the files of the stored parts give, by the same paths.
        entities: The entities that the parts mention, and have no header to list in.
        folders: The names of the folders around the file, as far as they are known.
    """
    ordered, work = EditedXml(source, includes=False), whole.work
    includes = {each: file_of(each, folders) for each in included_parts(ordered.root)}
    around = {path: label_around(include) for include, path in includes.items()}
    if changed := [p for p, own in labels.items() if parts[p].label != (own or around.get(p, ""))]:
        problem = f"the labels of {len(changed):,} parts, such as {changed[0]}, are not written"
        whole.warn([f"{problem}; --to tei keeps them"])
    whole.warn(_reorder(ordered, includes, list(parts), source))
    xml = EditedXml(ordered.kept)
    title = main_title(next(xml.root.iter("{*}titleStmt"), None))
    if title is not None and xml.can_change(title) and work.title != words_of(title):
        xml.rewrite(title, escape(work.title))
        xml.commit()
    elif work.title != ("" if title is None else words_of(title)):
        whole.warn(["the title is left out, since the file has no place for it"])
    whole.warn(state(xml, with_description(work.metadata, work.description), None))
    if unlisted := list_entities(xml, entities):
        whole.warn([f"the file has no header that could list {', '.join(e.id for e in unlisted)}"])
    return xml.document()


def file_of(include: Element, folders: list[str]) -> str:
    """Returns the path that an include names, from the including file's folder."""
    return _plain(unquote(include.get("href", "")), folders)


def label_in_file(kept: SourceDocument) -> str:
    return label_in(EditedXml(kept, includes=False).root)


def _plain(path: str, folders: list[str]) -> str:
    path = posixpath.normpath(path)
    for size in range(len(folders), 0, -1):
        detour = "../" * size + "/".join(folders[-size:]) + "/"
        if path.startswith(detour):
            return path.removeprefix(detour)
    return path


def _pages(path: str, source: SourceDocument, above: tuple[str, ...] = ()) -> Iterator[str]:
    """Yields the path, or the pages' paths if its file only includes them."""
    inner = []
    if path in source.included and path not in above:
        kept = SourceDocument(path, source.included[path], source.encoding)
        inner = included_parts(EditedXml(kept).root)
    for include in inner:
        own = posixpath.join(posixpath.dirname(path), file_of(include, []))
        yield from _pages(posixpath.normpath(own), source, (*above, path))
    if not inner and not path.startswith("/") and ":" not in path and path != source.name:
        yield path


def _reorder(
    xml: EditedXml, includes: dict[Element, str], wanted: list[str], source: SourceDocument
) -> list[str]:
    """Deals the includes out to their places anew. Those that name no page stay where they are."""
    pages = {include: list(_pages(path, source)) for include, path in includes.items()}
    if list(dict.fromkeys(path for own in pages.values() for path in own)) == wanted:
        return []
    places = [include for include in includes if pages[include]]
    if not places or not xml.can_change(*places):
        return ["the order of the parts is not written, since the includes cannot be changed"]
    spans = [_span(xml, include) for include in places]
    texts = {includes[each]: xml.text[a:b] for each, (a, b) in zip(places, spans, strict=True)}
    name = xml.tags(places[-1]).qualified_name
    prefix = name.rpartition(":")[0]
    declared = xml.root.nsmap.get(prefix or None) == _XINCLUDE
    namespace = "" if declared else attribute(f"xmlns:{prefix}".rstrip(":"), _XINCLUDE)
    new = [texts.get(p) or f"<{name}{namespace}{attribute('href', quote(p))}/>" for p in wanted]
    for number, (start, end) in enumerate(spans, 1):
        line, own = xml.line_start(start), new[number - 1 : number if number < len(spans) else None]
        xml.splice(start - len(line) * (not own), end, line.join(own))
    xml.commit()
    if nested := [includes[each] for each in places if pages[each] != [includes[each]]]:
        return [f"the order has changed, so the pages of {', '.join(nested)} are included singly"]
    return []


def _span(xml: EditedXml, include: Element) -> tuple[int, int]:
    """An include moves together with the element that labels it."""
    tags, previous, parent = xml.tags(include), include.getprevious(), include.getparent()
    if previous is not None and name_of(previous) == "pb":
        return xml.tags(previous).start, tags.end
    if parent is not None and label_around(include) and name_of(parent) in ("surface", "div"):
        tags = xml.tags(parent)
    return tags.start, tags.end
