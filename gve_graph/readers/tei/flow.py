"""Whitespace and line ends.

A space or a line feed is dropped only beside another that shows in every version in which it
would. So no version runs two words together, though some have two spaces in a row.
"""

import re
from dataclasses import dataclass
from itertools import pairwise

from gve_graph.files.xml_parsing import BLANKS
from gve_graph.model.words import rest_of_word
from gve_graph.readers.tei.events import (
    Act,
    Event,
    EventSet,
    EventSets,
    KeptElement,
    Piece,
    TransposedPassage,
    entails,
)
from gve_graph.readers.tei.vocabulary import collapsed

_LOOK_BACK = 8
"""Separators, or kinds of unfinished line, that a new separator is compared with."""
_CLOSING = re.compile(r"""(?:[,.;:!?][)\]"'”’]*|[)\]”])\Z""")
"""Punctuation that a word does not follow without a space."""


@dataclass(slots=True)
class _Margin:
    """A zone being read in the midst of a line. `held` is the separator before its next text."""

    outside: EventSet
    held_under: EventSet
    held: str = " "
    last: EventSet | None = None


class Flow:
    """Collects the pieces. The walker keeps `marks`, `reading` and `inside` current."""

    def __init__(self, covers: EventSets, everyone: int) -> None:
        self.pieces: list[Piece] = []
        self.marks: tuple[Event, ...] = ()
        self.reading: Event | None = None
        self.inside: tuple[KeptElement, ...] = ()
        self.written = 0
        # Since the last text: separators that the source does not spell out, and empty elements
        # that wait for a line feed.
        self._inserted: list[Piece] = []
        self._held_places: list[Piece] = []
        self._covers = covers
        self._everyone = everyone
        self._separators: list[Piece] = []
        # Under which events, and in which witnesses, the current line has text.
        self._unfinished: dict[tuple[Event, ...], int] = {}
        self._line_ends: list[Piece] = []
        self._margins: list[_Margin] = []
        self._glued = False
        # Sets of witnesses: with text on the line, with an exact line just ended, with a word's
        # end last, and with a word's end last before an `app`.
        self._filled = self._ended = self._after_word = self._at_joint = 0

    def text(self, text: str, words: str, cover: EventSet) -> None:
        """Text whose whitespace collapses. `words` is the same without its outer whitespace."""
        if "\n" in words or "  " in words or "\t" in words or "\r" in words:
            words = collapsed(words)
        if text[0] in BLANKS and self._unfinished:
            if self._separators or self._margins or self._glued or cover.witnesses & ~self._filled:
                self.space(cover)
            else:
                # Between two words, a space needs no piece of its own.
                words = " " + words
        self.exact(words, cover)
        if text[-1] in BLANKS:
            self.space(cover)

    def exact(self, text: str, cover: EventSet) -> None:
        witnesses = cover.witnesses
        if self._margins:
            self._release(cover)
        if self._ended & witnesses:
            self._feed(cover, self._ended & witnesses)
        if self._everyone > 1:
            self._join(text, cover)
        self.pieces.append(Piece(text, cover, self.marks, self.reading, self.inside))
        self.written += 1
        if self._inserted:
            self._inserted = []
        self._unfinished[cover.events] = self._unfinished.get(cover.events, 0) | witnesses
        self._filled |= witnesses
        self._glued = False
        if self._separators:
            self._separators = []

    def space(self, cover: EventSet) -> None:
        if not self._unfinished or self._glued or (self._margins and self._margins[-1].held):
            return
        witnesses = cover.witnesses & self._filled
        if witnesses != cover.witnesses:
            cover = self._covers.get(cover.events, witnesses, cover.passage)
        if witnesses:
            self._separate(" ", cover, spelled=True)

    def leave(self, tag: KeptElement) -> bool:
        """Close an element, and tell whether it has no text."""
        inside = self.inside
        self.inside = inside[:-1] if inside[-1] is tag else _without(inside, tag)
        if tag.opened == self.written:
            return True
        for piece in self._inserted:
            piece.inside = self.inside if piece.inside is inside else _without(piece.inside, tag)
        return False

    def hold_place(self, cover: EventSet) -> Piece:
        """A piece without text. Between two exact lines, it stands at the start of the second."""
        piece = Piece("", cover)
        between_lines = self._ended and not cover.witnesses & ~self._ended
        (self._held_places if between_lines else self.pieces).append(piece)
        return piece

    def end_line(self, cover: EventSet, within: int) -> None:
        """End the line in those of the witnesses `within` in which it has text."""
        if self._margins:
            margin = self._margins[-1]
            if margin.last and not margin.held:
                self._trim()
                margin.held, margin.held_under = "\n", cover
        elif self._unfinished or self._ended:
            self._end_line(cover, within)

    def start_exact_line(self, cover: EventSet) -> None:
        if witnesses := (self._ended | self._filled) & cover.witnesses:
            self._trim()
            self._feed(cover, witnesses)

    def end_exact_line(self, cover: EventSet) -> None:
        """Lines are joined, so the line feed waits for whatever follows."""
        self._ended |= cover.witnesses

    def glue(self) -> None:
        """The word goes on after this point, whatever whitespace surrounds it."""
        self._trim()
        self._glued = True

    def start_apparatus(self) -> None:
        self._at_joint = self._after_word

    def start_margin(self, cover: EventSet) -> None:
        if self._margins and self._margins[-1].held:
            self._release(cover)
        self._margins.append(_Margin(cover, cover))

    def end_margin(self) -> None:
        margin = self._margins.pop()
        if margin.last:
            self._trim()
            self._separate(" ", self._with_addition(margin.outside, margin.last))

    def start_passage(self, cover: EventSet, *, whole_lines: bool) -> TransposedPassage:
        if self._margins:
            self._release(cover)
        elif whole_lines:
            self.end_line(self._covers.get((), cover.witnesses, cover.passage), cover.witnesses)
        elif not self._unfinished:
            # A space at its start is needed once the passage stands elsewhere.
            self._unfinished[cover.events] = cover.witnesses
            self._filled |= cover.witnesses
        passage = TransposedPassage(
            Piece("", cover), Piece("", cover, inside=self.inside), Piece("", cover)
        )
        self.pieces += passage.seat, passage.start
        self._separators = []
        return passage

    def end_passage(self, passage: TransposedPassage, *, whole_lines: bool) -> None:
        """Line feeds around moved lines stay in place, so no revision may take them away."""
        outside = passage.seat.cover
        if whole_lines:
            for separator in self._separators:
                separator.text = ""
            self._separators = []
        passage.end.inside = self.inside
        self.pieces.append(passage.end)
        if whole_lines:
            self._unfinished[()] = outside.witnesses
            self._filled |= outside.witnesses
            self.end_line(self._covers.get((), outside.witnesses, outside.passage), -1)

    def finish(self) -> list[Piece]:
        """The pieces, without the last line feed."""
        for separator in self._separators:
            if separator.cover.passage is None:
                separator.text = ""
        if self._line_ends and not self._line_ends[-1].text:
            self._pass_on_line_feeds()
        return self.pieces + self._held_places

    def _pass_on_line_feeds(self) -> None:
        """Closing lines that come and go each take the line feed before them, having none after."""
        ends = set(self._line_ends)
        written = 0
        for end in ends:
            written |= end.cover.witnesses
        closing = [self._line_ends[-1]]
        for piece in reversed(self.pieces):
            line = closing[-1].cover
            if not line.events and line.witnesses == written:
                for early, late in pairwise(reversed(closing)):
                    early.cover, early.reading = late.cover, late.reading
                return
            if piece.text and piece in ends:
                closing.append(piece)
            elif piece.text.strip() and not _shows_with(piece.cover, line):
                return

    def _end_line(self, cover: EventSet, within: int) -> None:
        events, unfinished = cover.events, self._unfinished
        witnesses = (self._filled | self._ended) & within
        if not witnesses:
            return
        if witnesses != cover.witnesses:
            cover = self._covers.get(events, witnesses, cover.passage)
        self._ended &= ~witnesses
        self._glued = False
        if not events and not self._filled & ~witnesses:
            unfinished.clear()
            self._filled = 0
        else:
            self._close(events, witnesses)
        if piece := self._separate("\n", cover):
            self._line_ends.append(piece)

    def _close(self, events: tuple[Event, ...], witnesses: int) -> None:
        still: dict[tuple[Event, ...], int] = {}
        self._filled = 0
        for others, having in self._unfinished.items():
            if entails(others, events):
                having &= ~witnesses
            if having:
                still[others] = having
                self._filled |= having
        # Counting it all as unrevised text errs toward one line feed too many.
        self._unfinished = still if len(still) <= _LOOK_BACK else {(): self._filled}

    def _separate(self, sign: str, cover: EventSet, *, spelled: bool = False) -> Piece | None:
        self._after_word &= ~cover.witnesses
        self._at_joint &= ~cover.witnesses
        if self._separators:
            recent = self._separators[-_LOOK_BACK:]
            for other in recent:
                if other.text in (sign, "\n") and _shows_with(cover, other.cover):
                    return None
            for other in recent:
                if other.text in (sign, " ") and _shows_with(other.cover, cover):
                    other.text = ""
        if spelled:
            piece = Piece(sign, cover, self.marks, self.reading, self.inside)
            self.pieces.append(piece)
        else:
            piece = self._insert(sign, cover, self.marks)
        self._separators.append(piece)
        return piece

    def _insert(self, sign: str, cover: EventSet, marks: tuple[Event, ...] = ()) -> Piece:
        """A separator that is put in lies only in the elements with text on both sides of it."""
        inside = self.inside
        count = len(inside)
        while count and inside[count - 1].opened == self.written:
            count -= 1
        piece = Piece(sign, cover, marks, self.reading, inside[:count])
        self.pieces.append(piece)
        self._inserted.append(piece)
        return piece

    def _feed(self, cover: EventSet, witnesses: int) -> None:
        cover = self._covers.get(cover.events, witnesses, cover.passage)
        self._insert("\n", cover)
        self.pieces += self._held_places
        self._held_places = []
        self._separators = []
        self._ended &= ~witnesses
        self._close((), witnesses)

    def _trim(self) -> None:
        for separator in self._separators:
            if separator.text == " ":
                separator.text = ""
        self._separators = [each for each in self._separators[-_LOOK_BACK:] if each.text]

    def _join(self, text: str, cover: EventSet) -> None:
        """Put a space between a word's end before an `app` and a letter that opens its reading."""
        witnesses = cover.witnesses
        if (joined := self._at_joint & witnesses) and text[0].isalpha() and rest_of_word(text[0]):
            self._insert(" ", self._covers.get((), joined, cover.passage))
        self._at_joint &= ~witnesses
        self._after_word &= ~witnesses
        if (rest_of_word(text[-1]) and not text[-1].isnumeric()) or _CLOSING.search(text[-4:]):
            self._after_word |= witnesses

    def _release(self, cover: EventSet) -> None:
        """What sets an added margin off is part of the addition, and leaves no trace before it."""
        margin = self._margins[-1]
        if margin.held and self._unfinished:
            under = margin.held_under
            if not margin.last or self._with_addition(under, margin.last) is not under:
                under = self._with_addition(under, cover)
            self._separate(margin.held, under)
        margin.held, margin.last = "", cover

    def _with_addition(self, outside: EventSet, cover: EventSet) -> EventSet:
        for event in cover.events:
            if event.act is Act.ADD and event not in outside.events:
                return self._covers.get((*outside.events, event), cover.witnesses, outside.passage)
        return outside


def _without(inside: tuple[KeptElement, ...], tag: KeptElement) -> tuple[KeptElement, ...]:
    return tuple([other for other in inside if other is not tag])


def _shows_with(cover: EventSet, other: EventSet) -> bool:
    """Whether text under `other` stands beside text under `cover` in every version."""
    if cover is other:
        return True
    if cover.passage is not other.passage or cover.witnesses & ~other.witnesses:
        return False
    return entails(cover.events, other.events)
