"""A TEI file as a tree: its headers, its transcription in reading order, and its warnings."""

import re
from collections import defaultdict
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import replace
from functools import cached_property
from urllib.parse import unquote

from lxml import etree

from gve_graph.files.source_file import SourceFile
from gve_graph.files.xml_parsing import Element, parse
from gve_graph.model.errors import InputError, LimitError, Location, Notice
from gve_graph.model.source_document import SourceDocument
from gve_graph.readers.tei.includes import Includer
from gve_graph.readers.tei.own_marks import is_named
from gve_graph.readers.tei.tracked_changes import as_elements, read_tracked_changes
from gve_graph.readers.tei.tree_edits import TreeEdits
from gve_graph.readers.tei.vocabulary import (
    DIVISIONS,
    FRAGMENT_MARKS,
    HEADER_PARTS,
    INCLUDE,
    LINES,
    NOT_TEXT,
    PLACE,
    SKIPPED_ZONES,
    WRAPPERS,
    XML_ID,
    XML_LANG,
    has_revisions,
    has_text,
    id_of,
    name_of,
    pointer,
)

NOT_TEI = "this is not TEI"

MAX_COPIED = 5_000_000
"""How many characters of XML the elements with `@copyOf` may repeat."""

_SOUGHT = (
    *("titleStmt", "revisionDesc", "creation", "witness", "listWit", "variantEncoding"),
    *("transpose", "undo", "redo", "alt", "substJoin", "join", "char", "glyph", "code"),
    *("app", "note", "witDetail", "ptr", "ref", "graphic", *FRAGMENT_MARKS),
)
"""What is looked for outside the walk. A single pass over the tree finds them all."""
_SOUGHT_TAGS = [f"{{*}}{name}" for name in _SOUGHT]
_OWN_MARK = re.compile(r"""=\s*["']gve[:-]""")
_WIDE_REFERENCE = re.compile(r"&#(?:x0*[3-9fF]\w{3}|x\w{5}|\d{5})")
_IDENTIFIED = etree.XPath("descendant-or-self::*[@xml:id or @id]")
_COPIES = etree.XPath(
    "descendant::*[not(node())][@copyOf"
    " or @sameAs and (local-name() = 'rdg' or local-name() = 'lem')"
    " or @target and local-name() = 'ptr' and local-name(..) = 'rdg' and not(normalize-space(..))]"
)
_EXCLUDING = etree.XPath(
    "descendant::*[@exclude][not(contains('rdg lem rdgGrp app', local-name()))]"
)


class TeiFile:
    """Parses a file, and brings its transcription into reading order.

    Attributes:
        parts: The elements to read. There are none if the file has no transcription of its own.
        includes: If the file only includes its transcription, the elements that do so.
        margins: The zones that were moved to the place that their `@corresp` names.
        lemma_ends: For each `app` that was moved to its lemma, the element that ends the lemma.
        as_parsed: If the file is read `again`, its elements before any was moved or made.
        has_own_marks: Whether the file may have marks that we wrote or made.
        has_wide_text: Whether it may have Chinese or Japanese characters.
        has_facs: Whether it may have the attribute `facs`.
        has_outlines: Whether it may have elements with coordinates.
    """

    def __init__(self, source: SourceFile, kept: SourceDocument, *, again: bool = False) -> None:
        """Reads the bytes of `kept`. Unless it is read `again`, it gains the included files."""
        self.has_own_marks = self.has_wide_text = self.has_tracked_changes = False
        self._has_copies = self.has_facs = self.has_outlines = False
        own = source if source.content is kept.content else replace(source, content=kept.content)
        self.root = root = parse(own, self._look_over)
        self.as_parsed = list(root.iter()) if again else []
        self.choice = kept.choice
        self.edits = TreeEdits()
        self.parts: list[Element] = []
        self.includes: list[Element] = []
        self.margins: set[Element] = set()
        self.lemma_ends: dict[Element, Element] = {}
        self.source = source
        self._lines_left_out = kept.lines_left_out
        self._paths: dict[Element, str] = {}
        self._check_root()
        for start in read_tracked_changes(root) if self.has_tracked_changes else ():
            self.warn("span without an end: this tracked change is ignored", start)
        if next(root.iter(INCLUDE), None) is not None:
            self.includes = included_parts(root)
            if self.includes:
                return
            if next(_content(root), None) is not None:
                includer = Includer(source, kept.included, complete=again)
                includer.resolve(root)
                self._paths = includer.paths
                self.has_own_marks = self.has_wide_text = self._has_copies = True
                self.has_facs = self.has_outlines = True
        if self._has_copies:
            self._fill_copies()
        self.parts = self._without_twins(list(_content(root)))
        for part in self.parts:
            self._place_zones(part)
            languages = (each.get(XML_LANG) for each in (part, *part.iterancestors()))
            if language := next(filter(None, languages), None):
                part.set(XML_LANG, language)

    def find(self, *names: str) -> list[Element]:
        """The elements with these names, of `_SOUGHT`, anywhere in the file and in its order."""
        sought = self._sought
        if sought.keys().isdisjoint(names):
            return []
        numbered = [pair for name in names for pair in sought.get(name, ())]
        return [element for _, element in sorted(numbered)]

    @cached_property
    def _sought(self) -> dict[str, list[tuple[int, Element]]]:
        """Gives the elements by their names, each with a number that rises through the file."""
        found: dict[str, list[tuple[int, Element]]] = defaultdict(list)
        for pair in enumerate(self.root.iter(*_SOUGHT_TAGS)):
            found[str(pair[1].tag).rpartition("}")[2]].append(pair)
        return found

    @cached_property
    def ids(self) -> dict[str | None, Element]:
        """Gives the first element with each id."""
        return {id_of(element): element for element in reversed(_IDENTIFIED(self.root))}

    @cached_property
    def order(self) -> dict[Element, int]:
        """Numbers the notes and the anchors that they may point to, as they follow each other."""
        named = self.root.iter("{*}note", "{*}witDetail", "{*}anchor", f"{{*}}{PLACE}")
        return {element: number for number, element in enumerate(named)}

    @cached_property
    def operations_list(self) -> list[Element]:
        """Gives the `code` elements in which our own exports list their operations."""
        return [
            code
            for code in self.find("code")
            if code.get("lang") in ("gve", "gve-base")
            and next(code.iterancestors("{*}sourceDesc"), None) is not None
        ]

    def name_for(self, key: str) -> str:
        """Returns the name of the hand, stage or author that a pointer leads to."""
        return self._names.get(key) or unquote(key)

    @cached_property
    def _names(self) -> dict[str | None, str | None]:
        entries = self.root.iter("{*}handNote", "{*}person") if self.has_own_marks else ()
        names = {id_of(entry): entry.get("n") for entry in entries if is_named(entry)}
        hands = self.root.iter("{*}handNote") if self.lists_hands else ()
        return {id_of(hand): hand.text for hand in hands} | names

    @cached_property
    def lists_hands(self) -> bool:
        """Says whether this is one of our exports with an apparatus.

        There each `handNote` has a hand's name as its text, and none is the main hand.
        """
        items = (code.getparent() for code in self.operations_list)
        return any(item is not None and item.find("{*}ptr") is not None for item in items)

    def line_of(self, element: Element) -> int:
        line, (start, count) = element.sourceline or 0, self._lines_left_out
        return line + count if count and line >= start else line

    def path_of(self, element: Element) -> str:
        if self._paths:
            for each in (element, *element.iterancestors()):
                if each in self._paths:
                    return self._paths[each]
        return self.source.path

    def location(self, element: Element) -> Location:
        return Location(self.path_of(element), self.line_of(element))

    def warn(self, problem: str, element: Element) -> None:
        self.source.notices.append(Notice(problem, self.location(element)))

    def _look_over(self, text: str) -> str:
        """Notes which rare things the file has, so that other files need not be searched."""
        self.has_tracked_changes = "<?oxy_" in text
        self.has_own_marks = "gve" in text and _OWN_MARK.search(text) is not None
        self.has_wide_text = _may_be_wide(text)
        self.has_facs, self.has_outlines = "facs" in text, "lrx" in text or "points" in text
        self._has_copies = (
            "copyOf" in text
            or "exclude" in text
            or ("rdg" in text and ("sameAs" in text or "ptr" in text))
        )
        return as_elements(text) if self.has_tracked_changes else text

    def _fill_copies(self) -> None:
        """Fills each empty element with `@copyOf`, and each reading that only points."""
        for element in _EXCLUDING(self.root):
            if has_text(element):
                self.warn(
                    "open alternatives: this one and those that it excludes all stay", element
                )
        copies, size = [], 0
        for element in _COPIES(self.root):
            key = pointer(element.get("copyOf") or element.get("sameAs") or element.get("target"))
            if (original := self.ids.get(key)) is not None and name_of(original) in ("app", "note"):
                continue
            if original is None:
                self.warn(f"pointer without a target: there is no {key} to copy", element)
                continue
            if (size := size + len(etree.tostring(original))) > MAX_COPIED:
                problem = f"elements with copyOf repeat more than {MAX_COPIED:,} characters"
                raise LimitError(problem, "write the text out instead", self.location(element))
            copies.append((element, deepcopy(original)))
        for element, copy in copies:
            for inner in copy.iterdescendants():
                inner.attrib.pop(XML_ID, None)
            element.text = copy.text
            element.extend(copy)

    def _check_root(self) -> None:
        name = name_of(self.root)
        if name in WRAPPERS or name in DIVISIONS or name in LINES or name in HEADER_PARTS:
            return
        in_namespace = name != self.root.tag
        if in_namespace or (not name.startswith("{") and has_revisions(self.root)):
            return
        hint = "a root element such as TEI or surface, in the namespace http://www.tei-c.org/ns/1.0"
        problem = f"{NOT_TEI}: its root element is {name}"
        raise InputError(problem, hint, self.location(self.root))

    def _without_twins(self, parts: list[Element]) -> list[Element]:
        """`sourceDoc` and `text` of one document transcribe the same words twice."""
        siblings: dict[Element | None, dict[str, Element]] = {}
        for part in parts:
            siblings.setdefault(part.getparent(), {})[name_of(part)] = part
        dropped = set()
        for named in siblings.values():
            if "text" in named and "sourceDoc" in named:
                twins = named["sourceDoc"], named["text"]
                other, read = sorted(twins, key=lambda part: (has_revisions(part), has_text(part)))
                dropped.add(other)
                if has_text(other):
                    problem = f"{name_of(read)} is read, and {name_of(other)} is not"
                    self.warn(f"second transcription left out: {problem}", other)
        return [part for part in parts if part not in dropped]

    def _place_zones(self, part: Element) -> None:
        zones = [zone for zone in part.iter("{*}zone") if zone.get("type") not in SKIPPED_ZONES]
        apart = [zone for zone in zones if zone.get("corresp") or "margin" in zone.get("type", "")]
        if not apart:
            return
        ids = {id_of(element): element for element in part.iter()}
        last_placed: dict[Element, Element] = {}
        for zone in apart:
            wanted = pointer(zone.get("corresp"))
            anchor = ids.get(wanted) if wanted else None
            if anchor is not None:
                anchor = outside_skipped(anchor)
            if anchor is None or anchor in (zone, part) or zone in anchor.iterancestors():
                if has_text(zone):
                    why = f"there is no {wanted} to put it at" if wanted else "it has no corresp"
                    self.warn(f"zone without a place: {why}, so it ends its page", zone)
                    if (page := zone.getparent()) is not None:
                        page.append(zone)
                continue
            before = last_placed.get(anchor, anchor)
            self.edits.take_out(zone)
            self.edits.put(zone, (before, True))
            last_placed[anchor] = zone
            self.margins.add(zone)


def _may_be_wide(text: str) -> bool:
    """Looks for the first bytes of such characters, which is far faster than matching them."""
    encoded = b"" if text.isascii() else text.encode()
    has_bytes = any(byte in encoded for byte in b"\xe3\xe4\xe5\xe6\xe7\xe8\xe9\xef\xf0")
    return has_bytes or ("&" in text and _WIDE_REFERENCE.search(text) is not None)


def included_parts(root: Element) -> list[Element]:
    """Returns the includes of a document that has no text of its own, and else none."""
    content = list(_content(root))
    includes = [include for part in content for include in part.iter(INCLUDE)]
    outer = [each for each in includes if next(each.iterancestors(INCLUDE), None) is None]
    return [] if not outer or any(map(has_text, content)) else outer


def _content(root: Element) -> Iterator[Element]:
    waiting = [root]
    while waiting:
        element = waiting.pop()
        name = name_of(element)
        if name in WRAPPERS:
            waiting.extend(reversed(element))
        elif name not in HEADER_PARTS and name not in NOT_TEXT:
            yield element


def outside_skipped(anchor: Element) -> Element:
    """Returns the note or metamark around the anchor, if any. What is put inside is not read."""
    for ancestor in list(anchor.iterancestors()):
        name = name_of(ancestor)
        if name in NOT_TEXT or (name == "zone" and ancestor.get("type") in SKIPPED_ZONES):
            anchor = ancestor
    return anchor
