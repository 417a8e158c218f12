"""Metadata: how it is stated, stored, queried and given back."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gve_graph import InputError, NotFoundError, StaleError
from gve_graph.formats.metadata_lines import metadata_lines, parse_metadata_lines
from gve_graph.model.metadata import changed

RECIPE = """:meta
Author: Mary Shelley
author = Percy Shelley
date = 1816-08/1817
hand:pbs = Percy = "P"
genre: novel
:base
one two
"""
STATED = {
    "author": "Mary Shelley; Percy Shelley",
    "date": "1816-08",
    "year": 1816,
    "date_range": "1816-08/1817",
    "genre": "novel",
    "hand:pbs": 'Percy = "P"',
}


@pytest.fixture
def described(project, corpus):
    return project.upload(RECIPE.encode(), "a.gve", corpus=corpus).stored[0]


def test_a_meta_section_is_stored_as_properties(project, described):
    cypher = "MATCH (s:Snapshot {id: $id}) RETURN s.author, s.date, s.year, s.meta_genre"

    assert project.metadata(described) == STATED
    assert list(project.query(cypher, {"id": described})[0].values()) == [
        STATED[key] for key in ("author", "date", "year", "genre")
    ]


@pytest.mark.parametrize("to", ["gve", "json"])
def test_a_recipe_gives_metadata_back(project, corpus, described, to):
    again = project.upload(project.export(described, to).encode(), f"b.{to}", corpus=corpus)

    assert project.metadata(again.stored[0]) == STATED


@given(st.dictionaries(st.text(min_size=1, max_size=8), st.text(max_size=20), max_size=4))
def test_lines_of_metadata_parse_back(given_keys):
    try:
        metadata = changed({}, given_keys, lambda _: None)
    except InputError:
        return
    lines = "\n".join(metadata_lines(metadata)).split("\n")

    assert parse_metadata_lines(enumerate(lines), "a", print) == metadata


def test_a_change_is_a_revision_that_can_be_reverted(project, corpus, described):
    project.set_metadata(described, {"date": "1818", "genre": None, "id": "x", "title": "T"})
    project.apply(described, '"one"="1"')

    assert project.metadata(described) == {
        "title": "T",
        "author": STATED["author"],
        "date": "1818",
        "year": 1818,
        "id": "x",
        "hand:pbs": STATED["hand:pbs"],
    }
    assert not project.query(
        "MATCH (s:Snapshot {id: $id}) WHERE s.meta_genre IS NOT NULL RETURN s", {"id": described}
    )
    assert project.log(described)[1].action == "meta"
    assert project.verify(corpus).damaged == []
    project.revert(described, 1)
    assert project.metadata(described) == STATED


def test_an_unchanged_value_makes_no_revision(project, described):
    project.set_metadata(described, {"genre": "novel", "date": "1816-08/1817"})

    assert project.info(described).revision == 1


def test_a_stale_change_is_refused(project, described):
    with pytest.raises(StaleError):
        project.acting("Ann", revision=7).set_metadata(described, {"genre": "poem"})


def test_a_rewrite_and_the_trash_keep_metadata(project, described, tmp_path):
    (tmp_path / "a.gve").write_text(":base\none too\n")
    project.rewrite(described, tmp_path / "a.gve")
    project.remove(described)
    project.trash.restore(described)

    assert project.metadata(described) == STATED


def test_a_faulty_date_is_a_warning_and_is_kept(gve, described):
    result = gve("meta", described, "date=1816-02-30", "--json")

    assert 'faulty date: "1816-02-30"' in result.stderr
    found = json.loads(result.stdout)
    assert (found["date_text"], "date" in found, "year" in found) == ("1816-02-30", False, False)


def test_a_table_changes_many_snapshots(gve, project, corpus, stored, described, tmp_path):
    other, table = stored("x", name="b"), tmp_path / "m.csv"
    table.write_text(f"ID;Author;date\na;;soon\n{other};=Ann;1900\n")

    result = gve("meta", "--csv", table, "--corpus", corpus)

    assert f'{table}:2: faulty date: "soon"' in result.stderr
    assert project.metadata(described)["author"] == STATED["author"]
    assert project.metadata(other) == {"author": "=Ann", "date": "1900", "year": 1900}


def test_a_printed_table_loads_as_no_change(gve, project, corpus, described, tmp_path):
    project.set_metadata(described, {"date_text": "-late 1816", "note": "two\nlines"})
    (tmp_path / "m.csv").write_bytes(gve("meta", "--corpus", corpus).stdout_bytes)

    assert project.load_metadata(tmp_path / "m.csv") == 0


def test_a_table_with_an_unknown_snapshot_changes_nothing(project, corpus, described, tmp_path):
    (tmp_path / "m.csv").write_text("id,genre\na,poem\nb,poem\n")

    with pytest.raises(NotFoundError, match=r"m\.csv:3: there is no snapshot"):
        project.load_metadata(tmp_path / "m.csv", corpus=corpus)

    assert project.metadata(described) == STATED


def test_metadata_over_http(server, token_for, described):
    path, change = f"/api/v1/snapshots/{described}/metadata", {"metadata": {"genre": "poem"}}
    with server.client(token_for("editor")) as client:
        tag = client.get(path).headers["etag"]
        changed_once = client.patch(path, json=change, headers={"If-Match": tag})
        stale = client.patch(path, json={"metadata": {"genre": "x"}}, headers={"If-Match": tag})

    assert (changed_once.json()["metadata"]["genre"], stale.status_code) == ("poem", 412)


@pytest.mark.parametrize(
    "typed",
    ["21.8.1816", "21/08/1816", "8/21/1816", "1816/08/21", "21 Aug 1816", "August 21, 1816"],
)
def test_a_date_that_can_mean_only_one_day_is_read(typed):
    assert changed({}, {"date": typed}, pytest.fail) == {"date": "1816-08-21"}


@pytest.mark.parametrize("typed", ["3/4/1816", "489", "Spring 1816", "1817/1816"])
def test_any_other_date_is_not_guessed(typed):
    warnings = []

    assert changed({}, {"date": typed}, warnings.append) == {"date_text": typed}
    assert len(warnings) == 1
