"""What a TEI header says about its text, and the entities that a file lists."""

import pytest

from gve_graph.files.source_file import SourceFile
from gve_graph.model.entities import Entity, pointers_of
from gve_graph.readers.tei import read_tei


def read(source_desc="<p/>", profile="", body="<p>text</p>", back="", title=""):
    content = f"""<TEI xmlns="http://www.tei-c.org/ns/1.0"><teiHeader><fileDesc>
<titleStmt><title>T</title>{title}</titleStmt>
<publicationStmt><date when="2023"/></publicationStmt>
<sourceDesc>{source_desc}</sourceDesc></fileDesc>
<profileDesc>{profile}</profileDesc></teiHeader>
<text><body>{body}</body><back>{back}</back></text></TEI>"""
    source = SourceFile("a.xml", content.encode())
    [(_, snapshot)] = read_tei(source)
    return snapshot.heading, [str(notice) for notice in source.notices]


def written(date):
    return f"<msDesc><history><origin>{date}</origin></history></msDesc>"


PRINTED = '<biblStruct><monogr><imprint><date when="1992"/></imprint></monogr></biblStruct>'
SENT = (
    '<correspDesc><correspAction type="received"><persName>B</persName><date when="1900-02-03"/>'
    '</correspAction><correspAction type="sent"><persName>A</persName>{}</correspAction>'
    "</correspDesc>"
)


def test_a_letter_is_dated_by_its_sending():
    heading, _ = read(PRINTED, SENT.format('<date when="1900-02-01"/>'))

    assert heading.metadata == {"author": "A", "recipient": "B", "date": "1900-02-01"}


@pytest.mark.parametrize(
    ("source_desc", "profile"),
    [("<p/>", ""), (PRINTED, SENT.format("")), (written("") + PRINTED, "")],
)
def test_no_date_of_publication_is_taken_for_that_of_writing(source_desc, profile):
    assert "date" not in read(source_desc, profile)[0].metadata


@pytest.mark.parametrize(
    ("element", "expected"),
    [
        ('<origDate when="1816-08-21"/>', {"date": "1816-08-21"}),
        ('<origDate when-iso="0950"/>', {"date": "0950"}),
        ("<origDate>1816</origDate>", {"date": "1816"}),
        ("<date>about 1816</date>", {"date": "1816", "date_text": "about 1816"}),
        ('<origDate from="1816-08" to="1817"/>', {"date": "1816-08", "date_range": "1816-08/1817"}),
        ('<origDate notBefore="1816"/>', {"date": "1816", "date_range": "1816/.."}),
        ('<origDate notAfter="1816"/>', {"date": "1816", "date_range": "../1816"}),
        (
            '<origDate when="1820"/><origDate when="1816"/>',
            {"date": "1816", "date_range": "1816/1820"},
        ),
    ],
)
def test_a_manuscript_is_dated_by_its_writing(element, expected):
    assert read(written(element))[0].metadata == expected


@pytest.mark.parametrize("faulty", ["1816-13-01", "1817-02-29", "yesterday"])
def test_a_faulty_date_is_kept_as_text_with_its_place(faulty):
    heading, warnings = read(written(f'<origDate when="{faulty}"/>'))

    assert heading.metadata == {"date_text": faulty}
    assert [each.partition(" is kept")[0] for each in warnings] == [
        f'a.xml:4: faulty date: "{faulty}"'
    ]


def test_the_shelfmark_of_one_witness_among_several_is_not_the_texts():
    described = "<msDesc><msIdentifier><idno>MS {0}</idno></msIdentifier></msDesc>"
    witness = '<witness xml:id="{0}">' + described + "</witness>"

    heading, _ = read(f"<listWit>{witness.format('A')}{witness.format('B')}</listWit>")

    assert heading.metadata == {"stage:A": "MS A", "stage:B": "MS B"}


def test_hands_and_stages_get_names_and_descriptions():
    profile = """<handNotes><handNote xml:id="p"><persName><surname>Shelley</surname>
    <forename>Percy</forename></persName>, in pencil</handNote>
    <handNote xml:id="s" scribe="Ann">A small hand</handNote></handNotes>
    <creation><listChange><change xml:id="one">First draft</change></listChange></creation>"""

    assert read(profile=profile)[0].metadata == {
        "hand:p": "Percy Shelley",
        "hand-description:p": "Percy Shelley, in pencil",
        "hand:s": "Ann",
        "hand-description:s": "A small hand",
        "stage:one": "First draft",
    }


def test_lists_give_entities_with_their_links():
    back = """<listPerson><person xml:id="g" sameAs="https://www.wikidata.org/entity/Q5879">
    <persName type="alt">G.</persName><persName>Goethe</persName><birth when="1749-08-28"/>
    <idno type="GND">118540238</idno></person></listPerson>
    <listOrg><org xml:id="c"><orgName>Cotta</orgName><desc>A publisher</desc></org></listOrg>"""
    links = "https://www.wikidata.org/entity/Q5879", "https://d-nb.info/gnd/118540238"

    assert read(back=back)[0].entities == (
        Entity("g", "person", "Goethe", "1749–", links),
        Entity("c", "organisation", "Cotta", "A publisher"),
    )


def test_a_mention_of_an_address_implies_its_entity():
    address = "https://sws.geonames.org/1/"

    heading, _ = read(body=f'<p><rs type="place" ref="{address}">Jena</rs></p>')

    assert heading.entities == (Entity(address, "place", "Jena", "", (address,), True),)


@pytest.mark.parametrize(
    ("name", "annotations", "expected"),
    [
        ("rs", {"ref": "#a b  persons.xml#c psn:d #a"}, ["a", "b", "c", "d"]),
        ("persName", {"key": "Shelley, Mary"}, ["Shelley, Mary"]),
        ("persName", {"key": "M", "ref": "#a"}, ["a"]),
        ("g", {"ref": "#a"}, []),
    ],
)
def test_what_a_mention_points_to(name, annotations, expected):
    assert pointers_of(name, annotations) == expected


def test_the_samples_headers(shared):
    def metadata(path):
        [(_, snapshot)] = read_tei(SourceFile.open(shared / path))
        return snapshot.heading.metadata

    letter, draft = (
        metadata("samples/letters/L00275.xml"),
        metadata("corpora/whitman/duk.00885.xml"),
    )

    assert {key: letter[key] for key in ("author", "date", "language", "shelfmark")} == {
        "author": "Beer-Hofmann, Richard",
        "date": "1893-10-24",
        "language": "de-AT",
        "shelfmark": "Schnitzler, B\xa08",
    }
    assert [draft[key] for key in ("author", "date_range", "shelfmark", "licence")] == [
        "Walt Whitman",
        "1840/1860",
        "MS q 25",
        "https://creativecommons.org/licenses/by/4.0/",
    ]
