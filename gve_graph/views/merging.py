"""Merges a plan into a snapshot: its text edits as operations, and then its markup."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count

from gve_graph.formats.tagml import layout
from gve_graph.formats.tagml.document import SIGN, Mark
from gve_graph.formats.tagml.document_snapshot import markup_from
from gve_graph.formats.tagml.empty_markup import ancestors
from gve_graph.formats.tagml.layout import Point
from gve_graph.formats.tagml.layout_document import LayoutDocument
from gve_graph.formats.tagml.standalone import READING
from gve_graph.formats.tagml.tag_order import is_comment
from gve_graph.model.errors import cited
from gve_graph.model.run.runner import Runner
from gve_graph.model.stated_markup import Placed, Recorded, Scheme, Seen
from gve_graph.views.commit_operations import run_operations, taken_branches
from gve_graph.views.marked_items import (
    CoveredItems,
    InsertionPoints,
    MarkedItem,
    cut,
    items_of,
    marked_items_of,
)
from gve_graph.views.markup_decisions import CommitPolicy, decide
from gve_graph.views.markup_writing import MarkupWriter
from gve_graph.views.rebasing import Plan
from gve_graph.views.splicing import Splicer, Variant

_WARNINGS_SHOWN = 10


@dataclass(slots=True)
class MergeResult:
    """What a merge did. `layers` are the layers that got new markup."""

    changed: bool
    operations: int
    layers: list[str]
    warnings: list[str]


class Merger:
    """Merges one plan into the chain of `runner`, which `master` renders."""

    def __init__(
        self, runner: Runner, master: LayoutDocument, plan: Plan, policy: CommitPolicy
    ) -> None:
        self._runner = runner
        self._chain = chain = runner.chain
        self._master = master
        self._plan = plan
        self._policy = policy
        self._decision = decision = decide(plan, master, policy)
        self._latest = chain.versions[-1]
        self._free = count(max(chain.marking.items, default=0) + 1)
        stays = sorted(decision.superseded - decision.removed) if policy.old_layer else []
        self._relayered = {n: next(self._free) for n in stays if not chain.marking.items[n].layers}
        self._numbers = {mark.number: number for number, mark in decision.kept}
        self._new: dict[int, Mark] = {}
        for mark in decision.added:
            if not is_comment(mark):
                self._numbers[mark.number] = number = next(self._free)
                self._new[number] = mark
        self._skipped = layout.optional_markup(chain)
        self._moved: set[int] = set()

    def run(self) -> MergeResult:
        decision, runner = self._decision, self._runner
        items = marked_items_of(self._master)
        self._skipped -= {
            key for marked in items if marked.cell and marked.live for key in marked.keys
        }
        for marked, taken in zip(items, taken_branches(items), strict=True):
            marked.was_read = taken and self._skipped.isdisjoint(marked.keys)
        had_text = _on_text(items)
        items = self._edited(items)
        emptied = had_text - _on_text(items)
        withdrawn = (emptied & decision.deleted) - decision.superseded
        removed = decision.removed - withdrawn
        items = self._with_points(items, emptied - withdrawn - removed)
        warnings = [*decision.warnings, *self._warnings(emptied, withdrawn)]
        runner.marker.remove(sorted(number for number in removed if number > 0))
        head, skipped = self._master.head, self._skipped - removed
        items = run_operations(runner, head, items, skipped, self._policy.author)
        operations = self._chain.versions[-1].layer - self._latest.layer
        self._mark(items, withdrawn, operations)
        plan = self._plan
        changed = any([plan.edits, plan.namespaces, plan.schemas, decision.added, removed])
        self._store_layout(items)
        layers = dict.fromkeys(layer for mark in self._new.values() for layer in mark.layers)
        return MergeResult(changed, operations, list(layers), warnings)

    def _edited(self, items: list[MarkedItem]) -> list[MarkedItem]:
        """Return the items of the merged text, each with the markup that it is to have."""
        decision, text = self._decision, self._plan.document.text
        comments = [s.item for s in items if isinstance(s.item, Point) and not s.item.number]
        for number, comment in enumerate(comments, 1):
            comment.number = -number  # The number of its mark. It is 0 again when stored.
        stated = {number for number, _ in decision.kept} | decision.removed
        splicer = Splicer(text, stated, as_variation=self._policy.as_variation)
        items = splicer.splice(items, self._plan.edits)
        for variant in splicer.variants:
            self._name_origins(variant)
        kept = [(number, mark) for number, mark in decision.kept if number > 0]
        marks = [*decision.added, *(mark for _, mark in decision.kept)]
        items = list(cut(items, (at for mark in marks for part in mark.ranges for at in part)))
        typed = CoveredItems(marked for marked in items if marked.edited and marked.size)
        for number, mark in kept:
            for marked in typed.within(mark.ranges):
                marked.keys.add(number)
        everything = CoveredItems(items)
        for mark in decision.added:
            number = self._numbers.get(mark.number, 0)
            self._skipped |= {number} if mark.optional else set()
            for marked in everything.within(mark.ranges):
                marked.keys.add(number)
        return items

    def _name_origins(self, variant: Variant) -> None:
        """Mark each reading with its origin. A lone addition or deletion is marked optional."""
        author, alone = self._policy.author, not (variant.old and variant.new)
        origin = {"version": self._master.head.tag} | ({"omittedBy": author} if alone else {})
        for items, annotations in ((variant.old, origin), (variant.new, {"by": author})):
            if items:
                number = next(self._free)
                self._new[number] = Mark(0, READING, (self._policy.layer,), annotations)
                self._new[number].optional = alone
                self._skipped |= {number} if alone and items is variant.old else set()
                for marked in items:
                    marked.keys.add(number)

    def _with_points(self, items: list[MarkedItem], emptied: set[int]) -> list[MarkedItem]:
        """Place the empty markup where the file has it.

        Markup that the view hides stays where it was, or where its text was.
        """
        decision, with_text = self._decision, _on_text(items)
        added = [(self._numbers.get(mark.number, 0), mark) for mark in decision.added]
        stated = [(n, mark) for n, mark in decision.kept + added if n not in with_text]
        crowded = {mark.start for number, mark in added if number not in with_text}
        places = {s.item.number: s for s in items if isinstance(s.item, Point)}
        gone = {places[n] for n in (with_text | decision.removed) & places.keys()}
        shown = set(self._numbers.values())
        gaps, before = InsertionPoints(items), defaultdict[int, list[MarkedItem]](list)
        for number, mark in sorted(stated, key=lambda pair: pair[1].at):
            inside = tuple(self._numbers[n] for n in mark.inside if n in self._numbers)
            point, known = replace(Point.of(mark), number=number, inside=inside), places.get(number)
            if known and isinstance(known.item, Point):
                point.inside += tuple(n for n in known.item.inside if n not in shown)
            if known and known.at == mark.start and mark.start not in crowded:
                known.item = point
            elif mark.start == mark.end or number in self._new:
                gone |= {known} if known else set()
                before[gaps.at(mark.start)].append(MarkedItem(point, mark.start, 0))
                self._moved.add(number)
        hidden = emptied - self._moved
        for position, marked in enumerate(items if hidden else ()):
            for number in sorted(hidden & marked.keys) if marked.cell and marked.edited else ():
                hidden.remove(number)
                self._moved.add(number)
                before[position].append(
                    MarkedItem(Point(number, ancestors(self._chain, number)), marked.at, 0)
                )
        result = [s for n, marked in enumerate(items) for s in (*before.get(n, ()), marked)]
        return [marked for marked in result + before[len(items)] if marked not in gone]

    def _mark(self, items: list[MarkedItem], withdrawn: set[int], operations: int) -> None:
        chain, runner, plan = self._chain, self._runner, self._plan
        coverage = MarkupWriter(runner, items, self._latest.layer)
        coverage.cover_new_text()
        covers = coverage.of_text(self._new)
        for position, marked in enumerate(items):
            number = marked.item.number if isinstance(marked.item, Point) else 0
            if number in self._new:
                covers[number] = coverage.of_point(position)
            elif number > 0 and number in self._moved:
                coverage.move_point(number, position)
        for number in withdrawn:
            coverage.withdraw(number)
        placed: list[Placed] = []
        for old, number in self._relayered.items():
            moved = replace(chain.marking.items[old], number=number, parents=None)
            moved.layers = (self._policy.old_layer or "",)
            placed.append((moved, chain.marking.covers.recorded(old)))
        runner.marker.remove(self._relayered)
        # What is marked in a view of one version follows the text into the others.
        follows = self._master.version and not SIGN.search(plan.document.text)
        follows = follows and not any(mark.optional for mark in self._decision.added)
        seen_in = (chain.versions[-1] if operations else self._master.head).tag
        for number, mark in self._new.items():
            markup = replace(markup_from(mark), number=number, parents=None)
            if follows and mark.ranges:
                placed.append((markup, Seen(tuple(mark.ranges), seen_in)))
            else:
                placed.append((markup, Recorded(tuple(covers[number]))))
        used = {layer for mark in self._new.values() for layer in mark.layers}
        parents = {k: v for k, v in plan.document.layers.items() if k in used}
        new_layers = {k: v for k, v in parents.items() if k not in chain.marking.scheme.layers}
        runner.mark(placed, Scheme(new_layers))

    def _store_layout(self, items: list[MarkedItem]) -> None:
        """Store the layout and the directives.

        After edits of an earlier version no layout is stored, since the operations describe them
        better.
        """
        chain, plan = self._chain, self._plan
        stored = dict(layout.settings_of(chain))
        if plan.schemas:
            stored["schemas"] = list(dict.fromkeys(self._master.document.schemas + plan.schemas))
        if self._master.head is self._latest:
            stored |= {
                "layout": layout.stored_form(items_of(items, self._relayered)),
                "operations": len(chain.revised),
                "sum": layout.checksum_of(chain, len(chain.revised)),
                "optional": len(layout.optional_markup(chain)),
            }
        self._runner.mark([], Scheme({}, plan.namespaces, {layout.KEY: stored}))

    def _warnings(self, emptied: set[int], withdrawn: set[int]) -> Iterator[str]:
        decision, document = self._decision, self._master.document
        if self._master.head is not self._latest and any(map(is_comment, decision.added)):
            yield "comments are not stored from a checkout of an earlier version"
        seen = {number for number, _ in decision.kept} | decision.deleted | decision.superseded
        marks = {mark.number: mark for mark in document.markup}
        for numbers, what in (
            (emptied - seen, "is hidden and has lost its text; it is kept as empty markup"),
            (decision.deleted - decision.removed - withdrawn, "stays; --markup replace removes it"),
        ):
            listed = [marks[number] for number in sorted(numbers) if number in marks]
            for mark in listed[:_WARNINGS_SHOWN]:
                yield f"{mark.name} on {cited(SIGN.sub('', mark.text(document.text)))} {what}"
            if len(listed) > _WARNINGS_SHOWN:
                yield f"the same holds for {len(listed) - _WARNINGS_SHOWN:,} more"


def _on_text(items: list[MarkedItem]) -> set[int]:
    return {key for marked in items if marked.is_text for key in marked.keys}
