"""Writes stretches as Word's paragraphs, runs and tracked changes, and notes as comments."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime
from itertools import count, groupby

from gve_graph.export.docx.stretches import Stretch
from gve_graph.export.xml_text import attribute, escape
from gve_graph.formats.note_elements import Element, elements_of
from gve_graph.formats.notes import is_note, type_and_author
from gve_graph.model.chain.chain import Chain, Revised
from gve_graph.model.metadata import names_in
from gve_graph.model.stated_markup import Markup

UNKNOWN = "Unknown"

_PROPERTIES = {
    "bold": "<w:b/><w:bCs/>",
    "italic": "<w:i/><w:iCs/>",
    "allcaps": "<w:caps/>",
    "smallcaps": "<w:smallCaps/>",
    "strike": "<w:strike/>",
    "underline": '<w:u w:val="single"/>',
    "sup": '<w:vertAlign w:val="superscript"/>',
    "sub": '<w:vertAlign w:val="subscript"/>',
}
"""By the start of a word in `rend`, in the order that Word's schema asks for."""
_LOOKS = {"i": "italic", "b": "bold", "u": "underline", "s": "strike", "sup": "sup", "sub": "sub"}
_IN_NOTES = _LOOKS | {"del": "strike", "ins": "underline"}
_BY_NAME = {"emph": "italic", "foreign": "italic", "i": "italic", "b": "bold", "u": "underline"}
_SHOWN = {"hi", "head", "p", "l", "ab", "line", "text", "body", *_BY_NAME}
_RIGHT_TO_LEFT = "\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc"
_FIRST_LETTER = re.compile(rf"([{_RIGHT_TO_LEFT}])|[^\W\d_]")
_PARTS = re.compile(
    rf"\t|[{_RIGHT_TO_LEFT}](?:[\W{_RIGHT_TO_LEFT}](?<!\t))*|[^\t{_RIGHT_TO_LEFT}]+"
)
_WHOLE_DAY = re.compile(r"\d{4}-\d\d-\d\d")


class Body:
    """Each line of the text is a paragraph, so a tracked line feed is a tracked paragraph mark."""

    def __init__(self, chain: Chain, stretches: list[Stretch]) -> None:
        self._items = chain.marking.items
        self._hands = names_in(chain.heading.all_metadata(), "hand")
        self._stretches = stretches
        self._keys = [chain.marking.covers.held(each.segment, each.layer) for each in stretches]
        self._notes = self._places_of_notes()
        self._ids = count(max(self._notes, default=0) + 1)
        self._paragraphs: list[str] = []
        self._runs: list[str] = []
        self._style = self._move_end = ""
        self._is_right_to_left: bool | None = None

    def _places_of_notes(self) -> dict[int, tuple[int, int]]:
        """Gives each note's first stretch and the one after its last. Text wins over a point."""
        notes = {number for number, markup in self._items.items() if is_note(markup)}
        found: dict[int, list[int]] = defaultdict(list)
        left: dict[int, list[int]] = defaultdict(list)
        for index, (keys, stretch) in enumerate(zip(self._keys, self._stretches, strict=True)):
            for key in keys:
                if abs(key) in notes:
                    (left if stretch.move and stretch.removed_by else found)[key].append(index)
        found = left | found
        places = {-key: (at[-1], at[-1]) for key, at in found.items() if key < 0}
        places |= {key: (at[0], at[-1] + 1) for key, at in found.items() if key > 0}
        return dict(sorted(places.items(), key=lambda item: (item[1], item[0])))

    def left_out(self) -> Iterator[Markup]:
        for number, markup in self._items.items():
            if number not in self._notes and markup.name not in _SHOWN:
                yield markup

    def document(self) -> str:
        marks: dict[int, list[str]] = defaultdict(list)
        for number, (start, end) in self._notes.items():
            marks[start].append(f'<w:commentRangeStart w:id="{number}"/>')
            marks[end].append(f'<w:commentRangeEnd w:id="{number}"/>')
            marks[end].append(f'<w:r><w:commentReference w:id="{number}"/></w:r>')
        for _, group in groupby(enumerate(self._stretches), lambda pair: pair[1][2:]):
            for index, stretch in group:
                self._runs += marks.get(index, ())
                self._write(stretch, self._keys[index])
            if self._move_end:
                (self._runs or self._paragraphs).append(self._move_end)
                self._move_end = ""
        self._end_paragraph("")
        return "".join(self._paragraphs)

    def _open_move(self, stretch: Stretch) -> str:
        """Starts the range that ties the two ends of a move together, and returns its end."""
        ((name, version),) = _changes(stretch)
        key = next(self._ids)
        named = f'w:id="{key}"{self._credit(version)} w:name="move{stretch.move}"'
        self._runs.append(f"<w:{name}RangeStart {named}/>")
        return f'<w:{name}RangeEnd w:id="{key}"/>'

    def _write(self, stretch: Stretch, keys: set[int]) -> None:
        markups = [self._items[key] for key in keys if key > 0]
        looks = [word for markup in markups for word in _looks(markup)]
        changes = _changes(stretch)
        element = "w:delText" if stretch.removed_by and not stretch.move else "w:t"
        text = stretch.segment.text
        if stretch.added_by and stretch.removed_by:
            # LibreOffice cannot reject the end of a paragraph that is both inserted and deleted.
            text = text.replace("\n", " ")
        for number, line in enumerate(text.split("\n")):
            if number:
                # LibreOffice misreads a move that starts with the end of a paragraph.
                own = changes if self._move_end else _changes(stretch._replace(move=0))
                self._end_paragraph("".join(f"<{self._start(*each)}/>" for each in own))
            if not line:
                continue
            if stretch.move and not self._move_end:
                self._move_end = self._open_move(stretch)
            if self._is_right_to_left is None and (letter := _FIRST_LETTER.search(line)):
                self._is_right_to_left = bool(letter[1])
            self._style = next(filter(None, map(_style_of, markups)), self._style)
            self._runs += (f"<{self._start(*each)}>" for each in changes)
            self._runs.append(_runs(line, looks, element))
            self._runs += (f"</w:{name}>" for name, _ in reversed(changes))

    def _end_paragraph(self, changes: str) -> None:
        properties = f'<w:pStyle w:val="{self._style}"/>' * bool(self._style)
        properties += "<w:bidi/>" * bool(self._is_right_to_left)
        properties += f"<w:rPr>{changes}</w:rPr>" * bool(changes)
        start = f"<w:pPr>{properties}</w:pPr>" * bool(properties)
        self._paragraphs.append(f"<w:p>{start}{''.join(self._runs)}</w:p>")
        self._runs, self._style, self._is_right_to_left = [], "", None

    def _start(self, name: str, version: Revised) -> str:
        return f'w:{name} w:id="{next(self._ids)}"{self._credit(version)}'

    def _credit(self, version: Revised) -> str:
        """An operation without a hand goes by its witness or other source."""
        operation = version.step.operation
        hand = operation.feature("hand") or next((each.id for each in operation.sources), "")
        author = self._hands.get(hand, hand) or UNKNOWN
        return attribute("w:author", author) + _dated(operation.feature("when"))

    def comments(self) -> str:
        written = []
        for number in self._notes:
            note = self._items[number]
            credit = attribute("w:author", type_and_author(note)[1] or UNKNOWN)
            credit += _dated(note.annotations.get("when"))
            content = "".join(_note_runs(elements_of(note), []))
            written.append(f'<w:comment w:id="{number}"{credit}><w:p>{content}</w:p></w:comment>')
        return "".join(written)


def _changes(stretch: Stretch) -> list[tuple[str, Revised]]:
    names = ("moveTo", "moveFrom") if stretch.move else ("ins", "del")
    causes = zip(names, (stretch.added_by, stretch.removed_by), strict=True)
    return [(name, version) for name, version in causes if version]


def _dated(when: object) -> str:
    """Word takes only a whole date, and shows it as the author's clock did."""
    try:
        time = datetime.fromisoformat(str(when)) if _WHOLE_DAY.match(str(when)) else None
    except ValueError:
        time = None
    if time is None:
        return ""
    return attribute("w:date", f"{time.replace(tzinfo=None, microsecond=0).isoformat()}Z")


def _looks(markup: Markup) -> list[str]:
    if markup.name == "hi":
        words = str(markup.annotations.get("rend", "italic")).lower().replace("-", "").split()
        return [_LOOKS.get(word, word) for word in words]
    return [_BY_NAME[markup.name]] if markup.name in _BY_NAME else []


def _style_of(markup: Markup) -> str:
    if markup.name != "head":
        return ""
    if markup.annotations.get("type") == "title":
        return "Title"
    level = str(markup.annotations.get("n", ""))
    return f"Heading{level if level in tuple('123456789') else 1}"


def _runs(line: str, looks: list[str], element: str = "w:t") -> str:
    """Word needs to be told which runs go from right to left."""
    wanted = [key for key in _PROPERTIES if any(look.startswith(key) for look in looks)]
    own = "".join(_PROPERTIES[key] for key in wanted if key != "sub" or "sup" not in wanted)
    runs = []
    for part in _PARTS.findall(line):
        letter = _FIRST_LETTER.match(part)
        properties = own + "<w:rtl/>" * bool(letter and letter[1])
        text = f'<{element} xml:space="preserve">{escape(part)}</{element}>'
        start = f"<w:rPr>{properties}</w:rPr>" * bool(properties)
        content = "<w:tab/>" if part == "\t" else text
        runs.append(f"<w:r>{start}{content}</w:r>")
    return "".join(runs)


def _note_runs(parts: Iterable[str | Element], looks: list[str]) -> Iterator[str]:
    for part in parts:
        if isinstance(part, str):
            yield "</w:p><w:p>".join(_runs(line, looks) for line in part.split("\n"))
        elif part.tag == "br":
            yield "<w:r><w:br/></w:r>"
        else:
            yield from _note_runs(part.children, [*looks, _IN_NOTES.get(part.tag, "")])
