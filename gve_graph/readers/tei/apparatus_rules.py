"""What an `app` and its readings mean for the text, and which witnesses have text at all."""

import re
from dataclasses import dataclass, replace
from functools import partial, reduce
from itertools import pairwise
from operator import or_

from lxml import etree

from gve_graph.files.xml_parsing import BLANKS, Element
from gve_graph.model.errors import cited
from gve_graph.readers.tei import apparatus
from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.entries import Entry, has_marks, only_marks
from gve_graph.readers.tei.events import ADD, DELETE, Event
from gve_graph.readers.tei.lacunae import Lacunae
from gve_graph.readers.tei.linked_apparatus import Lemma
from gve_graph.readers.tei.scope import Inherited, Rule, Scope
from gve_graph.readers.tei.timeline import Timeline
from gve_graph.readers.tei.vocabulary import (
    FRAGMENT_MARKS,
    collapsed,
    has_own_text,
    has_text,
    name_of,
    pointer,
    words_of,
)

_OMISSION = re.compile(r"(?i)[\[(]?(?:om|omitt)\.[\])]?")
_PERHAPS_OMISSION = re.compile(
    r"(?i)\W*(?:om|omisit|omiserunt|omitted|deest|desunt|fehlt|lac\.)\W*"
)
_REMARK = re.compile(r"\b(?:om|add|del|praem|transp|inv|ras|mg)\.(?!\w)| (?:\.\.\.|…) \w")


@dataclass(slots=True)
class _Share:
    """Who has a reading: its `own` witnesses, and the `unlisted` that follow it as the lemma.

    `present` and `elsewhere` are as in `Inherited`. The reading is `uncertain` for some.
    """

    own: int
    unlisted: int
    present: int
    elsewhere: int
    uncertain: int
    has_loose_blanks: bool


class ApparatusRules:
    """Each `_start` method handles one kind of element, and may leave work for its end."""

    def __init__(self, document: TeiFile, timeline: Timeline, scope: Scope) -> None:
        self._document = document
        self._timeline = timeline
        self._scope = scope
        self._lacunae = Lacunae(document, timeline, scope)
        self._shares: dict[Element, _Share] = {}
        self._states: dict[Element, list[Event]] = {}
        self._replacing: dict[Element, int] = {}
        self._has_fragments = bool(document.find(*FRAGMENT_MARKS))
        self._unnamed = 0
        self._first_unnamed: Element | None = None
        self.rules: dict[str, Rule] = {
            **dict.fromkeys(("app", "rdgGrp"), self._start_app),
            **dict.fromkeys(("lem", "rdg"), self._start_reading),
            **dict.fromkeys(FRAGMENT_MARKS, self._lacunae.start_mark),
            **dict.fromkeys(("front", "back"), self._start_matter),
        }

    def finish(self) -> None:
        if self._first_unnamed is not None:
            problem = (
                "entries that list their witnesses leave out "
                f"{self._timeline.names(self._unnamed)}, which there get the lemma, if there is one"
            )
            self._document.warn(f"witnesses not named: {problem}", self._first_unnamed)

    def _start_app(self, app: Element, name: str) -> None:
        scope = self._scope
        scope.drops_blanks = True
        if name == "rdgGrp":
            return
        document, lemma = self._document, self._timeline.lemmas.get(app)
        read: list[Element]
        if entry := self._timeline.entries.get(app):
            readings, read = entry.readings, self._plan_witnesses(app, entry, lemma)
        else:
            readings = apparatus.readings_of(app)
            if lemma and lemma.text.strip(BLANKS):
                apparatus.warn_of_others(readings, next(app.iterchildren("{*}lem"), None), document)
                read = []
            elif read := apparatus.successive_states(readings, document):
                self._plan_states(read)
            elif self._timeline.entries and all(map(apparatus.is_proposal, readings)):
                read = []
            else:
                chosen = apparatus.preferred(readings, document)
                read = [] if chosen is None else [chosen]
        scope.unread.update(set(readings).difference(read))

    def _plan_states(self, states: list[Element]) -> None:
        """Each later state is an addition that replaces the one before."""
        scope = self._scope
        self._states[states[0]] = []
        for earlier, later in pairwise(states):
            removal, addition = scope.create(DELETE, later), scope.create(ADD, later)
            for event in (removal, addition):
                event.rule = "varSeq"
                for element in apparatus.step_of(later)[1:]:
                    scope.register.describe(event, element)
            addition.partner = removal
            self._states[earlier].insert(0, removal)
            self._states[later] = [addition]

    def _plan_witnesses(self, app: Element, entry: Entry, lemma: Lemma | None) -> list[Element]:
        """Works out who has each reading, and returns the readings that are to be read."""
        scope, timeline, context = self._scope, self._timeline, self._scope.context
        having, lost = timeline.share_out(entry)
        placed = reduce(or_, having.values(), lost)
        self._note_unnamed(app, entry, context.witnesses & ~placed & ~scope.absent)
        in_text = lemma is not None and bool(lemma.text.strip(BLANKS))
        if lemma and in_text:
            having = self._without_lemma(having, entry, lemma)
        listed = reduce(or_, having.values(), lost)
        others, follower = timeline.everyone & ~listed, None if in_text else entry.lemma
        if follower is None and not lemma:
            self._give_final_a_reading(having, others & ~scope.absent)
        named = timeline.named(*entry.has)
        self._lacunae.start_entry(app)
        read = []
        for reading in entry.readings:
            own = having.get(reading, 0) & context.within
            unlisted = others if reading is follower else 0
            is_marked = self._has_fragments and has_marks(reading)
            if not (own or unlisted or is_marked) or self._is_no_text(reading):
                continue
            read.append(reading)
            present = own & (context.present | (scope.replaced if lemma else 0))
            if not is_marked and (stray := own & named & scope.absent):
                present |= self._lacunae.named_in_vain(reading, stray)
            uncertain = own & timeline.named(*entry.uncertain) if entry.uncertain else 0
            is_loose = lemma is not None and lemma.follows
            self._shares[reading] = _Share(
                own, unlisted, present, named & ~own, uncertain, is_loose
            )
        if lemma and in_text:
            self._replace_lemma(app, lemma, listed, read)
        elif not context.exact:
            scope.flow.start_apparatus(scope.cover)
        self._lacunae.lose_entry(app, lost & context.witnesses, lemma.end if lemma else app)
        return read

    def _without_lemma(
        self, having: dict[Element, int], entry: Entry, lemma: Lemma
    ) -> dict[Element, int]:
        """Leaves out the readings whose witnesses keep the lemma, which stands in the text.

        Classical Text Editor gives a witness that starts or ends at a lemma a reading with nothing
        but that mark. That is an omission only beside a reading that spells the word out.
        """
        kept = {entry.lemma}
        spelled = any(has_marks(each) and has_text(each) for each in entry.readings)
        if lemma.follows and not spelled:
            kept.update(each for each in entry.readings if only_marks(each))
            self._lacunae.end_after(lemma.end, kept)
        return {reading: witnesses for reading, witnesses in having.items() if reading not in kept}

    def _replace_lemma(
        self, app: Element, lemma: Lemma, witnesses: int, read: list[Element]
    ) -> None:
        """The witnesses lack the text from the end of the `app` to the end of the lemma."""
        scope = self._scope
        if twice := witnesses & scope.replaced:
            problem = f"{self._timeline.names(twice)} get the readings of both entries"
            self._document.warn(f"overlapping lemmas: {problem}", app)
            scope.flow.space(scope.cover_for(twice))
        if lemma.text[0] in BLANKS:
            scope.space(witnesses)
        for reading in read if lemma.follows else ():
            apparatus.trim(reading)

        def replacing(now: int) -> None:
            self._replacing[app] = now
            scope.replaced = reduce(or_, self._replacing.values())
            scope.set_context(scope.context)
            if not now:
                del self._replacing[app]
                if lemma.text[-1] in BLANKS:
                    scope.space(witnesses)

        scope.at_end(app, partial(replacing, witnesses))
        scope.at_end(lemma.end, partial(replacing, 0))

    def _give_final_a_reading(self, having: dict[Element, int], unnamed: int) -> None:
        """Without a lemma, the edited text is that of the last witness that is whole here."""
        timeline, scope = self._timeline, self._scope
        whole = unnamed
        for reading, witnesses in having.items():
            whole |= 0 if has_marks(reading) else witnesses & ~scope.absent
        candidates = timeline.manuscripts & scope.context.within
        chosen = 1 << (candidates & whole or candidates or 1).bit_length() - 1
        for reading, witnesses in having.items():
            having[reading] |= timeline.edited if witnesses & chosen else 0

    def _note_unnamed(self, app: Element, entry: Entry, unnamed: int) -> None:
        """An entry that lists who has the lemma gives no ground for giving it to anyone else."""
        unnamed &= self._timeline.manuscripts & ~self._unnamed
        if not unnamed or self._timeline.has_drafts:
            return
        lemma, readings = entry.lemma, set(entry.has.values())
        if lemma is None:
            is_positive = app not in self._timeline.lemmas and len(readings) > 1
        else:
            words = words_of(lemma)
            plain = (each for each in readings if all(name_of(child) == "w" for child in each))
            is_positive = lemma in readings or bool(words and words in map(words_of, plain))
        if is_positive:
            self._unnamed |= unnamed
            self._first_unnamed = app if self._first_unnamed is None else self._first_unnamed

    def _is_no_text(self, reading: Element) -> bool:
        """Warns of an editor's words in a reading, and says whether they are all that it holds."""
        if name_of(reading) == "lem" or self._document.operations_list:
            return False
        if len(reading) and self._only_points_to_entries(reading):
            problem = "it points to other entries, which are read in the order of the file"
            self._document.warn(f"reading left out: {problem}", reading)
            return True
        text = reading.text or ""
        if len(reading):
            text = collapsed(etree.tostring(reading, method="text", encoding=str, with_tail=False))
        words = text.strip(BLANKS)
        if words and (_OMISSION.fullmatch(words) or reading.get("type") in ("om", "omission")):
            problem = f"{cited(words)} is read as an omission"
            self._document.warn(f"editor's words in a reading: {problem}", reading)
            return True
        has_remark = ("." in words or "…" in words) and _REMARK.search(words)
        if (has_remark or _PERHAPS_OMISSION.fullmatch(words)) and reading.find("{*}note") is None:
            problem = f"{cited(words)} is read as the witness's text, word for word"
            self._document.warn(f"editor's words in a reading: {problem}", reading)
        return False

    def _only_points_to_entries(self, reading: Element) -> bool:
        if any(name_of(each) not in ("ref", "ptr") for each in reading) or has_own_text(reading):
            return False
        targets = (self._document.ids.get(pointer(each.get("target"))) for each in reading)
        return all(target is not None and name_of(target) == "app" for target in targets)

    def _start_reading(self, element: Element, name: str) -> None:
        scope = self._scope
        context = scope.context
        if share := self._shares.pop(element, None):
            context = Inherited(
                share.own | share.unlisted & context.witnesses,
                share.own | share.unlisted & context.within,
                context.exact and not share.has_loose_blanks,
                context.hand,
                context.stage,
                scope.reading(element),
                present=share.present,
                elsewhere=context.elsewhere | share.elsewhere,
            )
            if stray := share.present & scope.absent:
                scope.flow.space(scope.cover_for(stray))
            if share.uncertain and context.reading:
                context.reading.uncertain = share.uncertain
        for event in self._states.pop(element, ()):
            scope.open(event, element)
            if event.act is ADD:
                context = replace(context, restates=True)
        scope.set_context(context)

    def _start_matter(self, element: Element, name: str) -> None:
        """Where the list of witnesses is part of the front matter, that matter is the editor's."""
        timeline, scope = self._timeline, self._scope
        parent = element.getparent()
        if not timeline.edited or parent is None or parent.find("{*}front//{*}listWit") is None:
            return
        if not any(app in timeline.entries for app in element.iter("{*}app")):
            problem = f"the {name} is in the stage final, and in no witness"
            self._document.warn(f"editor's matter: {problem}", element)
            only = scope.context.witnesses & timeline.edited
            scope.set_context(replace(scope.context, witnesses=only, within=only))
