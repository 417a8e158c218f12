"""Escapes text for XML and HTML, and converts between XML text and lxml elements."""

import re
from typing import Any

from lxml import etree

from gve_graph.files.xml_parsing import safe_parser
from gve_graph.model.errors import InputError, cited

NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SPECIAL = re.compile('[\x00-\x1f&<>"\ud800-\udfff\ufffe\uffff]')
_NAME = re.compile(r"[^\W\d][\w.-]*")
# A parser turns a literal CR into a line feed, and in an attribute any of the three into a space.
IN_TEXT = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"})
IN_ATTRIBUTE = IN_TEXT | str.maketrans({'"': "&quot;", "\n": "&#10;", "\t": "&#9;"})


def escape(text: str) -> str:
    """Escapes text for an element's content. A character that XML cannot hold is an error."""
    return _checked(text).translate(IN_TEXT) if _SPECIAL.search(text) else text


def escape_attribute(text: str) -> str:
    """Escapes text as `escape` does, so that it may also stand between double quotes."""
    return _checked(text).translate(IN_ATTRIBUTE) if _SPECIAL.search(text) else text


def attribute(name: str, value: str | None) -> str:
    """Writes the attribute with a space before it, or nothing for an empty value."""
    return f' {name}="{escape_attribute(value)}"' if value else ""


def is_id(text: str) -> bool:
    """Says whether every XML parser takes the text as an id. Some know only older letters."""
    return bool(_NAME.fullmatch(text)) and all(
        sign < "\u0100" and sign not in "ªµº²³¹¼½¾" for sign in text
    )


def _checked(text: str) -> str:
    if found := NOT_XML.search(text):
        around = text[max(0, found.start() - 20) : found.end() + 20]
        raise InputError(
            f"XML cannot hold the character U+{ord(found[0]):04X} in {cited(around, 60)}",
            "correct it in the source and load that with --replace, "
            "or export to text, gve or json, which hold any character",
        )
    return text


def as_text(result: Any) -> str:
    if isinstance(result, str):
        return result
    if etree.iselement(result):
        return etree.tostring(
            result.getroottree() if result.getparent() is None else result, encoding="unicode"
        )
    problem = f"a component gave {type(result).__name__} instead of text or an XML element"
    raise InputError(problem, "correct the component")


def as_element(result: Any) -> etree._Element:
    if etree.iselement(result):
        return result
    try:
        return etree.fromstring(as_text(result).encode(), safe_parser())
    except etree.XMLSyntaxError as error:
        raise InputError(
            f"a text filter needs XML, and what comes before it is not: {error.msg}",
            'put the filter after an XML renderer, or after "tei-document"',
        ) from None
