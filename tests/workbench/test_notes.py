"""Reading, finding, writing and removing notes in the workbench."""

from playwright.sync_api import expect

from gve_graph.formats.notes import note_markup
from tests.export.test_html_notes import inner
from tests.support.browsing import bench, browser, editor, visit

__all__ = ["bench", "browser", "editor", "visit"]

VERSE = "The lamp burns low\nand the night is long"


def notes_of(bench):
    return bench.page.get_by_role("note")


def listed(project, snapshot):
    return [(n.text, n.type, n.author, n.passage) for n in project.notes.list(snapshot)]


def test_a_note_is_in_the_margin_or_on_a_phone_below_its_row(visit, editor, project, stored):
    snapshot = stored(VERSE)
    project.notes.add(snapshot, "lamp", "<b>Oil</b>", type="gloss", author="Ann")

    for width in (1400, 380):
        bench = visit(editor, viewport={"width": width, "height": 800})
        bench.open(snapshot)
        expect(notes_of(bench).locator("p, bdi")).to_have_text(
            ["lamp", "<b>Oil</b>", "gloss", "Ann"]
        )
        row, note = bench.page.locator(".row").first.bounding_box(), notes_of(bench).bounding_box()
        is_beside, is_below = (
            note["x"] >= row["x"] + row["width"],
            note["y"] >= row["y"] + row["height"],
        )
        assert (is_beside, is_below) == (width > 1000, width < 1000)
        assert bench.shown() == VERSE
        expect(bench.page.get_by_role("button", name="Remove")).to_have_count(0)


def test_inner_markup_is_shown_and_only_safe_links(bench, project, stored):
    snapshot = stored(VERSE)
    content = [
        *("See ", *inner("hi", "Walden"), *inner("del", "a"), *inner("add", "b")),
        *inner("ref", "c", target="https://example.org/"),
        *inner("ref", "d", target="javascript:alert(1)"),
    ]
    project.markup.add(snapshot, "note", "low", annotations=note_markup(content).annotations)

    bench.open(snapshot)

    assert notes_of(bench).locator(".content").inner_html() == (
        'See <i>Walden</i><del>a</del><ins>b</ins><a href="https://example.org/" rel="noreferrer">'
        "c</a><span>d</span>"
    )


def test_notes_follow_the_steps_and_stay_on_struck_text(bench, project, stored):
    snapshot = stored(VERSE, '"lamp "-', '"night"+["cold "')
    project.notes.add(snapshot, "lamp", "struck", version="v0")
    project.notes.add(snapshot, "cold", "added")

    bench.open(snapshot)
    expect(bench.page.locator(".noted")).to_have_text(["lamp", "cold"])
    expect(notes_of(bench).locator(".content")).to_have_text(["struck", "added"])
    bench.press("Clean")
    expect(bench.page.locator(".noted")).to_have_text(["cold"])
    expect(notes_of(bench).locator(".passage")).to_have_text(["lamp", "cold"])

    bench.open(snapshot, v="v0")
    expect(notes_of(bench).locator(".content")).to_have_text(["struck"])
    bench.page.get_by_text("1 note in other versions").click()
    bench.page.locator(".other-notes").get_by_role("link").click()
    expect(notes_of(bench)).to_have_count(2)


def test_an_editor_writes_and_removes_notes(bench, project, stored):
    snapshot = stored(f"😀 {VERSE}", '"low"="high"')
    bench.open(snapshot, view="edit", v="v0")

    bench.select("burns low")
    bench.press("Write a note")
    bench.field("Text of the note").fill("Dim")
    bench.field("Type of the note").fill("gloss")
    bench.field("Author of the note").fill("Ann")
    bench.press("Save")
    expect(notes_of(bench)).to_have_count(1)
    bench.at("v0")
    bench.click_after("night")
    bench.press("Write a note")
    bench.field("Text of the note").fill("A blot")
    bench.press("Save")
    expect(notes_of(bench)).to_have_count(2)
    point = ("A blot", "gloss", "Ann", "")
    assert listed(project, snapshot) == [("Dim", "gloss", "Ann", "burns high"), point]
    assert project.markup.list(snapshot, "v0")[1].ranges == [(34, 34)]

    notes_of(bench).first.get_by_role("button", name="Remove").click()
    expect(notes_of(bench)).to_have_count(1)
    assert listed(project, snapshot) == [point]

    bench.select("long")  # The notes and their signs do not count as text.
    bench.press("Delete")
    bench.save("v2")
    assert project.text(snapshot) == "😀 The lamp burns low\nand the night is "


def test_a_search_leads_to_the_note(bench, project, corpus, stored):
    snapshot = stored(VERSE)
    project.notes.add(snapshot, "lamp", "Oil")
    project.notes.add(snapshot, "night", "In December")
    bench.go(corpus=corpus)

    bench.page.get_by_role("searchbox").fill("december")
    bench.page.keyboard.press("Enter")
    expect(bench.page.locator(".hits li")).to_contain_text("in a note")
    bench.page.locator(".hits a").click()

    expect(bench.page.locator(".note.found .content")).to_have_text("In December")
