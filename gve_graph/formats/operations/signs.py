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

APOSTROPHES = re.compile(r"'((?:[^'\\]|\\.|'(?=\w))*+)'", re.DOTALL)
"""Matches a text in single quotes, which shells leave alone. An apostrophe in a word stays."""
OTHER_QUOTES = {
    **dict.fromkeys("“”„‟", '“”"'),
    **dict.fromkeys("‘’‚", "‘’'"),
    "'": "'’",
    "«": "»",
    "»": "«»",
    "‹": "›",
    "›": "‹›",
    "「": "」",
    "『": "』",
}
"""The marks that may open a feature's name or value, each with those that close it."""

_MEANINGS = {'"': '"', "\\": "\\", "n": "\n", "r": "\r", "t": "\t"}
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)
_ESCAPES = str.maketrans({meaning: f"\\{sign}" for sign, meaning in _MEANINGS.items()})
_NEEDS_ESCAPE = re.compile(r'["\\\n\r\t]')


def quote(text: str) -> str:
    return f'"{text.translate(_ESCAPES) if _NEEDS_ESCAPE.search(text) else text}"'


def unescape(inside: str, mark: str = '"') -> str:
    """Resolve the escapes in a text that `mark` quotes. A backslash before anything else stays."""
    if "\\" not in inside:
        return inside
    meanings = _MEANINGS | {mark: mark}
    return _ESCAPE.sub(lambda found: meanings.get(found[1], found[0]), inside)
