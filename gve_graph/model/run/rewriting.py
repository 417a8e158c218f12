"""Runs a corrected recipe so that the operations which it leaves alone stay on the same words.

An operation counts as left alone if its addresses are written as before. Any other runs as it is
written. The old chain's markup is placed on the new one.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from rapidfuzz.distance import Indel, Levenshtein

from gve_graph.model.chain.chain import Chain, Revised, Step, Version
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
from gve_graph.model.run.corrections import Corrections, ids_from, ids_of
from gve_graph.model.run.markup_transfer import MarkupTransfer
from gve_graph.model.run.runner import Runner
from gve_graph.model.run.spellings import is_plain
from gve_graph.model.snapshot import Snapshot
from gve_graph.model.spans import Span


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
        self._in_step = base, self._versions[base]
        """The old and the new version that the last operation which was left alone has led to."""
        self._is_restructured = False
        self._corrections.compare(
            old.text(base), old.ids(base), recipe.base, ids_of(recipe.base_spans())
        )
        formers = _formers(old.revised, recipe.operations)
        for number, (operation, former) in enumerate(
            zip(recipe.operations, formers, strict=True), 1
        ):
            self._run(number, operation, former)
        if old.marking.items or old.marking.scheme:
            is_edited = self._is_restructured or any(
                _value(was) != _value(now) for was, now in self._versions.items()
            )
            transfer = MarkupTransfer(old, self.runner, self._corrections, self._versions)
            self.unplaced = transfer.run(by_text=is_edited)

    def _run(self, number: int, operation: Operation, former: Revised | None) -> None:
        if former is not None:
            operation = replace(operation, id=former.step.id)
            if operation.input_tag == former.parent.tag:
                operation.input_tag = self._successor(former.parent).tag
        if former is None or not _is_left_alone(operation, former.step):
            version = self.runner.apply(operation)
            self._is_restructured = True
        else:
            chain = self.runner.chain
            parent = (operation.input_tag and chain.find(operation.input_tag)) or chain.version()
            self._catch_up(former.parent, parent)
            try:
                version = self._keep(operation, former.step, parent)
                self._in_step = former, version
            except _CannotKeepError:
                self._in_step = former, parent
                self.unkept.append(self._explain(number, operation, former.step))
                return
        added = ids_of(version.step.added)
        if former is None:
            self._corrections.fresh.update(added)
            return
        self._versions[former] = version
        was = former.step.operation.value or ""
        self._corrections.compare(was, ids_of(former.step.added), operation.value or "", added)

    def _catch_up(self, was: Version, now: Version) -> None:
        """Matches an operation's input by its text, where other operations have led to it.

        That reads both texts, so it is not done while the two chains go on in step.
        """
        old, new = self._old, self.runner.chain
        if self._in_step != (was, now):
            self._is_restructured |= self._versions.get(was) is not now
            if self._is_restructured or self._corrections.stand_ins:
                self._corrections.find_stand_ins(old, was, new, now)
        elif (
            _value(was) != _value(now)
            and was.length == now.length
            and old.text(was) == new.text(now)
        ):
            self._corrections.find_stand_ins(old, was, new, now)

    def _successor(self, version: Version) -> Version:
        """Finds the new version for an old one. If that is gone, its nearest ancestor stands in.

        So does the version that now bears its stage, if that has more of its text.
        """
        chain, ancestor = self.runner.chain, version
        while ancestor not in self._versions:
            assert isinstance(ancestor, Revised)
            ancestor = ancestor.parent
        found, staged = self._versions[ancestor], chain.stages.get(version.stage or "")
        if staged is None or found.stage == version.stage:
            return found
        text = self._old.text(version)
        return min(
            found,
            staged,
            key=lambda each: Levenshtein.distance(text, chain.text(each), score_hint=32),
        )

    def _keep(self, operation: Operation, former: Step, parent: Version) -> Revised:
        runner = self.runner
        try:
            wanted = self._addresses(operation.kind, former, parent)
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
        corrections, old = self._corrections, ids_of(spans)
        wanted = corrections.passage(old)
        if not wanted or corrections.is_lost(old[0]) or corrections.is_lost(old[-1]):
            raise _CannotKeepError
        matched = 0
        with suppress(IndexError):
            for run, node_id in enumerate(ids_from(self.runner.chain, wanted[0], parent.layer), 1):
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


def _value(version: Version) -> str | None:
    return version.step.operation.value if isinstance(version, Revised) else None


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
