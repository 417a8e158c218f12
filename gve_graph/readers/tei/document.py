"""A TEI file as a tree: its headers, its transcription in reading order, and its warnings."""

from collections.abc import Iterator
from functools import cached_property

from gve_graph.files.source_file import SourceFile
from gve_graph.files.xml_parsing import Element, parse
from gve_graph.model.errors import InputError, Location, Notice
from gve_graph.readers.tei.includes import Includer
from gve_graph.readers.tei.vocabulary import (
    DIVISIONS,
    HEADER_PARTS,
    INCLUDE,
    LINES,
    NOT_TEXT,
    SKIPPED_ZONES,
    WRAPPERS,
    has_revisions,
    has_text,
    id_of,
    name_of,
    pointer,
)

_SOUGHT = (
    *("titleStmt", "revisionDesc", "creation", "witness", "listWit"),
    *("transpose", "undo", "redo", "alt", "substJoin", "join"),
)
"""What is looked for outside the walk. A single pass over the tree finds them all."""


class TeiFile:
    """`parts` are the elements to read. There are none if the file is skipped.

    `margins` are the zones that were moved to the place that their `@corresp` names.
    """

    def __init__(self, source: SourceFile) -> None:
        self.root = root = parse(source)
        self.parts: list[Element] = []
        self.margins: set[Element] = set()
        self._source = source
        self._paths: dict[Element, str] = {}
        self._check_root()
        if next(root.iter(INCLUDE), None) is not None:
            content = list(_content(root))
            includes = any(next(part.iter(INCLUDE), None) is not None for part in content)
            if includes and not any(map(has_text, content)):
                source.warn("skipped: the file only includes others, which load on their own")
                return
            if content:
                includer = Includer(source)
                includer.resolve(root)
                self._paths = includer.paths
        self.parts = self._without_twins(list(_content(root)))
        if not self.parts:
            source.warn("skipped: the file holds a header or part of one, and no transcription")
        for part in self.parts:
            self._place_zones(part)

    def find(self, *names: str) -> list[Element]:
        """The elements with these names, of `_SOUGHT`, anywhere in the file and in its order."""
        return [element for name, element in self._sought if name in names]

    @cached_property
    def _sought(self) -> list[tuple[str, Element]]:
        found = self.root.iter(*[f"{{*}}{name}" for name in _SOUGHT])
        return [(str(element.tag).rpartition("}")[2], element) for element in found]

    def path_of(self, element: Element) -> str:
        if self._paths:
            for each in (element, *element.iterancestors()):
                if each in self._paths:
                    return self._paths[each]
        return self._source.path

    def location(self, element: Element) -> Location:
        return Location(self.path_of(element), element.sourceline or 0)

    def warn(self, problem: str, element: Element) -> None:
        self._source.notices.append(Notice(problem, self.location(element)))

    def _check_root(self) -> None:
        name = name_of(self.root)
        if name in WRAPPERS or name in DIVISIONS or name in LINES or name in HEADER_PARTS:
            return
        in_namespace = name != self.root.tag
        if in_namespace or (not name.startswith("{") and has_revisions(self.root)):
            return
        hint = "a root element such as TEI or surface, in the namespace http://www.tei-c.org/ns/1.0"
        problem = f"this is not TEI: its root element is {name}"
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
                anchor = _outside_skipped(anchor)
            if anchor is None or anchor in (zone, part) or zone in anchor.iterancestors():
                if has_text(zone):
                    why = f"there is no {wanted} to put it at" if wanted else "it has no corresp"
                    self.warn(f"zone without a place: {why}, so it ends its page", zone)
                    if (page := zone.getparent()) is not None:
                        page.append(zone)
                continue
            before = last_placed.get(anchor, anchor)
            _leave_tail(zone)
            zone.tail, before.tail = before.tail, None
            before.addnext(zone)
            last_placed[anchor] = zone
            self.margins.add(zone)


def _content(root: Element) -> Iterator[Element]:
    waiting = [root]
    while waiting:
        element = waiting.pop()
        name = name_of(element)
        if name in WRAPPERS:
            waiting.extend(reversed(element))
        elif name not in HEADER_PARTS and name not in NOT_TEXT:
            yield element


def _outside_skipped(anchor: Element) -> Element:
    """A zone that belongs inside a note or a metamark goes after it, or it would not be read."""
    for ancestor in list(anchor.iterancestors()):
        name = name_of(ancestor)
        if name in NOT_TEXT or (name == "zone" and ancestor.get("type") in SKIPPED_ZONES):
            anchor = ancestor
    return anchor


def _leave_tail(element: Element) -> None:
    """lxml moves the text after an element along with it."""
    previous, parent = element.getprevious(), element.getparent()
    tail, element.tail = element.tail or "", None
    if not tail.strip():
        return
    if previous is not None:
        previous.tail = (previous.tail or "") + tail
    elif parent is not None:
        parent.text = (parent.text or "") + tail
