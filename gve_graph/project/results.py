"""What the Python API returns. The model is imported only to fill them."""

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
    """`latest` is the tag of the latest version, and `length` its number of characters."""

    id: str
    title: str
    revision: int
    operations: int
    latest: str
    length: int

    @classmethod
    def of(cls, snapshot_id: str, chain: Chain, revision: int = 0) -> SnapshotInfo:
        """The revision is 0 for a snapshot that is not stored yet."""
        latest = chain.versions[-1]
        return cls(
            snapshot_id, chain.heading.title, revision, latest.layer, latest.tag, latest.length
        )


@dataclass(frozen=True, slots=True)
class VersionInfo:
    """A version and the operation that made it. The base has no parent and no operation."""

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
        """Followed through the links when asked for: all texts of a book would not fit at once."""
        return self._text()

    @property
    def change(self) -> list[Change]:
        """What the operation did, in a line of context."""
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
    """An operation that was appended or undone, and the version that it made."""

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
    """What operations would do: each with its change in context, and the text in the end."""

    operations: list[Applied]
    changes: list[list[Change]]
    text: str


@dataclass(frozen=True, slots=True)
class Recipe:
    """A base text and its operations, as lines or as upstream's JSON objects."""

    base: str
    operations: Sequence[str | Mapping[str, Any]] = ()
    title: str = ""
    description: str = ""


@dataclass(frozen=True, slots=True)
class RewriteReport:
    """`text` is the latest version's, and `dropped` says what was left out."""

    snapshot: SnapshotInfo
    text: str
    dropped: list[str]


@dataclass(frozen=True, slots=True)
class Revision:
    """An entry of the history. `created` is in ISO 8601, and `operations` the number after it."""

    revision: int
    action: str
    author: str
    created: str
    summary: str
    operations: int


@dataclass(frozen=True, slots=True)
class CorpusInfo:
    """A corpus, and how many snapshots it has."""

    id: str
    snapshots: int


@dataclass(frozen=True, slots=True)
class Characters:
    """A version's text, with the permanent ID of each character."""

    tag: str
    text: str
    ids: list[int]


@dataclass(frozen=True, slots=True)
class Features:
    """Names and values in the order they were set. `nodes` includes characters since removed."""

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
    """`snapshots` are those without a fault, and `stored` the IDs that went into the graph."""

    snapshots: list[SnapshotInfo] = field(default_factory=list)
    stored: list[str] = field(default_factory=list)
    errors: list[GveError] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)


@dataclass(slots=True)
class BatchReport:
    """How many files a batch export wrote or found up to date, and which snapshots failed."""

    written: int = 0
    unchanged: int = 0
    errors: list[GveError] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
