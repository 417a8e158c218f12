"""Definitions and checkouts as people save them."""

import json
import secrets

import pytest

from tests.support.tagml_helpers import SAVED, odd_path

DEFINITION = '{"excludeMarkup":\n["rôle"]}\n'


@pytest.fixture
def name(project, corpus, tmp_path):
    (tmp_path / "a.tagml").write_bytes("[t|+L>[rôle>Café<rôle]\nis out\n<t]".encode())
    return project.load(tmp_path / "a.tagml", corpus=corpus).stored[0]


@pytest.fixture
def view(project):
    name = f"view-{secrets.token_hex(4)}"
    yield name
    if name in [found.name for found in project.views.list()]:
        project.views.remove(name)


@pytest.fixture
def edited(project, name):
    return project.views.checkout(name).text.replace("is out", "is là")


@pytest.fixture
def path(tmp_path):
    return odd_path(tmp_path, "été 1.tagml")


@pytest.mark.parametrize("way", SAVED)
def test_a_definition_is_read_however_it_is_saved(project, view, tmp_path, way):
    path = odd_path(tmp_path, "vue é.json")
    path.write_bytes(SAVED[way](DEFINITION))

    assert project.views.define(view, path).definition == {"excludeMarkup": ["rôle"]}


@pytest.mark.parametrize("way", ["mark", "utf-16", "crlf", "cr"])
def test_a_checkout_is_read_however_it_is_saved(project, name, edited, path, way):
    path.write_bytes(SAVED[way](edited))

    assert project.views.commit(path).warnings == []
    assert project.text(name) == "Café\nis là\n"


def test_changed_white_space_is_committed_with_a_warning(project, name, edited):
    commit = project.views.commit(edited.replace("<rôle]\n", "<rôle] \n").encode())

    assert commit.warnings == [
        "only white space is changed in line 2; "
        "if your editor did that unasked, `gve revert` takes the commit back"
    ]


def test_a_code_page_is_refused_by_name_and_read_with_the_option(gve, view, edited, path):
    path.write_bytes(edited.encode("cp1252"))
    path.with_suffix(".json").write_bytes(DEFINITION.encode("cp1252"))
    calls = [("define", view, path.with_suffix(".json")), ("status", path), ("diff", path)]

    for call in [*calls, ("commit", path)]:
        assert "--encoding cp1252" in gve("view", *call, status=1).stderr
        gve("view", *call, "--encoding", "cp1252")

    assert "is là" in path.read_text(encoding="utf-8")


@pytest.mark.parametrize("command", [("define", "unused"), ("status",), ("diff",), ("commit",)])
def test_an_empty_file_is_named_as_that(gve, path, command):
    path.touch()

    assert "the file is empty" in gve("view", *command, path, status=1).stderr


def test_status_finds_an_upper_case_extension(gve, edited, path, monkeypatch):
    path.write_bytes(edited.encode())
    monkeypatch.chdir(path.parent)

    (found,) = json.loads(gve("view", "status", "--json").stdout)

    assert (found["file"], found["edited"]) == (path.name, True)


def test_an_output_that_ends_in_a_slash_is_a_folder(gve, name, tmp_path):
    gve("view", "checkout", name, "-o", f"{tmp_path}/new/")

    assert (tmp_path / "new" / "a.tagml").is_file()


def test_a_checkout_leaves_another_file_alone(gve, name, path):
    path.write_text("notes")

    refusal = gve("view", "checkout", name, "-o", path, status=1).stderr

    assert "this file exists, and is no unedited checkout" in refusal
    assert path.read_text() == "notes"


def test_a_view_that_fits_nothing_gets_a_warning(project, name, view):
    project.views.define(view, {"includeLayers": ["l"], "excludeMarkup": ["rôle", "note"]})

    assert project.views.checkout(name, view).warnings == [
        'the view\'s includeLayers ("l") fits nothing: the snapshot has L'
    ]
