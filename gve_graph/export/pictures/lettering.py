"""Turns a user's text into the lines of a label, with nothing invisible and nothing too long."""

import re
import unicodedata

from gve_graph.export.pictures.captions import shortened
from gve_graph.export.pictures.diagram import Vertex
from gve_graph.model.errors import printable

_UNSEEN = re.compile("[\u2028\u2029\ufffe\uffff]")
_LOOSE_SPACES = re.compile(r"^ +| +$| {2,}")
_WORD = re.compile(r"[^ ]+ *| +")
_NARROW = frozenset("iıjlftſrI.,;:'’!|()[] ")
_BROAD = frozenset("mwMW@%…—")


def visible(text: str) -> str:
    """Returns the text as one line that every syntax can hold."""
    return _UNSEEN.sub("\ufffd", printable(text))


def width(text: str) -> float:
    """Estimates a text's width in ems.

    The viewer chooses the font, so this errs on the wide side.
    """
    return sum(map(_advance, text))


def _advance(character: str) -> float:
    if character in _NARROW:
        return 0.33
    if character in _BROAD:
        return 0.95
    category = unicodedata.category(character)
    if category in ("Mn", "Me", "Cf"):
        return 0
    if unicodedata.east_asian_width(character) in "WF":
        return 1.3 if category == "So" else 1.05
    if character.isascii() or character < "\u0370":
        return 0.72 if character.isupper() or category[0] == "S" else 0.55
    return 0.85 if category[0] == "S" or character.isupper() or character > "\u08ff" else 0.62


def is_right_to_left(text: str) -> bool:
    kinds = (unicodedata.bidirectional(character) for character in text)
    return next((kind for kind in kinds if kind in ("L", "R", "AL")), "L") != "L"


def wrapped(text: str, ems: float) -> list[str]:
    lines, used = [""], 0.0
    for word in _WORD.findall(visible(text)):
        for piece in word if width(word) > ems else (word,):
            size = width(piece)
            if lines[-1] and size and used + width(piece.rstrip(" ")) > ems:
                lines.append("")
                used = 0
            lines[-1] += piece
            used += size
    return [line.strip(" ") for line in lines if line.strip(" ")]


def text_lines(vertex: Vertex, kind: str) -> list[str]:
    """Returns the lines of a vertex's text.

    A tree repeats text on every branch, so it shows less.
    """
    if vertex.role in ("start", "end", "root", "lacuna"):
        return [vertex.role]
    if kind == "versions":
        return [visible(vertex.text)]
    limit, ems = {"chain": (240, 32), "variants": (240, 20)}.get(kind, (70, 12))
    lines = []
    for line in re.findall(r"[^\n]*\n|[^\n]+", shortened(vertex.text, limit)):
        lines += wrapped(_LOOSE_SPACES.sub(lambda spaces: "␣" * len(spaces[0]), line), ems)
    return lines


def note_lines(text: str, ems: float = 16) -> list[str]:
    return wrapped(shortened(text, 200), ems)
