"""Lays out the base text as TEI, for the revisions and the remaining markup to be written into."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import accumulate

from gve_graph.export.tei.document import PUBLICATION, file_description
from gve_graph.export.tei_document.draft import Draft
from gve_graph.export.tei_document.layout import inline
from gve_graph.export.tei_document.markup import attributes_of
from gve_graph.export.tei_document.source_map import NotInPlaceError, SourceMap
from gve_graph.model.chain.chain import Chain
from gve_graph.model.markup.extents import extents
from gve_graph.model.stated_markup import Markup
from gve_graph.readers.tei.own_marks import ID_PREFIX
from gve_graph.readers.tei.vocabulary import BLOCKS, DIVISIONS, REGISTERS, WRAPPERS

_DEEPEST = 30
_EMPTY_TEXT = "<text><body><p/></body></text>"


@dataclass(slots=True)
class _Block:
    """An element on the lines from `start` up to `end`."""

    element: str
    start: int
    end: int
    markup: Markup | None = None
    inner: "list[_Block]" = field(default_factory=list)


class Skeleton:
    """Markup for divisions, paragraphs and lines gives the structure, where it lies on whole lines.

    Any other line is an `ab`. `written` are the numbers of the markup that is in the skeleton.
    """

    def __init__(self, chain: Chain) -> None:
        self.written: set[int] = set()
        self._chain = chain
        self._lines = chain.text(chain.versions[0]).split("\n")
        self._root = _Block("div", 0, len(self._lines))
        self._nest()

    def new_document(self, title: str, snapshot_id: str) -> str:
        metadata = self._chain.heading.all_metadata()
        lines = [
            '<?xml version="1.0" encoding="UTF-8"?>',
            '<TEI xmlns="http://www.tei-c.org/ns/1.0">',
            "<teiHeader>",
            *file_description(title, "", PUBLICATION, metadata, "snapshot", snapshot_id),
            "</sourceDesc>",
            "</fileDesc>",
            "</teiHeader>",
            f"<text>{self._body(set())}</text>",
            "</TEI>\n",
        ]
        return "\n".join(lines)

    def in_place_of_text(self, source: SourceMap) -> str:
        """Returns the source document with this transcription for its own. Its registers stay."""
        draft, holders = Draft(source), set[object]()
        in_wrapper = [
            each for each in source.all_tags if each.parent and each.parent.name in WRAPPERS
        ]
        parts = [each for each in in_wrapper if each.name in ("text", "sourceDoc")]
        if not parts or not any(each.name == "teiHeader" for each in in_wrapper):
            raise NotInPlaceError("it has no header")
        registers, reached = [], 0
        for tags in (each for part in parts for each in source.within(part.start, part.end)):
            if tags.start >= reached and tags.name in REGISTERS and tags.name.startswith("list"):
                registers.append(source.text[tags.start : tags.end])
                reached = tags.end
        dropped = {each for part in parts for each in source.within(part.start, part.end)}
        listed = "\n".join(registers)
        taken = {
            key
            for key, element in source.document.ids.items()
            if key
            and not (source.has(element) and source.tags(element) in dropped and key not in listed)
        }
        for part in parts:
            draft.remove(part, "" if part.parent in holders else _EMPTY_TEXT if holders else "")
            holders.add(part.parent)
        first = parts[0].start
        draft.replace(first, first, f"<text>{self._body(taken)}" + "<back>" * bool(listed))
        draft.keep(first, first, listed)
        draft.replace(first, first, "</back>" * bool(listed) + "</text>")
        return draft.text()

    def _nest(self) -> None:
        chain, lines = self._chain, self._lines
        starts = [0, *accumulate(len(line) + 1 for line in lines)]
        first_lines = {offset: number for number, offset in enumerate(starts)}
        last_lines = {start - 1: number for start, number in first_lines.items()}
        blocks = []
        for extent in extents(chain, chain.versions[0]):
            start, end = first_lines.get(extent.start), last_lines.get(extent.end)
            end = first_lines.get(extent.end) if end is None else end
            is_whole = len(extent.ranges) == 1 and extent.start < extent.end
            if extent.markup.name in BLOCKS and is_whole and start is not None and end:
                blocks.append(_Block(extent.markup.name, start, end, extent.markup))
        blocks.sort(key=lambda block: (block.start, -block.end, block.element not in DIVISIONS))
        path = [self._root]
        for block in blocks:
            while path[-1].end <= block.start:
                path.pop()
            outer = path[-1]
            element = _element_for(block, outer)
            if element and block.markup and block.end <= outer.end and len(path) < _DEEPEST:
                block.element = element
                outer.inner.append(block)
                path.append(block)
                self.written.add(block.markup.number)

    def _body(self, taken: set[str]) -> str:
        def claim(key: str) -> bool:
            is_free = key not in taken
            taken.add(key)
            return is_free

        start = f'<body><div xml:id="{ID_PREFIX}text" xml:space="preserve">'
        return "\n".join([start, *self._content(self._root, claim), "</div></body>"])

    def _content(self, outer: _Block, claim: Callable[[str], bool]) -> list[str]:
        """Only another `div` can follow a `div`, so other blocks after one get a `div` too."""
        plain, blocks, line = "l" if outer.element == "lg" else "ab", list[_Block](), outer.start
        for block in [*outer.inner, _Block("", outer.end, outer.end)]:
            blocks += [_Block(plain, number, number + 1) for number in range(line, block.start)]
            blocks += [block] if block.element else []
            line = block.end
        written, after_division, is_open = list[str](), False, False
        for block in blocks:
            name, is_division = block.element, block.element == "div"
            if is_open == is_division and (is_open or after_division):
                written.append("</div>" if is_open else "<div>")
                is_open = not is_open
            after_division |= is_division
            start = f"<{name}{attributes_of(block.markup, name, claim) if block.markup else ''}>"
            if name in ("div", "lg"):
                written += start, *self._content(block, claim), f"</{name}>"
            else:
                text = inline("\n".join(self._lines[block.start : block.end]))
                written.append(f"{start}{text}</{name}>")
        return written + ["</div>"] * is_open


def _element_for(block: _Block, outer: _Block) -> str | None:
    """Returns the element that can stand for the block's markup inside the outer block."""
    name = block.element
    if outer.element == "lg":
        return name if name in ("l", "lg") else None
    if outer.element != "div":
        return None
    if name in ("p", "l", "lg") or (name == "head" and block.start == outer.start):
        return name
    return "div" if name in DIVISIONS else "ab"
