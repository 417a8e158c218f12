"""The pieces of an SVG picture. They use attributes and no CSS, which editors often drop."""

import re
from dataclasses import dataclass

from gve_graph.export.pictures.diagram import Vertex
from gve_graph.export.pictures.lettering import is_right_to_left, note_lines, text_lines, width
from gve_graph.export.xml_text import escape

INK, GREY, LINE, ACCENT, TINT = "#22201d", "#5f5a53", "#8f897f", "#2c5985", "#e8f0f8"
SERIF = "Georgia, 'Times New Roman', 'Liberation Serif', serif"
SANS = "Helvetica, Arial, 'Liberation Sans', sans-serif"
_SIGNS = re.compile(r"[␣↵]+|\[…\]")
_PALE = rf'<tspan fill="{LINE}">\g<0></tspan>'


@dataclass(slots=True)
class TextBlock:
    """Lines of text in one style."""

    lines: list[str]
    size: float = 11
    colour: str = GREY
    font: str = SANS

    @property
    def width(self) -> float:
        return max(map(width, self.lines), default=0) * self.size

    @property
    def height(self) -> float:
        return len(self.lines) * self.size * 1.3

    def draw(self, left: float, top: float, *, centred: bool = False) -> str:
        backwards = is_right_to_left("".join(self.lines))
        x = left + self.width * (0.5 if centred else backwards)
        style = f'font-family="{self.font}" font-size="{self.size}" fill="{self.colour}"'
        style += ' text-anchor="middle"' * centred + ' direction="rtl"' * backwards
        return "".join(
            f'<text x="{x:.1f}" y="{top + (number * 1.3 + 0.98) * self.size:.1f}" {style}>'
            f"{_SIGNS.sub(_PALE, escape(line))}</text>"
            for number, line in enumerate(self.lines)
        )


class VertexBox:
    """A vertex of the chain or of a tree, with its note under its text."""

    def __init__(self, vertex: Vertex, kind: str) -> None:
        self._role = vertex.role
        self._terminal = vertex.role in ("start", "end", "root", "lacuna")
        self._ending = kind in ("nary", "binary") and bool(vertex.note)
        lines = text_lines(vertex, kind)
        self._text = TextBlock(lines, 12) if self._terminal else TextBlock(lines, 16, INK, SERIF)
        self._note = TextBlock(
            note_lines(vertex.note), *((11, ACCENT) if self._ending else (10, GREY))
        )
        self.width = max(self._text.width + 18, self._note.width + 14, 30)
        self.height = self._text.height + self._note.height + 10
        if vertex.role == "fork":
            self.width = self.height = 9

    def draw(self, x: float, y: float) -> str:
        """Draws the box with its centre at `x`, `y`."""
        top = y - self.height / 2
        fill, stroke = (TINT, ACCENT) if self._role == "added" or self._ending else ("#fff", LINE)
        if self._terminal or self._role == "fork":
            fill = "#f1efea" if self._terminal else GREY
        radius = 13 if self._terminal else 4.5
        text, note = self._text, self._note
        return (
            f'<g class="node {self._role}"><rect x="{x - self.width / 2:.1f}" y="{top:.1f}" '
            f'width="{self.width:.1f}" height="{self.height:.1f}" rx="{radius}" '
            f'fill="{fill}" stroke="{stroke}"/>'
            + text.draw(x - text.width / 2, top + 5, centred=len(text.lines) == 1)
            + note.draw(x - note.width / 2, top + 5 + text.height, centred=True)
            + "</g>"
        )


def line(path: str, *, heavy: bool = False) -> str:
    stroke = f'stroke="{INK}" stroke-width="1.8"' if heavy else f'stroke="{LINE}"'
    return f'<path class="link" d="{path}" fill="none" {stroke}/>'


def arrowhead(x: float, y: float, *, down: bool, heavy: bool) -> str:
    back = -7 if down else 7
    return f'<path d="M{x:.1f} {y:.1f}l-3.4 {back}h6.8z" fill="{INK if heavy else LINE}"/>'
