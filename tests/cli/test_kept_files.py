"""No command destroys a file that it did not write."""

import pytest

SOURCE = '<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><body><p>a pen</p></body></text></TEI>'


@pytest.fixture
def folder(tmp_path, monkeypatch):
    (tmp_path / "ms.xml").write_text(SOURCE)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def ms(project, corpus, folder):
    return project.load(folder / "ms.xml", corpus=corpus).stored[0]


def kept(folder):
    return {path.name: path.read_text() for path in folder.glob("*.bak")}


@pytest.mark.parametrize(
    "command",
    [
        "export {ms} -o ms.xml",
        "export --show-pipeline tei -o ms.xml",
        "export --corpus {corpus} --to tei -o .",
        "standoff export {ms} -o ms.xml",
        "standoff html {ms} -o ms.xml",
        "view checkout {ms} -o ms.xml --force",
    ],
)
def test_a_source_is_kept_once_and_not_loaded_again(gve, project, corpus, ms, folder, command):
    arguments = command.format(ms=ms, corpus=corpus).split()

    assert "Kept the earlier ms.xml as ms.xml.1.bak.\n" in gve(*arguments).stderr
    project.apply(ms, '"pen"="hat"')
    assert "Kept" not in gve(*arguments).stderr

    assert kept(folder) == {"ms.xml.1.bak": SOURCE}
    (folder / "ms.xml").write_text(SOURCE)
    assert project.load(folder, corpus=corpus, replace=True).stored == [ms]


@pytest.mark.parametrize("what", ["{ms} -o ms.xml", "--corpus {corpus} -o ."])
def test_an_export_that_was_edited_is_kept_beside_earlier_copies(gve, corpus, ms, folder, what):
    arguments = what.format(ms=ms, corpus=corpus).split()
    gve("export", *arguments)
    (folder / "ms.xml").write_text("my corrections")

    gve("export", *arguments)

    assert kept(folder) == {"ms.xml.1.bak": SOURCE, "ms.xml.2.bak": "my corrections"}


def test_the_same_bytes_and_an_empty_file_need_no_copy(gve, project, corpus, ms, folder):
    (folder / "same.txt").write_text(project.export(ms, "text"))
    (folder / "ms.txt").write_text(project.export(ms, "text"))
    (folder / "empty.txt").touch()

    gve("export", ms, "-o", "same.txt")
    gve("export", ms, "-o", "empty.txt")
    project.export_corpus(corpus, folder, "text")

    assert kept(folder) == {}


def test_the_file_behind_a_link_is_kept(gve, ms, folder):
    (folder / "link.xml").symlink_to("ms.xml")

    gve("export", ms, "-o", "link.xml")

    assert (folder / "link.xml").is_symlink()
    assert kept(folder) == {"ms.xml.1.bak": SOURCE}


def test_a_file_with_the_longest_name_is_kept(gve, ms, folder):
    path = folder / f"{'é' * 125}.txt"
    path.write_text("mine")

    gve("export", ms, "-o", path)

    assert list(kept(folder).values()) == ["mine"]


def test_stripping_again_keeps_only_what_was_edited(gve, folder):
    gve("standoff", "strip", "ms.xml", "-o", ".")
    (folder / "ms.txt").write_text("mine")
    (folder / "ms.xml").write_text(SOURCE.replace("pen", "quill"))

    gve("standoff", "strip", "ms.xml", "-o", ".", "--replace")

    assert kept(folder) == {"ms.txt.1.bak": "mine"}


def test_a_committed_checkout_needs_no_copy(project, ms, folder):
    file = folder / project.views.checkout(ms, version="latest", output=folder).filename
    file.write_text(file.read_text().replace("a pen", "a hat"))

    assert project.views.commit(file).operations == 1
    assert kept(folder) == {}
