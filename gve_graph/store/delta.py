"""Compiles the changes to a chain into the rows of `write/delta.cypher`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from operator import attrgetter
from typing import Any

from gve_graph.formats.operations.writer import format_operation
from gve_graph.model.chain.chain import Revised, Step
from gve_graph.model.chain.features import Entry, FeatureHistory
from gve_graph.model.chain.segments import END, START, Segment
from gve_graph.model.operations import REMOVALS, WITH_TARGET
from gve_graph.model.run.runner import Runner
from gve_graph.model.spans import Span
from gve_graph.model.stated_markup import Scheme
from gve_graph.model.words import terms
from gve_graph.store.headings import derived_properties, heading_properties, image_properties
from gve_graph.store.markup_delta import MarkupDelta, compile_markup, written_markup
from gve_graph.store.recipe_copies import packed_whole_copy
from gve_graph.store.source_nodes import source_properties

Delta = dict[str, Any]

ELEMENTS_PER_TRANSACTION = 20_000
"""Larger transactions outgrow the processor's cache, and cost the server more for each element."""
_BYTES_PER_ELEMENT = 500

_ROW_LISTS = (
    *("segments", "versions", "operations", "links", "features"),
    *("removes", "adds", "moves", "annotates", "anchors", "retimed_links", "retimed_features"),
)
_FIRST = attrgetter("first")


@dataclass(slots=True)
class Elements:
    """The element IDs of what the graph holds of a chain. Versions and operations are by layer."""

    snapshot: str
    segments: dict[int, str]
    versions: list[str] = field(default_factory=list)
    operations: dict[int, str] = field(default_factory=dict)
    markup: dict[int, str] = field(default_factory=dict)
    scheme: Scheme = field(default_factory=Scheme)

    @classmethod
    def of_empty(cls, snapshot: str, start: str, end: str) -> "Elements":
        return cls(snapshot, {START: start, END: end})

    def take(self, delta: Delta, created: list[str]) -> None:
        """Remember the nodes that the delta created."""
        fresh = iter(created)
        self.segments.update(zip((row[0] for row in delta["segments"]), fresh, strict=False))
        self.versions.extend(next(fresh) for _ in delta["versions"])
        first_layer = len(self.versions) - len(delta["operations"])
        self.operations.update(enumerate(fresh, first_layer))


def compile_splits(runner: Runner, elements: Elements) -> list[dict[str, Any]]:
    """The rows of `write/split.cypher`: stored segments that have been cut since."""
    splits = []
    head = runner.chain.start
    # A split touches both halves, so a part comes right after its head or its elder parts.
    for segment in sorted(runner.cursor.touched(), key=_FIRST):
        if segment.first in elements.segments:
            head, parts = segment, list[tuple[int, str]]()
        elif segment.born < len(elements.versions):
            if not parts:
                tag = runner.chain.versions[head.born].tag
                split = {"head": elements.segments[head.first], "text": head.text, "parts": parts}
                splits.append(split | {"tag": tag, "since": head.born})
            parts.append((segment.first, segment.text))
    return splits


def compile_delta(runner: Runner, elements: Elements) -> Delta:
    """Compiles all that differs between the runner and the graph. Splits must be stored first.

    The cost is proportional to the change. The runner then counts its changes as stored.
    """
    return _Compiler(runner, elements).compile()


@dataclass(slots=True)
class Compiled:
    """A whole snapshot, ready to store. It is plain data, so it can wait on disk."""

    id: str
    properties: dict[str, Any]
    terms: str
    delta: Delta
    markup: MarkupDelta | None
    source: str
    source_document: dict[str, Any] | None
    copy: bytes
    images: list[dict[str, Any]]

    @property
    def size(self) -> int:
        """Estimates the nodes and relationships that storing makes. A source counts by its size."""
        rows = [*self.delta.values(), *(self.markup or {}).values()]
        size = sum(len(row) for row in rows if type(row) is list) + 3 * len(self.delta["versions"])
        if document := self.source_document:
            size += (len(document["content"]) + len(document["details"])) // _BYTES_PER_ELEMENT
        return size


def compile_snapshot(
    snapshot_id: str, runner: Runner, source: str = "", *, copy: bytes | None = None
) -> Compiled:
    """Compiles a whole snapshot. `source` says in the history where it came from.

    `copy` is the copy of its recipe, if the caller has that already.
    """
    chain, heading, fine = runner.chain, runner.chain.heading, runner.cursor.per_character
    vocabulary = terms(chain.text(chain.versions[0]))
    # The three nodes do not exist yet: whoever stores this fills in `known`.
    delta = compile_delta(runner, Elements.of_empty("", "", ""))
    markup = compile_markup(runner, {}, Scheme())
    document = source_properties(heading.source) if heading.source else None
    if copy is None:
        copy = packed_whole_copy(chain, fine, document, written_markup(markup))
    alone = replace(heading, places=())  # Storing adds what the corpus's works pass on.
    properties = heading_properties(heading, fine) | derived_properties(snapshot_id, alone)
    images = image_properties(heading.images)
    return Compiled(
        snapshot_id, properties, vocabulary, delta, markup, source, document, copy, images
    )


def word_properties(step: Step) -> list[str | None]:
    """Returns the operation's `words_before`, `words_after` and `terms`.

    Where the step's phrases differ from its words, the terms end with them: `-` opens each phrase
    from before the change, and `+` each from after it.
    """
    words = step.words_before, step.words_after
    found = terms(" ".join([*words, *step.phrases]))
    if step.phrases != words:
        for sign, phrases in zip("-+", step.phrases, strict=True):
            found += "".join([f" {sign}{phrase}" for phrase in phrases.split()])
    return [step.words_before or None, step.words_after or None, found or None]


class _Compiler:
    """Builds one delta. Rows are lists, which the driver packs in Rust; tuples would be slower."""

    def __init__(self, runner: Runner, elements: Elements) -> None:
        self._runner = runner
        self._chain = chain = runner.chain
        self._elements = elements
        self._stored = len(elements.versions)
        self._revised = chain.revised[max(self._stored - 1, 0) :]
        self._touched = sorted(runner.cursor.touched(), key=_FIRST)
        self._rows: dict[str, list[Any]] = {name: [] for name in _ROW_LISTS}
        self._known = [elements.snapshot, elements.segments[START], elements.segments[END]]
        self._segments = {START: 1, END: 2}
        self._versions: dict[int, int] = {}
        self._operations: dict[int, int] = {}

    def compile(self) -> Delta:
        runner, latest = self._runner, self._chain.versions[-1]
        if self._stored:
            self._number_known()
        self._number_new()
        for version in self._revised:
            self._operation(version)
        for segment in self._touched:
            self._links(segment)
            if segment.features is not None:
                holder = self._segments[segment.first]
                self._features(holder, segment.features, segment.features.entries())
        self._features(0, self._chain.global_features, runner.features.touched_globals)
        runner.mark_stored()
        summary = {"latest": latest.tag, "operation_count": latest.layer, "length": latest.length}
        return {"known": self._known, **summary, **self._rows}

    def _number_known(self) -> None:
        """Give a position to each stored node that a row may name."""
        elements, chain = self._elements, self._chain
        segments = list(self._touched)
        entries = list(self._runner.features.touched_globals)
        for segment in self._touched:
            segments.extend(link.target for link in segment.links if link.since >= self._stored)
            entries.extend(segment.features.entries() if segment.features else ())
        for version in self._revised:
            step = version.step
            segments.extend(chain.covering(step.passage + step.other))
            segments.extend([chain.segment_with(step.anchor)] if step.anchor else ())
        parents = (version.parent.layer for version in self._revised)
        stored = self._stored
        firsts = (segment.first for segment in segments if segment.born < stored)
        self._know(self._segments, firsts, elements.segments.__getitem__)
        self._know(
            self._versions, (n for n in parents if n < stored), elements.versions.__getitem__
        )
        layers = (entry.layer for entry in entries if entry.layer < stored)
        self._know(self._operations, layers, elements.operations.__getitem__)

    def _know(
        self, positions: dict[int, int], keys: Iterable[int], element: Callable[[int], str]
    ) -> None:
        for key in keys:
            if key not in positions:
                positions[key] = len(self._known)
                self._known.append(element(key))

    def _number_new(self) -> None:
        position = len(self._known)
        for segment in self._touched:
            if segment.first not in self._segments:
                self._segments[segment.first] = position
                self._rows["segments"].append([segment.first, segment.text])
                position += 1
        for version in self._chain.versions[self._stored :]:
            self._versions[version.layer] = position
            self._rows["versions"].append(
                [version.tag, version.layer, version.stage, version.length]
            )
            position += 1
        for offset, version in enumerate(self._revised):
            self._operations[version.layer] = position + offset

    def _operation(self, version: Revised) -> None:
        step, operation = version.step, version.step.operation
        position = self._operations[version.layer]
        removed = moved = None
        if operation.kind in REMOVALS:
            removed = self._uses("removes", position, step.passage)
        elif operation.kind in WITH_TARGET:
            moved = self._uses("moves", position, step.passage, 1)
            self._uses("moves", position, step.other, 2)
        elif step.passage:
            self._uses("annotates", position, step.passage)
        if step.added:
            self._uses("adds", position, step.added)
        if step.anchor:
            holder = self._segments[self._chain.segment_with(step.anchor).first]
            self._rows["anchors"].append([position, holder, step.anchor])
        self._rows["operations"].append(
            [
                self._versions[version.parent.layer],
                self._versions[version.layer],
                step.id,
                operation.kind.value,
                format_operation(
                    replace(operation, id=None) if operation.id else operation, stored=True
                ),
                removed,
                operation.value,
                moved,
                *word_properties(step),
                operation.group,
                operation.rank or None,
                operation.feature("hand"),
                [source.id for source in operation.sources] or None,
                step.base_node,
            ]
        )

    def _uses(self, name: str, operation: int, spans: tuple[Span, ...], *more: int) -> str:
        """Link the operation to the segments of a passage, and return its text."""
        rows, text = self._rows[name], ""
        for segment in self._chain.covering(spans):
            rows.append([operation, self._segments[segment.first], len(text), *more])
            text += segment.text
        return text

    def _links(self, segment: Segment) -> None:
        positions, versions, rows = self._segments, self._chain.versions, self._rows["links"]
        source = positions[segment.first]
        for link in reversed(segment.links):
            if link.since < self._stored:
                self._rows["retimed_links"].append([source, link.since, link.until])
                break
            target = positions[link.target.first]
            rows.append([source, target, versions[link.since].tag, link.since, link.until])

    def _features(self, holder: int, history: FeatureHistory, entries: Iterable[Entry]) -> None:
        for entry in entries:
            layer, position, name, value = entry
            for since, until in reversed(history.ranges(entry)):
                row = [holder, self._operations[layer], position, since, until, name, value]
                if since < self._stored:
                    self._rows["retimed_features"].append(row[:5])
                    break
                self._rows["features"].append(row)
