"""The results that the methods of `project.standoff` return."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class PropertyInfo:
    """A property as it lies in one version.

    Attributes:
        name: The property's name.
        version: The version's stage, or its tag if it has none.
        start: The offset of its first character, in code points from 0.
        end: The offset after its last character.
        text: The text that it covers.
    """

    name: str
    version: str
    start: int
    end: int
    text: str


@dataclass(frozen=True, slots=True)
class Attached:
    """The property lists that were stored on a version.

    Attributes:
        snapshot: The snapshot's ID.
        version: The version that the lists describe.
        layers: The number of properties in each list, by the layer that holds it.
    """

    snapshot: str
    version: str
    layers: dict[str, int]


@dataclass(frozen=True, slots=True)
class Stripped:
    """An XML document taken apart into plain text and property lists.

    Attributes:
        text: The document's text without its tags.
        stil: The main property list, as STIL.
        layers: The further lists that the rules ask for, as STIL, by the name of their layer.
    """

    text: str
    stil: str
    layers: dict[str, str]


@dataclass(frozen=True, slots=True)
class Updated:
    """A property list that was adjusted to another version's text.

    Attributes:
        document: The new list, as the content of a file.
        version: The version that the new list describes.
        kept: The number of properties that are still in the list.
        removed: The properties whose text is gone, as they lay in the old text.
    """

    document: str
    version: str
    kept: int
    removed: list[PropertyInfo]


@dataclass(frozen=True, slots=True)
class Merged:
    """The result of merging the property lists of witnesses.

    Attributes:
        witnesses: The number of properties in each witness's list, by the witness's name.
        properties: The number of properties in all lists together.
        stored: The number of markups that store them. A shared property is stored once.
        shared: The number of those markups that are in several lists.
        shared_by_all: The number of shared markups that are in every list.
    """

    witnesses: dict[str, int]
    properties: int
    stored: int
    shared: int
    shared_by_all: int


@dataclass(frozen=True, slots=True)
class Added:
    """The result of adding a property to the lists of witnesses.

    Attributes:
        added: The new property as it lies in each witness that got it.
        skipped: The names of the witnesses that lack its passage.
    """

    added: list[PropertyInfo]
    skipped: list[str]
