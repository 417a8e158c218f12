"""The `gve.*` Cypher functions."""

import zipfile

import neo4j
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gve_graph import DatabaseError, InputError
from gve_graph.store.functions import FUNCTIONS
from tests.support.helpers import write_gve
from tests.support.naive import Interpreter
from tests.support.strategies import ANY_CHARACTERS, snapshots

pytestmark = pytest.mark.usefixtures("with_functions")

SNAPSHOT = "MATCH (s:Snapshot {id: $id}) "
OPERATIONS = SNAPSHOT + "MATCH (s)-[:HAS_VERSION]->(v)<-[:PRODUCES]-(op) "


@pytest.fixture
def driver(settings):
    with neo4j.GraphDatabase.driver(settings.uri, auth=(settings.user, settings.password)) as bare:
        yield bare


def value(project, snapshot, expression, **parameters):
    rows = project.query(f"{SNAPSHOT} RETURN {expression} AS it", {"id": snapshot, **parameters})
    return rows[0]["it"]


def test_the_guard_knows_each_function(project):
    listed = "SHOW USER DEFINED FUNCTIONS YIELD name WHERE name STARTS WITH 'gve.'"

    assert sorted(row["name"] for row in project.query(listed)) == sorted(FUNCTIONS)


@settings(max_examples=settings().max_examples // 5)
@given(snapshot=snapshots(ANY_CHARACTERS), granularity=st.sampled_from(["segment", "character"]))
def test_texts_segments_and_contexts_agree_with_the_naive_interpreter(
    project, corpus, tmp_path, snapshot, granularity
):
    model, path = Interpreter(snapshot), write_gve(snapshot, tmp_path / "s.gve")
    (stored,) = project.load(path, corpus=corpus, granularity=granularity, replace=True).stored
    query = """MATCH (:Snapshot {id: $id})-[:HAS_VERSION]->(v)
        OPTIONAL MATCH (v)<-[:PRODUCES]-(op)
        RETURN v.tag AS tag, gve.text(v) AS text, gve.segments(v) AS segments, op.kind AS kind,
               gve.context(op, 1000) AS whole, gve.context(op, 2) AS near"""

    for tag, text, segments, kind, whole, near in map(
        dict.values, project.query(query, {"id": stored})
    ):
        state = model.versions[tag]
        assert text == model.text(tag)
        assert [g["first"] + n for g in segments for n in range(len(g["text"]))] == state.ids
        if kind is None or (kind == "annotate" and not whole["removed"]):
            continue
        assert whole["left"] + whole["removed"] + whole["right"] == model.text(state.parent)
        if not kind.startswith(("move", "swap")):
            assert whole["left"] + whole["added"] + whole["right"] == text
        assert near == whole | {"left": whole["left"][-2:], "right": whole["right"][:2]}


@pytest.mark.parametrize(
    ("operation", "context"),
    [
        ('"red"="blue"', ["a ", "red", "blue", " pe"]),
        ('"red "-', ["a ", "red ", "", "pen"]),
        ('"pen"+]s', ["pen", "", "s", ""]),
        ('"red ">["a"', ["a ", "red ", "", "pen"]),
        ('"red"<>"pen"', ["a ", "red", "pen", " pe"]),
        ('"red": [ink=blue]', ["a ", "red", "red", " pe"]),
        ("0: [*draft]", ["", "", "", ""]),
    ],
)
def test_the_context_of_each_kind(project, stored, operation, context):
    query = OPERATIONS + "RETURN gve.context(op, 3) AS it"

    (row,) = project.query(query, {"id": stored("a red pen", operation)})

    assert [row["it"][key] for key in ("left", "removed", "added", "right")] == context


def test_a_version_is_found_by_tag_or_stage(project, stored):
    snapshot = stored("abcde", "1- [*version=draft]", "2-", "3- [*version^=v1]", "4-")
    names = ["v2", "draft", "v1", None, "no such stage"]

    tags = value(project, snapshot, "[n IN $names | gve.version(s, n).tag]", names=names)

    assert tags == ["v2", "v1", "v1", "v4", None]


def test_a_markup_has_its_text_in_each_version(project, corpus, tmp_path):
    path = tmp_path / "s.tagml"
    path.write_text("[t>[q>one two<-q] said [pb] [n>he<n] [+q>three<q]<t]")
    (snapshot,) = project.load(path, corpus=corpus).stored
    project.apply(snapshot, '"one"<>"two"\n"he"#1-')
    query = """MATCH (m)<-[:HAS_MARKUP]-(:Snapshot {id: $id})-[:HAS_VERSION]->(v)
        WITH m, v ORDER BY v.layer RETURN m.name AS name, collect([gve.covered(m, v)]) AS texts"""

    found = {row["name"]: row["texts"] for row in project.query(query, {"id": snapshot})}

    assert found["q"] == [["one twothree"], ["two onethree"], ["two onethree"]]
    assert found["t"][1] == ["two one said  he three"]
    assert found["pb"] == [[""], [""], [""]]
    assert found["n"] == [["he"], ["he"], [""]]


def test_a_markup_has_no_text_before_its_words_are_written(project, stored):
    snapshot = stored("a", '1+]" pen"')
    project.markup.add(snapshot, "thing", '"pen"')
    texts = "[n IN ['v0', 'v1'] | [(s)-[:HAS_MARKUP]->(m) | gve.covered(m, gve.version(s, n))]]"

    assert value(project, snapshot, texts) == [[None], ["pen"]]


def test_null_gives_null(project, stored):
    calls = """[gve.version(null, 'v0'), gve.text(null), gve.segments(null), gve.context(null, 1),
        gve.context(s, null), gve.covered(null, s), gve.covered(s, null)]"""

    assert value(project, stored("a"), calls) == [None] * 7


@pytest.mark.parametrize(
    ("call", "problem"),
    [
        ("gve.text(s)", "gve.text needs a node (:Version), and got (:Snapshot)"),
        ("gve.segments(op)", "gve.segments needs a node (:Version), and got (:Operation)"),
        ("gve.version(v, null)", "gve.version needs a node (:Snapshot), and got (:Version)"),
        ("gve.covered(v, v)", "gve.covered needs a node (:Markup), and got (:Version)"),
        ("gve.context(v, 1)", "gve.context needs a node (:Operation), and got (:Version)"),
        ("gve.context(op, -1)", "gve.context needs 0 or more characters, not -1"),
        ("gve.txt(v)", "Unknown function 'gve.txt'"),
    ],
)
def test_a_wrong_call_is_explained(project, stored, call, problem):
    with pytest.raises(InputError) as raised:
        project.query(f"{OPERATIONS} RETURN {call}", {"id": stored("ab", "1-")})

    assert raised.value.problem == problem


def test_a_markup_and_a_version_must_share_their_snapshot(project, stored):
    one, other = stored("a pen", name="one"), stored("a hat", name="other")
    project.markup.add(one, "thing", '"pen"')
    query = """MATCH (:Snapshot {id: $one})-[:HAS_MARKUP]->(m), (s:Snapshot {id: $other})
        RETURN gve.covered(m, gve.version(s, null))"""

    with pytest.raises(InputError) as raised:
        project.query(query, {"one": one, "other": other})

    assert raised.value.problem == f"gve.covered got a markup of {one} and a version of {other}"


@pytest.mark.parametrize(
    "damage",
    [
        "DELETE link",
        "DELETE link CREATE (added)-[:NEXT {since: 1, until: 2}]->(added)",
        "SET added.text = 'b'",
    ],
)
def test_a_broken_chain_is_an_error(project, settings, driver, stored, damage):
    snapshot = stored("a red pen", '"red"="big"')
    query = f"{OPERATIONS} MATCH (op)-[:ADDS]->(added)-[link:NEXT]->() {damage}"
    driver.execute_query(query, id=snapshot, database_=settings.database)

    with pytest.raises(DatabaseError) as raised:
        value(project, snapshot, "gve.text(gve.version(s, 'v1'))")

    assert raised.value.problem == f"the chain of version v1 of {snapshot} is broken"
    assert raised.value.hint.endswith("load the snapshot anew with --replace")
    assert project.text(snapshot, "v0") == "a red pen"
    with pytest.raises(DatabaseError, match="does not fit together"):
        project.text(snapshot, "v1")


def test_calls_within_one_row_heed_the_timeout(settings, driver, stored):
    # Neo4j looks at the clock only between rows, and this one row would take days.
    endless = """WITH gve.version(s, null) AS v
        RETURN reduce(n = 0, i IN range(1, 2000000000) | n + size(gve.text(v)))"""
    snapshot = stored("a" * 500, granularity="character")

    with (
        driver.session(database=settings.database) as session,
        pytest.raises(neo4j.exceptions.ClientError) as raised,
    ):
        session.run(neo4j.Query(SNAPSHOT + endless, timeout=0.2), id=snapshot).consume()

    assert "TransactionTimedOut" in raised.value.code


def test_the_jar_is_written_for_another_server(gve, tmp_path):
    gve("db", "functions", "-o", tmp_path / "new" / "plugins")
    (tmp_path / "file").touch()

    with zipfile.ZipFile(tmp_path / "new" / "plugins" / "gve-functions.jar") as jar:
        assert "gve/GveFunctions.class" in jar.namelist()
    assert "cannot be written" in gve("db", "functions", "-o", tmp_path / "file", status=1).stderr
