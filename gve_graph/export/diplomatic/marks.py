"""Strokes and words that are placed relative to lines, and their SVG once the layout is done."""

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

from gve_graph.export.diplomatic.rows import Box, Line, LinePart
from gve_graph.export.pictures.lettering import visible
from gve_graph.export.pictures.shapes import SANS
from gve_graph.export.xml_text import attribute, escape

_LOOSE_SPACES = re.compile(r"^ | $|  ")


class LinePoint(NamedTuple):
    """A point relative to a line. `down` is in ems of the line, from its baseline."""

    line: Line
    x: float
    down: float

    @property
    def place(self) -> tuple[float, float]:
        return self.line.row.x + self.x, self.line.y + self.down * self.line.size

    def __str__(self) -> str:
        return " ".join(map(number, self.place))


Mark = Callable[[], str]


def number(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0")


def attributes(pairs: Mapping[str, str]) -> str:
    return "".join(attribute(name, value) for name, value in pairs.items())


def path(
    role: str, parts: list[str | LinePoint], colour: str, weight: float, dashes: str = ""
) -> str:
    return (
        f'<path class="{role}" d="{" ".join(map(str, parts))}" fill="none" stroke="{colour}" '
        f'stroke-width="{weight:.2g}" stroke-linecap="round" stroke-linejoin="round"'
        f"{attribute('stroke-dasharray', dashes)}/>"
    )


def text(piece: LinePart, role: str = "", *, inherits: bool = False) -> str:
    """Writes text as SVG. `textLength` keeps the letters under their strokes in any font."""
    words = visible(piece.text.removesuffix("\n").replace("\t", "\u2003"))
    if not words:
        return ""
    pen, line = piece.pen, piece.line
    own = {
        "class": role,
        "x": number(line.row.x + piece.left + piece.width * piece.is_backwards),
        "y": number(line.y),
    }
    if piece.width:
        own["textLength"] = number(piece.width)
        own["lengthAdjust"] = "" if pen.letter_spacing else "spacingAndGlyphs"
    if pen.word_spacing:
        own["word-spacing"] = number(pen.word_spacing)
    if piece.is_backwards:
        own["direction"] = "rtl"
    if _LOOSE_SPACES.search(words):
        own["xml:space"] = "preserve"
    if not inherits:
        own |= {"font-size": number(pen.size)} | pen.attributes
    return f"<text{attributes(own)}>{escape(words)}</text>"


def letter(words: str, at: LinePoint, size: float, colour: str, anchor: str = "") -> str:
    """Writes an editorial sign, in a font that differs from all the author's text."""
    x, y = map(number, at.place)
    return (
        f'<text class="letter" x="{x}" y="{y}" font-family="{SANS}" font-size="{number(size)}" '
        f'fill="{colour}"{attribute("text-anchor", anchor)}>{escape(words)}</text>'
    )


def at_least(box: Box, ems: float) -> Box:
    more = max(0, ems * box.line.size - box.width) / 2
    return Box(box.line, box.left - more, box.right + more)
