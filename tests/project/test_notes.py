"""`gve note`, and how notes follow their words through every kind of change."""

import json
import os
from dataclasses import astuple, replace

import pytest

from gve_graph import InputError, Project, Settings, StaleError
from tests.support.servers import empty

BASE = "one two three four five"
ODD = "see [x> <y] \\ |> '\"\n  and [-this-] 👩‍🔬"


def listed(project, snapshot, version=None):
    return [(note.text, note.passage) for note in project.notes.list(snapshot, version)]


def whole(project, snapshot):
    """All that is known of the notes but their numbers, in every version."""
    tags = [None, *(version.tag for version in project.versions(snapshot))]
    return {tag: [astuple(n)[1:] for n in project.notes.list(snapshot, tag)] for tag in tags}


@pytest.fixture
def noted(project, stored):
    """A snapshot with notes that overlap, one at a point and one on struck text."""
    snapshot = stored(BASE, '"four "-', '"five"="six"')
    project.notes.add(snapshot, "two three", "second", author="Ann")
    project.notes.add(snapshot, "one two", ODD, type="gloss")
    project.notes.add(snapshot, "four", "struck", version="v0")
    project.notes.add(snapshot, "one", "point", point=True)
    return snapshot


def test_the_three_commands_give_the_same_json(gve, stored):
    snapshot = stored(BASE)
    note = {"number": 1, "text": "<b>[x>", "type": "gloss", "author": "Ann", "passage": "two three"}

    options = "--type", "gloss", "--author", "Ann", "--json"
    added = gve("note", "add", snapshot, "two three", " <b>[x>\n", *options)
    found, shown = gve("note", "list", snapshot, "--json"), gve("note", "list", snapshot)
    removed = gve("note", "remove", snapshot, 1, "--json")

    assert [json.loads(result.stdout) for result in (added, found, removed)] == [[note]] * 3
    assert shown.stdout.splitlines()[2] == '     1  "two three"  gloss  Ann     <b>[x>'
    assert gve("note", "list", snapshot).stderr == "There are no notes.\n"


def test_all_notes_are_listed_in_text_order_and_a_version_narrows_them(project, noted):
    project.apply(noted, '(v0:) "three"+["and "')
    project.notes.add(noted, "and", "branch")
    project.apply(noted, '(v2:) "six"+]"!"')

    assert listed(project, noted) == [
        *[("point", ""), (ODD, "one two"), ("second", "two three")],
        *[("branch", "and"), ("struck", "four")],
    ]
    assert listed(project, noted, "v2") == [
        ("point", ""),
        (ODD, "one two"),
        ("second", "two three"),
    ]


def test_a_note_follows_its_words_through_operations(project, stored):
    snapshot = stored(BASE)
    project.notes.add(snapshot, "two three four", "n")

    project.apply(snapshot, '"three"="3"', '"two ">["four"')
    assert listed(project, snapshot) == [("n", "3 two four")]
    project.apply(snapshot, '"3 two four"-')
    assert listed(project, snapshot) == [("n", "3 two four")]
    assert listed(project, snapshot, "v0") == [("n", "two three four")]


def test_bad_input_is_refused_and_changes_nothing(gve, project, noted):
    other = project.markup.add(noted, "note", "one").number
    before = project.log(noted)

    empty = gve("note", "add", noted, "one", " \n", status=1).stderr
    unknown = gve("note", "remove", noted, 1, other, status=1).stderr

    assert empty == "Error: the note is empty\n  Try: give its text after the address\n"
    assert unknown == (
        f"Error: {noted} has no note 5\n  Try: `gve note list {noted}` shows the numbers\n"
    )
    assert "nine" in gve("note", "add", noted, "nine", "n", status=1).stderr
    with pytest.raises(InputError, match="the note has U\\+D800"):
        project.notes.add(noted, "one", "\ud800")
    with pytest.raises(StaleError):
        project.acting("Ann", revision=1).notes.remove(noted, 1)
    assert project.log(noted) == before


def test_a_removal_is_one_revision_that_can_be_reverted(gve, project, noted):
    before = whole(project, noted)

    assert gve("note", "remove", noted, 3, 1, 3).stderr == "Removed 2 notes.\n"
    assert project.log(noted)[0].summary == 'remove note on "four"; note on "two three"'
    project.revert(noted, 5)

    assert whole(project, noted) == before


def test_a_corrected_recipe_keeps_notes_on_their_words(project, noted):
    recipe = replace(project.recipe(noted), base="zero one two thrice four five")

    project.rewrite(noted, recipe)

    assert listed(project, noted) == [
        *[("point", ""), (ODD, "one two"), ("second", "two thrice"), ("struck", "four")]
    ]


@pytest.mark.parametrize("extension", ["gve", "json", "tagml"])
def test_an_export_loads_with_the_same_notes(project, corpus, noted, tmp_path, extension):
    path = tmp_path / f"again.{extension}"
    path.write_text(project.export(noted, extension), encoding="utf-8")

    (again,) = project.load(path, corpus=corpus).stored

    assert whole(project, again)[None] == whole(project, noted)[None]


def test_a_note_that_tagml_cuts_into_pieces_is_one_note_again(project, corpus, stored):
    snapshot = stored(BASE, '"two three"="2 3"')
    project.notes.add(snapshot, "three four", "cut", version="v0")
    tagml = project.export(snapshot, "tagml")

    project.upload(tagml.encode(), filename="again.tagml", corpus=corpus)

    assert tagml.count("[note") == 2
    assert listed(project, f"{corpus}/again", "v0") == [("cut", "three four")]


@pytest.mark.parametrize("version", [None, "latest", "v0"])
@pytest.mark.parametrize("policy", ["beside", "replace"])
def test_a_commit_keeps_every_note(project, noted, version, policy):
    before = project.notes.list(noted)
    text = project.views.checkout(noted, version=version).text

    commit = project.views.commit(f"{text} [w>seven<w]".encode(), markup=policy)

    assert [change.subject for change in commit.changes] == ["text", "markup"]
    assert project.notes.list(noted) == before
    assert {m.name for m in project.markup.list(noted) if m.layers} <= {"w"}


def test_a_backup_brings_notes_back_and_search_finds_them(emptied, spare, tmp_path):
    emptied.upload(b':base\na red pen\n:operations\n"red "-', corpus="c", name="s")
    emptied.notes.add("c/s", "red", "Crayon", version="v0", type="gloss")
    before = emptied.notes.list("c/s"), emptied.search("crayon")
    emptied.backup(tmp_path / "all.zip")
    empty(spare)

    with Project(Settings.from_environment(os.environ | spare)) as project:
        project.restore(tmp_path / "all.zip")

        assert (project.notes.list("c/s"), project.search("crayon")) == before
        assert len(before[1]) == 1
