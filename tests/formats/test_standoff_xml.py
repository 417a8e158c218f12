"""XML to text and properties."""

import json

import pytest

from gve_graph import InputError, LimitError, Project
from tests.formats.test_standoff import absolute

LEAR = ["firstquarto", "secondquarto", "firstfolio", "secondfolio", "thirdfolio", "fourthfolio"]


@pytest.fixture
def strip():
    return Project().standoff.strip


@pytest.mark.parametrize(
    ("stem", "recipe", "whitespace"),
    [
        *((f"kinglear/{name}", "kinglear/recipe.xml", "trim") for name in LEAR),
        ("kinglear/firstfolio", "recipes/recipe.json", "trim"),
        ("misc/act1-scene2-F1", None, "collapse"),
    ],
)
def test_the_samples_give_their_text_and_ranges(strip, shared, stem, recipe, whitespace):
    folder = shared / "cases" / "standoff"
    # The samples' own program left this entity as it was written.
    xml = (folder / f"{stem}.xml").read_text("utf-8").replace("&amp;", "&amp;amp;")

    stripped = strip(xml, recipe and folder / recipe, whitespace=whitespace)

    assert stripped.text == (folder / f"{stem}.txt").read_text("utf-8")
    expected = json.loads((folder / f"{stem}-stil.json").read_bytes())
    assert json.loads(stripped.stil)["ranges"] == expected["ranges"]


def test_rules_use_their_attributes_up_and_layers_go_apart(strip, shared):
    xml = '<div xmlns="urn:x" type="poem" xml:id="p">é &amp;<pb n="2"/><!-- no --> b</div>'

    stripped = strip(xml, shared / "cases" / "standoff" / "recipes" / "harpur.conf", unit="bytes")

    assert stripped.text == "é & b"
    assert json.loads(stripped.stil)["ranges"] == [
        {"name": "poem", "reloff": 0, "len": 6, "annotations": [{"xml:id": "p"}]}
    ]
    assert absolute(stripped.layers["pages"]) == [("pb", 4, 4)]


def test_white_space_can_be_kept(strip):
    assert strip("<a>\n  <b> x  </b>\n</a>", whitespace="keep").text == "\n   x  \n"


def test_a_dictionary_tells_weak_hyphens_from_strong(strip):
    stripped = strip("<p>Run-\nning half-\nway</p>", dictionary="running\nhalf\nway\n")

    assert absolute(stripped.stil) == [("p", 0, 19), ("weak", 3, 5), ("strong", 14, 16)]


def test_an_external_entity_is_not_read(gve, tmp_path):
    (tmp_path / "other.txt").write_text("other text")
    uri = (tmp_path / "other.txt").as_uri()
    (tmp_path / "a.xml").write_text(f'<!DOCTYPE a [<!ENTITY e SYSTEM "{uri}">]><a>&e;</a>')

    result = gve("standoff", "strip", tmp_path / "a.xml", "-o", tmp_path)

    assert (tmp_path / "a.txt").read_text() == "&e;"
    assert "unresolved entity" in result.stderr


def test_existing_files_are_kept(gve, tmp_path):
    (tmp_path / "a.xml").write_text("<a>new</a>")
    (tmp_path / "a.txt").write_text("edited")

    result = gve("standoff", "strip", tmp_path / "a.xml", "-o", tmp_path, status=1)

    assert "--replace" in result.stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.txt", "a.xml"]
    assert (tmp_path / "a.txt").read_text() == "edited"


@pytest.mark.parametrize(
    ("recipe", "problem"),
    [
        ('{"rules": [{"xml_name": "hi"}]}', "rules 1 prop_name: this is missing"),
        ('{"removal": ["a"]}', "removal: a recipe has no such key"),
        ("<recipe><rule xml_name='hi'/></recipe>", "rule lacks the attribute prop_name"),
        ("<TEI/>", 'a recipe has no element "TEI" here'),
    ],
)
def test_a_faulty_recipe_is_explained(strip, recipe, problem):
    with pytest.raises(InputError) as raised:
        strip("<a/>", recipe)

    assert raised.value.problem == problem


def test_nesting_past_the_limit_is_refused(strip):
    with pytest.raises(LimitError, match="nested more than"):
        strip("<a>" * 3000 + "</a>" * 3000)
