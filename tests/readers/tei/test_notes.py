"""What a `note` becomes, and which passage it is about."""

import pytest

from gve_graph.formats.notes import End, Start, content_of, is_note, text_of
from gve_graph.model.markup.extents import extents
from tests.readers.tei.test_revisions import WITNESSES, Imported, line


def notes(imported, version="final"):
    chain = imported.chain
    text = chain.text(chain.version(version))
    found = [each for each in extents(chain, chain.version(version)) if is_note(each.markup)]
    return [(each.text(text) or each.start, text_of(each.markup)) for each in found]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("a<note>n</note> b", [(1, "n")]),
        ('a <anchor xml:id="x"/>b c<note corresp="x">n</note>', [("b c", "n")]),
        ('<note target="#x">n</note>a <hi xml:id="x">b</hi>', [("b", "n")]),
        (
            '<note target="#x" targetEnd="#y">n</note>a <anchor xml:id="x"/>b'
            '<anchor xml:id="y"/> c',
            [("b", "n")],
        ),
        ('a <note targetEnd="#y">n</note>b<anchor xml:id="y"/> c', [("b", "n")]),
        ('<w xml:id="x">a</w> b <w xml:id="y">c</w><note target="#x #y">n</note>', [("ac", "n")]),
        ('a <app><lem>b</lem><rdg wit="#B">c</rdg><note>n</note></app>', [("b", "n")]),
        ("a<note>\n <p>one</p>\n <p>two  words</p>\n</note>", [(1, "one\ntwo words")]),
        (
            "a<note>a <subst><del>grey</del> <add>pale</add></subst> gull</note>",
            [(1, "a [-grey-]{+pale+} gull")],
        ),
        (
            'a <?oxy_comment_start author="Al" comment="why?"?>b<?oxy_comment_end?> c',
            [("b", "why?")],
        ),
    ],
)
def test_a_note_lies_on_its_passage_or_where_it_stands(content, expected):
    imported = line(content, WITNESSES)

    assert notes(imported) == expected
    assert imported.warnings == []


def test_a_note_keeps_its_type_author_attributes_and_inner_markup():
    imported = line(
        'a<note type="gloss" resp="#ed" n="3">see <title level="m">Walden</title></note>'
    )

    [note] = filter(is_note, imported.chain.marking.items.values())
    assert {key: note.annotations[key] for key in ("type", "author", "n")} == {
        "type": "gloss",
        "author": "ed",
        "n": "3",
    }
    assert content_of(note) == ["see ", Start("title", {"level": "m"}), "Walden", End("title")]


@pytest.mark.parametrize(
    ("between", "expected"),
    [
        ('<space unit="chars" quantity="1"/>', "one two"),
        ("<space/> ", "one two"),
        ('<pb break="yes"/>', "one two"),
        ('<space quantity="0"/>', "onetwo"),
    ],
)
def test_what_parts_words_in_the_text_parts_them_in_a_note(between, expected):
    assert notes(line(f"a<note><hi>one</hi>{between}<hi>two</hi></note>")) == [(1, expected)]


def test_a_note_on_one_reading_is_in_the_witnesses_that_have_it():
    imported = line(
        'a <app><lem>b</lem><rdg xml:id="r" wit="#B">c</rdg><note target="#r">n</note></app>',
        WITNESSES,
    )

    assert (notes(imported, "B"), notes(imported)) == ([("c", "n")], [])


def test_notes_apart_from_the_text_are_read_only_if_they_are_about_it():
    imported = Imported(
        "<TEI><teiHeader><note>about the file</note></teiHeader><standOff>"
        '<note target="#x">apart</note></standOff><text><body><p><hi xml:id="x">a</hi> '
        '<ref target="#n">b</ref></p></body><back><div><note xml:id="n">called</note></div>'
        "<listPerson><person><note>born</note></person></listPerson></back></text></TEI>"
    )

    assert notes(imported) == [("a", "apart"), ("b", "called")]


def test_a_note_whose_target_is_missing_stays_with_a_warning():
    imported = line('a<note target="#x">n</note>')

    assert notes(imported) == [(1, "n")]
    assert imported.warnings == [
        "pointer without a target: the text has no x, so this note stays where it stands"
    ]
