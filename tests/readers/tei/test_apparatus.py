"""What each witness has, in all three ways of linking an apparatus."""

import pytest

from tests.readers.tei.test_revisions import WITNESSES, Imported, document, line

HANDS = (
    '<listWit><witness xml:id="A"/><witness xml:id="M"><listWit><witness xml:id="Mac"/>'
    '<witness xml:id="Mc"/></listWit></witness></listWit>'
)
FAMILY = (
    '<listWit><witness xml:id="A"/><listWit xml:id="f"><witness xml:id="B"/>'
    '<witness xml:id="C"/></listWit></listWit>'
)


def words(imported):
    return {name: " ".join(text.split()) for name, text in imported.stages.items()}


def kinds(imported):
    return [warning.partition(":")[0] for warning in imported.warnings]


def with_back(body, back, method="double-end-point"):
    return Imported(
        f'<TEI><teiHeader>{WITNESSES}<variantEncoding method="{method}"/></teiHeader>'
        f"<text><body>{body}</body><back>{back}</back></text></TEI>"
    )


@pytest.mark.parametrize(
    ("content", "header", "expected"),
    [
        (
            '<app><lem>row</lem><rdg wit="#B*">sail</rdg><rdg wit="#Bc">swim</rdg></app> '
            '<app><lem>home</lem><rdg wit="#B">north</rdg></app>',
            WITNESSES,
            {"A": "row home", "B*": "sail north", "B": "sail north", "Bc": "swim north"},
        ),
        (
            '<app><lem>row</lem><rdg wit="#M">sail</rdg><rdg wit="#Mc">swim</rdg></app>',
            HANDS,
            {"A": "row", "M": "sail", "Mac": "sail", "Mc": "swim"},
        ),
        (
            '<app><lem>row</lem><rdg wit="#f">sail</rdg><rdg wit="#C">swim</rdg></app>',
            FAMILY,
            {"A": "row", "B": "sail", "C": "swim", "f": "sail"},
        ),
        (
            '<app><lem>a</lem><rdg wit="#f">b</rdg></app><app><lem>c</lem>'
            '<rdg wit="#B #C">d</rdg></app>',
            FAMILY,
            {"f": "bd"},
        ),
        (
            '<app><lem>row</lem><rdg wit="#B" type="a.c.">sail</rdg></app>',
            WITNESSES,
            {"B a.c.": "sail", "B": "row"},
        ),
        (
            '<app><lem>row</lem><rdg wit="#B">sail</rdg><rdg wit="#B" type="p.c.">swim</rdg></app>',
            WITNESSES,
            {"B a.c.": "sail", "B": "swim"},
        ),
        (
            '<app><lem>row</lem><rdg xml:id="r" wit="#B #C">sail</rdg>'
            '<witDetail target="#r" wit="#C">ante corr.</witDetail></app>',
            WITNESSES,
            {"B": "sail", "C a.c.": "sail", "C": "row"},
        ),
        (
            '<app><lem>row</lem><rdg wit="#B" hand="#h1">sail</rdg>'
            '<rdg wit="#B" hand="#h2">swim</rdg></app>',
            WITNESSES,
            {"B a.c.": "sail", "B": "swim"},
        ),
        (
            '<app><rdg wit="#A" varSeq="1">row</rdg><rdg wit="#B #C" varSeq="2">sail</rdg></app>',
            WITNESSES,
            {"A": "row", "B": "sail", "C": "sail"},
        ),
        (
            '<app><rdg source="#ed">far </rdg></app>we <app><lem>row</lem><rdg wit="#B"/></app>',
            WITNESSES,
            {"A": "we row", "final": "we row"},
        ),
        (
            '<app><lem>b</lem><rdg wit="#B" varSeq="1">x</rdg>'
            '<rdg wit="#B" varSeq="2">y</rdg></app>',
            WITNESSES,
            {"A": "b", "B a.c.": "x", "B": "y"},
        ),
        ('<app><lem>b</lem><rdg wit="#B,#C" varSeq="1">x</rdg></app>', WITNESSES, {"C": "x"}),
        (
            'one two<app loc="1"><lem>two</lem><rdg wit="#B">q</rdg></app> three',
            WITNESSES,
            {"A": "one two three", "B": "one q three"},
        ),
        (
            'one <app loc="1"><lem>two</lem><rdg wit="#B#C">q</rdg></app>',
            WITNESSES,
            {"A": "one two", "B": "one q"},
        ),
        (
            'one two<note><app><lem>one</lem><rdg wit="#B">q</rdg></app></note>',
            WITNESSES,
            {"A": "one two", "B": "q two"},
        ),
        (
            '<app><lem><seg xml:id="s">a</seg> <seg xml:id="t">b</seg></lem>'
            '<rdg wit="#B"><ptr target="#t"/> <ptr target="#s"/></rdg>'
            '<rdg wit="#C" sameAs="#s"/></app>',
            WITNESSES,
            {"B": "b a", "C": "a"},
        ),
        (
            '<app><lem>a</lem><rdg>b <app><rdg wit="#B">c</rdg><rdg wit="#C">d'
            "</rdg></app></rdg></app>",
            WITNESSES,
            {"A": "a", "B": "b c", "C": "b d"},
        ),
        ('<app><lem>b</lem><rdg wit="#B"><del>b</del></rdg></app>', WITNESSES, {"A": "b", "B": ""}),
        (
            "<app><lem>row</lem><rdg>sail</rdg><wit>[B, C]</wit></app>",
            WITNESSES,
            {"A": "row", "B": "sail", "C": "sail"},
        ),
        (
            '<app><lem>row</lem><rdgGrp><lem wit="#B">sail</lem>'
            '<rdg wit="#C">sale</rdg></rdgGrp></app>',
            WITNESSES,
            {"A": "row", "B": "sail", "C": "sale", "final": "row"},
        ),
        (
            '<app><lem xml:id="l">row</lem><rdg wit="#B"/></app> on '
            '<app><lem/><rdg wit="#B" copyOf="#l"/></app>',
            WITNESSES,
            {"A": "row on", "B": "on row"},
        ),
        (
            'we <app><lem>row</lem><rdg wit="#B"><witStart/>ow</rdg></app> home',
            WITNESSES,
            {"A": "we row home", "B": "ow home", "final": "we row home"},
        ),
        (
            'we<witEnd wit="#C"/> row <witStart wit="#C"/>home',
            WITNESSES,
            {"A": "we row home", "C": "we home", "final": "we row home"},
        ),
        (
            'we <app><lem>row</lem><rdg wit="#A"><lacunaEnd/>w</rdg></app> home',
            WITNESSES,
            {"A": "□w home", "B": "we row home"},
        ),
        (
            'we <app><lem>row</lem><witDetail type="lac" wit="#M"/></app> home',
            HANDS,
            {"A": "we row home", "M": "we □ home", "Mc": "we □ home"},
        ),
        (
            'we <app><rdg wit="#A #B">row</rdg><rdg wit="#C">r<witEnd/></rdg></app> '
            '<app><rdg wit="#A">home</rdg><rdg wit="#B">north</rdg></app>',
            WITNESSES,
            {"C": "we r", "final": "we row north"},
        ),
        (
            '<anchor xml:id="a"/>we <anchor xml:id="b"/>row<app from="#a">'
            '<rdg wit="#B">I sail</rdg>'
            '</app> home<app from="#b"><rdg wit="#C">swim</rdg></app> now',
            WITNESSES,
            {"A": "we row home now", "B": "I sail home now", "C": "we swim now"},
        ),
        (
            'we <anchor xml:id="a"/>row <app from="#a"><rdg wit="#B">sail</rdg></app>home',
            WITNESSES,
            {"A": "we row home", "B": "we sail home"},
        ),
        (
            'we <app to="#e"><rdg wit="#B"> sail </rdg></app>row<anchor xml:id="e"/>, home',
            WITNESSES,
            {"A": "we row, home", "B": "we sail, home"},
        ),
    ],
)
def test_each_siglum_has_its_text_and_nothing_is_in_doubt(content, header, expected):
    imported = line(content, header)

    assert {name: words(imported)[name] for name in expected} == expected
    assert imported.warnings == []


def test_what_a_witness_has_lost_is_no_omission():
    imported = line(
        'we <app><lem>row</lem><rdg wit="#B">ro<lacunaStart/></rdg></app> home at '
        '<app><lem>dusk</lem><rdg wit="#B"><lacunaEnd/>dusk</rdg></app> '
        '<app><lem>now</lem><rdg wit="#B"/></app><witEnd wit="#B"/> and rest',
        WITNESSES,
    )

    chain = imported.chain
    changes = [
        (chain.spell(each.step.passage), operation.value, operation.feature("type"))
        for each in chain.revised
        if (operation := each.step.operation).feature("stage") == "B"
    ]
    assert changes == [
        ("row", "ro", None),
        (" home at ", "□", "lacuna"),
        ("now", None, None),
        (" and rest", None, "lacuna"),
    ]


def test_an_ambiguous_witness_is_marked_as_uncertain():
    imported = line(
        '<app><lem wit="#A">row</lem><rdg n="2" wit="#B">sail</rdg><rdg n="3">swim</rdg>'
        '<witDetail wit="#C" target="2 3" type="ambiguous"/></app>',
        WITNESSES,
    )

    [marked] = [each for each in imported.operations if each.feature("type") == "ambiguous"]
    assert (marked.feature("stage"), marked.feature("cert"), marked.rank) == ("C", "low", 3)


def test_an_apparatus_apart_from_the_text_varies_what_it_points_to():
    imported = with_back(
        '<l xml:id="l1">we row</l><l><w xml:id="w1">home</w> <w xml:id="w2">at</w> dusk</l>',
        '<listApp><app from="#l1"><rdg wit="#B">I sail</rdg></app>'
        '<app from="#w1" to="#w2"><lem wit="#A #B">home at</lem>'
        '<rdg wit="#C">by</rdg></app></listApp>',
    )

    assert imported.stages == {
        "A": "we row\nhome at dusk",
        "B": "I sail\nhome at dusk",
        "C": "we row\nby dusk",
        "final": "we row\nhome at dusk",
    }
    assert imported.warnings == []


def test_a_reference_is_placed_by_the_words_of_its_lemma():
    imported = with_back(
        '<div n="1"><l n="1">we row home</l><l n="2">we row <hi>far</hi> out to sea</l></div>',
        '<app loc="Song 1.2"><lem>row</lem><rdg wit="#B">sail</rdg></app>'
        '<app loc="2"><lem>far … sea</lem><rdg wit="#C">on</rdg></app>',
        "location-referenced",
    )

    assert imported.stages["B"] == "we row home\nwe sail far out to sea"
    assert imported.stages["C"] == "we row home\nwe row on"
    assert imported.warnings == []


@pytest.mark.parametrize(
    ("app", "problem"),
    [
        ('<app loc="9"><lem>row</lem>', 'the text has no place "9"'),
        ('<app loc="1"><lem>we</lem>', 'its lemma "we" stands 2 times in "1"'),
        ('<app loc="1"><lem>ro</lem>', 'its lemma "ro" stands nowhere in "1"'),
        ('<app loc="1">', "it has no from, and no lem whose words could be looked for"),
        ('<app from="#x">', "the text has no x, which its from names"),
    ],
)
def test_an_entry_that_cannot_be_placed_is_left_out_with_a_warning(app, problem):
    imported = with_back(
        '<l n="1">we row as we sing</l>', f'<listApp>{app}<rdg wit="#B">x</rdg></app></listApp>'
    )

    assert set(imported.stages.values()) == {"we row as we sing"}
    assert imported.warnings == [f"apparatus entry left out: {problem}"]


@pytest.mark.parametrize(
    ("content", "text", "kind"),
    [
        ('a <app><lem>b</lem><rdg wit="#B">om.</rdg></app>', "a", "editor's words in a reading"),
        (
            '<app><lem>b</lem><rdg wit="#B">c praem.</rdg></app>',
            "c praem.",
            "editor's words in a reading",
        ),
        ('<app><lem wit="#A">b</lem><rdg wit="#C">c</rdg></app>', "b", "witnesses not named"),
        (
            'a<witEnd wit="#B"/> b <app><lem>c</lem><rdg wit="#B">d</rdg></app>',
            "a d",
            "reading in a lacuna",
        ),
        (
            '<app><lem>a</lem><rdg wit="#B">b</rdg></app> c <app><lem>d</lem>'
            '<rdg wit="#B"><lacunaEnd/>e</rdg></app>',
            "b□e",
            "lacuna without a start",
        ),
        (
            '<anchor xml:id="a"/>b<app from="#a"><lem>c</lem><rdg wit="#A">d</rdg></app>',
            "b",
            "lemma differs from the text",
        ),
        (
            '<app><lem>b</lem><rdg wit="#B">deest</rdg></app>',
            "deest",
            "editor's words in a reading",
        ),
        (
            'a <app loc="1"><rdg wit="#B">b</rdg></app>',
            "a b",
            "linking of the apparatus not declared",
        ),
        ('a<witEnd/><app><lem>b</lem><rdg wit="#A"/></app>', "ab", "mark without a witness"),
    ],
)
def test_a_doubtful_reading_has_a_warning(content, text, kind):
    imported = line(content, WITNESSES)

    assert (words(imported)["B"], kinds(imported)) == (text, [kind])


def test_variants_in_the_endings_of_words_get_no_space():
    stems = ["cant", "am", "port", "laud", "voc", "rog"]
    imported = document(
        "".join(
            f'<l>{stem}<app><lem>o</lem><rdg wit="#B">at</rdg></app> bene</l>' for stem in stems
        ),
        WITNESSES,
    )

    assert imported.stages["B"].split("\n") == [f"{stem}at bene" for stem in stems]
    assert imported.warnings == []


def test_a_witness_that_only_its_name_makes_a_corrector_has_a_warning():
    header = '<listWit><witness xml:id="B"/><witness xml:id="Bc"/></listWit>'

    imported = line('<app><lem>a</lem><rdg wit="#B">b</rdg></app>', header)

    assert (imported.stages["Bc"], kinds(imported)) == ("b", ["witness taken for a corrector"])


def test_the_heading_of_an_apparatus_and_its_entries_are_not_text():
    imported = with_back(
        "<l>we row</l>",
        '<div type="apparatus"><head>Apparatus</head><app><lem>row</lem>'
        '<rdg wit="#B">sail</rdg></app>'
        "</div>",
    )

    assert (imported.stages["A"], imported.stages["B"]) == ("we row", "we sail")
