"""The operations that a commit's layout calls for."""

from dataclasses import replace
from itertools import groupby

from gve_graph.formats.tagml.readings import Readings, first_cells
from gve_graph.model.chain.chain import Version
from gve_graph.model.operations import Kind, NodeId, Operation, Source
from gve_graph.model.run.runner import Runner
from gve_graph.views.marked_items import Strand, Tally, enclosing, variations_of


def taken_branches(strands: list[Strand]) -> list[bool]:
    """For each position, whether the newest text goes through it. A new last branch wins."""
    taken = {-1: True}
    openers = enclosing(strands)
    for position, variation in variations_of(strands).items():
        if position == variation.signs[0]:
            own = variation.signs[:-1]
            known = [n for n in own if strands[n].live and not strands[own[-1]].edited]
            chosen = (known or own)[-1]
            taken |= {n: n == chosen and taken[openers[position]] for n in own}
    return [taken[opener] for opener in openers]


def run_operations(
    runner: Runner, head: Version, strands: list[Strand], skipped: set[int], author: str
) -> list[Strand]:
    """Give every new cell its IDs, and end on the newest text. `skipped` is optional markup.

    A reading that the newest text does not take is in an earlier version, which cannot change.
    If it is edited, it gets a version of its own on a side branch.
    """
    readings = _readings(runner, strands)
    _visit_edited_readings(readings, strands, skipped)
    strands = _with_retired(strands, readings)
    _apply(runner, readings.operations, head, author)
    aside, readings = bool(readings.operations), _readings(runner, strands)
    wanted = []
    for position, (strand, taken) in enumerate(zip(strands, taken_branches(strands), strict=True)):
        read = taken and skipped.isdisjoint(strand.keys)
        if strand.is_text and (read if strand.edited or read != strand.was_read else strand.live):
            wanted.append(position)
    if not readings.change(0, len(strands), wanted) and aside:
        readings.operations.append(Operation(Kind.ANNOTATE, NodeId(0)))
    _apply(runner, readings.operations, head, author)
    return _with_retired(strands, readings)


def _readings(runner: Runner, strands: list[Strand]) -> Readings:
    live = (position for position, strand in enumerate(strands) if strand.cell and strand.live)
    items = [strand.item for strand in strands]
    return Readings(items, live, runner.editor.next_id, runner.chain.versions[-1].layer)


def _visit_edited_readings(readings: Readings, strands: list[Strand], skipped: set[int]) -> None:
    taken, edited = taken_branches(strands), Tally(bool(s.cell and s.edited) for s in strands)
    items = [strand.item for strand in strands]
    marked = (n for n, strand in enumerate(strands) if strand.cell or strand.sign)
    for optional, group in groupby(
        marked, lambda n: bool(taken[n] and strands[n].cell and skipped & strands[n].keys)
    ):
        run = list(group)
        if optional and edited.any(run[0], run[-1] + 1):
            readings.change(run[0], run[-1] + 1, [n for n in run if strands[n].is_text])
    for position, variation in readings.variations.items():
        if position == variation.signs[-1] and taken[position]:  # So the inner ones come first.
            for start, end in variation.branches:
                if edited.any(start, end) and not taken[start + 1]:
                    reading = first_cells(items, readings.variations, start + 1, end)
                    readings.change(variation.signs[0], position, reading)
                    readings.tour(start + 1, end, {})


def _with_retired(strands: list[Strand], readings: Readings) -> list[Strand]:
    result = []
    for position, strand in enumerate(strands):
        for cell in readings.retired.get(position, ()):
            result.append(replace(strand, item=cell, size=0, keys=set(strand.keys), leans=True))
            strand.live = False
        result.append(strand)
    return result


def _apply(runner: Runner, operations: list[Operation], head: Version, author: str) -> None:
    if operations and head is not runner.chain.versions[-1]:
        operations[0].input_tag = head.tag
    for operation in operations:
        operation.sources = (Source(author),) if author else ()
        runner.apply(operation)
