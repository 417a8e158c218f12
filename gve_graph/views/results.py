"""What the methods of `project.views` return."""

from dataclasses import dataclass
from typing import Any

from gve_graph.views.checkout_changes import ViewChange


@dataclass(frozen=True, slots=True)
class ViewInfo:
    name: str
    definition: dict[str, Any]


@dataclass(frozen=True, slots=True)
class Checkout:
    """`text` is the whole file. Without a `version` it shows all of them, as variation."""

    snapshot: str
    revision: int
    view: str | None
    version: str | None
    filename: str
    text: str
    warnings: list[str]


@dataclass(frozen=True, slots=True)
class CheckoutStatus:
    """`latest` is the snapshot's revision now, or None if the snapshot is gone."""

    snapshot: str
    revision: int
    view: str | None
    version: str | None
    edited: bool
    latest: int | None


@dataclass(frozen=True, slots=True)
class Commit:
    """`layers` got new markup. `checkout` is the next file, or None if nothing was stored."""

    snapshot: str
    revision: int
    changes: list[ViewChange]
    operations: int
    layers: list[str]
    warnings: list[str]
    checkout: Checkout | None
