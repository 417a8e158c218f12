"""A draft: all the text that a document ever had, in order, as pieces under tracked changes."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from gve_graph.files.source_file import SourceFile
from gve_graph.model.errors import LimitError, Location
from gve_graph.model.stated_markup import Cover, Markup

LAYER = "document"
NEVER = sys.maxsize
MAX_PLACEMENTS = 5_000_000
"""Times that markup, a comment or a change of formatting is put on a run of text."""

Tag = tuple[str, tuple[tuple[str, str], ...]]
"""The name and the annotations of some markup."""
PARAGRAPH: Tag = ("p", ())


class Change(NamedTuple):
    """A tracked change as the file states it. The two ends of a move have the same `move`."""

    kind: Literal["insertion", "deletion", "format"]
    author: str
    date: str
    utc_date: str = ""
    move: str = ""


Changes = tuple[Change, ...]


class Restyling(NamedTuple):
    """A change of formatting. `before` and `after` are known only for italics and the like."""

    change: Change
    subject: str
    before: str = ""
    after: str = ""


@dataclass(slots=True, eq=False)
class Mark:
    markup: Markup
    covers: list[Cover] = field(default_factory=list)

    @classmethod
    def of(cls, tag: Tag) -> "Mark":
        return cls(Markup(tag[0], (LAYER,), dict(tag[1])))


@dataclass(slots=True, eq=False)
class Piece:
    """A run of text, the end of a paragraph, or a `point` such as a footnote, which has no text.

    It shows in the turns from `born` up to `dead`, and so in the layers from `since` up to `until`.
    `inside` has the markup around it, from the outside in.
    """

    text: str
    changes: Changes
    inside: tuple[Mark, ...]
    ends_paragraph: bool = False
    point: Mark | None = None
    notes: tuple[Mark, ...] = ()
    restylings: tuple[Restyling, ...] = ()
    born: int = 0
    dead: int = NEVER
    comes_by: str = ""
    goes_by: str = ""
    position: int = 0
    first: int = 0
    since: int = -1
    until: int = -1


class Barrier(NamedTuple):
    """The paragraphs in `start:end` cannot be joined to what follows, such as a table.

    For a cell, which keeps a paragraph as long as it exists, `cell` has its own changes.
    """

    start: int
    end: int
    cell: Changes | None = None


def has(changes: Changes, kind: str) -> bool:
    return any(change.kind == kind for change in changes)


class Draft:
    """Takes a document's text from start to end. `changes` are those over what comes next."""

    def __init__(self, source: SourceFile, main: "Draft | None" = None) -> None:
        """The draft of a note has the `main` one, whose place its warnings name."""
        self.source = source
        self.pieces: list[Piece] = []
        self.barriers: list[Barrier] = []
        self.changes: Changes = ()
        self._main = main or self
        self._paragraphs = 0
        self._placements = 0
        self._warned: set[str] = set()
        self._blocks: tuple[Mark, ...] = ()
        self._paragraph: Mark | None = None
        self._look: tuple[Tag, ...] = ()
        self._inside: tuple[Mark, ...] = ()
        self._paragraph_start = self._barrier_start = 0
        # The paragraph whose text runs on once all changes are accepted, and where it has ended.
        self._running_on: tuple[Mark, int] | None = None

    def write(
        self, text: str, look: tuple[Tag, ...] = (), restyling: Restyling | None = None
    ) -> None:
        """Adds text inside the markup `look`, which goes on from the text before if it can."""
        if self._paragraph is None:
            self._paragraph = Mark.of(PARAGRAPH)
            self._inside, self._look = (*self._blocks, self._paragraph), ()
        if look != self._look:
            same = 0
            while same < min(len(look), len(self._look)) and look[same] == self._look[same]:
                same += 1
            kept = self._inside[: len(self._blocks) + 1 + same]
            self._inside, self._look = (*kept, *map(Mark.of, look[same:])), look
        piece = Piece(text, self.changes, self._inside)
        if restyling:
            piece.restylings = (restyling,)
        self.pieces.append(piece)

    def point(self, markup: Markup, *, is_tracked: bool = True) -> None:
        changes = self.changes if is_tracked else ()
        self.pieces.append(Piece("", changes, self._blocks, point=Mark(markup)))

    def picture(self) -> None:
        self.point(Markup("figure", (LAYER,), milestone=True))

    def comment(self, note: Markup, start: int) -> None:
        """Puts a note on the pieces from `start` on, or here if they have no text."""
        self.spend(len(self.pieces) - start)
        held, mark = [piece for piece in self.pieces[start:] if piece.text], Mark(note)
        if all(piece.ends_paragraph for piece in held):
            self.point(note, is_tracked=False)
            return
        for piece in held:
            piece.notes += (mark,)

    def restyle(self, restyling: Restyling, start: int) -> None:
        """Puts a change of formatting on the pieces from `start` on, or else on no text."""
        if start == len(self.pieces):
            self.pieces.append(Piece("", (), ()))
        self.spend(len(self.pieces) - start)
        for piece in self.pieces[start:]:
            if restyling not in piece.restylings:
                piece.restylings += (restyling,)

    def end_paragraph(self, tag: Tag = PARAGRAPH, own: Changes = ()) -> None:
        """Ends a paragraph. `own` are the changes to its end alone."""
        changes, mark = self.changes + own, self._paragraph
        runs_on = bool(changes) and has(changes, "deletion")
        if mark and (runs_on or self._running_on):
            mark = self._joined(mark)
        if mark and (tag is not PARAGRAPH or mark is not self._paragraph):
            mark.markup.name, mark.markup.annotations = tag[0], dict(tag[1])
        self.pieces.append(Piece("\n", changes, self._blocks, True))
        if not runs_on:
            self._running_on = None
        self._paragraph, self._paragraph_start = None, len(self.pieces)
        self._paragraphs += 1

    def _joined(self, mark: Mark) -> Mark:
        """Paragraphs that are one in the end have one markup in all versions."""
        own = self.pieces[self._paragraph_start :]
        if all(has(piece.changes, "deletion") for piece in own if piece.text):
            return mark
        if self._running_on:
            mark, start = self._running_on
            depth = len(self._blocks)
            for piece in self.pieces[start:]:
                piece.inside = (*self._blocks, mark, *piece.inside[depth + 1 :])
        self._running_on = mark, len(self.pieces)
        return mark

    @contextmanager
    def block(self, name: str, own: Changes = (), **annotations: str) -> Iterator[None]:
        """What is written meanwhile is a table, a row, a cell or a text box."""
        self.bar()
        outer, start = self._blocks, len(self.pieces)
        self._blocks += (Mark.of((name, tuple(annotations.items()))),)
        with self.under(own):
            yield
            self.bar()
            if name == "cell":
                self.barriers.append(Barrier(start, len(self.pieces), self.changes))
        self._blocks = outer
        if last := next((p for p in reversed(self.pieces[start:]) if p.ends_paragraph), None):
            last.inside = outer

    @contextmanager
    def under(self, own: Changes) -> Iterator[None]:
        """What is written meanwhile is under these changes too."""
        self.changes += own
        yield
        for change in own:
            self.leave(change)

    def leave(self, change: Change) -> None:
        if change in self.changes:
            index = self.changes.index(change)
            self.changes = self.changes[:index] + self.changes[index + 1 :]

    def bar(self) -> None:
        """No paragraph so far can be joined to what follows."""
        if self._paragraph:
            self.end_paragraph()
        if self._barrier_start < len(self.pieces):
            self.barriers.append(Barrier(self._barrier_start, len(self.pieces)))
        self._barrier_start, self._running_on = len(self.pieces), None

    def warn(self, problem: str) -> None:
        """Warns once of each problem, with the paragraph that is being read."""
        main = self._main
        if problem not in main._warned:
            main._warned.add(problem)
            self.source.warn(f"{problem} (first in paragraph {main._paragraphs + 1:,})")

    def spend(self, placements: int) -> None:
        self._main._placements += placements
        if self._main._placements > MAX_PLACEMENTS:
            problem = f"the markup has to be placed on the text over {MAX_PLACEMENTS:,} times"
            raise LimitError(problem, "divide the file into several", Location(self.source.path))
