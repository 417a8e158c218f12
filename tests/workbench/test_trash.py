"""Removing a snapshot in the workbench, and bringing it back."""

from playwright.sync_api import expect

from tests.support.browsing import browser, visit

__all__ = ["browser", "visit"]


def test_a_removed_snapshot_is_restored_from_the_trash(visit, token_for, project, corpus, stored):
    snapshot, bench = stored("a red pen"), visit(token_for("editor", corpus))
    bench.open(snapshot, view="history")
    bench.press("Remove this snapshot…")
    bench.press("Remove it")
    expect(bench.page.get_by_text("No snapshots yet")).to_be_visible()

    bench.page.get_by_role("link", name="Trash").click()
    bench.press(f"Restore {snapshot}, revision 1")

    expect(bench.page.get_by_text("The trash is empty")).to_be_visible()
    expect(bench.page.get_by_role("link", name=snapshot)).to_be_visible()
    assert project.text(snapshot) == "a red pen"


def test_an_admin_deletes_one_restores_all_and_empties(visit, token_for, project, corpus, stored):
    for name in "abc":
        project.remove(stored("old", name=name))
    stored("new", name="c")
    bench = visit(token_for("admin", corpus))
    bench.go("trash", corpus=corpus)

    bench.press(f"Restore {corpus}/c, revision 1")
    expect(bench.page.get_by_role("alert")).to_contain_text("exists already")
    bench.press(f"Delete {corpus}/a, revision 1")
    bench.press("Delete it")
    expect(bench.page.locator("tbody tr")).to_have_count(2)
    bench.press("Restore all")
    expect(bench.page.locator("tbody tr")).to_have_count(1)
    bench.press("Empty…")
    bench.press("Delete it")

    expect(bench.page.get_by_text("The trash is empty")).to_be_visible()
    assert [project.text(info.id) for info in project.list(corpus)] == ["old", "new"]


def test_a_reader_only_sees_the_trash(visit, token_for, project, corpus, stored):
    project.remove(stored("old"))
    bench = visit(token_for("reader", corpus))

    bench.go("trash", corpus=corpus)

    expect(bench.page.locator("tbody tr")).to_have_count(1)
    expect(bench.page.get_by_role("main").get_by_role("button")).to_have_count(0)
