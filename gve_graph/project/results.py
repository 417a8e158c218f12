"""These are the records that a project's methods return. They import the model only on use."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from typing import TYPE_CHECKING, Any

from gve_graph.model.errors import GveError, Notice

if TYPE_CHECKING:
    from gve_graph.model.chain.chain import Chain, Revised, Version
    from gve_graph.model.compare.differences import Change

Pair = tuple[str, str | None]


@dataclass(frozen=True, slots=True)
class SnapshotInfo:
    """This record gives a snapshot's title, revision number and size.

    Attributes:
        id: The snapshot's ID, as `corpus/name`.
        title: Its title, which may be empty.
        revision: Its revision number, which rises with every change. It is 0 if it is not stored.
        operations: The number of its operations.
        latest: The tag of its latest version.
        length: The number of characters in its latest version.
    """

    id: str
    title: str
    revision: int
    operations: int
    latest: str
    length: int

    @classmethod
    def of(cls, snapshot_id: str, chain: Chain, revision: int = 0) -> SnapshotInfo:
        """Describe a chain. The revision is 0 for a snapshot that is not stored yet."""
        latest = chain.versions[-1]
        return cls(
            snapshot_id, chain.heading.title, revision, latest.layer, latest.tag, latest.length
        )


@dataclass(frozen=True, slots=True)
class VersionInfo:
    """This record describes a version and the operation that made it.

    Attributes:
        tag: The version's tag, such as `v2`.
        parent: The tag of the version that it was made from, or None for the base.
        stage: Its stage name, if it has one.
        layer: Its number in the order of execution. The base has 0.
        operation: The operation that made it, as a line, or None for the base.
        operation_id: The ID of that operation, or None for the base.
    """

    tag: str
    parent: str | None
    stage: str | None
    layer: int
    operation: str | None
    operation_id: str | None
    _text: Callable[[], str] = field(repr=False, compare=False)
    _change: Callable[[], list[Change]] = field(repr=False, compare=False)

    @property
    def text(self) -> str:
        """This is the version's text.

        It is worked out on each use, because all the texts of a book would not fit in memory.
        """
        return self._text()

    @property
    def change(self) -> list[Change]:
        """This is what the operation changed, with a line of the text around it."""
        return self._change()

    @classmethod
    def all_of(cls, chain: Chain, *, stages: bool) -> list[VersionInfo]:
        from gve_graph.model.chain.chain import Revised
        from gve_graph.model.compare.change_lines import ChangeLines

        lines = cache(partial(ChangeLines, chain))

        def info(version: Version) -> VersionInfo:
            made = Applied.of(version) if isinstance(version, Revised) else None
            return cls(
                version.tag,
                made.parent if made else None,
                version.stage,
                version.layer,
                made.operation if made else None,
                made.operation_id if made else None,
                partial(chain.text, version),
                lambda: lines().of(version),
            )

        return [info(version) for version in (chain.stages.values() if stages else chain.versions)]


@dataclass(frozen=True, slots=True)
class Applied:
    """This record describes an operation that was appended or undone, and its version.

    Attributes:
        tag: The tag of the version that the operation made.
        parent: The tag of the version that it was applied to.
        stage: The stage name of the version that it made, if that has one.
        operation: The operation, as a line.
        operation_id: The operation's ID.
    """

    tag: str
    parent: str
    stage: str | None
    operation: str
    operation_id: str

    @classmethod
    def of(cls, version: Revised) -> Applied:
        from gve_graph.formats.operations.writer import format_operation

        line = format_operation(version.step.operation, details=False)
        return cls(version.tag, version.parent.tag, version.stage, line, version.step.id)


@dataclass(frozen=True, slots=True)
class Preview:
    """A preview shows what operations would do if they were appended.

    Attributes:
        operations: Each operation, with the version that it would make.
        changes: For each operation, what it would change, with a line of the text around it.
        text: The text that the latest version would have.
    """

    operations: list[Applied]
    changes: list[list[Change]]
    text: str


@dataclass(frozen=True, slots=True)
class Recipe:
    """A recipe is a snapshot's base text and its operations.

    Attributes:
        base: The base text.
        operations: The operations in order, as lines or as upstream's JSON objects.
        title: The snapshot's title.
        description: The snapshot's description.
    """

    base: str
    operations: Sequence[str | Mapping[str, Any]] = ()
    title: str = ""
    description: str = ""


@dataclass(frozen=True, slots=True)
class RewriteReport:
    """This report gives the result of `project.rewrite`.

    Attributes:
        snapshot: The snapshot with its corrected recipe.
        text: The text of its latest version.
        dropped: A message for each operation or markup that was left out.
    """

    snapshot: SnapshotInfo
    text: str
    dropped: list[str]


@dataclass(frozen=True, slots=True)
class Revision:
    """A revision is one entry in a snapshot's history.

    Attributes:
        revision: The revision number, from 1. The numbers of an ID never repeat.
        action: The kind of change, such as `load`, `apply` or `revert`.
        author: The name of the person who made the change.
        created: When the change was made, in ISO 8601.
        summary: A short description of the change.
        operations: The number of operations that the snapshot had after the change.
    """

    revision: int
    action: str
    author: str
    created: str
    summary: str
    operations: int


@dataclass(frozen=True, slots=True)
class CorpusInfo:
    """This record gives a corpus's name and size.

    Attributes:
        id: The name of the corpus.
        snapshots: The number of its snapshots.
    """

    id: str
    snapshots: int


@dataclass(frozen=True, slots=True)
class Characters:
    """This record holds a version's text, with the permanent ID of each character.

    Attributes:
        tag: The version's tag.
        text: The version's text.
        ids: The ID of each character, in text order.
    """

    tag: str
    text: str
    ids: list[int]


@dataclass(frozen=True, slots=True)
class Features:
    """This record lists a version's features as names and values, in the order they were set.

    Attributes:
        global_features: The features of the snapshot as a whole.
        nodes: The features of characters, by character ID. Removed characters are included.
    """

    global_features: list[Pair]
    nodes: dict[int, list[Pair]]

    @classmethod
    def of(cls, chain: Chain, name: str | None, *, trace: bool) -> Features:
        from gve_graph.model.chain.node_features import Tracer, node_features, per_character

        version = chain.version(name)
        held = [(entry.name, entry.value) for entry in chain.global_features.at(version.layer)]
        traces = Tracer(chain).traces(version) if trace else {}
        return cls(held, per_character(node_features(chain, version), traces))


@dataclass(slots=True)
class LoadReport:
    """This report says what a check or a load found, and what the load stored.

    Attributes:
        snapshots: The snapshots that were read and run without a fault.
        stored: The IDs of the snapshots that were stored.
        errors: The faults that were found.
        warnings: The warnings, which did not stop any snapshot.
        replaced: The IDs of the stored snapshots that took the place of another.
        works: The IDs of the works that were stored.
        entities: The number of entities that the files list.
    """

    snapshots: list[SnapshotInfo] = field(default_factory=list)
    stored: list[str] = field(default_factory=list)
    errors: list[GveError] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    replaced: list[str] = field(default_factory=list)
    works: list[str] = field(default_factory=list)
    entities: int = 0


@dataclass(slots=True)
class BatchReport:
    """This report says what a batch export did.

    Attributes:
        written: The number of files that it wrote.
        unchanged: The number of files that were up to date.
        errors: An error for each snapshot that failed.
        warnings: The warnings about the files that it wrote, up to 1,000.
    """

    written: int = 0
    unchanged: int = 0
    errors: list[GveError] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)


@dataclass(slots=True)
class SiteReport(BatchReport):
    """This report says what publishing did.

    Attributes:
        written: The number of texts whose files it made.
        unchanged: The number of texts that were up to date.
        errors: An error for each text, image or other part of the site that failed.
        warnings: The warnings about what it wrote.
        removed: The number of texts whose files it deleted.
    """

    removed: int = 0
