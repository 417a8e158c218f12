"""TAGML read and written: the shared cases, real files, messages and limits."""

import json
import re

import pytest

from gve_graph.formats.operations.parser import parse_operation
from gve_graph.formats.tagml.document import first_reading
from gve_graph.formats.tagml.parser import parse
from gve_graph.formats.tagml.standalone import export
from gve_graph.model.errors import InputError, LimitError
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Snapshot
from gve_graph.model.stated_markup import Markup, Seen
from tests.support.helpers import run_script, texts_of
from tests.support.tagml_helpers import (
    CASE_NAMES,
    exported,
    markup_in,
    meaning,
    read_cases,
    runner_of,
)

REAL_FILES = {
    "CRLR_GR_MS1H16d_ES": 82,
    "snark81": 74,
    "genesis": 18,
    "frost-quote": 7,
    "ts-aladin3": 28,
    "roud_ts_test3": 30,
    "sample-tagml-documentary": 28,
}


@pytest.fixture(scope="module")
def cases(shared):
    return read_cases(shared)


def rules_broken(source, **options):
    try:
        parse(source, **options)
    except InputError as error:
        return [int(re.match(r"rule (\d+): ", e.problem)[1]) for e in (error, *error.others)]
    return []


def marked(base, *items):
    runner = Runner(Snapshot(base))
    runner.mark([(markup, Seen(tuple(ranges))) for markup, *ranges in items])
    return runner


@pytest.mark.parametrize("name", CASE_NAMES)
def test_a_case_gets_its_verdict_text_count_and_warnings(cases, name):
    case = cases[name]
    broken = rules_broken(case["tagml"])

    assert case["valid"] == (not broken)
    assert case["valid"] or broken[0] in [case["why"], *case.get("also", ())]
    if "text" in case:
        chain = runner_of(case["tagml"]).chain
        assert chain.text(chain.versions[0]) == case["text"]
        assert len(chain.marking.items) == case["markup"]
        assert parse(case["tagml"], allow_bare_branches=True).rules - {16} == set(case["warnings"])
        in_strict = rules_broken(case["tagml"], strict=True, allow_bare_branches=True)
        assert bool(in_strict) == any(rule <= 23 for rule in case["warnings"])


def test_every_valid_case_and_real_file_comes_back_from_neo4j(
    shared, cases, project, corpus, tmp_path
):
    sources = {name: case["tagml"] for name, case in cases.items() if "text" in case}
    for name in REAL_FILES:
        sources[name] = (shared / f"cases/tagml/files/{name}.tagml").read_bytes().decode()
    for name, source in sources.items():
        (tmp_path / f"{name}.tagml").write_bytes(source.encode())

    project.load(tmp_path, corpus=corpus, allow_bare_branches=True)

    for name, source in sources.items():
        written = project.export(f"{corpus}/{name}", to="tagml")
        assert meaning(written) == meaning(source), name
        assert bool(rules_broken(written)) == bool(rules_broken(source)), name
    for name, count in REAL_FILES.items():
        assert len(parse(sources[name], allow_bare_branches=True).document.markup) == count


def test_the_faulty_real_file_breaks_rule_5_first(shared):
    source = (shared / "cases/tagml/files/sample-tagml-documentary-verse.tagml").read_text()

    assert rules_broken(source)[0] == 5


def test_later_branches_replace_the_first_and_optional_text_is_deleted():
    chain = runner_of("[l>a <|[del>b<del]|[add>c<add]|[add>d[pb]<add]|>[?x> e<?x]<l]").chain

    assert texts_of(chain) == {"v0": "a b e", "v1": "a c e", "v2": "a d e", "v3": "a d"}
    assert markup_in(chain, "v0") == [("l", "a b e"), ("del", "b"), ("x", " e")]
    assert markup_in(chain, "v1") == [("l", "a c e"), ("add", "c"), ("x", " e")]
    assert markup_in(chain, "v3") == [("l", "a d"), ("add", "d"), ("pb", "")]


def test_annotations_keep_their_types():
    source = (
        r"[a n=11 x=1.5e3 ok=TRUE s='it\'s \d' l=[[1],[2]] o={:id=i k=''} r->i t=[>a [b>c<b]<]]"
    )

    assert parse(source).document.marks[0].annotations == {
        "n": 11,
        "x": 1500.0,
        "ok": True,
        "s": r"it's \d",
        "l": [[1], [2]],
        "o": {":id": "i", "k": ""},
        "r": {":ref": "i"},
        "t": {
            ":rich": "a [b>c<b]",
            ":text": "a c",
            ":markup": [{"name": "b", "layers": [], "annotations": {}, "text": "c"}],
        },
    }
    assert exported(runner_of(source).chain).startswith("[a n=11 x=1500.0 ok=true ")


def test_names_may_be_in_any_script():
    assert markup_in(runner_of("[पंक्ति|+é-1>a<पंक्ति]").chain) == [("पंक्ति", "é-1", "a")]


def test_an_error_has_its_rule_place_and_remedy():
    with pytest.raises(InputError) as caught:
        parse("[r|+A>\n[p|A>[q|A>x<p]<q] [z:m]<r]", "a.tagml")

    assert str(caught.value) == (
        "a.tagml:2:12: rule 5: p ends inside q in the layer A\n"
        "  [p|A>[q|A>x<p]<q] [z:m]<r]\n"
        "             ^\n"
        "  Try: close the inner markup first, or put the two in different layers"
    )
    assert [e.problem for e in caught.value.others] == ["rule 8: the prefix z has no namespace"]


def test_many_warnings_of_one_rule_are_counted():
    notices = parse("[r>" + "[m r->x]" * 25 + "<r]", "a.tagml").notices

    assert str(notices[0]) == "a.tagml:1:7: rule 25: nothing has the :id x"
    assert [str(notice) for notice in notices[20:]] == ["a.tagml: rule 25: and 5 more like these"]


@pytest.mark.parametrize(
    ("nested", "limit", "problem"),
    [
        (lambda n: "[a>" * n + "x" + "<a]" * n, 1_000, "more than 1,000 markups are open here"),
        (
            lambda n: "<|[m]|" * n + "[m]" + "|>" * n,
            100,
            "variations are nested more than 100 deep",
        ),
        (lambda n: "[a a=[>" * n + "x" + "<]]" * n, 20, "annotations are nested more than 20 deep"),
        (lambda n: f"[a a={'[' * n}1{']' * n}]", 20, "annotations are nested more than 20 deep"),
        (lambda n: f"[a {'a={' * n}a=1{'}' * n}]", 20, "annotations are nested more than 20 deep"),
    ],
)
def test_nesting_works_up_to_its_limit_and_is_refused_past_it(nested, limit, problem):
    assert meaning(exported(runner_of(nested(limit)).chain)) == meaning(nested(limit))
    for depth in (limit + 1, 100_000):
        with pytest.raises(LimitError) as caught:
            parse(nested(depth))
        assert caught.value.problem == problem
        assert caught.value.location.column


def test_revisions_are_written_as_variation():
    chain = run_script("a red pen", '"red "-', '"pen"="hat"', '"hat"="cap"')

    assert exported(chain) == (
        "[text>a <|[rdg version='v0'>red <rdg]|[rdg version='v1'><rdg]|>"
        "<|[rdg version='v1'>pen<rdg]|[rdg version='v2'>hat<rdg]|[rdg version='v3'>cap<rdg]|><text]"
    )
    assert exported(chain, "v2") == "[text>a hat<text]"


def test_an_operation_on_a_tagml_text_joins_its_variation():
    runner = runner_of("[l>a <|[del>b<del]|[add>c d<add]|><l]")
    runner.apply(parse_operation('"d"="e"'))

    assert exported(runner.chain) == (
        "[l>a <|[del>b<del]|[add>c <|[rdg version='v1'>d<rdg]|[rdg version='v2'>e<rdg]|><add]|><l]"
    )


def test_an_undone_branch_is_not_written():
    runner = runner_of("[l><|[a>x<a]|[b>y<b]|[c>z<c]|><l]")
    runner.undo()

    assert exported(runner.chain) == "[l><|[a>x<a]|[b>y<b]|><l]"


def test_revisions_nested_past_the_limit_are_written_side_by_side():
    chain = run_script("()", *(f'@{n}+]"()"' for n in range(150)))

    document = parse(exported(chain), strict=True).document

    assert first_reading(document.text) == "()"
    assert re.sub("[^()]", "", document.text) == chain.text(chain.versions[-1])


def test_leading_white_space_survives():
    chain = marked(" \n a", (Markup("w"), (3, 4))).chain

    assert exported(chain) == "[text>[! gve: the text starts here !] \n [w>a<w]<text]"
    assert texts_of(runner_of(exported(chain)).chain) == {"v0": " \n a"}


def test_what_tagml_cannot_spell_gets_the_nearest_form_and_a_warning():
    one = Markup("two words", ("tei",), {"xml:id": "a.1", "gap": None})
    written = export(marked("abc", (one, (0, 2)), (Markup("p:w", ("tei",)), (1, 3))).chain)

    assert written.text == (
        "[!ns p urn:x-p]\n[text|+tei>[two_words|tei xml:id='a.1' gap='null'>a"
        "[p:w|+tei-2>b<two_words|tei]c<p:w|tei-2]<text|tei]"
    )
    assert written.warnings == [
        'the name "two words" is written two_words',
        "markup that does not nest in the layer tei is written in tei-2",
        'a value of "gap" has no TAGML type, and is written as JSON text',
    ]


def test_crossing_markup_of_one_name_gets_a_suffix():
    chain = marked("abc", (Markup("w"), (0, 2)), (Markup("w"), (1, 3))).chain

    assert exported(chain) == "[text>[w~1>a[w>b<w~1]c<w]<text]"


def test_a_milestone_that_takes_a_removed_ones_number_has_its_own_place():
    runner = runner_of("[l>a[pb]bc<l]")
    runner.marker.remove([2])
    runner.mark([(Markup("pb", milestone=True, number=2), Seen(((2, 2),)))])

    assert exported(runner.chain) == "[l>ab[pb]c<l]"


@pytest.mark.parametrize("to", ["gve", "json"])
def test_other_formats_keep_the_branches(to, gve, corpus, tmp_path):
    source = "[l><|[a>x<a]|<|[b>y<b]|[m]|>|>[! why !]<l]"
    (tmp_path / "a.tagml").write_text(source)
    gve("load", tmp_path / "a.tagml", "--corpus", corpus)
    gve("export", f"{corpus}/a", "--to", to, "-o", tmp_path / f"b.{to}")
    gve("load", tmp_path / f"b.{to}", "--corpus", corpus)

    assert gve("export", f"{corpus}/b", "--to", "tagml").stdout == source


def test_the_commands_take_the_two_options_and_keep_line_ends(gve, corpus, tmp_path):
    path = tmp_path / "a.tagml"
    path.write_bytes("[l>é\r\n<l]<|a|b|>".encode("utf-16"))

    assert "rule 16" in gve("check", path, status=1).stderr
    assert "rule 17" in gve("check", path, "--allow-bare-branches", "--strict", status=1).stderr
    assert "rule 17" in gve("load", path, "--allow-bare-branches", "--corpus", corpus).stderr
    (line,) = json.loads(gve("markup", "list", f"{corpus}/a", "--json").stdout)
    assert line["text"] == "é\r\n"
