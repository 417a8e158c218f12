"""axe-core has no serious finding on any kind of page, view or dialog, nor on the exports."""

import pytest
from playwright.sync_api import expect

from tests.project.test_drafts import draft
from tests.support.accessibility import serious_findings
from tests.support.browsing import browser, visit
from tests.support.helpers import EXAMPLES

__all__ = ["browser", "draft", "visit"]

WIDE, PHONE = {"width": 1280, "height": 800}, {"width": 390, "height": 780}


class Audit:
    """Collects the findings of all the states that a test leads a page through."""

    def __init__(self, page):
        self.page = page
        self.findings = []

    def check(self, awaited, *, phone=False):
        """Waits for a selector. Checks in light and in dark, and on request as on a phone."""
        expect(self.page.locator(awaited).first).to_be_visible()
        expect(self.page.locator(".waiting, [aria-busy]")).to_have_count(0)
        for scheme, size in [("dark", WIDE), *[("light", PHONE)] * phone, ("light", WIDE)]:
            self.page.emulate_media(color_scheme=scheme)
            self.page.set_viewport_size(size)
            self.page.evaluate("Promise.allSettled(document.getAnimations().map(a => a.finished))")
            state = f"{awaited}, {scheme}, {size['width']} px"
            self.findings += [f"{state}: {line}" for line in serious_findings(self.page)]

    def dialog(self, button, awaited="dialog"):
        self.page.get_by_role("button", name=button).first.click()
        self.check(awaited)
        self.page.keyboard.press("Escape")


@pytest.fixture
def bench(visit, token_for):
    return visit(token_for("admin"), viewport=WIDE)


@pytest.fixture
def audit(bench):
    return Audit(bench.page)


@pytest.fixture
def poem(project, corpus, stored):
    """Has every mark and every colour of a hand, a note, a mention and markup, and is in a work."""
    [snapshot] = project.load(EXAMPLES / "harbour.gve", corpus=corpus).stored
    words = ("The", "boats", "home", "their", "quay")
    more = (f'"{word}"="{word.upper()}" [hand={word}]' for word in words)
    project.apply(snapshot, "\n".join([*more, '"done": [tone=flat]', '"leave"="quit"']))
    project.notes.add(snapshot, "sails", "Of canvas", type="gloss", author="Ann")
    project.markup.add(snapshot, "seg", "town", layers=["places"])
    project.entities.set(corpus, "kids", name="The children", links=["https://example.org/1"])
    project.entities.mention(snapshot, "children", "kids")
    parts = [snapshot, stored("a blank leaf", name="blank")]
    project.works.set(f"{corpus}/book", parts, title="A book", labels={"harbour": "1r"})
    project.works.set_metadata(f"{corpus}/book", {"author": "Ann", "language": "en-GB"})
    return snapshot


@pytest.fixture
def copies(project, corpus):
    """Has a lacuna, a transposition, and a row with more readings than there are tints."""
    texts = ["if any one sees the grey gull", "If anyone sees the gull grey", "if any one sees □"]
    openings = ("when", "lest", "should", "unless", "once", "till", "before")
    texts += [f"{word} any one sees the grey gull" for word in openings]
    return project.collate_texts(f"{corpus}/copies", zip("ABCDEFGHIJ", texts, strict=True)).id


def test_a_fault_is_found_in_spite_of_the_security_policy(bench):
    bench.go("sign-in")
    bench.page.evaluate("document.documentElement.removeAttribute('lang')")

    assert (
        "html-has-lang (serious) at html: "
        "Fix any of the following: The <html> element does not have a lang attribute"
    ) in serious_findings(bench.page)


def test_the_library_and_its_dialogs(bench, audit, project, corpus, poem, stored):
    project.remove(stored("a blot"))
    bench.go(corpus=corpus, q="harbour")
    audit.check(".hits a", phone=True)
    for button in ("Collate witnesses", "New work", "New snapshot"):
        audit.dialog(button)
    bench.press("Import files")
    files = {"a.txt": b"a pen", "harbour.txt": b"taken", "b.gve": b":base\na\n:operations\n9-"}
    bench.field("Files").set_input_files(
        [{"name": name, "mimeType": "text/plain", "buffer": text} for name, text in files.items()]
    )
    expect(bench.page.get_by_role("dialog").get_by_role("alert")).to_be_visible()
    audit.check("text=Replace the old one")
    bench.go("trash", corpus=corpus)
    audit.check("text=Restore all", phone=True)
    audit.dialog("Empty…")
    bench.go("sign-in")
    audit.check("[type=password]")
    bench.go("nowhere")
    audit.check("[role=alert]")

    assert not audit.findings, "\n".join(audit.findings)


def test_works_entities_and_queries(bench, audit, corpus, poem):
    bench.go(f"works/{corpus}/book")
    audit.check(".writers", phone=True)
    for button in ("Edit metadata", "Edit contents"):
        audit.dialog(button)
    bench.go(f"entities/{corpus}")
    audit.check("text=The children")
    bench.go(f"entities/{corpus}/kids")
    audit.check("text=example.org")
    audit.dialog("Edit")
    bench.go("query", ask="revisions-by-hand", corpus=corpus)
    bench.page.get_by_text("The Cypher of this query").click()
    audit.check("text=Download CSV", phone=True)
    bench.go("query", cypher=f"RETURN 1 AS {'wide' * 30}")
    audit.check("th:has-text('widewide')", phone=True)
    bench.go("query", cypher="RETURN nothing")
    audit.check("[role=alert]")

    assert not audit.findings, "\n".join(audit.findings)


def test_reading_and_comparing(bench, audit, poem, copies, draft):
    bench.open(poem, layer="places", find="dark")
    bench.text.locator("ins").first.click()
    audit.check("[role=note]", phone=True)
    for button in ("About", "Download"):
        audit.dialog(button)
    bench.open(poem, v="pencil", hide="ink")
    audit.check("del")
    bench.open(poem, view="compare", old="v0", v="pencil")
    audit.check(".comparison ins", phone=True)
    bench.open(poem, view="graph")
    audit.check("svg a", phone=True)
    bench.open(copies, view="witnesses", row=1, **{"in": "B"})
    audit.check("text=Shift up", phone=True)
    bench.open(draft, view="timeline")
    audit.check(".lane", phone=True)

    assert not audit.findings, "\n".join(audit.findings)


def test_editing_and_the_history(bench, audit, poem):
    bench.open(poem, view="edit")
    bench.select("town")
    for button in ("Replace", "Add a feature", "Add a source"):
        bench.press(button)
    audit.check("text=Cancel >> visible=true", phone=True)
    for button in ("Write a note", "Mark a mention"):
        bench.press("Cancel")
        bench.select("town")
        bench.press(button)
        audit.check("text=Cancel >> visible=true")
    bench.press("Operations language")
    bench.page.locator(".editor textarea").fill('"absent"-')
    audit.check(".editor .error")
    bench.open(poem, view="history")
    audit.check("text=Revert", phone=True)
    audit.dialog("Remove this snapshot…")

    assert not audit.findings, "\n".join(audit.findings)


def test_the_page_image_and_the_diplomatic_view(bench, audit, project, corpus):
    [leaf] = project.load(EXAMPLES / "leaf.gve", corpus=corpus).stored
    bench.open(leaf)
    audit.check(".leaflet-tile-loaded", phone=True)
    bench.open(leaf, view="diplomatic")
    audit.check("svg text", phone=True)
    bench.open(leaf, view="edit", transcribe="on")
    bench.press("Zone for v3")
    audit.check("text=Save the zone")
    audit.dialog("Add an image")

    assert not audit.findings, "\n".join(audit.findings)


def test_the_exported_pages(browser, project, corpus, poem, copies):
    pages = {
        "reading": project.export(poem, "html"),
        "witnesses": project.export(copies, "html"),
        "work": project.export_work(f"{corpus}/book", "html"),
        "alignment": project.export(copies, "alignment-html"),
    }
    findings = []

    with browser.new_page() as page:
        for name, html in pages.items():
            page.goto("about:blank")
            page.set_content(html)
            for size in (WIDE, PHONE):
                page.set_viewport_size(size)
                findings += [f"{name}, {size['width']} px: {f}" for f in serious_findings(page)]

    assert not findings, "\n".join(findings)
