"""Runs a corrected recipe so that the operations which it leaves alone stay on the same words.

An operation counts as left alone if its addresses are written as before. Any other runs as it is
written. The old chain's markup is placed on the new one.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from rapidfuzz.distance import Indel

from gve_graph.model.chain.chain import Chain, Revised, Step, Version
from gve_graph.model.chain.segments import END
from gve_graph.model.errors import InputError, LimitError, cited
from gve_graph.model.limits import MAX_NUMBER
from gve_graph.model.operations import (
    ADDITIONS,
    MOVES,
    Address,
    Kind,
    NodeId,
    Operation,
    Quotation,
)
from gve_graph.model.run.corrections import Corrections, are_alike
from gve_graph.model.run.runner import Runner
from gve_graph.model.run.spellings import is_plain
from gve_graph.model.snapshot import Snapshot
from gve_graph.model.spans import Span, join_spans
from gve_graph.model.stated_markup import Placed, Stated


class _CannotKeepError(Exception):
    pass


class Rewriting:
    """Runs a corrected recipe in place of an old chain.

    `runner` holds the result, which lacks the operations in `unkept` and the markup in `unplaced`.
    """

    def __init__(
        self, old: Chain, recipe: Snapshot, *, per_character: bool, max_links: int
    ) -> None:
        self.unkept: list[InputError] = []
        self.unplaced: list[str] = []
        start = replace(recipe, operations=[], markup=None)
        self.runner = Runner(start, per_character=per_character, max_links=max_links, words=True)
        self._old = old
        self._corrections = Corrections()
        self._versions = {old.versions[0]: self.runner.chain.versions[0]}
        base = old.versions[0]
        self._corrections.compare(
            old.text(base), old.ids(base), recipe.base, _ids(recipe.base_spans())
        )
        formers = _formers(old.revised, recipe.operations)
        for number, (operation, former) in enumerate(
            zip(recipe.operations, formers, strict=True), 1
        ):
            self._run(number, operation, former)
        if old.marking.items or old.marking.scheme:
            self._transfer_markup()

    def _run(self, number: int, operation: Operation, former: Revised | None) -> None:
        if former is not None:
            operation = replace(operation, id=former.step.id)
            if operation.input_tag == former.parent.tag:
                operation.input_tag = self._successor(former.parent).tag
        if former is None or not _is_left_alone(operation, former.step):
            version = self.runner.apply(operation)
        else:
            try:
                version = self._keep(operation, former.step)
            except _CannotKeepError:
                self.unkept.append(self._explain(number, operation, former.step))
                return
        added = _ids(version.step.added)
        if former is None:
            self._corrections.fresh.update(added)
            return
        self._versions[former] = version
        was = former.step.operation.value or ""
        self._corrections.compare(was, _ids(former.step.added), operation.value or "", added)

    def _successor(self, version: Version) -> Version:
        """Finds the new version for an old one. If that is gone, its nearest ancestor stands in."""
        while version not in self._versions:
            assert isinstance(version, Revised)
            version = version.parent
        return self._versions[version]

    def _keep(self, operation: Operation, former: Step) -> Revised:
        runner = self.runner
        parent = runner.chain.find(operation.input_tag) if operation.input_tag else None
        try:
            wanted = self._addresses(operation.kind, former, parent or runner.chain.version())
        except _CannotKeepError:
            given = filter(None, (operation.at, operation.to))
            if not all(isinstance(at, Quotation) and not at.occurrence for at in given):
                raise
            wanted = None  # The quoted words may still be there, somewhere else.
        # As it is written, if that still means the same: a quotation reads better than IDs.
        with suppress(_CannotKeepError):
            version = self._apply(operation)
            if wanted in (None, version.step.addresses()):
                return version
            runner.undo()
        if wanted is None:
            raise _CannotKeepError
        return self._apply(replace(operation, at=wanted[0], to=wanted[1]))

    def _apply(self, operation: Operation) -> Revised:
        try:
            return self.runner.apply(operation)
        except LimitError:
            raise
        except InputError:
            raise _CannotKeepError from None

    def _addresses(
        self, kind: Kind, former: Step, parent: Version
    ) -> tuple[Address, NodeId | None]:
        if not former.passage and not former.anchor:
            return former.addresses()
        if kind in ADDITIONS:
            return self._anchor(former, kind), None
        at = self._passage(former.passage, parent, removed=kind is Kind.ANNOTATE)
        if kind in MOVES:
            return at, self._anchor(former, kind)
        return at, self._passage(former.other, parent) if kind is Kind.SWAP else None

    def _anchor(self, former: Step, kind: Kind) -> NodeId:
        found = self._corrections.anchor(former.anchor, after=kind.endswith("after"))
        if found is None:
            raise _CannotKeepError
        return NodeId(found)

    def _passage(self, spans: Sequence[Span], parent: Version, *, removed: bool = False) -> NodeId:
        """Addresses the same characters in the new chain. Only corrections may lie between them."""
        corrections, old = self._corrections, _ids(spans)
        wanted = corrections.passage(old)
        if not wanted or old[0] in corrections.lost or old[-1] in corrections.lost:
            raise _CannotKeepError
        matched = 0
        with suppress(IndexError):
            for run, node_id in enumerate(_ids_from(self.runner.chain, wanted[0], parent.layer), 1):
                matched += node_id == wanted[matched]
                if matched == len(wanted):
                    return NodeId(wanted[0], run)
                if node_id != wanted[matched - 1] and node_id not in corrections.fresh:
                    break
        segment = self.runner.chain.holder(wanted[0])
        if removed and segment is not None and not segment.live:
            return NodeId(wanted[0], len(wanted))
        raise _CannotKeepError

    def _explain(self, number: int, operation: Operation, former: Step) -> InputError:
        if former.passage:
            what = f"its text {cited(self._old.spell(former.passage))}"
        else:
            what = "the character that it was placed beside"
        if former.passage and (former.anchor or former.other):
            what += ", or its target,"
        origin = operation.origin
        return InputError(
            f"operation {number} cannot be kept: {what} is gone or no longer in one piece",
            "address it anew, or take it out; --drop takes out all such operations",
            origin and origin.location(origin.at_column),
        )

    def _transfer_markup(self) -> None:
        marking, items = self._old.marking, list[Placed]()
        for number, markup in sorted(marking.items.items()):
            if place := self._place(number):
                items.append((markup, place))
            else:
                self.unplaced.append(f"the markup {markup.name} ({number}) has lost its text")
        kept = {markup.number for markup, _ in items}
        items = [
            (replace(m, parents={k: v for k, v in (m.parents or {}).items() if v in kept}), place)
            for m, place in items
        ]
        with_former = {new.layer for old, new in self._versions.items() if _adds_alike(old, new)}
        unstated = {version.layer for version in self.runner.chain.revised} - with_former
        self.runner.mark(items, marking.scheme, unstated)

    def _place(self, number: int) -> Stated | None:
        """Places a markup on the counterparts of the characters that were written with it."""
        covers, corrections = self._old.marking.covers, self._corrections
        born = [s for s in covers.members.get(number, ()) if number in covers.held(s, s.born)]
        if born:
            ids: list[int] = []
            for span in join_spans(sorted((segment.first, segment.size) for segment in born)):
                kept = corrections.passage(_ids([span]))
                gaps = (range(left + 1, right) for left, right in pairwise(kept))
                ids += kept + [n for gap in gaps if self._is_correction(gap) for n in gap]
            return Stated(join_spans((node_id, 1) for node_id in sorted(set(ids)))) if ids else None
        points = covers.members.get(-number, set())
        if not points:
            return None
        segment = min(points, key=lambda segment: covers.table[segment][-number][0])
        layer = covers.table[segment][-number][0]
        for node_id in _ids_from(self._old, segment.first, layer):
            if found := corrections.anchor(node_id, after=False):
                return Stated(before=found)
        return Stated(before=END)

    def _is_correction(self, ids: range) -> bool:
        """Tells whether the IDs are new characters inside the base text or one operation's text."""
        if not ids or not self._corrections.fresh.issuperset(ids):
            return False
        left, right = map(self.runner.chain.holder, (ids.start - 1, ids.stop))
        return left is not None and right is not None and left.born == right.born


def _adds_alike(old: Version, new: Version) -> bool:
    """Tells whether two operations add such similar text that the markup can be transferred."""
    if not isinstance(old, Revised) or not isinstance(new, Revised):
        return True
    return are_alike(old.step.operation.value or " ", new.step.operation.value or " ")


def _ids(spans: Iterable[tuple[int, int]]) -> list[int]:
    return [node_id for first, size in spans for node_id in range(first, first + size)]


def _ids_from(chain: Chain, node_id: int, layer: int) -> Iterator[int]:
    """Yields the IDs of the layer's text, from that node to the end."""
    segment = chain.holder(node_id)
    while segment is not None and segment.first != END:
        yield from range(node_id, segment.last + 1)
        segment = segment.after(layer)
        node_id = segment.first


def operations_to_type(chain: Chain) -> list[Operation]:
    """Returns operations whose lines rebuild the chain when they are read from a file.

    A stored quotation that would match elsewhere by equivalence gives way to IDs.
    """

    def typed(address: Address) -> Address:
        return replace(address, exact=False) if isinstance(address, Quotation) else address

    recipe = chain.snapshot()
    stored = recipe.operations
    quotes = any(isinstance(at, Quotation) for op in stored for at in (op.at, op.to))
    if not quotes or all(map(is_plain, [recipe.base, *(op.value or "" for op in stored)])):
        return stored
    recipe.operations = [replace(op, at=typed(op.at), to=op.to and typed(op.to)) for op in stored]
    again = Rewriting(chain, recipe, per_character=False, max_links=MAX_NUMBER).runner.chain
    return [
        replace(op, at=version.step.operation.at, to=version.step.operation.to)
        for op, version in zip(stored, again.revised, strict=True)
    ]


def _is_left_alone(operation: Operation, former: Step) -> bool:
    """Tells whether the addresses are unchanged. Upstream's JSON gives quotations as IDs."""
    was, by_id = former.operation, former.addresses()
    return (
        _shape(operation.kind) == _shape(was.kind)
        and operation.at in (was.at, by_id[0])
        and operation.to in (was.to, by_id[1])
    )


def _shape(kind: Kind) -> tuple[bool, bool, bool]:
    return kind in ADDITIONS, kind in MOVES, kind is Kind.SWAP


def _formers(old: Sequence[Revised], new: Sequence[Operation]) -> list[Revised | None]:
    """Matches each new operation with an old one: by its ID, or else by its place in the list."""
    by_id = {version.step.id: version for version in old}
    formers = [by_id.pop(operation.id or "", None) for operation in new]
    left = list(by_id.values())
    slots = [slot for slot, former in enumerate(formers) if former is None]
    x = y = 0
    keys = [_key(version.step.operation) for version in left], [_key(new[slot]) for slot in slots]
    for a, c, size in Indel.opcodes(*keys).as_matching_blocks():
        pairs = list(zip(left[a : a + size], slots[c : c + size], strict=True))
        if a - x == c - y:  # As many were taken out as put in: they were edited.
            pairs += zip(left[x:a], slots[y:c], strict=True)
        for version, slot in pairs:
            formers[slot] = version if new[slot].id is None else None
        x, y = a + size, c + size
    return formers


def _key(operation: Operation) -> str:
    return repr((operation.kind.value, operation.at, operation.to))
