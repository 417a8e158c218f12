"""Writes the body of a Word document, or of one of its notes, into a draft."""

from collections.abc import Callable
from typing import Literal

from gve_graph.files.xml_parsing import BLANKS, Element
from gve_graph.model.stated_markup import Markup
from gve_graph.readers.docx.package import MATH, RELATIONSHIP, Package, W
from gve_graph.readers.docx.styles import Styles
from gve_graph.readers.tracked.draft import Change, Changes, Draft, Restyling, Tag, has
from gve_graph.readers.tracked.notes import note_of

_Kind = Literal["insertion", "deletion", "format"]

_COMPATIBILITY = "{http://schemas.openxmlformats.org/markup-compatibility/2006}"
_UTC = "{http://schemas.microsoft.com/office/word/2023/wordml/word16du}dateUtc"
_SPACE = "{http://www.w3.org/XML/1998/namespace}space"
_ID, _AUTHOR, _DATE = W + "id", W + "author", W + "date"
_RUN, _RUN_PROPERTIES, _RESTYLED = W + "r", W + "rPr", W + "rPrChange"
_BOX, _DELETED_TEXT = W + "txbxContent", W + "delText"
_TEXTS = {W + "t", _DELETED_TEXT, MATH + "t"}
_KINDS: dict[str, _Kind] = {
    W + "ins": "insertion",
    W + "moveTo": "insertion",
    W + "cellIns": "insertion",
    W + "del": "deletion",
    W + "moveFrom": "deletion",
    W + "cellDel": "deletion",
}
_CHARACTERS = {
    W + "tab": "\t",
    W + "ptab": "\t",
    W + "br": "\n",
    W + "cr": "\n",
    W + "noBreakHyphen": "\u2011",
    W + "softHyphen": "\u00ad",
}
_TABLE_PARTS = {W + "tbl": "table", W + "tr": "row", W + "tc": "cell"}
_TABLE_PROPERTIES = [W + name for name in ("tblPr", "tblPrEx", "trPr", "tcPr")]
_TABLE_CHANGES = {f"{tag}Change" for tag in _TABLE_PROPERTIES} | {W + "cellMerge"}
_NOT_TEXT = {
    *_TABLE_PROPERTIES,
    *(W + name for name in ("pPr", "rPr", "sdtPr", "sdtEndPr", "tblGrid", "rt", "rubyPr")),
    *(W + name for name in ("instrText", "delInstrText", "proofErr", "bookmarkStart")),
    MATH + "ctrlPr",
}


def change_of(element: Element, kind: _Kind, move: str = "") -> Change:
    get = element.get
    return Change(kind, " ".join(get(_AUTHOR, "").split()), get(_DATE, ""), get(_UTC, ""), move)


class Walker:
    """An element that it does not know, such as a content control, gives the text inside it."""

    def __init__(self, package: Package, styles: Styles, draft: Draft, part: str) -> None:
        self._package = package
        self._styles = styles
        self._draft = draft
        self._part = part
        self._around: tuple[Tag, ...] = ()
        self._look: tuple[Tag, ...] = ()
        self._restyling: Restyling | None = None
        self._keeps_space = package.body.getroottree().getroot().get(_SPACE) == "preserve"
        # The names of the open ranges of moves by their IDs, for `moveFrom` and for `moveTo`.
        self._moves: dict[str, dict[str, str]] = {W + "moveFrom": {}, W + "moveTo": {}}
        self._paragraph_moves: dict[str, str] = {}
        self._comment_starts: dict[str, int] = {}
        self._comments_read: set[str] = set()
        self._boxes: list[tuple[Element, Changes]] = []
        # For each open field, whether its code is being read, and the changes over its start.
        self._fields: list[tuple[bool, Changes]] = []
        self._hides_text = False
        self._handlers: dict[object, Callable[[Element], None]] = {
            **dict.fromkeys(_NOT_TEXT, _ignore),
            **dict.fromkeys(_KINDS, self._changed),
            **dict.fromkeys(_TEXTS, self._text),
            **dict.fromkeys(_CHARACTERS, self._character),
            **dict.fromkeys(_TABLE_PARTS, self._table_part),
            **dict.fromkeys((W + "drawing", W + "pict", W + "object"), self._drawing),
            **dict.fromkeys((W + "footnoteReference", W + "endnoteReference"), self._note),
            **dict.fromkeys((W + "commentRangeEnd", W + "commentReference"), self._end_comment),
            **dict.fromkeys((f"{tag}RangeStart" for tag in self._moves), self._start_move),
            **dict.fromkeys((f"{tag}RangeEnd" for tag in self._moves), self._end_move),
            **dict.fromkeys((W + "altChunk", W + "subDoc"), self._other_document),
            _RUN: self._run,
            MATH + "r": self._run,
            MATH + "oMath": self._formula,
            W + "p": self._paragraph,
            W + "hyperlink": self._link,
            W + "fldChar": self._field,
            W + "sym": self._symbol,
            W + "sectPr": self._section,
            W + "commentRangeStart": self._start_comment,
            _COMPATIBILITY + "AlternateContent": self._alternatives,
        }

    def read(self, body: Element) -> None:
        self._children(body)
        self._place_boxes()
        for key in list(self._comment_starts):
            self._comment(key, len(self._draft.pieces))

    def _children(self, element: Element) -> None:
        handlers, otherwise = self._handlers, self._children
        for child in element:
            handlers.get(child.tag, otherwise)(child)

    def _paragraph(self, element: Element) -> None:
        draft = self._draft
        start = len(draft.pieces)
        self._paragraph_moves = {}
        self._children(element)
        if self._hides_text and any(in_code for in_code, _ in self._fields):
            draft.warn("text left out: it is in the code of a field that goes on or has no end")
        self._fields, self._hides_text = [], False
        properties = next(element.iterchildren(W + "pPr"), None)
        if properties is None:
            draft.end_paragraph()
        else:
            self._end_paragraph(properties, start)
        if self._boxes:
            # A box waits for an end of a paragraph that is there whenever the box is.
            kinds = {change.kind for change in draft.pieces[-1].changes}
            if all(has(changes, kind) for _, changes in self._boxes for kind in kinds):
                self._place_boxes()

    def _end_paragraph(self, properties: Element, start: int) -> None:
        draft = self._draft
        own: list[Change] = []
        restylings: list[tuple[Restyling, int]] = []
        for child in properties:
            if child.tag == _RUN_PROPERTIES:
                own += [self._change(each) for each in child if each.tag in _KINDS]
                if restyling := self._restyling_of(child):
                    restylings.append((restyling, len(draft.pieces)))
            elif child.tag == W + "pPrChange":
                restylings.append((Restyling(change_of(child, "format"), "paragraph"), start))
            elif child.tag == W + "numPr":
                for each in child.iterchildren(W + "numberingChange", W + "ins"):
                    restylings.append((Restyling(change_of(each, "format"), "paragraph"), start))
            elif child.tag == W + "sectPr":
                self._section(child)
        draft.end_paragraph(self._styles.paragraph(properties), tuple(own))
        for restyling, first in restylings:
            draft.restyle(restyling, first)

    def _section(self, element: Element) -> None:
        for changed in element.iterchildren(W + "sectPrChange"):
            restyling = Restyling(change_of(changed, "format"), "section")
            self._draft.restyle(restyling, len(self._draft.pieces))

    def _table_part(self, element: Element) -> None:
        draft = self._draft
        stated = [each for parent in element.iterchildren(*_TABLE_PROPERTIES) for each in parent]
        own = tuple(self._change(each) for each in stated if each.tag in _KINDS)
        self._place_boxes()
        start = len(draft.pieces)
        with draft.block(_TABLE_PARTS[str(element.tag)], own):
            self._children(element)
            self._place_boxes()
        for each in stated:
            if each.tag in _TABLE_CHANGES:
                draft.restyle(Restyling(change_of(each, "format"), "table"), start)

    def _change(self, element: Element) -> Change:
        tag, move = str(element.tag), ""
        if tag in self._moves:
            # The range may have ended just before the end of its paragraph.
            move = next(reversed(self._moves[tag].values()), self._paragraph_moves.get(tag, ""))
        return change_of(element, _KINDS[tag], move)

    def _changed(self, element: Element) -> None:
        draft = self._draft
        outer = draft.changes
        draft.changes = (*outer, self._change(element))
        self._children(element)
        draft.changes = outer

    def _start_move(self, element: Element) -> None:
        tag = str(element.tag).removesuffix("RangeStart")
        self._moves[tag][element.get(_ID, "")] = element.get(W + "name", "")

    def _end_move(self, element: Element) -> None:
        tag = str(element.tag).removesuffix("RangeEnd")
        self._paragraph_moves[tag] = self._moves[tag].pop(element.get(_ID, ""), "")

    def _run(self, element: Element) -> None:
        self._look, self._restyling = self._around, None
        for child in element:
            tag = child.tag
            if tag == _RUN_PROPERTIES:
                if rendition := self._styles.rendition(child):
                    self._look = (*self._around, ("hi", (("rend", rendition),)))
                self._restyling = self._restyling_of(child)
            else:
                self._handlers.get(tag, self._children)(child)

    def _restyling_of(self, properties: Element) -> Restyling | None:
        for changed in properties.iterchildren(_RESTYLED):
            before = self._styles.rendition(changed.find(_RUN_PROPERTIES))
            after = self._styles.rendition(properties)
            return Restyling(change_of(changed, "format"), "text", before, after)
        return None

    def _text(self, element: Element) -> None:
        text = element.text or ""
        if element.tag == _DELETED_TEXT and not has(self._draft.changes, "deletion"):
            self._draft.warn("deletion not understood: struck text is in no change, and is kept")
        if element.get(_SPACE) != "preserve" and not self._keeps_space:
            text = text if element.tag == MATH + "t" else text.strip(BLANKS)
        self._write(text.replace("\n", " "))

    def _character(self, element: Element) -> None:
        self._write(_CHARACTERS[str(element.tag)])

    def _symbol(self, element: Element) -> None:
        try:
            code = int(element.get(W + "char", ""), 16)
        except ValueError:
            code = 0
        is_valid = 0x20 <= code < 0xD800 or 0xE000 <= code < 0xFFFE
        if not is_valid or 0xE000 <= code < 0xF900:
            font = element.get(W + "font", "")[:40]
            self._draft.warn(f"symbol without a character: it is a code in the font {font}")
        self._write(chr(code) if is_valid else "\ufffd")

    def _write(self, text: str) -> None:
        if self._fields and any(in_code for in_code, _ in self._fields):
            self._hides_text = True
        elif text:
            self._draft.write(text, self._look, self._restyling)

    def _field(self, element: Element) -> None:
        kind, fields, changes = element.get(W + "fldCharType"), self._fields, self._draft.changes
        if kind == "begin":
            # A field whose start was replaced has two starts, of which one is there at a time.
            was = fields[-1][1] if fields and fields[-1][0] else ()
            if not (was and changes and has(was, "deletion") != has(changes, "deletion")):
                fields.append((True, changes))
        elif fields and kind == "separate":
            fields[-1] = False, ()
        elif fields:
            fields.pop()

    def _link(self, element: Element) -> None:
        target = self._package.address(self._part, element.get(RELATIONSHIP + "id", ""))
        anchor = element.get(W + "anchor")
        self._inside(("ref", (("target", f"{target}#{anchor}" if anchor else target),)), element)

    def _formula(self, element: Element) -> None:
        self._draft.warn(
            "formula read as plain text: fractions, roots and the like lose their form"
        )
        self._inside(("formula", ()), element)

    def _inside(self, tag: Tag, element: Element) -> None:
        outer = self._around
        self._around = (*outer, tag)
        self._children(element)
        self._around = outer

    def _alternatives(self, element: Element) -> None:
        """A text box stands here twice: for newer programs, and for older ones."""
        with_text = (each for each in element if next(each.iter(*_TEXTS), None) is not None)
        chosen = next(with_text, next(iter(element), None))
        if chosen is not None:
            self._children(chosen)

    def _drawing(self, element: Element) -> None:
        count = len(self._boxes)
        self._find_boxes(element)
        if len(self._boxes) == count:
            self._draft.picture()

    def _find_boxes(self, element: Element) -> None:
        is_choice = element.tag == _COMPATIBILITY + "AlternateContent"
        count = len(self._boxes)
        for child in element:
            if child.tag == _BOX:
                self._boxes.append((child, self._draft.changes))
            elif not is_choice or len(self._boxes) == count:
                self._find_boxes(child)

    def _place_boxes(self) -> None:
        draft, boxes, self._boxes = self._draft, self._boxes, []
        for box, changes in boxes:
            with draft.block("floatingText", changes):
                self._children(box)
                self._place_boxes()

    def _other_document(self, element: Element) -> None:
        self._draft.warn(
            "text left out: another document is embedded or linked here, "
            "which Word takes in when it saves the file"
        )

    def _note(self, element: Element) -> None:
        kind = str(element.tag).removeprefix(W).removesuffix("Reference")
        if note := self._read_note(kind, element.get(_ID, "")):
            self._draft.point(note)

    def _start_comment(self, element: Element) -> None:
        self._comment_starts.setdefault(element.get(_ID, ""), len(self._draft.pieces))

    def _end_comment(self, element: Element) -> None:
        key = element.get(_ID, "")
        self._comment(key, self._comment_starts.get(key, len(self._draft.pieces)))

    def _comment(self, key: str, start: int) -> None:
        self._comment_starts.pop(key, None)
        if key not in self._comments_read:
            self._comments_read.add(key)
            if note := self._read_note("comment", key):
                self._draft.comment(note, start)

    def _read_note(self, kind: str, key: str) -> Markup | None:
        draft = self._draft
        if self._part != self._package.main:
            draft.warn(f"note left out: it is a {kind} inside another note")
            return None
        element = self._package.notes(kind).get(key)
        if element is None:
            draft.warn(f"note left out: the file lacks the text of a {kind}")
            return None
        body = Draft(draft.source, draft)
        Walker(self._package, self._styles, body, self._package.name_of(f"{kind}s")).read(element)
        # A note that is called again and again would multiply the file's size.
        draft.spend(sum(1 + len(piece.text) // 20 for piece in body.pieces))
        author, date = element.get(_AUTHOR, ""), element.get(_DATE, "")
        return note_of(body, kind, draft.changes, author, date)


def _ignore(element: Element) -> None:
    pass
