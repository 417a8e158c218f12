"""Follows where each witness starts, breaks off and has a lacuna."""

from collections.abc import Iterable
from functools import partial

from gve_graph.files.xml_parsing import Element
from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.entries import has_marks, sigla_of
from gve_graph.readers.tei.scope import Scope
from gve_graph.readers.tei.timeline import Timeline
from gve_graph.readers.tei.vocabulary import FRAGMENT_MARKS, GAP, name_of, pointers


class Lacunae:
    """Keeps `scope.absent` current, which is the set of witnesses that have no text just now."""

    def __init__(self, document: TeiFile, timeline: Timeline, scope: Scope) -> None:
        self._document = document
        self._timeline = timeline
        self._scope = scope
        self._ended = self._warned = 0
        self._deferred: dict[Element, Element] = {}
        self._ending = 0
        """The witnesses that end with the lemma that is being read."""
        self._unmarked: dict[Element, int] = {}
        """For each `app`, the witnesses whose lacuna starts after it without a mark."""
        self._lost_opening = 0
        """The witnesses that start with a lacuna, and have not got its sign yet."""
        if document.find(*FRAGMENT_MARKS):
            self._read_first_marks()

    def start_mark(self, mark: Element, name: str) -> None:
        scope = self._scope
        witnesses = self._concerned(mark)
        if not witnesses:
            self._document.warn(f"mark without a witness: this {name} is ignored", mark)
        elif name == "lacunaStart":
            self._lose(witnesses)
        elif name == "witEnd" and (end := self._deferred.get(mark)) is not None:
            self._ending |= witnesses
            scope.at_end(end, lambda: self._end(witnesses & self._ending))
        elif name == "witEnd":
            self._end(witnesses)
        else:
            lost = self._lost_opening | (self._ended if name == "lacunaEnd" else 0)
            self._sign(witnesses & lost)
            self._lost_opening &= ~witnesses
            self._ending &= ~witnesses
            self._resume(witnesses)

    def end_after(self, end: Element, readings: Iterable[Element | None]) -> None:
        """The witnesses that end in these readings still have the text up to the element `end`."""
        for reading in readings:
            for mark in () if reading is None else reading.iter("{*}witEnd"):
                self._deferred[mark] = end

    def lose_entry(self, app: Element, witnesses: int, end: Element) -> None:
        """The witnesses have a lacuna for this `app` alone, whose text ends with `end`."""
        scope = self._scope
        if witnesses := witnesses & ~scope.absent:
            is_word = next(app.iter("{*}w"), None) is not None
            self._lose(witnesses, is_word=is_word)
            scope.at_end(end, partial(self._resume, witnesses))

    def start_entry(self, app: Element) -> None:
        if witnesses := self._unmarked.get(app):
            self._scope.at_end(app, partial(self._lose, witnesses))

    def named_in_vain(self, reading: Element, witnesses: int) -> int:
        """A reading names witnesses that should have no text here. Returns them, to keep it."""
        if new := witnesses & ~self._warned:
            self._warned |= new
            problem = f"{self._timeline.names(new)} should have no text here, but get this reading"
            self._document.warn(f"reading in a lacuna: {problem}", reading)
        return self._timeline.with_followers(witnesses) & self._scope.absent

    def _lose(self, witnesses: int, *, is_word: bool = False) -> None:
        witnesses &= ~self._scope.absent
        self._set_absent(self._scope.absent | witnesses)
        self._sign(witnesses, is_word=is_word)

    def _sign(self, witnesses: int, *, is_word: bool = False) -> None:
        if witnesses:
            flow, cover = self._scope.flow, self._scope.cover_for(witnesses)
            if is_word:
                flow.start_word(cover)
            flow.sign(GAP, cover)
            if is_word:
                flow.end_word(witnesses)

    def _end(self, witnesses: int) -> None:
        self._ended |= witnesses
        self._set_absent(self._scope.absent | witnesses)

    def _resume(self, witnesses: int) -> None:
        """Two fragments of a witness leave no sign between them, so a space keeps them apart.

        Where white space is preserved, the file has spelled all of it.
        """
        self._set_absent(self._scope.absent & ~witnesses)
        if (ended := witnesses & self._ended) and not self._scope.context.exact:
            self._scope.flow.space(self._scope.cover_for(ended))
        self._ended &= ~witnesses

    def _set_absent(self, witnesses: int) -> None:
        self._scope.absent = witnesses
        self._scope.set_context(self._scope.context)

    def _concerned(self, mark: Element) -> int:
        """Returns the witnesses that the mark names, or else those of the reading around it."""
        timeline = self._timeline
        reading = next(mark.iterancestors("{*}lem", "{*}rdg"), None)
        keys = pointers(mark.get("wit")) or ([] if reading is None else sigla_of(reading))
        own = timeline.named(*keys)
        witnesses = timeline.with_followers(own)
        if reading is not None and (entry := timeline.entry_of(reading)):
            others = (key for key, other in entry.has.items() if other is not reading)
            witnesses &= own | ~timeline.named(*others)
        return witnesses & ~timeline.edited

    def _read_first_marks(self) -> None:
        """A witness whose first mark is a start has no text before that mark.

        If a lacuna ends that never started, it starts after the last entry that names the witness.
        """
        timeline, seen = self._timeline, 0
        last_named: dict[int, Element] = {}
        names = [f"{{*}}{name}" for name in (*FRAGMENT_MARKS, "app")]
        for element in (each for part in self._document.parts for each in part.iter(*names)):
            name = name_of(element)
            if name == "app":
                has = entry.has if (entry := timeline.entries.get(element)) else {}
                whole = (key for key, reading in has.items() if not has_marks(reading))
                last_named.update((timeline.named(key), element) for key in whole)
                continue
            new = self._concerned(element) & ~seen
            seen |= new
            if name == "lacunaEnd":
                new = self._without_unmarked(new, element, last_named)
                self._lost_opening |= new
            if name in ("witStart", "lacunaEnd"):
                self._set_absent(self._scope.absent | new)

    def _without_unmarked(self, witnesses: int, mark: Element, last: dict[int, Element]) -> int:
        for witness, app in last.items():
            if witness & witnesses & self._timeline.manuscripts:
                own = self._timeline.with_followers(witness) & witnesses
                self._unmarked[app] = self._unmarked.get(app, 0) | own
                witnesses &= ~own
                problem = (
                    f"that of {self._timeline.names(witness)} is taken to start after the entry "
                    f"in line {self._document.line_of(app)}, which is the last that names it"
                )
                self._document.warn(f"lacuna without a start: {problem}", mark)
        return witnesses
