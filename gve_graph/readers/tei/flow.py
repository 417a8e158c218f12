"""Collects the text, and decides which whitespace and line ends belong to it.

A space or a line feed is dropped only beside another that shows in every version in which it
would. So no version runs two words together, though some have two spaces in a row.
"""

import re
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from gve_graph.files.xml_parsing import BLANKS, Element
from gve_graph.model.words import rest_of_word
from gve_graph.readers.tei.events import (
    ADD,
    Event,
    EventSet,
    EventSets,
    KeptElement,
    Piece,
    TransposedPassage,
    entails,
    without,
)
from gve_graph.readers.tei.tree_edits import Run
from gve_graph.readers.tei.vocabulary import WIDE, collapsed

_LOOK_BACK = 8
"""Separators, or kinds of unfinished line, that a new separator is compared with."""
_CLOSING = re.compile(r"""(?:[,.;:!?][)\]"'”’]*|[)\]”])\Z""")
"""Punctuation that a word does not follow without a space."""
_WRAPPED = re.compile(rf"(?<={WIDE.pattern})[ \t\r]*\n[{BLANKS}]*(?={WIDE.pattern})")


@dataclass(slots=True)
class _Margin:
    """A zone being read in the midst of a line. `held` is the separator before its next text."""

    outside: EventSet
    held_under: EventSet
    held: str = " "
    last: EventSet | None = None


class Flow:
    """Collects the pieces. The walker keeps `marks`, `reading`, `inside` and `at` current.

    With `spaces_before_apps`, a space is put in between a word and a reading. While
    `is_later_text`, the text was added in gve-graph, and does not change how its neighbours join.
    """

    def __init__(self, covers: EventSets, *, has_wide_text: bool) -> None:
        self.pieces: list[Piece] = []
        self.at: Run | Element | None = None
        self.spaces_before_apps = self.is_later_text = False
        self.word_ended = 0
        """The witnesses whose last text ended a `w`."""
        self.marks: tuple[Event, ...] = ()
        self.reading: Event | None = None
        self.inside: tuple[KeptElement, ...] = ()
        self.written = 0
        # Since the last text: separators that the source does not spell out, and empty elements
        # that wait for a line feed.
        self._inserted: list[Piece] = []
        self._held_places: list[Piece] = []
        self._covers = covers
        self._has_wide_text = has_wide_text
        # Whether the last character is wide, and only line feeds of the file have followed it.
        self._after_wide = False
        self._separators: list[Piece] = []
        # Under which events, and in which witnesses, the current line has text.
        self._unfinished: dict[tuple[Event, ...], int] = {}
        self._line_ends: list[Piece] = []
        self._margins: list[_Margin] = []
        self.is_glued = False
        self._joint: EventSet | None = None
        # Sets of witnesses: with text on the line, with an exact line just ended, with a word's
        # end last, and with a word's end last before an `app`.
        self._filled = self._ended = self._after_word = self._at_joint = 0

    def text(self, text: str, words: str, cover: EventSet) -> None:
        """Adds text whose whitespace collapses. `words` is the same without that at its ends."""
        if "\n" in words or "  " in words or "\t" in words or "\r" in words:
            words = collapsed(_WRAPPED.sub("", words) if self._has_wide_text else words)
        if text[0] in BLANKS and self._unfinished:
            if (
                self._separators
                or self._margins
                or self.is_glued
                or self._after_wide
                or cover.witnesses & ~self._filled
            ):
                self.space(cover, text[: text.find(words[0])])
            else:
                # Between two words, a space needs no piece of its own.
                words = " " + words
        self.exact(words, cover)
        if text[-1] in BLANKS:
            self.space(cover, text[text.rfind(words[-1]) :] if self._after_wide else " ")

    def sign(self, text: str, cover: EventSet) -> None:
        """Adds a sign that nothing in the file spells."""
        at, self.at = self.at, None
        self.exact(text, cover)
        self.at = at

    def exact(self, text: str, cover: EventSet) -> None:
        witnesses = cover.witnesses
        if self._margins:
            self._release(cover)
        if self._ended & witnesses:
            self._feed(cover, self._ended & witnesses)
        if self.spaces_before_apps:
            self._join(text, cover)
        if not self.is_later_text:
            if self.word_ended:
                self.word_ended &= ~witnesses
            if self._has_wide_text:
                if self._after_wide and WIDE.match(text):
                    self._trim()
                self._after_wide = WIDE.match(text[-1]) is not None
        self.pieces.append(Piece(text, cover, self.marks, self.reading, self.inside, self.at))
        self.written += 1
        if self._inserted:
            self._inserted = []
        unfinished, events = self._unfinished, cover.events
        unfinished[events] = unfinished.get(events, 0) | witnesses
        self._filled |= witnesses
        self.is_glued = False
        if self._separators:
            self._separators = []

    def space(self, cover: EventSet, spelling: str = " ") -> None:
        if self._after_wide and "\n" not in spelling:
            self._after_wide = False
        if not self._unfinished or self.is_glued or (self._margins and self._margins[-1].held):
            return
        witnesses = cover.witnesses & self._filled
        if witnesses != cover.witnesses:
            cover = self._covers.get(cover.events, witnesses, cover.passage)
        if witnesses:
            self._separate(" ", cover, spelled=True)

    def leave(self, tag: KeptElement) -> bool:
        """Close an element, and tell whether it has no text."""
        inside = self.inside
        self.inside = inside[:-1] if inside[-1] is tag else without(inside, tag)
        if tag.opened == self.written:
            return True
        for piece in self._inserted:
            piece.inside = self.inside if piece.inside is inside else without(piece.inside, tag)
        return False

    def hold_place(self, cover: EventSet) -> Piece:
        """Adds a piece without text. Between two exact lines, it starts the second."""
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

    def end_exact_line(self, cover: EventSet, within: int) -> None:
        """Lines are joined, so the line feed waits for whatever follows."""
        self._ended |= cover.witnesses | self._filled & within

    def glue(self) -> None:
        """The word goes on after this point, whatever whitespace surrounds it."""
        self._trim()
        self.is_glued = True

    def keep_apart(self, cover: EventSet) -> None:
        """The white space on both sides of this point stays, as if there were text here."""
        self._unfinished[cover.events] = self._unfinished.get(cover.events, 0) | cover.witnesses
        self._filled |= cover.witnesses
        self._separators = []

    def start_word(self, cover: EventSet) -> None:
        """Puts a space after a `w` that ends just here."""
        if (witnesses := self.word_ended & cover.witnesses & self._filled) and not self.is_glued:
            self._separate(" ", self._covers.get(cover.events, witnesses, cover.passage))

    def end_word(self, witnesses: int) -> None:
        self.word_ended |= witnesses

    def break_line(self, cover: EventSet) -> None:
        """Ends the line in some witnesses only. The others keep the space before the break."""
        for separator in self._separators:
            old = separator.cover
            if separator.text == " " and old.events == cover.events:
                others = old.witnesses & ~cover.witnesses
                separator.cover = self._covers.get(old.events, others, old.passage)
        self.end_line(cover, cover.witnesses)

    def start_apparatus(self, cover: EventSet) -> None:
        self._at_joint, self._joint = self._after_word, cover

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
        """Returns the pieces, without the last line feed."""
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
            elif piece.text.strip() and not _shows_with(self._unmoved(piece.cover), line):
                return

    def _unmoved(self, cover: EventSet) -> EventSet:
        """A transposition from gve-graph does not change how the lines around it end."""
        passage = cover.passage
        while passage is not None and passage.is_later:
            passage = passage.seat.cover.passage
        return self._covers.get(cover.events, cover.witnesses, passage)

    def _end_line(self, cover: EventSet, within: int) -> None:
        events, unfinished = cover.events, self._unfinished
        witnesses = (self._filled | self._ended) & within
        if not witnesses:
            return
        if witnesses != cover.witnesses:
            cover = self._covers.get(events, witnesses, cover.passage)
        self._ended &= ~witnesses
        self.is_glued = False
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
        if self._after_word or self._at_joint or self.word_ended:
            self._after_word &= ~cover.witnesses
            self._at_joint &= ~cover.witnesses
            self.word_ended &= ~cover.witnesses
        if self._separators:
            recent = self._separators[-_LOOK_BACK:]
            for other in recent:
                if other.text in (sign, "\n") and _shows_with(cover, other.cover):
                    return None
            for other in recent:
                if other.text in (sign, " ") and _shows_with(other.cover, cover):
                    other.text = ""
        if spelled:
            piece = Piece(sign, cover, self.marks, self.reading, self.inside, self.at)
            self.pieces.append(piece)
        else:
            piece = self._insert(sign, cover, self.marks)
            piece.at = self.at if sign == "\n" and not isinstance(self.at, tuple) else None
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
        joined, joint = self._at_joint & witnesses, self._joint
        if joined and joint and (self.is_later_text or (text[0].isalpha() and _in_word(text[0]))):
            later = tuple(event for event in joint.events if event.step is not None)
            self._insert(" ", self._covers.get(later, joined, joint.passage))
        self._at_joint &= ~witnesses
        if self.is_later_text:
            return
        if _ends_word(text[-4:]):
            self._after_word |= witnesses
        else:
            self._after_word &= ~witnesses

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
            if event.act is ADD and event not in outside.events:
                return self._covers.get((*outside.events, event), cover.witnesses, outside.passage)
        return outside


@lru_cache(maxsize=1024)
def _in_word(character: str) -> bool:
    """Says whether the character is a letter or a mark of a script that has spaces."""
    return rest_of_word(character) > 0 and not character.isnumeric()


@lru_cache(maxsize=8192)
def _ends_word(ending: str) -> bool:
    return _in_word(ending[-1]) or _CLOSING.search(ending) is not None


def _shows_with(cover: EventSet, other: EventSet) -> bool:
    """Whether text under `other` stands beside text under `cover` in every version."""
    if cover is other:
        return True
    if cover.passage is not other.passage or cover.witnesses & ~other.witnesses:
        return False
    return entails(cover.events, other.events)
