"""Markup through random branching recipes, against a plain model with a set per version."""

from dataclasses import replace

from hypothesis import given, settings
from hypothesis import strategies as st

from gve_graph import Project
from gve_graph.export import render
from gve_graph.formats.operations.writer import format_operation
from gve_graph.model.markup.extents import extents
from gve_graph.model.operations import MOVES, Kind
from gve_graph.model.run.runner import Runner
from gve_graph.model.stated_markup import Markup, Seen
from tests.support.helpers import read_one, write_gve
from tests.support.strategies import snapshots

few = settings(max_examples=settings().max_examples // 4)


def ids_of(spans):
    return [n for first, size in spans for n in range(first, first + size)]


def order(chain, version):
    return ids_of((segment.first, segment.size) for segment in chain.path(version))


def carry(marked, version, new, forward):
    """The marked IDs after one step, by the rules as the manual words them."""
    step, kind = version.step, version.step.operation.kind
    passage, other, added = (set(ids_of(s)) for s in (step.passage, step.other, step.added))

    def neighbours(ids):
        places = [n for n, node in enumerate(new) if node in ids]
        return [0 <= n < len(new) and new[n] in marked for n in (places[0] - 1, places[-1] + 1)]

    if kind is Kind.ANNOTATE or (kind in (*MOVES, Kind.SWAP) and marked <= passage):
        return marked
    if kind is Kind.SWAP:
        if marked <= other:
            return marked
        gained = (passage if other <= marked else set()) | (other if passage <= marked else set())
        return (marked - passage - other) | gained
    if kind in MOVES:
        inside = any(neighbours(passage)) if passage <= marked else all(neighbours(passage))
        return marked | passage if inside else marked - passage
    gone, come = (passage, added) if forward else (added, passage)
    joins = gone <= marked if gone else all(neighbours(come))
    return (marked - gone) | (come if joins else set())


def expected(chain, seed, ranges):
    ids = order(chain, seed)
    sets = {seed: {node for start, end in ranges for node in ids[start:end]}}

    def step(version, source, target):
        new = order(chain, target)
        unmoved = new == order(chain, source)
        return sets[source] if unmoved else carry(sets[source], version, new, target is version)

    while seed.layer:
        sets[seed.parent] = step(seed, seed, seed.parent)
        seed = seed.parent
    for version in chain.revised:
        if version not in sets:
            sets[version] = step(version, version.parent, version)
    return sets


def some_ranges(data, length):
    cuts = sorted(data.draw(st.sets(st.integers(0, length), min_size=1, max_size=4)))
    return tuple(zip(cuts[::2], cuts[1::2], strict=False)) or ((cuts[0],) * 2,)


def everywhere(chain):
    return {v.tag: [(e.markup.number, e.ranges) for e in extents(chain, v)] for v in chain.versions}


@settings(max_examples=settings().max_examples * 2)
@given(snapshot=snapshots(), data=st.data())
def test_markup_follows_the_text_both_ways_and_undo_restores_it(snapshot, data):
    count = data.draw(st.integers(0, len(snapshot.operations)))
    runner = Runner(replace(snapshot, operations=snapshot.operations[:count]))
    chain = runner.chain
    seeds = [data.draw(st.sampled_from(chain.versions)) for _ in range(3)]
    places = [Seen(some_ranges(data, seed.length), seed.tag) for seed in seeds]
    added = runner.mark([(Markup("m"), place) for place in places])
    before = everywhere(chain)
    for operation in snapshot.operations[count:]:
        runner.apply(operation)

    for markup, seed, place in zip(added, seeds, places, strict=True):
        for version, marked in expected(chain, seed, place.ranges).items():
            ids = order(chain, version)
            found = [e.ranges for e in extents(chain, version) if e.markup.number == markup.number]
            assert {n for ranges in found for a, b in ranges for n in ids[a:b]} == marked
            assert all(len(ranges) == 1 or all(a < b for a, b in ranges) for ranges in found)
        latest = chain.versions[-1]
        if seed.layer == 0:  # Going forward, nothing is lost: at worst it is empty.
            assert markup.number in [e.markup.number for e in extents(chain, latest)]
    at_once = Runner(snapshot)
    at_once.mark([(Markup("m"), place) for place in places])
    assert everywhere(at_once.chain) == everywhere(chain)
    for name in ("gve", "json"):
        again = Runner(read_one(render(chain, "test/s", name), f"s.{name}")).chain
        assert everywhere(again) == everywhere(chain)
        assert again.marking.items == chain.marking.items
    for _ in snapshot.operations[count:]:
        runner.undo()
    assert everywhere(chain) == before


COVERED = """
MATCH (s:Snapshot {id: $id})-[:HAS_VERSION]->(v), (s)-[:HAS_MARKUP]->(m)-[c:COVERS]->(segment)
WHERE c.since <= v.layer < c.until
RETURN v.tag AS tag, m.number AS number, sum(size(segment.text)) AS size
"""


@few
@given(snapshot=snapshots(max_operations=6), data=st.data())
def test_the_graph_keeps_markup_and_every_revision_comes_back(
    project, settings, corpus, tmp_path, snapshot, data
):
    name, waiting = f"{corpus}/s", list(snapshot.operations)
    twin = Runner(replace(snapshot, operations=[]))
    project.load(write_gve(twin.chain.snapshot(), tmp_path / "s.gve"), corpus=corpus, replace=True)
    states = {}
    with Project(settings) as other:
        for _ in range(8):
            states[project.info(name).revision] = project.export(name, "gve")
            writer, chain = data.draw(st.sampled_from([project, other])), twin.chain
            action = data.draw(st.sampled_from(["mark", "apply", "apply", "undo", "unmark"]))
            seed = data.draw(st.sampled_from(chain.versions))
            if action == "apply" and waiting:
                writer.apply(name, format_operation(twin.apply(waiting.pop(0)).step.operation))
            elif action == "undo" and chain.revised:
                waiting.insert(0, twin.undo().step.operation)
                writer.undo(name)
            elif action == "unmark" and chain.marking.items:
                number = data.draw(st.sampled_from(sorted(chain.marking.items)))
                twin.marker.remove([number])
                writer.markup.remove(name, number)
            elif seed.length:
                start = data.draw(st.integers(0, seed.length - 1))
                end, point = (
                    data.draw(st.integers(start + 1, seed.length)),
                    data.draw(st.booleans()),
                )
                options = {"version": seed.tag, "milestone": point, "annotations": {"n": [1, 2]}}
                added = writer.markup.add(name, "m", f"@{start}x{end - start}", **options)
                markup = Markup("m", (), {"n": [1, 2]}, point, added.number)
                twin.mark([(markup, Seen(((start, start if point else end),), seed.tag))])
            assert project.export(name, "gve") == render(chain, name, "gve")

    assert project.verify(corpus).damaged == []
    sizes = {
        (tag, number): sum(end - start for start, end in ranges)
        for tag, found in everywhere(twin.chain).items()
        for number, ranges in found
    }
    rows = project.query(COVERED, {"id": name})
    assert {(r["tag"], r["number"]): r["size"] for r in rows} == {
        k: n for k, n in sizes.items() if n
    }
    for revision in data.draw(st.permutations(list(states)))[:3]:
        project.revert(name, revision)
        assert project.export(name, "gve") == states[revision]
