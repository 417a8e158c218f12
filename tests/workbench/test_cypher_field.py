"""The field for Cypher of one's own, with its reference, examples and marks."""

import re

from playwright.sync_api import expect

from gve_graph.store.functions import FUNCTIONS
from tests.support import manual
from tests.support.browsing import bench, browser, editor, visit

__all__ = ["bench", "browser", "editor", "visit"]


def test_the_reference_names_what_the_graph_has_and_inserts_it(bench):
    bench.go("query", ask="cypher")
    cypher = bench.page.get_by_role("textbox", name="Cypher")
    cypher.fill("RETURN ")
    bench.press("gve.text(version)")
    expect(cypher).to_have_value("RETURN gve.text(version)")

    functions, labels, types = bench.page.get_by_role("complementary").locator("dl").all()
    calls = functions.locator("dt").all_inner_texts()
    names = re.findall(
        r"\w+", f"{labels.inner_text()} {' '.join(types.locator('dt').all_inner_texts())}"
    )
    assert sorted(call.partition("(")[0] for call in calls) == sorted(FUNCTIONS)
    page = manual.read("graph.md")
    assert [n for n in calls + names if f"`{n}`" not in page and f"[:{n}]" not in page] == []


def test_every_example_runs(bench, project, stored, with_functions):
    project.markup.add(stored("at night", '"night"="dusk"'), "time", '"dusk"')
    bench.go("query", ask="cypher")
    examples = bench.page.get_by_role("group", name="Examples").get_by_role("button")
    expect(examples).to_have_count(5)

    for example in examples.all():
        example.click()
        cypher = bench.page.get_by_role("textbox", name="Cypher").input_value()
        assert project.query(cypher).columns[0] == "snapshot"


def test_the_place_of_an_error_is_marked_until_the_text_changes(bench):
    bench.go("query", ask="cypher")
    cypher = bench.page.get_by_role("textbox", name="Cypher")
    cypher.fill("WITH '😀<b>' AS a\nRETURN '😀😀', nothing, a")
    bench.press("Run")

    expect(bench.page.locator(".cypher-field mark")).to_have_text("nothing")
    expect(cypher).to_have_attribute("aria-invalid", "true")
    bench.page.keyboard.type("$")
    expect(cypher).to_have_value("WITH '😀<b>' AS a\nRETURN '😀😀', $nothing, a")
    expect(bench.page.locator(".cypher-field mark")).to_have_count(0)
