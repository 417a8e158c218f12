import json
import os
import pty
import subprocess
import sys

import pytest
from lxml import etree

from gve_graph import InputError
from tests.support.helpers import EXAMPLES


@pytest.fixture
def pen(project, corpus):
    return project.load(EXAMPLES / "pen.gve", corpus=corpus).stored[0]


def ids_in(gve, corpus):
    return [entry["id"] for entry in json.loads(gve("list", corpus, "--json").stdout)]


def test_the_presets_load_but_for_the_faulty_one(gve, shared, corpus, tei_schema):
    presets = shared / "cases" / "upstream-api" / "Presets.txt"

    assert "Nothing was stored" in gve("load", presets, "--corpus", corpus, status=1).stderr
    gve("list", corpus, status=1)
    result = gve("load", presets, "--corpus", corpus, "--keep-going", status=1)

    assert result.stderr.startswith(
        f'Error: {presets}:104:7: digits: operation 5: node 17 (" ") is not in v4: '
        "operation 4 (line 103, v3 to v4) deleted it\n  @8x8<>17x10\n        ^\n"
    )
    names = ["48-H5", "a-red-pen", "limerick-1", "rendition-features"]
    assert ids_in(gve, corpus) == [f"{corpus}/{name}" for name in names]
    for snapshot in ids_in(gve, corpus):
        tei_schema.assertValid(
            etree.fromstring(gve("export", snapshot, "--to", "tei").stdout_bytes)
        )


def test_a_folder_names_its_files_by_their_path(gve, corpus, tmp_path):
    for name in ("one.gve", "book 1/é.TXT", "book 1/notes.pdf", ".hidden/two.gve"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(":base\ntext")

    result = gve("load", tmp_path, "--corpus", corpus)

    assert ids_in(gve, corpus) == [f"{corpus}/book 1-é", f"{corpus}/one"]
    assert "other files were passed over: 1 file, such as notes.pdf" in result.stderr


def test_two_files_of_one_name_and_a_taken_name_store_nothing(gve, corpus, pen, tmp_path):
    for name in ("a.gve", "a.txt", "pen.txt"):
        (tmp_path / name).write_text(":base\nother")
    load = ["load", "--corpus", corpus, tmp_path / "a.gve"]

    assert "is also the name of a snapshot" in gve(*load, tmp_path / "a.txt", status=1).stderr
    assert "--replace" in gve(*load, tmp_path / "pen.txt", status=1).stderr
    assert ids_in(gve, corpus) == [pen]
    gve(*load, tmp_path / "pen.txt", "--replace")
    assert gve("text", pen).stdout == "other\n"


def test_many_files_load_in_processes_and_batches(gve, project, corpus, tmp_path):
    for number in range(40):
        (tmp_path / f"{number}.gve").write_text(f":base\n{'word ' * 3000}\n:operations\n1={number}")
    (tmp_path / "bad.xml").write_text("<TEI>\n<text></TEI>")

    result = gve(
        "load", tmp_path, "--corpus", corpus, "--jobs", 2, "--keep-going", "--json", status=1
    )

    report = json.loads(result.stdout)
    assert len(report["stored"]) == 40
    assert [(e["path"], e["line"]) for e in report["errors"]] == [(str(tmp_path / "bad.xml"), 2)]
    assert project.text(f"{corpus}/37").startswith("37ord word")


def test_check_needs_no_database(gve, tmp_path):
    (tmp_path / "bad.gve").write_text(":base\nab\n:operations\n3-")
    nowhere = {"GVE_NEO4J_URI": "unusable"}

    result = gve("check", EXAMPLES / "pen.gve", tmp_path / "bad.gve", status=1, env=nowhere)

    assert result.stdout == "ok  pen: 6 operations; v6 has 13 characters\n"
    assert "bad.gve:4:1: operation 1: there is no node 3" in result.stderr


def test_text_is_exact_and_the_source_file_is_not_needed(gve, corpus, tmp_path):
    text = "  \x1b[1m😀 e\u0301 שלום\n\n"
    (tmp_path / "s.txt").write_text(text, encoding="utf-8")
    gve("load", tmp_path / "s.txt", "--corpus", corpus)
    (tmp_path / "s.txt").unlink()

    assert gve("text", f"{corpus}/s").stdout_bytes == f"{text}\n".encode()
    assert "\x1b" not in gve("versions", f"{corpus}/s").stdout


def test_text_with_ids(gve, stored):
    snapshot = stored("a pen\nfor me", '"pen"="hats"')

    assert gve("text", snapshot, "--ids").stdout == "a·  hats ↵\n1x2 13x4 6\n\nfor· me\n7x4  11x2\n"
    assert json.loads(gve("text", snapshot, "v0", "--json").stdout) == {
        "tag": "v0",
        "text": "a pen\nfor me",
    }


def test_versions_shows_the_tree(gve, project, corpus):
    (snapshot,) = project.load(EXAMPLES / "arzdc.gve", corpus=corpus).stored

    assert gve("versions", snapshot).stdout.splitlines() == [
        "v0           ARZDC",
        "v1           AR[-Z-]DC",
        "├─v4 (beta)  A[-R-]{+P+}DC",
        "│ v5         AP{2>C>}{1>D>}",
        "v2 (alpha)   A[-R-]{+V+}DC",
        "v3           A[-V-]{+B+}DC",
        "v6 (gamma)   AB{2>C>}{1>D>}",
    ]
    assert json.loads(gve("versions", snapshot, "--stages", "--json").stdout)[1] == {
        "tag": "v4",
        "parent": "v1",
        "stage": "beta",
        "text": "APDC",
    }


def test_features(gve, stored):
    snapshot = stored("abc", '1x2: [note="a b" *draft] {"id": "k"}')

    assert gve("features", snapshot).stdout == 'global\n  draft\nnodes 1-2  note="a b"\n'
    assert json.loads(gve("features", snapshot, "v0", "--trace", "--json").stdout) == {
        "global": [],
        "nodes": {"1": [["$seg-in", "k v0:v1 1"]], "2": [["$seg-in", "k v0:v1 2"]]},
    }


def test_diff_goes_by_identity_across_branches(gve, stored):
    snapshot = stored("the long red pen", '"red"="red"', '(v0:) "long red ">["the"')

    by_identity = gve("diff", snapshot, "v0", "v1", "--by", "identity")
    assert by_identity.stdout == "the long [-red-]{+red+} pen\n"
    assert gve("diff", snapshot, "v0", "v2").stdout == "{1>long red >}the [1>long red >]pen\n"
    assert json.loads(gve("diff", snapshot, "v1", "v2", "--json").stdout)[1] == {
        "kind": "added",
        "text": "red",
        "move": None,
    }


def test_diff_is_coloured_on_a_terminal(environment, pen):
    leader, follower = pty.openpty()
    command = [sys.executable, "-m", "gve_graph", "diff", pen, "v1", "v2"]
    subprocess.run(
        command, env=os.environ | environment | {"NO_COLOR": ""}, stdout=follower, check=True
    )
    os.close(follower)
    with os.fdopen(leader, "rb", 0) as terminal:
        assert terminal.read(999) == b"a \x1b[31m[-pen-]\x1b[0m\x1b[32m{+hat+}\x1b[0m\r\n"


def test_apply_and_undo(gve, pen, tmp_path):
    (tmp_path / "more.ops").write_text('# more\n"fine"-\n"dog"-\n')

    assert gve("apply", pen, '"nice"=fine', "@0=A").stdout == 'v7  "nice"="fine"\nv8  @0="A"\n'
    failed = gve("apply", pen, "--file", tmp_path / "more.ops", status=1)
    assert failed.stderr.startswith(f"Error: {tmp_path / 'more.ops'}:3:1: operation 10")
    assert gve("undo", pen).stdout == 'Undid v8  @0="A"\n'
    assert gve("text", pen).stdout == "a cat is fine\n"


def test_an_edited_text_becomes_operations(gve, pen, tmp_path):
    edited = tmp_path / "edited.txt"
    gve("export", pen, "--to", "text", "--versions", "revised", "-o", edited)
    assert "has that text already" in gve("apply", pen, "--text", edited).stderr
    edited.write_text("a dog is nice")

    assert gve("apply", pen, "--text", edited).stdout == 'v7  @2x3="dog"\n'


def test_collate(gve, shared, project, corpus):
    editions = sorted((shared / "corpora" / "darwin-origin").glob("*.txt"))

    gve("collate", f"{corpus}/origin", *editions)

    assert len(editions) == 6
    for edition in editions:
        assert project.text(f"{corpus}/origin", edition.stem).encode() == edition.read_bytes()
    assert "--replace" in gve("collate", f"{corpus}/origin", editions[0], status=1).stderr


def test_query(gve, pen):
    cypher = "MATCH (s:Snapshot {id: $id}) RETURN s.title AS title, $n + 1 AS n, $f AS f"
    call = ["query", cypher, "-p", f"id={pen}", "-p", "n=-3", "-p", "f==SUM(A1)"]

    assert json.loads(gve(*call, "--json").stdout) == [
        {"title": "A red pen", "n": -2, "f": "=SUM(A1)"}
    ]
    assert gve(*call, "--csv").stdout_bytes == b"title,n,f\r\nA red pen,-2,'=SUM(A1)\r\n"
    assert gve(*call).stdout.splitlines() == [
        "title       n  f",
        "---------  --  --------",
        "A red pen  -2  =SUM(A1)",
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["query", "CREATE (:Spoilt)"], "the query would write"),
        (["query", "MATCH (n)\nRETRUN n"], "<query>:2:1: Invalid input 'RETRUN'"),
        (["query", "RETURN $x"], "-p NAME=VALUE"),
        (["query", "RETURN $x", "-p", f"x={10**30}"], "cannot be sent"),
        (["query", "RETURN 1 / 0"], "/ by zero"),
        (["query", "substitution"], "Try: substitutions"),
        (["text", "a/b/c"], "cannot be the name of a snapshot"),
        (["text", "PEN", "\udce9"], "not a valid character"),
        (["load", "absent.gve"], "absent.gve: the file cannot be read: No such file"),
        (["load", EXAMPLES, "--encoding", "klingon"], "there is no text encoding 'klingon'"),
        (["load", EXAMPLES, "--corpus", "a/b"], "cannot be the name of a corpus"),
        (["apply", "PEN", "# nothing"], "no operation is given"),
        (["diff", "PEN", "v0", "v9"], 'there is no version or stage "v9"'),
        (["export", "PEN", "--versions", "v1,nine"], 'there is no version or stage "nine"'),
        (["export", "PEN", "-o", "absent/pen.xml"], "absent/pen.xml: this cannot be written"),
        (["export", "PEN", "--pipeline", "absent.toml"], "the file cannot be read"),
        (["search", " "], "there is nothing to search for"),
    ],
)
def test_bad_input_exits_with_1_and_says_what_to_try(gve, pen, arguments, message):
    result = gve(*[pen if argument == "PEN" else argument for argument in arguments], status=1)

    assert message in result.stderr
    assert "Try: " in result.stderr
    assert result.stdout == ""


@pytest.mark.parametrize(
    "arguments",
    [
        ["lod"],
        ["text"],
        ["apply", "a/b"],
        ["remove"],
        ["export", "a/b", "--to", "pdf"],
        ["export", "--corpus", "a"],
        ["query", "RETURN 1", "-p", "x"],
        ["query", "RETURN 1", "--json", "--csv"],
    ],
)
def test_a_wrong_call_exits_with_2(gve, arguments):
    assert "Usage:" in gve(*arguments, status=2).stderr


def test_db_status_starts_nothing(gve, tmp_path):
    status = json.loads(gve("db", "status", "--json", env={"GVE_HOME": str(tmp_path)}).stdout)

    assert list(status) == ["running", "pid", "uri", "user", "password_file"]
    assert status["running"] is False
    assert list(tmp_path.iterdir()) == []


def test_a_hit_in_revised_text_has_the_context_of_its_version(project, corpus, stored):
    stored("the grey wolf sleeps", '"grey"="white"', '"wolf"="fox"', '"whi"+]"ti"')

    hits = project.search("wolf", corpus=corpus, kind="replace")
    hits += project.search("whitite", corpus=corpus, kind="add")

    assert [(hit["before"], hit["match"], hit["after"]) for hit in hits] == [
        ("the white ", "wolf", " sleeps"),
        ("the ", "whitite", " fox sleeps"),
    ]


def test_a_mistyped_name_in_a_query_is_an_error_and_not_an_empty_answer(gve, corpus, stored):
    snapshot = stored("a pen")
    version = ("-p", f"snapshot={snapshot}", "-p", "version=v7")

    assert "No rows" in gve("query", "substitutions", "-p", f"corpus={corpus}").stderr
    assert "no corpus" in gve("query", "substitutions", "-p", f"corpus={corpus}x", status=1).stderr
    assert "no version" in gve("query", "version-text", *version, status=1).stderr
    assert f"--corpus {corpus}" in gve("remove", corpus, status=1).stderr


def test_a_printed_difference_goes_by_words_and_its_json_by_identity(gve, project, stored):
    snapshot = stored("a red pen", '"red"="tan"', '"tan"="red"', '"pen"="hat"')
    diff = "diff", snapshot, "v0", "v3"

    assert gve(*diff).stdout == "a red [-pen-]{+hat+}\n"
    assert gve(*diff, "--by", "identity").stdout == "a [-red-]{+red+} [-pen-]{+hat+}\n"
    assert len(json.loads(gve(*diff, "--json").stdout)) == 6
    assert len(json.loads(gve(*diff, "--json", "--by", "words").stdout)) == 3
    with pytest.raises(InputError, match="cannot be compared by 'lines'"):
        project.diff(snapshot, "v0", "v3", by="lines")
