"""The stages and witnesses of a document, in the order in which its versions pass them."""

from collections import Counter
from itertools import chain
from typing import NamedTuple

from gve_graph.files.xml_parsing import Element
from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.vocabulary import XML_SPACE, id_of, name_of, pointers

FINAL = "final"


class Stage(NamedTuple):
    """A declared stage or witness. `ordered` says that the file vouches for its `rank`."""

    name: str
    rank: int
    ordered: bool
    element: Element


class Timeline:
    """A set of witnesses is an integer, with bit n for `witnesses[n]`.

    A document without witnesses has one, named `final`. So does the text of a `lem` that no
    witness claims, after all the others.
    """

    def __init__(self, document: TeiFile) -> None:
        self.stages: dict[str, Stage] = {}
        self.witnesses: list[Stage] = []
        self._document = document
        self._sigla: dict[str, int] = {}
        self._drafts: dict[str, int] = {}
        self._history = {
            id_of(change)
            for history in document.find("revisionDesc")
            for change in history.iter("{*}change")
        }
        self._by_label = _keeps_spacing(document)
        changes = self._changes()
        self._read_witnesses(changes)
        # A version may be declared twice, as a witness and as a stage of the same name.
        twins = {witness.name: 1 << witness.rank for witness in self.witnesses if self._sigla}
        for key, (element, ordered) in changes.items():
            name = self._name(key, element)
            if name in twins:
                self._sigla.setdefault(key, twins[name])
            elif key not in self._sigla:
                self.stages[key] = Stage(name, len(self.stages), ordered, element)
        self.everyone = (1 << len(self.witnesses)) - 1

    def stage(self, element: Element) -> Stage | None:
        """The earliest stage that the element's `@change` names."""
        found = []
        for key in pointers(element.get("change")):
            if key not in self.stages and key not in self._sigla and key not in self._history:
                problem = f"undeclared stage: {key} is put after the declared ones"
                self._document.warn(problem, element)
                self.stages[key] = Stage(key, len(self.stages), False, element)
            if key in self.stages:
                found.append(self.stages[key])
        return min(found, key=lambda stage: stage.rank, default=None)

    def since(self, element: Element) -> int:
        """The draft that the element's `@change` names and all later ones; 0 if it names none."""
        found = 0
        for key in pointers(element.get("change")):
            if key in self._drafts:
                found |= self.everyone & -(1 << self._drafts[key])
        return found

    def named(self, sigla: str | None) -> int:
        """The witnesses in a `@wit`."""
        found = 0
        for key in pointers(sigla):
            found |= self._sigla.get(key, 0)
        return found

    def _name(self, key: str, element: Element) -> str:
        return (self._by_label and element.get("n")) or key

    def _changes(self) -> dict[str, tuple[Element, bool]]:
        """Lists and changes nest. Each that has an id is a stage, complete after its members."""
        found: dict[str, tuple[Element, bool]] = {}
        for creation in self._document.find("creation"):
            waiting = [(child, False, False) for child in reversed(creation)]
            while waiting:
                element, ordered, entered = waiting.pop()
                name = name_of(element)
                if name in ("change", "listChange") and len(element) and not entered:
                    waiting.append((element, ordered, True))
                    ordered = ordered or element.get("ordered") in ("true", "1")
                    waiting.extend((child, ordered, False) for child in reversed(element))
                elif name in ("change", "listChange") and (key := id_of(element)):
                    found.setdefault(key, (element, ordered))
        return found

    def _read_witnesses(self, changes: dict[str, tuple[Element, bool]]) -> None:
        document = self._document
        declared = {
            key: (witness, False)
            for witness in document.find("witness")
            if (key := id_of(witness) or witness.get("n"))
        }
        families = {key: each for each in document.find("listWit") if (key := id_of(each))}
        used: dict[str, Element] = {}
        unclaimed = False
        for part in document.parts:
            for reading in part.iter("{*}lem", "{*}rdg", "{*}rdgGrp"):
                sigla = pointers(reading.get("wit"))
                unclaimed = unclaimed or (not sigla and name_of(reading) == "lem")
                if reading.get("varSeq") is None:
                    for key in sigla:
                        used.setdefault(key, reading)
        if not used:
            staged = {self._name(key, element) for key, (element, _) in changes.items()}
            declared = {
                key: entry
                for key, entry in declared.items()
                if self._name(key, entry[0]) not in staged
            }
        drafts = self._drafts_in_order(changes) if used.keys() & changes.keys() else []
        declared.update((key, changes[key]) for key in drafts)
        lists_witnesses = bool(declared)
        for key, reading in used.items():
            if key not in declared and key not in families:
                if lists_witnesses:
                    problem = f"undeclared witness: {key} is put after the declared ones"
                    document.warn(problem, reading)
                declared[key] = (reading, False)
        for rank, (key, (element, ordered)) in enumerate(declared.items()):
            name = key if element is used.get(key) else self._name(key, element)
            self.witnesses.append(Stage(name, rank, ordered, element))
            self._sigla[key] = 1 << rank
        self._drafts = {key: self._sigla[key].bit_length() - 1 for key in drafts}
        for key, family in families.items():
            members = " ".join(id_of(member) or "" for member in family.iter("{*}witness"))
            self._sigla.setdefault(key, self.named(members))
        if not self.witnesses or (unclaimed and used):
            self.witnesses.append(Stage(FINAL, len(self.witnesses), False, document.parts[0]))

    def _drafts_in_order(self, changes: dict[str, tuple[Element, bool]]) -> list[str]:
        """The declared order, unless the list opens with the edited text, as lists of sigla do.

        That entry is no first draft: no `rdg` names it, no `rdg` varies a passage that begins
        in it, and neither the opening passage nor half of the passages begin in it.
        """
        first, *others = keys = list(changes)
        element, ordered = changes[first]
        if ordered or not others:
            return keys
        begun: Counter[str] = Counter()
        for part in self._document.parts:
            for each in part.iter():
                if name_of(each) == "rdg" and first in pointers(each.get("wit")):
                    return keys
                if change := each.get("change"):
                    dates = pointers(change)
                    begun.update(dates)
                    if first in dates and next(each.iter("{*}rdg"), None) is not None:
                        return keys
        if next(iter(begun), first) == first or 2 * begun[first] >= begun.total():
            return keys
        problem = f"{first} is listed first, but is taken for the edited text and put last"
        self._document.warn(f"order of witnesses inferred: {problem}", element)
        return [*others, first]


def _keeps_spacing(document: TeiFile) -> bool:
    """Whether the transcription as a whole is under xml:space="preserve".

    Such a file holds texts exactly, and likewise its stages' names: in `@n`, since an id
    cannot hold a space or start with a digit. In other files `@n` is mostly a running number.
    """
    for part in document.parts:
        for element in chain(part.iterancestors(), part.iter()):
            if element.get(XML_SPACE) == "preserve":
                return True
            if name_of(element) in ("l", "p", "ab", "line"):
                break
    return False
