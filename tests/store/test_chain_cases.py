"""Every case of shared/cases/chain, stored in Neo4j and read back."""

import json
import re

import pytest

from gve_graph import InputError
from tests.support.helpers import CHAIN_CASES, chain_case

WITH_DELETED = """
[builder]
include_deleted = true
[renderer]
use = "each-version"
renderer = { use = "text" }
"""


def pairs(features, ids):
    text = json.dumps(features)
    return json.loads(re.sub("|".join(ids) or "$^", lambda found: ids[found[0]], text))


@pytest.mark.parametrize("name", CHAIN_CASES)
def test_case(shared, project, corpus, stored, tmp_path, name):
    case = chain_case(shared, name)
    if "error" in case:
        with pytest.raises(InputError) as raised:
            stored(case["base"], *case["operations"])
        assert raised.value.location.excerpt == case["operations"][case["errorAt"] - 1]
        assert not project.query("MATCH (c:Corpus {id: $id}) RETURN c", {"id": corpus})
        return

    snapshot, expected = stored(case["base"], *case["operations"]), case["expect"]
    versions = project.versions(snapshot)
    ids = {version.operation_id: f"op{version.layer}" for version in versions[1:]}
    assert {v.tag: v.text for v in versions} == expected["versions"]
    assert {v.tag: project.text(snapshot, v.tag) for v in versions} == expected["versions"]
    assert {v.stage: v.tag for v in project.versions(snapshot, stages=True)} == expected["staged"]
    for stage, tag in expected["staged"].items():
        assert project.text(snapshot, stage) == expected["versions"][tag]
    for tag, wanted in expected.get("globalFeatures", {}).items():
        assert pairs(project.features(snapshot, tag).global_features, ids) == wanted
    for tag, wanted in expected.get("nodeFeatures", {}).items():
        assert pairs(project.features(snapshot, tag).nodes, ids) == wanted
    for tag, wanted in expected.get("traceFeatures", {}).items():
        found = pairs(project.features(snapshot, tag, trace=True).nodes, ids)
        traces = {node: sorted(p for p in held if p[0][0] == "$") for node, held in found.items()}
        assert {node: held for node, held in traces.items() if held} == {
            node: sorted(held) for node, held in wanted.items()
        }
    pipeline = tmp_path / "deleted.toml"
    pipeline.write_text(WITH_DELETED)
    for tag, wanted in expected.get("withDeleted", {}).items():
        assert project.export(snapshot, pipeline=pipeline, versions=tag) == wanted
