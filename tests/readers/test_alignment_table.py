"""An editor's table with a column for each witness."""

import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

import gve_graph
from gve_graph.collate.table import align_versions
from gve_graph.files.spreadsheets import as_csv
from gve_graph.model.errors import InputError
from gve_graph.model.run.runner import Runner
from tests.support.helpers import read_one


def chain_of(content, name="table.csv"):
    return Runner(read_one(content, name)).chain


def texts(content, name="table.csv"):
    chain = chain_of(content, name)
    return {stage: chain.text(version) for stage, version in chain.stages.items()}


def rows_back(content):
    """Aligns the stages, and writes them as the editor's table does."""
    names = next(csv.reader(io.StringIO(content)))
    chain = chain_of(content)
    table = align_versions(chain, [chain.version(n.replace("(a.c.)", "a.c.")) for n in names])
    return [["#LACUNA#" if c.is_lacuna else c.text.strip() for c in row] for row in table]


@pytest.mark.parametrize("name", ["john", "florilegium"])
def test_the_editors_rows_come_back_exactly(shared, name):
    content = (shared / "samples" / "alignment" / f"{name}.csv").read_text("utf-8")

    assert rows_back(content) == list(csv.reader(io.StringIO(content)))[1:]


CELLS = st.sampled_from(["", "", "#LACUNA#", "a", "b,", "a b", ",", "«c»", "天"])


@given(st.lists(st.lists(CELLS, min_size=4, max_size=4), min_size=1, max_size=8))
def test_any_rows_and_lacunae_come_back(rows):
    rows = [["z", *row] for row in rows]

    assert rows_back(as_csv([["A", "v2", "C", "C (a.c.)", "D"], *rows])) == rows


def test_a_first_state_comes_before_its_witness():
    found = texts("A,E,E (a.c.)\na,a,a\nred,,big\npen,pen,pen\n")

    assert list(found.items()) == [("A", "a red pen"), ("E a.c.", "a big pen"), ("E", "a pen")]


def test_only_a_lacuna_inside_a_witness_leaves_a_sign():
    content = "A,B,C\nwe,#LACUNA#,we\nrow,row,#LACUNA#\nhome,,#LACUNA#\nnow,now,now\n"

    kinds = [(each.value, each.feature("type")) for each in read_one(content, "t.csv").operations]

    assert texts(content) == {"A": "we row home now", "B": "row now", "C": "we □ now"}
    assert kinds[1:] == [(None, "lacuna"), (None, None), ("we ", "lacuna"), ("□", "lacuna")]


@pytest.mark.parametrize(
    "content",
    [
        "A\tB\na\ta\nred\t\npen,\tpen\n",
        "A;B\r\na;a\r\nred;\r\n\r\npen,;pen\r\n",
        "sep=;\nA;B;\na;a;\nred;;\npen,;pen;\n",
        'A, B\na, a\nred, \n"pen,", "pen"\n',
        'A,B\na ,a \nred ,\n"pen,",pen\n',
    ],
)
def test_a_table_reads_alike_however_it_was_saved(content):
    assert texts(content) == {"A": "a red pen,", "B": "a pen"}


def test_cells_with_their_own_spaces_join_as_they_are():
    content = as_csv([["A", "B"], ["to-", "=to "], ["day\n", "day  "], ["is", "'is"]])

    assert texts(content) == {"A": "to-day\nis", "B": "=to day  'is"}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("A,B\na,a\nb\n", "t.csv:3: this row has 1 cell, but the names in line 1 have 2"),
        ('A,B\n"a\nb",a\nb,b,b', "t.csv:4: this row has 3 cells, but the names in line 1 have 2"),
        ("A,,C\na,b,c\n", "t.csv:1: column 2 has no name"),
        ("A,A\na,b\n", 't.csv:1: columns 1 and 2 are both named "A"'),
        ('A,B\n"a,b\n', "t.csv:2: this row cannot be read: unexpected end of data"),
        ("A,B\n", "t.csv: the table has no row of words"),
    ],
)
def test_a_faulty_table_is_refused_with_its_place(content, message):
    with pytest.raises(InputError) as raised:
        read_one(content, "t.csv")

    assert str(raised.value).splitlines()[0] == message


def test_a_folder_gives_its_tables_only_if_asked_or_if_it_has_nothing_else(tmp_path):
    def taken(**options):
        return [info.id for info in gve_graph.check(tmp_path, **options).snapshots]

    (tmp_path / "table.tsv").write_text("A\tB\na\tb\n")
    alone = taken()
    (tmp_path / "text.txt").write_text("a")

    assert (alone, taken()) == (["default/table"], ["default/text"])
    assert taken(from_format="csv") == ["default/table"]
