"""Works: read from TEI, made by hand, and kept through the trash and backups."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from gve_graph import ConflictError, InputError, NotFoundError

TEI = 'xmlns="http://www.tei-c.org/ns/1.0" xmlns:xi="http://www.w3.org/2001/XInclude"'
NOTEBOOK = f"""<TEI {TEI}><teiHeader><fileDesc><titleStmt><title>Notebook</title>
<author>Ann</author></titleStmt><sourceDesc><msDesc><msContents>
<msItem n="1"><locus target="#c #a"/><title>Poem</title><docDate when="1902"/></msItem>
<msItem n="2"><locus from="1v" to="2"/><title>Tale</title><docDate when="1900"/></msItem>
</msContents><physDesc><handDesc><handNote xml:id="h">Ann, in ink</handNote></handDesc></physDesc>
</msDesc></sourceDesc></fileDesc></teiHeader><sourceDoc>
<xi:include href="pages/a.xml"/>
<xi:include href="pages/b.xml"/>
<xi:include href="pages/c.xml"/>
</sourceDoc></TEI>"""


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "pages").mkdir()
    (tmp_path / "book.xml").write_text(NOTEBOOK)
    for key, label in zip("abc", ("1r", "1v", "2r"), strict=True):
        page = f'<surface {TEI} xml:id="{key}" n="{label}"><line>page {key}</line></surface>'
        (tmp_path / "pages" / f"{key}.xml").write_text(page)
    return tmp_path


@pytest.fixture
def book(project, corpus, folder):
    project.load(folder, corpus=corpus)
    return f"{corpus}/book"


def parts(project, work):
    return [(p.snapshot.partition("/")[2], p.label) for p in project.works.show(work).parts]


PAGES = [("pages-a", "1r"), ("pages-b", "1v"), ("pages-c", "2r")]


def test_a_file_that_includes_pages_is_a_work(project, corpus, book):
    assert [(work.title, work.date) for work in project.works.list(corpus)] == [
        ("Notebook", "1900"),
        ("Poem", "1902"),
        ("Tale", "1900"),
    ]
    assert parts(project, book) == PAGES
    assert parts(project, f"{book}-1") == [PAGES[2], PAGES[0]]
    assert parts(project, f"{book}-2") == PAGES[1:]
    assert project.verify(corpus).damaged == []


def test_a_part_inherits_from_its_chapter_first(project, corpus, book):
    assert project.metadata(f"{corpus}/pages-a") == {
        "author": "Ann",
        "date": "1902",
        "year": 1902,
        "hand:h": "Ann, in ink",
    }
    assert project.metadata(f"{corpus}/pages-a", own=True) == {}


def test_parts_follow_their_work_but_keep_their_own(project, corpus, stored):
    ids, work = [stored("x", name=name) for name in "ab"], f"{corpus}/w"
    cypher = "MATCH (s:Snapshot) WHERE s.id IN $ids RETURN s.author AS a ORDER BY s.id"
    project.set_metadata(ids[1], {"author": "Bo"})
    project.works.set(work, ids)

    project.works.set_metadata(work, {"author": "Ann"})
    inherited = [row["a"] for row in project.query(cypher, {"ids": ids})]
    project.works.remove(work)

    assert inherited == ["Ann", "Bo"]
    assert [row["a"] for row in project.query(cypher, {"ids": ids})] == [None, "Bo"]
    assert project.works.revert(work).metadata == {"author": "Ann"}
    assert [entry.action for entry in project.works.log(work)] == [
        "revert",
        "remove",
        "meta",
        "set",
    ]


def test_a_change_that_the_file_cannot_take_is_a_warning(gve, project, book, tmp_path):
    project.works.set_metadata(f"{book}-1", {"title": "Ode"})

    result = gve("export", "--work", book, "--to", "tei-document", "-o", tmp_path / "out")

    assert f"the changes to {book}-1 are not written" in result.stderr
    assert f"{book}-2" not in result.stderr


def test_the_file_alone_brings_its_pages(project, corpus, folder):
    project.load(folder / "book.xml", corpus=corpus)

    assert parts(project, f"{corpus}/book") == PAGES


def test_pages_that_are_stored_already_keep_their_ids(project, corpus, folder):
    project.load(folder / "pages", corpus=corpus)

    assert project.load(folder / "book.xml", corpus=corpus).stored == []
    assert [name for name, _ in parts(project, f"{corpus}/book")] == ["a", "b", "c"]


def test_an_uploaded_file_finds_its_uploaded_pages(project, corpus, folder):
    for path in (folder / "book.xml", *folder.glob("pages/*")):
        project.upload(path.read_bytes(), path.name, corpus=corpus)

    assert project.works.text(f"{corpus}/book") == "page a\npage b\npage c"


def test_a_missing_part_is_a_warning_and_keeps_its_place(project, corpus, folder):
    page = folder / "pages" / "b.xml"
    content = page.read_bytes()
    page.unlink()

    report = project.load(folder, corpus=corpus)
    missing = project.works.show(f"{corpus}/book").missing
    project.upload(content, "pages-b.xml", corpus=corpus)

    assert f"{folder / 'book.xml'}:8: missing part: pages/b.xml does not exist" in map(
        str, report.warnings
    )
    assert missing == [f"{corpus}/pages-b"]
    assert project.works.text(f"{corpus}/book") == "page a\npage b\npage c"


def test_a_changed_work_is_not_replaced_unasked(project, corpus, book, folder):
    project.works.set(book, ["pages-c", "pages-a"])

    with pytest.raises(ConflictError, match=r"the work .*/book exists already"):
        project.load(folder / "book.xml", corpus=corpus)

    project.load(folder / "book.xml", corpus=corpus, replace=True)
    assert parts(project, book) == PAGES


def test_a_folder_becomes_a_work_in_natural_order(gve, project, corpus, tmp_path):
    for name in ("p10", "p2", "P1"):
        (tmp_path / f"{name}.txt").write_text(name)

    gve("load", tmp_path, "--corpus", corpus, "--work", "w")
    project.upload(b"p3", "p3.txt", corpus=corpus, work="w")

    assert gve("work", "text", f"{corpus}/w").stdout == "P1\np2\np3\np10\n"


def test_a_part_without_the_stage_gives_its_latest_version(project, corpus, stored):
    staged = stored("one", '"one"="two" [*version^:=draft]', '"two"="three"', name="a")
    project.works.set(f"{corpus}/w", [staged, stored("four", '"four"="five"', name="b")])

    assert project.works.text(f"{corpus}/w", "draft") == "two\nfive"
    with pytest.raises(NotFoundError, match=r'no part of .* has a version or stage "drfat"'):
        project.works.text(f"{corpus}/w", "drfat")


@pytest.mark.parametrize(
    ("named", "problem"),
    [
        (["s", "s"], "named twice"),
        (["other/s"], "not in the work's corpus"),
        (["t"], "no snapshot"),
    ],
)
def test_faulty_parts_are_refused(project, corpus, stored, named, problem):
    stored("x")

    with pytest.raises((InputError, NotFoundError), match=problem):
        project.works.set(f"{corpus}/w", named)

    assert project.works.list(corpus) == []


def test_a_part_keeps_its_place_through_the_trash_and_a_new_order(project, corpus, book):
    project.remove(f"{corpus}/pages-b")
    without = parts(project, book)
    project.works.set(book, ["pages-c", "pages-a"])
    project.trash.restore(f"{corpus}/pages-b")

    assert without == [PAGES[0], PAGES[2]]
    assert parts(project, book) == [PAGES[2], *PAGES[:2]]
    assert project.metadata(f"{corpus}/pages-b")["author"] == "Ann"


def test_works_and_their_parts_may_change_at_once(project, corpus, book):
    def describe(work):
        for number in range(4):
            project.acting("a").works.set_metadata(work, {work[-1]: number})

    def remove_and_restore():
        for _ in range(4):
            project.acting("b").remove(f"{corpus}/pages-c")
            project.acting("b").trash.restore(f"{corpus}/pages-c")

    with ThreadPoolExecutor(3) as pool:
        running = [pool.submit(describe, f"{book}-{number}") for number in (1, 2)]
        for each in [*running, pool.submit(remove_and_restore)]:
            each.result()

    assert [project.metadata(f"{corpus}/pages-c")[key] for key in "12"] == ["3", "3"]
    assert project.verify(corpus).damaged == []


def test_works_go_to_the_trash_with_their_corpus(project, corpus, book):
    before = project.works.show(book)
    project.remove_corpus(corpus)
    seen = project.query("MATCH (w:Work {id: $id}) RETURN w", {"id": book})
    project.trash.restore_corpus(corpus)

    assert (seen, project.works.show(book)) == ([], before)


def test_removing_for_ever_leaves_nothing_of_a_work(project, corpus, book):
    project.remove_corpus(corpus, forever=True)
    cypher = "MATCH (r:CorpusRecord) WHERE r.key STARTS WITH $corpus RETURN r.key"

    assert project.query(cypher, {"corpus": corpus}) == []


@pytest.mark.parametrize("to", ["gve", "json"])
def test_exported_parts_make_their_works_again(project, corpus, book, to):
    copy = f"{corpus}-copy"
    for name, _ in reversed(PAGES):
        content = project.export(f"{corpus}/{name}", to).encode()
        project.upload(content, f"{name}.{to}", corpus=copy)

    assert parts(project, f"{copy}/book") == PAGES
    assert project.works.show(f"{copy}/book-1").metadata == project.works.show(f"{book}-1").metadata


def test_a_copy_does_not_enter_the_work_of_its_original(project, corpus, book):
    content = project.export(f"{corpus}/pages-b", "gve").encode()

    report = project.upload(content, "copy.gve", corpus=corpus)

    assert parts(project, book) == PAGES
    assert "not put into its work" in report.warnings[0].problem


def test_a_change_to_a_work_makes_its_parts_exports_stale(project, corpus, book, tmp_path):
    project.export_corpus(corpus, tmp_path / "out", "gve")
    project.works.set_metadata(f"{book}-1", {"genre": "poem"})

    assert project.export_corpus(corpus, tmp_path / "out", "gve").written == 2


def test_a_backup_has_works_with_their_history_and_the_register(emptied, folder):
    emptied.load(folder, corpus="c")
    emptied.works.set_metadata("c/book", {"genre": "notes"})
    emptied.entities.set("c", "ann", name="Ann")
    emptied.entities.mention("c/pages-a", "page", "ann")

    def state():
        works = emptied.works
        return works.show("c/book"), works.log("c/book"), emptied.entities.list("c")

    before = state()
    emptied.backup(folder / "all.zip")
    emptied.remove_corpus("c", forever=True)
    emptied.restore(folder / "all.zip", snapshot="c/pages-a")
    alone = parts(emptied, "c/book"), emptied.entities.list("c")
    emptied.remove_corpus("c", forever=True)
    emptied.restore(folder / "all.zip")

    assert alone == (PAGES[:1], before[2])
    assert state() == before
    assert emptied.verify().damaged == []


def test_the_frankenstein_notebooks(gve, project, corpus, shared):
    project.load(shared / "corpora" / "shelley-godwin", corpus=corpus)
    page = f"{corpus}/ox-ox-ms_abinger_c56-ox-ms_abinger_c56-0014"

    works = json.loads(gve("work", "list", corpus, "--json").stdout)
    first = json.loads(gve("work", "show", works[0]["id"], "--json").stdout)
    metadata = json.loads(gve("meta", page, "--json").stdout)

    assert [(work["title"], work["size"]) for work in works] == [
        ("Frankenstein, MS. Abinger C. 56", 134),
        ("Frankenstein: Volume I", 134),
        ("Frankenstein, MS. Abinger C. 57", 190),
        ("Frankenstein: Volume II", 189),
    ]
    assert first["parts"][13] == {"snapshot": page, "label": "5v"}
    assert [metadata[key] for key in ("author", "date_range", "shelfmark", "hand:pbs")] == [
        "Mary Shelley",
        "1816-08/1816-12",
        "MS. Abinger c.56",
        "Percy Shelley",
    ]


def test_a_work_over_http_needs_its_revision(server, token_for, corpus, book):
    path, order = f"/api/v1/works/{book}", {"parts": [{"snapshot": "pages-b", "label": "x"}]}
    with server.client(token_for("editor")) as client:
        tag = {"If-Match": client.get(path).headers["etag"]}
        answers = [client.put(path, json=order, headers=each) for each in ({}, tag, tag)]
        made = client.put(f"{path}-new", json=order)

    assert [answer.status_code for answer in (*answers, made)] == [428, 200, 412, 200]
    assert answers[1].json()["parts"] == [{"snapshot": f"{corpus}/pages-b", "label": "x"}]
