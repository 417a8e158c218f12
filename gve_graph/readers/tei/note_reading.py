"""Turns each `note` into a note, on the passage that it points to or else where it stands."""

import re
from collections.abc import Iterator
from functools import partial

from lxml import etree

from gve_graph.files.xml_parsing import BLANKS, Element
from gve_graph.formats.notes import Content, End, Start, note_markup
from gve_graph.model.stated_markup import Markup
from gve_graph.readers.tei import vocabulary as tei
from gve_graph.readers.tei.character_rules import CharacterRules
from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.entries import sigla_of
from gve_graph.readers.tei.events import KeptElement
from gve_graph.readers.tei.own_marks import ID_PREFIX, own_markup
from gve_graph.readers.tei.scope import Scope
from gve_graph.readers.tei.tagging import Tagger
from gve_graph.readers.tei.vocabulary import name_of, pointer

_POINTER = re.compile(r"#range\(\s*([^,()\s]+)\s*,\s*([^,()\s]+)\s*\)|(\S+)")
_PLACING = ("target", "targetEnd", "resp", "type", tei.AUTHOR, "xml:space")
_IN_NOTE = ("{*}note", "{*}witDetail")
_APART = (*_IN_NOTE, "{*}teiHeader", *(f"{{*}}{name}" for name in tei.REGISTERS))
_WITHOUT_BLANKS = ("subst", "choice", "app")

_Range = tuple[Element, Element]
"""A passage runs from the start of one element to the end of the other."""


class NoteReader:
    """Asks the scope to open and close each note as the walk passes the ends of its passage."""

    def __init__(
        self, document: TeiFile, scope: Scope, tagger: Tagger, characters: CharacterRules
    ) -> None:
        self._document = document
        self._scope = scope
        self._tagger = tagger
        self._characters = characters
        self._tags: dict[Element, KeptElement] = {}
        self._open: dict[_Range, list[KeptElement]] = {}
        self._parts = set(document.parts)
        notes = [note for note in document.find("note", "witDetail") if self._is_note(note)]
        self._calls = self._find_calls() if any(map(tei.id_of, notes)) else {}
        for note in notes:
            for passage in self._passages(note):
                scope.at_start(passage[0], partial(self._start, note, passage))

    def finish(self) -> None:
        """Closes the notes whose end came before their start."""
        for passage in list(self._open):
            self._end(passage)

    def _start(self, note: Element, passage: _Range) -> None:
        scope = self._scope
        known = self._tags.get(note)
        if known is None:
            markup = self._markup(note)
            tag = self._tags[note] = self._tagger.open_apart(markup, note, scope.cover)
        else:
            tag = self._tagger.reopen(known)
        if passage not in self._open:
            scope.at_end(passage[1], partial(self._end, passage))
        self._open.setdefault(passage, []).append(tag)

    def _end(self, passage: _Range) -> None:
        for tag in reversed(self._open.pop(passage, ())):
            self._tagger.close_apart(tag)

    def _is_note(self, note: Element) -> bool:
        """Notes in the header, in registers and in other notes are not about a passage."""
        if name_of(note) == "witDetail" and not tei.has_text(note):
            return False
        around = _IN_NOTE if note.get("target") else _APART
        return next(note.iterancestors(*around), None) is None

    def _in_text(self, element: Element) -> bool:
        return element in self._parts or not self._parts.isdisjoint(element.iterancestors())

    def _find_calls(self) -> dict[str | None, Element]:
        """A footnote may stand apart, and be called by a `ptr` or `ref` in the text."""
        calls: dict[str | None, Element] = {}
        for call in self._document.find("ptr", "ref"):
            if self._in_text(call) and next(call.iterancestors("{*}note"), None) is None:
                calls.setdefault(pointer(call.get("target")), call)
        calls.pop(None, None)
        return calls

    def _passages(self, note: Element) -> list[_Range]:
        app = next(note.iterancestors("{*}app"), None)
        found = list(self._targets(note))
        if app is not None:
            found = [each for each in found if not _is_unread_reading(each[0])]
            holder = next(note.iterancestors("{*}app", "{*}lem", "{*}rdg"))
            is_own = holder is app or _is_unread_reading(holder)
            end = self._document.lemma_ends.get(app, app)
            found = [
                (app, end) if name_of(each[0]) == "lem" and end is not app else each
                for each in found
            ]
            return found or [(app, end) if is_own else (note, note)]
        if found:
            return found
        if (call := self._calls.get(tei.id_of(note))) is not None and _line_of(note) is None:
            return [(call, call)]
        if not self._in_text(note):
            return []
        if lost := [key for key in note.get("target", "").split() if key.startswith("#")]:
            problem = f"the text has no {lost[0][1:]}, so this note stays where it stands"
            self._document.warn(f"pointer without a target: {problem}", note)
        return [(note, note)]

    def _targets(self, note: Element) -> Iterator[_Range]:
        """A note that points back to an anchor in its line is about the text between the two."""
        last = self._element(pointer(note.get("targetEnd")))
        target = note.get("target") or note.get("corresp") or ""
        if not target and last is not None and self._in_text(note):
            yield note, last
        for first_key, last_key, key in _POINTER.findall(target):
            first = self._element(pointer(key or first_key))
            end = self._element(pointer(last_key)) if last_key else last
            if first is None or first is note or note in first.iterancestors():
                continue
            if end is None and self._reaches_back(note, first):
                end = note
            yield first, first if end is None else end

    def _reaches_back(self, note: Element, anchor: Element) -> bool:
        if name_of(anchor) not in ("anchor", tei.PLACE) or not self._in_text(note):
            return False
        line = _line_of(note)
        if line is None or (not note.get("corresp") and line is not _line_of(anchor)):
            return False
        return self._document.order[anchor] < self._document.order[note]

    def _element(self, key: str | None) -> Element | None:
        found = self._document.ids.get(key) if key else None
        return found if found is not None and self._in_text(found) else None

    def _markup(self, note: Element) -> Markup:
        document = self._document
        authors = [document.name_for(key) for key in tei.pointers(note.get("resp"))]
        kind = note.get("type") or (name_of(note) if name_of(note) == "witDetail" else None)
        author = note.get(tei.AUTHOR) or " ".join(authors)
        markup = note_markup(self._content(note), kind, author)
        for key, value in self._tagger.annotations(note).items():
            if key not in _PLACING and not value.lstrip("#").startswith(ID_PREFIX):
                markup.annotations.setdefault(key, value)
        if own := own_markup(note):
            markup.annotations.pop("n", None)
            del markup.annotations["ana"]
            markup.annotations.update(own.annotations)
        return markup

    def _content(self, note: Element) -> Content:
        """White space collapses as in the text, and each paragraph is a line."""
        exact = note.get(tei.XML_SPACE) == "preserve"
        content: Content = []
        separator, has_text = "", False

        def write(text: str | None, parent: Element | None) -> None:
            nonlocal separator, has_text
            words = (text or "") if exact and has_text else (text or "").lstrip(BLANKS)
            if text and not words and parent is not None and name_of(parent) in _WITHOUT_BLANKS:
                return
            if text and len(words) < len(text):
                separator = separator or " "
            if words:
                trimmed = words if exact else tei.collapsed(words).rstrip(" ")
                flush()
                content.append(trimmed)
                separator, has_text = " " * (not exact and words[-1] in BLANKS), True

        def flush() -> None:
            nonlocal separator
            if separator and has_text:
                content.append(separator)
            separator = ""

        skipped: set[Element] = set()
        walk = etree.iterwalk(note, events=("start", "end"))
        for action, element in walk:
            name = name_of(element).rpartition("}")[2]
            is_kept = element is not note and element not in skipped and name != tei.PLACE
            is_kept = is_kept and name != "lb"
            breaks = name in tei.BLOCKS or (name == "lb" and element.get("break") != "no")
            if action == "end":
                if is_kept:
                    content.append(End(name))
                if breaks and not exact:
                    separator = "\n"
                if element is not note:
                    write(element.tail, element.getparent())
                continue
            if element in skipped:
                walk.skip_subtree()
                continue
            if name == "choice":
                skipped.update(self._characters.side_of(element)[1])
            if name == "lb" and exact:
                write("\n", None)
            elif breaks and not exact:
                separator = "\n"
            elif not exact and _ends_word(element, name):
                separator = separator or " "
            if is_kept:
                if tei.has_text(element):
                    flush()
                own = own_markup(element)
                attributes = own.annotations if own else self._tagger.annotations(element)
                content.append(Start(own.name if own else name, attributes))
            if name == "g" and not element.text:
                write(self._characters.glyph(element), None)
            write(tei.GAP if name == "gap" else element.text, element)
        return content


def _ends_word(element: Element, name: str) -> bool:
    if name == "space":
        return "0" not in map(element.get, ("quantity", "extent"))
    return name in ("pb", "cb") and element.get("break") == "yes"


def _line_of(element: Element) -> Element | None:
    return next((each for each in element.iterancestors() if name_of(each) in tei.LINES), None)


def _is_unread_reading(element: Element) -> bool:
    """A reading that no witness has, or that has no text, leaves a note nothing to lie on."""
    if name_of(element) != "rdg":
        return False
    return not (sigla_of(element) or element.get("varSeq")) or not tei.has_text(element)
