"""What `project.standoff` returns."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class PropertyInfo:
    """A property in one version. `start` and `end` count code points."""

    name: str
    version: str
    start: int
    end: int
    text: str


@dataclass(frozen=True, slots=True)
class Attached:
    """The lists that were stored on a version: the number of properties by layer."""

    snapshot: str
    version: str
    layers: dict[str, int]


@dataclass(frozen=True, slots=True)
class Stripped:
    """An XML document's text, its list as STIL, and the lists of the recipe's layers."""

    text: str
    stil: str
    layers: dict[str, str]


@dataclass(frozen=True, slots=True)
class Updated:
    """A list for `version`. Those `removed` are shown as they were."""

    document: str
    version: str
    kept: int
    removed: list[PropertyInfo]


@dataclass(frozen=True, slots=True)
class Merged:
    """The lists have `properties` in all, which are `stored` as so many markups.

    Of those, `shared` are in several lists and `shared_by_all` in every one.
    """

    witnesses: dict[str, int]
    properties: int
    stored: int
    shared: int
    shared_by_all: int


@dataclass(frozen=True, slots=True)
class Added:
    """A new property in each witness that got it, and the witnesses that lack its passage."""

    added: list[PropertyInfo]
    skipped: list[str]
