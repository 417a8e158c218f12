"""Works out what Word's formatting means: headings, list items, italics and the like."""

import re
from collections.abc import Iterator

from gve_graph.files.xml_parsing import Element
from gve_graph.readers.docx.package import W
from gve_graph.readers.tracked.draft import PARAGRAPH, Tag

VALUE = W + "val"

_SWITCHES = {
    W + "i": "italic",
    W + "b": "bold",
    W + "u": "underline",
    W + "strike": "strikethrough",
    W + "dstrike": "strikethrough",
    W + "smallCaps": "smallcaps",
    W + "caps": "allcaps",
    W + "vanish": "hidden",
    W + "highlight": "highlight",
}
_RIGHT_TO_LEFT = {W + "iCs": "italic", W + "bCs": "bold"}
"""Arabic and Hebrew letters have switches of their own."""
_OFF = ("0", "false", "off", "none")
_STYLE, _RAISED, _RTL = W + "rStyle", W + "vertAlign", W + "rtl"
_TELLING = {*_SWITCHES, *_RIGHT_TO_LEFT, _STYLE, _RAISED, _RTL}
_HEADING = re.compile(r"heading ?([1-9])", re.IGNORECASE)
_DEEPEST = 20

_Settings = tuple[tuple[str, str | None], ...]


class Styles:
    def __init__(self, root: Element | None) -> None:
        found = () if root is None else root.iterchildren(W + "style")
        self._styles = {style.get(W + "styleId", ""): style for style in found}
        self._renditions: dict[_Settings, str] = {(): ""}
        self._tags: dict[str, Tag] = {"": PARAGRAPH}

    def rendition(self, properties: Element | None) -> str:
        """Gives words such as `bold italic` for a run's properties."""
        settings = _settings(properties)
        if settings not in self._renditions:
            stated: dict[str, str | None] = {}
            key = dict(settings).get(_STYLE) or ""
            if not self._name(key).lower().endswith("hyperlink"):
                for style in reversed(list(self._lineage(key))):
                    stated.update(_settings(style.find(W + "rPr")))
            stated.update(settings)
            is_rtl = stated.get(_RTL, "0") not in _OFF
            switches = _SWITCHES | _RIGHT_TO_LEFT if is_rtl else _SWITCHES
            words = {word for tag, word in switches.items() if stated.get(tag, "0") not in _OFF}
            words.update({"superscript", "subscript"} & {stated.get(_RAISED) or ""})
            self._renditions[settings] = " ".join(sorted(words))
        return self._renditions[settings]

    def paragraph(self, properties: Element) -> Tag:
        key = _value(properties, "pStyle") or ""
        if key not in self._tags:
            self._tags[key] = self._tag_of_style(key)
        styled = self._tags[key]
        name, annotations = styled if styled[0] == "head" else _tag_of(properties) or styled
        if _value(properties, "bidi", "0") not in _OFF:
            return name, (*annotations, ("style", "direction: rtl"))
        return PARAGRAPH if (name, annotations) == PARAGRAPH else (name, annotations)

    def _tag_of_style(self, key: str) -> Tag:
        name = self._name(key)
        if heading := _HEADING.fullmatch(name):
            return "head", (("n", heading[1]),)
        if name.lower() in ("title", "subtitle"):
            return "head", (("type", name.lower()),)
        for style in self._lineage(key):
            if (properties := style.find(W + "pPr")) is not None and (tag := _tag_of(properties)):
                return tag
        return PARAGRAPH if name.lower() == "normal" else ("p", (("rend", "-".join(name.split())),))

    def _name(self, key: str) -> str:
        style = self._styles.get(key)
        return key if style is None else _value(style, "name") or key

    def _lineage(self, key: str) -> Iterator[Element]:
        for _ in range(_DEEPEST):
            if (style := self._styles.get(key)) is None:
                return
            yield style
            key = _value(style, "basedOn") or ""


def _tag_of(properties: Element) -> Tag | None:
    level = _value(properties, "outlineLvl") or ""
    if len(level) == 1 and level in "012345678":
        return "head", (("n", str(int(level) + 1)),)
    numbering = properties.find(W + "numPr")
    if numbering is not None and _value(numbering, "numId", "0") != "0":
        return "item", ()
    return None


def _settings(properties: Element | None) -> _Settings:
    if properties is None:
        return ()
    return tuple([(each.tag, each.get(VALUE)) for each in properties if each.tag in _TELLING])


def _value(parent: Element, name: str, otherwise: str | None = None) -> str | None:
    child = next(parent.iterchildren(W + name), None)
    return otherwise if child is None else child.get(VALUE)
