"""What each construct of genetic TEI becomes."""

import pytest

from gve_graph.files.source_file import SourceFile
from gve_graph.model.run.runner import Runner
from gve_graph.readers.tei import read_tei

STAGES = """<creation><listChange ordered="true">
<change xml:id="draft"/><change xml:id="ink"/><change xml:id="pencil"/></listChange></creation>"""
WITNESSES = '<listWit><witness xml:id="A"/><witness xml:id="B"/><witness xml:id="C"/></listWit>'
DRAFTS = """<creation><listChange><change xml:id="print"/>
<change xml:id="A"/><change xml:id="B"/><change xml:id="C"/></listChange></creation>"""


class Imported:
    def __init__(self, xml):
        source = SourceFile("a.xml", xml.encode())
        [reading] = read_tei(source)
        self.snapshot = reading.result
        self.chain = chain = Runner(self.snapshot).chain
        self.operations = self.snapshot.operations
        self.warnings = [notice.problem for notice in source.notices]
        self.stages = {name: chain.text(version) for name, version in chain.stages.items()}
        edits = [each for each in chain.revised if each.step.operation.kind != "annotate"]
        self.edits = [version.step.operation for version in edits]
        self.kinds = [operation.kind.value for operation in self.edits]
        self.texts = [chain.text(version) for version in (chain.versions[0], *edits)]
        assert chain.version("final") is chain.versions[-1]

    def feature(self, name):
        return [operation.feature(name) for operation in self.edits]


def document(body, header=""):
    return Imported(
        f'<TEI xmlns="http://www.tei-c.org/ns/1.0" xmlns:f="urn:project"><teiHeader>{header}'
        f"</teiHeader><text><body>{body}</body></text></TEI>"
    )


def line(content, header=""):
    return document(f"<l>{content}</l>", header)


def without_spaces_before_apps(content):
    """Reads a line in a file that, like *Walden*, leaves out the space before each `app`."""
    habit = 'so we went <app><lem wit="#A #B #C">on</lem></app>' + (
        ' and we went<app><lem wit="#A #B #C">on</lem></app>' * 6
    )
    imported = document(f"<l>{habit}</l><l>{content}</l>", WITNESSES)
    imported.stages = {name: text.split("\n")[1] for name, text in imported.stages.items()}
    return imported


def transposition(*ids, attributes=""):
    pointers = "".join(f'<ptr target="{key}"/>' for key in ids)
    return f"<listTranspose><transpose {attributes}>{pointers}</transpose></listTranspose>"


@pytest.mark.parametrize(
    ("content", "texts"),
    [
        ("plain", ["plain"]),
        ("gull<add>s</add> <del>re</del>turn", ["gull return", "gulls return", "gulls turn"]),
        ("<add>a</add>b", ["b", "ab"]),
        ("<add>all</add>", ["", "all"]),
        ("<del>all</del>", ["all", ""]),
        ("a<ins>b</ins>", ["a", "ab"]),
        ("<subst><del>a</del><add>b</add></subst>", ["a", "b"]),
        ("<subst><add>b</add><del>a</del></subst>", ["a", "b"]),
        ("<subst><del>a</del><del><add>b</add></del><add>c</add></subst>", ["a", "b", "c"]),
        ("<subst><del>a</del><add><del>b</del></add><add>c</add></subst>", ["a", "b", "c"]),
        ("<subst><del>a</del><del>b</del><add>c</add></subst>", ["ab", "b", "c"]),
        ("<subst><del>a</del><del><add>b</add></del></subst>.", ["a.", "b.", "."]),
        (
            "<subst><del>a</del><add><subst><del>b</del><add>c</add></subst></add></subst>",
            ["a", "b", "c"],
        ),
        ("de<mod> <del>s</del> <add>c</add> </mod>isive", ["desisive", "decisive"]),
        ("<mod><del>a</del><add>b</add><del>c</del><add>d</add></mod>", ["ac", "bc", "bd"]),
        ("<add>a<del>b</del></add>.", [".", "ab.", "a."]),
        ("<del>a<add>b</add></del>.", ["a.", "ab.", "."]),
        ("<add>a<add>b</add>c</add>", ["", "ac", "abc"]),
        ("<del>a<del>b</del>c</del>.", ["abc.", "ac.", "."]),
        ("a<restore><del>b</del></restore>", ["ab", "a", "ab"]),
        ("a<del><restore>b</restore>c</del>", ["abc", "a", "ab"]),
        ("a<del><restore><del>b</del></restore></del>", ["ab", "a", "ab", "a"]),
        ("<restore><del>a<del>b</del></del></restore>.", ["ab.", "a.", ".", "a."]),
        ('a<del xml:id="d">b</del><undo target="#d"/>', ["ab", "a", "ab"]),
        ('<undo target="#d"/>a<add xml:id="d">b</add>', ["a", "ab", "a"]),
        (
            '<subst xml:id="s"><del>a</del><add>b</add></subst><undo target="#s"/>'
            '<redo target="#s"/>',
            ["a", "b", "a", "b"],
        ),
        (
            'a<del xml:id="d">b</del><undo xml:id="u" target="#d"/><undo target="#u"/>',
            ["ab", "a", "ab", "a"],
        ),
        ('a<del>b<seg xml:id="s">c</seg></del><undo target="#s"/>', ["abc", "a", "ac"]),
        ('a<delSpan spanTo="#e"/>b<seg>c<anchor xml:id="e"/>d</seg>', ["abcd", "ad"]),
        ('a<addSpan spanTo="#e"/>b<seg xml:id="e">c</seg>d', ["ad", "abcd"]),
        ('a<delSpan spanTo="#e"/>b<note><anchor xml:id="e"/></note>c', ["abc", "ac"]),
        (
            '<addSpan spanTo="#e"/>a<delSpan spanTo="#f"/>b<anchor xml:id="e"/>c'
            '<anchor xml:id="f"/>d',
            ["cd", "abcd", "ad"],
        ),
        ('<add>a</add>b<del instant="true">c</del>', ["bc", "b", "ab"]),
        ('<add>a</add>b<del f:revType="instant">c</del>', ["bc", "b", "ab"]),
        ('<del>a</del><add>b<del instant="true">c</del></add>', ["a", "", "bc", "b"]),
        ("<choice> <corr>the</corr> <sic>teh</sic> </choice>", ["teh"]),
        ("<choice><orig>ſo</orig><reg>so</reg></choice>", ["ſo"]),
        ("<choice><abbr>Dr</abbr><expan>Doctor</expan></choice>", ["Dr"]),
        ("a<note>n</note>b<metamark>^</metamark>c<fw>1</fw>d<!-- x -->e<?p i?>f", ["abcdef"]),
        ("a<add><metamark>^</metamark></add>b", ["ab"]),
        ("a<gap><desc>a blot</desc></gap>b", ["a□b"]),
        ('<app><lem>a</lem><rdg resp="#ed">b</rdg></app>', ["a"]),
    ],
)
def test_markup_gives_these_texts_in_turn_and_no_warning(content, texts):
    imported = line(content)

    assert imported.texts == texts
    assert imported.warnings == []


@pytest.mark.parametrize(
    ("body", "first", "final"),
    [
        ("<p>\n a \t b\n</p>\n<p>c</p>", "a b\nc", "a b\nc"),
        ("<head>a</head><lg><l>b</l><l/><l>c<lb/>d</l></lg>", "a\nb\nc\nd", "a\nb\nc\nd"),
        ('<p>phi\n <lb break="no"/>\n lo</p>', "philo", "philo"),
        ("<p>a\u00a0 e\u0301ſ</p>", "a\u00a0 e\u0301ſ", "a\u00a0 e\u0301ſ"),
        ("<p>a <del>b</del> c</p>", "a b c", "a  c"),
        ("<p>a<del>b </del> c</p>", "ab c", "a c"),
        ("<p>a<add> </add>b</p>", "ab", "a b"),
        ("<p>a<del>b </del><add> c</add></p>", "ab ", "a c"),
        ("<l>a</l><add><l>b</l></add><l>c</l>", "a\nc", "a\nb\nc"),
        ("<l>a</l><add><l>b</l></add>", "a", "a\nb"),
        ('<delSpan spanTo="#e"/><l>a</l><anchor xml:id="e"/><l>b</l>', "a\nb", "b"),
        ('<l>a<delSpan spanTo="#e"/>b</l><l>c<anchor xml:id="e"/>d</l>', "ab\ncd", "ad"),
        ('<p><mod xml:space="preserve"><del>a</del>\n  <del>b</del></mod>c</p>', "a bc", " c"),
        (
            "<sp><speaker>A</speaker><stage>b</stage><l>c <stage>d</stage></l></sp>",
            *["A\nb\nc d"] * 2,
        ),
        (
            '<lg xml:space="preserve">\n<l> a\t</l>\n<l/><l>b<lb/><add>  </add></l></lg>',
            " a\t\n\nb\n",
            " a\t\n\nb\n  ",
        ),
    ],
)
def test_whitespace_and_lines(body, first, final):
    texts = document(body).texts

    assert (texts[0], texts[-1]) == (first, final)


def test_an_operation_keeps_what_its_markup_says():
    [operation] = line(
        '\n<subst hand="#ps" change="#ink" cert="low">\n<del hand="#ms">a</del>\n'
        '<add place="above" type="gloss">b</add></subst>',
        STAGES.replace("\n", ""),
    ).edits

    assert {feature.name: feature.value for feature in operation.features} == {
        "hand": "ps",
        "deleted-by": "ms",
        "stage": "ink",
        "place": "above",
        "type": "gloss",
        "cert": "low",
        "line": "4",
        "order": "attested",
        "order-by": "stage",
        "version": "ink",
    }
    assert (operation.kind, operation.rank, operation.origin[:2]) == ("replace", 3, ("a.xml", 4))


def test_certainty_becomes_the_rank():
    values = ["high", "medium", "low", "unknown", "0.9", "0.5", "0.1"]
    imported = line("".join(f'<add cert="{value}">a</add>' for value in values))

    assert [operation.rank for operation in imported.edits] == [1, 2, 3, 0, 1, 2, 3]


def test_the_hand_is_the_own_or_the_last_shift_or_the_main_one():
    imported = line(
        '<add>a</add><handShift new="#clerk"/><add hand="#guest">b<del>c</del></add><add>d</add>',
        '<handNote xml:id="author" scope="major"/><handNote xml:id="clerk"/>',
    )

    assert imported.feature("hand") == ["author", "guest", "guest", "clerk"]


@pytest.mark.parametrize(
    ("content", "name", "value"),
    [
        ('<hi rend="underline">b</hi>', "hi", "underline"),
        ('<unclear reason="faded">b</unclear>', "unclear", "faded"),
        ("<supplied>b</supplied>", "supplied", None),
        ('<retrace cause="fix">b</retrace>', "retrace", "fix"),
        ('<gap reason="torn"/>', "gap", "torn"),
    ],
)
def test_a_mark_annotates_its_text(content, name, value):
    imported = line(f"a{content}c")
    [operation] = imported.operations

    assert (operation.kind, operation.at.node_id, operation.at.run) == ("annotate", 2, 1)
    assert (operation.features[0].name, operation.features[0].value) == (name, value)


def test_added_text_is_marked_once_it_is_there():
    addition, mark = line('a<add><hi rend="sup">th</hi></add>').operations

    assert (addition.value, mark.feature("hi"), mark.at.node_id, mark.at.run) == ("th", "sup", 2, 2)


def test_a_mod_groups_its_span():
    imported = document(
        '<l><mod spanTo="#e"/><del>a</del><add>b</add></l><l><del>c</del><anchor xml:id="e"/>'
        "<del>d</del>e</l>"
    )
    first, second, outside = (operation.group for operation in imported.edits)

    assert imported.kinds == ["replace", "delete", "delete"]
    assert first == second != outside


def test_parts_of_one_event_run_together_even_backwards():
    imported = line('<del xml:id="x">a</del><add>b</add>c<del hand="#h" next="#x">d</del>')

    assert imported.texts == ["acd", "abcd", "abc", "bc"]
    assert [operation.group for operation in imported.edits] == [None, "next-x", "next-x"]
    assert imported.feature("hand") == [None, "h", "h"]


def test_a_restoration_says_that_it_is_one():
    assert line("<restore><del>a</del></restore>").feature("act") == [None, "restore"]


def test_of_open_alternatives_the_first_stays():
    imported = line('<seg xml:id="a">sea</seg><add xml:id="b">main</add><alt target="#a #b"/>')

    assert imported.texts == ["sea", "seamain", "sea"]
    assert imported.feature("type") == [None, "alt"]
    assert imported.warnings == ["open alternatives: the final text keeps only the first of 2"]


SEGMENTS = '<seg xml:id="a">a</seg> <seg xml:id="b">bb</seg>, <seg xml:id="c">c<add>c</add></seg>'


def test_two_pointers_are_a_swap_even_from_the_header_and_without_the_sign():
    imported = line(SEGMENTS, transposition("c", "#a"))

    assert imported.texts == ["a bb, c", "a bb, cc", "cc bb, a"]
    assert imported.kinds == ["add-after", "swap"]


@pytest.mark.parametrize(
    ("order", "final"), [("cab", "cc a, bb"), ("bca", "bb cc, a"), ("cba", "cc bb, a")]
)
def test_more_pointers_are_moves(order, final):
    imported = line(SEGMENTS + transposition(*order))

    assert imported.texts[-1] == final
    assert set(imported.kinds[1:]) <= {"move-before", "move-after"}


def test_two_pointers_are_a_swap_in_either_order():
    assert line(SEGMENTS + transposition("a", "b")).texts[-1] == "bb a, cc"


def test_passages_are_transposed_before_they_are_replaced():
    imported = line(
        '<subst><del><seg xml:id="a">a</seg> <seg xml:id="b">b</seg></del><add>x</add></subst>',
        transposition("b", "a"),
    )

    assert imported.texts == ["a b", "b a", "x"]


def test_a_transposition_can_be_undone():
    imported = line(
        SEGMENTS + '<undo target="#t"/>', transposition("b", "a", attributes='xml:id="t"')
    )

    assert imported.texts == ["a bb, c", "bb a, c", "bb a, cc", "a bb, cc"]


def test_transposed_lines_stay_lines_and_can_be_revised_later():
    imported = document(
        '<l xml:id="a">a<add change="#pencil">!</add></l><l xml:id="b">b</l>',
        STAGES + transposition("b", "a", attributes='change="#ink"'),
    )

    assert imported.texts == ["a\nb", "b\na", "b\na!"]


def test_a_transposed_passage_may_be_a_span():
    imported = line(
        '<milestone xml:id="a" spanTo="#e"/>a<anchor xml:id="e"/> <seg xml:id="b">b</seg>'
        + transposition("b", "a")
    )

    assert imported.texts == ["a b", "b a"]


def test_stages_order_the_events_and_name_versions():
    imported = document(
        '<l><add>a</add><add change="#pencil">b</add></l><l change="#ink">c<del>d</del></l>', STAGES
    )

    assert imported.stages == {"draft": "\ncd", "ink": "\nc", "pencil": "b\nc", "final": "ab\nc"}
    assert imported.feature("order") == ["attested", "attested", "inferred"]
    assert imported.feature("order-by") == ["stage", "stage", "document"]


def test_an_unordered_list_attests_nothing_and_file_history_is_no_stage():
    imported = line(
        '<add change="#x">a</add><add change="#edit">b</add>',
        '<creation><listChange><change xml:id="x" n="1"/></listChange></creation>'
        '<revisionDesc><change xml:id="edit"/></revisionDesc>',
    )

    assert imported.stages == {"x": "a", "final": "ab"}
    assert imported.feature("order") == ["inferred", "inferred"]


def test_nesting_decides_before_the_stage():
    imported = line('a<del change="#ink"><add change="#pencil">b</add></del>', STAGES)

    assert imported.texts == ["a", "ab", "a"]
    assert imported.feature("order-by") == ["nesting", "nesting"]
    assert imported.warnings == [
        "nesting contradicts the stages: this revision of pencil has to come before one of ink"
    ]


def test_sides_of_different_stages_are_two_operations():
    imported = line(
        '<subst><del change="#ink">a</del><add change="#pencil">b</add></subst>', STAGES
    )

    assert imported.stages == {"draft": "a", "ink": "", "pencil": "b", "final": "b"}


def test_seq_decides_before_the_document():
    imported = line('<add seq="2">a</add><add seq="1">b</add>')

    assert imported.texts == ["", "b", "ab"]
    assert imported.feature("order-by") == ["seq", "seq"]


def test_seq_starts_again_in_each_subst():
    imported = line(
        '<subst><add seq="4">c</add><del seq="3"><add seq="2">b</add></del><del seq="1">a</del>'
        '</subst> <subst><del seq="1">x</del><add seq="2">y</add></subst>'
    )

    assert imported.texts == ["a x", "b x", "c x", "c y"]


def test_readings_with_varseq_are_successive_states():
    imported = document(
        '<l>a <app><lem varSeq="3"><mod change="#pencil"><subst><del>pale</del><add>white</add>'
        '</subst></mod></lem><rdg varSeq="2"><mod change="#ink" hand="#h" cert="low"><subst>'
        '<del>grey</del><add>pale</add></subst></mod></rdg><rdg varSeq="1"><mod change="#draft">'
        'grey</mod></rdg></app> gull</l><l><mod change="#pencil"><add>now </add></mod>it turns'
        '<app><lem varSeq="2"><mod change="#pencil"><del> now</del></mod></lem><rdg varSeq="1">'
        '<mod change="#draft"> now</mod></rdg></app></l>',
        STAGES,
    )

    assert imported.stages == {
        "draft": "a grey gull\nit turns now",
        "ink": "a pale gull\nit turns now",
        "pencil": "a white gull\nnow it turns",
        "final": "a white gull\nnow it turns",
    }
    assert imported.kinds == ["replace", "replace", "add-after", "delete"]
    assert (imported.edits[0].feature("hand"), imported.edits[0].rank) == ("h", 3)
    assert imported.warnings == []


def test_the_earlier_state_is_trusted_over_its_repetition():
    imported = line(
        '<app><lem varSeq="2"><del>gray</del><add>pale</add></lem><rdg varSeq="1">grey</rdg></app>'
    )

    assert imported.texts == ["grey", "pale"]
    assert imported.warnings == [
        'deletion differs from the earlier reading: "gray" follows "grey", which is trusted'
    ]


def test_witnesses_are_stages_with_their_own_revisions():
    imported = line(
        'a <app><lem>white</lem><rdg wit="#A"><del>grey</del><add>pale</add></rdg>'
        '<rdg wit="#C">dun</rdg></app> gull',
        WITNESSES,
    )

    assert imported.texts[0] == "a grey gull"
    assert imported.stages == {
        "A": "a pale gull",
        "B": "a white gull",
        "C": "a dun gull",
        "final": "a white gull",
    }
    assert imported.feature("stage") == ["A", "A", "B", "C", "final"]


def test_nested_and_grouped_readings_without_a_list_of_witnesses():
    imported = line(
        '<app><rdg wit="#X">1</rdg><rdgGrp wit="#Y #Z"><rdg>2<app><rdg wit="#Y">3</rdg>'
        '<rdg wit="#Z">4</rdg></app></rdg></rdgGrp></app>'
    )

    assert imported.stages == {"X": "1", "Y": "23", "Z": "24", "final": "24"}


def test_a_passage_exists_from_its_draft_on_and_the_edited_text_comes_last():
    imported = document(
        '<p change="#A">a <app><lem>b</lem><rdg wit="#A">c</rdg></app></p>'
        '<p change="#C">d</p><p change="#print">e</p>',
        DRAFTS,
    )

    assert imported.stages == {
        "A": "a c",
        "B": "a b",
        "C": "a b\nd",
        "print": "a b\nd\ne",
        "final": "a b\nd\ne",
    }
    assert imported.warnings == [
        "order of witnesses inferred: print is listed first, but is taken for the edited text "
        "and put last"
    ]


@pytest.mark.parametrize(
    ("before", "text"),
    [
        ("enough,", "enough, so"),
        ('life."', 'life." so'),
        ("(it)", "(it) so"),
        ("pain,—", "pain,—so"),
        ('said "', 'said "so'),
        ("l’", "l’so"),
        ("हिन्दी", "हिन्दी so"),
        ("天地", "天地so"),
    ],
)
def test_a_space_goes_between_closing_punctuation_and_a_reading(before, text):
    imported = without_spaces_before_apps(f'{before}<app><lem wit="#A">so</lem></app>')

    assert imported.stages["A"] == text


def test_a_rejected_proposal_counts_as_made_with_a_warning():
    imported = line('a<add f:rejectedBy="#g">b</add>')

    assert imported.texts == ["a", "ab"]
    assert imported.warnings == ["rejected proposal: this add counts as made, though g rejected it"]


def test_a_join_of_revisions_is_one_group():
    imported = line(
        '<del xml:id="a">a</del>b<add xml:id="c">c</add><join target="#a #c" result="subst"/>'
    )

    assert ([edit.group for edit in imported.edits], imported.warnings) == (["join-a"] * 2, [])


def test_a_space_goes_between_letters_before_witnesses_readings():
    imported = without_spaces_before_apps(
        'juniper<app><lem wit="#A">tree</lem><rdg wit="#B">,</rdg><rdg wit="#C"/></app>'
    )

    assert imported.stages == {
        "A": "juniper tree",
        "B": "juniper,",
        "C": "juniper",
        "final": "juniper tree",
    }
    assert imported.warnings == [
        "spaces put in before app: 7 entries follow a word without a space, and get one"
    ]


def test_a_stage_that_is_named_like_a_tag_can_still_be_found():
    imported = line(
        '<add change="#v1">a</add><add change="#v1">b</add>',
        '<creation><listChange><change xml:id="v1"/></listChange></creation>',
    )

    assert imported.chain.text(imported.chain.version("v1")) == "ab"


def test_a_page_is_read_with_its_margins_in_place():
    imported = Imported(
        """<surface><zone type="pagination"><line>42</line></zone>
        <zone type="left_margin" corresp="#gone"><line>stray</line></zone>
        <zone type="main"><line>a <mod><del>big</del><anchor xml:id="m"/></mod> phi</line>
        <line>losopher</line><milestone unit="tei:p"/></zone>
        <zone type="left_margin" corresp="#m"><line><add hand="#pbs">wise</add></line></zone>
        </surface>"""
    )

    assert imported.texts == ["a big phi\nlosopher\nstray", "a  wise phi\nlosopher\nstray"]
    assert imported.feature("hand") == ["pbs"]
    assert imported.warnings == [
        "zone without a place: there is no gone to put it at, so it ends its page"
    ]


def test_a_corpus_is_one_text_with_front_and_back():
    imported = Imported(
        "<teiCorpus><teiHeader><titleStmt><title>Two\n poems</title></titleStmt></teiHeader>"
        "<TEI><teiHeader><p>x</p></teiHeader><text><front>a</front><body>b</body><back>c</back>"
        "</text></TEI><TEI><sourceDoc><surface><line>d</line></surface></sourceDoc></TEI>"
        "</teiCorpus>"
    )

    assert (imported.snapshot.heading.title, imported.texts) == ("Two poems", ["a\nb\nc\nd"])


def test_of_two_transcriptions_the_one_with_revisions_is_read():
    imported = Imported(
        "<TEI><sourceDoc><line>a<add>b</add></line></sourceDoc><text>ab</text></TEI>"
    )

    assert imported.texts == ["a", "ab"]
    assert imported.warnings == [
        "second transcription left out: sourceDoc is read, and text is not"
    ]


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (
            'a<delSpan spanTo="#e"/>b',
            "span without an end: no e follows this delSpan, which is ignored",
        ),
        (
            '<anchor xml:id="e"/>a<addSpan spanTo="#e"/>b',
            "span without an end: no e follows this addSpan, which is ignored",
        ),
        ("a<addSpan/>b", "span without an end: this addSpan has no spanTo, and is ignored"),
        (
            '<seg xml:id="a">a</seg><seg xml:id="b">b</seg><join target="#a #b"/>',
            "join not made: its 2 parts stay as they are written",
        ),
        ("a<del/>b", "revision without text: this del gives no operation"),
        ("a<restore>b</restore>", 'nothing to restore: "b" is not deleted'),
        (
            'ab<undo target="#x"/>',
            "pointer without a target: this undo names no revision, and is ignored",
        ),
        (
            "ab" + transposition("x", "y"),
            "pointer without a target: there is no x, so this transpose is ignored",
        ),
        (
            '<seg xml:id="x">a</seg><seg xml:id="y">b</seg><seg xml:id="z"/>'
            + transposition("x", "y", "z"),
            "transposition ignored: its passages already stand in that order",
        ),
        (
            '<seg xml:id="x">a<seg xml:id="y">b</seg></seg>' + transposition("y", "x"),
            "transposition ignored: its passages overlap",
        ),
        ('<seg xml:id="x">a</seg><seg xml:id="x">b</seg>', "repeated id: x"),
        ("a<f:over>b</f:over>", "unknown element: the text of over is kept as plain text"),
        ('ab<g ref="#curl"/>', "glyph without a character: #curl is left out"),
        (
            "ab<fw><del>c</del></fw>",
            'revisions left out: this fw is not text, and reads "c"',
        ),
        (
            "a<app><lem>b</lem><rdg>c</rdg></app>",
            'reading left out: "c" has no wit, varSeq or resp',
        ),
        (
            "a<choice><unclear>b</unclear><unclear>h</unclear></choice>",
            'reading left out: "h" is not the first of its choice',
        ),
        ('<seg change="#x">ab</seg>', "undeclared stage: x is put after the declared ones"),
    ],
)
def test_what_is_not_understood_is_a_warning_and_the_text_stays(content, warning):
    imported = line(content)

    assert (imported.texts, imported.warnings) == (["ab"], [warning])
