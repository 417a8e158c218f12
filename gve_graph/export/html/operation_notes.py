"""Describes operations for the reading page: their hands, tooltips, the key and the list."""

from collections.abc import Iterator
from functools import cache

from gve_graph.collate.table.columns import GAP
from gve_graph.collate.table.versions import is_inferred
from gve_graph.export.about import stage_names
from gve_graph.export.hands import NO_HAND, Hand, hands_of
from gve_graph.export.pictures.captions import operation_in_words, shortened
from gve_graph.model.chain.chain import Chain, Revised
from gve_graph.model.chain.features import STAGE_NAMES
from gve_graph.model.operations import ADDITIONS, WITH_TARGET, Feature, Kind
from gve_graph.readers.tei.vocabulary import MARKS

_MARKS = {
    "deleted": {Kind.DELETE, Kind.REPLACE},
    "added": {*ADDITIONS, Kind.REPLACE},
    "moved": {*WITH_TARGET},
    "annotated": {Kind.ANNOTATE},
}

OperationEntry = tuple[Revised, str, Hand, str, str | None, str | None, list[str]]
"""An operation's version, wording, hand, sign, the name of its stage, `log` and other details."""


def is_uncertain(version: Revised) -> bool:
    """Tells whether the operation is in doubt. Rank 1 is certain, and 0 is unranked."""
    return version.step.operation.rank > 1


def _is_marked(version: Revised) -> bool:
    """Tells whether the text shows the operation. A loss of text is no revision, nor is a `hi`.

    A mark of the transcription that has a hand or is in doubt, such as a retracing, is shown.
    """
    operation = version.step.operation
    is_lost = is_inferred(operation) and (operation.value or "").strip() == GAP
    if (is_lost or operation.feature("type") == "lacuna") and operation.kind not in WITH_TARGET:
        return False
    if operation.kind is Kind.ANNOTATE and operation.feature("order-by"):
        is_of_mark = operation.features[0].name in MARKS
        return not is_of_mark or is_uncertain(version) or bool(operation.feature("hand"))
    return True


class OperationNotes:
    """Describes a chain's operations. An operation's number on the page is its version's layer."""

    def __init__(self, chain: Chain, earlier_hands: dict[str, None] | None = None) -> None:
        self.hands = hands_of(chain, earlier_hands)
        self.stages = stage_names(chain)
        self.unmarked = {version for version in self.hands if not _is_marked(version)}
        self._chain = chain
        self.tooltip = cache(self._tooltip)
        self._described = cache(self._describe)

    def sign(self, version: Revised) -> str:
        """Returns the letter and question mark that show hand and doubt without colour."""
        return self.hands[version].letter + "?" * is_uncertain(version)

    def _describe(self, version: Revised) -> tuple[str, list[str]]:
        return operation_in_words(self._chain, version), _details(version, self.hands[version])

    def _tooltip(self, version: Revised) -> str:
        words, details = self._described(version)
        # Upstream's hints for drawing a facsimile would crowd out what a reader wants.
        details = [detail for detail in details if not detail.startswith("r_")]
        return shortened("\n".join([f"{version.layer}. {words}", *details]), 400)

    def marks(self) -> list[str]:
        """Names the marks that this snapshot can show, so that the key explains no others."""
        shown = self.hands.keys() - self.unmarked
        kinds = {version.step.operation.kind for version in shown if version.step.targets()}
        marks = [name for name, marked in _MARKS.items() if kinds & marked]
        return marks + ["uncertain"] * any(map(is_uncertain, self.hands))

    def named_hands(self) -> list[Hand]:
        return [hand for hand in dict.fromkeys(self.hands.values()) if hand is not NO_HAND]

    def entries(self) -> Iterator[OperationEntry]:
        """Describes each operation for the list. The details leave out the hand and the log."""
        for version, hand in self.hands.items():
            log = version.step.operation.feature("log")
            shown = log and f"log: {log}", hand.name and f"hand: {hand.name}"
            words, details = self._described(version)
            if "[…]" in words:  # The list has room for longer quotations than a tooltip.
                words = operation_in_words(self._chain, version, 160)
            details = [detail for detail in details if detail not in shown]
            yield version, words, hand, self.sign(version), self.stages.get(version), log, details


def _details(version: Revised, hand: Hand) -> list[str]:
    operation = version.step.operation
    details = [
        f"hand: {hand.name}"
        if feature.name == "hand" and feature.value and feature.value == operation.feature("hand")
        else _feature(feature)
        for feature in operation.features
        if feature.name not in STAGE_NAMES or feature.value != version.stage
    ]
    if operation.rank:
        details.append(f"rank: {operation.rank}" + " (uncertain)" * is_uncertain(version))
    if operation.group:
        details.append(f"group: {operation.group}")
    return details + [f"source: {source}" for source in operation.sources]


def _feature(feature: Feature) -> str:
    if feature.negated:
        return f"{feature.name} removed"
    return feature.name if feature.value is None else f"{feature.name}: {feature.value}"
