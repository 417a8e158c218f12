"""Atomic changes, several writers, retries, and the graph's public shape."""

import socket
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import neo4j
import pytest

from gve_graph import ConflictError, DatabaseError, InputError, LimitError, NotFoundError, Project
from gve_graph.store.changes import PendingChange
from tests.support.relay import relay_to

EVERYTHING = """
MATCH (s:Snapshot {id: $id})
MATCH (s)-[:HAS_VERSION|STARTS_AT|ENDS_AT|HAS_VOCABULARY|PRODUCES|INPUT_OF|NEXT*0..12]->(n)
WITH DISTINCT n
RETURN elementId(n) AS element, n, [(n)-[r]->(m) | [type(r), r, elementId(m)]] AS links
ORDER BY element
"""
DESIGNED_READ = """
MATCH (start)<-[:STARTS_AT]-(s:Snapshot {id: $id})-[:ENDS_AT]->(end)
MATCH (s)-[:HAS_VERSION]->(v:Version {tag: $tag})
CALL (start, end, v) {
  MATCH path = shortestPath((start)-[:NEXT*]->(end))
  WHERE all(link IN relationships(path) WHERE link.since <= v.layer < link.until)
  RETURN path
}
RETURN [segment IN nodes(path)[1..-1] | [segment.first, segment.text]] AS pieces,
       [link IN relationships(path) | link.tag] AS tags
"""


def revision(project, snapshot):
    return {info.id: info.revision for info in project.list(snapshot.partition("/")[0])}[snapshot]


def test_the_graph_has_its_public_shape(project, corpus, stored):
    snapshot = stored("a red pen", '"red "- ^2 @first [hand=ink]', '"pen"="hat" [*version^=A]')
    operations = """
        MATCH (:Corpus {id: $corpus})-[:HAS_SNAPSHOT]->(:Snapshot)-[:HAS_VERSION]->(a:Version)
        MATCH (a)-[:INPUT_OF]->(o:Operation)-[:PRODUCES]->(b:Version), (o)-[:REMOVES]->(g:Segment)
        RETURN [a.tag, b.layer, b.stage, o.kind, o.group, o.rank,
                o.removed, o.added, g.first] AS row
        ORDER BY b.layer"""

    assert project.query(DESIGNED_READ, {"id": snapshot, "tag": "v2"}) == [
        {"pieces": [[1, "a "], [10, "hat"]], "tags": ["v0", "v2", "v2"]}
    ]
    assert [row["row"] for row in project.query(operations, {"corpus": corpus})] == [
        ["v0", 1, None, "delete", "first", 2, "red ", None, 3],
        ["v1", 2, "A", "replace", None, None, "pen", "hat", 7],
    ]


def test_character_granularity_holds_for_appended_text_too(project, stored):
    snapshot = stored("ab", granularity="character")

    project.apply(snapshot, '2+]"cd"')

    (row,) = project.query(DESIGNED_READ, {"id": snapshot, "tag": "v1"})
    assert row["pieces"] == [[1, "a"], [2, "b"], [3, "c"], [4, "d"]]


def test_a_bad_operation_in_a_batch_leaves_the_graph_as_it_was(project, stored):
    snapshot = stored("a red pen", '"red "-')
    before = project.query(EVERYTHING, {"id": snapshot})

    with pytest.raises(InputError, match=r"<operations>:2:1: operation 3: node 3 .* is not in v2"):
        project.apply(snapshot, '"e"="i"', "3-", '"a"-')

    assert project.query(EVERYTHING, {"id": snapshot}) == before
    assert [made.tag for made in project.apply(snapshot, '"pen"+]s')] == ["v2"]
    assert project.text(snapshot) == "a pens"


def test_every_change_raises_the_revision(project, stored):
    snapshot = stored("abc")
    project.apply(snapshot, "1-", "2-")
    project.undo(snapshot)
    stored("xyz", replace=True)

    assert revision(project, snapshot) == 4
    assert [version.text for version in project.versions(snapshot)] == ["xyz"]


def test_a_taken_name_needs_replace(project, stored):
    snapshot = stored("first")

    with pytest.raises(ConflictError, match=r"exists already\n  Try: --replace"):
        stored("second")
    with pytest.raises(InputError):
        stored("second", "99-", replace=True)

    assert project.text(snapshot) == "first"


def test_removing_leaves_no_node_behind(project, corpus, stored):
    snapshot = stored("abcdef", "2x2=X [a=1 *b]", "(v0:) 1>]6", "5+[Y")
    project.undo(snapshot)
    elements = [row["element"] for row in project.query(EVERYTHING, {"id": snapshot})]

    project.remove(snapshot, forever=True)

    left = "MATCH (n) WHERE elementId(n) IN $elements RETURN n"
    assert len(elements) > 10
    assert project.query(left, {"elements": elements}) == []
    with pytest.raises(NotFoundError, match="there is no corpus"):
        project.list(corpus)


def test_what_is_missing_is_named_with_what_there_is(project, corpus, stored):
    snapshot = stored("abc", "1- [*version^=draft]", name="sonnet")

    for call in (project.text, project.versions, project.undo, project.remove):
        with pytest.raises(NotFoundError) as raised:
            call(f"{corpus}/sonet")
        assert str(raised.value) == f"there is no snapshot {corpus}/sonet\n  Try: {snapshot}"
    with pytest.raises(NotFoundError, match=r"Try: a tag \(v0, v1\) or a stage \(draft\)"):
        project.text(snapshot, "v7")


def test_the_base_cannot_be_undone(project, stored):
    with pytest.raises(ConflictError, match="has no operation to undo"):
        project.undo(stored("abc"))


def test_a_tag_wins_over_a_stage_and_a_stage_means_its_first_version(project, stored):
    snapshot = stored("abcd", "1- [*version^=v2]", "2- [*version=late]", "3-")

    assert [project.text(snapshot, name) for name in ("v2", "late", None)] == ["cd", "cd", "d"]


def test_the_limit_on_links_holds_for_appending(settings, stored):
    snapshot = stored("abcdefghij")

    with Project(replace(settings, max_links=12)) as project:
        with pytest.raises(LimitError):
            project.apply(snapshot, "2-", "4-", "6-", "8-")
        assert project.text(snapshot) == "abcdefghij"


def test_writers_never_interleave_and_readers_never_see_half_a_change(settings, project, stored):
    snapshot = stored("." * 400)

    def write(letter):
        with Project(settings) as own:
            for number in range(10):
                own.apply(snapshot, f"@{number * 37}+[{letter}", f"@{number * 31}+]{letter}")

    with ThreadPoolExecutor(4) as pool:
        writers = [pool.submit(write, letter) for letter in "ABCD"]
        while not all(writer.done() for writer in writers):
            for text in (project.text(snapshot), project.versions(snapshot)[-1].text):
                assert text.count(".") == 400
                assert all(text.count(letter) % 2 == 0 for letter in "ABCD")
        for writer in writers:
            writer.result()

    letters = [version.operation[-2] for version in project.versions(snapshot)[1:]]
    assert letters[::2] == letters[1::2]
    assert sorted(letters) == sorted("ABCD" * 20)
    assert revision(project, snapshot) == 41


def test_writers_queue_for_a_snapshot_without_deadlocks(project, stored, caplog):
    snapshot = stored(".")

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda _: project.acting("one").apply(snapshot, '1+["x"'), range(40)))

    assert project.text(snapshot) == "x" * 40 + "."
    assert "DeadlockDetected" not in caplog.text  # The driver logs each retry.


def test_a_writer_that_queues_behind_a_removal_finds_the_snapshot_gone(project, stored):
    def append(snapshot):
        with pytest.raises(NotFoundError):  # noqa: PT012
            for _ in range(1000):
                project.acting("one").apply(snapshot, '1+["x"')

    for number in range(3):
        snapshot = stored(".", name=f"s{number}")
        with ThreadPoolExecutor(4) as pool:
            writers = [pool.submit(append, snapshot) for _ in range(4)]
            project.apply(snapshot, '1+["y"')
            project.remove(snapshot)
        for writer in writers:
            writer.result()


def test_a_load_replaces_a_snapshot_that_is_removed_just_before_its_lock(
    project, stored, monkeypatch
):
    stored("keeps the corpus", name="other")
    snapshot = stored("old")

    def remove_and_lock(*arguments):
        monkeypatch.undo()
        project.remove(snapshot)
        return PendingChange.lock(*arguments)

    monkeypatch.setattr(PendingChange, "lock", remove_and_lock)
    stored("new", replace=True)

    assert (project.text(snapshot), revision(project, snapshot)) == ("new", 2)


def test_a_list_leaves_out_what_is_removed_while_it_is_read(settings, project, corpus):
    names = [f"{corpus}-{number}" for number in range(6)]
    for name in names:
        project.views.define(name, {"includeLayers": ["L"]})
        project.tokens.create(name, "reader")

    with relay_to(settings.uri) as relay, Project(replace(settings, uri=relay.uri)) as paused:
        paused.list()
        relay.pause_next_read(lambda: [project.views.remove(name) for name in names])
        views = paused.views.list()
        relay.pause_next_read(lambda: [project.tokens.revoke(name) for name in names])
        tokens = paused.tokens.list()

    assert all(view.name for view in views)
    assert all(token.name and token.role for token in tokens)
    # Had the server read all rows before the removal, the test would prove nothing.
    assert names[-1] not in [item.name for item in (*views, *tokens)]


def test_of_two_loads_of_one_name_one_is_refused(settings, corpus, tmp_path):
    def load(number):
        path = tmp_path / str(number) / "s.txt"
        path.parent.mkdir()
        path.write_text(f"text {number}")
        with Project(settings) as own:
            try:
                return own.load(path, corpus=corpus).stored
            except ConflictError:
                return []

    with ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(load, range(4)), []) == [f"{corpus}/s"]  # noqa: RUF017


@pytest.mark.parametrize("delivered", [True, False])
def test_a_change_whose_commit_is_cut_off_applies_once(
    settings, project, corpus, stored, tmp_path, delivered
):
    snapshot = stored("abc", "1-", "2-")
    (tmp_path / "new.txt").write_text("new")

    with relay_to(settings.uri) as relay, Project(replace(settings, uri=relay.uri)) as cut:
        cut.text(snapshot)
        relay.lose_next_commit(delivered=delivered)
        assert cut.undo(snapshot).tag == "v2"
        relay.lose_next_commit(
            delivered=delivered, meanwhile=lambda: project.apply(snapshot, "@0+[B")
        )
        cut.apply(snapshot, "3+]A")
        assert project.text(snapshot) == "BbcA"
        relay.lose_next_commit(delivered=delivered)
        cut.load(tmp_path / "new.txt", corpus=corpus, replace=True)
        assert revision(project, f"{corpus}/new") == 1
        relay.lose_next_commit(delivered=delivered)
        cut.remove(snapshot)

    assert relay.lost == 4
    assert [info.id for info in project.list(corpus)] == [f"{corpus}/new"]


def test_a_retried_removal_spares_a_snapshot_loaded_meanwhile(settings, project, stored):
    snapshot = stored("old")

    with relay_to(settings.uri) as relay, Project(replace(settings, uri=relay.uri)) as cut:
        cut.text(snapshot)
        relay.lose_next_commit(delivered=True, meanwhile=lambda: stored("new"))
        cut.remove(snapshot)

    assert project.text(snapshot) == "new"


def test_a_server_that_is_too_old_is_named(settings):
    with relay_to(settings.uri) as relay, Project(replace(settings, uri=relay.uri)) as project:
        relay.version = b"5.9"
        with pytest.raises(DatabaseError, match=r"is Neo4j/5\.9\.0+, and gve-graph needs 5\.26 or"):
            project.list()


def test_routing_works(settings, stored):
    snapshot = stored("abc")

    with Project(replace(settings, uri=settings.uri.replace("bolt", "neo4j", 1))) as routed:
        routed.apply(snapshot, "2-")
        assert routed.text(snapshot) == "ac"


def test_a_graph_edited_by_hand_is_reported_not_misread(settings, stored):
    snapshot = stored("abcdef", "3-")
    with neo4j.GraphDatabase.driver(
        settings.uri, auth=(settings.user, settings.password)
    ) as driver:
        cut = "MATCH (:Snapshot {id: $id})-[:STARTS_AT]->()-[:NEXT]->(g) SET g.text = 'a'"
        driver.execute_query(cut, id=snapshot, database_=settings.database)

    with Project(settings) as project:
        for call in (project.text, project.versions, project.undo):
            with pytest.raises(DatabaseError, match="does not fit together"):
                call(snapshot)


def test_an_unreachable_server_is_explained(settings):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        uri = f"bolt://127.0.0.1:{unused.getsockname()[1]}"
        with pytest.raises(DatabaseError, match=r"does not answer(.|\n)*check GVE_NEO4J_URI"):
            Project(replace(settings, uri=uri)).list()


@pytest.mark.parametrize(
    ("change", "hint"),
    [
        ({"uri": "http://127.0.0.1"}, "the form neo4j://HOST:7687"),
        ({"password": "wrong"}, "check GVE_NEO4J_USER and GVE_NEO4J_PASSWORD"),
        ({"database": "absent"}, "check GVE_NEO4J_DATABASE"),
    ],
)
def test_wrong_settings_are_explained(settings, change, hint):
    with pytest.raises(DatabaseError) as raised:
        Project(replace(settings, **change)).list()

    assert raised.value.hint.startswith(hint)
