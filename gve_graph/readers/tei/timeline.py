"""Lists the stages and witnesses of a document, in the order in which its versions pass them."""

from collections import Counter
from itertools import chain
from typing import NamedTuple
from urllib.parse import unquote

from gve_graph.files.xml_parsing import Element
from gve_graph.readers.tei.apparatus import are_states, readings_of
from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.entries import Entry, details_of, read_entry, sigla_of
from gve_graph.readers.tei.linked_apparatus import link_apparatus
from gve_graph.readers.tei.own_marks import is_named, step_holder, step_number
from gve_graph.readers.tei.vocabulary import (
    FRAGMENT_MARKS,
    TEI,
    XML_SPACE,
    id_of,
    name_of,
    pointers,
)
from gve_graph.readers.tei.witnesses import Sigla, Siglum

FINAL = "final"
_READINGS = ("rdg", f"{TEI}rdg")


class Stage(NamedTuple):
    """A declared stage or witness. `ordered` says that the file vouches for its `rank`."""

    name: str
    rank: int
    ordered: bool
    element: Element


class Timeline:
    """A set of witnesses is an integer, with bit n for `witnesses[n]`.

    The last witness is `final`, which has the edited text, unless the file declares one of that
    name. A document without witnesses has only that one.

    Attributes:
        entries: The `app` elements that name witnesses.
        lemmas: The `app` elements whose lemma stands in the text.
        later_stages: The stages that only revisions from gve-graph belong to.
        manuscripts: The declared witnesses, without hands and families.
        edited: The set that has only `final`.
        last: The set that has only the last witness.
    """

    def __init__(self, document: TeiFile) -> None:
        self.lemmas = link_apparatus(document)
        self.entries: dict[Element, Entry] = {}
        self.stages: dict[str, Stage] = {}
        self.later_stages: set[Stage] = set()
        self.witnesses: list[Stage] = []
        self.final: Stage | None = None
        self.manuscripts = self.edited = 0
        self._related: list[tuple[Siglum, list[Siglum]]] = []
        self._followers: dict[int, int] = {}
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
        later = {element.get("n") for element, _ in changes.values() if is_named(element)}
        for key, (element, ordered) in changes.items():
            name = self._name(key, element)
            if is_named(element):
                self.stages[key] = Stage(name, len(self.stages), ordered, element)
                self.later_stages.add(self.stages[key])
            elif name in twins:
                self._sigla.setdefault(key, twins[name])
            elif key not in self._sigla and name not in later:
                self.stages[key] = Stage(name, len(self.stages), ordered, element)
        self.everyone = (1 << len(self.witnesses)) - 1
        self.last = 1 << len(self.witnesses) - 1
        self.has_drafts = bool(self._drafts)

    def stage(self, element: Element) -> Stage | None:
        """Returns the earliest stage that the element's `@change` names."""
        found = []
        for key in pointers(element.get("change")):
            if key not in self.stages and key not in self._sigla and key not in self._history:
                self.stages[key] = Stage(unquote(key), len(self.stages), False, element)
                if step_number(element) is None:
                    problem = f"undeclared stage: {key} is put after the declared ones"
                    self._document.warn(problem, element)
                else:
                    self.later_stages.add(self.stages[key])
            if key in self.stages:
                found.append(self.stages[key])
        return min(found, key=lambda stage: stage.rank, default=None)

    def since(self, element: Element) -> int:
        """Returns the draft that the element's `@change` names and all later ones, or else 0."""
        found = 0
        for key in pointers(element.get("change")):
            if key in self._drafts:
                found |= self.everyone & -(1 << self._drafts[key])
        return found

    def named(self, *keys: str) -> int:
        found = 0
        for key in keys:
            found |= self._sigla.get(key, 0)
        return found

    def names(self, witnesses: int) -> str:
        """Lists the witnesses for a message."""
        names = [each.name for each in self.witnesses if witnesses >> each.rank & 1]
        return ", ".join(names[:8]) + f" and {len(names) - 8} more" * (len(names) > 8)

    def with_followers(self, witnesses: int) -> int:
        """Adds the hands and members that follow these witnesses wherever they are not named."""
        found = witnesses
        for witness, followers in self._followers.items():
            found |= followers if witness & witnesses else 0
        return found

    def entry_of(self, reading: Element) -> Entry | None:
        app = next(reading.iterancestors("{*}app"), None)
        return None if app is None else self.entries.get(app)

    def share_out(self, entry: Entry) -> tuple[dict[Element, int], int]:
        """Returns the witnesses of each reading, and those that have a lacuna in the entry.

        A witness that is not named has the reading of its nearest model that is. A family has
        the reading on which all its members agree.
        """
        named: dict[str, Element | None] = {**entry.has, **dict.fromkeys(entry.lost)}
        has = dict(named)
        for siglum, models in self._related:
            if siglum.key in named:
                continue
            passed = {siglum.key}
            for model in models:
                reading = named.get(model.key)
                excluded = () if reading is None else pointers(reading.get("exclude"))
                if model.key in named and passed.isdisjoint(excluded):
                    has[siglum.key] = reading
                    break
                passed.add(model.key)
            else:
                agreed = {has.get(member.key, siglum.element) for member in siglum.members}
                if len(agreed) == 1 and siglum.element not in agreed:
                    has[siglum.key] = agreed.pop()
        having: dict[Element, int] = {}
        lost = 0
        for key, reading in has.items():
            if reading is None:
                lost |= self._sigla.get(key, 0)
            else:
                having[reading] = having.get(reading, 0) | self._sigla.get(key, 0)
        return having, lost

    def _name(self, key: str, element: Element) -> str:
        return ((self._by_label or is_named(element)) and element.get("n")) or key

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
        apps, used = self._witnessed_apps()
        own = {key: change for key, change in changes.items() if not is_named(change[0])}
        drafts = self._drafts_in_order(own) if used.keys() & own.keys() else []
        sigla = Sigla([*document.find("witness", "listWit"), *(own[key][0] for key in drafts)])
        lists_witnesses = bool(sigla.by_key)
        sigla.use(used)
        for app, readings in apps.items():
            self.entries[app] = read_entry(app, readings, sigla, document)
        staged = {self._name(key, element) for key, (element, _) in changes.items() if not used}
        for siglum in sigla.in_order(used):
            key, element = siglum.key, siglum.element
            name = self._name(key, element) if siglum.declared else key
            if name in staged:
                continue
            is_stranger = lists_witnesses and not siglum.declared and siglum.manuscript is None
            if is_stranger:
                problem = f"undeclared witness: {key} is put after the declared ones"
                document.warn(problem, element)
            elif siglum.is_guessed and siglum.manuscript and used:
                problem = f"{key} follows {siglum.manuscript.key} wherever it is not named"
                document.warn(f"witness taken for a corrector: {problem}", element)
            witness = self._sigla[key] = 1 << len(self.witnesses)
            if not (is_stranger or siglum.manuscript or siglum.members):
                self.manuscripts |= witness
            ordered = key in drafts and own[key][1]
            self.witnesses.append(Stage(name, len(self.witnesses), ordered, element))
        self._drafts = {key: self._sigla[key].bit_length() - 1 for key in drafts}
        self._relate(sigla)
        if (used or not self.witnesses) and all(each.name != FINAL for each in self.witnesses):
            self.final = Stage(FINAL, len(self.witnesses), False, document.parts[0])
            self.edited = 1 << self.final.rank
            self.witnesses.append(self.final)

    def _witnessed_apps(self) -> tuple[dict[Element, dict[Element, list[str]]], dict[str, Element]]:
        """Returns the entries' readings with their sigla, and the first use of each siglum."""
        apps: dict[Element, dict[Element, list[str]]] = {}
        used: dict[str, Element] = {}
        document = self._document
        has_details = bool(document.find("witDetail"))
        for part in document.parts if document.find("app") else ():
            for app in part.iter("{*}app"):
                readings = {reading: sigla_of(reading) for reading in readings_of(app)}
                details = details_of(app) if has_details else ()
                naming = readings | {each: pointers(each.get("wit")) for each in details}
                if any(naming.values()) and not are_states(list(readings), document):
                    apps[app] = readings
                    for element, keys in naming.items():
                        used.update((key, element) for key in keys if key not in used)
        for mark in document.find(*FRAGMENT_MARKS):
            used.update((key, mark) for key in pointers(mark.get("wit")) if key not in used)
        return apps, used

    def _relate(self, sigla: Sigla) -> None:
        """Members come before their families, which may need to know their readings."""
        for siglum in reversed(sigla.by_key.values()):
            models = siglum.models()
            if models or siglum.members:
                self._related.append((siglum, models))
            for model in models:
                witness = self._sigla.get(model.key, 0)
                self._followers[witness] = self._followers.get(witness, 0) | self.named(siglum.key)

    def _drafts_in_order(self, changes: dict[str, tuple[Element, bool]]) -> list[str]:
        """Returns the declared order, unless the list opens with the edited text.

        That entry is no first draft: no `rdg` names it, no `rdg` varies a passage that begins
        in it, and neither the opening passage nor half of the passages begin in it.
        """
        first, *others = keys = list(changes)
        element, ordered = changes[first]
        if ordered or not others:
            return keys
        begun: Counter[str] = Counter()
        for part in self._document.parts:
            if any(first in pointers(each.get("wit")) for each in part.iter(*_READINGS)):
                return keys
            for each in part.iter():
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
    """Says whether the transcription as a whole is under xml:space="preserve".

    Such a file holds texts exactly, and likewise its stages' names: in `@n`, since an id
    cannot hold a space or start with a digit. In other files `@n` is mostly a running number.
    """
    for part in document.parts:
        for element in chain(part.iterancestors(), part.iter()):
            if element.get(XML_SPACE) == "preserve" and step_holder(element) is None:
                return True
            if name_of(element) in ("l", "p", "ab", "line"):
                break
    return False
