"""Editing in the workbench, by selection and in the operations language."""

from playwright.sync_api import expect

from tests.support.browsing import bench, browser, editor, visit

__all__ = ["bench", "browser", "editor", "visit"]


def test_each_operation_is_made_from_a_selection_after_an_emoji(bench, project, stored):
    snapshot = stored("👩‍🔬 a red 😀 pen\nand ink")
    bench.open(snapshot, view="edit")

    bench.select("pen")
    bench.press("Replace")
    bench.field("New text").fill('"𝔥at\\')
    expect(bench.page.locator(".preview ins")).to_have_text('"𝔥at\\')
    bench.save("v1")
    assert project.text(snapshot) == '👩‍🔬 a red 😀 "𝔥at\\\nand ink'

    bench.select('😀 pen"𝔥')  # The struck word lies inside the selection.
    bench.press("Delete")
    bench.save("v2")
    assert project.text(snapshot) == "👩‍🔬 a red at\\\nand ink"

    bench.click_after("and ")
    bench.press("Add")
    bench.field("New text").fill("wet ")
    bench.save("v3")
    bench.select("red ")
    bench.press("Move")
    bench.click_after("\n")
    bench.save("v4")
    assert project.text(snapshot) == "👩‍🔬 a at\\\nred and wet ink"

    bench.select("wet")
    bench.press("Swap")
    bench.select("ink")
    bench.save("v5")
    assert project.text(snapshot) == bench.shown() == "👩‍🔬 a at\\\nred and ink wet"


def test_the_form_sets_hand_rank_features_and_sources(bench, project, stored):
    snapshot = stored("a pen")
    bench.open(snapshot, view="edit")
    bench.select("a")
    bench.press("Annotate")
    bench.field("Hand").fill("red chalk")
    bench.page.get_by_role("combobox", name="Rank").select_option("2")
    bench.press("Add a feature")
    bench.field("Feature").fill("odd name=")
    bench.field("Value").fill('"faint" ]')
    bench.press("Add a source")
    bench.field("Source").fill("MS 1")
    bench.field("Type").fill("manuscript")
    bench.save("v1")

    assert dict(project.features(snapshot).nodes[1]) == {
        "hand": "red chalk",
        "odd name=": '"faint" ]',
        "rank": "2",
        "source": "MS 1 [manuscript]",
    }


def test_an_older_version_branches_is_named_and_is_undone(bench, project, stored):
    snapshot = stored("a red pen", '"red "-')
    bench.open(snapshot, view="edit", v="v0")
    bench.select("red")
    bench.press("Add")
    bench.page.get_by_role("combobox", name="Where").select_option("before")
    bench.field("New text").fill("dark ")
    bench.save("v2")
    bench.press("Name this stage")
    bench.field("Name of the stage").fill("fair copy")
    bench.save("v3")
    assert project.text(snapshot, "fair copy") == "a dark red pen"
    assert [version.parent for version in project.versions(snapshot)] == [None, "v0", "v0", "v2"]

    bench.press("Undo")
    bench.at("v2")
    assert project.info(snapshot).latest == "v2"

    bench.page.get_by_role("link", name="History").click()
    bench.press("Revert to revision 3")
    expect(bench.page.get_by_role("row")).to_have_count(6)
    assert project.info(snapshot).latest == "v3"


def test_the_keyboard_alone_selects_and_edits(bench, project, stored):
    snapshot = stored("😀 red pen")
    bench.open(snapshot, view="edit")
    keyboard = bench.page.keyboard
    for _ in range(40):
        keyboard.press("Tab")
        if bench.text.evaluate("text => text === document.activeElement"):
            break
    for key in ["ArrowRight"] * 2 + ["Shift+ArrowRight"] * 3:
        keyboard.press(key)
    keyboard.type("blue\n")
    bench.at("v1")
    assert project.text(snapshot) == "😀 blue pen"

    expect(bench.text).to_be_focused()
    for key in ("End", "Backspace", "Enter"):
        keyboard.press(key)
    bench.at("v2")
    assert project.text(snapshot) == bench.shown() == "😀 blue pe"


def test_an_emptied_text_can_be_written_again(bench, project, stored):
    snapshot = stored("a", '"a"-')
    bench.open(snapshot, view="edit", text="clean")
    bench.text.click()
    bench.page.keyboard.type("b\n")

    bench.at("v2")
    assert project.text(snapshot) == "b"


def test_a_conflict_is_told_and_what_was_typed_goes_on_the_same_words(bench, project, stored):
    snapshot = stored("a red pen")
    bench.open(snapshot, view="edit", v="v0")
    bench.select("pen")
    bench.press("Replace")
    bench.field("New text").fill("quill")
    bench.field("Hand").fill("ink")
    project.apply(snapshot, '"red"="very blue"')

    bench.save("v1")

    expect(bench.page.get_by_role("alert")).to_contain_text("someone else has changed this")
    expect(bench.field("New text")).to_have_value("quill")
    assert project.text(snapshot) == bench.shown() == "a very blue pen"
    bench.save("v2")
    assert project.text(snapshot) == "a very blue quill"
    assert project.versions(snapshot)[-1].operation == '7x3="quill" [hand=ink]'


def test_a_conflict_that_took_the_passage_asks_for_another(bench, project, stored):
    snapshot = stored("a red pen")
    bench.open(snapshot, view="edit")
    bench.select("red pen")
    bench.press("Replace")
    bench.field("New text").fill("quill")
    project.apply(snapshot, '"pen"+["old "')

    bench.save("v1")

    expect(bench.page.locator(".selection")).to_contain_text("does not have that passage")
    expect(bench.page.get_by_role("button", name="Save")).to_be_disabled()
    expect(bench.field("New text")).to_have_value("quill")


def test_the_language_pane_previews_marks_errors_and_keeps_its_draft(bench, project, stored):
    snapshot = stored("a red pen")
    bench.open(snapshot, view="edit", pane="language")
    lines = bench.field("Operations")

    lines.fill('"red "-\n\n"pan"="hat"')
    expect(bench.page.locator(".script .faulty")).to_have_text('"pan"="hat"')
    expect(bench.page.get_by_role("alert")).to_contain_text("Line 3, column 1")
    lines.fill('"red "-\n\n"pen"="hat"')
    expect(bench.page.locator(".preview li p")).to_have_text(["a red pen", "a penhat"])
    assert project.info(snapshot).operations == 0

    bench.page.reload()
    bench.save("v2")
    assert project.text(snapshot) == "a hat"
    expect(lines).to_have_value("")


def test_a_change_by_someone_else_is_announced_on_coming_back(bench, project, stored):
    snapshot = stored("a red pen")
    bench.open(snapshot, view="edit", pane="language")
    bench.field("Operations").fill('"pen"="hat"')
    project.apply(snapshot, '"red "-')

    bench.page.evaluate("dispatchEvent(new Event('focus'))")
    bench.press("Show the changes")

    bench.at("v1")
    expect(bench.page.locator(".preview li p")).to_have_text("a penhat")
