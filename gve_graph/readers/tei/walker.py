"""Passes once over the transcription, sends its text to the flow, and opens its events."""

from collections.abc import Iterable, Iterator

from lxml import etree

from gve_graph.files.xml_parsing import BLANKS, Element
from gve_graph.model.errors import cited
from gve_graph.readers.tei import vocabulary as tei
from gve_graph.readers.tei.apparatus_rules import ApparatusRules
from gve_graph.readers.tei.character_rules import (
    CharacterRules,
    is_weak_hyphen,
    lacks_spaces_before_apps,
)
from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.events import MARK, KeptElement, Transcript, settle
from gve_graph.readers.tei.links import Links
from gve_graph.readers.tei.note_reading import NoteReader
from gve_graph.readers.tei.own_marks import ID_PREFIX, step_holder
from gve_graph.readers.tei.revision_rules import RevisionRules
from gve_graph.readers.tei.scope import INHERITED, Inherited, Rule, Scope
from gve_graph.readers.tei.tagging import Tagger
from gve_graph.readers.tei.timeline import Timeline
from gve_graph.readers.tei.vocabulary import name_of

_MAYBE_UNREAD = tei.NOT_TEXT | {"zone", "gap", "g", "pc", "listBibl", "head", "label"}
_KEEP_THEIR_REVISIONS = ("note", "noteGrp", "witDetail", "del")


class _Kinds(dict[object, tuple[str, bool, bool | None, Rule | None, bool]]):
    """Works out once for each tag what its name means for the walk.

    That is the name, whether the element may be no text, whether it is a line (None if that
    depends on its place), its rule, and whether it may be kept as markup.
    """

    def __init__(self, rules: dict[str, Rule], foreign: Rule) -> None:
        self._rules = rules
        self._foreign = foreign

    def __missing__(self, tag: str) -> tuple[str, bool, bool | None, Rule | None, bool]:
        name = tag.removeprefix(tei.TEI)
        is_line = None if name == "zone" or name in tei.DIRECTIONS else name in tei.BLOCKS
        rule = self._foreign if name[0] == "{" else self._rules.get(name)
        self[tag] = name, name in _MAYBE_UNREAD, is_line, rule, name not in tei.NOT_MARKUP
        return self[tag]


class Walker:
    def __init__(self, document: TeiFile, timeline: Timeline, hand: str | None) -> None:
        self._document = document
        self._links = Links(document)
        self._scope = scope = Scope(document, timeline, hand)
        self.tagger = Tagger(document, self._links, scope.flow)
        self._revisions = RevisionRules(document, timeline, self._links, scope)
        self._apparatus = ApparatusRules(document, timeline, scope)
        self._characters = CharacterRules(document, timeline, scope)
        self._notes = NoteReader(document, scope, self.tagger, self._characters)
        if timeline.entries and not document.operations_list:
            apps = [app for app in timeline.entries if app not in timeline.lemmas]
            scope.flow.spaces_before_apps = lacks_spaces_before_apps(document, apps)

    def read(self, bounds: dict[Element, list[int]]) -> Transcript:
        """Each element in `bounds` gains the number of pieces at its start and at its end."""
        scope = self._scope
        outermost, register = scope.context, scope.register
        for part in self._document.parts:
            scope.set_context(outermost)
            for ancestor in reversed(list(part.iterancestors())):
                scope.inherit(ancestor, name_of(ancestor))
            self._walk(part, bounds)
        self._notes.finish()
        self._apparatus.finish()
        for tag in self.tagger.tags if self._characters.asides else ():
            tag.markup.annotations.update(self._characters.asides.get(tag.element, ()))
        pieces = scope.flow.finish()
        settle(pieces)
        register.record_pointing(self._links.transpositions, self._revisions.passages)
        return Transcript(pieces, register.events, register.by_id)

    def release(self) -> None:
        """Undoes the reference cycles, so that the XML tree is freed at once."""
        for each in (self._revisions, self._apparatus, self._characters):
            each.rules.clear()
        self._scope.beginnings.clear()
        self._scope.endings.clear()

    def _walk(self, part: Element, bounds: dict[Element, list[int]]) -> None:
        scope, flow, document = self._scope, self._scope.flow, self._document
        outer: list[tuple[Inherited, bool, bool, KeptElement | None]] = []
        beginnings, endings, unread = scope.beginnings, scope.endings, scope.unread
        tagger, span_ends, named = self.tagger, self._links.span_ends, self._links.named
        rules = self._revisions.rules | self._apparatus.rules | self._characters.rules
        kinds = _Kinds(rules, self._revisions.start_foreign)
        traces, has_own_marks = bool(document.as_parsed), document.has_own_marks
        walk = etree.iterwalk(part, events=("start", "end"))
        for action, element in self._noting(walk, bounds, traces) if bounds or traces else walk:
            if action == "end":
                context, drops_blanks, is_line, tag = outer.pop()
                if tag:
                    tagger.close(tag, element, scope.cover)
                if element in endings:
                    scope.end(element)
                if is_line:
                    scope.end_line()
                if context is not scope.context:
                    scope.set_context(context)
                scope.drops_blanks = drops_blanks
                text = element.tail if outer else None
            else:
                name, doubtful, by_name, rule, is_markup = kinds[element.tag]
                context, drops_blanks = scope.context, scope.drops_blanks
                doubtful = doubtful or element in unread or (context.restates and name == "del")
                if doubtful and self._passes_over(element, name):
                    outer.append((context, drops_blanks, False, None))
                    walk.skip_subtree()
                    continue
                keys = element.keys()
                if keys and not INHERITED.isdisjoint(keys):
                    scope.inherit(element, name)
                is_line = self._start_by_place(element, name) if by_name is None else by_name
                scope.drops_blanks = scope.context.exact and tei.holds_lines(element)
                if is_line:
                    scope.start_line()
                    if traces and scope.context.exact and not element.text and not len(element):
                        flow.hold_place(scope.cover).at = element, False
                if named and element in named:
                    self._revisions.start_named(element, is_line)
                if beginnings and element in beginnings:
                    scope.start(element)
                if rule:
                    rule(element, name)
                tag = None
                if not is_markup:
                    pass
                elif has_own_marks and (close := tagger.open_own(element, name, scope.cover)):
                    scope.at_end(span_ends.get(element, element), close)
                elif element in span_ends:
                    scope.at_end(span_ends[element], tagger.open_span(element, scope.cover))
                else:
                    tag = tagger.open(element, name, element.items() if keys else [], scope.cover)
                outer.append((context, drops_blanks, is_line, tag))
                text = element.text
            if not text:
                continue
            context, words = scope.context, text.strip(BLANKS)
            if not words and scope.drops_blanks:
                continue
            if traces:
                flow.at = element, action == "end"
            if context.exact:
                flow.exact(text, scope.cover)
            elif words:
                flow.text(text, words, scope.cover)
            elif context.witnesses != context.within:
                scope.space_between_drafts()
            else:
                flow.space(scope.cover, text)

    def _noting(
        self, walk: Iterable[tuple[str, Element]], bounds: dict[Element, list[int]], traces: bool
    ) -> Iterator[tuple[str, Element]]:
        """Notes where the walk stands before each of its steps, which few documents need."""
        flow = self._scope.flow
        for action, element in walk:
            if element in bounds:
                bounds[element].append(len(flow.pieces))
            if traces:
                flow.at = element if action == "start" else None
            yield action, element

    def _start_by_place(self, element: Element, name: str) -> bool:
        """Says whether a `zone`, `stage` or `label` is a line of its own. A margin starts here."""
        if name != "zone":
            return tei.is_apart(element)
        if element in self._document.margins:
            self._scope.flow.start_margin(self._scope.cover)
            self._scope.at_end(element, self._scope.flow.end_margin)
            return False
        return name_of(next(element.iterancestors(), element)) != "line"

    def _passes_over(self, element: Element, name: str) -> bool:
        """Says whether the element's content is no part of the text.

        Spans and notes that start or end inside it do so here.
        """
        scope = self._scope
        if element not in scope.unread:
            if name == "gap" or (
                name == "g" and not len(element) and not (element.text or "").strip(BLANKS)
            ):
                self._read_sign(element, name)
            elif name not in tei.NOT_TEXT and self._is_text(element, name):
                return False
            elif name not in _KEEP_THEIR_REVISIONS and len(element) and tei.has_revisions(element):
                problem = f"this {name} is not text, and reads {cited(tei.words_of(element))}"
                self._document.warn(f"revisions left out: {problem}", element)
        for inner in element.iter() if scope.endings or scope.beginnings else ():
            if inner in scope.beginnings:
                scope.start(inner)
            if inner in scope.endings and inner is not element:
                scope.end(inner)
        return True

    def _is_text(self, element: Element, name: str) -> bool:
        if name == "del":
            return not self._scope.context.restates or step_holder(element) is not None
        if name == "zone":
            is_own = not len(element) and element.get(tei.XML_ID, "").startswith(ID_PREFIX)
            return element.get("type") not in tei.SKIPPED_ZONES and not is_own
        if name in ("head", "label"):
            return not tei.is_editors_heading(element)
        if name == "pc":
            return not is_weak_hyphen(element)
        return name != "listBibl" or not tei.is_register(element)

    def _read_sign(self, element: Element, name: str) -> None:
        """Reads a `gap` or an empty `g`, which stands for characters that it does not hold."""
        scope = self._scope
        mark = scope.create(MARK, element) if name == "gap" else None
        if element in scope.beginnings:
            scope.start(element)
        if mark:
            scope.open(mark)
        tag = self.tagger.open(element, name, element.items(), scope.cover)
        if text := tei.GAP if mark else self._characters.glyph(element):
            scope.flow.exact(text, scope.cover)
        if tag:
            self.tagger.close(tag, element, scope.cover)
        if mark:
            scope.close(mark)
