"""One pass over the transcription, which sends its text to the flow and opens its events."""

from lxml import etree

from gve_graph.files.xml_parsing import BLANKS, Element
from gve_graph.model.errors import cited
from gve_graph.readers.tei import vocabulary as tei
from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.element_rules import STARTS, ElementRules
from gve_graph.readers.tei.events import Act, KeptElement, Transcript, settle
from gve_graph.readers.tei.links import Links
from gve_graph.readers.tei.scope import INHERITED, Inherited, Scope
from gve_graph.readers.tei.tagging import Tagger
from gve_graph.readers.tei.timeline import Timeline
from gve_graph.readers.tei.vocabulary import name_of

_MAYBE_UNREAD = tei.NOT_TEXT | {"zone", "del", "gap"}


class Walker:
    def __init__(self, document: TeiFile, timeline: Timeline, hand: str | None) -> None:
        self._document = document
        self._links = Links(document)
        self._scope = Scope(document, timeline, hand)
        self._meanings = ElementRules(document, timeline, self._links, self._scope)
        self.tagger = Tagger(document, self._links, self._scope.flow)

    def read(self) -> Transcript:
        scope = self._scope
        outermost, register = scope.context, scope.register
        for part in self._document.parts:
            scope.set_context(outermost)
            for ancestor in reversed(list(part.iterancestors())):
                scope.inherit(ancestor, name_of(ancestor))
            self._walk(part)
        pieces = scope.flow.finish()
        settle(pieces)
        register.record_pointing(self._links.transpositions, self._meanings.passages)
        return Transcript(pieces, register.events, register.by_id)

    def _walk(self, part: Element) -> None:
        scope, flow = self._scope, self._scope.flow
        outer: list[tuple[Inherited, bool, bool, KeptElement | None]] = []
        endings, named, unread = scope.endings, self._links.named, scope.unread
        tagger, span_ends = self.tagger, self._links.span_ends
        walk = etree.iterwalk(part, events=("start", "end"))
        for action, element in walk:
            if action == "end":
                context, drops_blanks, is_line, tag = outer.pop()
                if tag:
                    tagger.close(tag, element, scope.cover)
                if endings and element in endings:
                    scope.end(element)
                if is_line:
                    scope.end_line()
                if context is not scope.context:
                    scope.set_context(context)
                scope.drops_blanks = drops_blanks
                text = element.tail if outer else None
            else:
                name = name_of(element)
                context, drops_blanks = scope.context, scope.drops_blanks
                doubtful = name in _MAYBE_UNREAD or element in unread
                if doubtful and self._passes_over(element, name):
                    outer.append((context, drops_blanks, False, None))
                    walk.skip_subtree()
                    continue
                if not INHERITED.isdisjoint(element.keys()):
                    scope.inherit(element, name)
                is_line = name in tei.BLOCKS or (name in tei.DIRECTIONS and tei.is_apart(element))
                if name == "zone" and element in self._document.margins:
                    is_line = False
                    flow.start_margin(scope.cover)
                    scope.at_end(element, flow.end_margin)
                scope.drops_blanks = scope.context.exact and tei.holds_lines(element)
                if is_line:
                    scope.start_line()
                if named and element in named:
                    self._meanings.start_named(element, is_line)
                if start := STARTS.get(name):
                    start(self._meanings, element, name)
                elif name[0] == "{":
                    self._meanings.start_foreign(element)
                if name in tei.NOT_MARKUP:
                    tag = None
                elif element in span_ends:
                    tag = None
                    scope.at_end(span_ends[element], tagger.open_span(element, scope.cover))
                else:
                    tag = tagger.open(element, name, scope.cover)
                outer.append((context, drops_blanks, is_line, tag))
                text = element.text
            if not text:
                continue
            context, words = scope.context, text.strip(BLANKS)
            if not words and scope.drops_blanks:
                continue
            if context.exact:
                flow.exact(text, scope.cover)
            elif words:
                flow.text(text, words, scope.cover)
            elif context.witnesses != context.within:
                scope.space_between_drafts()
            else:
                flow.space(scope.cover)

    def _passes_over(self, element: Element, name: str) -> bool:
        """Whether the element is no part of the text. Spans that end inside it end here."""
        scope = self._scope
        if name == "gap":
            return self._pass_gap(element)
        if element not in scope.unread:
            if name == "zone" and element.get("type") not in tei.SKIPPED_ZONES:
                return False
            if name == "del" and not scope.context.restates:
                return False
            if name != "del" and len(element) and tei.has_revisions(element):
                problem = f"this {name} is not text, and reads {cited(tei.words_of(element))}"
                self._document.warn(f"revisions left out: {problem}", element)
        for inner in element.iterdescendants() if scope.endings else ():
            if inner in scope.endings:
                scope.end(inner)
        return True

    def _pass_gap(self, element: Element) -> bool:
        scope = self._scope
        if element not in scope.unread:
            mark = scope.create(Act.MARK, element)
            scope.open(mark)
            tag = self.tagger.open(element, "gap", scope.cover)
            scope.flow.exact(tei.GAP, scope.cover)
            if tag:
                self.tagger.close(tag, element, scope.cover)
            scope.close(mark)
        return True
