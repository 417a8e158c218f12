"""The shapes that a pen makes on a stretch of text, under the names of upstream's `r_hints`."""

from collections.abc import Callable

from gve_graph.export.diplomatic.marks import LinePoint, at_least
from gve_graph.export.diplomatic.rows import Box

Outline = list[str | LinePoint]
TOP, BOTTOM = -0.78, 0.27


def _segment(start: tuple[float, float], end: tuple[float, float]) -> Callable[[Box], Outline]:
    """Each end is a share of the width and a depth in ems."""

    def outline(box: Box) -> Outline:
        line, left, right = at_least(box, 0.5)
        first, second = (LinePoint(line, left + x * (right - left), y) for x, y in (start, end))
        return ["M", first, "L", second]

    return outline


def strike(box: Box, earlier: int = 0) -> Outline:
    """One letter is struck aslant, or it would look like another letter."""
    lift = (0, -0.13, 0.13)[earlier % 3]
    if box.width < 0.75 * box.line.size:
        return _segment((0, 0.14 + lift), (1, -0.64 + lift))(box)
    return _segment((0, -0.24 + lift), (1, -0.24 + lift))(box)


def loop(box: Box) -> Outline:
    line, left, right = at_least(box, 0.4)
    r, pad = line.size * 0.22, line.size * 0.08
    across, down = right - left + 2 * (pad - r), (BOTTOM - TOP) * line.size - 2 * r
    arc = f"a{r:.1f} {r:.1f} 0 0 1"
    return [
        *("M", LinePoint(line, left - pad + r, TOP)),
        f"h{across:.1f}{arc} {r:.1f} {r:.1f}v{down:.1f}{arc} {-r:.1f} {r:.1f}"
        f"h{-across:.1f}{arc} {-r:.1f} {-r:.1f}v{-down:.1f}{arc} {r:.1f} {-r:.1f}z",
    ]


def caret(box: Box, *, inverted: bool = False) -> Outline:
    half = box.line.size * 0.17
    tip, feet = (-0.62, -0.92) if inverted else (0.02, 0.34)
    return [
        *("M", LinePoint(box.line, box.middle - half, feet)),
        *("L", LinePoint(box.line, box.middle, tip), LinePoint(box.line, box.middle + half, feet)),
    ]


def transposition(first: Box, second: Box) -> Outline:
    """The proofreader's curve: over one passage and under its neighbour."""
    line, turn = first.line, (first.right + second.left) / 2
    r = min(line.size * 0.3, (turn - first.left) / 2, (second.right - turn) / 2)
    left, right = first.left - line.size * 0.08, second.right + line.size * 0.08

    def at(x: float, down: float) -> LinePoint:
        return LinePoint(line, x, down)

    return [
        *("M", at(left, TOP + 0.3), "Q", at(left, TOP), at(left + r, TOP)),
        *("L", at(turn - r, TOP), "Q", at(turn, TOP), at(turn, TOP + 0.3)),
        *("L", at(turn, BOTTOM - 0.3), "Q", at(turn, BOTTOM), at(turn + r, BOTTOM)),
        *("L", at(right - r, BOTTOM), "Q", at(right, BOTTOM), at(right, BOTTOM - 0.3)),
    ]


def _box(box: Box) -> Outline:
    line, left, right = at_least(box, 0.4)
    corners = ((left - 1, TOP), (right + 1, TOP), (right + 1, BOTTOM), (left - 1, BOTTOM))
    return ["M", *(LinePoint(line, x, down) for x, down in corners), "z"]


def _wave(box: Box) -> Outline:
    line, left, right = at_least(box, 0.5)
    count = min(200, max(2, round((right - left) / line.size * 4)))
    step = (right - left) / count
    rest = f"t{step:.1f} 0" * (count - 1)
    return [
        "M",
        LinePoint(line, left, -0.24),
        f"q{step / 2:.1f} {line.size * -0.3:.1f} {step:.1f} 0{rest}",
    ]


def _dot(box: Box) -> Outline:
    r = box.line.size * 0.03
    arc = f"a{r:.1f} {r:.1f} 0 1 0"
    return [
        "M",
        LinePoint(box.line, box.middle - r, -0.63),
        f"{arc} {2 * r:.1f} 0{arc} {-2 * r:.1f} 0",
    ]


def _snake(box: Box) -> Outline:
    line, x, sway = box.line, box.middle, box.line.size * 0.3
    return [
        *("M", LinePoint(line, x - sway / 3, 0.3)),
        *(
            "C",
            LinePoint(line, x + sway, -0.1),
            LinePoint(line, x - sway, -0.5),
            LinePoint(line, x + sway / 3, -0.85),
        ),
    ]


def _half_psi(box: Box) -> Outline:
    line, x, arm = box.line, box.middle, box.line.size * 0.3
    return [
        *("M", LinePoint(line, x, 0.25), "L", LinePoint(line, x, -0.85)),
        *(
            "M",
            LinePoint(line, x, -0.55),
            "Q",
            LinePoint(line, x + arm, -0.55),
            LinePoint(line, x + arm, -0.85),
        ),
    ]


_rising, _falling = _segment((0, 0.16), (1, -0.68)), _segment((0, -0.68), (1, 0.16))
underline = _segment((0, 0.2), (1, 0.2))

HINTS: dict[str, Callable[[Box], Outline]] = {
    "horizontal-stroke": _segment((0, -0.24), (1, -0.24)),
    "vertical-stroke": _segment((0.5, TOP), (0.5, BOTTOM)),
    "diagonal-stroke": _rising,
    "diagonal-stroke-up": _rising,
    "diagonal-stroke-down": _falling,
    "cross": lambda box: _rising(box) + _falling(box),
    "scribble-wavy": _wave,
    "underline": underline,
    "box": _box,
    "circle": loop,
    "i-dot": _dot,
    "snake": _snake,
    "half-psi": _half_psi,
}
