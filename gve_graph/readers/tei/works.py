"""Reads a file that only includes pages as a work, and its `msItem` elements as further works."""

import os
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from gve_graph.files.source_file import SourceFile
from gve_graph.files.xml_parsing import Element, parse
from gve_graph.model.errors import InputError, cited
from gve_graph.model.metadata import Metadata, inheriting
from gve_graph.model.names import MAX_NAME, name_from_title
from gve_graph.model.source_document import SourceDocument
from gve_graph.model.works import MAX_PARTS, Part, Work
from gve_graph.readers.tei.document import TeiFile, included_parts
from gve_graph.readers.tei.header import title_of
from gve_graph.readers.tei.includes import MAX_INCLUDE_DEPTH, Includer, NotIncludedError, target
from gve_graph.readers.tei.metadata import date_in, dates_of_items, metadata_of
from gve_graph.readers.tei.proper_names import name_in
from gve_graph.readers.tei.vocabulary import id_of, name_of, pointers


class _Page(NamedTuple):
    """A part, with the ids by which a `locus` may point to it."""

    part: Part
    ids: set[str | None]


def read_works(document: TeiFile, source: SourceFile, kept: SourceDocument) -> list[Work]:
    """Returns the file's own work first. `kept` gains the files that the header includes."""
    nested: dict[str, bytes] = {}
    found = {page.part.file: page for page in _pages(document.includes, source, source, (), nested)}
    pages = list(found.values())
    for include in document.includes:
        include.tag = "part"
    Includer(source, kept.included, complete=False).resolve(document.root)
    kept.included.update(nested)
    metadata = metadata_of(document.root, document.warn)
    title, description = metadata.pop("title", title_of(document)), metadata.pop("description", "")
    parts = tuple(page.part for page in pages)
    name = source.name or Path(source.path).stem
    whole = Work(name, title, description, metadata, parts, True, kept)
    return [whole, *_Contents(document, whole, pages).works()]


def _pages(
    includes: list[Element],
    file: SourceFile,
    top: SourceFile,
    above: tuple[Path, ...],
    between: dict[str, bytes],
) -> Iterator[_Page]:
    """`between` gains each included file that itself only includes pages."""
    for include in includes[:MAX_PARTS]:
        href, line = include.get("href", ""), include.sourceline or 0
        named = Path(os.path.normpath(Path(file.path).parent / unquote(href)))
        path = Path(os.path.relpath(named, Path(top.path).parent)).as_posix()
        page = _Page(Part("", label_around(include), path), {named.stem})
        try:
            if not file.stands_alone:
                real = target(href, file, as_text=include.get("parse") == "text")[1]
                if real in above or real == Path(file.path).resolve():
                    raise NotIncludedError("includes itself")
                if include.get("parse") != "text":
                    inner = SourceFile.open(named, top.encoding)
                    root = parse(inner)
                    if (nested := included_parts(root)) and len(above) < MAX_INCLUDE_DEPTH:
                        inner.notices, between[path] = top.notices, inner.content
                        yield from _pages(
                            nested, inner, top, (*above, Path(file.path).resolve()), between
                        )
                        continue
                    page = _described(page, root)
        except NotIncludedError as reason:
            file.warn(f"missing part: {href} {reason}", line)
            if not reason.is_absent:
                continue
        except InputError:
            pass  # Loading the part reports its fault.
        yield page


def _described(page: _Page, root: Element) -> _Page:
    marks = [root, *root.iter("{*}surface", "{*}pb", "{*}text", "{*}div")]
    label = label_in(root) or page.part.label
    return _Page(page.part._replace(label=label), page.ids | set(map(id_of, marks)))


def label_in(root: Element) -> str:
    """Returns the label that a page's own file gives it."""
    leaf = next(root.iter("{*}surface", "{*}pb"), None)
    return _label(root) or ("" if leaf is None else _label(leaf))


def _label(element: Element) -> str:
    folios = (value for key, value in element.items() if key.rpartition("}")[2] == "folio")
    labels = map(name_in, element.iterchildren("{*}label"))
    is_page = name_of(element) == "surface"
    return (next(folios, "") or element.get("n") or (next(labels, "") if is_page else "")).strip()


def label_around(include: Element) -> str:
    parent, previous = include.getparent(), include.getprevious()
    if previous is not None and name_of(previous) == "pb":
        return _label(previous)
    return _label(parent) if parent is not None and len(parent) == 1 else ""


class _Contents:
    def __init__(self, document: TeiFile, whole: Work, pages: list[_Page]) -> None:
        self._document = document
        self._whole = whole
        self._by_id = {key: n for n, page in reversed(list(enumerate(pages))) for key in page.ids}
        self._by_label = {page.part.label: n for n, page in reversed(list(enumerate(pages)))}

    def works(self) -> Iterator[Work]:
        whole, taken = self._whole, set[str]()
        for number, item in enumerate(self._document.root.iter("{*}msItem"), 1):
            loci = [*item.iterchildren("{*}locus"), *item.iterfind("{*}locusGrp/{*}locus")]
            positions = dict.fromkeys(n for locus in loci for n in self._positions(locus))
            parts = tuple(whole.parts[n] for n in positions)
            lineage = [item, *item.iterancestors("{*}msItem")]
            title = ": ".join(filter(None, (_stated(each, "title") for each in reversed(lineage))))
            if not parts or (parts == whole.parts and title in ("", whole.title)):
                continue
            mark = name_from_title(item.get("n", ""))[:20]
            mark = mark if mark and mark.isprintable() and mark not in taken else f"item-{number}"
            taken.add(mark)
            metadata: Metadata = {}
            for each in lineage:
                own = date_in(dates_of_items([each]), lambda *_: None)
                own |= {"author": author} if (author := _stated(each, "author")) else {}
                metadata = inheriting(metadata, own)
            yield replace(
                whole,
                name=f"{whole.name[: MAX_NAME - len(mark) - 1]}-{mark}",
                title=title or f"{whole.title or whole.name}, {mark}",
                metadata=inheriting(metadata, whole.metadata),
                description="",
                parts=parts,
                source=None,
            )

    def _positions(self, locus: Element) -> Iterator[int]:
        for key in pointers(locus.get("target")):
            if key in self._by_id:
                yield self._by_id[key]
            else:
                self._document.warn(f"missing part: no included page has the id {key}", locus)
        first = locus.get("from")
        if first and not locus.get("target"):
            last = locus.get("to") or first
            start, end = self._folio(first, "r"), self._folio(last, "v")
            if start is None or end is None or start > end:
                pages = f"{cited(first)} to {cited(last)}"
                self._document.warn(f"missing part: no included pages go from {pages}", locus)
            else:
                yield from range(start, end + 1)

    def _folio(self, label: str, side: str) -> int | None:
        """A leaf's number without a side means its recto at the start, and its verso at the end."""
        found = (self._by_label.get(each) for each in (label, label + side, label + "r"))
        return next((n for n in found if n is not None), self._by_id.get(label.lstrip("#")))


def _stated(item: Element, name: str) -> str:
    found = [*item.iterchildren(f"{{*}}{name}"), *item.iterfind(f"{{*}}bibl/{{*}}{name}")]
    return "; ".join(filter(None, map(name_in, found[: 1 if name == "title" else None])))
