"""Draws what one operation puts on the sheet: its text, and a sign for its kind."""

from collections import Counter
from functools import partial

from gve_graph.export.diplomatic import marks, strokes
from gve_graph.export.diplomatic.layout import MarginalText, SheetLayout
from gve_graph.export.diplomatic.marks import LinePoint, Mark
from gve_graph.export.diplomatic.pens import Pen
from gve_graph.export.diplomatic.rendition import SMALL, Rendition
from gve_graph.export.diplomatic.rows import Box, TextRun, set_in_line
from gve_graph.export.diplomatic.strokes import BOTTOM, HINTS, TOP, Outline
from gve_graph.export.pictures.captions import shortened
from gve_graph.export.pictures.shapes import SANS
from gve_graph.model.errors import cited
from gve_graph.model.operations import ADDITIONS, MOVES, REMOVALS, Kind

_MAX_HINTS = 8


class Signs:
    """The text and signs of one operation.

    Creating this object reserves their room on the sheet. Call `markup` once the layout is done.
    `roles` are the classes of what was drawn, for the key.
    """

    def __init__(self, layout: SheetLayout, rendition: Rendition, struck: Counter[Box]) -> None:
        self._layout, self._look, self._struck = layout, rendition, struck
        self._marks: list[Mark] = []
        self._letter_at: tuple[LinePoint, str] | None = None
        self.roles: set[str] = set()
        step = rendition.version.step
        kind = step.operation.kind
        boxes = [layout.insertion_point(step)] if kind in ADDITIONS else layout.boxes(step.passage)
        if not boxes:
            return
        is_drawn = rendition.fragment is not None or self._hints(boxes)
        has_note = rendition.fragment is None and self._note(boxes[0])
        if step.added:
            self._added_text(boxes[0], with_caret=kind in ADDITIONS and not is_drawn)
        if not is_drawn:
            if kind in REMOVALS:
                self._strike(boxes)
            elif kind in MOVES:
                self._move(boxes, layout.insertion_point(step))
            elif kind is Kind.SWAP:
                self._swap(boxes, layout.boxes(step.other))
            elif kind is Kind.ANNOTATE and not has_note and not rendition.feature("r_char-offsets"):
                for box in boxes:
                    self._stroke("annotation", strokes.underline(box), dashes=(0.01, 0.16))
        if rendition.letter and self._marks:
            under = LinePoint(boxes[-1].line, boxes[-1].middle, 0.56), "middle"
            at, anchor = self._letter_at or under
            size = layout.em * 0.42
            self._marks.append(partial(marks.letter, rendition.letter, at, size, self._ink, anchor))

    def markup(self) -> str:
        return "".join(mark() for mark in self._marks)

    @property
    def _ink(self) -> str:
        return self._look.colour

    def _stroke(
        self, role: str, outline: Outline, weight: float = 1.3, dashes: tuple[float, ...] = ()
    ) -> None:
        em = self._layout.em
        pattern = " ".join(f"{length * em:.2g}" for length in dashes)
        self._marks.append(partial(marks.path, role, outline, self._ink, weight * em / 20, pattern))
        self.roles.add(role)

    def _hints(self, boxes: list[Box]) -> bool:
        """Draws the shapes that `r_hints` names, and tells whether there were any."""
        names = (self._look.feature("r_hints") or "").split()
        if len(names) > _MAX_HINTS:
            self._look.warn(f"the hints after the first {_MAX_HINTS} are left out")
        for name in names[:_MAX_HINTS]:
            if name in HINTS:
                for box in boxes:
                    self._stroke("hint", HINTS[name](box))
            elif not name.startswith("note"):
                self._look.warn(f"the hint {cited(name)} is unknown; the usual sign stands for it")
        return bool(self._marks)

    def _note(self, host: Box) -> bool:
        """Draws the `note` if a hint or a position asks for it, and tells whether it did."""
        look = self._look
        words = look.feature("note")
        hints = [
            name for name in (look.feature("r_hints") or "").split() if name.startswith("note")
        ]
        is_placed = look.feature("r_t-position") and not look.version.step.added
        if not words or not (hints or is_placed):
            return False
        usual = "s" if hints and hints[0].endswith("below") else "n"
        position = look.compass("r_h-position") or look.compass("r_t-position") or usual
        shift = look.offset("r_h-offset", self._layout.em)
        pen = look.pen(self._layout.em * SMALL)
        box = self._words("note", shortened(words, 80), pen, host, position, shift)
        if "note-underline" in hints:
            self._stroke("hint", strokes.underline(box))
        return True

    def _words(
        self,
        role: str,
        words: str,
        pen: Pen,
        host: Box,
        position: str,
        shift: tuple[float, float] = (0, 0),
    ) -> Box:
        run = TextRun(0, 0, words, pen)
        extra = pen.size * 0.4 * len(self._look.letter)
        width = pen.width(words.replace("\n", "↵"))
        box = self._layout.beside(host, position, width, pen.size, shift, extra, may_slide=False)
        set_in_line([run], box.line, box.left)
        self._marks.append(partial(marks.text, run.pieces[0], role))
        self._letter_after(box)
        self.roles.add(role)
        return box

    def _letter_after(self, box: Box) -> None:
        self._letter_at = LinePoint(box.line, box.right + box.line.size * 0.06, -0.35), ""

    def _added_text(self, host: Box, *, with_caret: bool) -> None:
        look, layout = self._look, self._layout
        placed = layout.place(look, host)
        if look.is_hidden:
            return
        pieces = [piece for run in layout.added[look] for piece in run.pieces]
        self._marks += [partial(marks.text, piece, "added") for piece in pieces]
        last = layout.boxes(look.version.step.added)[-1]
        if placed is None:
            self._letter_at = LinePoint(last.line, last.middle, 0.56), "middle"
            return
        self._letter_after(last)
        if with_caret and (isinstance(placed, MarginalText) or placed.line.lane != host.line.lane):
            self._stroke("caret", strokes.caret(host))
        if look.fragment is not None:
            return
        if isinstance(placed, MarginalText):
            self._marks.append(partial(self._leader, host, placed))
            self.roles.add("leader")
        elif abs(placed.line.lane - host.line.lane) > 1 and not look.displaced:
            self._tie(host, placed)

    def _tie(self, host: Box, words: Box) -> None:
        """Draws a hairline from `host` to its added words, where other writing is between them."""
        ends = (TOP, BOTTOM) if words.line.lane > host.line.lane else (BOTTOM, TOP)
        x = min(max(host.middle, words.left), words.right)
        outline: Outline = ["M", LinePoint(host.line, host.middle, ends[0])]
        self._stroke("tie", [*outline, "L", LinePoint(words.line, x, ends[1])], 0.7, (0.02, 0.13))

    def _leader(self, host: Box, note: MarginalText) -> str:
        """Draws a line under `host` to the gutter, and down that to a bar beside the note."""
        em, first, last = self._layout.em, note.rows[0], note.rows[-1]
        x, y = LinePoint(host.line, host.middle, 0.36).place
        reach = max(row.right for row in note.rows)
        bar = first.x - em * 0.6 if note.side > 0 else first.x + reach + em * 0.4
        top, bottom = first.y - first.size * 0.75, last.y + last.size * 0.5
        route = (
            f"M{x:.1f} {y:.1f}H{note.gutter:.1f}V{min(max(y, top + em / 3), bottom):.1f}H{bar:.1f}"
        )
        dots = f"{em * 0.02:.2g} {em * 0.16:.2g}"
        return marks.path("leader", [route], self._ink, em * 0.04, dots) + marks.path(
            "bar", [f"M{bar:.1f} {top:.1f}V{bottom:.1f}"], self._ink, em * 0.04
        )

    def _strike(self, boxes: list[Box]) -> None:
        dashes = (0.2, 0.16) if self._look.is_uncertain else ()
        for box in boxes:
            self._stroke("strike", strokes.strike(box, self._struck[box]), dashes=dashes)
            self._struck[box] += 1

    def _move(self, boxes: list[Box], target: Box) -> None:
        for box in boxes:
            self._stroke("move", strokes.loop(box), 1)
        if len(boxes) == 1 and boxes[0].line is target.line and not target.line.lane:
            self._arrow("move", boxes[0], target, both_ways=False)
            return
        layer = self._look.version.layer
        self._stroke("move", strokes.caret(target))
        self._cross_reference(f"→{layer}", target)
        self._cross_reference(f"{layer}→", boxes[0])

    def _swap(self, one: list[Box], other: list[Box]) -> None:
        first, second = sorted((one[0], other[0]), key=lambda box: box.left)
        is_level = len(one) == len(other) == 1 and first.line is second.line
        if (
            is_level
            and second.left - first.right < first.line.size * 0.6
            and not self._look.position
        ):
            self._stroke("transposition", strokes.transposition(first, second))
            return
        for box in one + other:
            self._stroke("swap", strokes.loop(box), 1)
        if is_level and not first.line.lane:
            self._arrow("swap", first, second, both_ways=True)
        else:
            for box in (other[0], one[0]):
                self._cross_reference(f"{self._look.version.layer}↔", box)

    def _arrow(self, role: str, source: Box, target: Box, *, both_ways: bool) -> None:
        line, em = source.line, self._layout.em
        is_above = self._look.position.startswith("n")
        left, right = sorted((source.middle, target.middle))
        span = Box(line, left, right)
        lane = self._layout.beside(span, "n" if is_above else "s", right - left, em * 0.5).line
        edge, back = (TOP, -0.22) if is_above else (BOTTOM, 0.22)
        tip = edge if target.width else edge - back
        start, end = LinePoint(line, source.middle, edge), LinePoint(line, target.middle, tip)
        bend = min(em * 0.5, (right - left) / 2) * (1 if end.x > start.x else -1)
        depth = -0.6 if is_above else -0.15
        outline: Outline = [
            *(
                "M",
                start,
                "Q",
                LinePoint(lane, start.x, depth),
                LinePoint(lane, start.x + bend, depth),
            ),
            *("L", LinePoint(lane, end.x - bend, depth), "Q", LinePoint(lane, end.x, depth), end),
        ]
        for head in (end, start)[: 1 + both_ways]:
            wings = [
                LinePoint(line, head.x + side * em * 0.15, head.down + back) for side in (-1, 1)
            ]
            outline += ["M", wings[0], "L", head, wings[1]]
        self._stroke(role, outline, 1)
        self._letter_at = (
            LinePoint(lane, (left + right) / 2, depth + (-0.25 if is_above else 0.85)),
            "middle",
        )

    def _cross_reference(self, words: str, host: Box) -> None:
        """Numbers one end of a move or swap. An arrow across lines would run through the text."""
        pen = Pen(self._layout.em * 0.52, {"fill": self._ink, "font-family": SANS})
        position = self._look.position if self._look.position[:1] in ("n", "s") else ""
        if host.line.lane and host.width and not position:
            lane = host.line.row.lanes[host.line.lane]
            x = lane.take(host.right, pen.width(words) + pen.size, pen.size * 2)
            if x is not None and x >= host.right:
                self._words("reference", words, pen, Box(host.line, x, x), "e")
                return
        self._words("reference", words, pen, host, position)
