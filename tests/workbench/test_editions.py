"""Works, metadata and entities in the workbench."""

import re

import pytest
from playwright.sync_api import expect

from tests.support.browsing import bench, browser, editor, visit

__all__ = ["bench", "browser", "editor", "visit"]

TEI = '<TEI xmlns="http://www.tei-c.org/ns/1.0" xmlns:xi="http://www.w3.org/2001/XInclude">'
TITLE = "The <img src=x> notebook"


@pytest.fixture
def notebook(project, corpus, stored):
    """Stores a work whose order is not that of its parts' names, and a loose letter."""
    stored("a red pen", '"red"="tan" [hand=pbs]', '"pen"="hat" [hand=mws]', name="c")
    stored("Tom and a quince", '"a "- [hand=pbs]', "0: [*version^=fair]", name="a")
    stored("a blank leaf", name="b")
    letter = stored("one more quince", name="letter")
    project.set_metadata(letter, {"title": "A letter", "author": "Zoe", "date": "1901"})
    work = f"{corpus}/book"
    project.works.set(work, ["c", "a", "b"], title=TITLE, labels={"c": "1r", "a": "1v", "b": "2r"})
    names = {"hand:pbs": "Percy Shelley", "hand:mws": "Mary Shelley", "stage:fair": "Fair copy"}
    project.works.set_metadata(work, {"author": "Mary", "date": "1816/1817", **names})
    return work


def link(bench, name):
    return bench.page.get_by_role("link", name=name, exact=True)


def choose(bench, name, label):
    bench.page.get_by_role("combobox", name=name).select_option(label=label)


def test_the_library_lists_sorts_and_filters_works_and_titles(bench, corpus, notebook):
    titles, hits = bench.page.locator("tbody .title"), bench.page.locator(".hits a")
    bench.go(corpus=corpus)
    expect(titles).to_have_text(["A letter", TITLE])
    cells = bench.page.locator("tbody tr").last.locator("td + td")
    expect(cells).to_have_text(["Mary", "1816", "4"])

    choose(bench, "Sort by", "Oldest first")
    expect(titles).to_have_text([TITLE, "A letter"])
    bench.field("From year").fill("1900")
    expect(titles).to_have_text(["A letter"])
    bench.press("Clear the filters")
    bench.page.get_by_role("searchbox").fill("notebook 1v")
    expect(titles).to_have_text([f"{TITLE}, 1v"])

    bench.page.get_by_role("searchbox").fill("quince")
    expect(hits.last).to_have_text(f"{corpus}/letter")
    choose(bench, "Work", TITLE)
    expect(hits).to_have_text([f"{TITLE}, 1v"] * 2)
    expect(bench.page.locator(".hits .muted").last).to_have_text("· stage Fair copy")


def test_the_chart_leads_to_pages_that_follow_the_work_and_show_names(bench, notebook):
    bench.go(f"works/{notebook}")
    expect(bench.page.locator(".writers > span")).to_have_text(["Percy Shelley2", "Mary Shelley1"])
    expect(bench.page.locator("tbody .title")).to_have_text(["1r", "1v", "2r"])
    link(bench, "1r: Percy Shelley 1, Mary Shelley 1").click()

    expect(bench.page.locator(".snapshot .byline")).to_have_text(
        f"{TITLE} · 1r · Mary · 1816 to 1817"
    )
    bench.page.get_by_role("checkbox", name="Percy Shelley").uncheck()
    expect(bench.page).to_have_url(re.compile("hide=pbs"))
    link(bench, "Next part: 1v").click()
    expect(bench.page.get_by_role("heading", level=1)).to_have_text(f"{TITLE}, 1v")
    expect(bench.happening.locator(".stage")).to_have_text("Fair copy")

    bench.go("query", ask="revisions-by-hand", work=notebook)
    expect(bench.page.locator("td:first-child")).to_have_text(["Percy Shelley", "Mary Shelley"])


def test_a_works_order_and_labels_are_edited_by_keyboard(bench, project, corpus, notebook):
    bench.go(f"works/{notebook}")
    bench.press("Edit contents")
    bench.field("Label of c").fill("9r")
    bench.page.keyboard.press("Alt+ArrowDown")
    expect(bench.field("Label of c")).to_be_focused()
    bench.field("Place of b").fill("1")
    bench.page.keyboard.press("Enter")
    project.works.set_metadata(notebook, {"genre": "novel"})
    bench.press("Save")
    expect(bench.page.get_by_role("alert")).to_contain_text("someone else has changed this")
    bench.press("Save")

    expect(bench.page.locator("tbody .title")).to_have_text(["2r", "1v", "9r"])
    assert [part.snapshot[-1] for part in project.works.show(notebook).parts] == ["b", "a", "c"]


def test_a_work_is_made_described_and_downloaded(bench, project, corpus, notebook):
    bench.go(corpus=corpus)
    bench.press("New work")
    bench.field("Title").fill("Book")
    bench.press("Add A letter")
    bench.press(f"Add {TITLE}, 2r")
    bench.press("Create")
    expect(bench.page.get_by_role("alert")).to_contain_text("has a work of this name")
    bench.field("Name").fill("two #1")
    bench.press("Create")
    bench.press("Edit metadata")
    bench.field("Date").fill("soon")
    bench.press("Save")
    expect(bench.page.locator(".warning")).to_contain_text("aulty date")
    assert project.works.show(f"{corpus}/two #1").metadata == {"title": "Book", "date_text": "soon"}

    bench.press("Download")
    with bench.page.expect_download() as saving:
        bench.page.get_by_role("button", name="Plain text").click()
    assert saving.value.path().read_text("utf-8").strip() == "one more quince\na blank leaf"


def test_a_snapshots_own_metadata_is_edited(bench, project, corpus, notebook):
    bench.open(f"{corpus}/c")
    bench.press("About")
    bench.press("Edit metadata")
    expect(bench.field("Author")).to_have_attribute("placeholder", "Mary")
    bench.field("Name of the hand pbs").fill("P. B. S.")
    bench.press("Add a key")
    bench.field("Key").fill("paper")
    bench.field("Value").fill("laid")
    bench.press("Save")

    expect(bench.page.get_by_role("checkbox", name="P. B. S.")).to_be_visible()
    assert project.metadata(f"{corpus}/c", own=True) == {"paper": "laid", "hand:pbs": "P. B. S."}


def test_a_mention_is_marked_and_leads_to_its_entity_and_back(bench, project, corpus, notebook):
    address = "https://www.wikidata.org/wiki/Q1"
    project.entities.set(corpus, address, name="Tom the cat", links=["https://d-nb.info/gnd/7"])
    project.entities.set(corpus, "rome", name="Rome", kind="place")
    bench.open(f"{corpus}/a", view="edit")
    bench.select("Tom")
    bench.press("Mark a mention")
    bench.field("Find in the register").fill("cat")
    bench.press("Save")
    expect(bench.text.locator(".mention")).to_have_text("Tom")

    link(bench, "Read").click()
    link(bench, "Tom").click()
    expect(bench.page.get_by_role("heading", level=1)).to_have_text("Tom the cat")
    expect(link(bench, "7")).to_have_attribute("href", "https://d-nb.info/gnd/7")
    link(bench, "Tom").click()
    bench.at("v2")
    assert bench.page.evaluate("[...CSS.highlights.get('found')].map(String)") == ["Tom"]

    link(bench, "Edit").click()
    bench.select("om")
    bench.press("Mark a mention")
    bench.press("Remove the mention")
    expect(bench.text.locator(".mention")).to_have_count(0)
    bench.go(f"entities/{corpus}", kind="person")
    expect(bench.page.get_by_role("cell")).to_have_text(["Tom the cat", "person", "0"])


def test_a_notebook_is_imported_with_its_pages_and_its_register(bench, project, corpus):
    title = (
        "<teiHeader><fileDesc><titleStmt><title>Diary</title></titleStmt></fileDesc></teiHeader>"
    )
    includes = '<xi:include href="pages/two.xml"/><xi:include href="pages/one.xml"/>'
    page = '<text><body><p><persName ref="#tom">He</persName> came</p></body></text></TEI>'
    persons = '<listPerson><person xml:id="tom"><persName>Tom</persName></person></listPerson>'
    files = {
        "diary.xml": f"{TEI}{title}<sourceDoc>{includes}</sourceDoc></TEI>",
        "one.xml": TEI + page,
        "two.xml": TEI + page,
        "who.xml": f"{TEI}<standOff>{persons}</standOff></TEI>",
    }
    bench.go(corpus=corpus)
    bench.press("Import files")
    bench.field("Files").set_input_files(
        [{"name": n, "mimeType": "text/xml", "buffer": text.encode()} for n, text in files.items()]
    )

    expect(bench.page.locator("dialog > p")).to_have_text("Stored 2 snapshots and 1 work.")
    expect(bench.page.locator(".reports .notice")).to_have_text(
        [
            f"Stored the work {corpus}/diary",
            *(re.compile(f"Stored {corpus}/{name}") for name in ("one", "two")),
            "Entered 1 entity in the register",
        ]
    )
    parts = project.works.show(f"{corpus}/diary").parts
    assert [part.snapshot for part in parts] == [f"{corpus}/two", f"{corpus}/one"]


def test_no_new_page_is_wider_than_a_phone(visit, token_for, project, corpus, notebook):
    project.entities.set(corpus, "tom", links=[f"https://example.org/{'long' * 30}"])
    project.entities.mention(f"{corpus}/a", "Tom", "tom")
    phone = visit(token_for("reader"), viewport={"width": 340, "height": 700})
    pages = {f"works/{notebook}": ".columns", f"entities/{corpus}": "td"}
    pages |= {f"entities/{corpus}/tom": ".hits", f"snapshots/{corpus}/a": ".neighbours a"}

    for path, ready in pages.items():
        phone.go(path)
        expect(phone.page.locator(ready).first).to_be_visible()
        assert phone.page.evaluate("document.documentElement.scrollWidth") == 340, path
        expect(phone.page.get_by_role("button", name=re.compile("Edit|New"))).to_have_count(0)
