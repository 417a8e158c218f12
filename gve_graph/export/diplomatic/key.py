"""Draws what stands above the sheet: its title, and a key to the hands and signs on it."""

from collections.abc import Iterable, Iterator

from gve_graph.export.diplomatic import marks, strokes
from gve_graph.export.diplomatic.marks import LinePoint, number
from gve_graph.export.diplomatic.rows import Box, Row
from gve_graph.export.diplomatic.strokes import Outline
from gve_graph.export.hands import Hand
from gve_graph.export.pictures.captions import shortened
from gve_graph.export.pictures.lettering import visible, width, wrapped
from gve_graph.export.pictures.shapes import GREY, INK, SANS, SERIF, TextBlock
from gve_graph.export.xml_text import escape

_SIZE, _SAMPLE, _PITCH = 12, 24, 21
_MAX_HANDS = 40


def heading(
    title: str, credit: str, hands: Iterable[Hand], roles: set[str], room: float
) -> tuple[str, float]:
    """Returns the SVG of title, credit and key, which starts at 0, 0, and its height."""
    block = TextBlock(wrapped(shortened(title, 200), room / 21), 21, INK, SERIF)
    parts, y = [block.draw(0, 0)], block.height + 2
    if credit:
        below = TextBlock(wrapped(shortened(credit, 300), room / _SIZE), _SIZE)
        parts.append(below.draw(0, y + 2))
        y += below.height + 2
    for entries in (_hands(list(hands)), _signs(roles)):
        x = room
        for sample, words in entries:
            words = visible(shortened(words, 50))
            needed = (_SAMPLE + 7) * bool(sample) + width(words) * _SIZE
            if x + needed > room:
                x, y = 0, y + _PITCH
            start = (_SAMPLE + 7) * bool(sample)
            parts.append(
                f'<g transform="translate({number(x)} {number(y - 4)})">{sample}'
                f'<text x="{start}" font-family="{SANS}" font-size="{_SIZE}" fill="{GREY}">'
                f"{escape(words)}</text></g>"
            )
            x += needed + 16
    return "".join(parts), y


def _hands(hands: list[Hand]) -> Iterator[tuple[str, str]]:
    if not any(hand.name for hand in hands):
        return
    hands.sort(key=lambda hand: not hand.name)
    line = Row(_SIZE).line(0, _SIZE)
    for name, letter, colour in hands[:_MAX_HANDS]:
        end = _SAMPLE - 7 * len(letter) - 2 * bool(letter)
        sample = marks.path("sample", [f"M1 -4H{max(end, 3)}"], colour, 3)
        if letter:
            sample += marks.letter(letter, LinePoint(line, _SAMPLE + 1, 0), 11, colour, "end")
        yield sample, name or "no hand named"
    if len(hands) > _MAX_HANDS:
        yield "", f"and {len(hands) - _MAX_HANDS:,} more hands"


def _signs(roles: set[str]) -> Iterator[tuple[str, str]]:
    line = Row(_SIZE).line(0, _SIZE)
    box = Box(line, 1, _SAMPLE)
    signs: dict[str, tuple[Outline, str, str]] = {
        "strike": (strokes.strike(box), "", "deleted"),
        "caret": (["M8 0L12 -8L16 0"], "", "added here"),
        "leader": (["M1 -3H22M23 -9V2"], "0.4 3", "to the margin"),
        "move": (strokes.loop(box), "", "moved" if "swap" not in roles else "moved or swapped"),
        "swap": (strokes.loop(box), "", "swapped"),
        "transposition": (
            strokes.transposition(Box(line, 1, 12), Box(line, 13, _SAMPLE)),
            "",
            "transposed",
        ),
        "annotation": (strokes.underline(box), "0.2 3.2", "annotated"),
    }
    for role, (outline, dashes, words) in signs.items():
        if role in roles and not (role == "swap" and "move" in roles):
            yield marks.path("sample", outline, GREY, 1.1, dashes), words
    if "reference" in roles:
        yield "", "equal numbers by arrows belong together"
    if "uncertain" in roles:
        yield "", "? uncertain"
