"""The lists of collated witnesses, merged."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gve_graph import InputError
from gve_graph.formats.standoff.name_tables import NameTable
from gve_graph.formats.standoff.properties import Property, PropertyList
from gve_graph.formats.standoff.stored import list_in
from gve_graph.formats.standoff.witness_lists import merge
from gve_graph.model.run.runner import Runner
from tests.formats.test_standoff import absolute, stil
from tests.formats.test_standoff_xml import LEAR
from tests.support.strategies import snapshots


@pytest.mark.parametrize("star", [[], ["--star"]])
def test_the_six_lears_come_back_exactly(gve, project, shared, corpus, star):
    folder, name = shared / "cases" / "standoff" / "kinglear", f"{corpus}/lear"
    gve("collate", name, *(folder / f"{witness}.txt" for witness in LEAR), *star)

    merged = json.loads(gve("standoff", "merge", name, *folder.glob("*.json"), "--json").stdout)

    for witness in LEAR:
        expected = json.loads((folder / f"{witness}-stil.json").read_bytes())
        assert json.loads(project.export(name, "stil", versions=witness)) == expected
    (row,) = project.query(
        "MATCH (:Snapshot {id: $id})--(m:Markup) RETURN count(DISTINCT m) AS stored", {"id": name}
    )
    assert merged["properties"] == 1867
    assert row["stored"] == merged["stored"] < 1867 / 3


@given(snapshots(), st.data())
def test_any_lists_on_any_versions_come_back(snapshot, data):
    runner = Runner(snapshot)
    chain, expected = runner.chain, {}
    for _ in range(2):
        given_now = {}
        for version in data.draw(st.lists(st.sampled_from(chain.versions), min_size=1)):
            edge = st.integers(0, version.length) | st.sampled_from([0, version.length])
            rows = data.draw(st.lists(st.tuples(st.sampled_from("ab"), edge, edge), max_size=6))
            found = [Property(name, *sorted(place)) for name, *place in rows]
            given_now[version] = PropertyList(sorted(found, key=lambda item: item.start))
        merge(runner, given_now, NameTable())
        expected |= given_now

    again = Runner(chain.snapshot()).chain
    for version, listed in expected.items():
        assert list_in(again, again.tags[version.tag]) == (listed, [])


@pytest.fixture
def three(project, corpus):
    name = f"{corpus}/three"
    texts = [
        ("A", "the king sleeps, and the old queen wakes at dawn"),
        ("B", "the kyng sleeps at dawn."),
        ("C c", "so the king sleeps, and the old queene wakes at dawn"),
    ]
    project.collate_texts(name, texts)
    lists = [(witness, stil(("s", 0, len(text)))) for witness, text in texts]
    assert project.standoff.merge(name, *lists).stored == 1
    return name


def names_in(project, name, version):
    return [row[0] for row in absolute(project.standoff.export(name, version))]


def test_a_new_property_passes_to_those_with_the_passage(project, three):
    king = project.standoff.add(three, "man", "king", version="A", share=True)
    queen = project.standoff.add(three, "woman", "old queen", version="A", share=True)
    project.standoff.add(three, "time", "dawn", version="B")

    assert [info.text for info in king.added] == ["king", "kyng", "king"]
    assert [info.text for info in queen.added] == ["old queen", "old queene"]
    assert queen.skipped == ["B"]
    assert names_in(project, three, "B") == ["s", "man", "time"]
    assert names_in(project, three, "C c") == ["s", "man", "woman"]
    assert [i.layers for i in project.markup.list(three) if i.name == "man"] == [["A", "B", "C-c"]]


def test_a_revised_witness_keeps_its_list(project, three):
    project.standoff.add(three, "time", "dawn", version="B")
    project.apply(three, '(B:) "dawn"="daybreak"')
    assert absolute(project.standoff.export(three)) == [("s", 0, 28), ("time", 19, 27)]

    project.standoff.add(three, "man", "kyng")

    assert names_in(project, three, None) == ["s", "man", "time"]
    assert names_in(project, three, "B") == ["s", "time"]


def test_merging_one_list_again_leaves_all_else(project, three):
    project.markup.add(three, "note", "sleeps", layers=["A", "B"], annotations={"n": 1})

    project.standoff.merge(three, ("B", stil(("t", 0, 3))))

    assert names_in(project, three, "A") == ["s", "note"]
    assert names_in(project, three, "B") == ["t"]
    assert project.markup.list(three, layer="A")[-1].annotations == {"n": 1}


def test_a_list_for_no_witness_changes_nothing(project, three, tmp_path):
    for witness in "AD":
        (tmp_path / f"{witness}.json").write_text(stil(("t", 0, 3)))

    with pytest.raises(InputError, match="that of no witness"):
        project.standoff.merge(three, tmp_path / "A.json", tmp_path / "D.json")

    assert names_in(project, three, "A") == ["s"]
