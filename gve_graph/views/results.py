"""The results that the methods of `project.views` return."""

from dataclasses import dataclass
from typing import Any

from gve_graph.views.checkout_changes import ViewChange


@dataclass(frozen=True, slots=True)
class ViewInfo:
    """A stored view, which chooses the markup that a checkout shows.

    Attributes:
        name: The view's name.
        definition: The layers and markup that it includes or excludes, and its version if it names
            one.
    """

    name: str
    definition: dict[str, Any]


@dataclass(frozen=True, slots=True)
class Checkout:
    """A snapshot as a TAGML file to edit and then commit.

    Attributes:
        snapshot: The snapshot's ID.
        revision: The revision of the snapshot that the file shows.
        view: The name of the view that chose its markup, or None if it has all markup.
        version: The tag of the version that it shows, or None if it shows all versions as
            variation.
        filename: The path that the file was saved to, or else a suggested name for it.
        text: The whole content of the file.
        warnings: What TAGML could not write as it is stored, and which lists of the view fit no
            markup.
    """

    snapshot: str
    revision: int
    view: str | None
    version: str | None
    filename: str
    text: str
    warnings: list[str]


@dataclass(frozen=True, slots=True)
class CheckoutStatus:
    """Where a checked-out file came from, and what has changed since.

    Attributes:
        snapshot: The ID of the snapshot that was checked out.
        revision: The snapshot's revision at the checkout.
        view: The name of the file's view, or None if it has all markup.
        version: The tag of the version that the file shows, or None if it shows all versions.
        edited: Whether the file has been changed since the checkout.
        latest: The snapshot's revision now, or None if the snapshot has been removed.
    """

    snapshot: str
    revision: int
    view: str | None
    version: str | None
    edited: bool
    latest: int | None


@dataclass(frozen=True, slots=True)
class Commit:
    """The result of merging an edited checkout into its snapshot.

    Attributes:
        snapshot: The snapshot's ID.
        revision: The snapshot's revision after the commit.
        changes: The changes that were found in the file.
        operations: The number of operations that the commit added.
        layers: The layers that got new markup.
        warnings: What the editor should know, such as markup that stays although the file dropped
            it.
        checkout: The file to go on editing, or None if nothing was stored.
    """

    snapshot: str
    revision: int
    changes: list[ViewChange]
    operations: int
    layers: list[str]
    warnings: list[str]
    checkout: Checkout | None
