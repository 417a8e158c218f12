"""Decides which markup a commit keeps, removes and adds, under its policy."""

import json
from collections.abc import Hashable
from dataclasses import dataclass, field, replace

from gve_graph.formats.tagml.document import Mark
from gve_graph.formats.tagml.layout_document import PART_OF, LayoutDocument
from gve_graph.formats.tagml.tag_order import is_comment
from gve_graph.model.stated_markup import ID
from gve_graph.views.layer_choice import assign_layers, is_own
from gve_graph.views.rebasing import Plan
from gve_graph.views.text_edits import OffsetMap


@dataclass(frozen=True, slots=True)
class CommitPolicy:
    """The committer's choices.

    Attributes:
        author: The name that new operations and readings are attributed to.
        layer: The layer for markup that cannot stay in its own.
        replace_markup: Whether changed markup replaces the old, and does not stand beside it.
        as_variation: Whether changed text becomes a further reading, and does not replace the old.
        old_layer: The layer for old markup that has none, if changed markup now stands beside it.
    """

    author: str
    layer: str
    replace_markup: bool = False
    as_variation: bool = False
    old_layer: str | None = None


@dataclass(slots=True)
class Decision:
    """What a commit does with each markup.

    The numbers are the master's, but each mark has its number in the edited file. `deleted` is the
    markup that the file dropped, and `superseded` the markup that it changed. Of these two, the
    markup in `removed` goes and the rest stays.
    """

    kept: list[tuple[int, Mark]] = field(default_factory=list)
    added: list[Mark] = field(default_factory=list)
    deleted: set[int] = field(default_factory=set)
    superseded: set[int] = field(default_factory=set)
    removed: set[int] = field(default_factory=set)
    warnings: list[str] = field(default_factory=list)


def decide(plan: Plan, master: LayoutDocument, policy: CommitPolicy) -> Decision:
    decision, numbers = Decision(), plan.numbers
    requested: list[Mark] = []
    own: list[Mark] = []
    dropped = {(old.name, old.layers) for change in plan.changes for old in change.old}
    for _, olds, news in plan.changes:
        for old in olds:
            if old in numbers:
                (decision.superseded if news else decision.deleted).add(numbers[old])
                if policy.replace_markup or is_comment(old) or is_own(old, policy.layer):
                    decision.removed.add(numbers[old])
        for new in map(_whole, news):
            # Beside the old, a changed markup cannot be in the old one's layer.
            changed = (new.name, new.layers) in dropped or any(o.layers == new.layers for o in olds)
            if is_comment(new):
                decision.added.append(new)
            elif policy.replace_markup or (new.layers and not changed):
                requested.append(new)
            else:
                own.append(new)
    for old, new in plan.kept:
        if numbers.get(old) in decision.removed:
            requested.append(_whole(new))  # Another piece of its markup has changed.
        elif old in numbers:
            decision.kept.append((numbers[old], new))
    present = _present(plan, master, decision)
    known = {_identity(mark) for mark in present} if plan.moved else set()
    assign_layers(requested, own, present, policy.layer)
    # A file that is committed twice adds nothing the second time.
    decision.added += [mark for mark in requested + own if _identity(mark) not in known]
    decision.added.sort(key=lambda mark: mark.at)
    taken = {mark.annotations[ID] for mark in present if isinstance(mark.annotations.get(ID), str)}
    for mark in decision.added:
        if mark.annotations.get(ID) in taken:
            decision.warnings.append(
                f"the :id {mark.annotations.pop(ID)} stays with the old markup"
            )
    return decision


def _whole(mark: Mark) -> Mark:
    """Return the mark without the annotation that makes it a piece of a stored markup."""
    return replace(mark, annotations={k: v for k, v in mark.annotations.items() if k != PART_OF})


def _present(plan: Plan, master: LayoutDocument, decision: Decision) -> list[Mark]:
    """Return the master's markup that stays, with its ranges in the merged text."""
    shift, stated = OffsetMap(plan.edits, plan.document.text), dict(decision.kept)
    return [
        replace(mark, ranges=new.ranges if new else shift.ranges(mark.ranges))
        for mark in master.document.markup
        if mark.number not in decision.removed
        for new in [None if PART_OF in mark.annotations else stated.get(mark.number)]
    ]


def _identity(mark: Mark) -> Hashable:
    annotations = {key: value for key, value in mark.annotations.items() if key != ID}
    return mark.name, mark.layers, tuple(mark.ranges), json.dumps(annotations, sort_keys=True)
