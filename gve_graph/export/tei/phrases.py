"""Says which TEI element a markup becomes inside a line, and which attributes stay valid on it."""

import re
from collections.abc import Mapping
from datetime import date
from typing import Any, NamedTuple

from gve_graph.export.xml_text import NOT_XML, attribute

LANGUAGE = "xml:lang"

_GLOBAL = ("n", "rend", LANGUAGE)
_TYPED = ("type", "subtype")
_NAMING = (*_TYPED, "key", "ref")
_DATES = ("when", "notBefore", "notAfter", "from", "to")
_ATTRIBUTES = {
    name: attributes
    for names, attributes in {
        "emph expan foreign hi mentioned orig sic soCalled": (),
        "abbr q num": ("type",),
        "corr damage reg seg": _TYPED,
        "forename name orgName persName placeName rs surname term title": _NAMING,
        "addName bloc country district geogName objectName region settlement": _NAMING,
        "date": (*_TYPED, *_DATES),
        "ref": (*_TYPED, "target"),
        "supplied surplus unclear": ("reason",),
    }.items()
    for name in names.split()
}
"""Any of these may hold any other, so markup stays valid however it nests."""
_IN_NOTES = {"add": ("place",), "del": ()}
_MILESTONES = {"cb": _TYPED, "pb": _TYPED}

_LANGUAGE_TAG = re.compile(r"[A-Za-z]{1,8}(-[A-Za-z0-9]{1,8})*")
_ADDRESS = re.compile(r"[a-z]+:(//[a-z0-9.-]+(/|$)|\w)[\w./?=&,:~-]*(#[\w.-]+)?", re.ASCII)
"""Only whole addresses are kept, since what another pointer names is not in the export."""
_DATE = re.compile(r"[0-9]{4}(-[0-9]{2}){0,2}")


class Phrase(NamedTuple):
    """An element's name, its attributes as XML, and the annotations that it cannot have."""

    name: str
    attributes: str
    left_out: list[str]


def phrase(
    name: str, annotations: Mapping[str, Any], *, empty: bool = False, in_note: bool = False
) -> Phrase:
    """Gives the element of that name, or else a `seg` that has the name as its `type`.

    Args:
        name: The markup's name.
        annotations: The markup's annotations.
        empty: Whether the markup has no text, so that it may be a page or column break.
        in_note: Whether it is in a note, where it may be struck or added text.
    """
    for table, applies in ((_ATTRIBUTES, True), (_MILESTONES, empty), (_IN_NOTES, in_note)):
        if applies and name in table:
            return element(name, annotations, table[name])
    found = element(
        "seg", {**annotations, "type": name, "subtype": annotations.get("type")}, _TYPED
    )
    return found._replace(left_out=found.left_out + ["subtype"] * ("subtype" in annotations))


def mention(name: str, annotations: Mapping[str, Any], pointing: Mapping[str, str]) -> Phrase:
    """Gives a mention the attributes in `pointing`. It is an `rs` if its own element is unsafe."""
    rest = {key: value for key, value in annotations.items() if key not in pointing}
    if name not in _ATTRIBUTES:
        name, rest = "rs", {**rest, "type": name, "subtype": rest.get("type")}
    found = element(name, rest, _NAMING)
    own = "".join(attribute(*pair) for pair in pointing.items())
    return found._replace(attributes=found.attributes + own)


def element(name: str, annotations: Mapping[str, Any], allowed: tuple[str, ...]) -> Phrase:
    """Gives the element with those annotations that are global or `allowed`, and valid."""
    written, left_out = [], []
    for key, value in annotations.items():
        if text := valid_value(key, value) if key in allowed or key in _GLOBAL else None:
            written.append(attribute(key, text))
        elif value not in (None, "") and not key.startswith(":"):
            left_out.append(key)
    return Phrase(name, "".join(written), left_out)


def valid_value(key: str, value: Any) -> str | None:
    """Gives an annotation's value as TEI accepts it for that attribute, or None if it does not."""
    text = str(value).strip() if isinstance(value, str | int | float) else ""
    if key in ("n", "key"):
        valid = not NOT_XML.search(text)
    elif key in ("ref", "target"):
        valid = all(map(_ADDRESS.fullmatch, text.split(" ")))
    elif key == LANGUAGE:
        valid = bool(_LANGUAGE_TAG.fullmatch(text))
    elif key in _DATES:
        valid = _is_date(text)
    else:
        text = ("_" if key in _TYPED else " ").join(text.split())
        valid = text.isprintable()
    return text if valid and text else None


def _is_date(text: str) -> bool:
    try:
        return bool(_DATE.fullmatch(text) and date.fromisoformat(f"{text}-01-01"[:10]))
    except ValueError:
        return False
