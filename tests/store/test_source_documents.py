"""A snapshot's source document is kept, and comes back from wherever the snapshot goes."""

import base64
import json
import zlib
from dataclasses import replace

import pytest

from gve_graph import InputError, Project, Recipe
from gve_graph.export import render
from gve_graph.formats.json.fingerprints import fingerprint
from gve_graph.model.run.runner import Runner
from gve_graph.model.source_document import SourceDocument
from gve_graph.settings import Limits
from tests.support.helpers import read_one, write_gve
from tests.support.servers import empty

SOURCE = SourceDocument(
    "pén.xml",
    "<l>a red pén</l>\r\n".encode("utf-16") + bytes(range(256)),
    encoding="cp1252",
    choice="edited",
    hand="ink",
    lines_left_out=(3, 40),
    included={"parts/one.xml": b"<p/>\r", "empty.txt": b""},
    markups=7,
)
PEN = ':title\nA pen\n:base\na red pen\n:operations\n"red "- [hand=ink]\n'


def with_source(source=SOURCE, recipe=PEN):
    snapshot = read_one(recipe)
    snapshot.heading.source = source
    return snapshot


def read_back(project, snapshot, to="gve"):
    return read_one(project.export(snapshot, to), "s.gve" if to == "gve" else "s.json")


def source_in(project, snapshot, to="gve"):
    source = read_back(project, snapshot, to).heading.source
    return source and replace(source, fingerprint="")


def is_unchanged(project, snapshot, to="gve"):
    found = read_back(project, snapshot, to)
    return found.heading.source.fingerprint == fingerprint(found)


@pytest.fixture
def pen(project, corpus, tmp_path):
    return project.load(write_gve(with_source(), tmp_path / "pen.gve"), corpus=corpus).stored[0]


@pytest.mark.parametrize("to", ["gve", "json", "cadmus"])
def test_it_comes_back_from_a_recipe(project, corpus, pen, to):
    name = "copy.gve" if to == "gve" else "copy.json"

    (copy,) = project.upload(project.export(pen, to).encode(), name, corpus=corpus).stored

    assert source_in(project, copy) == SOURCE
    assert is_unchanged(project, copy)


def test_only_whole_recipes_carry_it(project, pen):
    assert project.export(pen, "gve").split("\n")[-3] == ":source"
    assert "gveSource" not in json.loads(project.export(pen, "request"))
    assert "pén.xml" not in json.dumps(project.chain(pen), ensure_ascii=False)


def test_it_is_one_node_that_goes_with_its_snapshot(gve, project, pen, server, token_for):
    query = f"MATCH (:Snapshot {{id: '{pen}'}})-[:HAS_SOURCE]->(d:SourceDocument) RETURN d"
    project.rewrite(pen, project.recipe(pen))

    (row,) = project.query(f"{query}, elementId(d) AS element")

    assert (row["d"]["name"], row["d"]["markups"]) == ("pén.xml", 7)
    assert row["d"]["content"].endswith(" bytes>")
    assert " bytes>" in gve("query", query, "--json").stdout
    with server.client(token_for("admin")) as client:
        assert " bytes>" in client.post("/api/v1/cypher", json={"query": query}).text
    project.remove(pen)
    left = "MATCH (d:SourceDocument) WHERE elementId(d) = $element AND NOT (d)--() RETURN d"
    assert project.query(left, {"element": row["element"]}) == []


def test_the_history_brings_it_back(project, corpus, pen):
    project.apply(pen, '"pen"="hat"')
    project.upload(b":base\nanother", name="pen", corpus=corpus, replace=True)
    assert source_in(project, pen) is None

    project.revert(pen, 2)
    assert (source_in(project, pen), is_unchanged(project, pen)) == (SOURCE, False)
    project.revert(pen, 1)
    assert (source_in(project, pen), is_unchanged(project, pen)) == (SOURCE, True)
    project.revert(pen, 3)
    assert source_in(project, pen) is None


def test_a_backup_keeps_it_also_in_the_history(spare, emptied, gve, tmp_path):
    for name in ("kept", "replaced"):
        emptied.load(write_gve(with_source(), tmp_path / f"{name}.gve"))
    emptied.upload(b":base\nanother", name="replaced", replace=True)
    emptied.backup(tmp_path / "backup.zip")
    empty(spare)

    gve("db", "restore", tmp_path / "backup.zip", env=spare)
    emptied.revert("replaced", 1)

    for name in ("kept", "replaced"):
        assert (source_in(emptied, name), is_unchanged(emptied, name)) == (SOURCE, True)


def test_a_rewrite_keeps_it_whatever_the_file_holds(gve, project, pen, tmp_path):
    other = with_source(SourceDocument("other.xml", b"<other/>"))
    (tmp_path / "pen.xml").write_text("<l>a <choice><sic>pne</sic><corr>pen</corr></choice></l>")

    project.rewrite(pen, Recipe("the red pen", project.recipe(pen).operations))
    assert source_in(project, pen) == SOURCE
    assert "source" not in gve("rewrite", pen, write_gve(other, tmp_path / "other.gve")).stderr
    assert source_in(project, pen) == SOURCE
    said = gve("rewrite", pen, tmp_path / "pen.xml").stderr
    assert "`gve load --replace` makes that file the source" in said
    assert source_in(project, pen) == SOURCE


def test_new_markup_never_takes_a_number_of_the_source(settings, pen):
    with Project(settings) as later:
        later.markup.add(pen, "thing", "pen")

        assert [markup.number for markup in later.markup.list(pen)] == [8]


@pytest.mark.parametrize(
    "change",
    [
        lambda project, pen: project.apply(pen, "1: [mark]"),
        lambda project, pen: project.undo(pen),
        lambda project, pen: project.markup.add(pen, "thing", "pen"),
        lambda project, pen: project.rewrite(pen, replace(project.recipe(pen), base="A red pen")),
        lambda project, pen: project.rewrite(pen, replace(project.recipe(pen), title="A hat")),
        lambda project, pen: project.rewrite(pen, replace(project.recipe(pen), description="!")),
    ],
)
def test_every_change_shows_in_the_fingerprint(project, pen, change):
    assert is_unchanged(project, pen)

    change(project, pen)

    assert not is_unchanged(project, pen)
    assert not is_unchanged(project, pen, "json")


@pytest.mark.parametrize("folder", ["faust", "shelley-godwin/ox", "walden", "whitman"])
def test_a_fresh_reading_has_the_fingerprint_of_the_stored_one(shared, project, corpus, folder):
    pages = sorted((shared / "corpora" / folder).rglob("*.xml"), key=lambda p: p.stat().st_size)
    for page in pages[len(pages) // 3 :: max(len(pages) // 4, 4)]:
        (stored,) = project.upload(page.read_bytes(), page.name, corpus=corpus).stored

        fresh = fingerprint(read_one(page.read_bytes(), page.name))

        assert [fingerprint(read_back(project, stored, to)) for to in ("gve", "json")] == [
            fresh
        ] * 2


def packed(content):
    return base64.b64encode(content).decode()


DAMAGED = "the source document is damaged: its bytes are not whole zlib data in Base64"


@pytest.mark.parametrize(
    ("keys", "problem"),
    [
        ({"content": "not Base64"}, DAMAGED),
        ({"content": "é"}, DAMAGED),
        ({"content": packed(b"not zlib")}, DAMAGED),
        ({"content": packed(zlib.compress(b"cut off")[:-2])}, DAMAGED),
        ({"included": {"a.xml": ""}}, DAMAGED),
        ({"name": 1}, "the source document: name: input should be a valid string"),
        ({"choice": "sic"}, "the source document: choice: input should be 'original' or 'edited'"),
        ({"encoding": "morse"}, "the source document: there is no text encoding 'morse'"),
        ({"size": 1}, "the source document: size: extra inputs are not permitted"),
    ],
)
def test_a_faulty_source_is_refused_with_its_line(keys, problem):
    source = {"name": "a.xml", "content": packed(zlib.compress(b"<l/>"))} | keys

    with pytest.raises(InputError) as in_gve:
        read_one(f":base\ntext\n:source\n{json.dumps(source)}")
    with pytest.raises(InputError) as in_json:
        read_one(json.dumps({"text": "text", "gveSource": source}), "s.json")

    assert (in_gve.value.problem, in_gve.value.location.line) == (problem, 3)
    assert in_json.value.problem == problem


def test_a_server_unpacks_no_more_than_a_request_may_hold(settings, corpus):
    large = SourceDocument("a.xml", b" " * 6_000, included={"b.xml": b" " * 6_000})
    recipe = render(Runner(with_source(large)).chain, "c/s", "json").encode()

    with (
        Project(replace(settings, limits=Limits(max_body_bytes=10_000))) as project,
        pytest.raises(InputError, match="the source document unpacks to more than 10,000 bytes"),
    ):
        project.upload(recipe, "s.json", corpus=corpus)


def test_a_choice_has_two_sides(project):
    with pytest.raises(InputError, match="a choice has no side 'sic'"):
        project.upload(b"<l>a</l>", "a.xml", choice="sic")
