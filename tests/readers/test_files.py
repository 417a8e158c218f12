"""Readers, writers and the decoding that they share."""

import codecs
import json

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import gve_graph
from gve_graph import InputError, LimitError
from gve_graph.export import render
from gve_graph.model.run.runner import Runner
from gve_graph.project.results import Features
from tests.support.helpers import read_all, read_one, texts_of
from tests.support.strategies import ANY_CHARACTERS, snapshots

GVE = ':title\nCafé\n:base\n  naïve\n\ncafé\n:operations\n"café"="thé"\n'
JSON = '{"text": "naïve\\ncafé",\n"operations": [{"at": 1, "value": "é"}]}'


def everything(chain):
    features = {v.tag: Features.of(chain, v.tag, trace=True) for v in chain.versions}
    ids = [[n for s in chain.path(v) for n in range(s.first, s.last + 1)] for v in chain.versions]
    return texts_of(chain), ids, features, chain.heading.title, chain.heading.description


@given(snapshots(ANY_CHARACTERS), st.sampled_from(["gve", "json", "cadmus"]))
def test_a_recipe_format_gives_back_texts_ids_and_features(snapshot, to):
    chain = Runner(snapshot).chain

    read = read_one(render(chain, "c/s", to), "s.gve" if to == "gve" else "s.json")

    assert everything(Runner(read).chain) == everything(chain)


@given(snapshots(ANY_CHARACTERS))
def test_a_run_request_gives_back_texts_ids_and_features(snapshot):
    chain = Runner(snapshot).chain
    request = render(chain, "c/s", "request")

    assert list(json.loads(request)) == ["text", "operations"]
    assert everything(Runner(read_one(request, "s.json")).chain)[:3] == everything(chain)[:3]


@given(snapshots('ab😀"\\[@'))
def test_a_preset_gives_back_texts_and_stages(snapshot):
    assume(snapshot.base_ids is None)
    chain = Runner(snapshot).chain

    read = Runner(read_one(render(chain, "c/s", "preset"), "s.txt")).chain

    assert texts_of(read) == texts_of(chain)
    assert [v.stage for v in read.versions] == [v.stage for v in chain.versions]


@given(snapshots("ab \n😀\u0301ש\t"))
def test_one_version_as_text_reads_back(snapshot):
    chain = Runner(snapshot).chain
    latest = chain.version()

    assert read_one(render(chain, "c/s", "text", latest.tag), "s.txt").base == chain.text(latest)


def test_a_preset_refuses_a_base_that_it_would_trim():
    with pytest.raises(InputError, match="a preset cannot hold this base text"):
        render(Runner(read_one(GVE)).chain, "c/s", "preset")


def test_a_gve_base_is_exact_and_a_presets_is_trimmed():
    content = ":base\n\n  one  \n\n:-) two\n\n:operations\n"

    assert read_one(content, "s.gve").base == "  one  \n\n:-) two"
    assert read_one("\n" + content.replace(":-) ", ""), "s.txt").base == "one\ntwo"


def test_any_other_txt_is_a_base_text():
    assert read_one(":-) one\n\n two\n", "s.TXT").base == ":-) one\n\n two\n"


def test_a_faulty_snapshot_does_not_hide_the_others_in_its_file():
    first, second = read_all(
        ":title\nA\n:base\nab\n:operations\n1?\n:title\nB\n:base\ncd\n", "s.txt"
    )

    assert str(first.location) == "s.txt:6:2"
    assert second.base == "cd"


@pytest.mark.parametrize(
    ("content", "name"), [(GVE, "s.gve"), (GVE, "s.txt"), ("é\n\nü\n", "s.txt"), (JSON, "s.json")]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
    ],
)
def test_marks_and_line_ends_change_nothing(content, name, line_end, mark, encoding):
    saved = mark + content.replace("\n", line_end).encode(encoding)

    assert read_one(saved, name) == read_one(content, name)


@pytest.mark.parametrize(
    ("name", "content", "line"),
    [
        ("s.gve", ":base\n\none\ntwo{}\nthree\n:operations\n1-{}\n", 4),
        ("s.txt", "one\ntwo{}\nthree", 2),
        ("s.tagml", "[p>one\ntwo{}\nthree<p]", 2),
    ],
)
@pytest.mark.parametrize("blanks", ["", "  ", "\t"])
def test_blanks_at_a_lines_end_are_kept_and_named(name, content, line, blanks, tmp_path):
    path = tmp_path / "été à Noël" / name.upper()
    path.parent.mkdir()
    path.write_text(content.format(blanks, blanks))

    warnings = [(w.problem[:17], w.location.line) for w in gve_graph.check(path).warnings]

    assert read_one(path.read_text(), name).base == f"one\ntwo{blanks}\nthree"
    assert warnings == [("blanks at the end", line)] * bool(blanks)


def test_blank_lines_that_end_a_plain_text_are_named(tmp_path):
    (tmp_path / "s.txt").write_text("one\ntwo\n\n")

    (warning,) = gve_graph.check(tmp_path / "s.txt").warnings

    assert (warning.problem[:22], warning.location.line) == ("blank lines at the end", 3)


def test_a_code_page_is_refused_by_name_and_read_with_the_option():
    with pytest.raises(InputError) as raised:
        read_one(GVE.encode("cp1252"))

    assert str(raised.value) == (
        "draft.gve:2:4: byte 0xE9 is not valid UTF-8; the file looks like cp1252\n"
        "  Café\n"
        "     ^\n"
        "  Try: --encoding cp1252 if this line reads right, or save the file as UTF-8"
    )
    assert read_one(GVE.encode("cp1252"), encoding="cp1252") == read_one(GVE)


def test_the_likely_encoding_is_not_always_the_western_one():
    verse = "Я помню чудное мгновенье: передо мной явилась ты, как мимолетное виденье."

    with pytest.raises(InputError, match="looks like cp1251"):
        read_one(verse.encode("cp1251"), "s.txt")


def test_the_option_does_not_garble_a_file_that_is_unicode():
    assert read_one(GVE.encode(), encoding="cp1252") == read_one(GVE)
    assert read_one(GVE.encode("utf-16"), encoding="cp1252") == read_one(GVE)


@pytest.mark.parametrize(
    ("name", "content", "problem"),
    [
        ("s.gve", "", "the file is empty"),
        ("s.json", " ", "the file is empty"),
        ("s.gve", "a pen", "this line stands before any section"),
        ("s.gve", ":base\nab\n:operation\n1-", "there is no section :operation"),
        ("s.gve", ":title\nA", "the snapshot that starts here has no base text"),
        ("s.gve", ":base\nab\n:dsc\nx\n:dsc\ny", "this is a second :dsc section"),
        ("s.gve", ":base\nab\n:ids\n4x3", "there are 3 IDs for 2 characters"),
        ("s.gve", ":base\nab\n:ids\n4 4", "an ID is named twice"),
        ("s.gve", ":base\nab\n:extra\n[]", "this is not what :extra holds"),
        (
            "s.gve",
            GVE.encode("utf-16-le"),
            "byte 0x00 suggests utf-16-le without a byte-order mark",
        ),
        ("s.gve", GVE.encode("utf-16")[:-1], "byte 0x0A is not valid UTF-16-LE"),
        ("s.txt", b"PK\x03\x04\x14", "this is a Word or zip file, not plain text"),
        ("s.wpd", "", "the file's extension is none of .gve, .json, .txt, .xml"),
        ("s.json", "[1]", "this JSON is not a snapshot"),
        ("s.json", '{"text": [{"data": "ab"}]}', "text[0].data is not one character"),
        ("s.json", '{"text": [{"data": "\\ud83d"}]}', "\\ud83d is half of a character"),
        ("s.json", '{"text": [{"id": 1, "data": "a"}, {"id": 1, "data": "b"}]}', "text[1] repeats"),
        ("s.json", '{"text": "a", "operations": [{"type": 8}]}', "operation 1: type: input should"),
        ("s.json", '{"text": "a", "operations": [3]}', "operation 1: input should be an object"),
        ("s.json", '{"typeId": "note", "value": {}}', "this Cadmus part is of the type 'note'"),
    ],
)
def test_faulty_files(name, content, problem):
    with pytest.raises(InputError) as raised:
        read_one(content, name)

    assert raised.value.problem.startswith(problem)
    assert raised.value.location.path == name
    assert raised.value.hint


@pytest.mark.parametrize("depth", [101, 100_000])
def test_deeply_nested_json_is_refused(depth):
    with pytest.raises(LimitError, match="nested more than 100 levels"):
        read_one(f'{{"text": "a", "x": {"[" * depth}{"]" * depth}}}', "s.json")


def holds_all_of(written, original):
    """Every key of the original with its value; what was zero or false may be spelt out."""
    if isinstance(original, dict):
        return all(key in written and holds_all_of(written[key], v) for key, v in original.items())
    if isinstance(original, list):
        return len(written) == len(original) and all(map(holds_all_of, written, original))
    return written == original


@pytest.mark.parametrize(
    "name", ["snapshot-arzdc-old", "snapshot-in-this-test", "sample-run-request"]
)
def test_upstreams_files_come_back_from_the_graph_whole(shared, project, corpus, name):
    path = shared / "cases" / "upstream-api" / f"{name}.json"
    (snapshot,) = project.load(path, corpus=corpus).stored

    assert holds_all_of(json.loads(project.export(snapshot, "json")), json.loads(path.read_bytes()))


def test_unknown_keys_survive_the_graph_and_a_gve_file(project, corpus, tmp_path):
    nodes = [
        {"id": 7, "index": 0, "label": "_", "data": " ", "features": [{"name": "x"}]},
        {"id": 3, "index": 1, "label": "b", "data": "b", "sourceTag": None},
    ]
    operation = {
        "at": 3,
        "value": "c",
        "diplomatics": {"g": "<g/>", "elementFeatures": {"a": []}},
        "features": [{"name": "n", "mine": 1}],
        "sources": [{"id": "S", "url": "x"}],
    }
    snapshot = {"text": nodes, "operations": [operation], "size": {"width": 1.5}}
    part = {"id": "p", "typeId": "it.vedph.gve.snapshot", "roleId": None, "value": snapshot}
    shuffled = part | {"value": snapshot | {"text": nodes[::-1]}}
    (tmp_path / "part.json").write_text(json.dumps(shuffled))
    (first,) = project.load(tmp_path / "part.json", corpus=corpus).stored
    (tmp_path / "again.gve").write_text(project.export(first, "gve"), encoding="utf-8")
    (second,) = project.load(tmp_path / "again.gve", corpus=corpus).stored

    assert project.characters(second).ids == [7, 8]
    assert holds_all_of(json.loads(project.export(second, "json")), part)
