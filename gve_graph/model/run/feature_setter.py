"""Applies each step's features to the cursor's segments and to the snapshot."""

from dataclasses import dataclass, field

from gve_graph.model.chain.chain import Step, Version
from gve_graph.model.chain.features import FIRST_NODE_ONLY, STAGE_NAMES, Effect, Entry, effects_of
from gve_graph.model.chain.segments import Segment
from gve_graph.model.run.cursor import Cursor
from gve_graph.model.spans import Span


@dataclass(slots=True)
class _Flips:
    """The features that a step set or cleared. Flipping them again takes the step back."""

    on_nodes: list[tuple[tuple[int, int], Entry]] = field(default_factory=list)
    on_snapshot: list[Entry] = field(default_factory=list)
    short_lived: set[Entry] = field(default_factory=set)


class FeatureSetter:
    """Sets and clears features.

    A version inherits node features from its parent, so they change when the cursor goes to another
    branch. Global features follow the order of execution instead.
    """

    def __init__(self, cursor: Cursor) -> None:
        self.touched_globals: set[Entry] = set()
        """Global features that were set or cleared; the store empties this."""
        self._cursor = cursor
        self._chain = cursor.chain
        self._flips: dict[int, _Flips] = {}

    def apply(self, step: Step, parent: Version) -> str | None:
        """Drop short-lived features, apply the step's own, and return the new stage name."""
        operation, layer = step.operation, self._cursor.layer
        if not (self._flips or operation.features or operation.rank or operation.sources):
            return None
        flips = _Flips()
        self._expire(flips, self._flips.get(parent.layer), self._flips.get(layer - 1))
        targets = step.targets()
        for effect in effects_of(operation, layer):
            self._take_effect(flips, effect, targets)
        if flips.on_nodes or flips.on_snapshot:
            self._flips[layer] = flips
        for name in STAGE_NAMES:
            if entries := self._chain.global_features.held(name):
                return entries[0].value or None
        return None

    def flip_nodes(self, version: Version) -> None:
        """Repeat the version's changes to node features, or take them back."""
        if flips := self._flips.get(version.layer):
            for span, entry in flips.on_nodes:
                for segment in self._chain.covering((span,)):
                    self._cursor.flip(segment, entry)

    def forget(self, version: Version) -> None:
        """Take back the latest version's changes to global features."""
        if flips := self._flips.pop(version.layer, None):
            for entry in flips.on_snapshot:
                self._flip_global(_Flips(), entry)

    def _expire(self, flips: _Flips, inherited: _Flips | None, preceding: _Flips | None) -> None:
        if inherited and inherited.short_lived:
            for span, entry in inherited.on_nodes:
                if entry in inherited.short_lived:
                    for segment in self._chain.covering((span,)):
                        if segment.features and segment.features.holds(entry):
                            self._flip_node(flips, segment, entry)
        if preceding:
            for entry in preceding.short_lived:
                if self._chain.global_features.holds(entry):
                    self._flip_global(flips, entry)

    def _take_effect(self, flips: _Flips, effect: Effect, spans: tuple[Span, ...]) -> None:
        own = [effect.entry] if effect.entry else []
        if effect.short_lived:
            flips.short_lived.update(own)
        if effect.is_global:
            cleared = self._chain.global_features.held(effect.name) if effect.clears else []
            for entry in cleared + own:
                self._flip_global(flips, entry)
            return
        targets = self._chain.covering(spans)
        if targets and effect.name in FIRST_NODE_ONLY:
            del targets[1:]
            if targets[0].size > 1:
                self._cursor.split(targets[0], 1)
        for segment in targets:
            history = segment.features
            cleared = history.held(effect.name) if history and effect.clears else []
            for entry in cleared + own:
                self._flip_node(flips, segment, entry)

    def _flip_node(self, flips: _Flips, segment: Segment, entry: Entry) -> None:
        self._cursor.flip(segment, entry)
        flips.on_nodes.append(((segment.first, segment.size), entry))

    def _flip_global(self, flips: _Flips, entry: Entry) -> None:
        self._cursor.link_count += self._chain.global_features.flip(entry, self._cursor.layer)
        self.touched_globals.add(entry)
        flips.on_snapshot.append(entry)
