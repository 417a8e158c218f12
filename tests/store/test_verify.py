"""`gve db verify` notices what a Neo4j client has changed, and `--repair` takes it back."""

import json
from concurrent.futures import ThreadPoolExecutor

import neo4j
import pytest

from gve_graph import DatabaseError
from tests.support.released import FILES

BASE = "(s)-[:STARTS_AT]->()-[:NEXT {since: 0}]->"
STEP = "(s)-[:HAS_VERSION]->()<-[:PRODUCES]-"
MARKUP = "(s)-[:HAS_MARKUP]->"
SOURCE = "(s)-[:HAS_SOURCE]->"
CHANGES = [
    (f"{BASE}(x) SET x.text = 'O' + substring(x.text, 1)", "segments"),
    (f"{STEP}()-[:ADDS]->(x {{text: '2'}}) SET x.text = '7'", "segments"),
    (f"{STEP}()-[:ADDS]->(x {{text: '2'}}) DETACH DELETE x", "segments"),
    (f"{BASE}(x) REMOVE x:Segment", "segments"),
    (f"{BASE}()-[x:NEXT {{since: 0}}]->() DELETE x", "links"),
    (f"{BASE}()-[x:NEXT {{since: 0}}]->() SET x.until = 99", "links"),
    (f"{STEP}()-[:ADDS]->({{text: '2'}})-[x:NEXT]->() DELETE x", "links"),
    (f"{BASE}(x) CREATE (x)-[:NEXT {{since: 50, until: 51}}]->(:Segment {{first: 999}})", "links"),
    ("(s)-[:STARTS_AT]->(x) DETACH DELETE x", "links"),
    ("(s)-[:HAS_VERSION]->(x {layer: 2}) SET x.stage = 'other'", "versions"),
    ("(s)-[:HAS_VERSION]->(x {layer: 0}) SET x.length = 1", "versions"),
    ("(s)-[:HAS_VERSION]->(x {layer: 3}) DETACH DELETE x", "versions"),
    (f"{STEP}(x {{hand: 'ink'}}) SET x.hand = 'pencil'", "operations"),
    (f"{STEP}(x {{kind: 'delete'}}) SET x.line = '1-'", "operations"),
    (f"{STEP}(x {{kind: 'replace'}}) DETACH DELETE x", "operations"),
    (f"{STEP}()-[x:REMOVES]->() DELETE x", "operations"),
    (f"{STEP}()<-[x:HAS_FEATURE {{name: 'hand'}}]-() SET x.value = 'pencil'", "features"),
    ("(s)-[x:HAS_FEATURE]->() DELETE x", "features"),
    (f"{MARKUP}(x {{name: 'phrase'}}) SET x.json = replace(x.json, 'phrase', 'clause')", "markup"),
    (f"{MARKUP}(x {{name: 'phrase'}}) DETACH DELETE x", "markup"),
    (f"{MARKUP}()-[x:COVERS]->() SET x.since = 1", "markup"),
    (f"{MARKUP}()-[x:COVERS]->() DELETE x", "markup"),
    (f"{MARKUP}()-[:HAS_ANNOTATION]->(x {{name: 'n'}}) SET x.value = 2", "markup"),
    (f"{MARKUP}(x:Note) SET x.text = 'other'", "notes"),
    ("(s) SET s.markup_scheme = 'none'", "markup"),
    ("(s) SET s.title = 'Other'", "properties"),
    ("(s) SET s.author = 'Other'", "properties"),
    ("(s) SET s.meta_genre = 'Other'", "properties"),
    (f"{MARKUP}(x {{name: 'phrase'}}) SET x.pointers = ['other']", "mentions"),
    ("(s)<-[x:HAS_SNAPSHOT]-() DELETE x", "properties"),
    ("(s)-[:HAS_VOCABULARY]->(x) SET x.terms = ''", "search terms"),
    ("(s)-[:HAS_RECIPE_COPY]->(x {revision: 2}) DETACH DELETE x", "recipe copy"),
    ("(s)-[:HAS_RECIPE_COPY]->(x) SET x.content = 'none'", "recipe copy"),
]
NODES = "MATCH (:Snapshot {id: $id})-[*]->(n) WITH DISTINCT n RETURN elementId(n) AS element"


@pytest.fixture
def edit(settings):
    """Changes a snapshot `s` as a Neo4j client does."""
    with neo4j.GraphDatabase.driver(settings.uri, auth=(settings.user, settings.password)) as own:

        def run(snapshot, change):
            statement = f"MATCH (s:Snapshot {{id: $id}}) MATCH {change}"
            done = own.execute_query(statement, id=snapshot, database_=settings.database)
            assert done.summary.counters.contains_updates

        yield run


@pytest.fixture
def edition(project, corpus):
    (snapshot,) = project.upload(FILES["all.gve"].encode(), "all.gve", corpus=corpus).stored
    project.markup.add(snapshot, "phrase", "three", version="v0", annotations={"n": 1})
    project.notes.add(snapshot, "five", "Or six?")
    project.apply(snapshot, '"thr"="f"', '"iv"-')
    project.undo(snapshot)
    return snapshot


@pytest.fixture
def page(project, corpus):
    return project.upload(FILES["page.xml"].encode(), "page.xml", corpus=corpus).stored[0]


def survivors(project, nodes, snapshot):
    """The old nodes that are left, but no part of the snapshot. Neo4j uses element IDs again."""
    old = {row["element"] for row in nodes}
    old -= {row["element"] for row in project.query(NODES, {"id": snapshot})}
    left = "MATCH (n:Segment|Operation|Version|Markup) WHERE elementId(n) IN $old RETURN n"
    return project.query(left, {"old": list(old)})


def test_sound_snapshots_pass(gve, project, corpus):
    for name, text in FILES.items():
        project.upload(text.encode(), name, corpus=corpus)
    project.upload(
        b":base\nabc\n:operations\n2=xy", "a.gve", corpus=corpus, granularity="character"
    )
    project.upload(b":base\n", "empty.gve", corpus=corpus)

    assert gve("db", "verify", "--corpus", corpus).stderr.endswith("6 snapshots: 0 damaged.\n")


@pytest.mark.parametrize(("change", "part"), CHANGES)
def test_a_change_is_noticed_and_repaired(project, corpus, edition, edit, change, part):
    recipe, nodes = project.export(edition, "gve"), project.query(NODES, {"id": edition})
    edit(edition, change)

    (found,) = project.verify(corpus).damaged
    (repaired,) = project.verify(corpus, repair=True).damaged

    assert (found.snapshot, part in found.parts, found.left) == (edition, True, found.parts)
    assert (repaired.parts, repaired.left) == (found.parts, [])
    assert project.export(edition, "gve") == recipe
    assert survivors(project, nodes, edition) == []
    assert project.log(edition)[0].action == "repair"
    assert project.revert(edition, 1).latest == "side"
    assert project.verify(corpus).damaged == []


def test_the_command_names_each_snapshot_that_differs(gve, corpus, stored, edit):
    snapshots = [stored("one", name=name) for name in "abc"]
    for snapshot in snapshots[::2]:
        edit(snapshot, CHANGES[0][0])

    found = gve("db", "verify", "--corpus", corpus, status=1)
    as_json = gve("db", "verify", "--corpus", corpus, "--json", status=1)
    repaired = gve("db", "verify", "--corpus", corpus, "--repair")

    assert (
        found.stdout == f"{corpus}/a differs in its segments\n{corpus}/c differs in its segments\n"
    )
    assert found.stderr == "Verified 3 snapshots: 2 damaged.\n  Try: --repair\n"
    assert [damage["snapshot"] for damage in json.loads(as_json.stdout)["damaged"]] == snapshots[
        ::2
    ]
    assert repaired.stderr == "Verified 3 snapshots: 2 damaged, 2 repaired.\n"
    assert gve("text", snapshots[0]).stdout.strip() == "one"


def test_later_changes_do_not_hide_a_changed_letter(project, corpus, stored, edit):
    snapshot = stored("one two")
    edit(snapshot, CHANGES[0][0])
    project.apply(snapshot, "7+]s")

    with pytest.raises(DatabaseError, match="gve db verify --repair"):
        project.revert(snapshot, 1)
    project.verify(corpus, repair=True)

    assert project.text(snapshot) == "one twos"


@pytest.mark.parametrize(
    "change", ["SET x.content = 'none'", "SET x.name = 'other.xml'", "DETACH DELETE x"]
)
def test_a_source_document_comes_back_only_from_the_history(
    gve, project, corpus, page, edit, change
):
    project.revert(page, 1)
    recipe = project.export(page, "json")
    (other,) = project.upload(FILES["page.xml"].encode(), "single.xml", corpus=corpus).stored
    for snapshot in (page, other):
        edit(snapshot, f"{SOURCE}(x) {change}")

    assert gve("db", "verify", "--corpus", corpus, "--repair", status=1).stdout == (
        f"{page} differs in its source document; repaired\n"
        f"{other} differs in its source document; not repaired: source document\n"
    )
    assert project.export(page, "json") == recipe
    assert project.info(other).revision == 1


def test_a_link_into_another_snapshot_does_that_no_harm(project, corpus, stored, edit):
    snapshot, other = stored("one"), stored("two", name="other")
    stray = "CREATE (x)-[:NEXT {since: 5, until: 6}]->(y)"
    edit(snapshot, f"{BASE}(x), (:Snapshot {{id: '{other}'}})-[:STARTS_AT]->()-->(y) {stray}")

    assert [(d.snapshot, d.left) for d in project.verify(corpus, repair=True).damaged] == [
        (snapshot, [])
    ]
    assert project.verify(corpus).damaged == []


@pytest.mark.parametrize("forever", [True, False])
def test_removing_a_damaged_snapshot_leaves_no_text_behind(project, edition, edit, forever):
    recipe, nodes = project.export(edition, "gve"), project.query(NODES, {"id": edition})
    edit(edition, f"{BASE}()-[x:NEXT {{since: 0}}]->() DELETE x")

    project.remove(edition, forever=forever)

    assert survivors(project, nodes, edition) == []
    if not forever:
        project.trash.restore(edition)
        assert project.export(edition, "gve") == recipe


def test_a_writer_is_not_taken_for_damage(project, corpus, stored):
    snapshot = stored("." * 100)

    with ThreadPoolExecutor(1) as pool:
        writer = pool.submit(lambda: [project.apply(snapshot, f"@{n}=x") for n in range(30)])
        while not writer.done():
            assert project.verify(corpus).damaged == []
        writer.result()
