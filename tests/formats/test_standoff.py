"""Property lists: STIL, units, name tables and new editions."""

import json
from itertools import accumulate

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gve_graph import ConflictError, InputError, NotFoundError
from tests.support import manual
from tests.support.strategies import texts

few = settings(max_examples=settings().max_examples // 5)


def stil(*ranges):
    """From `(name, start, end)`, perhaps followed by other keys."""
    starts = [0, *(start for _, start, *_ in ranges)]
    listed = [
        {"name": name, "reloff": start - last, "len": end - start, **(more[0] if more else {})}
        for (name, start, end, *more), last in zip(ranges, starts, strict=False)
    ]
    return json.dumps({"style": "default", "ranges": listed})


def absolute(document):
    ranges = json.loads(document)["ranges"]
    starts = accumulate(item["reloff"] for item in ranges)
    return [(r["name"], at, at + r["len"]) for r, at in zip(ranges, starts, strict=True)]


@pytest.fixture
def standoff(project):
    return project.standoff


@pytest.fixture
def name(corpus):
    return f"{corpus}/s"


@pytest.mark.parametrize(
    ("text", "listed", "unit"),
    [
        ("versions.txt", "versions.json", "code-points"),
        ("cortex.txt", "corcode.json", "bytes"),
        ("act1-scene2-F1.txt", "act1-scene2-F1-stil.json", "utf-16"),
    ],
)
def test_the_samples_come_back(gve, shared, name, text, listed, unit):
    folder = shared / "cases" / "standoff" / "misc"
    gve("standoff", "load", name, folder / text, folder / listed, "--unit", unit)

    written = gve("standoff", "export", name, "--unit", unit, "--plain").stdout

    assert json.loads(written) == json.loads((folder / listed).read_bytes())


@st.composite
def documents(draw):
    text = draw(texts())
    places = st.tuples(*[st.integers(0, len(text))] * 2).map(sorted)
    annotations = st.lists(st.dictionaries(st.sampled_from(["n", ":id", ""]), texts(), max_size=2))
    keys = {
        "annotations": annotations,
        "removed": st.booleans(),
        "content": texts(),
        "x": st.none(),
    }
    rows = st.tuples(texts(min_size=1), places, st.fixed_dictionaries({}, optional=keys))
    found = sorted(draw(st.lists(rows, max_size=6)), key=lambda row: row[1][0])
    return text, stil(*((name, *place, more) for name, place, more in found))


@few
@given(documents(), st.sampled_from(["code-points", "utf-16", "bytes"]), st.booleans())
def test_any_list_survives_any_unit_and_form(standoff, name, document, unit, table):
    text, listed = document
    standoff.load(name, text, listed, replace=True)
    standoff.load(name, text, standoff.export(name, unit=unit, table=table), replace=True)

    assert json.loads(standoff.export(name, plain=True)) == json.loads(listed)


@pytest.mark.parametrize(("unit", "place"), [("utf-16", (4, 6)), ("bytes", (7, 11))])
def test_offsets_count_in_the_unit(project, standoff, name, unit, place):
    standoff.load(name, "é𝄞 €x", stil(("price", *place)), unit=unit)

    assert [info.text for info in project.markup.list(name)] == ["€x"]
    assert absolute(standoff.export(name)) == [("price", 3, 5)]
    assert absolute(standoff.export(name, unit=unit)) == [("price", *place)]


@pytest.mark.parametrize(
    ("listed", "unit", "problem", "hint"),
    [
        (stil(("a", 0, 4)), None, "ends at 4, but the text has 2 code points", "--unit bytes"),
        (stil(("a", 0, 1)), "utf-16", 'cuts the character "𝄞" at 1 UTF-16', "--unit code-points"),
        (stil(("a", 1, 1), ("b", 0, 1)), None, 'range 2: "reloff" cannot be -1', "from 0"),
        ('{"ranges": [{"name": "a", "len": 1}]}', None, '"reloff" is missing', "a range such"),
        (stil(("a", 0, 1, {"annotations": {}})), None, '"annotations" cannot be {}', "an array"),
        (stil(("a", 0, 1, {"removed": "yes"})), None, '"removed" cannot be "yes"', "true or"),
        ("[]", None, 'no array "ranges"', "STIL"),
        ("list.json", None, 'it starts with "list.json"', "pathlib.Path"),
        ("1 a\n#2 0 1", None, "no name has the number 2", "at the top"),
        ("1 a\n1 b", None, 'number 1 is "a" already', "one name"),
    ],
)
def test_a_faulty_list_is_explained(project, standoff, name, listed, unit, problem, hint):
    with pytest.raises(InputError) as raised:
        standoff.load(name, "𝄞x", listed, unit=unit)

    assert problem in raised.value.problem
    assert hint in raised.value.hint
    with pytest.raises(NotFoundError):
        project.text(name)


def test_carriage_returns_are_counted_on_request(gve, project, name, tmp_path):
    (tmp_path / "t.txt").write_bytes(b"a\r\nbcd")
    (tmp_path / "l.json").write_text(stil(("x", 3, 4)))
    load = "standoff", "load", name, tmp_path / "t.txt", tmp_path / "l.json", "--replace"

    assert "--keep-line-ends" in gve(*load).stderr
    assert project.markup.list(name)[0].text == "c"
    assert not gve(*load, "--keep-line-ends").stderr
    assert project.markup.list(name)[0].text == "b"


def test_lists_are_combined_and_swapped(project, corpus, standoff, name):
    standoff.load(name, "a red pen", stil(("pb", 2, 2), ("colour", 2, 5)))
    standoff.attach(name, stil(("thing", 2, 9)), layer="things")
    assert absolute(standoff.export(name)) == [("thing", 2, 9), ("colour", 2, 5), ("pb", 2, 2)]

    with pytest.raises(ConflictError, match="--replace"):
        standoff.attach(name, stil(("noun", 6, 9)), layer="things")
    standoff.attach(name, stil(("noun", 6, 9)), layer="things", replace=True)

    assert absolute(standoff.export(name)) == [("pb", 2, 2), ("colour", 2, 5), ("noun", 6, 9)]
    assert project.verify(corpus).damaged == []


def test_markup_from_elsewhere_is_exported(project, stored):
    name = stored("a red pen", '"red "-')
    notes = {"n": 1, "tags": ["x"], "see": {":ref": "p1"}}
    project.markup.add(name, "q", '"a"', '"pen"', annotations=notes, version="v0")
    project.markup.add(name, "colour", "red", version="v0")

    old = project.export(name, "stil", versions="v0")

    assert absolute(old) == [("q", 0, 1), ("colour", 2, 5), ("q", 6, 9)]
    assert json.loads(old)["ranges"][0]["annotations"] == [
        *({"n": "1"}, {"tags": '["x"]'}, {"see": "p1"})
    ]
    assert absolute(project.export(name, "stil")) == [("q", 0, 1), ("q", 2, 5)]


def test_names_are_translated_both_ways(project, standoff, name):
    standoff.load(name, "a red pen", "1 italics\n2 noun\n[it]\n1 corsivo\n#1 2 3\n#2 4 3")
    standoff.names(name, "1 kursiv", language="de")
    standoff.attach(name, stil(("kursiv", 0, 1)), layer="more", language="de")

    assert [info.name for info in project.markup.list(name)] == ["italics", "italics", "noun"]
    assert [row[0] for row in absolute(standoff.export(name, language="it-CH"))] == [
        *("corsivo", "corsivo", "noun")
    ]
    with pytest.raises(NotFoundError, match="one of it, de"):
        standoff.export(name, language="fr")
    with pytest.raises(InputError, match='"kursiv" would mean both "italics" and "noun"'):
        standoff.names(name, "[de]\n2 kursiv")


@pytest.mark.parametrize(
    ("operation", "word", "milestone"),
    [
        ("3+[XY", (4, 8), 6),
        ("5+[XY", (2, 8), 6),
        ("6+]XY", (2, 6), 4),
        ("2x3-", (1, 3), 1),
        ("5x3-", (2, 4), 4),
        ("4x2-", (2, 4), None),
        ("2x6-", None, None),
        ("3x4=XYZ", (2, 5), None),
        ("3x4>]8", (4, 8), 6),
    ],
)
def test_an_update_follows_the_rules_of_editing(standoff, stored, operation, word, milestone):
    name = stored("abcdefgh", operation)

    updated = standoff.update(name, stil(("w", 2, 6), ("m", 4, 4)), from_version="v0")

    expected = {"w": word, "m": milestone and (milestone, milestone)}
    assert absolute(updated.document) == [(key, *at) for key, at in expected.items() if at]
    assert [info.name for info in updated.removed] == [k for k, at in expected.items() if not at]


def test_an_insertion_changes_only_one_relative_offset(standoff, stored):
    starts = [2, 10, 23, 45, 106]
    name = stored("x" * 120, "25+]ooooooo", "1+[" + "o" * 121)

    updated = standoff.update(name, stil(*(("p", s, s + 5) for s in starts)), from_version="v0")

    ranges = json.loads(updated.document)["ranges"]
    assert [item["reloff"] for item in ranges] == [123, 8, 13, 29, 61]
    assert [item["len"] for item in ranges] == [5, 5, 12, 5, 5]


def test_an_update_goes_backwards_too(standoff, stored):
    name = stored("one two", '"one">]"two"', '"one"+]"three"')
    listed = stil(("x", 4, 7), ("y", 7, 12))

    updated = standoff.update(name, listed, from_version="v2", to_version="v0")

    assert absolute(updated.document) == [("x", 0, 3)]
    assert [info.text for info in updated.removed] == ["three"]


def test_an_outdated_list_is_refused_and_found_in_the_history(standoff, name):
    standoff.load(name, "the red bird is singing", stil(("adj", 4, 7), ("ing", 20, 23)))
    mine = standoff.export(name)
    standoff.load(name, "now the bird is ringing", replace=True)

    with pytest.raises(ConflictError, match=r"out of date.*\n.*gve standoff update"):
        standoff.attach(name, mine)
    updated = standoff.update(name, mine)

    assert absolute(updated.document) == [("ing", 20, 23)]
    assert [(info.name, info.text) for info in updated.removed] == [("adj", "red")]
    assert standoff.attach(name, updated.document).layers == {"standoff": 1}


def test_a_list_that_names_no_edition_needs_one(standoff, name):
    standoff.load(name, "a new red pen")

    with pytest.raises(InputError, match="does not say which version"):
        standoff.update(name, stil(("adj", 2, 5)))
    updated = standoff.update(name, stil(("adj", 2, 5)), text="a red pen")

    assert absolute(updated.document) == [("adj", 6, 9)]


def test_the_manual_shows_what_its_commands_print(environment, corpus, tmp_path, monkeypatch):
    page = tmp_path / "standoff.md"
    page.write_text(manual.read("standoff.md").replace("standoff/", f"{corpus}/"), "utf-8")
    monkeypatch.chdir(tmp_path)

    manual.follow(page, environment)
