"""Writes the body of an OpenDocument text, or of one of its notes, into a draft."""

import re
from collections.abc import Callable

from gve_graph.files.xml_parsing import Element
from gve_graph.model.stated_markup import Markup
from gve_graph.readers.odt.regions import Regions
from gve_graph.readers.odt.styles import DRAW, OFFICE, TABLE, TEXT, Styles
from gve_graph.readers.tracked.draft import Barrier, Changes, Draft, Restyling, Tag, has
from gve_graph.readers.tracked.notes import note_of

_BLANKS = re.compile("[ \t\r\n]+")
_NEEDS_COLLAPSING = re.compile("[\t\r\n]|  ")
_STYLE_NAME, _CHANGE_ID = TEXT + "style-name", TEXT + "change-id"
_PARAGRAPHS = (TEXT + "p", TEXT + "h")
_CHARACTERS = {TEXT + "tab": "\t", TEXT + "line-break": "\n"}
_TABLE_PARTS = {TABLE + "table": "table", TABLE + "table-row": "row", TABLE + "table-cell": "cell"}
_NOT_TEXT = {
    *(TEXT + name for name in ("tracked-changes", "number", "ruby-text", "script")),
    *(TEXT + f"{name}-source" for name in ("table-of-content", "alphabetical-index", "user-index")),
    *(TEXT + f"{name}-index-source" for name in ("illustration", "table", "object")),
    *(OFFICE + name for name in ("forms", "change-info", "binary-data", "event-listeners")),
    TEXT + "bibliography-source",
    TABLE + "covered-table-cell",
}
_ROW_FILLER = "\u200d"
"""LibreOffice puts this into an empty row, so that the row's change has some text."""


class Walker:
    """An element that it does not know, such as a field or a section, gives the text inside it."""

    def __init__(self, regions: Regions, styles: Styles, draft: Draft) -> None:
        self._regions = regions
        self._styles = styles
        self._draft = draft
        self._tag: Tag | None = None
        """The markup of the paragraph that is being read, and None between paragraphs."""
        self._around: tuple[Tag, ...] = ()
        self._rendition = ""
        self._skips_space = True
        self._lists = 0
        self._unended: Element | None = None
        self._open: dict[str, int] = {}
        self._comments: dict[str, tuple[Markup, int]] = {}
        self._comment_ends: set[str] = set()
        self._boxes: list[tuple[Element, Changes]] = []
        self._handlers: dict[object, Callable[[Element], None]] = {
            **dict.fromkeys(_NOT_TEXT, _ignore),
            **dict.fromkeys(_PARAGRAPHS, self._paragraph),
            **dict.fromkeys(_CHARACTERS, self._character),
            **dict.fromkeys(_TABLE_PARTS, self._table_part),
            TEXT + "s": self._spaces,
            TEXT + "span": self._span,
            TEXT + "a": self._link,
            TEXT + "list": self._list,
            TEXT + "note": self._note,
            TEXT + "change": self._change,
            TEXT + "change-start": self._start_change,
            TEXT + "change-end": self._end_change,
            OFFICE + "annotation": self._comment,
            OFFICE + "annotation-end": self._end_comment,
        }

    def read(self, body: Element) -> None:
        ends = body.iter(OFFICE + "annotation-end")
        self._comment_ends = {end.get(OFFICE + "name", "") for end in ends}
        self._children(body)
        self._place_boxes()
        for note, _ in self._comments.values():
            self._draft.point(note, is_tracked=False)
        for key in self._open:
            self._draft.source.warn(
                f"change without an end: {key[:40]} runs to the end of the text"
            )

    def _children(self, element: Element) -> None:
        if element.text and self._tag:
            self._text(element.text)
        for child in element:
            handler = self._handlers.get(child.tag)
            if handler is None:
                handler = self._drawing if str(child.tag).startswith(DRAW) else self._children
            handler(child)
            if child.tail and self._tag:
                self._text(child.tail)

    def _text(self, text: str) -> None:
        if _NEEDS_COLLAPSING.search(text):
            text = _BLANKS.sub(" ", text)
        if self._skips_space:
            text = text.removeprefix(" ")
        if text:
            self._write(text)
            self._skips_space = text[-1] == " "

    def _write(self, text: str) -> None:
        look = self._around
        if self._rendition:
            look = (*look, ("hi", (("rend", self._rendition),)))
        self._draft.write(text, look)
        self._skips_space = False

    def _character(self, element: Element) -> None:
        self._write(_CHARACTERS[str(element.tag)])

    def _spaces(self, element: Element) -> None:
        stated = element.get(TEXT + "c", "1")
        count = int(stated[:12]) if stated.isascii() and stated.isdigit() else 1
        self._draft.spend(count)
        if count:
            self._write(" " * count)

    def _paragraph(self, element: Element) -> None:
        outer = self._tag, self._around, self._rendition, self._skips_space
        style = element.get(_STYLE_NAME, "")
        tag = self._styles.paragraph(style)
        if element.tag == TEXT + "h":
            tag = "head", (("n", element.get(TEXT + "outline-level", "1")),)
        elif self._lists:
            tag = "item", ()
        self._tag, self._around, self._skips_space = tag, (), True
        self._rendition = self._styles.rendition("paragraph", style, "")
        self._children(element)
        self._tag, self._around, self._rendition, self._skips_space = outer
        if element is self._unended:
            return
        self._draft.end_paragraph(tag)
        # A box waits for an end of a paragraph that is there whenever the box is.
        if self._boxes and not self._tag:
            kinds = {change.kind for change in self._draft.changes}
            if all(has(changes, kind) for _, changes in self._boxes for kind in kinds):
                self._place_boxes()

    def _span(self, element: Element) -> None:
        outer = self._rendition
        self._rendition = self._styles.rendition("text", element.get(_STYLE_NAME, ""), outer)
        self._children(element)
        self._rendition = outer

    def _link(self, element: Element) -> None:
        outer, target = self._around, element.get("{http://www.w3.org/1999/xlink}href", "")
        self._around = (*outer, ("ref", (("target", target),)))
        self._children(element)
        self._around = outer

    def _list(self, element: Element) -> None:
        self._lists += 1
        self._children(element)
        self._lists -= 1

    def _table_part(self, element: Element) -> None:
        draft, name = self._draft, _TABLE_PARTS[str(element.tag)]
        outer, self._tag = self._tag, None
        self._place_boxes()
        start, barriers = len(draft.pieces), len(draft.barriers)
        with draft.block(name):
            self._children(element)
            self._place_boxes()
        self._tag = outer
        if self._styles.is_tracked(f"table-{name}", element.get(TABLE + "style-name", "")):
            self._track_with_text(start, barriers)

    def _track_with_text(self, start: int, barriers: int) -> None:
        """A tracked row or cell is inserted or deleted if all of its text is."""
        draft = self._draft
        pieces = draft.pieces[start:]
        texts = [piece for piece in pieces if piece.text and not piece.ends_paragraph]
        own: Changes = ()
        for kind, pick in (("insertion", min), ("deletion", max)):
            if texts and all(has(piece.changes, kind) for piece in texts):
                found = (
                    change for piece in texts for change in piece.changes if change.kind == kind
                )
                own += (pick(found, key=lambda change: change.date),)
        for piece in pieces:
            if piece.ends_paragraph:
                piece.changes += own
            elif piece.text == _ROW_FILLER:
                piece.text = ""
        draft.barriers[barriers:] = (
            Barrier(first, end, None if cell is None else cell + own)
            for first, end, cell in draft.barriers[barriers:]
        )

    def _change(self, element: Element) -> None:
        """Deleted text stands in its region. Within a paragraph, its last one has no end."""
        region = self._regions.by_id.get(element.get(_CHANGE_ID, ""))
        if region is None:
            self._draft.warn("change not understood: the file's list of changes lacks it")
        elif region.removed is not None and region.removed not in self._regions.placed:
            self._regions.placed.add(region.removed)
            outer = self._unended, self._tag
            last = region.removed
            while last.tag not in (*_PARAGRAPHS, TABLE + "table") and len(last):
                last = last[-1]
            self._unended = last if self._tag else None
            with self._draft.under(region.changes):
                for child in region.removed:
                    self._handlers.get(child.tag, self._blocks)(child)
            self._unended, self._tag = outer

    def _blocks(self, element: Element) -> None:
        outer, self._tag = self._tag, None
        self._children(element)
        self._tag = outer

    def _start_change(self, element: Element) -> None:
        key = element.get(_CHANGE_ID, "")
        self._change(element)
        if key in self._regions.by_id and key not in self._open:
            self._open[key] = len(self._draft.pieces)
            self._draft.changes += self._regions.by_id[key].changes
            self._draft.spend(len(self._draft.changes) ** 2)

    def _end_change(self, element: Element) -> None:
        key = element.get(_CHANGE_ID, "")
        if key in self._open:
            start, region = self._open.pop(key), self._regions.by_id[key]
            for change in region.changes:
                self._draft.leave(change)
            for change in region.formats:
                self._draft.restyle(Restyling(change, "text"), start)

    def _drawing(self, element: Element) -> None:
        count = len(self._boxes)
        self._find_boxes(element)
        if len(self._boxes) == count:
            self._draft.picture()
        elif not self._tag:
            self._place_boxes()

    def _find_boxes(self, element: Element) -> None:
        if element.tag == DRAW + "object":
            self._draft.warn("object left out: a formula or a chart is embedded here")
        elif any(str(child.tag).startswith((TEXT, TABLE)) for child in element):
            if element.tag == DRAW + "text-box" or "".join(element.itertext()).strip():
                self._boxes.append((element, self._draft.changes))
        else:
            for child in element:
                self._find_boxes(child)

    def _place_boxes(self) -> None:
        draft, boxes, self._boxes = self._draft, self._boxes, []
        for box, changes in boxes:
            outer, draft.changes = (draft.changes, self._lists), changes
            self._lists = 0
            with draft.block("floatingText"):
                self._children(box)
                self._place_boxes()
            draft.changes, self._lists = outer

    def _note(self, element: Element) -> None:
        body = element.find(TEXT + "note-body")
        if body is not None:
            kind = "endnote" if element.get(TEXT + "note-class") == "endnote" else "footnote"
            self._draft.point(note_of(self._draft_of(body), kind, self._draft.changes))
        self._skips_space = False

    def _comment(self, element: Element) -> None:
        author, date = (element.findtext(f"{{*}}{name}") or "" for name in ("creator", "date"))
        note = note_of(self._draft_of(element), "comment", (), author, date)
        name = element.get(OFFICE + "name")
        if name in self._comment_ends and name not in self._comments:
            self._comments[name] = note, len(self._draft.pieces)
        else:
            self._draft.point(note, is_tracked=False)
        self._skips_space = False

    def _end_comment(self, element: Element) -> None:
        if started := self._comments.pop(element.get(OFFICE + "name", ""), None):
            self._draft.comment(*started)

    def _draft_of(self, note: Element) -> Draft:
        body = Draft(self._draft.source, self._draft)
        Walker(self._regions, self._styles, body).read(note)
        if any(piece.point and piece.point.markup.name == "note" for piece in body.pieces):
            body.warn("note left out: it is inside another note")
        return body


def _ignore(element: Element) -> None:
    pass
