"""An operation as an editor states it, before it runs."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, StrEnum
from typing import Any, NamedTuple

from gve_graph.model.errors import Location

Extra = Mapping[str, Any]
"""JSON that the model does not interpret and gives back unchanged."""

TAG = re.compile(r"[^\s:()]{1,64}")
"""Trace features separate tags by spaces and colons, and the language by parentheses."""


class Kind(StrEnum):
    """The eight operations, in the order of upstream's numeric types."""

    REPLACE = "replace"
    DELETE = "delete"
    ADD_BEFORE = "add-before"
    ADD_AFTER = "add-after"
    MOVE_BEFORE = "move-before"
    MOVE_AFTER = "move-after"
    SWAP = "swap"
    ANNOTATE = "annotate"


ADDITIONS = frozenset({Kind.ADD_BEFORE, Kind.ADD_AFTER})
MOVES = frozenset({Kind.MOVE_BEFORE, Kind.MOVE_AFTER})
REMOVALS = frozenset({Kind.REPLACE, Kind.DELETE})
WITH_VALUE = ADDITIONS | {Kind.REPLACE}
WITH_TARGET = MOVES | {Kind.SWAP}


class Policy(Enum):
    """What a feature does to those of the same name. The values are upstream's."""

    MULTIPLE = 0
    SINGLE = 1
    FIRST_SINGLE = 2


@dataclass(frozen=True, slots=True)
class Feature:
    """A name and a value to set, or with `negated` a name to clear. A flag has no value."""

    name: str
    value: str | None = None
    policy: Policy = Policy.MULTIPLE
    negated: bool = False
    is_global: bool = False
    short_lived: bool = False
    extra: Extra | None = None


@dataclass(frozen=True, slots=True)
class Source:
    """A person or witness that an operation is attributed to."""

    id: str
    type: str | None = None
    rank: int = 0
    note: str | None = None
    extra: Extra | None = None

    def __str__(self) -> str:
        parts = (
            self.id,
            self.type and f"[{self.type}]",
            self.rank and f"({self.rank})",
            self.note,
        )
        return " ".join(part for part in parts if part)


@dataclass(slots=True)
class NodeId:
    """`run` characters of the input version, from the one with this permanent ID."""

    node_id: int
    run: int = 1


@dataclass(slots=True)
class Index:
    """`run` characters of the input version, from this position, counted from 0."""

    index: int
    run: int = 1


@dataclass(slots=True)
class Quotation:
    """Words of the input version. Without `occurrence`, counted from 1, they must be unique."""

    text: str
    occurrence: int | None = None
    exact: bool = field(default=False, compare=False, repr=False)
    """A stored quotation matches code point for code point, and any other by equivalence."""


Address = NodeId | Index | Quotation


class Origin(NamedTuple):
    """Where an operation was written, with the columns of its two addresses."""

    path: str
    line: int = 0
    excerpt: str = ""
    at_column: int = 0
    to_column: int = 0

    def location(self, column: int) -> Location:
        return Location(self.path, self.line, column, self.excerpt)


@dataclass(slots=True)
class Operation:
    """One step of a recipe. Treat it as immutable: it is not frozen only because that is slow.

    `to` is the target of a move or the second passage of a swap. Tags and the ID that are
    None are chosen when it runs. `extra` holds diplomatic data and unknown JSON keys.
    """

    kind: Kind
    at: Address
    to: Address | None = None
    value: str | None = None
    input_tag: str | None = None
    output_tag: str | None = None
    rank: int = 0
    group: str | None = None
    features: tuple[Feature, ...] = ()
    sources: tuple[Source, ...] = ()
    id: str | None = None
    extra: Extra | None = None
    origin: Origin | None = field(default=None, compare=False, repr=False)

    def feature(self, name: str) -> str | None:
        """The last value that the operation gives to the node or global feature `name`."""
        for feature in reversed(self.features):
            if feature.name == name and not feature.negated:
                return feature.value
        return None
