"""Reads a name as people say it, from an element that may hold its parts and remarks."""

from collections.abc import Collection, Iterator

from gve_graph.files.xml_parsing import Element
from gve_graph.readers.tei.vocabulary import (
    BLOCKS,
    collapsed,
    has_own_text,
    name_of,
    names,
)

_REMARKS = names("note idno affiliation email address location birth death del")
_PARTS = ("roleName", "forename", "nameLink", "surname", "genName")
_DEEPEST = 20


def name_in(element: Element, without: Collection[Element] = ()) -> str:
    """Returns the element's words. Bare parts of a name come as forename and then surname."""
    text = "".join(_texts(element, without)) if len(element) else element.text or ""
    return collapsed(text).strip(" ")


def _texts(element: Element, without: Collection[Element], depth: int = 0) -> Iterator[str]:
    children, is_bare = list(element), not has_own_text(element)
    if is_bare and all(name_of(child) in _PARTS for child in children):
        children.sort(key=lambda child: _PARTS.index(name_of(child)))
    yield element.text or ""
    for child in children:
        name = name_of(child)
        if name not in _REMARKS and child not in without:
            yield from _texts(child, without, depth + 1) if depth < _DEEPEST else child.itertext()
        if is_bare:
            yield " " * (child is not children[-1])
        else:
            yield " " * (name in BLOCKS or name == "lb") + (child.tail or "")
