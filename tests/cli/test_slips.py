"""Likely slips of a new user are named, or do no harm."""

import json

import pytest


@pytest.fixture
def pen(stored):
    return stored("a red pen", '"red"="blue" [hand="Mary S." *version^=A]', '"pen"="hat"')


def test_a_rewrite_from_an_old_file_warns_of_the_operations_that_go(gve, project, pen, tmp_path):
    assert "Warning" not in gve("rewrite", pen, tmp_path / "s.gve").stderr
    project.apply(pen, '"hat"="cap"')

    warning = gve("rewrite", pen, tmp_path / "s.gve").stderr

    assert "fewer operations than the snapshot had, by 1" in warning


def test_a_line_feed_that_an_editor_added_is_pointed_out(gve, project, pen, tmp_path):
    edited = tmp_path / "edited.txt"
    edited.write_text("a blue cap\n")
    assert "ends in a line feed" in gve("apply", pen, "--text", edited).stderr
    assert project.text(pen) == "a blue cap\n"

    edited.write_text("a blue cat\n")
    assert gve("apply", pen, "--text", edited).stderr == ""


def test_a_collation_without_an_id_is_a_wrong_call(gve, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "ABC":
        (tmp_path / f"{name}.txt").write_text(name)

    assert "ID first" in gve("collate", "A.txt", "B.txt", "C.txt", status=2).stderr


def test_a_collation_warns_of_markup_and_of_empty_files(gve, corpus, tmp_path):
    (tmp_path / "a.XML").write_text("<letter>one</letter>")
    (tmp_path / "b.txt").touch()

    warnings = gve("collate", f"{corpus}/s", tmp_path / "a.XML", tmp_path / "b.txt").stderr

    assert "a.XML: it is collated as plain text" in warnings
    assert "b.txt: the file is empty" in warnings


@pytest.mark.parametrize(
    ("name", "options", "start"),
    [("e.HTML", [], "<!DOCTYPE html"), ("e.gve", [], ":base"), ("e.gve", ["--to", "tei"], "<?xml")],
)
def test_the_extension_chooses_the_format_unless_one_is_named(
    gve, pen, tmp_path, name, options, start
):
    gve("export", pen, "-o", tmp_path / name, *options)

    assert (tmp_path / name).read_text("utf-8").startswith(start)


def test_a_graph_is_said_to_be_ignored_outside_pictures(gve, pen):
    export = ("export", pen, "--versions", "all", "--graph", "versions", "--to")

    assert "Warning: --graph is ignored" in gve(*export, "tei").stderr
    assert gve(*export, "dot").stderr == ""


def test_a_renderer_that_gets_the_wrong_tree_is_named(gve, pen, tmp_path):
    pipeline = tmp_path / "own.toml"
    pipeline.write_text('[renderer]\nuse = "text"\n')

    error = gve("export", pen, "--pipeline", pipeline, status=1).stderr

    assert "own.toml: the renderer works on one version's tree" in error


def test_loading_an_export_keeps_the_hands_and_the_operations(gve, corpus, pen, tmp_path):
    gve("export", pen, "--versions", "all", "-o", tmp_path / "back.xml")

    loaded = gve("load", tmp_path / "back.xml", "--corpus", corpus)
    rows = json.loads(gve("query", "revisions-by-hand", "--corpus", corpus, "--json").stdout)

    assert "operations worked out anew" not in loaded.stderr
    recipes = [gve("export", name, "--to", "request").stdout for name in (pen, f"{corpus}/back")]
    assert recipes[0] == recipes[1]
    assert {row["hand"] for row in rows} - {None} == {"Mary S."}


@pytest.mark.parametrize("written", ["l'étang", "l’étang"])
@pytest.mark.parametrize("sought", ["l'étang", "l’étang"])
def test_a_search_takes_either_apostrophe(project, corpus, stored, written, sought):
    stored(f"près de {written}")

    assert [hit["match"] for hit in project.search(sought, corpus=corpus)] == [written]


@pytest.mark.parametrize("content", [b"", b"\r\n", b"\xef\xbb\xbf", b"\xff\xfe"])
@pytest.mark.parametrize("command", [("apply", "--text"), ("rewrite", "--drop")])
def test_an_empty_file_does_not_delete_the_text(gve, project, pen, tmp_path, command, content):
    (tmp_path / "edited.txt").write_bytes(content)

    error = gve(command[0], pen, command[1], tmp_path / "edited.txt", status=1).stderr

    assert "edited.txt: the file is empty\n  Try: save it again" in error
    assert project.text(pen) == "a blue hat"


def test_a_stage_with_a_comma_can_be_one_of_several_versions(gve, stored):
    names = ["ink", "ink, revised", "revised", "fair"]
    snapshot = stored("a", *(f'@0={n} [*version^="{name}"]' for n, name in enumerate(names)))

    def export(*versions):
        return gve("export", snapshot, "--to", "csv", *(f"--versions={v}" for v in versions)).stdout

    assert export("ink, revised,fair") == export("fair, ink, revised") == export("v2,v4")
    assert export("ink", "revised") == export("v1,v3") != export("v2")
