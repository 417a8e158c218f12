"""Lines that a release stored keep their meaning, though they are now typed otherwise."""

from gve_graph import Project
from gve_graph.formats.operations.parser import parse_stored
from gve_graph.model.snapshot import Snapshot

LINE = '"cafe"="bar" [hand=“Mary Shelley”]'


def test_they_survive_edits_history_verifying_and_rewriting(gve, settings, project, corpus):
    snapshot = f"{corpus}/old"
    old = Snapshot("cafe\u0301 cafe\u0301", [parse_stored(LINE.replace("=", "#1=", 1))])
    project._access.writer().store(snapshot, old, "old.gve", replace=False)
    steps = "MATCH (:Snapshot {id: $id})-->(:Version)<-[:PRODUCES]-(o) RETURN o.line AS line"

    assert project.query(steps, {"id": snapshot})[0]["line"].replace("#1", "") == LINE
    assert gve("db", "verify", "--corpus", corpus).stderr.endswith(": 0 damaged.\n")
    with Project(settings) as later:
        later.apply(snapshot, '"café"="pub"')
        later.rewrite(snapshot, later.recipe(snapshot))
        assert later.text(snapshot) == "bar\u0301 pub"
        later.revert(snapshot, 1)

        assert later.text(snapshot) == "bar\u0301 cafe\u0301"
        assert (
            later.recipe(snapshot)
            .operations[0]
            .startswith('"cafe"#1="bar" [hand="“Mary" Shelley”]')
        )
