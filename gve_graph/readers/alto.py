"""Reads ALTO, versions 2 to 4."""

from collections.abc import Iterable, Iterator

from gve_graph.files.source_file import SourceFile
from gve_graph.files.xml_parsing import Element, parse
from gve_graph.model.collector import collector_paused
from gve_graph.model.errors import InputError, Location, cited
from gve_graph.model.images import Box, format_points
from gve_graph.readers.pages.layout import (
    STYLE,
    Attributes,
    Holder,
    Line,
    Page,
    Tag,
    number,
    stated,
)
from gve_graph.readers.pages.snapshots import snapshot_of
from gve_graph.readers.results import ReadResult
from gve_graph.readers.xml_roots import local_name

_STYLES = {"italics": "italic", "underline": "underlined", "smallcaps": "smallCaps"}
"""These have another name in PAGE XML, and get that one."""
_BOX = ("HPOS", "VPOS", "WIDTH", "HEIGHT")
_HYPHENS = ("-", "¬", "⸗", "=", "\u00ad", "\u2010")


@collector_paused()
def read_alto(source: SourceFile) -> Iterable[ReadResult]:
    """Returns a snapshot for each `Page`. The file names only one image, which is the first's."""
    root = parse(source)
    pages = root.findall("{*}Layout/{*}Page")
    if local_name(root) != "alto" or not pages:
        problem = f"this is not ALTO: its root is {local_name(root)}, and not an alto with a Page"
        hint = "leave out --from, and the root decides"
        raise InputError(problem, hint, Location(source.path, root.sourceline or 0))
    reader = _Reader(root, source)
    if len(pages) > 1:
        source.warn(f"missing image: the file has {len(pages)} pages, and one image at most")
    return [
        ReadResult("", snapshot_of(reader.read(page), source, has_image=page is pages[0]))
        for page in pages
    ]


class _Reader:
    def __init__(self, root: Element, source: SourceFile) -> None:
        self._root = root
        self._source = source
        self._prefix = str(root.tag).removesuffix("alto")
        self._tags = {tag.get("ID"): tag for tag in root.iterfind("{*}Tags/*")}
        styles = root.iterfind("{*}Styles/{*}TextStyle")
        self._styles = {style.get("ID"): style.get("FONTSTYLE", "") for style in styles}
        self._ranks: dict[str | None, int] = {}
        for entry in root.iterfind("{*}ReadingOrder//*[@REF]"):
            for key in entry.get("REF", "").split():
                self._ranks.setdefault(key, len(self._ranks))

    def read(self, page: Element) -> Page:
        about = "{*}Description/{*}sourceImageInformation/{*}"
        unit = self._root.findtext("{*}Description/{*}MeasurementUnit", "pixel")
        return Page(
            list(self._lines(page)),
            number(page.get("WIDTH")),
            number(page.get("HEIGHT")),
            self._root.findtext(f"{about}fileName", "").strip(),
            self._root.findtext(f"{about}fileIdentifier", "").strip(),
            unit.strip() == "pixel",
        )

    def _lines(self, page: Element) -> Iterator[Line]:
        holders: dict[Element, Holder] = {}
        ranked: list[tuple[float, Line]] = []
        for block in _chained(list(page.iter(f"{self._prefix}TextBlock"))):
            around = [*reversed([*block.iterancestors(f"{self._prefix}ComposedBlock")]), block]
            own = tuple(holders.setdefault(each, self._holder(each)) for each in around)
            style = self._style(block, self._style(page, ""))
            elements = list(block.iterchildren(f"{self._prefix}TextLine"))
            lines = [self._line(element, own, style) for element in elements]
            ranked += zip(self._line_ranks(around, elements), lines, strict=True)
        return (line for _, line in sorted(ranked, key=lambda pair: pair[0]))

    def _line_ranks(self, around: list[Element], lines: list[Element]) -> list[float]:
        """The order may name blocks, lines or words. A line that it omits follows its sibling."""
        if not self._ranks:
            return [0] * len(lines)
        ranks = self._ranks
        own = [
            min((ranks[key] for e in line.iter() if (key := e.get("ID")) in ranks), default=None)
            for line in lines
        ]
        given = [*(ranks.get(block.get("ID")) for block in reversed(around)), *own]
        rank: float = next((each for each in given if each is not None), len(ranks))
        if rank == len(ranks) and lines:
            problem = f"what it omits goes last, namely {cited(around[-1].get('ID', ''))}"
            self._source.warn(f"incomplete reading order: {problem}", around[-1].sourceline or 0)
        return [rank := rank if each is None else each for each in own]

    def _holder(self, block: Element) -> Holder:
        attributes = self._attributes(block)
        return Holder(
            "table" if attributes.get("type", "").lower() == "table" else "region", attributes
        )

    def _line(self, line: Element, holders: tuple[Holder, ...], style: str) -> Line:
        style = self._style(line, style)
        children = [(str(child.tag).removeprefix(self._prefix), child) for child in line]
        has_spaces = any(name == "SP" for name, _ in children)
        text, is_apart = "", False
        tags: list[Tag] = []
        latest: list[Tag] = []
        for name, child in children:
            content = child.get("CONTENT", "")
            if name == "SP":
                is_apart = True
            elif name == "HYP":
                sign = "-" if len(content) != 1 else content
                text += "" if text.endswith(_HYPHENS) else sign
                for tag in latest:
                    tag.end = len(text)
            elif name == "String" and content:
                if is_apart and text[-1:].strip() and content[0].strip():
                    text += " "
                own = self._string_tags(child, len(text), len(text) + len(content), style)
                latest = [_extended(tag, latest, tags) for tag in own]
                text, is_apart = text + content, not has_spaces
        return Line(
            text, self._outline(line), holders, self._attributes(line), tags, line.sourceline or 0
        )

    def _string_tags(self, string: Element, start: int, end: int, style: str) -> list[Tag]:
        tags = []
        for word in dict.fromkeys(self._style(string, style).split()):
            tags.append(Tag(STYLE, start, end, {_STYLES.get(word, word): "true"}))
        kind, whole = string.get("SUBS_TYPE"), string.get("SUBS_CONTENT")
        if kind in ("HypPart1", "HypPart2"):
            tags.append(Tag("hyphenated", start, end, stated(word=whole), is_continued=True))
        elif kind == "Abbreviation":
            tags.append(Tag("abbrev", start, end, stated(expansion=whole)))
        for tag in self._referred(string):
            name = tag.get("LABEL") or local_name(tag)
            attributes = stated(
                type=tag.get("TYPE"), description=tag.get("DESCRIPTION"), uri=tag.get("URI")
            )
            tags.append(Tag(name, start, end, attributes))
        return tags

    def _style(self, element: Element, inherited: str) -> str:
        """An element that refers to a style of text no longer has that of the one around it."""
        keys = element.get("STYLEREFS", "").split()
        referred = [self._styles[key] for key in keys if key in self._styles]
        return " ".join([*(referred or [inherited]), element.get("STYLE", "")]).strip()

    def _referred(self, element: Element) -> list[Element]:
        return [self._tags[key] for key in element.get("TAGREFS", "").split() if key in self._tags]

    def _attributes(self, element: Element) -> Attributes:
        attributes = stated(
            id=element.get("ID"), type=element.get("TYPE"), language=element.get("LANG")
        )
        for tag in self._referred(element):
            if label := tag.get("LABEL"):
                attributes.setdefault(
                    "language" if tag.get("TYPE") == "language" else "type", label
                )
        return attributes

    def _outline(self, line: Element) -> str:
        """A line with no place of its own has the box around its words."""
        for shape in line.iterchildren(f"{self._prefix}Shape"):
            for polygon in shape:
                if points := polygon.get("POINTS"):
                    return points.replace("(", " ").replace(")", " ")
        for elements in ([line], line.iterchildren(f"{self._prefix}String")):
            boxes = (Box(*(number(element.get(key)) for key in _BOX)) for element in elements)
            corners = [point for box in boxes if min(box[2:]) > 0 for point in box.corners()]
            if corners:
                return format_points(Box.around(corners).corners())
        return ""


def _extended(tag: Tag, latest: list[Tag], tags: list[Tag]) -> Tag:
    """Words in a row that have the same style or tag are one passage, with their spaces."""
    for before in latest if tag.name not in ("hyphenated", "abbrev") else ():
        if (before.name, before.attributes) == (tag.name, tag.attributes):
            before.end = tag.end
            return before
    tags.append(tag)
    return tag


def _chained(blocks: list[Element]) -> list[Element]:
    """Follows `IDNEXT` from each block that no other names as its next."""
    by_id = {block.get("ID"): block for block in blocks if block.get("ID")}
    following = {block.get("IDNEXT") for block in blocks} - {None}
    ordered: dict[Element, None] = {}
    for first in sorted(blocks, key=lambda block: block.get("ID") in following):
        block: Element | None = first
        while block is not None and block not in ordered:
            ordered[block] = None
            block = by_id.get(block.get("IDNEXT"))
    return list(ordered)
