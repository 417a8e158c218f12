"""A property list apart from any snapshot. Offsets here are absolute, in code points."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

DEFAULT_HEAD = {"style": "default"}
_ADDED_BLANKS = 8


class Property(NamedTuple):
    """A named range of a text.

    `more` has STIL's other keys as they came: `removed`, `content`, and any unknown ones.
    """

    name: str
    start: int
    end: int
    annotations: tuple[tuple[str, str], ...] = ()
    more: dict[str, Any] | None = None

    @property
    def removed(self) -> bool:
        return bool(self.more and self.more.get("removed"))

    def at(self, start: int, end: int) -> "Property":
        return self._replace(start=start, end=end)


@dataclass(frozen=True, slots=True)
class Edition:
    """Says which text a list describes, and which unit and language the list uses.

    Only the digest `sha256` decides whether a text is the right one.
    """

    sha256: str | None = None
    snapshot: str | None = None
    version: str | None = None
    revision: int | None = None
    unit: str | None = None
    language: str | None = None

    def describes(self, text: str) -> bool:
        return self.sha256 in (None, digest(text))

    def fits(self, text: str) -> bool:
        """Like `describes`, but allow white space added at the very end, which moves no offset."""
        blanks = min(len(text) - len(text.rstrip()), _ADDED_BLANKS)
        return any(self.describes(text[: len(text) - cut]) for cut in range(blanks + 1))


@dataclass(frozen=True, slots=True)
class PropertyList:
    """Properties in the order of their starts. `head` has `style` and the file's other keys."""

    properties: list[Property]
    head: dict[str, Any] = field(default_factory=dict)
    edition: Edition = Edition()


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def combined(properties: Iterable[Property]) -> list[Property]:
    """Sort properties by start, the longer first, and otherwise keep their order."""
    return sorted(properties, key=lambda item: (item.start, -item.end))
