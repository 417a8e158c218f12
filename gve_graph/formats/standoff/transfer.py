"""Transfers properties from one version to others, by the rules that all markup follows."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from gve_graph.collate import revise
from gve_graph.collate.subsequence import common_ends
from gve_graph.formats.standoff.properties import Property
from gve_graph.model.chain.chain import Version
from gve_graph.model.chain.covers import Covers
from gve_graph.model.markup.extents import ranges_in
from gve_graph.model.operations import Index, Kind, Operation
from gve_graph.model.run.markup_placing import Placer
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Snapshot
from gve_graph.model.stated_markup import Markup, Seen, Stated

Ranges = list[tuple[int, int]]


def trial_covers(runner: Runner, places: Mapping[int, Seen | Stated]) -> list[Covers]:
    """Work out where markup with these numbers and places would lie, without marking it."""
    items = [(Markup("", number=number), place) for number, place in places.items()]
    return Placer(runner.cursor, runner.max_links).place(items)


def transfer(
    runner: Runner, properties: Sequence[Property], source: Version, targets: Sequence[Version]
) -> Mapping[Version, list[Ranges]]:
    """Return each property's ranges in each target. A property that is removed has none."""
    places = {number: (item.start, item.end) for number, item in enumerate(properties, 1)}
    # A milestone inside deleted text is removed. A probe on its two neighbours detects that.
    probes = {
        number + len(properties): (start - 1, end + 1)
        for number, (start, end) in places.items()
        if 0 < start == end < source.length
    }
    seen = {number: Seen((at,), source.tag) for number, at in (places | probes).items()}
    covers = trial_covers(runner, seen)[0]

    def outcome(found: dict[int, Ranges], number: int) -> Ranges:
        (start, end), probe = places[number], number + len(properties)
        if start < end:
            return [(a, b) for a, b in found[number] if a < b]
        return [] if probe in probes and all(a == b for a, b in found[probe]) else found[number]

    found = ((target, ranges_in(runner.chain, covers, target)) for target in targets)
    return {target: [outcome(ranges, number) for number in places] for target, ranges in found}


def transfer_between_texts(
    properties: Sequence[Property], old: str, new: str, max_links: int
) -> list[Ranges]:
    """Transfer properties as `transfer` does, across the difference of two texts.

    Texts are compared by words. Where a property ends inside a changed word, the unchanged letters
    are kept, so that it has them to lie on.
    """
    edges = {offset + 1 for item in properties for offset in (item.start, item.end)}
    rough = Runner(Snapshot(old, revise(old, new)), max_links=max_links).chain
    operations = []
    for step in (version.step for version in rough.revised):
        if step.operation.kind is Kind.REPLACE and any(
            not edges.isdisjoint(range(first + 1, first + size)) for first, size in step.passage
        ):
            operations.append(_narrowed(step.operation, rough.spell(step.passage)))
        else:
            operations.append(step.operation)
    runner = Runner(Snapshot(old, operations), max_links=max_links)
    versions = runner.chain.versions
    return transfer(runner, properties, versions[0], versions[-1:])[versions[-1]]


def _narrowed(operation: Operation, removed: str) -> Operation:
    assert isinstance(operation.at, Index)
    added = operation.value or ""
    head, tail = common_ends(list(removed), list(added))
    start, run = operation.at.index + head, len(removed) - head - tail
    value = added[head : len(added) - tail] or None
    if run:
        kind = Kind.REPLACE if value else Kind.DELETE
        return replace(operation, kind=kind, at=Index(start, run), value=value)
    if head:
        return Operation(Kind.ADD_AFTER, Index(start - 1), value=value)
    return Operation(Kind.ADD_BEFORE, Index(start), value=value)
