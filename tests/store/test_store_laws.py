"""The graph against the naive interpreter, however a snapshot got there."""

from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gve_graph import InputError, Project
from gve_graph.formats.operations.writer import format_operation
from tests.support.helpers import write_gve
from tests.support.naive import Interpreter
from tests.support.strategies import ANY_CHARACTERS, snapshots

few = settings(max_examples=settings().max_examples * 2 // 5)

# What a user's own Cypher sees, by the one test on `since` and `until`.
STORED_FEATURES = """
MATCH (s:Snapshot {id: $id})-[:HAS_VERSION]->(v)
MATCH (s)-[:HAS_VERSION]->(made)<-[:PRODUCES]-(op)<-[f:HAS_FEATURE]-(holder)
WHERE f.since <= v.layer < f.until
WITH v, made, f, coalesce(holder.first, 0) AS first, coalesce(size(holder.text), 1) AS size
UNWIND range(first, first + size - 1) AS node
WITH v, node, f ORDER BY made.layer, f.position
RETURN v.tag AS tag, node, collect([f.name, f.value]) AS features
"""


def explicit(features):
    return [tuple(pair) for pair in features if pair[0] not in ("opid", "del")]


def assert_agrees(project, snapshot_id, snapshot):
    model = Interpreter(snapshot)
    versions = project.versions(snapshot_id)
    assert [(v.tag, v.parent, v.stage, v.text) for v in versions] == [
        (tag, state.parent, model.stage(tag), model.text(tag))
        for tag, state in model.versions.items()
    ]
    assert project.text(snapshot_id) == model.text(model.latest)
    wanted = {}
    for tag, state in model.versions.items():
        characters = project.characters(snapshot_id, tag)
        assert (characters.text, characters.ids) == (model.text(tag), state.ids)
        features = project.features(snapshot_id, tag, trace=True)
        assert features.global_features == model.global_features(tag)
        own = model.node_features(tag)
        assert features.nodes.keys() == own.keys() | state.traces.keys()
        for node, held in features.nodes.items():
            count = len(own.get(node, []))
            assert held[:count] == own.get(node, [])
            assert sorted(held[count:]) == sorted(state.traces.get(node, []))
        for node, held in (own | {0: model.global_features(tag)}).items():
            wanted[tag, node] = explicit(held)
    rows = project.query(STORED_FEATURES, {"id": snapshot_id})
    found = {(row["tag"], row["node"]): explicit(row["features"]) for row in rows}
    assert {k: v for k, v in found.items() if v} == {k: v for k, v in wanted.items() if v}


def operations_of(project, snapshot_id):
    query = """MATCH (:Snapshot {id: $id})-[:HAS_VERSION]->(v)<-[:PRODUCES]-(op)
               RETURN op ORDER BY v.layer"""
    return project.query(query, {"id": snapshot_id})


@few
@given(snapshot=snapshots(ANY_CHARACTERS), granularity=st.sampled_from(["segment", "character"]))
def test_a_loaded_snapshot_reads_back(project, corpus, tmp_path, snapshot, granularity):
    path = write_gve(snapshot, tmp_path / "s.gve")

    project.load(path, corpus=corpus, replace=True, granularity=granularity)

    assert_agrees(project, f"{corpus}/s", snapshot)


@few
@given(snapshot=snapshots(ANY_CHARACTERS), data=st.data())
def test_appending_equals_loading_and_undo_restores(
    project, settings, corpus, tmp_path, snapshot, data
):
    """Two projects take turns, so that each must also pick up from what the other stored."""
    operations, name = snapshot.operations, f"{corpus}/s"
    granularity = data.draw(st.sampled_from(["segment", "segment", "character"]))
    options = {"corpus": corpus, "replace": True, "granularity": granularity}
    project.load(write_gve(snapshot, tmp_path / "whole.gve"), **options)
    count = data.draw(st.integers(0, len(operations) // 2))
    project.load(
        write_gve(replace(snapshot, operations=operations[:count]), tmp_path / "s.gve"), **options
    )

    with Project(settings) as other:
        writers = st.sampled_from([project, project, other])

        def append_from(count):
            while count < len(operations):
                batch = operations[count : count + data.draw(st.integers(1, 3))]
                writer, lines = data.draw(writers), list(map(format_operation, batch))
                if data.draw(st.booleans()):
                    with pytest.raises(InputError):
                        writer.apply(name, lines, "(v0:) @1<>@999")
                    assert len(project.versions(name)) == count + 1
                writer.apply(name, lines)
                count += len(batch)
            assert_agrees(project, name, snapshot)
            assert project.verify(corpus).damaged == []
            assert operations_of(project, name) == operations_of(project, f"{corpus}/whole")

        append_from(count)
        count = data.draw(st.integers(0, len(operations)))
        for operation in reversed(operations[count:]):
            assert data.draw(writers).undo(name).operation_id == operation.id
        assert_agrees(project, name, replace(snapshot, operations=operations[:count]))
        append_from(count)
