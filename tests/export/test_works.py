"""A work exports as one text, one page, one TEI file, or as the files that it was read from."""

import io
import zipfile
from pathlib import Path

import pytest
from lxml import etree

from gve_graph import NotFoundError

TEI = 'xmlns="http://www.tei-c.org/ns/1.0"'
BOOK = f"""<TEI {TEI} xmlns:xi="http://www.w3.org/2001/XInclude">
  <teiHeader>
    <fileDesc>
      <titleStmt><title>Book</title><author>Ann</author></titleStmt>
      <publicationStmt><p>Unpublished</p></publicationStmt>
      <sourceDesc><p>A notebook</p></sourceDesc>
    </fileDesc>
    <encodingDesc><xi:include href="../shared/rules.xml"/></encodingDesc>
    <profileDesc><handNotes>
      <handNote xml:id="h1">Ann Lee</handNote><handNote xml:id="h2">Ben Roe</handNote>
    </handNotes></profileDesc>
  </teiHeader>
  <sourceDoc>
    <xi:include href="pages/a.xml"/>
    <xi:include href='pages/b.xml' />
  </sourceDoc>
</TEI>"""
PAGE = f'<surface {TEI} n="{{}}"><zone><line>{{}}</line></zone></surface>'
FILES = {
    "tei/book.xml": BOOK,
    "tei/pages/a.xml": PAGE.format("1r", 'a <del hand="#h1">red </del>pen<note>id="x"</note>'),
    "tei/pages/b.xml": PAGE.format("1v", '<add hand="#h2">a </add>hat<add hand="#h1">s</add>'),
    "shared/rules.xml": f"<editorialDecl {TEI}><p>None.</p></editorialDecl>",
}


@pytest.fixture
def load(project, corpus, tmp_path):
    def work(files, main="tei/book.xml"):
        for name, text in files.items():
            (tmp_path / "in" / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / "in" / name).write_bytes(text.encode())
        return project.load(tmp_path / "in" / main, corpus=corpus).works[0]

    return work


@pytest.fixture
def book(load):
    return load(FILES)


def files_in(folder):
    found = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes().decode() for path in found}


def test_a_text_reads_on_through_the_parts(project, corpus, book):
    project.apply(f"{corpus}/pages-b", '"hat"="cap" [*version^=late]')

    assert project.export_work(book, "text") == project.works.text(book) == "a pen\na caps"
    assert project.export_work(book, "text", versions="v0,late") == (
        "== v0 ==\na red pen\nhat\n\n== late ==\na pen\na caps\n"
    )
    with pytest.raises(NotFoundError, match='has a version or stage "lat"'):
        project.export_work(book, "html", versions="lat")


def test_a_page_has_contents_and_its_links_stay_in_their_parts(project, book):
    page = etree.fromstring(project.export_work(book, "html").encode())

    ids = page.xpath("//@id")
    assert len(ids) == len(set(ids))
    assert {link[1:] for link in page.xpath("//a/@href")} <= set(ids)
    assert page.xpath("//nav//a/bdi/text()") == ["1r", "1v"]
    assert page.xpath("//aside/p/text()")[-1] == 'id="x"'
    keys = [part.xpath(".//dl[@class='key']//span[bdi]") for part in page.xpath("//main/section")]
    hands = [[(each[0].text, each[1].get("data-sign")) for each in key] for key in keys[:2]]
    assert hands == [[("Ann Lee", "a")], [("Ben Roe", "b"), ("Ann Lee", "a")]]


@pytest.mark.parametrize("to", ["tei", "tei-evt", "tei-nested", "tei-parallel"])
def test_one_tei_file_is_valid_and_loads_as_the_work(project, corpus, book, tei_schema, to):
    project.works.set_metadata(book, {"date": "1901", "description": "Two leaves."})
    project.entities.set(corpus, "h1", name="Hat")
    for name, words in (("a", "pen"), ("b", "hat")):
        project.entities.mention(f"{corpus}/pages-{name}", words, "h1")
    content, copy = project.export_work(book, to).encode(), f"{corpus}-copy"
    tei_schema.assertValid(etree.fromstring(content))

    report = project.upload(content, "book.xml", corpus=copy)
    try:
        back, first = project.works.show(f"{copy}/book"), project.works.show(book)
        assert report.warnings == []
        assert (back.title, back.metadata) == (first.title, first.metadata)
        assert [(part.snapshot, part.label) for part in back.parts] == [
            (f"{copy}/pages-a", "1r"),
            (f"{copy}/pages-b", "1v"),
        ]
        assert project.works.text(back.id, "v0") == "a red pen\nhat"
        assert project.entities.list(copy) == project.entities.list(corpus)
        hands = [project.query("revisions-by-hand", {"corpus": each}) for each in (corpus, copy)]
        assert hands[0] == hands[1]
    finally:
        project.remove_corpus(copy, forever=True)


def test_an_unchanged_notebook_comes_back_byte_for_byte(gve, book, tmp_path):
    result = gve("export", "--work", book, "--to", "tei-document", "-o", tmp_path / "out")

    assert files_in(tmp_path / "out") == FILES
    assert result.stderr == f"Wrote 4 files to {tmp_path / 'out'}.\n"


def test_changes_are_written_in_place(project, corpus, book, stored, tmp_path, tei_schema):
    project.works.set(book, ["pages-b", "pages-a"], title="Old & new")
    project.works.set_metadata(book, {"author": "Cy"})
    project.entities.set(corpus, "hat", name="Hat")
    project.entities.mention(f"{corpus}/pages-b", "ha", "hat")

    files = project.export_work(book, "tei-document", folder=tmp_path / "out")

    first, second = '<xi:include href="pages/a.xml"/>', "<xi:include href='pages/b.xml' />"
    listed = '<listPerson>\n<person xml:id="hat"><persName>Hat</persName></person>\n</listPerson>'
    added = f"\n<sourceDesc>\n{listed}\n</sourceDesc>".replace("\n", "\n      ")
    assert files["tei/book.xml"] == (
        BOOK.replace(f"{first}\n    {second}", f"{second}\n    {first}")
        .replace("Book</title><author>Ann", "Old &amp; new</title><author>Cy")
        .replace("</sourceDesc>", f"</sourceDesc>{added}")
    )
    assert files["tei/pages/a.xml"] == FILES["tei/pages/a.xml"]
    assert '<persName ref="#hat">ha</persName>' in files["tei/pages/b.xml"]
    whole = etree.parse(tmp_path / "out" / "tei" / "book.xml")
    whole.xinclude()
    tei_schema.assertValid(whole)

    project.works.set(book, ["pages-a", stored("new", name="c d")])

    files = project.export_work(book, "tei-document")
    assert f'{first}\n    <xi:include href="pages/c%20d.xml"/>\n  </' in files["tei/book.xml"]
    assert [path for path in files if "pages" in path] == ["tei/pages/a.xml", "tei/pages/c d.xml"]


def test_a_path_through_the_folder_above_and_nested_includes_still_resolve(project, load):
    quire = f'<surfaceGrp {TEI}><include xmlns="http://www.w3.org/2001/XInclude" href="b.xml"/>'
    files = {name.replace("tei/", "ox/"): text for name, text in FILES.items()}
    files["ox/book.xml"] = BOOK.replace("pages/a", "../ox/pages/a").replace("b.xml", "quire.xml")
    files["ox/pages/quire.xml"] = f"{quire}</surfaceGrp>"

    assert project.export_work(load(files, "ox/book.xml"), "tei-document") == files


def test_a_missing_part_keeps_its_include(gve, project, corpus, book, tmp_path):
    project.remove(f"{corpus}/pages-a")

    result = gve("export", "--work", book, "--to", "tei-document", "-o", tmp_path / "out")

    assert "the export lacks 1 of the 2 parts" in result.stderr
    assert files_in(tmp_path / "out") == {k: v for k, v in FILES.items() if "a.xml" not in k}


def test_a_warning_about_many_parts_is_given_once(gve, corpus, book):
    (line,) = gve("export", "--work", book, "--to", "tei").stderr.splitlines()

    assert f"{corpus}/pages-a, and the like in 1 more part: this format leaves out" in line


def test_a_file_in_the_way_is_kept(gve, book, tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / "pages-a.gve").write_text("mine")

    gve("export", "--work", book, "--to", "gve", "-o", tmp_path / "out")

    files = files_in(tmp_path / "out")
    assert sorted(files) == ["pages-a.gve", "pages-a.gve.1.bak", "pages-b.gve"]
    assert files["pages-a.gve.1.bak"] == "mine"


def test_http_gives_one_file_or_a_zip(server, token_for, book):
    with server.client(token_for("reader")) as client:
        text = client.get(f"/api/v1/works/{book}/export", params={"to": "text"})
        packed = client.get(f"/api/v1/works/{book}/export", params={"to": "tei-document"})

    assert text.text == "a pen\na hats"
    assert 'filename="book.zip"' in packed.headers["Content-Disposition"]
    with zipfile.ZipFile(io.BytesIO(packed.content)) as archive:
        assert {name: archive.read(name).decode() for name in archive.namelist()} == FILES


def test_a_frankenstein_notebook_comes_back_as_its_files(project, corpus, shared):
    archive = shared / "corpora" / "shelley-godwin"
    project.load(archive / "ox" / "ox-ms_abinger_c56.xml", corpus=corpus)

    files = project.export_work(f"{corpus}/ox-ms_abinger_c56", "tei-document")

    assert len(files) == 136
    for path, document in files.items():
        assert document.content == (archive / Path(path.replace("tei/", "ox/"))).read_bytes()
