"""Exports write metadata, names and entities, and TEI reads back to the same."""

import difflib
from dataclasses import replace

import pytest
from lxml import etree

from gve_graph.export.pipeline import Export
from gve_graph.model.entities import Entity, mentions_in
from gve_graph.model.metadata import changed
from gve_graph.model.run.runner import Runner
from gve_graph.model.stated_markup import Markup, MarkupSet, Seen
from gve_graph.model.works import Place, Work
from tests.support.helpers import read_one
from tests.support.tei_round_trip import loaded, parsed, written

TEI = ["tei", "tei-evt", "tei-nested", "tei-parallel", "tei-document"]
PAGE = """:base
dear Eliza in Bath of Ann
:operations
"dear"="my" [hand=pbs *version^=draft]
"my"="oh" [hand="a <b>" *version^=fair]
"""
METADATA = {
    "author": "Mary Shelley; <Percy> & Co",
    "recipient": "Eliza",
    "date": "1816-08",
    "date_range": "1816-08/1817",
    "date_text": "late summer",
    "language": "en-GB",
    "repository": "Bodleian",
    "settlement": "Oxford",
    "shelfmark": "MS. c. 56",
    "licence": "https://creativecommons.org/licenses/by/4.0/",
    "genre ]]>": "two\nlines",
    "hand:pbs": "Percy Shelley",
    "hand-description:pbs": "in dark ink",
    "hand:mws": "Mary Shelley",
    "stage:draft": "First draft",
    "stage-description:fair": "for the printer",
    "stage:lost": "A lost copy",
}
ENTITIES = (
    Entity("Ann Lee", "other", "Ann", "", ("https://example.org/a", "https://example.org/b")),
    Entity("pbs", "person", "Elizabeth", "1790–1850\na cousin", ("https://d-nb.info/gnd/1",)),
    Entity("v1", "place", "Bath"),
)
SHEET = """<TEI xmlns="http://www.tei-c.org/ns/1.0">
  <teiHeader>
    <fileDesc>
      <titleStmt>
        <title>Gull</title>
        <author  n='1'>Ann</author> <!-- or Ben? -->
      </titleStmt>
      <publicationStmt><p>Unpublished</p></publicationStmt>
      <sourceDesc><p>A loose sheet</p></sourceDesc>
    </fileDesc>
    <profileDesc>
      <creation><date from="1900" to="1901" cert="low">about 1900</date></creation>
      <handNotes><handNote xml:id="ann"><persName>Ann</persName></handNote></handNotes>
    </profileDesc>
  </teiHeader>
  <text><body><l>a gull<add>s</add></l></body></text>
</TEI>"""


@pytest.fixture(scope="module")
def chain():
    """An untitled page that inherits its metadata."""
    snapshot = read_one(PAGE)
    place = Place(Work("book", "Book", metadata=METADATA), 0, "5v", 1)
    snapshot.heading = replace(
        snapshot.heading, description="A leaf.", places=(place,), entities=ENTITIES
    )
    marked = (("persName", "#pbs", 5, 10), ("settlement", "a.xml#v1", 14, 18))
    snapshot.markup = MarkupSet(
        [
            (Markup(name, ("mentions",), {"ref": ref}), Seen(((start, end),), "v0"))
            for name, ref, start, end in (*marked, ("rs", "#Ann%20Lee", 22, 25))
        ]
    )
    return Runner(snapshot).chain


def exported(chain, to, **options):
    return Export.plan(to, **options).run(chain, "c/page")[0]


def with_changes(content, changes):
    runner = loaded(content)
    heading = runner.chain.heading
    heading.metadata = changed(heading.metadata, changes, lambda _: None)
    return runner


def new_lines(old, new):
    lines = difflib.ndiff(old.splitlines(), new.decode().splitlines())
    return [line[2:].strip() for line in lines if line.startswith("+")]


@pytest.mark.parametrize("to", TEI)
def test_tei_is_valid_and_reads_back(chain, tei_schema, to):
    document = exported(chain, to)
    back = loaded(document).chain
    root = etree.fromstring(document.encode())

    tei_schema.assertValid(root)
    assert back.heading.stated() == {"title": "Book, 5v", "description": "A leaf."} | METADATA
    assert sorted(back.heading.entities, key=lambda entity: entity.id) == list(ENTITIES)
    mentioned = {key for markup in back.marking.items.values() for key in mentions_in(markup)}
    assert mentioned == {"pbs", "v1", "Ann Lee"}
    assert [each.step.operation.feature("hand") for each in back.revised] == ["pbs", "a <b>"]
    noted = {note.get("n") for note in root.iterfind(".//{*}notesStmt/{*}note")}
    assert noted == {"description", "genre ]]>", "stage:lost"}


@pytest.mark.parametrize("to", TEI)
def test_tei_without_metadata_reads_back_to_none(to):
    back = loaded(exported(Runner(read_one(PAGE)).chain, to, versions="all")).chain

    assert (back.heading.metadata, back.heading.entities) == ({}, ())


@pytest.mark.parametrize(
    ("to", "options", "shown"),
    [
        ("html", {}, ["Percy Shelley", "in dark ink", "First draft", "for the printer"]),
        ("alignment-html", {}, ["First draft", "late summer (1816-08 to 1817)"]),
        ("styled-html", {}, ['<meta name="DC.date" content="1816-08/1817"/>']),
        ("diplomatic", {}, [">Percy Shelley<", "<dc:language>en-GB<"]),
        ("svg", {"graph": "versions"}, ["Percy", "First draft", "<dc:rights>https:"]),
        ("dot", {}, ["// shelfmark: MS. c. 56\n"]),
        ("mermaid", {}, ["  %% repository: Bodleian\n"]),
        ("graphml", {}, ['attr.name="hand:pbs"', ">Percy Shelley<"]),
    ],
)
def test_a_page_or_picture_has_its_caption_metadata_and_names(chain, to, options, shown):
    document = exported(chain, to, **options)

    assert [each for each in ["Book", "5v", "Mary Shelley", *shown] if each not in document] == []
    if to not in ("dot", "mermaid"):
        assert "pbs" not in "".join(etree.fromstring(document.encode()).itertext())


@pytest.mark.parametrize(
    ("changes", "lines"),
    [
        ({"author": "B & C"}, ["<author  n='1'>B &amp; C</author> <!-- or Ben? -->"]),
        ({"date": "1902/1903"},
         ['<creation><date from="1902" to="1903" cert="low">1902/1903</date></creation>']),
        ({"date": "1700-02-29"},
         ['<creation><date cert="low" when-iso="1700-02-29">1700-02-29</date></creation>']),
        ({"date": None}, []),
        ({"hand:ann": "Ann Lee"},
         ['<handNotes><handNote xml:id="ann"><persName>Ann Lee</persName></handNote></handNotes>']),
        ({"language": "en"}, ["<langUsage>", '<language ident="en"/>', "</langUsage>"]),
        ({"shelfmark": "X 1"},
         ["<sourceDesc>", "<msDesc>", "<msIdentifier>", "<idno>X 1</idno>", "</msIdentifier>",
          "</msDesc>", "</sourceDesc>"]),
        ({"licence": "free"},
         ["<notesStmt>", '<note ana="gve:metadata" n="licence">free</note>', "</notesStmt>"]),
    ],
)  # fmt: skip
def test_a_change_touches_only_its_element(tei_schema, changes, lines):
    runner = with_changes(SHEET, changes)

    content, warnings = written(runner)

    assert (new_lines(SHEET, content), warnings) == (lines, [])
    assert loaded(content).chain.heading.metadata == runner.chain.heading.metadata
    tei_schema.assertValid(parsed(content))


@pytest.mark.parametrize(
    "changes",
    [
        METADATA,
        dict.fromkeys(METADATA),
        {"date": "some day", "language": "Old Norse", "author": "A; B; C", "licence": "none"},
        {"date": "../1817", "hand-description:ann": "shaky"},
    ],
)
def test_any_change_reads_back_and_can_be_changed_again(shared, tei_schema, changes):
    letter = (shared / "samples" / "letters" / "L00012.xml").read_bytes()
    for content in (letter, SHEET.encode()):
        is_valid = tei_schema.validate(parsed(content))
        for step in (changes, METADATA, dict.fromkeys(METADATA)):
            runner = with_changes(content, step)
            new, warnings = written(runner)

            assert loaded(new).chain.heading.metadata == runner.chain.heading.metadata
            assert [each for each in warnings if "still points to" not in each] == []
            assert new.partition(b"</teiHeader>")[2] == content.partition(b"</teiHeader>")[2]
            assert tei_schema.validate(parsed(new)) or not is_valid
            content = new


def test_a_change_keeps_the_encoding_and_the_prefix():
    prefixed = SHEET.replace("xmlns=", "xmlns:t=").replace("<", "<t:").replace("<t:/", "</t:")
    text = '<?xml version="1.0" encoding="ISO-8859-1"?>\n' + prefixed.replace("<t:!", "<!")

    content, _ = written(with_changes(text.encode("latin-1"), {"author": "Ann; Zoë Ω"}))

    assert b"</t:author>\n        <t:author>Zo\xeb &#937;</t:author>" in content


def test_a_page_without_a_header_warns_of_its_own_metadata_only(chain):
    page = b'<surface xmlns="http://www.tei-c.org/ns/1.0"><line>a</line></surface>'
    runner = loaded(page)
    runner.chain.heading.places = chain.heading.places
    assert written(runner) == (page, [])

    runner.chain.heading.metadata = {"author": "Ann"}

    assert written(runner) == (
        page,
        [
            "the change of author is left out, since the file has no header to hold it; "
            "--to gve and --to json keep it"
        ],
    )


def test_a_marked_mention_is_an_element_whose_pointer_resolves(
    project, corpus, tmp_path, tei_schema
):
    (tmp_path / "gull.xml").write_text(SHEET)
    (snapshot,) = project.load(tmp_path / "gull.xml", corpus=corpus).stored
    project.entities.set(corpus, "jon", name="Jonathan")
    project.entities.mention(snapshot, "gull", "jon")

    document = project.export(snapshot, "tei-document")

    assert '<l>a <persName ref="#jon">gull</persName><add>s</add></l>' in document
    assert '<person xml:id="jon"><persName>Jonathan</persName></person>' in document
    tei_schema.assertValid(parsed(document.encode()))


def test_printed_output_has_names_and_captions(gve, project, corpus, stored):
    snapshot = stored("a pen", '"pen"="hat" [hand=pbs *version^=d]')
    project.works.set(f"{corpus}/w", [snapshot], title="Book", labels={snapshot: "5v"})
    project.works.set_metadata(f"{corpus}/w", {"hand:pbs": "Percy", "stage:d": "Draft"})

    assert "v1 (d: Draft)" in gve("versions", snapshot).stdout
    assert "hand=pbs (Percy)" in gve("features", snapshot).stdout
    assert gve("list", corpus).stdout.endswith("Book, 5v\n")
