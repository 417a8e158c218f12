"""Finds what the pointers of a document ask of the elements that they name."""

import re

from gve_graph.files.xml_parsing import Element
from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.vocabulary import XML_ID, id_of, name_of, pointer, pointers

_LINKING = frozenset({XML_ID, "id", "spanTo"})
_SPANS = ("addSpan", "delSpan", "mod", "undo", "retrace", "restore")
_GROUPS = ("add", "del", "subst", "mod")
_EVENTS = ("add", "ins", "del", "addSpan", "delSpan", "subst", "mod", "restore", "undo", "redo")


class Links:
    """Resolves pointers before the walk, since many point backwards or from the header."""

    def __init__(self, document: TeiFile) -> None:
        self.span_ends: dict[Element, Element] = {}
        """Where each sound `@spanTo` ends."""
        self.transpositions: dict[Element, list[Element]] = {}
        self.restored: dict[Element, Element] = {}
        """Passages that an `undo` takes out of the deletion around them, with that `undo`."""
        self.set_aside: dict[Element, Element] = {}
        """Alternatives other than the first, with their `alt`."""
        self.joined: dict[Element, Element] = {}
        """The parts of each `substJoin`, or of a `join` of revisions into one."""
        self._document = document
        self._ids: dict[str, Element] = {}
        self._read_ids()
        for element in document.find("transpose", "undo", "alt", "substJoin", "join"):
            name = name_of(element)
            if name == "transpose":
                self._read_transposition(element)
            elif name == "alt":
                self._read_alternatives(element)
            elif name == "substJoin":
                self.joined.update(dict.fromkeys(self._targets(element, element), element))
            elif name == "join":
                self._read_join(element)
            else:
                for key in pointers(element.get("target")):
                    if key in self._ids and name_of(self._ids[key]) not in (*_EVENTS, "transpose"):
                        self.restored[self._ids[key]] = element
        self.moved = {each for targets in self.transpositions.values() for each in targets}
        self.named = self.moved | self.restored.keys() | self.set_aside.keys()

    def _read_ids(self) -> None:
        """Reads backwards, so that a span finds the nearest later element even if ids repeat."""
        for part in reversed(self._document.parts):
            linked = [each for each in part.iter() if not _LINKING.isdisjoint(each.keys())]
            for element in reversed(linked):
                if end := pointer(element.get("spanTo")):
                    if end in self._ids:
                        self.span_ends[element] = self._ids[end]
                    elif (name := name_of(element)) in _SPANS:
                        problem = f"span without an end: no {end} follows this {name}"
                        self._document.warn(f"{problem}, which is ignored", element)
                if key := id_of(element):
                    if key in self._ids:
                        self._document.warn(f"repeated id: {key}", self._ids[key])
                    self._ids[key] = element

    def _targets(self, element: Element, *holders: Element) -> list[Element]:
        """Returns the elements that the holders point to, or none if one is missing."""
        keys = [key for holder in holders for key in pointers(holder.get("target"))]
        for key in keys:
            if key not in self._ids:
                problem = f"there is no {key}, so this {name_of(element)} is ignored"
                self._document.warn(f"pointer without a target: {problem}", element)
                return []
        return [self._ids[key] for key in dict.fromkeys(keys)]

    def _read_transposition(self, element: Element) -> None:
        targets = self._targets(element, element, *element.iter("{*}ptr"))
        if len(targets) == 1:
            self._document.warn("transposition ignored: it names only one passage", element)
        elif targets:
            self.transpositions[element] = targets

    def _read_join(self, element: Element) -> None:
        targets, result = self._targets(element, element), element.get("result")
        if result in _GROUPS and all(name_of(target) in _GROUPS for target in targets):
            self.joined.update(dict.fromkeys(targets, element))
        elif targets:
            problem = f"its {len(targets)} parts stay as they are written"
            self._document.warn(f"join not made: {problem}", element)

    def _read_alternatives(self, element: Element) -> None:
        targets = self._targets(element, element)
        if len(targets) > 1 and element.get("mode") != "incl":
            weights = re.findall(r"[0-9]*\.?[0-9]+", element.get("weights", ""))
            weighed = dict(zip(targets, map(float, weights), strict=False))
            kept = max(targets, key=lambda target: weighed.get(target, 0))
            self.set_aside.update((target, element) for target in targets if target is not kept)
            which = "first" if kept is targets[0] else "likeliest"
            problem = f"the final text keeps only the {which} of {len(targets)}"
            self._document.warn(f"open alternatives: {problem}", element)
