"""The signs and the quoting that the parser and the writer share."""

import re

from gve_graph.model.operations import Kind, Policy

OPERATORS = {
    "=": Kind.REPLACE,
    "-": Kind.DELETE,
    "+[": Kind.ADD_BEFORE,
    "+]": Kind.ADD_AFTER,
    ">[": Kind.MOVE_BEFORE,
    ">]": Kind.MOVE_AFTER,
    "<>": Kind.SWAP,
    ":": Kind.ANNOTATE,
}
POLICIES = {"=": Policy.MULTIPLE, ":=": Policy.SINGLE, "==": Policy.FIRST_SINGLE}

QUOTED = re.compile(r'"([^"\\]*+(?:\\.[^"\\]*+)*+)"', re.DOTALL)

_MEANINGS = {'"': '"', "\\": "\\", "n": "\n", "r": "\r", "t": "\t"}
_ESCAPE = re.compile(r'\\(["\\nrt])')
_ESCAPES = str.maketrans({meaning: f"\\{sign}" for sign, meaning in _MEANINGS.items()})
_NEEDS_ESCAPE = re.compile(r'["\\\n\r\t]')


def quote(text: str) -> str:
    return f'"{text.translate(_ESCAPES) if _NEEDS_ESCAPE.search(text) else text}"'


def unescape(inside: str) -> str:
    """Resolve the escapes in a quoted text. A backslash before anything else stays."""
    return _ESCAPE.sub(lambda found: _MEANINGS[found[1]], inside) if "\\" in inside else inside
