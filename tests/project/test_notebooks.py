"""Rows as DataFrames, what Jupyter shows, and the example notebook."""

import os
import sys

import nbformat
import pytest
from lxml import html
from nbclient import NotebookClient

from gve_graph import GveError
from tests.support import manual

MARKUP = "<img src=x onerror=alert(1)> & $x$"


def test_rows_become_a_data_frame_even_if_there_are_none(project):
    query = "UNWIND $numbers AS n RETURN n, toString(n) AS a"

    frame, empty = (project.query(query, {"numbers": n}).to_pandas() for n in ([1, 2], []))

    assert frame.to_dict("list") == {"n": [1, 2], "a": ["1", "2"]}
    assert (list(empty.columns), len(empty)) == (["n", "a"], 0)


def test_without_pandas_only_the_data_frame_is_missing(project, monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    rows = project.query("RETURN 1 AS n")

    with pytest.raises(GveError) as raised:
        rows.to_pandas()

    assert str(raised.value) == (
        "a DataFrame needs pandas, which is not installed\n  Try: `pip install pandas`"
    )
    assert "<table" in rows._repr_html_()


def test_rows_show_as_a_table_of_text(project):
    query = "UNWIND range(1, 60) AS n RETURN n, $text AS `<b>`, null AS nothing"

    shown = html.fromstring(project.query(query, {"text": MARKUP})._repr_html_())

    assert shown.xpath("//th/text()") == ["n", "<b>", "nothing"]
    assert [cell.text for cell in shown.xpath("//tbody/tr[50]/td")] == ["50", MARKUP, None]
    assert shown.xpath("//p/text()") == ["60 rows, of which the first 50 are shown"]


def test_a_diff_shows_as_marked_text(project, stored):
    snapshot = stored(f"one two red {MARKUP}", '"red"="<b>"', '"one ">["<b>"')

    shown = html.fromstring(project.diff(snapshot, "v0", "v2")._repr_html_())

    assert [(each.tag, each.get("title"), each.text) for each in shown] == [
        ("del", "moved from here (move 1)", "one "),
        ("span", None, "two "),
        ("del", "removed", "red"),
        ("ins", "moved to here (move 1)", "one "),
        ("ins", "added", "<b>"),
        ("span", None, f" {MARKUP}"),
    ]


def test_the_example_notebook_runs(spare, emptied, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    manual.run("gve demo", spare)
    notebook = nbformat.read(manual.DOCS / "notebook.ipynb", 4)

    NotebookClient(notebook, timeout=600).execute(env=os.environ | spare)

    shown = [o.get("data", {}) for cell in notebook.cells for o in cell.get("outputs", [])]
    pages = "".join(each.get("text/html", "") for each in shown)
    assert ">all the harbour&#x27;s work</ins>" in pages
    assert ">a cat is nice</td>" in pages
    assert any("image/png" in each for each in shown)
