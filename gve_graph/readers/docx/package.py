"""Finds the parts of a `.docx` by their relationships, and never looks outside the archive."""

import posixpath
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import unquote

from gve_graph.files.archives import Archive, member_beside
from gve_graph.files.source_file import SourceFile
from gve_graph.files.xml_parsing import Element
from gve_graph.readers.tracked.containers import not_a_document, parsed

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
MATH = "{http://schemas.openxmlformats.org/officeDocument/2006/math}"
RELATIONSHIP = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}"

_STRICT = {
    "wordprocessingml/main": W,
    "officeDocument/math": MATH,
    "officeDocument/relationships": RELATIONSHIP,
}
"""Strict Open XML has the same elements under other namespaces."""


class _Relationship(NamedTuple):
    kind: str
    target: str
    is_external: bool


class Package:
    """`main` is the name of the part that has the `body`."""

    def __init__(self, source: SourceFile, archive: Archive) -> None:
        self._source = source
        self._archive = archive
        self._names = {name.lower(): name for name in archive.names()}
        self._relationships: dict[str, dict[str, _Relationship]] = {}
        self._notes: dict[str, dict[str, Element]] = {}
        self.main = next(self._related("", "officeDocument"), "word/document.xml")
        if self.main not in archive and "word/" not in {name[:5] for name in self._names}:
            raise not_a_document(source)
        body = self._parsed(self.main).find(W + "body")
        if body is None:
            raise not_a_document(source)
        self.body = body

    def parts(self, kind: str) -> Iterator[Element]:
        return map(self._parsed, self._related(self.main, kind))

    def part(self, kind: str) -> Element | None:
        name = self.name_of(kind)
        return self._parsed(name) if name in self._archive else None

    def name_of(self, kind: str) -> str:
        return next(self._related(self.main, kind), f"word/{kind}.xml")

    def properties(self) -> Element | None:
        name = next(self._related("", "core-properties"), "docProps/core.xml")
        return self._parsed(name) if name in self._archive else None

    def notes(self, kind: str) -> dict[str, Element]:
        """Gives each `comment`, `footnote` or `endnote` by its ID."""
        if kind not in self._notes:
            root = self.part(f"{kind}s")
            found = () if root is None else root.iterchildren(W + kind)
            self._notes[kind] = {note.get(W + "id", ""): note for note in found}
        return self._notes[kind]

    def address(self, part: str, key: str) -> str:
        """Gives what a hyperlink in a part points to, as text."""
        found = self._relationships_of(part).get(key)
        return found.target if found else ""

    def _related(self, part: str, kind: str) -> Iterator[str]:
        targets = (
            member_beside(part, unquote(each.target)) or ""
            for each in self._relationships_of(part).values()
            if each.kind == kind and not each.is_external
        )
        names = dict.fromkeys(target.lower() for target in targets)
        return (self._names[name] for name in names if name in self._names)

    def _relationships_of(self, part: str) -> dict[str, _Relationship]:
        if part not in self._relationships:
            folder, name = posixpath.split(part)
            listing = self._names.get(posixpath.join(folder, "_rels", f"{name}.rels").lower())
            self._relationships[part] = {
                each.get("Id", ""): _Relationship(
                    each.get("Type", "").rpartition("/")[2],
                    each.get("Target", ""),
                    each.get("TargetMode") == "External",
                )
                for each in (self._parsed(listing) if listing else ())
            }
        return self._relationships[part]

    def _parsed(self, name: str) -> Element:
        content = self._archive.read(name)
        if b"purl.oclc.org/ooxml/" in content[:4000]:
            for strict, usual in _STRICT.items():
                old = f"http://purl.oclc.org/ooxml/{strict}"
                for quote in "\"'":
                    content = content.replace(
                        f"={quote}{old}{quote}".encode(), f'="{usual[1:-1]}"'.encode()
                    )
        return parsed(self._source, content, name)
