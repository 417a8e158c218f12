"""The shapes that a pen makes on a stretch of text, under the names of upstream's `r_hints`."""

from collections.abc import Callable
from functools import partial

from gve_graph.export.diplomatic.marks import LinePoint, at_least
from gve_graph.export.diplomatic.rows import Box

Outline = list[str | LinePoint]
TOP, BOTTOM = -0.78, 0.27


def _segment(start: tuple[float, float], end: tuple[float, float]) -> Callable[[Box], Outline]:
    """Makes a straight stroke. Each end is a share of the box's width and a depth in ems."""

    def outline(box: Box) -> Outline:
        line, left, right = at_least(box, 0.5)
        first, second = (LinePoint(line, left + x * (right - left), y) for x, y in (start, end))
        return ["M", first, "L", second]

    return outline


def strike(box: Box, earlier: int = 0) -> Outline:
    """Strikes text out. A single letter is struck aslant, or it would look like another."""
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


def _from_middle(box: Box) -> Callable[[float, float], LinePoint]:
    """Makes points from two distances in ems: right of the box's middle, and below its line."""
    return lambda right, down: LinePoint(box.line, box.middle + right * box.line.size, down)


def caret(box: Box, *, inverted: bool = False) -> Outline:
    at = _from_middle(box)
    tip, feet = (-0.62, -0.92) if inverted else (0.02, 0.34)
    return ["M", at(-0.17, feet), "L", at(0, tip), at(0.17, feet)]


def transposition(first: Box, second: Box) -> Outline:
    """Draws the proofreader's curve: over one passage and under its neighbour."""
    line, turn = first.line, (first.right + second.left) / 2
    r = min(line.size * 0.3, (turn - first.left) / 2, (second.right - turn) / 2)
    left, right = first.left - line.size * 0.08, second.right + line.size * 0.08
    at = partial(LinePoint, line)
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
    return ["M", _from_middle(box)(-0.03, -0.63), f"{arc} {2 * r:.1f} 0{arc} {-2 * r:.1f} 0"]


def _snake(box: Box) -> Outline:
    at = _from_middle(box)
    return ["M", at(-0.1, 0.3), "C", at(0.3, -0.1), at(-0.3, -0.5), at(0.1, -0.85)]


def _half_psi(box: Box) -> Outline:
    at = _from_middle(box)
    stem: Outline = ["M", at(0, 0.25), "L", at(0, -0.85)]
    return [*stem, "M", at(0, -0.55), "Q", at(0.3, -0.55), at(0.3, -0.85)]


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
