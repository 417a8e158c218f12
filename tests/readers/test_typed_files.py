"""Files as people type and save them give the right result, or name the cause."""

import pytest

import gve_graph
from gve_graph import InputError
from gve_graph.export import render
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Snapshot
from tests.support.helpers import read_one


@pytest.fixture
def warnings(tmp_path):
    def check(content, name):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return [warning.problem for warning in gve_graph.check(tmp_path / name).warnings]

    return check


@pytest.mark.parametrize("indent", [" ", "\t", "\xa0", "\ufeff"])
def test_an_indented_header_starts_its_section(indent, warnings):
    content = f" # A draft\n:base\n a pen\n{indent}:operations\n1-\n"

    snapshot = read_one(content)

    assert (snapshot.base, len(snapshot.operations)) == (" a pen", 1)
    assert warnings(content, "s.gve")[0].startswith("the indented :operations starts a section")


@pytest.mark.parametrize(
    "line", [": operations", "Operations:", ":operations:", ":operations # ink", " :base", " :Dsc"]
)
def test_a_line_that_resembles_a_header_is_text_with_a_warning(line, warnings):
    content = f":base\na pen\n{line}\n1-\n"
    exported = render(Runner(read_one(content)).chain, "c/s", "gve")

    assert read_one(content).base == read_one(exported).base == f"a pen\n{line}\n1-"
    assert "starts no section" in warnings(content, "s.gve")[0]
    assert warnings(exported, "s.gve") == []


def test_an_export_keeps_an_indented_header_as_text():
    exported = render(Runner(Snapshot("a\n :title\nb")).chain, "c/s", "gve")

    assert read_one(exported).base == "a\n :title\nb"


@pytest.mark.parametrize(
    ("name", "start"), [("s.gve.txt", ""), ("s.GVE.txt", "# A draft\n\n"), ("s.txt", "# A\n# B\n")]
)
def test_a_recipe_that_was_saved_as_txt_is_a_recipe(name, start):
    snapshot = read_one(f"{start}:base\n a\n\npen\n:operations\n1-\n", name)

    assert (snapshot.base, len(snapshot.operations)) == (" a\n\npen", 1)


@pytest.mark.parametrize(
    ("name", "content", "warning"),
    [
        ("s.txt", "My draft\n:base\na pen", ":base is read as text"),
        ("s.xml.txt", "<TEI/>", "to read it as .xml, take .txt off its name"),
        ("s.txt", "a \x1b[32mgreen\x1b[0m pen", "the control character U+001B is kept"),
        ("s.tagml", "[p>a pen<p]\n\n\n", "blank lines at the end"),
        ("s.gve", ":base\ncafe\u0301\n:operations\n1x4=bar", "parts a letter from its accent"),
        ("s.json", '{"text": "e\u0301", "operations": [{"type": 1, "at": 1}]}', "parts a letter"),
        ("s.txt", "十一".encode("gbk"), "reads better with --encoding gb18030"),
        ("s.txt", "Её".encode("cp1251"), "reads better with --encoding cp1251"),
    ],
)
def test_what_may_be_a_slip_is_named(name, content, warning, warnings):
    (found,) = warnings(content, name)

    assert warning in found


@pytest.mark.parametrize(
    "text",
    ["# A heading\ntext", "café", "à", "ő", "Ś", "мир", "天地", "don’t", "a\tb\tc", "λ ſ ə"],
)
def test_ordinary_utf8_is_read_without_a_word_and_wins_over_a_code_page(text, warnings):
    assert warnings(text, "s.txt") == []
    for encoding in ("cp1252", "cp1251", "gbk"):
        assert read_one(text, "s.txt", encoding).base == text


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
@pytest.mark.parametrize(
    "text",
    [
        "a pen",
        "Привет",
        "Достопримечательности города",
        "λόγος",
        "שלום",
        "天地玄黃，宇宙洪荒。",
        "こんにちは",
    ],
)
def test_utf16_without_a_mark_is_named_in_any_script(text, encoding):
    with pytest.raises(InputError) as raised:
        read_one(text.encode(encoding), "s.txt")

    assert raised.value.hint.startswith(f"--encoding {encoding}")
    assert read_one(text.encode(encoding), "s.txt", encoding).base == text


def test_an_option_for_other_files_does_not_garble_utf16():
    with pytest.raises(InputError, match="suggests utf-16-le"):
        read_one("Привет".encode("utf-16-le"), "s.txt", "cp1251")
    assert read_one("Привет".encode("utf-16-be"), "s.txt", "utf-16").base == "Привет"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *((text, "cp1251") for text in ("да", "мир", "Привет", "Я помню", ":base\nмир\n:dsc\nA")),
        *((text, "gb18030") for text in ("你好", "天地玄黄", "床前明月光", ":base\n你好\n:dsc\nA")),
        *((text, "cp1252") for text in ("é", "été", "Größe", "don’t", "“à côté”", "£5 – ação")),
    ],
)
def test_the_hint_for_a_short_file_reads_it_right(text, encoding):
    with pytest.raises(InputError) as raised:
        read_one(text.encode(encoding), "s.txt")

    assert raised.value.hint.startswith(f"--encoding {encoding} ")


@pytest.mark.parametrize(("text", "encoding"), [("十一", "gbk"), ("Её", "cp1251")])
def test_the_option_reads_a_short_file_that_is_utf8_by_chance(text, encoding):
    assert read_one(text.encode(encoding), "s.txt", encoding).base == text
