"""Text set in rows. Each row has lanes above and below it for what was written between the lines.

Places across a row are known at once. How far down it stands is known only when all lanes are full.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple

from gve_graph.export.diplomatic.pens import Pen
from gve_graph.export.pictures.lettering import is_right_to_left

ASCENT, DESCENT = 0.76, 0.26
_LANES_TRIED = 6
"""After this many lanes a new one is opened, so that a pile of revisions takes linear time."""


@dataclass(slots=True, eq=False)
class Lane:
    size: float
    taken: list[tuple[float, float]] = field(default_factory=list)
    offset: float = 0

    def take(self, x: float, width: float, slack: float) -> float | None:
        """Reserves `width` at most `slack` away from `x`, and returns where, or None."""
        index = bisect_left(self.taken, x + width / 2, key=lambda ends: sum(ends) / 2)
        low = self.taken[index - 1][1] if index else x - slack
        high = self.taken[index][0] if index < len(self.taken) else x + width + slack
        found = max(low, min(x, high - width))
        if found + width > high + 0.01 or abs(found - x) > slack + 0.01:
            return None
        self.taken.insert(index, (found, found + width))
        return found


class Row:
    """A row of text. Lane 0 is its own text; lanes above it count up, and lanes below it down."""

    def __init__(self, size: float, home: "Row | None" = None) -> None:
        self.size = size
        self.home: Row = home.home if home else self
        """The row of the base text that this row belongs to."""
        self.lanes = {0: Lane(size)}
        self.lines: list[Line] = []
        self.number = 0
        self.x = self.y = self.left = self.right = self.gap = self.above = self.below = 0.0
        self._outermost = {1: 0, -1: 0}

    def line(self, lane: int, size: float, shift: float = 0) -> "Line":
        self.lanes[lane].size = max(self.lanes[lane].size, size)
        self.lines.append(Line(self, lane, size, shift))
        return self.lines[-1]

    def widen(self, left: float, right: float) -> None:
        self.left, self.right = min(self.left, left), max(self.right, right)

    def find_room(
        self, beyond: int, side: int, x: float, width: float, slack: float
    ) -> tuple[int, float]:
        """Finds the nearest lane with room past the lane `beyond`. `side` is 1 above, -1 below."""
        tried = range(beyond + side, beyond + side * (_LANES_TRIED + 1), side)
        for lane in (*tried, self._outermost[side] + side):
            if lane not in self.lanes:
                self.lanes[lane] = Lane(0)
                self._outermost[side] = lane
            if lane and (found := self.lanes[lane].take(x, width, slack)) is not None:
                break
        assert found is not None
        self.widen(found, found + width)
        return lane, found

    def measure(self) -> None:
        """Gives each lane its distance from the baseline, and the row its height."""
        for side, outermost in self._outermost.items():
            inner = self.lanes[0]
            for number in range(side, outermost + side, side):
                lane = self.lanes[number]
                upper, lower = (lane, inner) if side > 0 else (inner, lane)
                # Carets and loops reach further down than letters, and so need more room.
                depth = DESCENT + 0.06 if number == 1 else 0.46
                apart = upper.size * depth + lower.size * ASCENT
                lane.offset = inner.offset - side * apart
                inner = lane
        spans = [(self.lanes[line.lane].offset + line.shift, line.size) for line in self.lines]
        self.above = max(size * ASCENT - offset for offset, size in spans)
        self.below = max(size * DESCENT + offset for offset, size in spans)


@dataclass(slots=True, eq=False)
class Line:
    """A baseline in a row."""

    row: Row
    lane: int
    size: float
    shift: float = 0

    @property
    def y(self) -> float:
        return self.row.y + self.row.lanes[self.lane].offset + self.shift


class Box(NamedTuple):
    """A stretch of a line. Its ends count from the row's `x`."""

    line: Line
    left: float
    right: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def middle(self) -> float:
        return (self.left + self.right) / 2


@dataclass(slots=True, eq=False)
class LinePart:
    """The part of a run that is on one line."""

    text: str
    pen: Pen
    line: Line
    left: float
    width: float
    is_backwards: bool = False

    def edge(self, *, after: bool) -> Box:
        x = self.left + self.width * (after != self.is_backwards)
        return Box(self.line, x, x)


@dataclass(slots=True, eq=False)
class TextRun:
    """`size` characters with consecutive IDs that no drawn operation separates."""

    first: int
    size: int
    text: str
    pen: Pen
    offset: tuple[float, float] = (0, 0)
    pieces: list[LinePart] = field(default_factory=list)
    before: "TextRun | None" = None
    after: "TextRun | None" = None

    def insert_after(self, run: "TextRun") -> None:
        run.before, run.after = self, self.after
        if self.after:
            self.after.before = run
        self.after = run

    def following(self) -> Iterator["TextRun"]:
        run = self.after
        while run:
            yield run
            run = run.after


def set_in_line(runs: Sequence[TextRun], line: Line, left: float) -> None:
    pieces = []
    for run in runs:
        text = run.text.replace("\n", "↵")
        pieces.append(LinePart(text, run.pen, line, left, run.pen.width(text)))
        run.pieces.append(pieces[-1])
        left += pieces[-1].width
    if is_right_to_left("".join(run.text for run in runs)):
        _mirror(pieces, pieces[0].left + left)


def set_in_rows(
    runs: Sequence[TextRun], size: float, measure: float, home: Row | None
) -> list[Row]:
    """Makes a row for each line of the text, and more where one is longer than `measure`."""
    text = "".join(run.text for run in runs)
    advances: list[float] = []
    for run in runs:
        start = len(advances)
        advances += run.pen.advances(run.text)
        if run.text:
            advances[start] += max(run.offset[0], 0)
    breaks = _breaks(text, [0, *accumulate(advances)], measure)
    rows = [Row(size, home) for _ in breaks]
    lines = [row.line(0, size) for row in rows]
    placed: list[list[LinePart]] = [[] for _ in rows]
    number, at, x = 0, 0, 0.0
    for run in runs:
        start, end = at, at + len(run.text)
        while at < end or not run.pieces:
            if at == breaks[number] and number + 1 < len(rows):
                number, x = number + 1, 0
            row = rows[number]
            if at == start:
                x += run.offset[0]
                if not placed[number]:
                    row.gap = run.offset[1]
                elif run.offset[1]:
                    lines[number] = row.line(0, size, lines[number].shift + run.offset[1])
            part = text[at : min(end, breaks[number])]
            piece = LinePart(part, run.pen, lines[number], x, run.pen.width(part))
            if run.pen.size > piece.line.size:
                piece.line.size = row.lanes[0].size = run.pen.size
            run.pieces.append(piece)
            placed[number].append(piece)
            row.widen(x, x + piece.width)
            at, x = at + len(part), x + piece.width
    widest = max(row.right for row in rows)
    count, backwards = 0, False
    for row, pieces, start in zip(rows, placed, [0, *breaks], strict=False):
        if not start or text[start - 1] == "\n":
            row.number = count = count + 1
            backwards = is_right_to_left("".join(piece.text for piece in pieces))
        if backwards:
            _mirror(pieces, widest)
            row.right = widest
    return rows


def _breaks(text: str, reached: list[float], measure: float) -> list[int]:
    """Returns where each row ends."""
    breaks, start = [], 0
    while start < len(text):
        end = max(start + 1, bisect_right(reached, reached[start] + measure, start) - 1)
        if (feed := text.find("\n", start, end + 1)) >= 0:
            end = feed + 1
        elif end < len(text):
            end = text.rfind(" ", start + 1, end + 1) + 1 or end
        breaks.append(end)
        start = end
    return breaks or [0]


def _mirror(pieces: list[LinePart], twice_the_axis: float) -> None:
    for piece in pieces:
        piece.left = twice_the_axis - piece.left - piece.width
        piece.is_backwards = True
