"""What the files of a published site hold, which is all that a reader without scripts has."""

import json
import math
import re
from itertools import product

import pytest
from iiif_prezi3 import Manifest

from gve_graph.export.site.addresses import slug
from gve_graph.files.tiles import static_tiles
from tests.support.page_files import page as page_xml
from tests.support.page_files import png, region, zipped
from tests.support.sites import HOSTILE, broken_links, files_in, page, words


@pytest.fixture
def publish(project, corpus, tmp_path):
    def run(edition=None, **settings):
        report = project.publish(
            corpus, tmp_path / "site", edition=edition or {"search": False, **settings}
        )
        assert report.errors == []
        assert broken_links(tmp_path / "site") == []
        run.warnings = [str(warning) for warning in report.warnings]
        return tmp_path / "site"

    return run


def column(site, path, number):
    """Gives a version's text on a page: that of its cells without what is struck."""
    cells = f"//div[@id='printed']//tbody/tr/td[not(@class='notes')][{number}]"
    return "".join(page(site, path).xpath(f"{cells}//text()[not(ancestor::del)]"))


def test_a_page_has_each_stage_its_notes_and_the_address_of_every_line(project, stored, publish):
    lines = '"red"="blue\\nnew" [hand=ink *version^="first draft"]', '"two\\n"- [hand=pencil]'
    text = stored("a red pen\ntwo\nthree", *lines)
    project.notes.add(text, '"three"', "A number.")

    site = publish(base_url="https://example.org/ed/", editors=["A. Reader", "B. Reader"])

    path = "texts/s/index.html"
    versions = [project.text(text, name) for name in ("v0", "v1", "v2")]
    assert [column(site, path, number) for number in (1, 2, 3)] == versions
    for name, version in zip(("v0", "first%20draft", "v2"), versions, strict=True):
        for number, line in enumerate(version.split("\n"), 1):
            [cell] = page(site, path).xpath("//td[span/@id=$id]", id=f"{name}:{number}")
            assert line.split()[0] in cell.text_content()
    assert "A number." in words(site, path, "//aside")
    citation = words(site, path, "//*[@id='cite']")
    assert "A. Reader, B. Reader" in citation
    assert "https://example.org/ed/texts/s/index.html#v2:1" in citation
    assert (site / "texts/s/text.txt").read_bytes() == versions[-1].encode()
    assert (site / "texts/s/text.xml").read_text("utf-8") == project.export(text, "tei-document")


@pytest.mark.parametrize("name", ["Page", "con", "a.b", "é", "天地", "index.html", "a b", "x" * 99])
def test_a_name_gets_a_plain_path_of_its_own(name):
    others = [name.lower(), name.upper(), name + ".", slug(name), "e", "a-b"]

    assert re.fullmatch(r"[A-Za-z0-9][\w-]*~[0-9a-f]{8}", slug(name), re.ASCII)
    assert slug(name).lower() not in [slug(other).lower() for other in others if other != name]


def test_the_paths_that_citations_have_never_change():
    assert [slug("folio-5v"), slug("L00012")] == ["folio-5v", "L00012~32206a5b"]


def test_the_editors_prose_and_style_sheet_are_in_the_site(stored, publish, tmp_path):
    stored("text")
    (folder := tmp_path / "edition").mkdir()
    (tmp_path / "secret.png").write_bytes(png())
    given = {
        "edition.toml": 'introduction = "intro.md"\npages = ["Method.md"]\nsearch = false\n'
        'stylesheet = "own.css"\nlicence = "CC BY 4.0"',
        "intro.md": "# A Life\n\nSee *the* [method](Method.md#the-rules). <script>1</script>\n\n"
        "![own](a%20b.png) ![far](https://example.org/x.png) ![up](../secret.png)",
        "Method.md": "# How we worked\n\n## The rules\n\n[x](javascript:alert(1)) [home](intro.md)",
        "own.css": ":root { --accent: navy }",
    }
    for name, content in given.items():
        (folder / name).write_text(content, encoding="utf-8")
    (folder / "a b.png").write_bytes(png())

    site = publish(folder / "edition.toml")

    home = page(site, "index.html")
    assert words(site, "index.html", "//h1") == "A Life"
    assert "<script>1</script>" in words(site, "index.html")
    assert "Licence CC BY 4.0" in words(site, "index.html")
    assert [(site / src).read_bytes() for src in home.xpath("//img/@src")] == [png()]
    assert home.xpath("//nav/a[@href='method.html']/bdi/text()") == ["How we worked"]
    assert page(site, "method.html").xpath("//main//a/@href") == ["index.html"]
    assert page(site, "texts/s/index.html").xpath("//link/@href")[-1] == "../../edition.css"
    assert [line.split(": ")[1] for line in publish.warnings] == ["intro.md:5", "intro.md:5"]


def test_works_and_stages_that_are_not_chosen_are_left_out(project, corpus, stored, publish):
    stages = '"one"="two" [*version^=draft]', '"two"="six" [*version^=fair]'
    stored("one", *stages, '"six"="unfinished" [*version^=later]', name="a")
    stored("plain", name="b")
    stored("embargoed", name="c")
    project.works.set(f"{corpus}/shown", ["a", "b"])
    project.works.set(f"{corpus}/withheld", ["c", "a"])

    site = publish(works=["shown"], stages=["v0", "fair"])

    everything = b"".join(
        content for path, content in files_in(site).items() if "assets" not in path
    )
    assert [column(site, "texts/a/index.html", n) for n in (1, 2, 3)] == ["one", "six", ""]
    assert column(site, "texts/b/index.html", 1) == "plain"
    for absent in (b"unfinished", b"embargoed", b"withheld"):
        assert absent not in everything


@pytest.mark.parametrize("mark", ["<head>Chapter {}</head>", '<pb n="{}"/>', ""])
def test_a_book_is_divided_and_loses_nothing(project, corpus, publish, mark):
    prose = "<p>" + "It was a dreary night of November. " * 40 + "<del>so</del><add>thus</add></p>"
    body = "".join(f"<div>{mark.format(n)}{prose * 10}</div>" for n in range(1, 6))
    book = project.upload(
        f"<TEI><text><body>{body}</body></text></TEI>".encode(), "book.xml", corpus=corpus
    )
    project.apply(book.stored[0], "@0x3>]@60000")

    site = publish()

    names = page(site, "texts/book/index.html").xpath("//details//a/@href")
    paths = [f"texts/book/{name}" for name in names]
    assert "".join(column(site, path, "last()") for path in paths) == project.text(book.stored[0])
    listed = [n for path in paths for n in page(site, path).xpath("//li/@value")]
    assert sorted(map(int, listed)) == [v.layer for v in project.versions(book.stored[0])][1:]
    assert len(paths) == (5 if mark else 3)
    if mark:
        assert ("Chapter 3" if "head" in mark else "page 3") in words(site, paths[2], "//summary")


def test_the_register_has_every_mention_of_the_letters(project, corpus, shared, publish):
    project.load(sorted((shared / "samples" / "letters").iterdir())[:6], corpus=corpus)

    site = publish()

    entities = project.entities.list(corpus)
    assert sum(entity.mentions for entity in entities) > 50
    for entity in entities:
        shown = page(site, f"register/entries/{slug(entity.id)}.html")
        assert len(shown.xpath("//section/p/a")) == entity.mentions, entity.id


def test_the_charts_count_as_the_queries_do(project, corpus, stored, publish):
    stored("grey cats", '"e"="a" [hand=ink]', '"cats"="dogs" [hand=pencil]', '" "-', name="a")
    stored("a grey day", '"e"="a" [hand=ink]', name="b")

    site = publish()

    def bars(title):
        rows = page(site, "charts.html").xpath("//table[caption=$title]//tr", title=title)
        return {row[0].text_content(): int(row[1].text_content()) for row in rows}

    hands, pairs = (
        project.query(q, {"corpus": corpus}) for q in ("revisions-by-hand", "substitutions")
    )
    assert bars("Revisions by hand") == {
        r["hand"] or "No hand is named": r["revisions"] for r in hands
    }
    assert bars("The commonest substitutions") == {
        f"{r['before']} → {r['after']}": r["times"] for r in pairs
    }


def test_a_key_that_names_several_hands_is_not_given_to_one(project, stored, publish):
    for name in ("Mary", "Percy"):
        text = stored("old", '"old"="new" [hand=h1]', name=name)
        project.set_metadata(text, {"hand:h1": name})

    site = publish()

    assert "Hands h1 2 revisions Each text says" in words(site, "texts/index.html")
    assert "Mary 1 Percy 1" in words(site, "charts.html")


def test_witnesses_have_their_table_and_apparatus(project, corpus, publish, tmp_path):
    for name, text in {"A": "the black cat", "B": "the white cat"}.items():
        (tmp_path / f"{name}.txt").write_text(text)
    project.collate(f"{corpus}/cat", [tmp_path / "A.txt", tmp_path / "B.txt"])

    site = publish()

    assert "black ] white B" in words(site, "texts/cat/witnesses.html", "//ul")
    assert "witnesses.html" in page(site, "texts/cat/index.html").xpath("//nav//@href")
    assert "Witnesses A B" in words(site, "texts/index.html")


def test_a_manifest_needs_a_base_address_and_names_only_files_that_exist(project, corpus, publish):
    files = {"leaf.xml": page_xml(region("At dusk")), "p.png": png(1400, 900)}
    project.upload(zipped(files), "book.zip", corpus=corpus)
    assert not (publish() / "texts/leaf/manifest.json").exists()

    site = publish(base_url="https://example.org/ed")

    def file(address):
        return site / address.removeprefix("https://example.org/ed/")

    manifest = json.loads((site / "texts/leaf/manifest.json").read_bytes())
    body = manifest["items"][0]["items"][0]["items"][0]["body"]
    service = body["service"][0]["id"]
    assert len(Manifest(**manifest).items) == 1
    assert file(manifest["id"]).is_file()
    assert file(body["id"]).is_file()
    assert json.loads(file(f"{service}/info.json").read_bytes())["id"] == service


@pytest.mark.parametrize("size", [(90, 60), (512, 512), (513, 100), (1025, 1023), (777, 2049)])
def test_static_tiles_stand_where_a_iiif_viewer_asks_for_them(tmp_path, size):
    (file := tmp_path / "p.png").write_bytes(png(*size))

    made = dict(static_tiles(file, "https://example.org/p"))

    [tiles] = json.loads(made["info.json"])["tiles"]
    assert tiles["width"] * max(tiles["scaleFactors"]) * 2 >= max(size)
    for scale in tiles["scaleFactors"]:
        step = tiles["width"] * scale
        for x, y in product(range(0, size[0], step), range(0, size[1], step)):
            sides = min(step, size[0] - x), min(step, size[1] - y)
            region = "full" if sides == size else f"{x},{y},{sides[0]},{sides[1]}"
            scaled = ",".join(str(math.ceil(side / scale)) for side in sides)
            scaled = "max" if sides == size and scale == 1 else scaled
            assert f"{region}/{scaled}/0/default.jpg" in made


def test_pages_that_are_not_yet_transcribed_are_published_with_a_search(stored, publish):
    stored("…")

    assert (publish(search=True) / "pagefind" / "pagefind.js").is_file()


def test_users_text_stays_text_on_every_page(project, corpus, stored, publish):
    quoted = HOSTILE.replace('"', "'")
    text = stored(f"one {HOSTILE} two", f'@0x3="{quoted}" [hand="{quoted}" *version^="{quoted}"]')
    project.notes.add(text, '"two"', HOSTILE)
    project.works.set(f"{corpus}/w", ["s"])
    metadata = dict.fromkeys(("title", "description", "author", "licence"), HOSTILE)
    project.set_metadata(text, metadata)
    project.works.set_metadata(f"{corpus}/w", metadata)
    project.entities.set(corpus, HOSTILE, name=HOSTILE, kind="person", description=HOSTILE)
    project.entities.mention(text, '"two"', HOSTILE)

    site = publish(title=HOSTILE, editors=HOSTILE, introduction=HOSTILE, licence="javascript:x")

    for path in site.rglob("*.html"):
        shown = page(site, path)
        assert HOSTILE in shown.text_content()
        assert not shown.xpath("//img | //@onerror | //body//script | //a[starts-with(@href, 'j')]")
