"""A published site in a real browser, served by a plain web server below a sub-path."""

import secrets
import zipfile
from pathlib import Path

import gve_graph.examples
import pytest
from playwright.sync_api import expect

from tests.support.accessibility import serious_findings
from tests.support.browsing import Workbench, bench, browser, editor, visit
from tests.support.page_files import page, png, region, zipped
from tests.support.sites import HOSTILE, broken_links, hosted

__all__ = ["bench", "browser", "editor", "visit"]

PHONE = {"viewport": {"width": 375, "height": 700}, "has_touch": True}
HARBOUR = "texts/harbour/index.html"
PAGES = (
    *("index.html", "works/poems/index.html", "texts/index.html", "charts.html"),
    *("register/index.html", "register/entries/sail.html", "search.html?q=boats"),
    *(HARBOUR, *(f"{HARBOUR}#/?view={view}" for view in ("printed", "compare", "diplomatic"))),
    *("texts/leaf/index.html", "texts/small/index.html", "texts/cats/witnesses.html"),
    *("texts/book/2.html", "texts/odd/index.html"),
)
_TINTED = "name => [...(CSS.highlights.get(name) ?? [])].map(String).join('')"


@pytest.fixture(scope="module")
def published(project, tmp_path_factory):
    """Gives the folder and the address of a site with every kind of page."""
    corpus, folder = f"test-{secrets.token_hex(6)}", tmp_path_factory.mktemp("host")

    def upload(name, content):
        return project.upload(content, name, corpus=corpus).stored[0]

    try:
        project.load(Path(gve_graph.examples.__file__).parent.glob("*.gve"), corpus=corpus)
        project.works.set(f"{corpus}/poems", ["harbour", "leaf"])
        project.works.set_metadata(f"{corpus}/poems", {"title": "Poems", "author": "A. Poet"})
        project.entities.set(corpus, "sail", name="The sails", kind="other")
        project.entities.mention(f"{corpus}/harbour", '"sails"', "sail")
        project.notes.add(f"{corpus}/harbour", '"quay"', "A stone landing.")
        odd = upload(
            "odd.gve", f':base\nboats {HOSTILE} 天地玄黃\n:operations\n"boats"="ships"'.encode()
        )
        project.set_metadata(odd, {"title": HOSTILE, "author": HOSTILE})
        upload("small.zip", zipped({"small.xml": page(region("tiny")), "p.png": png()}))
        chapters = (f"<head>Chapter {n}</head>" + f"<p>{'On we go. ' * 99}</p>" * 12 for n in "123")
        upload("book.xml", f"<TEI><text><body>{''.join(chapters)}</body></text></TEI>".encode())
        for name, text in {"A": "the black cat", "B": "the white cat", "C": "a white cat"}.items():
            (folder / f"{name}.txt").write_text(text)
        project.collate(f"{corpus}/cats", sorted(folder.glob("*.txt")), star=True)
        edition = {
            "title": "Harbour Papers",
            "introduction": "Read *on*, or [search](search.html).",
        }
        assert project.publish(corpus, folder / "a b" / "ed", edition=edition).errors == []
    finally:
        project.remove_corpus(corpus, forever=True)
    with hosted(folder) as address:
        yield folder / "a b" / "ed", f"{address}/a%20b/ed/"


@pytest.fixture
def read(browser, published):
    """Opens a page. An error in the console, or a request outside the site, fails the test."""
    contexts, faults, address = [], [], published[1]

    def start(path, **options):
        contexts.append(browser.new_context(**options))
        shown = contexts[-1].new_page()
        shown.on("pageerror", lambda error: faults.append(error.stack))
        shown.on("console", lambda line: line.type == "error" and faults.append(line.text))
        shown.on("request", lambda sent: sent.url.startswith(address) or faults.append(sent.url))
        shown.goto(address + path, wait_until="networkidle")
        return Workbench(shown, address)

    yield start
    for context in contexts:
        context.close()
    assert faults == []


def follow(reader, name):
    reader.page.get_by_role("link", name=name, exact=True).first.click()


def test_no_link_is_broken(published):
    assert broken_links(published[0]) == []


@pytest.mark.parametrize("screen", [{}, PHONE], ids=["desk", "phone"])
def test_every_kind_of_page_is_accessible_and_fits_the_screen(read, screen):
    reader, findings = read("", **screen), []
    for path in PAGES:
        reader.page.goto("about:blank")
        reader.page.goto(reader.url + path, wait_until="networkidle")
        expect(reader.page.locator("[aria-busy], .waiting, .notice")).to_have_count(0)
        reader.page.wait_for_function("() => document.getAnimations().length === 0")
        findings += [f"{path}: {line}" for line in serious_findings(reader.page)]
        beyond = reader.page.evaluate("document.documentElement.scrollWidth - innerWidth")
        findings += [f"{path} is too wide"] * (beyond > 0 and "witnesses" not in path)

    assert findings == []


def test_without_scripts_a_reader_gets_from_the_home_page_to_revisions_and_notes(read):
    reader = read("", java_script_enabled=False)
    for name in ("Poems", "The harbour at dusk"):
        follow(reader, name)

    struck = reader.page.locator("#printed del", has_text="night").first
    expect(struck).to_be_visible()
    expect(reader.page.get_by_text("A stone landing.")).to_be_visible()
    reader.page.get_by_label("Hide the revisions").check()
    expect(struck).to_be_hidden()
    reader.page.goto(f"{reader.url}{HARBOUR}#pencil:2")
    expect(reader.page.locator("td:has(> :target)")).to_contain_text("furled")
    reader.page.locator("[rel=next]").click()
    expect(reader.page.locator("h1")).to_have_text("A leaf with its image")


def test_paper_gets_the_text_with_its_notes_and_no_controls(read):
    reader = read(HARBOUR)
    reader.at("v10")

    reader.page.emulate_media(media="print")

    expect(reader.page.locator("#printed aside")).to_be_visible()
    expect(reader.page.locator("#printed del", has_text="night").first).to_be_visible()
    expect(reader.page.locator(".site-citation")).to_be_visible()
    expect(reader.page.get_by_role("slider")).to_be_hidden()


def test_a_reader_steps_chooses_hands_and_compares(read):
    reader = read(HARBOUR)
    reader.at("v10")
    reader.press("Previous stage")
    reader.at("v9")
    assert "furled" in reader.shown()
    expect(reader.text.locator("del", has_text="folded")).to_be_visible()
    reader.page.get_by_role("checkbox", name="ink").uncheck()
    expect(reader.text.locator("del", has_text="grey")).to_have_count(0)

    follow(reader, "Compare")
    reader.page.locator(".choice select").first.select_option("v8")

    expect(reader.page.locator(".side-by-side :is(del, ins)")).to_have_text(
        ["nothing in the town", "all the harbour's work"]
    )
    follow(reader, "Diplomatic")
    expect(reader.page.locator(".frame svg")).to_contain_text("furled")


def test_witnesses_that_got_one_reading_apart_agree(read):
    reader = read("texts/cats/index.html#/?view=compare&old=B&v=C")

    expect(reader.page.locator(".side-by-side :is(del, ins)")).to_have_text(["the", "a"])


@pytest.mark.parametrize("name", ["leaf", "small"])
def test_the_image_shows_from_static_tiles_and_lights_its_zones(read, name):
    reader = read(f"texts/{name}/index.html")

    expect(reader.page.locator(".leaflet-tile-loaded").first).to_be_visible()
    for _ in range(4):
        reader.press("Zoom the image in")
        reader.page.wait_for_load_state("networkidle")
    reader.text.locator(".row > span").first.hover()

    expect(reader.page.locator(".zone-pointed").first).to_be_attached()
    expect(reader.page.locator(".page-said")).to_be_empty()


def test_a_citation_names_the_version_and_line_and_leads_back_to_them(read):
    reader = read(f"{HARBOUR}#/?v=ink")
    reader.at("v6")
    reader.select("quay")

    follow(reader, "Cite")

    dialog = reader.page.get_by_role("dialog")
    expect(dialog).to_contain_text("A. Poet, “The harbour at dusk”, version ink, line 3")
    expect(dialog.get_by_role("link")).to_have_attribute("href", f"{reader.url}{HARBOUR}#ink:3")
    assert serious_findings(reader.page) == []
    cited = read(f"{HARBOUR}#ink:3")
    cited.at("v6")
    assert cited.page.evaluate(_TINTED, "found").endswith("leave the quay,")
    expect(read(f"{HARBOUR}#lost:99").page.locator(".notice")).to_have_count(2)


def test_the_first_page_of_a_book_finds_a_line_of_any_page(read):
    reader = read("texts/book/index.html#v0:27")

    reader.page.wait_for_function(f"() => ({_TINTED})('found') === 'Chapter 3'")
    expect(reader.text.get_by_text("Chapter 3")).to_be_in_viewport()


def test_a_mention_leads_to_the_register_and_back(read):
    reader = read(HARBOUR)

    reader.text.get_by_role("link", name="sails").first.click()
    expect(reader.page.locator("h1")).to_have_text("The sails")
    follow(reader, "sails")

    reader.at("v10")
    assert "sails" in reader.page.evaluate(_TINTED, "found")


def test_the_chart_of_a_work_leads_to_its_parts(read):
    reader = read("works/poems/index.html")

    reader.page.get_by_role("group", name="Revision by part").get_by_role("link").last.click()

    expect(reader.page.locator("h1")).to_have_text("A leaf with its image")


def test_search_finds_deleted_text_and_notes_and_filters(read):
    reader = read("search.html")
    hits = reader.page.locator(".site-hit h2")

    for words, found in {
        "landing": ["The harbour at dusk Notes"],
        "玄黃": [HOSTILE],
        "onerror": [HOSTILE],
    }.items():
        reader.field("Words").fill(words)
        expect(hits).to_have_text(found)
    expect(reader.page.locator(".site-hit p")).to_contain_text(HOSTILE)
    reader.field("Words").fill("boats")
    reader.page.get_by_label("Author").select_option(HOSTILE)
    expect(hits).to_have_text([f"{HOSTILE} Deleted text and variants"])
    reader.page.get_by_label("Work").select_option("Poems")
    expect(reader.page.get_by_text("Nothing found.")).to_be_visible()
    assert reader.page.title() == "Search · Harbour Papers"

    reader = read("search.html?q=night&work=Poems")
    follow(reader, "The harbour at dusk")
    reader.at("v0")
    assert reader.page.evaluate(_TINTED, "found") == "night"


def test_the_workbench_publishes_a_corpus_as_a_zip_file(bench, project, corpus, stored):
    stored("a red pen", '"red"="blue"')
    bench.go(corpus=corpus)

    bench.press("Publish")
    bench.field("Title").fill("Pens")
    assert serious_findings(bench.page) == []
    with bench.page.expect_download(timeout=120_000) as saved:
        bench.press("Make the site")

    with zipfile.ZipFile(saved.value.path()) as archive:
        assert b"<title>Pens</title>" in archive.read("index.html")
        assert archive.read("texts/s/text.txt") == b"a blue pen"
        assert "pagefind/pagefind.js" in archive.namelist()
    expect(bench.page.get_by_text("put its files on any web host")).to_be_visible()
