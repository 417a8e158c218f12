"""Turns a note's content into HTML elements, for the reading page and the workbench.

Every tag and attribute name comes from this module, and none from the note. So a page is safe if
it only escapes the texts and the attributes' values.
"""

import re
from typing import NamedTuple

from gve_graph.formats.notes import Start, content_of
from gve_graph.model.stated_markup import Markup

LANGUAGE = "xml:lang"

_DEEPEST = 24
_SAFE_LINK = re.compile(r"(?:https?://|mailto:)\S+", re.IGNORECASE)
_TAGS = {
    "del": "del",
    "add": "ins",
    **dict.fromkeys(("hi", "i", "emph", "foreign", "title", "term", "mentioned"), "i"),
    **dict.fromkeys(("q", "soCalled"), "q"),
    **{tag: tag for tag in ("b", "u", "sub", "sup", "code")},
}
_RENDITIONS = {"ital": "i", "bold": "b", "under": "u", "sup": "sup", "sub": "sub", "strike": "s"}
_BLOCKS = {"p", "ab", "l", "item", "row"}


class Element(NamedTuple):
    tag: str
    attributes: dict[str, str]
    children: list["str | Element"]


def elements_of(note: Markup) -> list[str | Element]:
    """Gives a note's content as texts and elements, which nest at most `_DEEPEST` deep."""
    root = Element("", {}, [])
    opened: list[tuple[Element, Start | None]] = [(root, None)]
    for part in content_of(note):
        parent = opened[-1][0]
        if isinstance(part, str):
            parent.children.append(part)
        elif not isinstance(part, Start):
            element, start = opened.pop()
            if start and not element.children:
                element.children.extend(_stand_in(start))
        elif part.name == "lb":
            parent.children.append(Element("br", {}, []))
            opened.append((parent, None))
        elif len(opened) > _DEEPEST:
            opened.append((parent, None))
        else:
            element = _element(part, in_link=any(outer.tag == "a" for outer, _ in opened))
            parent.children.append(element)
            opened.append((element, part))
    return root.children


def _element(start: Start, *, in_link: bool) -> Element:
    name, given = start.name, start.attributes
    attributes = {"lang": str(given[LANGUAGE])} if LANGUAGE in given else {}
    link = _SAFE_LINK.match(str(given.get("target", "")))
    if link and name in ("ref", "ptr") and not in_link:
        return Element("a", attributes | {"href": link[0], "rel": "noreferrer"}, [])
    if name in _BLOCKS:
        return Element("span", attributes | {"class": "block"}, [])
    tag = _TAGS.get(name, "span")
    if tag in ("i", "span"):
        rendition = str(given.get("rend") or given.get("rendition") or "").lower()
        tag = next((found for key, found in _RENDITIONS.items() if key in rendition), tag)
    return Element(tag, attributes, [])


def _stand_in(start: Start) -> list[str]:
    """Gives the text that shows markup which has none of its own."""
    if start.name in ("ref", "ptr") and start.attributes.get("target"):
        return [str(start.attributes["target"])]
    return ["[…]"] if start.name == "gap" else []
