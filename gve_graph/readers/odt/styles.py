"""Works out what OpenDocument's styles mean: italics and the like, titles, and tracked rows."""

from gve_graph.files.xml_parsing import Element
from gve_graph.readers.tracked.draft import PARAGRAPH, Tag

_ODF = "{{urn:oasis:names:tc:opendocument:xmlns:{}:1.0}}".format
OFFICE, TEXT, TABLE, DRAW, STYLE = map(_ODF, ("office", "text", "table", "drawing", "style"))

_SWITCHES = {
    "font-style": "italic",
    "font-weight": "bold",
    "text-underline-style": "underline",
    "text-line-through-style": "strikethrough",
    "font-variant": "smallcaps",
    "background-color": "highlight",
}
_OFF = ("normal", "none", "transparent", "100", "200", "300", "400", "500")
_PLAIN = ("", "standard", "normal", "text body", "table contents", "frame contents")
_DEEPEST = 20


class Styles:
    """Automatic styles hold direct formatting, and named ones that which a user has chosen."""

    def __init__(self, common: Element, content: Element) -> None:
        named = common.findall(f"{OFFICE}styles/{STYLE}style")
        automatic = content.findall(f"{OFFICE}automatic-styles/{STYLE}style")
        self._styles = {_key(style): style for style in (*named, *automatic)}
        self._automatic = set(map(_key, automatic))
        self._renditions: dict[tuple[str, str, str], str] = {}
        self._tags: dict[str, Tag] = {}

    def rendition(self, family: str, name: str, outer: str) -> str:
        """Gives words such as `bold italic` for a style inside text that has the words `outer`."""
        key = family, name, outer
        if key not in self._renditions:
            words = dict.fromkeys(outer.split(), True)
            for style in reversed(self._lineage(family, name)):
                is_link = style.get(STYLE + "name", "").endswith("Internet_20_link")
                if (family == "text" and not is_link) or _key(style) in self._automatic:
                    words.update(_switches(_properties(style, "text")))
            self._renditions[key] = " ".join(sorted(word for word, on in words.items() if on))
        return self._renditions[key]

    def paragraph(self, key: str) -> Tag:
        if key not in self._tags:
            lineage = self._lineage("paragraph", key)
            named = (style for style in lineage if _key(style) not in self._automatic)
            name = next((style.get(STYLE + "name", "") for style in named), "")
            name = name.replace("_20_", " ")
            tag: Tag = ("p", (("rend", "-".join(name.split())),))
            if name.lower() in ("title", "subtitle"):
                tag = "head", (("type", name.lower()),)
            elif name.lower() in _PLAIN:
                tag = PARAGRAPH
            modes = (_properties(style, "paragraph").get("writing-mode") for style in lineage)
            if next(filter(None, modes), "").startswith("rl"):
                tag = tag[0], (*tag[1], ("style", "direction: rtl"))
            self._tags[key] = tag
        return self._tags[key]

    def is_tracked(self, family: str, name: str) -> bool:
        """Says whether a row or a cell comes and goes with its text, as LibreOffice marks it."""
        style = self._styles.get((family, name))
        return style is not None and _properties(style, family).get("text-changes-only") == "false"

    def _lineage(self, family: str, name: str) -> list[Element]:
        found: list[Element] = []
        while len(found) < _DEEPEST and (style := self._styles.get((family, name))) is not None:
            found.append(style)
            name = style.get(STYLE + "parent-style-name", "")
        return found


def _key(style: Element) -> tuple[str, str]:
    return style.get(STYLE + "family", ""), style.get(STYLE + "name", "")


def _properties(style: Element, kind: str) -> dict[str, str]:
    found = style.find(f"{STYLE}{kind}-properties")
    return {} if found is None else {key.rpartition("}")[2]: v for key, v in found.items()}


def _switches(stated: dict[str, str]) -> dict[str, bool]:
    words = {word: stated[key] not in _OFF for key, word in _SWITCHES.items() if key in stated}
    if "text-transform" in stated:
        words["allcaps"] = stated["text-transform"] == "uppercase"
    if "display" in stated:
        words["hidden"] = stated["display"] == "none"
    if position := stated.get("text-position"):
        words["subscript"] = position.startswith(("sub", "-"))
        words["superscript"] = not position.startswith(("sub", "-", "0"))
    return words
