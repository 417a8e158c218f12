"""Works out where the base text and each addition stand on the sheet."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from gve_graph.export.diplomatic.pens import Pen
from gve_graph.export.diplomatic.rendition import SMALL, Paper, Rendition
from gve_graph.export.diplomatic.rows import ASCENT, Box, Row, TextRun, set_in_line, set_in_rows
from gve_graph.model.chain.chain import Chain, Step
from gve_graph.model.errors import LimitError
from gve_graph.model.operations import Kind
from gve_graph.model.spans import Span, join_spans

MAX_MARKED = 200_000
"""The most stretches of text that all signs together may touch."""

# These are in ems of the base text.
_MEASURE = 38
_MARGIN = 14
_GUTTER = 2.6
_LONG_ADDITION = 13
_LAG = 12
"""How far the marginal text may fall behind before the base text is moved down."""

_ABOVE, _BELOW = ("", "n", "ne", "nw"), ("s", "se", "sw")
_MARGINS = ("margin", "left", "right")


@dataclass(slots=True)
class MarginalText:
    """An addition in the margin: on the right if `side` is 1, on the left if -1."""

    rows: list[Row]
    side: int
    gutter: float = 0


class SheetLayout:
    def __init__(
        self,
        chain: Chain,
        paper: Paper,
        renditions: Sequence[Rendition],
        offsets: dict[int, tuple[float, float]],
    ) -> None:
        self.paper, self.em = paper, paper.em
        self._offsets = offsets
        self._cuts = sorted({*offsets, *(cut for one in renditions for cut in _cuts(one))})
        self._starting: dict[int, TextRun] = {}
        self._ending: dict[int, TextRun] = {}
        self._heads: dict[Rendition, TextRun] = {}
        self._notes: dict[Row, list[MarginalText]] = defaultdict(list)
        self._free: list[Row] = []
        self._marked = 0
        self.added: dict[Rendition, list[TextRun]] = {}

        base = chain.versions[0]
        spans = join_spans((segment.first, segment.size) for segment in chain.path(base))
        self.base = self._runs(spans, chain.text(base), paper.pen)
        self._start = self._link(self.base)
        for rendition in renditions:
            if rendition.version.step.added:
                self._write(rendition)
        measure = math.inf if paper.fixed else _MEASURE * self.em
        self.rows = set_in_rows(list(self._start.following()), self.em, measure, None)
        self._width = max(row.right for row in self.rows)

    def _runs(self, spans: Sequence[Span], text: str, pen: Pen) -> list[TextRun]:
        runs, at, cuts = [], 0, self._cuts
        for first, size in spans:
            inner = cuts[bisect_right(cuts, first) : bisect_left(cuts, first + size)]
            for start, end in zip([first, *inner], [*inner, first + size], strict=True):
                words = text[at : at + end - start]
                runs.append(
                    TextRun(start, end - start, words, pen, self._offsets.get(start, (0, 0)))
                )
                self._starting[start] = self._ending[end - 1] = runs[-1]
                at += end - start
        return runs

    def _link(self, runs: list[TextRun], after: TextRun | None = None) -> TextRun:
        """Puts the runs after another, by default after a new, empty head."""
        head = last = after or TextRun(0, 0, "", self.paper.pen)
        for run in runs:
            last.insert_after(run)
            last = run
        return head

    def _write(self, rendition: Rendition) -> None:
        """Writes an operation's added text.

        Text within a line joins it before anything is measured.
        """
        step = rendition.version.step
        host = self._host(rendition)
        size = self.em if rendition.at else host.pen.size if host else self.em * SMALL
        text = step.operation.value or ""
        if not text.strip() and not host:
            text = text.replace(" ", "␣")
        runs = self.added[rendition] = self._runs(step.added, text, rendition.pen(size))
        if (shown := rendition.feature("r_t-value")) is not None:
            for run in runs:
                run.text, shown = shown, ""
        head = self._link(runs, host)
        if not host:
            self._heads[rendition] = head

    def _host(self, rendition: Rendition) -> TextRun | None:
        step, position = rendition.version.step, rendition.position
        if self.paper.fixed or rendition.displaced or any(rendition.shift):
            return None
        if not step.passage and not step.anchor:
            return None if self.base else self._last_of_blank_sheet()
        if position not in ("inline", "e", "w"):
            return None
        if position == "w" or (position == "inline" and step.operation.kind is Kind.ADD_BEFORE):
            first = step.passage[0].first if step.passage else step.anchor
            return self._starting[first].before
        return self._ending[sum(step.passage[-1]) - 1 if step.passage else step.anchor]

    def _last_of_blank_sheet(self) -> TextRun | None:
        """Returns the run after which the first words on a blank sheet are written."""
        return None if self._start.after else self._start

    def covering(self, spans: Sequence[Span]) -> list[TextRun]:
        """Returns the runs of the characters in `spans`, as far as they are on the sheet."""
        runs = []
        for first, size in spans:
            end = first + size
            while first < end and (run := self._starting.get(first)) and run.pieces:
                runs.append(run)
                first += run.size
        self._marked += sum(len(run.pieces) + run.size // 200 for run in runs)
        if self._marked > MAX_MARKED:
            raise LimitError(
                f"the operations mark more than {MAX_MARKED:,} stretches of text, "
                "which is too much for one sheet",
                "--versions with an earlier version, or --to html",
            )
        return runs

    def boxes(self, spans: Sequence[Span]) -> list[Box]:
        """Returns the stretches that the characters fill, without spaces at their ends."""
        pieces = [piece for run in self.covering(spans) for piece in run.pieces]
        inked = [piece for piece in pieces if piece.text.strip()]
        boxes: list[Box] = []
        for piece in inked or pieces:
            left, right = piece.left, piece.left + piece.width
            if inked:
                text = piece.text
                lead = piece.pen.width(text[: len(text) - len(text.lstrip())])
                trail = piece.pen.width(text[len(text.rstrip()) :])
                lead, trail = (trail, lead) if piece.is_backwards else (lead, trail)
                left, right = left + lead, right - trail
            last = boxes[-1] if boxes else None
            if last and last.line is piece.line and _only_spaces_between(last, left, right):
                left, right = min(left, last.left), max(right, last.right)
                boxes.pop()
            boxes.append(Box(piece.line, left, right))
        return boxes

    def insertion_point(self, step: Step) -> Box:
        if not step.anchor:
            return Box(self.rows[0].lines[0], 0, 0)
        if step.operation.kind in (Kind.ADD_BEFORE, Kind.MOVE_BEFORE):
            return self._starting[step.anchor].pieces[0].edge(after=False)
        run = self._ending[step.anchor]
        if run.text.endswith("\n") and run.after:
            return run.after.pieces[0].edge(after=False)
        return run.pieces[-1].edge(after=True)

    def place(self, rendition: Rendition, host: Box) -> MarginalText | Box | None:
        """Places an operation's added text by `host`, the text that it revises.

        Returns None if no sign has to lead to the added text.
        """
        if rendition not in self._heads:
            return None
        runs = list(self._heads[rendition].following())
        size = max(run.pen.size for run in runs)
        if rendition.at:
            self._place_freely(runs, size, *rendition.at)
            return None
        if rendition.displaced:
            if elsewhere := self.boxes([rendition.displaced]):
                host = elsewhere[0]
            else:
                rendition.warn("r_t-displaced-span is left out: those characters are not there")
        width = sum(run.pen.width(run.text.replace("\n", "↵")) for run in runs)
        position = rendition.position
        room = self.em * (_MEASURE if position else _LONG_ADDITION)
        has_lines = "\n" in "".join(run.text for run in runs).strip()
        if position in _MARGINS or width > room or has_lines:
            side = -1 if position == "left" else 1
            note = MarginalText(set_in_rows(runs, size, _MARGIN * self.em, host.line.row), side)
            self._notes[host.line.row.home].append(note)
            return note
        letter = size * 0.4 * len(rendition.letter)
        box = self.beside(host, position, width, size, rendition.shift, letter)
        set_in_line(runs, box.line, box.left)
        return box

    def _place_freely(self, runs: list[TextRun], size: float, x: float, y: float) -> None:
        for number, row in enumerate(set_in_rows(runs, size, math.inf, self.rows[0])):
            row.x, row.y = x, y + size * (ASCENT + 1.15 * number)
            self._free.append(row)

    def beside(
        self,
        host: Box,
        position: str,
        width: float,
        size: float,
        shift: tuple[float, float] = (0, 0),
        extra: float = 0,
        *,
        may_slide: bool = True,
    ) -> Box:
        """Reserves room beside `host` at the compass point `position`, and `extra` after that."""
        row, lane = host.line.row, host.line.lane
        if position == "inline":
            position = "n"
        if position.startswith("i"):
            x = host.left if position.endswith("w") else host.right - width
        elif position.endswith(("e", "w")):
            x = host.right if position.endswith("e") else host.left - width
        else:
            x = host.middle - width / 2
            if row.home is row:
                x = max(min(x, max(self._width, row.right) + self.em - width), -self.em / 2)
            else:
                x = max(x, 0)
        x += shift[0]
        if position not in _ABOVE + _BELOW:
            row.widen(x, x + width + extra)
            return Box(row.line(lane, size, host.line.shift + shift[1]), x, x + width)
        side = -1 if position in _BELOW or (lane < 0 and not position) else 1
        space = size * 0.2
        slack = max(width + host.width, size) * 0.45 if may_slide and not shift[0] else 0
        lane, x = row.find_room(lane, side, x - space, width + extra + 2 * space, slack)
        line = row.line(lane, size, host.line.shift + shift[1])
        return Box(line, x + space, x + space + width)

    def settle(self) -> list[Row]:
        """Gives every row its place, now that its lanes are full, and returns them all."""
        notes = [note for row in self.rows for note in self._notes.get(row, ())]
        rows = [*self.rows, *self._free, *(row for note in notes for row in note.rows)]
        for row in rows:
            row.measure()
        self._stack()
        body = self.rows + self._free
        left = min(row.x + row.left for row in body) - _GUTTER * self.em
        right = max(row.x + row.right for row in body) + _GUTTER * self.em
        widths = [row.right for note in notes if note.side < 0 for row in note.rows]
        widest = max(widths, default=0)
        for number, note in enumerate(notes):
            inset = self.em * (0.9 + 0.3 * (number % 4))
            note.gutter = right - inset if note.side > 0 else left + inset / 2
            for row in note.rows:
                row.x = right if note.side > 0 else left - widest
        return rows

    def _stack(self) -> None:
        paper, em = self.paper, self.em
        y, below = (paper.top + ASCENT * em if paper.fixed else em), 0.0
        free = {1: -math.inf, -1: -math.inf}
        for number, row in enumerate(self.rows):
            notes = self._notes.get(row, ())
            if number and paper.fixed:
                y += max(paper.line_height, paper.line_heights.get(str(number), 0))
            elif number:
                y += max(1.65 * em, below + row.above + 0.5 * em)
                y = max([y, *(free[note.side] - _LAG * em for note in notes)])
            y += row.gap
            row.x, row.y, below = paper.left * paper.fixed, y, row.below
            for note in notes:
                at = max(free[note.side], y - note.rows[0].above)
                for part in note.rows:
                    part.y = at + part.above
                    # A note often starts with the line feed that parts it from its anchor.
                    if part.right or part is not note.rows[0] or len(note.rows) == 1:
                        at = part.y + part.below + part.size * 0.3
                free[note.side] = at + 0.6 * em


def _only_spaces_between(box: Box, left: float, right: float) -> bool:
    return max(left - box.right, box.left - right) <= box.line.size * 0.26


def _cuts(rendition: Rendition) -> list[int]:
    step = rendition.version.step
    spans = [*step.passage, *step.other, *filter(None, [rendition.displaced])]
    cuts = [end for first, size in spans for end in (first, first + size)]
    if step.anchor:
        # Text to the east or west of the anchor may go on either side of it.
        both = rendition.position in ("e", "w")
        before = step.operation.kind in (Kind.ADD_BEFORE, Kind.MOVE_BEFORE)
        cuts += [step.anchor] * (before or both) + [step.anchor + 1] * (not before or both)
    return cuts
