"""The files of `gve standoff` as people save them."""

import unicodedata
from pathlib import Path

import pytest

from tests.support.tagml_helpers import SAVED, odd_path

FILES = {
    "scène 1.xml": "<p>Ca-\nfé <hi>noir</hi></p>\n",
    "recipe.json": '{"rules":\n[{"xml_name": "hi", "prop_name": "rôle"}]}\n',
    "recipe.xml": '<recipe>\n<rule xml_name="hi" prop_name="rôle"/></recipe>\n',
    "words.txt": "thé\ncafé\n",
    "text.txt": "Café\nnoir\n",
    "list.json": '{"ranges":\n[{"name": "rôle", "reloff": 5, "len": 4}]}\n',
    "list.txt": "1 rôle\n#1 5 4\n",
    "names.txt": "1 rôle\n[de]\n1 Größe\n",
    "style.css": "b.rôle {\n}\n",
}
# What reads each file, and what its result holds.
READERS = {
    "scène 1.xml": ("strip FILE -o OUT", "Ca-\nfé noir"),
    "recipe.json": ("strip XML --recipe FILE -o OUT", '"rôle", "reloff": 7, "len": 4'),
    "recipe.xml": ("strip XML --recipe FILE -o OUT", '"rôle", "reloff": 7, "len": 4'),
    "words.txt": ("strip XML --dictionary FILE -o OUT", '"weak", "reloff": 2, "len": 2'),
    "text.txt": ("load ID FILE LIST --replace", '<span class="rôle">noir</span>'),
    "list.json": ("attach ID FILE --replace", '<span class="rôle">noir</span>'),
    "list.txt": ("attach ID FILE --replace", '<span class="rôle">noir</span>'),
    "names.txt": ("names ID FILE", "1 Größe\n"),
    "style.css": ("html ID --css FILE", '<b class="rôle">noir</b>'),
}
TEXTS = ("scène 1.xml", "text.txt")


@pytest.fixture
def read(gve, project, corpus, tmp_path):
    """Runs the command that reads the file, and returns all that it prints, writes and stores."""
    name, out = f"{corpus}/s", tmp_path / "out"
    xml, listed = tmp_path / "a.xml", tmp_path / "list.json"
    xml.write_bytes(FILES["scène 1.xml"].encode())
    listed.write_bytes(FILES["list.json"].encode())

    def run(file, content, *options, status=0):
        path, words = odd_path(tmp_path, file), READERS[file][0].split()
        path.write_bytes(content)
        if "ID" in words:
            lists = [listed] if words[0] == "html" else []
            project.standoff.load(name, FILES["text.txt"], *lists, replace=True)
        known = {"FILE": path, "XML": xml, "LIST": listed, "OUT": out, "ID": name}
        printed = gve("standoff", *(known.get(w, w) for w in words), *options, status=status).output
        if "ID" in words:
            return printed + project.standoff.html(name)
        return printed + "".join(found.read_bytes().decode() for found in out.glob("*"))

    return run


@pytest.mark.parametrize(
    ("file", "way"),
    [(file, way) for file in FILES for way in SAVED if way != "blanks" or file not in TEXTS],
)
def test_a_file_is_read_however_it_is_saved(read, file, way):
    assert READERS[file][1] in read(file, SAVED[way](FILES[file]))


@pytest.mark.parametrize("file", FILES)
def test_a_code_page_is_refused_by_name_and_read_with_the_option(read, file):
    content = FILES[file].encode("cp1252")

    assert "is not valid UTF-8" in read(file, content, status=1)
    assert READERS[file][1] in read(file, content, "--encoding", "cp1252")


@pytest.mark.parametrize("file", FILES)
def test_an_empty_file_is_named_as_that(read, file):
    if file == "style.css":
        assert "Warning: the stylesheet is empty" in read(file, b"")
    else:
        assert "the file is empty" in read(file, b"", status=1)


@pytest.mark.parametrize(
    ("file", "start", "step", "problem"),
    [
        ("scène 1.xml", "", "<a>", "nested more than 2,048 deep"),
        ("recipe.xml", "", "<a>", "nested more than 2,048 deep"),
        ("recipe.json", "", "[", "nested more than 100 levels"),
        ("list.json", "", "[", "nested more than 100 levels"),
        ("list.txt", '1 a\n#1 0 1 {"a":', "[", "nested more than 100 levels"),
    ],
)
def test_deep_nesting_is_refused(read, file, start, step, problem):
    assert problem in read(file, (start + step * 100_000).encode(), status=1)


@pytest.mark.parametrize("file", ["scène 1.xml", "words.txt"])
def test_hyphens_are_judged_alike_with_decomposed_accents(project, file):
    files = {"scène 1.xml": "<p>Thé-\nière</p>", "words.txt": "théière"}
    files[file] = unicodedata.normalize("NFD", files[file])

    stripped = project.standoff.strip(files["scène 1.xml"], dictionary=files["words.txt"])

    assert '"weak"' in stripped.stil


def test_a_rule_matches_an_attribute_with_decomposed_accents(project):
    recipe = '{"rules": [{"xml_name": "hi", "prop_name": "struck", "attribute": {"rend": "rayé"}}]}'

    assert '"struck"' in project.standoff.strip('<hi rend="raye\u0301">a</hi>', recipe).stil


def test_a_stylesheet_that_tags_nothing_gets_a_warning(read):
    warning = "the stylesheet has no rule for any property, so the text has no tags"

    assert f"{warning}; try span.rôle {{}}" in read("style.css", ".rôle {}".encode())


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("A.xml").write_text("<l>Who keeps</l>")


def test_a_list_fits_its_text_after_an_editor_adds_a_line_feed(gve, corpus, here):
    gve("standoff", "strip", "A.xml")
    Path("A.txt").write_bytes(b"Who keeps\r\n")
    Path("B.txt").write_bytes(b"Who kepes\n")

    gve("standoff", "load", f"{corpus}/one", "A.txt", "A-stil.json")
    gve("collate", f"{corpus}/two", "A.txt", "B.txt")
    gve("standoff", "merge", f"{corpus}/two", "A-stil.json")

    refusal = gve("standoff", "merge", f"{corpus}/two", "B=A-stil.json", status=1).stderr
    assert "A-stil.json --text OLD --to B -o NEW" in refusal


def test_strip_never_overwrites_its_input(gve, here):
    Path("A.xml").rename("A.txt")

    assert "its own input" in gve("standoff", "strip", "A.txt", "--replace", status=1).stderr
    assert Path("A.txt").read_text() == "<l>Who keeps</l>"


def test_strip_writes_all_of_its_files_or_none(gve, here):
    Path("A-stil.json").mkdir()

    gve("standoff", "strip", "A.xml", "--replace", status=1)

    assert sorted(path.name for path in Path().iterdir()) == ["A-stil.json", "A.xml"]


def test_xml_that_is_loaded_as_a_text_gets_a_warning(gve, corpus, here):
    assert "`gve standoff strip`" in gve("standoff", "load", f"{corpus}/s", "A.xml").stderr


@pytest.mark.parametrize("group", ["standoff", "markup"])
def test_an_annotation_is_not_given_twice(gve, group):
    refusal = gve(group, "add", "a/b", "w", "x", "-a", "n=1", "-a", "n=2", status=2).stderr

    assert '"n" is given twice' in refusal
