"""Works out and applies the operations that a commit's edited layout needs."""

from dataclasses import replace
from itertools import groupby

from gve_graph.formats.tagml.layout import PositionSet
from gve_graph.formats.tagml.readings import Readings, first_cells
from gve_graph.model.chain.chain import Version
from gve_graph.model.operations import Kind, NodeId, Operation, Source
from gve_graph.model.run.runner import Runner
from gve_graph.views.marked_items import MarkedItem, enclosing, variations_of


def taken_branches(items: list[MarkedItem]) -> list[bool]:
    """Say for each position whether the newest text goes through it.

    A last branch that the commit has added is taken in place of the branch taken before.
    """
    taken = {-1: True}
    openers = enclosing(items)
    for position, variation in variations_of(items).items():
        if position == variation.signs[0]:
            own = variation.signs[:-1]
            known = [n for n in own if items[n].live and not items[own[-1]].edited]
            chosen = (known or own)[-1]
            taken |= {n: n == chosen and taken[openers[position]] for n in own}
    return [taken[opener] for opener in openers]


def run_operations(
    runner: Runner, head: Version, items: list[MarkedItem], skipped: set[int], author: str
) -> list[MarkedItem]:
    """Apply operations that give every new cell its IDs and end on the newest text.

    `skipped` has the numbers of the optional markup whose text the newest version leaves out.

    A reading that the newest text does not take is in an earlier version, which cannot change. If
    it is edited, it gets a version of its own on a side branch.
    """
    readings = _readings(runner, items)
    _visit_edited_readings(readings, items, skipped)
    items = _with_retired(items, readings)
    _apply(runner, readings.operations, head, author)
    aside, readings = bool(readings.operations), _readings(runner, items)
    wanted = []
    for position, (marked, taken) in enumerate(zip(items, taken_branches(items), strict=True)):
        read = taken and skipped.isdisjoint(marked.keys)
        if marked.is_text and (read if marked.edited or read != marked.was_read else marked.live):
            wanted.append(position)
    if not readings.change(0, len(items), wanted) and aside:
        readings.operations.append(Operation(Kind.ANNOTATE, NodeId(0)))
    _apply(runner, readings.operations, head, author)
    return _with_retired(items, readings)


def _readings(runner: Runner, items: list[MarkedItem]) -> Readings:
    live = (position for position, marked in enumerate(items) if marked.cell and marked.live)
    plain = [marked.item for marked in items]
    return Readings(plain, live, runner.editor.next_id, runner.chain.versions[-1].layer)


def _visit_edited_readings(readings: Readings, items: list[MarkedItem], skipped: set[int]) -> None:
    taken = taken_branches(items)
    edited = PositionSet(bool(s.cell and s.edited) for s in items)
    plain = [marked.item for marked in items]
    positions = (n for n, marked in enumerate(items) if marked.cell or marked.sign)
    for optional, group in groupby(
        positions, lambda n: bool(taken[n] and items[n].cell and skipped & items[n].keys)
    ):
        run = list(group)
        if optional and edited.any(run[0], run[-1] + 1):
            readings.change(run[0], run[-1] + 1, [n for n in run if items[n].is_text])
    for position, variation in readings.variations.items():
        if position == variation.signs[-1] and taken[position]:  # So the inner ones come first.
            for start, end in variation.branches:
                if edited.any(start, end) and not taken[start + 1]:
                    reading = first_cells(plain, readings.variations, start + 1, end)
                    readings.change(variation.signs[0], position, reading)
                    readings.visit_readings(start + 1, end, {})


def _with_retired(items: list[MarkedItem], readings: Readings) -> list[MarkedItem]:
    """Put before each cell that was typed anew the cells that it replaces."""
    result = []
    for position, marked in enumerate(items):
        for cell in readings.retired.get(position, ()):
            result.append(replace(marked, item=cell, size=0, keys=set(marked.keys), replaced=True))
            marked.live = False
        result.append(marked)
    return result


def _apply(runner: Runner, operations: list[Operation], head: Version, author: str) -> None:
    if operations and head is not runner.chain.versions[-1]:
        operations[0].input_tag = head.tag
    for operation in operations:
        operation.sources = (Source(author),) if author else ()
        runner.apply(operation)
