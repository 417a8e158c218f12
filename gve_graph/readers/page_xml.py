"""Reads PAGE XML, as Transkribus, eScriptorium and OCR-D write it."""

from collections.abc import Iterable, Iterator
from functools import partial

from gve_graph.files.source_file import SourceFile
from gve_graph.files.xml_parsing import Element, parse
from gve_graph.model.collector import collector_paused
from gve_graph.model.errors import InputError, Location, cited
from gve_graph.readers.pages.custom import Entries, entries_of, is_understood, tags_of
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
from gve_graph.readers.xml_roots import PAGE_ROOTS, local_name

_STYLES = (
    *("strikethrough", "bold", "italic", "underlined", "subscript", "superscript"),
    *("smallCaps", "letterSpaced"),
)
_LAST = float("inf")


@collector_paused()
def read_page_xml(source: SourceFile) -> Iterable[ReadResult]:
    """Returns the page's snapshot. A region or a line that was cut out of a page is read too."""
    root = parse(source)
    name = local_name(root)
    page = root.find("{*}Page") if name == "PcGts" else root
    if page is None or name not in PAGE_ROOTS:
        problem = f"this is not PAGE XML: its root is {name}, and not a PcGts with a Page"
        hint = "leave out --from, and the root decides"
        raise InputError(problem, hint, Location(source.path, root.sourceline or 0))
    return [ReadResult("", snapshot_of(_Reader(root, source).read(page), source))]


class _Reader:
    def __init__(self, root: Element, source: SourceFile) -> None:
        self._source = source
        self._prefix = prefix = str(root.tag).removesuffix(local_name(root))
        self._details = root.find(f"{prefix}Metadata/{prefix}TranskribusMetadata")
        creator = root.findtext(f"{prefix}Metadata/{prefix}Creator", "")
        self._by_transkribus = self._details is not None or "Transkribus" in creator
        self._ranks: dict[str | None, int] = {}

    def read(self, page: Element) -> Page:
        if local_name(page) != "Page":
            is_line = local_name(page) == "TextLine"
            blocks = [[self._line(page, (), {})]] if is_line else self._in_order([page])
            return Page([line for block in blocks for line in block])
        for order in page.iterchildren(f"{self._prefix}ReadingOrder"):
            self._rank(order)
        return Page(
            [line for block in self._in_order(self._regions(page)) for line in block],
            number(page.get("imageWidth")),
            number(page.get("imageHeight")),
            page.get("imageFilename", "").strip(),
            "" if self._details is None else self._details.get("imgUrl", ""),
        )

    def _rank(self, order: Element) -> None:
        waiting = [order]
        while waiting:
            entry = waiting.pop()
            if (key := entry.get("regionRef")) is not None:
                self._ranks.setdefault(key, len(self._ranks))
            waiting += sorted(entry, key=lambda child: _index(child.get("index")))[::-1]

    def _regions(self, parent: Element) -> list[Element]:
        regions = [child for child in parent if str(child.tag).endswith(("Region", "TableCell"))]
        return sorted(regions, key=lambda region: (_cell(region) or (_LAST, 0), _place(region)))

    def _in_order(self, regions: list[Element]) -> list[list[Line]]:
        """A region that the order omits stays with the one around it, or else goes last."""
        blocks: list[tuple[float, list[Line]]] = []
        omitted: list[Element] = []
        rows: dict[tuple[Holder, float], Holder] = {}
        waiting: list[tuple[Element, tuple[Holder, ...], float]]
        waiting = [(region, (), _LAST) for region in reversed(regions)]
        while waiting:
            region, holders, rank = waiting.pop()
            rank = self._ranks.get(region.get("id"), rank)
            attributes = _attributes(region, entries_of(region.get("custom")))
            if holders and (cell := _cell(region)):
                row = Holder("row", {"n": f"{cell[0]:g}"})
                row = rows.setdefault((holders[-1], cell[0]), row)
                holders += row, Holder("cell", attributes | _cell_attributes(region))
            else:
                name = "table" if str(region.tag).endswith("TableRegion") else "region"
                holders += (Holder(name, attributes),)
            if lines := self._lines(region, holders):
                blocks.append((rank, lines))
                if rank == _LAST and self._ranks and any(line.text.strip() for line in lines):
                    omitted.append(region)
            waiting += [(inner, holders, rank) for inner in reversed(self._regions(region))]
        for region in omitted[:1]:
            which = cited(region.get("id", "")) + f" and {len(omitted) - 1} more" * (
                len(omitted) > 1
            )
            self._warn(region, f"incomplete reading order: what it omits goes last, namely {which}")
        return [lines for _, lines in sorted(blocks, key=lambda block: block[0])]

    def _lines(self, region: Element, holders: tuple[Holder, ...]) -> list[Line]:
        """A region's own text counts only if none of its lines or regions has any."""
        style = self._style(region)
        elements = sorted(region.iterchildren(f"{self._prefix}TextLine"), key=_place)
        lines = [self._line(element, holders, style) for element in elements]
        if any(line.text.strip() for line in lines) or not (text := self._text(region)).strip():
            return lines
        inner = (e for r in self._regions(region) for e in r.iter(f"{self._prefix}Unicode"))
        if any((element.text or "").strip() for element in inner):
            return lines
        texts = text.split("\n")
        if len(texts) == len(elements):
            pairs = zip(elements, texts, strict=True)
            return [self._line(element, holders, style, own) for element, own in pairs]
        whole = self._line(region, holders, style, text)
        whole.attributes = {}
        return [whole]

    def _line(
        self, element: Element, holders: tuple[Holder, ...], style: Attributes, text: str = ""
    ) -> Line:
        words = sorted(element.iterchildren(f"{self._prefix}Word"), key=_place)
        text = text or self._text(element)
        if not text.strip():
            text = " ".join(filter(None, map(self._word, words)))
        entries = entries_of(element.get("custom"))
        tags = self._tags(element, entries, text, style)
        if words:
            tags += self._word_tags(words, text, {tag.name for tag in tags if tag.name != STYLE})
            tags = list({(t.name, t.start, t.end, *t.attributes.items()): t for t in tags}.values())
        attributes = _attributes(element, entries)
        return Line(
            text, self._outline(element), holders, attributes, tags, element.sourceline or 0
        )

    def _tags(self, element: Element, entries: Entries, text: str, style: Attributes) -> list[Tag]:
        tags = []
        if "offset" in (custom := element.get("custom", "")):
            warn = partial(self._warn, element)
            tags = tags_of(entries, text, warn, by_transkribus=self._by_transkribus)
            if not is_understood(custom):
                warn(f"tag ignored: its braces do not pair in {cited(custom, 80)}")
        style = style | self._style(element)
        if style and text and not any(tag.name == STYLE for tag in tags):
            tags.append(Tag(STYLE, 0, len(text), style))
        return tags

    def _word_tags(self, words: list[Element], text: str, known: set[str]) -> Iterator[Tag]:
        """Transkribus repeats a line's tags on its words, so names in `known` are left out."""
        end = 0
        for word in words:
            own = self._word(word)
            start = text.find(own, end)
            end = end if start < 0 else start + len(own)
            for tag in self._tags(word, entries_of(word.get("custom")), own, {}):
                if tag.name not in known and start < 0:
                    self._warn(
                        word, f"tag ignored: the word {cited(own)} is not in its line's text"
                    )
                elif tag.name not in known:
                    yield Tag(tag.name, start + tag.start, start + tag.end, tag.attributes)

    def _word(self, word: Element) -> str:
        glyphs = word.iterchildren(f"{self._prefix}Glyph")
        return self._text(word) or "".join(map(self._text, glyphs))

    def _text(self, element: Element) -> str:
        """Of several readings, the one with the lowest index is the text."""
        readings = element.iterchildren(f"{self._prefix}TextEquiv")
        reading = min(readings, key=lambda each: _index(each.get("index")), default=None)
        if reading is None:
            return ""
        for name in ("Unicode", "PlainText"):
            for child in reading.iterchildren(self._prefix + name):
                if text := "".join(map(str, child.itertext())) if len(child) else child.text:
                    return text
        return ""

    def _style(self, element: Element) -> Attributes:
        for style in element.iterchildren(f"{self._prefix}TextStyle"):
            return {key: value for key in _STYLES if (value := style.get(key))}
        return {}

    def _outline(self, element: Element) -> str:
        for coordinates in element.iterchildren(f"{self._prefix}Coords"):
            points = (f"{point.get('x')},{point.get('y')}" for point in coordinates)
            return coordinates.get("points") or " ".join(points)
        return ""

    def _warn(self, element: Element, problem: str) -> None:
        self._source.warn(problem, element.sourceline or 0)


def _index(text: str | None) -> float:
    return _LAST if text is None else number(text)


def _place(element: Element) -> float:
    """Gives an element's place among its siblings, where it states one."""
    custom = element.get("custom", "")
    order = custom.partition("readingOrder")[2].partition("}")[0].partition("index:")[2]
    return _index(element.get("index") or order.partition(";")[0] or None)


def _role(region: Element) -> Element | None:
    """Transkribus has an element for a cell, and the standard a role for a region."""
    return (
        region
        if str(region.tag).endswith("TableCell")
        else region.find("{*}Roles/{*}TableCellRole")
    )


def _cell(region: Element) -> tuple[float, float] | None:
    if (role := _role(region)) is None:
        return None
    row, column = (
        role.get("row") or role.get("rowIndex"),
        role.get("col") or role.get("columnIndex"),
    )
    return number(row), number(column)


def _cell_attributes(region: Element) -> Attributes:
    role, place = _role(region), _cell(region)
    assert role is not None
    assert place is not None
    spans = stated(rows=role.get("rowSpan"), cols=role.get("colSpan"))
    return {"n": f"{place[1]:g}"} | {key: value for key, value in spans.items() if value != "1"}


def _attributes(element: Element, entries: Entries) -> Attributes:
    """An entry without an offset, such as `language {type:deu;}`, is about the whole element."""
    attributes = stated(
        id=element.get("id"), type=element.get("type"), language=element.get("primaryLanguage")
    )
    for name, own in entries:
        if name in ("structure", "language") and own.get("type") and "offset" not in own:
            attributes["type" if name == "structure" else name] = own["type"]
    return attributes
