"""How witnesses are related: hands belong to a manuscript, and manuscripts to families."""

import re
from collections.abc import Container, Iterable
from dataclasses import dataclass, field
from itertools import chain

from gve_graph.files.xml_parsing import Element
from gve_graph.readers.tei.vocabulary import id_of, name_of, pointer

_FIRST_HAND = re.compile(r"(.+?)[_.-]?(?:\*|a\.?c\.?)")
_LATER_HAND = re.compile(r"(.+?)[_.-]?(?:[cC]\d?|p\.?c\.?|corr\.?\d?)")


def siglum_of(witness: Element) -> str | None:
    return id_of(witness) or witness.get("n")


@dataclass(slots=True, eq=False)
class Siglum:
    """A name that the apparatus can use.

    A hand has a `manuscript`, and a manuscript a `family`. An `occasional` hand is a layer of
    readings, such as `B a.c.`, which says nothing about the manuscript's other hands.
    """

    key: str
    element: Element
    declared: bool
    manuscript: "Siglum | None" = None
    family: "Siglum | None" = None
    is_first_hand: bool = False
    is_guessed: bool = False
    """Only its last letter makes it a hand, though it is declared as a witness of its own."""
    occasional: bool = False
    hands: "list[Siglum]" = field(default_factory=list)
    members: "list[Siglum]" = field(default_factory=list)

    def models(self) -> "list[Siglum]":
        """Returns the sigla whose reading this one has where it is not named, the nearest first."""
        manuscript = self.manuscript
        if manuscript is None:
            found = [hand for hand in self.hands if hand.is_first_hand and not hand.occasional]
        else:
            hands = [hand for hand in manuscript.hands if not hand.occasional or hand is self]
            earlier = hands[: hands.index(self)][::-1]
            first = [hand for hand in hands if hand.is_first_hand and hand is not self]
            found = [manuscript, *([] if self.is_first_hand else earlier), *first]
        family = (manuscript or self).family
        while family is not None:
            found.append(family)
            family = family.family
        return found


class Sigla:
    """Holds the declared sigla, and those that only the apparatus uses, with their relations."""

    def __init__(self, declarations: Iterable[Element]) -> None:
        """`declarations` are the `witness` and `listWit` elements, and the drafts' `change`s."""
        self.by_key: dict[str, Siglum] = {}
        by_element: dict[Element, Siglum] = {}
        for element in declarations:
            key = id_of(element) if name_of(element) == "listWit" else siglum_of(element)
            if key and key not in self.by_key:
                by_element[element] = self.by_key[key] = Siglum(key, element, True)
        previous = None
        for element, siglum in by_element.items():
            if name_of(element) not in ("witness", "listWit"):
                continue
            outer = next(filter(None, map(by_element.get, element.iterancestors())), None)
            if name_of(element) == "witness" and self._relate_hand(siglum, outer, previous):
                continue
            previous = siglum if name_of(element) == "witness" else previous
            if outer is not None:
                siglum.family = outer
                outer.members.append(siglum)

    def use(self, used: dict[str, Element]) -> None:
        """Adds the undeclared sigla, each with the first element that names it."""
        new = [Siglum(key, each, False) for key, each in used.items() if key not in self.by_key]
        self.by_key.update((siglum.key, siglum) for siglum in new)
        for siglum in new:
            self._relate_hand(siglum, None, None)

    def layer(self, key: str, label: str, element: Element, *, is_first: bool) -> str:
        """Returns the siglum of a layer of a witness's readings, and adds it if it is new."""
        name = f"{key} {label}"
        if name not in self.by_key:
            siglum = Siglum(name, element, False, is_first_hand=is_first, occasional=True)
            self.by_key[name] = siglum
            self._add_hand(siglum, self.by_key[key].manuscript or self.by_key[key])
        return name

    def in_order(self, used: Container[str]) -> list[Siglum]:
        """Returns the witnesses as declared, then the families that are `used`, then the others.

        An undeclared hand stands beside its manuscript: a first hand before it, others after it.
        """
        ordered: list[Siglum] = []
        groups: tuple[list[Siglum], ...] = [], [], []
        for siglum in self.by_key.values():
            if name_of(siglum.element) == "listWit":
                groups[1].extend([siglum] if siglum.key in used else [])
            elif siglum.declared or siglum.manuscript is None:
                groups[0 if siglum.declared else 2].append(siglum)
        for siglum in chain(*groups):
            added = [hand for hand in siglum.hands if not hand.declared]
            ordered += [hand for hand in added if hand.is_first_hand]
            ordered += [siglum, *(hand for hand in added if not hand.is_first_hand)]
        return ordered

    def _relate_hand(self, siglum: Siglum, outer: Siglum | None, previous: Siglum | None) -> bool:
        """Makes the siglum a hand, if its name, its type or its place in the list says so."""
        first, later = _FIRST_HAND.fullmatch(siglum.key), _LATER_HAND.fullmatch(siglum.key)
        stem = first or later
        manuscript = self.by_key.get(stem[1]) if stem else None
        kind = siglum.element.get("type") if siglum.declared else None
        is_hand = kind in ("corrector", "hand")
        is_inside = outer is not None and name_of(outer.element) == "witness"
        if outer is not None and is_inside and (is_hand or siglum.key.startswith(outer.key)):
            manuscript = outer
        elif manuscript is None and is_hand:
            named = pointer(siglum.element.get("corresp")) or ""
            stems = (siglum.key[:size] for size in range(len(siglum.key) - 1, 0, -1))
            manuscript = next(filter(None, map(self.by_key.get, (named, *stems))), previous)
        if manuscript is None or siglum in (manuscript, manuscript.manuscript) or siglum.hands:
            return False
        is_said = is_hand or is_inside or not siglum.declared
        siglum.is_guessed = (
            not is_said and re.fullmatch(r"[cC]\d?", siglum.key[len(manuscript.key) :]) is not None
        )
        siglum.is_first_hand = first is not None and kind != "corrector"
        self._add_hand(siglum, manuscript.manuscript or manuscript)
        return True

    def _add_hand(self, hand: Siglum, manuscript: Siglum) -> None:
        hand.manuscript = manuscript
        manuscript.hands.insert(0 if hand.is_first_hand else len(manuscript.hands), hand)
