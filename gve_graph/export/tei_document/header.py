"""Gives hands, stages and authors an id to point to, and adds their entries to the header."""

import re
from collections.abc import Sequence
from urllib.parse import quote

from gve_graph.export.tei_document.draft import Draft
from gve_graph.export.tei_document.source_map import NotInPlaceError, Spot
from gve_graph.export.xml_text import attribute, escape, is_id
from gve_graph.files.xml_parsing import BLANKS
from gve_graph.files.xml_tags import Tags
from gve_graph.readers.tei.header import title_element
from gve_graph.readers.tei.own_marks import NAMED, is_named
from gve_graph.readers.tei.vocabulary import WRAPPERS, id_of, name_of

_CONTAINERS = {
    "change": ("<creation>", '<listChange ordered="true">', "</listChange>", "</creation>"),
    "handNote": ("<handNotes>", "</handNotes>"),
    "person": ("<particDesc>", "<listPerson>", "</listPerson>", "</particDesc>"),
}
_LAST_LINE = re.compile(r"(\r\n|\n|\r)[ \t]*\Z")


class Header:
    """A page without a header has pointers that spell the names, and no entries."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._source = source = draft.source
        self._entries: dict[str, list[str]] = {name: [] for name in _CONTAINERS}
        self._ids = {
            (name_of(element), element.get("n")): id_of(element) or ""
            for element in source.document.root.iter("{*}handNote", "{*}person")
            if is_named(element)
        }
        self._header = self._find()

    def pointer(self, kind: str, name: str) -> str:
        """Returns the pointer to a `handNote`, `change` or `person` of that name."""
        document = self._source.document
        if (kind, name) not in self._ids:
            if kind != "change" and name in document.ids and document.name_for(name) == name:
                key = name
            elif self._header is None:
                key = name if is_id(name) else quote(name, safe="")
            else:
                wish = re.sub(r"[^A-Za-z0-9_.-]+", "-", name)
                key = self._draft.new_id(
                    name if is_id(name) else wish if is_id(wish) else f"_{wish}"
                )
                content = (
                    f"<persName>{escape(name)}</persName>" if kind == "person" else escape(name)
                )
                own = f'xml:id="{key}"{attribute("n", name)} ana="{NAMED}"'
                self._entries[kind].append(f"<{kind} {own}>{content}</{kind}>")
            self._ids[kind, name] = key
        return f"#{self._ids[kind, name]}"

    def set_title(self, title: str) -> bool:
        element = title_element(self._source.document)
        if element is not None:
            tags = self._source.tags(element)
            self._draft.replace(tags.opened, tags.closing)
            self._draft.insert(self._draft.first(Spot(tags.opened, tags)), escape(title))
        return element is not None

    def set_operations(self, lines: Sequence[str]) -> None:
        """Writes the list of operations, in place of the one that the header has."""
        source = self._source
        if codes := source.document.operations_list:
            listed = source.tags(next(codes[0].iterancestors("{*}list"), codes[0]))
            self._draft.remove(listed, self._line_start(listed.start).join(lines) or "<p/>")
            return
        file = self._child(self._header, "fileDesc")
        if file is None:
            raise NotInPlaceError("it has no header that could list the operations of a branch")
        if lines:
            self._append(file, ["<sourceDesc>", *lines, "</sourceDesc>"])

    def finish(self) -> None:
        profile, lines = self._child(self._header, "profileDesc"), list[str]()
        for kind, entries in self._entries.items():
            tags = _CONTAINERS[kind]
            if entries and (container := self._container(kind, profile)):
                self._append(container, entries)
            elif entries:
                lines += *tags[: len(tags) // 2], *entries, *tags[len(tags) // 2 :]
        if lines and profile:
            self._append(profile, lines)
        elif lines and self._header:
            history = self._child(self._header, "revisionDesc")
            self._append(self._header, ["<profileDesc>", *lines, "</profileDesc>"], history)

    def _find(self) -> Tags | None:
        """Returns the header of the first document, which in a corpus is the first member's."""
        holder: Tags | None = self._source.all_tags[0]
        header = None
        while holder is not None and holder.name in WRAPPERS:
            header = self._child(holder, "teiHeader") or header
            holder = next((c for c in self._source.children(holder) if c.name in WRAPPERS), None)
        return header

    def _child(self, parent: Tags | None, name: str) -> Tags | None:
        children = self._source.children(parent) if parent else []
        return next((child for child in children if child.name == name), None)

    def _container(self, kind: str, profile: Tags | None) -> Tags | None:
        """Returns the list that has our earlier entries of this kind, or that can take them."""
        inner = self._source.within(profile.opened, profile.closing) if profile else []
        own = [t for t in inner if t.name == kind and is_named(self._source.element(t))]
        if own or kind == "person":
            return own[-1].parent if own else None
        if kind == "handNote":
            return self._child(profile, "handNotes")
        return self._child(self._child(profile, "creation"), "listChange")

    def _line_start(self, offset: int) -> str:
        """Returns the line end and the indentation before an offset that starts a line."""
        found = _LAST_LINE.search(self._source.text, max(0, offset - 200), offset)
        return found[0] if found else ""

    def _append(self, parent: Tags, lines: Sequence[str], before: Tags | None = None) -> None:
        """Adds lines to an element, indented as its other children are, and changes no other."""
        children, offset = self._source.children(parent), before.start if before else parent.closing
        start = self._line_start(children[-1].start if children else offset)
        while offset > parent.opened and self._source.text[offset - 1] in BLANKS:
            offset -= 1
        position = self._draft.last(Spot(offset, parent))
        self._draft.insert(position, "".join(start + line for line in lines))
