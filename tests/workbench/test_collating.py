"""Collating witnesses in the workbench."""

from playwright.sync_api import expect

from tests.support.browsing import bench, browser, editor, visit

__all__ = ["bench", "browser", "editor", "visit"]


def collate(bench, corpus, files, choice):
    bench.go()
    bench.press("Collate witnesses")
    dialog = bench.page.get_by_role("dialog")
    dialog.get_by_label("Corpus").fill(corpus)
    dialog.get_by_label("Name", exact=True).fill("pen")
    dialog.get_by_label("Witnesses", exact=True).set_input_files(
        [{"name": name, "mimeType": "text/plain", "buffer": text} for name, text in files.items()]
    )
    dialog.get_by_label(choice).check()
    bench.press("Collate")
    expect(dialog).to_have_count(0)


def test_witnesses_are_collated_with_options_and_one_is_added(bench, project, corpus):
    collate(bench, corpus, {"10.txt": b"a big pen", "9.txt": b"a grey pen"}, "Align near spellings")
    collate(bench, corpus, {"N.xml": b"<p>a big <del>red </del>penn</p>"}, "Add to the collation")

    texts = [project.text(f"{corpus}/pen", name) for name in ("v0", "10", "N a.c.", "N")]
    assert texts == ["a grey pen", "a big pen", "a big red penn", "a big penn"]
    assert "variant:=spelling" in project.recipe(f"{corpus}/pen").operations[-2]
