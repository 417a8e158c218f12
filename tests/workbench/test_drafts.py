"""Word files and the timeline in the workbench."""

from playwright.sync_api import expect

from tests.project.test_drafts import DRAFT, TEXTS, draft
from tests.support.browsing import bench, browser, editor, visit
from tests.support.drafts import ends, read
from tests.workbench.test_collating import collate

__all__ = ["bench", "browser", "draft", "editor", "visit"]


def test_the_timeline_leads_to_the_text_of_a_period(bench, draft):
    bench.open(draft, view="timeline")
    cells = bench.page.locator(".timeline td:is(:first-child, .numeric)")

    expect(cells).to_have_text(["2024-05-01", "2", "4", "1", "2024-05-02", "1", "0", "0"])
    expect(bench.page.locator(".lane")).to_have_count(2)
    bench.page.get_by_role("combobox", name="Period").select_option("hour")
    expect(bench.page.locator(".lane a")).to_have_count(3)
    bench.page.get_by_role("link", name="2024-05-01 11:00", exact=True).click()
    bench.at("v2")


def test_a_text_without_times_says_how_to_give_them(bench, stored):
    bench.open(stored("a pen", "1-"), view="timeline")

    expect(bench.page.locator(".timeline")).to_contain_text("No revision of this text has a time")


def test_a_word_file_is_collated_and_downloaded(bench, corpus):
    collate(bench, corpus, {"1.txt": b"a pen", "2.docx": DRAFT}, "Ignore case")

    bench.press("Download")
    with bench.page.expect_download() as saving:
        bench.page.get_by_role("button", name="Word, with tracked changes").click()

    assert saving.value.suggested_filename == "pen.docx"
    assert ends(read(saving.value.path().read_bytes())[0]) == ("a pen", TEXTS[1])
