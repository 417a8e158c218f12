"""Changes elements in the text of an XML file, and leaves every other byte as it is."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from gve_graph.export.xml_text import attribute
from gve_graph.files.saving import EncodedText
from gve_graph.files.source_file import SourceFile
from gve_graph.files.xml_parsing import BLANKS, Element, exact_text, parse
from gve_graph.files.xml_tags import Tags, find_tags
from gve_graph.model.source_document import SourceDocument
from gve_graph.readers.tei.includes import Includer
from gve_graph.readers.tei.vocabulary import name_of

_ATTRIBUTE = re.compile(r"""\s+([^\s=]+)\s*=\s*(?:"[^"]*"|'[^']*')""")
_NAME_IN_TAG = re.compile(r"(</?)(?=\w)")
_LAST_LINE = re.compile(r"(\r\n|\n|\r)[ \t]*\Z")


class EditedXml:
    """Collects changes to elements of `root`. `commit` makes them, and parses the file anew.

    With `includes`, `root` also has the elements of included files, which cannot be changed.
    """

    def __init__(self, kept: SourceDocument, *, includes: bool = True) -> None:
        self._includes = includes
        self._edits: list[tuple[int, int, str]] = []
        self._read(kept)

    @classmethod
    def of(cls, text: str) -> "EditedXml":
        return cls(SourceDocument("new.xml", text.encode()))

    def _read(self, kept: SourceDocument) -> None:
        self.kept = kept
        self._source = SourceFile(kept.name, kept.content, kept.encoding, stands_alone=True)
        self.root = parse(self._source)
        self._own: list[Element] | None = None
        if self._includes and kept.included:
            self._own = list(self.root.iter())
            Includer(self._source, kept.included, complete=True).resolve(self.root)
        for name in ("text", "_tags"):
            self.__dict__.pop(name, None)

    @cached_property
    def text(self) -> str:
        text, self._encode = exact_text(self._source)
        return text

    @cached_property
    def _tags(self) -> dict[Element, Tags]:
        """Is empty if entities hold elements, since no element can then be found in the text."""
        elements, tags = self._own or list(self.root.iter()), find_tags(self.text)
        return dict(zip(elements, tags, strict=True)) if len(elements) == len(tags) else {}

    def document(self) -> EncodedText:
        return EncodedText.of(self.text, self.kept.content)

    def can_change(self, *elements: Element) -> bool:
        return all(element in self._tags for element in elements)

    def tags(self, element: Element) -> Tags:
        return self._tags[element]

    def splice(self, start: int, end: int, raw: str = "") -> None:
        self._edits.append((start, end, raw))

    def rewrite(
        self, element: Element, content: str | None, attributes: Mapping[str, str] | None = None
    ) -> None:
        """Gives an element other content, unless that is None. An empty value removes its key."""
        tags, waiting = self._tags[element], dict(attributes or {})

        def changed(found: re.Match[str]) -> str:
            return attribute(found[1], waiting.pop(found[1])) if found[1] in waiting else found[0]

        end = tags.opened - 1 - tags.is_single
        start = _ATTRIBUTE.sub(changed, self.text[tags.start : end])
        self.splice(tags.start, end, start + "".join(attribute(*pair) for pair in waiting.items()))
        if content and tags.is_single:
            self.splice(end, tags.end, f">{_prefixed(content, tags)}</{tags.qualified_name}>")
        elif content is not None and not tags.is_single:
            self.splice(tags.opened, tags.closing, _prefixed(content, tags))

    def remove(self, element: Element) -> None:
        """Removes an element, and its line if it has one to itself."""
        tags = self._tags[element]
        self.splice(tags.start - len(self.line_start(tags.start)), tags.end)

    def add(self, parent: Element, lines: Sequence[str], before: Sequence[str] = ()) -> None:
        """Adds lines before the first child with one of these names, or else at the end."""
        tags = self._tags[parent]
        if tags.is_single:
            self.rewrite(parent, "".join(lines))
            return
        children = [self._tags[child] for child in parent if child in self._tags]
        following = (self._tags.get(child) for child in parent if name_of(child) in before)
        offset = next((each.start for each in following if each), tags.closing)
        start = self.line_start(children[-1].start if children else offset)
        while offset > tags.opened and self.text[offset - 1] in BLANKS:
            offset -= 1
        self.splice(offset, offset, _prefixed("".join(start + line for line in lines), tags))

    def add_after(self, sibling: Element, lines: Sequence[str]) -> None:
        tags = self._tags[sibling]
        start = self.line_start(tags.start)
        self.splice(tags.end, tags.end, _prefixed("".join(start + line for line in lines), tags))

    def line_start(self, offset: int) -> str:
        """Returns the line end and the indentation before an offset that starts a line."""
        found = _LAST_LINE.search(self.text, max(0, offset - 200), offset)
        return found[0] if found else ""

    def commit(self) -> None:
        if not self._edits:
            return
        parts, done = list[str](), 0
        for start, end, raw in sorted(self._edits, key=lambda edit: edit[:2]):
            parts += self.text[done:start], raw
            done = max(done, end)
        self._edits.clear()
        text = "".join(parts) + self.text[done:]
        self._read(replace(self.kept, content=self._encode(text)))


def _prefixed(xml: str, beside: Tags) -> str:
    """Gives new elements the namespace prefix that the document uses there."""
    prefix, colon, _ = beside.qualified_name.rpartition(":")
    return _NAME_IN_TAG.sub(lambda found: found[1] + prefix + colon, xml) if colon else xml
