"""Writes a text and its properties as a page that is both HTML and well-formed XML."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate

import regex
from markupsafe import Markup

from gve_graph.export.about import language_tag
from gve_graph.export.html.content_rules import TEXT, VOID, between, can_hold, takes_only_parts
from gve_graph.export.html.property_nesting import MAX_DEPTH, HtmlElement, PropertyNesting
from gve_graph.export.html.stylesheet import Style, Stylesheet, read_stylesheet
from gve_graph.export.html.templating import TEMPLATES
from gve_graph.export.pictures.lettering import is_right_to_left
from gve_graph.export.xml_text import IN_ATTRIBUTE, IN_TEXT, NOT_XML
from gve_graph.formats.note_elements import LANGUAGE
from gve_graph.formats.standoff.properties import Property
from gve_graph.model.errors import cited

_SCRIPT = re.compile(r"(javascript|vbscript|data(?!:image/)):", re.IGNORECASE)
_RIGHT_TO_LEFT = regex.compile(r"[\p{Bidi_Class=R}\p{Bidi_Class=AL}]")
_ADDRESSES = {"href", "src", "cite", "formaction"}
_BLANKS = " \t\n"
_UNSTYLED = Style("span", "")
"""Markup that has no rule still gets an element if it states a language."""

_Open = tuple[str, HtmlElement | None]
"""A tag, with no element if it is only there because HTML needs it."""


def write_page(
    title: str,
    text: str,
    properties: Sequence[Property],
    css: str | None = None,
    words: Mapping[str, str] | None = None,
    dublin_core: Mapping[str, str] | None = None,
) -> tuple[str, list[str]]:
    """Returns the page and warnings. A rule may name a property by its translation in `words`."""
    words = words or {}
    sheet = _default(properties, words) if css is None else read_stylesheet(css)
    text, properties = _without_removed(text, properties)
    styles = {
        name: style
        for name in {item.name for item in properties}
        if (style := sheet.styles.get(words.get(name, name)) or sheet.styles.get(name))
    }
    styled = (p for p in properties if p.name in styles or LANGUAGE in dict(p.annotations))
    nesting = PropertyNesting(
        [HtmlElement(p, styles.get(p.name, _UNSTYLED).tag, n) for n, p in enumerate(styled)]
    )
    body = _Body(styles, nesting.dropped, text)
    for stack, start, end in nesting.stretches(len(text)):
        body.add(stack, text[start:end])
    # Inside CDATA, only these two could end the stylesheet, for HTML or for XML.
    rules = sheet.css.replace("</", "<\\/").replace("]]>", "]]\\3e ")
    # This page keeps a character that XML cannot hold and warns of it, so it escapes unchecked.
    page = TEMPLATES.get_template("styled_page.html").render(
        title=Markup(title.translate(IN_TEXT)),
        dublin_core={key: NOT_XML.sub(" ", value) for key, value in (dublin_core or {}).items()},
        language=language_tag(dublin_core or {}),
        rules=Markup(NOT_XML.sub(" ", rules).strip()),
        body=Markup(body.finish()),
        is_right_to_left=is_right_to_left(text),
    )
    page = page.replace("\0", "\ufffd")
    warnings = [*sheet.warnings, *_nesting_warnings(body.dropped, text), *body.warnings]
    if properties and not styles:
        problem = "has no rule for any property" if sheet.css.strip() else "is empty"
        example = f"span.{properties[0].name} {{}}"
        warnings.append(f"the stylesheet {problem}, so the text has no tags; try {example}")
    if nesting.too_deep:
        problem = f"elements nest at most {MAX_DEPTH} deep"
        warnings.append(f"{problem}, so {nesting.too_deep:,} of the properties have no tag")
    if found := NOT_XML.search(page):
        warnings.append(f"the page is no XML, since XML cannot hold U+{ord(found[0]):04X}")
    if "\0" in text:
        warnings.append("HTML cannot hold U+0000, so the page has U+FFFD in its place")
    return page, warnings


def _default(properties: Sequence[Property], words: Mapping[str, str]) -> Stylesheet:
    """Makes the stylesheet in which each property is a span, classed by name and translation."""
    styles = {}
    for name in {item.name for item in properties}:
        classes = dict.fromkeys("-".join(word.split()) for word in (name, words.get(name, name)))
        styles[name] = Style("span", " ".join(classes), {"rend": "data-rend", "n": "data-n"})
    return Stylesheet(TEMPLATES.get_template("styled_page.css").render(), styles, [])


def _without_removed(text: str, properties: Sequence[Property]) -> tuple[str, list[Property]]:
    cuts: list[tuple[int, int]] = [(-1, -1)]
    for item in (item for item in properties if item.removed and item.start < item.end):
        start, end = cuts.pop() if item.start <= cuts[-1][1] else (item.start, item.end)
        cuts.append((start, max(end, item.end)))
    starts, gone = [start for start, _ in cuts], [0, *accumulate(b - a for a, b in cuts)]

    def moved(offset: int) -> int:
        slot = bisect_right(starts, offset) - 1
        return offset - gone[slot] - (min(offset, cuts[slot][1]) - starts[slot])

    kept = []
    for item in properties:
        start, end = cuts[bisect_right(starts, item.start) - 1]
        inside = item.end <= end if item.start < item.end else start < item.start < end
        if not item.removed and not inside:
            kept.append(item.at(moved(item.start), moved(item.end)))
    stops = zip(cuts, [*starts[1:], len(text)], strict=True)
    return "".join(text[max(end, 0) : stop] for (_, end), stop in stops), kept


class _Body:
    def __init__(
        self, styles: Mapping[str, Style], dropped: Mapping[HtmlElement, HtmlElement], text: str
    ) -> None:
        self._has_right_to_left = _RIGHT_TO_LEFT.search(text) is not None
        self.dropped = dict(dropped)
        self.warnings: dict[str, None] = {}
        self._styles = styles
        self._parts: list[str] = []
        self._open: list[_Open] = []
        self._begun: set[HtmlElement] = set()

    def add(self, stack: list[HtmlElement], text: str) -> None:
        blank = bool(text) and not text.strip(_BLANKS)
        wanted = self._supplied(stack, blank, bool(text))
        same = 0
        while same < min(len(wanted), len(self._open)) and wanted[same] == self._open[same]:
            same += 1
        if blank and same == len(wanted):
            # The white space between two cells does not end the row that was supplied for them.
            while same < len(self._open) and self._open[same][1] is None:
                same += 1
        self._close(same)
        for tag, element in wanted[same:]:
            attributes = "".join(self._attributes(element)) if element else ""
            self._parts.append(f"<{tag}{attributes}{'/' * (tag in VOID)}>")
            if tag not in VOID:
                self._open.append((tag, element))
        if text.startswith(("\n", "\r")) and wanted[same:] and wanted[-1][0] == "pre":
            self._parts.append("<!---->")  # Or else a browser drops the line feed.
        self._parts.append(text.translate(IN_TEXT))

    def finish(self) -> str:
        self._close(0)
        return "".join(self._parts)

    def _close(self, depth: int) -> None:
        while len(self._open) > depth:
            self._parts.append(f"</{self._open.pop()[0]}>")

    def _supplied(self, stack: list[HtmlElement], blank: bool, has_text: bool) -> list[_Open]:
        wanted: list[_Open] = []
        holders: dict[str, HtmlElement] = {}
        parent = "body"
        for element in stack:
            misfit = next((o for tag, o in holders.items() if not can_hold(tag, element.tag)), None)
            if misfit:
                self.dropped.setdefault(element, misfit)
                continue
            needed = between(parent, element.tag)
            if blank and needed and takes_only_parts(parent) and not between("body", element.tag):
                continue  # White space between rows or items gets no cell or item of its own.
            wanted += [*((tag, None) for tag in needed), (element.tag, element)]
            parent, holders[element.tag] = element.tag, element
        if has_text and not blank:
            wanted += [(tag, None) for tag in between(parent, TEXT)]
        return wanted

    def _attributes(self, element: HtmlElement) -> Iterator[str]:
        item = element.item
        style = self._styles.get(item.name, _UNSTYLED)
        values = {} if style is _UNSTYLED else {"class": style.css_class}
        # On an inline element, a direction would isolate it and so put words in the wrong order.
        if self._has_right_to_left and not can_hold("span", element.tag):
            values["dir"] = "auto"
        for key, value in item.annotations:
            name = style.attributes.get(key, "lang" if key == LANGUAGE else None)
            if name in _ADDRESSES and _SCRIPT.match(re.sub("[\0- ]", "", value)):
                warning = f"the {name} {cited(value)} could run a script, and is left out"
                self.warnings[warning] = None
            elif name == "class":
                values[name] += f" {value}"
            elif name and not (name == "id" and element in self._begun):
                values[name] = value
        self._begun.add(element)
        return (f' {name}="{value.translate(IN_ATTRIBUTE)}"' for name, value in values.items())


def _nesting_warnings(dropped: Mapping[HtmlElement, HtmlElement], text: str) -> Iterator[str]:
    """Yields one warning for each pair of rules whose elements could not nest."""
    counts: Counter[tuple[str, ...]] = Counter()
    first: dict[tuple[str, ...], Property] = {}
    for pair in dropped.items():
        rules = tuple(f"{element.tag}.{element.item.name}" for element in pair)
        counts[rules] += 1
        first.setdefault(rules, pair[0].item)
    for rules, item in first.items():
        more = f" and in {counts[rules] - 1:,} more" * (counts[rules] > 1)
        yield (
            f"HTML cannot nest {rules[0]} and {rules[1]}, so {item.name} has no tag in "
            f"{cited(text[item.start : item.end])}{more}; a div can hold either"
        )
