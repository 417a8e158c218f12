"""Places the markup of an old chain on the chain of its corrected recipe."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import pairwise

from gve_graph.model.chain.chain import Chain, Revised, Version
from gve_graph.model.chain.segments import END
from gve_graph.model.images import NO_TEXT, is_zone
from gve_graph.model.markup.extents import ranges_in
from gve_graph.model.operations import WITH_TARGET
from gve_graph.model.run.corrections import Corrections, are_alike, ids_from, ids_of
from gve_graph.model.run.runner import Runner
from gve_graph.model.spans import Span, join_spans
from gve_graph.model.stated_markup import Placed, Stated


class MarkupTransfer:
    def __init__(
        self,
        old: Chain,
        runner: Runner,
        corrections: Corrections,
        versions: Mapping[Version, Version],
    ) -> None:
        """`versions` has the new version for each old one that was kept."""
        self._old = old
        self._runner = runner
        self._corrections = corrections
        self._versions = versions
        self._rewritten: set[int] = set()
        """The new characters that other operations add to a stage in place of old ones."""
        self._found: dict[int, set[int]] = defaultdict(set)
        """For each markup, the characters that stand in for its own in some stage."""

    def run(self, *, by_text: bool) -> list[str]:
        """Places the markup, and names that which has lost its text.

        With `by_text` the stages are also matched by their texts, since operations were edited.
        """
        old, new = self._old, self._runner.chain
        stages = [(was, new.stages[name]) for name, was in old.stages.items() if name in new.stages]
        for was, now in dict.fromkeys([*stages, (old.version(), new.version())]) if by_text else ():
            self._match(was, now)
        self._corrections.stand_ins = {}
        marking, items, unplaced = old.marking, list[Placed](), []
        for number, markup in sorted(marking.items.items()):
            if place := self._place(number):
                items.append((markup, place))
            elif is_zone(markup):
                items.append((markup, NO_TEXT))
            else:
                unplaced.append(f"the markup {markup.name} ({number}) has lost its text")
        kept = {markup.number for markup, _ in items}
        items = [
            (replace(m, parents={k: v for k, v in (m.parents or {}).items() if v in kept}), place)
            for m, place in items
        ]
        with_former = {now.layer for was, now in self._versions.items() if _adds_alike(was, now)}
        with_former.update(new.segment_with(node_id).born for node_id in self._rewritten)
        unstated = {version.layer for version in new.revised} - with_former
        self._runner.mark(items, marking.scheme, unstated)
        return unplaced

    def _match(self, was: Version, now: Version) -> None:
        old, new, corrections = self._old, self._runner.chain, self._corrections
        corrections.find_stand_ins(old, was, new, now)
        others = {
            one: other
            for one, other in corrections.stand_ins.items()
            if corrections.counterparts.get(one) != other
        }
        self._rewritten.update(n for n in others.values() if new.segment_with(n).born)
        ids = old.ids(was)
        for number, ranges in ranges_in(old, old.marking.covers, was).items() if others else ():
            covered = (node_id for start, end in ranges for node_id in ids[start:end])
            self._found[number].update(others[node_id] for node_id in covered if node_id in others)

    def _place(self, number: int) -> Stated | None:
        """Places a markup on the counterparts of the characters that were written with it."""
        covers, corrections = self._old.marking.covers, self._corrections
        born = [s for s in covers.members.get(number, ()) if number in covers.held(s, s.born)]
        if born:
            ids: list[int] = []
            for span in join_spans(sorted((segment.first, segment.size) for segment in born)):
                kept = corrections.passage(ids_of([span]))
                gaps = (range(left + 1, right) for left, right in pairwise(kept))
                ids += kept + [n for gap in gaps if self._is_correction(gap) for n in gap]
            ids = sorted(set(ids) - self._rewritten | self._found[number])
            spans = join_spans((node_id, 1) for node_id in ids)
            return Stated(spans, arrivals=tuple(self._arrivals(number))) if spans else None
        points = covers.members.get(-number, set())
        if not points:
            return None
        segment = min(points, key=lambda segment: covers.table[segment][-number][0])
        layer = covers.table[segment][-number][0]
        for node_id in ids_from(self._old, segment.first, layer):
            if found := corrections.anchor(node_id, after=False):
                return Stated(before=found)
        return Stated(before=END)

    def _arrivals(self, number: int) -> Iterator[tuple[int, Span]]:
        """Yields the characters that came into a markup by a move, each with the move's layer."""
        for first, size, since, _ in self._old.marking.covers.recorded(number).covers:
            now = self._versions.get(self._old.versions[since])
            if size and isinstance(now, Revised) and now.step.operation.kind in WITH_TARGET:
                ids = self._corrections.passage(range(first, first + size))
                yield from ((now.layer, span) for span in join_spans((n, 1) for n in ids))

    def _is_correction(self, ids: range) -> bool:
        """Tells whether the IDs are new characters inside the base text or one operation's text."""
        if not ids or not self._corrections.fresh.issuperset(ids):
            return False
        left, right = map(self._runner.chain.holder, (ids.start - 1, ids.stop))
        return left is not None and right is not None and left.born == right.born


def _adds_alike(old: Version, new: Version) -> bool:
    """Tells whether two operations add such similar text that the markup can be transferred."""
    if not isinstance(old, Revised) or not isinstance(new, Revised):
        return True
    return are_alike(old.step.operation.value or " ", new.step.operation.value or " ")
