"""The formats that are made from the word-by-word alignment."""

import csv
import io
import json
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gve_graph import LimitError
from gve_graph.collate import CollationOptions, collate
from gve_graph.collate.table import align_versions
from gve_graph.collate.table.stored import form_markup, options_scheme, row_markup
from gve_graph.export import render
from gve_graph.export.alignment.apparatus import apparatus
from gve_graph.model.run.runner import Runner
from tests.export.test_html import page_of, spelled, texts_of
from tests.export.test_html import rows_of as cells_of
from tests.export.test_pictures import graph_of
from tests.export.test_tei import assert_sound, parse, read_versions
from tests.export.test_what_formats_keep import bare, export, marked
from tests.readers.tei.test_laws import imported
from tests.support.helpers import run_script
from tests.support.tei_round_trip import loaded

APPARATUS = ["tei-parallel", "tei-nested"]
FRAGMENTS = (
    '<TEI><teiHeader><listWit><witness xml:id="A"/><witness xml:id="B"/><witness xml:id="C"/>'
    '</listWit></teiHeader><text><p>we <app><lem>row</lem><rdg wit="#C"><lacunaStart/></rdg></app> '
    'home at <lacunaEnd wit="#C"/>dusk<witEnd wit="#B"/> again</p></text></TEI>'
)


def collated(*texts):
    return Runner(collate(list(zip("ABCDEFGH", texts, strict=False)))).chain


def rows_of(document):
    return list(csv.reader(io.StringIO(document, newline="")))


def body(chain, to="tei-parallel", versions=None):
    """Gives the text with the witnesses' names, and without the operations' pointers."""
    document = render(chain, "c/s", to, versions, "$first")
    text = re.search("(?s)<(?:l|ab)>(.*)</(?:l|ab)>", document)[1]
    text = re.sub(r"#(v\d+)", lambda found: chain.tags[found[1]].stage, text)
    return re.sub(' (source|n)="[^"]*"', "", text)


def assert_reads_back(chain, to, tei_schema):
    document = render(chain, "c/s", to)
    assert_sound(parse(document), tei_schema)
    back, notices = imported(re.sub(r'(?s)<list type="operations">.*?</list>', "", document))
    assert notices == imported(document)[1] == []
    for name, version in chain.stages.items():
        assert back.text(back.version(name)) == chain.text(version)


def test_csv_has_a_row_a_word_though_a_reading_returns():
    chain = collated("a grey gull", "a gull", "a gray gull")

    assert rows_of(render(chain, "c/s", "csv")) == [
        ["A", "B", "C"],
        ["a ", "a ", "a "],
        ["grey ", "", "gray "],
        ["gull", "gull", "gull"],
    ]


def test_rows_that_divide_alike_make_one_app_without_what_all_share():
    chain = collated("the old grey gull, turning", "the young tern, turns", "the old grey gull, x")

    assert body(chain) == (
        'the <app><lem wit="A C">old grey gull</lem><rdg wit="B">young tern</rdg></app>, '
        '<app><lem wit="A">turning</lem><rdg wit="B">turns</rdg><rdg wit="C">x</rdg></app>'
    )


def test_nested_readings_rejoin_and_say_when_they_are_minor():
    chain = collated("a café, now", "a tern now", "a Café, now", "a cafe now", "a café now")

    assert body(chain, "tei-nested") == (
        'a <app><lem wit="A C D E"><app><lem wit="A C"><app><lem wit="A">café,</lem>'
        '<rdg wit="C" type="case">Café,</rdg></app></lem><rdg wit="D E"><app>'
        '<rdg wit="D" type="spelling">cafe</rdg><rdg wit="E" type="punctuation">café</rdg></app>'
        '</rdg></app></lem><rdg wit="B">tern</rdg></app> now'
    )


@pytest.mark.parametrize("to", APPARATUS)
def test_the_ends_of_a_transposition_point_to_each_other(to):
    chain = collated("come slowly home to me", "come home to slowly me")

    one, other = parse(render(chain, "c/s", to)).iter("{*}app")

    assert (one.get("corresp"), other.get("corresp")) == ("#app-2", "#app")
    assert one[1].get("type") == other[1].get("type") == "transposition"


@pytest.mark.parametrize("to", APPARATUS)
def test_a_lacuna_is_marked_and_is_no_omission(to):
    assert body(loaded(FRAGMENTS).chain, to, "A,B,C") == (
        'we <app type="lacuna"><rdg wit="C"><lacunaStart/></rdg></app>row home at '
        '<app type="lacuna"><rdg wit="C"><lacunaEnd/></rdg></app>'
        'dusk<app type="lacuna"><rdg wit="B"><witEnd/></rdg></app> again'
    )


def test_a_gap_that_all_versions_have_is_shared_text():
    chain = run_script("a □ grey gull", '"grey "-')

    assert bare(render(chain, "c/s", "tei-parallel")) == [
        'a □ <app><lem wit="#v1"></lem><rdg wit="#v0">grey </rdg></app>gull'
    ]


@pytest.mark.parametrize("to", APPARATUS)
def test_the_fragments_of_the_florilegium_read_back(shared, tei_schema, to):
    path = shared / "samples" / "apparatus" / "stemmarest" / "florilegium_tei_ps.xml"

    assert_reads_back(loaded(path.read_bytes()).chain, to, tei_schema)


_WORDS = st.lists(st.sampled_from(["a ", "gull", "Gull, ", "□", " ", "“", "\n", "tern "]))


@pytest.mark.parametrize("to", APPARATUS)
@given(texts=st.lists(_WORDS.map("".join), min_size=2, max_size=4))
def test_any_witnesses_with_gaps_read_back(tei_schema, to, texts):
    assert_reads_back(collated(*texts), to, tei_schema)


def test_too_many_versions_are_aligned_by_identity_or_refused():
    chain = run_script("a b", *(f"@0={n % 10}" for n in range(1000)))
    problem = "1,001 versions are chosen, and a table takes 1,000"

    table, (warning,) = export(chain, "csv", "all")

    assert [row[:3] for row in rows_of(table)[1:]] == [["a", "0", "1"], [" b"] * 3]
    assert warning.startswith(f"{problem}, so they are aligned by the identity")
    for to in APPARATUS:
        assert read_versions(parse(render(chain, "c/s", to, "all")))[-2:] == ["8 b", "9 b"]
    for to in ("collatex", "alignment-html", "distances", "nexus"):
        with pytest.raises(LimitError, match=problem):
            render(chain, "c/s", to, "all")


@pytest.mark.parametrize(
    "to",
    [
        *APPARATUS,
        "tei",
        "tei-evt",
        "csv",
        "collatex",
        "html",
        "alignment-html",
        "stil",
        "styled-html",
    ],
)
def test_a_stored_alignment_is_neither_written_nor_missed(to):
    chain = marked(collated("a b", "a c"), (row_markup(1, 1), 0, 1), (form_markup("x"), 2, 3))

    document, warnings = export(chain, to, "B" if to in ("stil", "styled-html") else None)

    assert (re.findall("alignment-row|compared-form", document), warnings) == ([], [])


def test_collatex_has_the_exact_text_and_the_compared_form():
    runner = Runner(collate([("A", "A grey, gull"), ("B", "a gull")]))
    runner.mark([], options_scheme(CollationOptions(ignore_case=True)))

    assert json.loads(render(runner.chain, "c/s", "collatex")) == {
        "witnesses": ["A", "B"],
        "table": [
            [[{"t": "A ", "n": "a"}], [{"t": "a ", "n": "a"}]],
            [[{"t": "grey, ", "n": "grey"}], []],
            [[{"t": "gull", "n": "gull"}], [{"t": "gull", "n": "gull"}]],
        ],
    }


def test_distances_do_not_count_lacunae():
    chain = collated("a grey gull turns", "a gull turns", "a gray □", "□")

    assert rows_of(render(chain, "c/s", "distances")) == [
        ["witness", "A", "B", "C", "D"],
        ["A", "0.0", "0.25", "0.5", ""],
        ["B", "0.25", "0.0", "0.5", ""],
        ["C", "0.5", "0.5", "0.0", ""],
        ["D", "", "", "", "0.0"],
    ]


def test_nexus_has_safe_names_the_readings_and_the_distances():
    witnesses = [
        ("1859", "a grey gull"),
        ("E a.c.", "a gull"),
        ("e [a'c];", "□ gull"),
        ("α", "a b"),
    ]

    lines = render(Runner(collate(witnesses)).chain, "c/s", "nexus").splitlines()

    assert lines[5:9] == [
        '    w1859 ["1859"]',
        '    E_a_c ["E a.c."]',
        '    e_a_c_2 ["e \\u005ba\\u0027c\\u005d\\u003b"]',
        '    u03b1 ["\\u03b1"]',
    ]
    assert [line.split()[1] for line in lines[17:21]] == ["00", "10", "?0", "11"]
    assert lines[-6] == "    w1859 0.000000 0.333333 0.000000 0.666667"


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        (["a grey gull", "a gray gull", "a gray gull", "a gull"], ["grey] gray B C; om. D"]),
        (["a gull flies", "and a gull too flies"], ["a] and praem. B", "gull] too add. B"]),
        (["come slowly home to me", "come home to slowly me"], ["slowly] transp. after to B"]),
        (["a 1 2 3 4 5 6 7 z", "a □ z", "a □ z"], ["1 2 … 6 7] lac. B C"]),
        (["a □ z", "a gull z", "a tern z"], ["(lac.)] gull B; tern C"]),
        (
            ["so grey, κ(αι)", "so gray, κ(αι)", "so grey; και"],
            ["grey,] gray, B; grey; C", "κ(αι)] και C"],
        ),
    ],
)
def test_the_apparatus_is_in_the_classical_form(texts, expected):
    chain = collated(*texts)

    entries = apparatus(align_versions(chain, list(chain.stages.values())), 0)

    assert list(map(str, entries)) == expected


def test_the_page_gives_readings_letters_and_has_the_apparatus_of_the_base():
    chain = collated("the grey gull", "The gray gull", "the gray gull", "the □")

    page, other = (
        parse(render(chain, "c/s", "alignment-html", None, base)) for base in (None, "C")
    )

    assert [row.xpath("td/@data-r") for row in page.iterfind(".//tbody/tr")] == [
        ["a", "b", "a", "a"],
        ["a", "b", "b"],
        [],
    ]
    assert page.xpath("//tbody/tr/@class") == ["minor", "same"]
    assert spelled(page, "//li") == ["the] The B", "grey gull] lac. D", "grey] gray B C"]
    assert spelled(page, "//li[@class='minor']") == ["the] The B"]
    assert spelled(other, "//p[@class='text'] | //li[last()]") == ["the gray gull", "gray] grey A"]


def test_markup_in_a_witness_or_its_name_stays_text_on_the_page():
    odd = "</td></style><script>&amp;\"'"
    chain = Runner(collate([(odd, f"שלום {odd}"), ("B", "שלום <b>")])).chain

    page = parse(render(chain, "c/<script>", "alignment-html"))

    assert not page.xpath("//script | //td/b")
    assert "".join(spelled(page, "//tr/td[1]")) == f"שלום {odd}"
    assert page.xpath("//div/@dir | //section/@dir") == ["rtl", "rtl"]


def test_each_witness_is_a_path_through_the_variant_graph():
    chain = collated("the old grey gull turns", "the old gull turns", "the old gray □")

    nodes, edges = graph_of(chain, graph="variants")

    assert [(node["label"], node.get("witnesses")) for node in nodes.values()] == [
        ("start", None),
        ("the old", "A, B, C"),
        ("grey", "A"),
        ("gray", "C"),
        ("gull turns", "A, B"),
        ("lacuna", "C"),
        ("end", None),
    ]
    assert sorted(edge[:2] for edge in edges if "B" in edge[2]) == [
        ("n0", "n1"),
        ("n1", "n4"),
        ("n4", "n6"),
    ]


def test_a_variant_graph_too_long_to_draw_is_refused_before_it_is_aligned():
    with pytest.raises(LimitError, match="its versions have 600,000 characters in all"):
        render(run_script("ab " * 100_000, "0:"), "c/s", "svg", graph="variants")


def test_the_reading_page_shows_a_lacuna_and_strikes_nothing():
    chain = loaded(FRAGMENTS).chain

    page = page_of(chain, "A,B,C")

    assert cells_of(page) == [
        ["we row home at dusk again", "we row home at dusk", "we □dusk again"]
    ]
    assert [len(cell.xpath(".//*[@class='lacuna']")) for cell in page.iter("td")] == [0, 1, 1]
    assert spelled(page, "//dd[span/@class='lacuna']") == [" text that the witness has lost"]
    assert texts_of(page) == {tag: chain.text(chain.tags[tag]) for tag in texts_of(page)}


def test_a_mark_of_the_transcription_has_no_sign_on_the_reading_page():
    page = page_of(
        loaded('<text><hi rend="bold">a</hi> <unclear cert="low">b</unclear></text>').chain
    )

    assert spelled(page, "//td/span[@title]") == ["a", "b"]
    assert spelled(page, "//td/span[contains(@class, 'annotated')]") == ["b"]
    assert page.xpath("//td//@data-note") == ["2?"]


def test_a_long_edit_history_is_aligned_by_identity():
    _, (warning,) = export(run_script("ab " * 3000, *["@0=x"] * 299), "csv", "all")

    assert warning.startswith("300 of the chosen versions are no stages, so they are aligned by")
