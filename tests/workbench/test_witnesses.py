"""The view Witnesses, and Compare by words."""

import pytest
from playwright.sync_api import expect

from tests.support.browsing import bench, browser, editor, visit

__all__ = ["bench", "browser", "editor", "visit"]


@pytest.fixture
def copies(project, corpus):
    texts = ["if any one sees the grey gull", "If anyone sees the gull grey", "if any one sees □"]
    return project.collate_texts(f"{corpus}/copies", zip("ABC", texts, strict=True)).id


def row(bench, number):
    header = bench.page.get_by_role("rowheader", name=f"{number:,}", exact=True)
    return bench.page.get_by_role("row").filter(has=header).get_by_role("gridcell")


def test_a_reader_chooses_what_the_table_shows(visit, token_for, copies):
    reader = visit(token_for("reader"))
    reader.open(copies, view="witnesses")
    expect(row(reader, 1)).to_have_text(["aif", "bIf", "aif"])
    expect(row(reader, 3)).to_have_text(["aone", "bom.", "aone"])
    expect(reader.page.locator(".grid-body")).to_contain_text("⇄")
    expect(reader.page.get_by_role("gridcell", name="lac.").first).to_be_visible()
    expect(reader.page.get_by_role("button", name="Shift up")).to_have_count(0)

    reader.field("Variants only").check()
    reader.field("Minor variants").uncheck()
    expect(reader.page.get_by_role("rowheader").first).to_have_text("2")
    reader.page.get_by_role("combobox").select_option("B")
    reader.page.get_by_text("Witnesses (3)").click()
    reader.field("C").uncheck()
    expect(row(reader, 2)).to_have_text(["bany", "aanyone"])
    reader.page.wait_for_url("**wit=A&wit=B")
    reader.page.reload()
    expect(row(reader, 2)).to_have_text(["bany", "aanyone"])
    expect(row(reader, 1)).to_have_count(0)


def test_an_editor_corrects_the_table_with_the_keyboard(bench, project, copies):
    bench.open(copies, view="witnesses")
    expect(row(bench, 2)).to_have_count(3)
    bench.page.get_by_role("grid").press("ArrowDown")
    bench.page.keyboard.press("Tab")
    bench.page.keyboard.press("Enter")
    expect(row(bench, 2)).to_have_text(["aany one", "banyone", "aany one"])

    row(bench, 2).first.click()
    bench.press("Split off")
    expect(row(bench, 3)).to_have_text(["aany one", "bom.", "aany one"])
    bench.field("With the witnesses that agree").uncheck()
    bench.press("Shift up")
    expect(row(bench, 2).first).to_contain_text("any one")
    expect(row(bench, 3).last).to_contain_text("any one")
    bench.press("Shift up")
    expect(bench.page.get_by_role("alert")).to_contain_text("A has no empty cell")
    assert project.info(copies).revision == 4


def test_only_the_rows_in_sight_are_drawn(bench, stored):
    bench.open(stored(" ".join(f"w{n}" for n in range(3000)), '"w2999"="אחרון"'), view="witnesses")
    expect(row(bench, 1)).to_have_count(2)

    bench.page.get_by_role("grid").press("End")

    expect(row(bench, 3000).last).to_be_in_viewport()
    expect(row(bench, 3000).last.locator("span")).to_have_css("direction", "rtl")
    assert bench.page.get_by_role("row").count() < 50


def test_a_reading_that_returns_is_unchanged_unless_compared_by_identity(bench, stored):
    bench.open(stored("a red pen", '"red"="tan"', '"tan"="red"', '"pen"="hat"'), view="compare")
    expect(bench.page.locator(".new ins")).to_have_text(["hat"])

    bench.press("By identity")

    expect(bench.page.locator(".new ins")).to_have_text(["red", "hat"])
