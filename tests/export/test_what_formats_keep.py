"""Each format keeps markup, notes and corrections, or warns once. None invents a revision."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gve_graph.export.pipeline import Export
from gve_graph.formats.notes import End, Start, note_markup
from gve_graph.formats.operations.parser import parse_operation
from gve_graph.model.run.runner import Runner
from gve_graph.model.stated_markup import Markup, Seen
from tests.export.test_tei import FORMATS, assert_sound, name_of, parse, read_versions, spell
from tests.support.helpers import read_one, run_script, shown_by
from tests.support.strategies import snapshots

LANGUAGE = "{http://www.w3.org/XML/1998/namespace}lang"


def export(chain, to, versions=None, preferred=None):
    return Export.plan(to, None, versions, preferred).run(chain, "c/s")


def marked(chain, *items):
    """Each item is a markup, a start, an end, and perhaps a version."""
    runner = Runner(chain.snapshot())
    runner.mark(
        [(markup, Seen(((start, end),), *version)) for markup, start, end, *version in items]
    )
    return runner.chain


def lines(document):
    return re.findall("<l>(.*)</l>", re.sub(' source="[^"]*"', "", document))


def gull():
    content = [
        "or ",
        Start("del", {}),
        "tern",
        End("del"),
        Start("hi", {"rend": "u"}),
        "mew",
        End("hi"),
    ]
    return marked(
        run_script("a grey gull\nvolat", '"grey"="pale"'),
        (Markup("text", (), {"xml:lang": "en"}), 0, 17),
        (Markup("foreign", (), {"xml:lang": "la"}), 12, 17),
        (Markup("pb", (), {"n": 2, "facs": "#f2"}, milestone=True), 12, 12),
        (Markup("bird", (), {"type": "sea bird"}), 2, 11),
        (note_markup(content, "gloss", "Ann Lee"), 7, 11),
    )


def test_markup_is_written_in_pieces_and_a_note_follows_its_passage():
    document, warnings = export(gull(), "tei-parallel")

    bird = 'type="bird" subtype="sea_bird"'
    assert lines(document) == [
        f'a <app><lem wit="#v1"><seg xml:id="m4" {bird} next="#m4-2">pale</seg></lem>'
        f'<rdg wit="#v0"><seg xml:id="m4-2" {bird} prev="#m4" next="#m4-3">grey</seg></rdg></app>'
        f'<seg xml:id="m4-3" {bird} prev="#m4-2"> <seg xml:id="m5">gull</seg>'
        '<note type="gloss" resp="#agent-Ann_Lee" target="#m5">'
        'or <del>tern</del><hi rend="u">mew</hi></note></seg>',
        '<pb n="2"/><foreign xml:lang="la">volat</foreign>',
    ]
    assert warnings == ["this format leaves out the attribute facs; --to gve keeps everything"]


@pytest.mark.parametrize("to", FORMATS)
def test_every_tei_format_keeps_notes_markup_and_languages(tei_schema, to):
    root = parse(export(gull(), to)[0])

    assert_sound(root, tei_schema)
    assert root.find("{*}text").get(LANGUAGE) == "en"
    assert [root.findtext(".//{*}foreign"), root.find(".//{*}foreign").get(LANGUAGE)] == [
        "volat",
        "la",
    ]
    assert root.find(".//{*}pb").get("n") == "2"
    assert "".join(root.find(".//{*}body//{*}note").itertext()) == "or ternmew"
    assert root.findtext(".//{*}respStmt/{*}name") == "Ann Lee"


@pytest.mark.parametrize("to", FORMATS)
def test_a_note_on_deleted_words_is_kept(to):
    chain = marked(run_script("a grey gull", '"grey "-'), (note_markup(["faint"]), 2, 6, "v0"))

    document, warnings = export(chain, to)

    assert (">faint</note>" in document, warnings) == (True, [])


def test_markup_whose_text_is_not_written_leaves_no_empty_element():
    runner = Runner(marked(run_script("by Ann"), (Markup("persName"), 3, 6)).snapshot())
    runner.apply(parse_operation('"Ann"-', "s"))

    document, warnings = export(runner.chain, "tei-parallel", "v1")

    assert lines(document) == ["by "]
    assert warnings == ["this format leaves out the markup persName; --to gve keeps everything"]


@pytest.mark.parametrize(
    ("to", "lost"),
    [
        *((to, "the markup p") for to in FORMATS),
        ("csv", "1 note; the markup p, hi"),
        ("request", "1 note; the markup p, hi"),
        *((to, None) for to in ("text", "svg", "tagml", "stil", "gve", "json")),
    ],
)
def test_a_format_warns_once_of_what_it_left_out(to, lost):
    items = (
        (Markup("p"), 0, 2),
        (Markup("p"), 2, 4),
        (Markup("hi"), 0, 1),
        (note_markup(["!"]), 4, 4),
    )

    _, warnings = export(marked(run_script("word"), *items), to)

    assert warnings == [f"this format leaves out {lost}; --to gve keeps everything"] * bool(lost)


_NAMES = (
    "emph expan foreign hi mentioned orig sic soCalled abbr q num corr damage reg seg forename "
    "name orgName persName placeName rs surname term title date ref supplied surplus unclear "
    "add del pb cb p lb note ns:odd"
)
_KEYS = "n rend xml:lang xml:id type subtype key ref target when to reason place other"
_VALUES = st.sampled_from(
    ["de", "a b", "1900", "1900-02-30", "https://example.org/a#b", "#gone", "<\x01", "", 3, ["x"]]
)
_annotations = st.dictionaries(st.sampled_from(_KEYS.split()), _VALUES, max_size=6)
_markups = st.builds(Markup, st.sampled_from(_NAMES.split()), st.just(()), _annotations)
_notes = _markups.map(
    lambda inner: note_markup(
        ["a\n", Start(inner.name, {"type": "t", "rend": "r"}), "<b", End(inner.name)], "a type", "?"
    )
)


@pytest.mark.parametrize("to", FORMATS)
@given(snapshot=snapshots(), data=st.data())
def test_any_markup_leaves_the_document_valid_and_the_texts_exact(tei_schema, to, snapshot, data):
    chain = Runner(snapshot).chain
    items = []
    for markup in data.draw(st.lists(_markups | _notes, min_size=3, max_size=8)):
        version = data.draw(st.sampled_from(chain.versions))
        offsets = st.integers(0, version.length)
        items.append((markup, *sorted(data.draw(st.tuples(offsets, offsets))), version.tag))
    chain = marked(chain, *items)
    some = st.lists(st.sampled_from(chain.versions), min_size=1, unique=True)
    chosen = sorted(data.draw(some), key=lambda version: version.layer)
    preferred = data.draw(st.sampled_from(chosen))

    document, warnings = export(chain, to, [version.tag for version in chosen], preferred.tag)

    root = parse(document)
    assert_sound(root, tei_schema)
    assert read_versions(root) == [chain.text(v) for v in shown_by(to, chosen, preferred)]
    lemmas = spell(root.find(".//{*}body/{*}div"), lambda e: e[0] if name_of(e) == "app" else e)
    assert to == "tei-nested" or lemmas == chain.text(preferred)
    notes = sum("content" in markup.annotations for markup, *_ in items)
    written = len(root.findall(".//{*}body//{*}note"))
    lost = re.search(r"(\d+) notes?[;]", " ".join(warnings))
    assert to == "tei" or written + int(lost[1] if lost else 0) == notes


def test_stil_marks_the_struck_text_of_a_note_and_counts_the_notes_of_other_versions():
    chain = marked(gull(), (note_markup(["faint"]), 0, 1))
    runner = Runner(chain.snapshot())
    runner.apply(parse_operation('"a "-', "s"))

    document, warnings = export(runner.chain, "stil", "v2")

    assert '"content": "or [-tern-]mew"' in document
    assert warnings == ["1 property has no text in v2 and no place in its list: note"]


def test_evt_writes_one_branch_and_names_the_others():
    chain = run_script(
        "a grey gull",
        '"grey"="pale" [*version^=ink]',
        '(v0:) "gull"="tern" [*version^=pencil]',
    )

    def revisions(preferred):
        document, (warning,) = export(chain, "tei-evt", None, preferred)
        return re.findall("<(?:del|add)>([a-z]+)", document), warning.partition(";")[0]

    left_out = "EVT shows one branch, so this leaves out"
    assert revisions(None) == (["gull", "tern"], f"{left_out} ink")
    assert revisions("ink") == (["grey", "pale"], f"{left_out} pencil")


def test_evts_lemmas_are_the_preferred_version():
    chain = run_script("a gull", '"gull"="tern" [*version^=ink]', '"tern"+]s [*version^=pencil]')

    (line,) = lines(export(chain, "tei-evt", None, "v0")[0])

    assert re.findall('<(lem|rdg) varSeq="(.)"', line) == [("lem", "1"), ("rdg", "3"), ("rdg", "2")]


WITNESSES = """<TEI><teiHeader><listWit>
<witness xml:id="A"/><witness xml:id="B"/><witness xml:id="C"/></listWit></teiHeader>
<text><body><l>a <app>
<rdg wit="#A"><subst><del>grey</del><add>pale</add></subst></rdg>
<rdg wit="#B"><subst><del>pale</del><add>white</add></subst></rdg>
<rdg wit="#C"><del>jet-</del>black</rdg>
</app> gull</l></body></text></TEI>"""


def bare(document):
    return [re.sub(' (?!wit)[a-zA-Z]+="[^"]*"', "", line) for line in lines(document)]


def test_a_witness_keeps_its_own_deleted_reading():
    chain = Runner(read_one(WITNESSES, "w.xml")).chain

    assert bare(export(chain, "tei-parallel", "A,B,C")[0]) == [
        'a <app><lem wit="#v4"><del>jet-</del>black</lem>'
        '<rdg wit="#v1"><subst><del>grey</del><add>pale</add></subst></rdg>'
        '<rdg wit="#v2"><subst><del>pale</del><add>white</add></subst></rdg></app> gull'
    ]
    assert "<add><del>jet-</del>black</add>" in bare(export(chain, "tei-evt")[0])[0]


def test_the_text_of_a_stage_that_is_not_chosen_is_no_correction():
    chain = run_script("grey", '"grey"="pale" [*version^=B]', '"pale"="white" [*version^=C]')

    assert "pale" not in lines(export(chain, "tei-parallel", "v0,C")[0])[0]
