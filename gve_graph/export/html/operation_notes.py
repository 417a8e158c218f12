"""What the reading page says about operations: their hands, tooltips, the key and the list."""

from string import ascii_lowercase
from typing import NamedTuple

from gve_graph.export.pictures.captions import operation_in_words, shortened
from gve_graph.export.xml_text import attribute, escape
from gve_graph.model.chain.chain import Chain, Revised
from gve_graph.model.chain.features import STAGE_NAMES
from gve_graph.model.operations import WITH_TARGET, Feature, Kind, Operation

_COLOURS = ("blue", "red", "green", "purple", "orange", "teal", "brown")
"""Classes in page.css. A hand's own name never reaches the style sheet."""
_UNCERTAIN = 2
"""Rank 1 is a certain reading, and 0 an unranked one."""


class Hand(NamedTuple):
    name: str
    letter: str
    colour: str


class OperationNotes:
    """An operation's number on the page is its version's layer."""

    def __init__(self, chain: Chain) -> None:
        self._chain = chain
        self._tooltips: dict[Revised, str] = {}
        names = {version: _hand_name(version.step.operation) for version in chain.revised}
        self._hands = _hands([name for name in dict.fromkeys(names.values()) if name])
        self._hand_of = {version: self._hands[name] for version, name in names.items() if name}

    def colour(self, version: Revised) -> str:
        hand = self._hand_of.get(version)
        return hand.colour if hand else "no-hand"

    def is_uncertain(self, version: Revised) -> bool:
        return version.step.operation.rank >= _UNCERTAIN

    def sign(self, version: Revised) -> str:
        """What tells hand and doubt apart where there is no colour."""
        hand = self._hand_of.get(version)
        return (hand.letter if hand else "") + "?" * self.is_uncertain(version)

    def tooltip(self, version: Revised) -> str:
        if version not in self._tooltips:
            words = f"{version.layer}. {operation_in_words(self._chain, version)}"
            # Upstream's hints for drawing a facsimile would crowd out what a reader wants.
            details = [detail for detail in _details(version) if not detail.startswith("r_")]
            self._tooltips[version] = shortened("\n".join([words, *details]), 400)
        return self._tooltips[version]

    def key(self) -> str:
        """Explains only the marks that this snapshot can show."""
        revised = self._chain.revised
        kinds = {version.step.operation.kind for version in revised if version.step.targets()}
        marks = []
        if kinds & {Kind.DELETE, Kind.REPLACE}:
            marks.append('<span class="removed">deleted</span>')
        if kinds & {Kind.ADD_BEFORE, Kind.ADD_AFTER, Kind.REPLACE}:
            marks.append('<span class="added">added</span>')
        if kinds & WITH_TARGET:
            marks.append(
                '<span class="removed moved">moved from here</span><i data-sign="n→"></i> '
                '<span class="added moved">to here</span><i data-sign="→n"></i>'
            )
        if Kind.ANNOTATE in kinds:
            marks.append('<span class="annotated">annotated</span><i data-note="n"></i>')
        if any(map(self.is_uncertain, revised)):
            marks.append('<span class="added uncertain">uncertain</span><i data-sign="?"></i>')
        if kinds & {*WITH_TARGET, Kind.ANNOTATE}:
            marks.append('<span class="aside">n is the operation’s number</span>')
        hands = [
            f'<span class="{hand.colour}"><bdi class="added">{escape(hand.name)}</bdi>'
            f'<i data-sign="{hand.letter}"></i></span>'
            for hand in self._hands.values()
        ]
        groups = "".join(
            f"<div><dt>{name}</dt><dd>{'</dd><dd>'.join(items)}</dd></div>"
            for name, items in (("Marks", marks), ("Hands", hands))
            if items
        )
        return f'<dl class="key">{groups}</dl>' if groups else ""

    def listing(self) -> str:
        if not self._chain.revised:
            return ""
        items = "\n".join(map(self._item, self._chain.revised))
        return f'<section class="operations"><h2>Operations</h2><ol>\n{items}\n</ol></section>'

    def _item(self, version: Revised) -> str:
        operation = version.step.operation
        head = f'<span class="what">{escape(operation_in_words(self._chain, version, 160))}</span>'
        if hand := self._hand_of.get(version):
            head += f' <bdi class="hand">{escape(hand.name)}</bdi>'
            head += f'<i data-sign="{self.sign(version)}"></i>'
        if version.stage:
            head += f' <bdi class="stage">{escape(version.stage)}</bdi>'
        log = operation.feature("log")
        details = [
            f"<bdi>{escape(detail)}</bdi>"
            for detail in _details(version)
            if not (log and detail == f"log: {log}") and not (hand and detail == f"hand: {hand[0]}")
        ]
        tags = f"<bdi>{escape(version.parent.tag)}</bdi> → <bdi>{escape(version.tag)}</bdi>"
        return (
            f'<li id="op-{version.layer}" class="{self.colour(version)}"'
            f"{attribute('data-id', version.step.id)}>{head}"
            + (f'<p dir="auto">{escape(log)}</p>' if log else "")
            + f"<small>{' · '.join([tags, *details])}</small></li>"
        )


def _hand_name(operation: Operation) -> str | None:
    """Upstream's editions tell hands apart only by the colour of their writing."""
    return operation.feature("hand") or operation.feature("r_fore-color")


def _hands(names: list[str]) -> dict[str, Hand]:
    """A hand that is named after one of the colours gets that one."""
    free = [colour for colour in _COLOURS if colour not in names] or list(_COLOURS)
    others = [name for name in names if name not in _COLOURS]
    colours = {name: free[number % len(free)] for number, name in enumerate(others)}
    return {name: Hand(name, _letter(n), colours.get(name, name)) for n, name in enumerate(names)}


def _letter(number: int) -> str:
    letters = ""
    while number >= 0:
        letters = ascii_lowercase[number % 26] + letters
        number = number // 26 - 1
    return letters


def _details(version: Revised) -> list[str]:
    operation = version.step.operation
    details = [
        _feature(feature)
        for feature in operation.features
        if feature.name not in STAGE_NAMES or feature.value != version.stage
    ]
    if operation.rank:
        details.append(f"rank: {operation.rank}" + " (uncertain)" * (operation.rank >= _UNCERTAIN))
    if operation.group:
        details.append(f"group: {operation.group}")
    return details + [f"source: {source}" for source in operation.sources]


def _feature(feature: Feature) -> str:
    if feature.negated:
        return f"{feature.name} removed"
    return feature.name if feature.value is None else f"{feature.name}: {feature.value}"
