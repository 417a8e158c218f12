"""What the elements for breaks, words, glyphs and editorial choices mean for the characters."""

import re
from functools import cached_property, partial

from lxml import etree

from gve_graph.files.xml_parsing import BLANKS, Element
from gve_graph.model.errors import cited
from gve_graph.readers.tei import vocabulary as tei
from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.scope import Rule, Scope
from gve_graph.readers.tei.timeline import Timeline
from gve_graph.readers.tei.vocabulary import name_of, pointer, pointers, words_of

_EDITED_MAPPINGS = ("normalized", "normalised", "standard", "standardized", "modern", "simplified")
_OTHER_CHARACTERS = ("uppercase", "lowercase", "entity")
_CODE_POINT = re.compile(r"(?:U\+|0x)?(10[0-9A-Fa-f]{4}|[0-9A-Fa-f]{4,5})\b")
_PRIVATE_USE = re.compile("[\ue000-\uf8ff\U000f0000-\U0010ffff]")
_BEFORE_WORDS = re.compile(r"[,.;:!?·)\]]")
_TEXTS = etree.XPath("descendant::text()", smart_strings=False)
_LETTERS = re.compile(r"[^\W\d_]+")
_FEWEST_GLUED = 5
_WHOLE_WORDS = tei.names(
    "s bibl quote street postCode postBox district settlement region country forename surname "
    "roleName addName genName nameLink"
)
"""Two of these side by side are never parts of one word."""
_FIELDS = tei.names("seg date name persName placeName orgName rs")
"""Nor are two of these, at the head or foot of a letter."""
_FORMS = ("{*}opener", "{*}closer", "{*}dateline", "{*}address", "{*}cit")


class CharacterRules:
    """`asides` has, for an element that is kept as markup, the text that was not read for it."""

    def __init__(self, document: TeiFile, timeline: Timeline, scope: Scope) -> None:
        self.asides: dict[Element, dict[str, str]] = {}
        self._document = document
        self._timeline = timeline
        self._scope = scope
        self.rules: dict[str, Rule] = {
            **dict.fromkeys(("lb", "pb", "cb", "gb"), self._start_break),
            "space": self._start_space,
            "w": self._start_word,
            "pc": self._start_punctuation,
            "choice": self._start_choice,
            "expan": self._start_expansion,
            "ruby": self._start_ruby,
            **dict.fromkeys(_WHOLE_WORDS | _FIELDS, self._start_field),
        }

    def glyph(self, element: Element) -> str:
        """Returns the characters that the declaration of an empty `g` maps it to."""
        if not (text := self._glyphs.get(pointer(element.get("ref")), "")):
            problem = f"{element.get('ref', 'it')} is left out"
            self._document.warn(f"glyph without a character: {problem}", element)
        return text

    def side_of(self, choice: Element) -> tuple[Element | None, list[Element]]:
        """Returns the child of a `choice` that is read, and the others."""
        forms = [child for child in choice if name_of(child) not in tei.NOT_TEXT]
        is_edited = self._document.choice == "edited" or _is_expanded(choice)
        wanted = tei.EDITED_FORMS if is_edited else tei.SOURCE_FORMS
        nested = [form for form in forms if name_of(form) == "choice"]
        own = [form for form in forms if name_of(form) in wanted] or nested or forms
        return (own[0], [form for form in forms if form is not own[0]]) if own else (None, [])

    @cached_property
    def _glyphs(self) -> dict[str | None, str]:
        wants_edited = self._document.choice == "edited"

        def rank(mapping: tuple[str, str]) -> tuple[bool, ...]:
            kind, text = mapping
            is_other = (kind in _EDITED_MAPPINGS) != wants_edited
            return bool(_PRIVATE_USE.search(text)), is_other, kind != "diplomatic"

        found = {}
        for declaration in self._document.find("char", "glyph"):
            mappings = [
                (mapping.get("type", "").lower(), text)
                for mapping in declaration.iterchildren("{*}mapping")
                if (text := _mapped(mapping))
            ]
            if mappings:
                found[tei.id_of(declaration)] = min(mappings, key=rank)[1]
        return found

    def _start_break(self, element: Element, name: str) -> None:
        scope, breaks = self._scope, element.get("break")
        witnesses = 0
        if name == "lb" and (sigla := element.get("edRef") or element.get("ed")):
            witnesses = self._timeline.with_followers(self._timeline.named(*pointers(sigla)))
        if breaks == "no":
            scope.flow.glue()
        elif witnesses:
            if breaks == "yes":
                scope.space(~witnesses)
            if own := witnesses & scope.cover.witnesses:
                scope.flow.break_line(scope.cover_for(own))
        elif name != "lb":
            if breaks == "yes":
                scope.space()
        elif scope.context.exact:
            scope.flow.exact("\n", scope.cover)
        elif breaks == "yes" or not scope.flow.is_glued:
            scope.end_line()

    def _start_space(self, element: Element, name: str) -> None:
        if not self._scope.context.exact and "0" not in map(element.get, ("quantity", "extent")):
            self._scope.space()

    def _start_word(self, word: Element, name: str) -> None:
        """Each `w` is a word of its own, unless it is joined, or is part of another."""
        scope = self._scope
        outer = next(word.iterancestors("{*}w", "{*}app"), None)
        if scope.context.exact or (outer is not None and name_of(outer) == "w"):
            return
        scope.drops_blanks = _is_indented(word)
        join, part = word.get("join"), word.get("part")
        if join in ("left", "both", "overlap"):
            scope.flow.glue()
        elif part not in ("M", "F"):
            scope.flow.start_word(scope.cover)
        if join in ("right", "both"):
            scope.at_end(word, scope.flow.glue)
        elif part not in ("I", "M"):
            scope.at_end(word, partial(scope.flow.end_word, scope.cover.witnesses))

    def _start_field(self, element: Element, name: str) -> None:
        """Files often have no white space between the parts of a letterhead, address or name."""
        previous, scope = element.getprevious(), self._scope
        if previous is None or previous.tail or scope.context.exact:
            return
        pair = {name, name_of(previous)}
        is_form = (
            pair <= _WHOLE_WORDS | _FIELDS
            and next(element.iterancestors(*_FORMS), None) is not None
        )
        is_ours = any(
            "gve" in each.get("ana", each.get(tei.XML_ID, "")) for each in (element, previous)
        )
        if (is_form or pair <= _WHOLE_WORDS) and not is_ours:
            scope.flow.end_word(scope.cover.witnesses)
            scope.flow.start_word(scope.cover)

    def _start_punctuation(self, mark: Element, name: str) -> None:
        flow, join = self._scope.flow, mark.get("join")
        if join in ("left", "both"):
            flow.glue()
        if join in ("right", "both"):
            self._scope.at_end(mark, flow.glue)
        elif _BEFORE_WORDS.fullmatch(mark.text or "") and flow.word_ended:
            self._scope.at_end(mark, partial(flow.end_word, flow.word_ended))

    def _start_choice(self, choice: Element, name: str) -> None:
        self._scope.drops_blanks = True
        chosen, others = self.side_of(choice)
        self._scope.unread.update(others)
        for form in others:
            self._set_aside(form, chosen)
            if name_of(form) not in tei.SOURCE_FORMS | tei.EDITED_FORMS:
                problem = f"{cited(words_of(form))} is not the first of its choice"
                self._document.warn(f"reading left out: {problem}", form)

    def _start_expansion(self, expansion: Element, name: str) -> None:
        self._scope.drops_blanks = _is_indented(expansion) and not self._scope.context.exact
        for mark in expansion.iter("{*}am"):
            self._scope.unread.add(mark)
            self._set_aside(mark, expansion)

    def _start_ruby(self, ruby: Element, name: str) -> None:
        self._scope.drops_blanks = True
        for gloss in ruby.iterchildren("{*}rt"):
            self._set_aside(gloss, ruby)

    def _set_aside(self, element: Element, holder: Element | None) -> None:
        while holder is not None and name_of(holder) == "choice":
            holder = self.side_of(holder)[0]
        if holder is not None:
            aside, name = self.asides.setdefault(holder, {}), name_of(element).rpartition("}")[2]
            aside[name] = " | ".join(filter(None, (aside.get(name), words_of(element))))


def _is_indented(word: Element) -> bool:
    """Says whether an editor program has put each part of a word on a line of its own."""
    return "\n" in (word.text or "") and tei.only_wraps(word)


def _is_expanded(choice: Element) -> bool:
    return choice.find("{*}ex") is not None and any(True for _ in choice.iterancestors("{*}expan"))


def _mapped(mapping: Element) -> str:
    """Returns the characters of a mapping, which may give their numbers."""
    text, kind = (mapping.text or "").strip(BLANKS), mapping.get("type", "").lower()
    if kind in _OTHER_CHARACTERS or len(mapping):
        return ""
    numbers = _CODE_POINT.findall(text)
    is_numbered = text.startswith(("U+", "0x")) or kind in ("codepoint", "hex")
    if not is_numbered or _CODE_POINT.sub("", text).strip(BLANKS):
        return text
    points = [int(digits, 16) for digits in numbers]
    return "".join(chr(point) for point in points if point > 31 and point >> 11 != 27)


def is_weak_hyphen(mark: Element) -> bool:
    """Says whether a `pc` only shows that its word goes on in the next line."""
    if mark.get("force") != "weak" or (mark.tail or "").strip(BLANKS):
        return False
    following = mark.getnext()
    return following is not None and following.get("break") == "no"


def lacks_spaces_before_apps(document: TeiFile, apps: list[Element]) -> bool:
    """Says whether the file leaves out the space before `app` as a habit, and warns if so.

    Variants inside words look the same, but there the letters before the `app` are seldom a word
    that the file uses elsewhere.
    """
    glued = []
    for app in apps:
        previous, parent = app.getprevious(), app.getparent()
        before = (parent.text if parent is not None else "") if previous is None else previous.tail
        if (found := _LETTERS.match((before or "")[:-41:-1])) and not tei.WIDE.match(found[0]):
            glued.append((app, found[0][::-1]))
    if len(glued) < _FEWEST_GLUED:
        return False
    # The null character keeps a word that touches a tag from counting as one that stands alone.
    texts = ("\0".join(_TEXTS(part)) for part in document.parts)
    words = {word.rstrip(",.;:") for word in set("\0".join(texts).split())}
    whole = [app for app, word in glued if word in words and not (app.tail or " ")[0].isalpha()]
    if 2 * len(whole) <= len(glued):
        return False
    problem = f"{len(glued):,} entries follow a word without a space, and get one"
    document.warn(f"spaces put in before app: {problem}", glued[0][0])
    return True
