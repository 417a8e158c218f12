"""Glyphs, words, choices, dated and tracked revisions, and the members of a corpus."""

import pytest

from gve_graph.files.source_file import SourceFile
from gve_graph.model.run.runner import Runner
from gve_graph.readers.tei import read_tei
from tests.readers.tei.test_revisions import document, line
from tests.support.tei_round_trip import loaded, written

GLYPHS = (
    '<charDecl><glyph xml:id="s"><mapping type="PUA">U+E000</mapping><mapping type="normalized">s'
    '</mapping><mapping type="Unicode">U+017F</mapping></glyph></charDecl>'
)
CHOICES = (
    f"<TEI><teiHeader>{GLYPHS}</teiHeader><text><l><choice><sic>teh</sic><corr>the</corr></choice> "
    '<choice><abbr>Dr</abbr><expan>Doctor</expan></choice> <g ref="#s"/>ails</l></text></TEI>'
)
CORPUS = """<teiCorpus><teiHeader><titleStmt><title>All</title></titleStmt>
<handNote xml:id="ann"/></teiHeader>
<TEI xml:id="one"><teiHeader><titleStmt><title>One</title></titleStmt></teiHeader>
<text><p>a <del>b</del></p></text></TEI>
<TEI xml:id="two"><teiHeader><titleStmt><title>Two</title></titleStmt></teiHeader>
<text><p>c <add>d</add><g/></p></text></TEI>
</teiCorpus>"""


@pytest.mark.parametrize(
    ("content", "text"),
    [
        ("<w>we</w><w>row</w><pc>,</pc><w>on</w>", "we row, on"),
        ('<w>do</w> <w join="left">n’t</w>', "don’t"),
        ("<w><w>sea</w><w>gull</w></w><w>s</w>", "seagull s"),
        ('<w part="I">har</w><w part="F">bour</w>', "harbour"),
        ("<w>山</w><w>高</w>", "山高"),
        ("山\n <hi>高</hi>\n 水 長\n a", "山高水 長 a"),
        ("가\n나", "가 나"),
        ('a<cb break="yes"/>b<pb/>c', "a bc"),
        ('a<pc force="weak">-</pc>b<pc force="strong">-</pc><lb break="no"/>c', "a-b-c"),
        ("<expan>c<choice><am>~</am><ex>um</ex></choice></expan>", "cum"),
        ("<opener><seg>a</seg><seg>b</seg></opener><seg>c</seg><seg>d</seg>", "a b\ncd"),
        ("<address><street>High St</street><postCode>1</postCode></address>", "High St 1"),
        ('exam<pb break="no"/><lb/>ple\n <milestone unit="folio" break="no"/>s', "examples"),
        ("<line><zone>T</zone>he</line>", "The"),
        ("<expan>\n <abbr>Imp</abbr>\n <ex>erator</ex>\n</expan>.", "Imperator."),
        ("<placeName>Wien<location><geo>48</geo></location></placeName>", "Wien"),
        ("I <restore><subst><del>went</del><add>came</add></subst></restore>.", "I went."),
        ('a<mod type="del" rend="strikethrough">b</mod>', "a"),
        ("<subst><surplus>b</surplus><add>c</add></subst>", "c"),
        ("<abbr>c<am>~</am></abbr>", "c~"),
        ("a<listPlace><place><geo>48</geo></place></listPlace>b", "ab"),
    ],
)
def test_no_character_is_invented_dropped_or_glued(content, text):
    imported = line(content)

    assert (imported.stages["final"], imported.warnings) == (text, [])


@pytest.mark.parametrize(
    ("choice", "text", "annotations"),
    [
        ("original", "teh Dr ſails", {"sic": {"corr": "the"}, "abbr": {"expan": "Doctor"}}),
        ("edited", "the Doctor sails", {"corr": {"sic": "teh"}, "expan": {"abbr": "Dr"}}),
    ],
)
def test_one_side_of_a_choice_is_read_and_the_other_is_an_annotation(choice, text, annotations):
    chain = loaded(CHOICES, choice=choice).chain

    found = {markup.name: markup.annotations for markup in chain.marking.items.values()}
    assert chain.text(chain.version()) == text
    assert {name: found[name] for name in annotations} == annotations


def test_dates_order_revisions_and_are_kept_with_who_is_responsible():
    imported = line(
        '<add when="2020-03-01T12:00:00+05:00" resp="#Bo">b</add><add when="2021">c</add>'
        '<subst when="2020-03-01T09:00:00Z"><del>x</del><add>y</add></subst>'
        '<add when="2019-12">a</add>'
    )

    assert [operation.value for operation in imported.edits] == ["a", "b", "y", "c"]
    assert imported.feature("resp") == [None, "Bo", None, None]
    assert imported.feature("when")[0] == "2019-12"
    assert set(imported.feature("order-by")) == {"date"}


def test_a_date_that_is_none_has_a_warning():
    imported = line('a<add when="spring">b</add>')

    assert imported.warnings == [
        'date not understood: "spring" is kept, but does not order this revision'
    ]


def test_tracked_changes_are_revisions_by_their_authors_in_the_order_of_time():
    imported = document(
        '<p>we <?oxy_delete author="Al B" timestamp="20200302T090000+0000" content="&lt;hi&gt;row'
        ' &amp;amp;&lt;/hi&gt;"?>'
        '<?oxy_insert_start author="Al B" timestamp="20200302T090000+0000"?>'
        "sail<?oxy_insert_end?> home"
        '<?oxy_insert_start author="Cy" timestamp="20200301T090000+0100"?>'
        "</p><p>now<?oxy_insert_end?></p>"
    )

    assert imported.texts == ["we row & home", "we row & home\nnow", "we sail home\nnow"]
    assert imported.kinds == ["add-after", "replace"]
    assert imported.feature("hand") == ["Cy", "Al B"]
    assert imported.feature("when")[0] == "2020-03-01T09:00:00+01:00"
    assert imported.warnings == []


def test_each_member_of_a_corpus_can_be_a_snapshot_with_the_lines_of_the_file():
    source = SourceFile("all.xml", CORPUS.encode(), split=True)

    results = list(read_tei(source))

    assert [(title, each.heading.title, each.base) for title, each in results] == [
        ("one", "One", "a b"),
        ("two", "Two", "c "),
    ]
    added = results[1].result.operations[0]
    assert (added.feature("hand"), added.feature("line")) == ("ann", "6")
    assert [notice.location.line for notice in source.notices] == [6]


def test_a_member_comes_back_as_the_corpus_without_the_others():
    _, second = read_tei(SourceFile("all.xml", CORPUS.encode(), split=True))

    lines = CORPUS.split("\n")
    assert written(Runner(second.result)) == ("\n".join(lines[:2] + lines[4:]).encode(), [])


@pytest.mark.parametrize(
    "mappings",
    [
        '<mapping type="codepoint">0xA75B</mapping>',
        '<mapping type="hex">A75B</mapping>',
        '<mapping type="uppercase">Ꝛ</mapping><mapping type="exact">ꝛ</mapping>',
        '<mapping type="entity">&amp;rrot;</mapping><mapping type="unicode">ꝛ</mapping>',
    ],
)
def test_a_glyph_has_the_character_that_it_is_and_no_other(mappings):
    imported = line(
        'a<g ref="#r">\n</g>b', f'<charDecl><char xml:id="r">{mappings}</char></charDecl>'
    )

    assert imported.stages["final"] == "aꝛb"


def test_a_letter_has_its_own_title_and_not_that_of_its_series():
    titles = '<title level="s">All</title><title>1891</title><title level="a">To Ann</title>'

    assert line("a", f"<titleStmt>{titles}</titleStmt>").snapshot.heading.title == "To Ann"
