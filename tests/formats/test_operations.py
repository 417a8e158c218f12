import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gve_graph import InputError
from gve_graph.formats.operations.parser import parse_operation, parse_script
from gve_graph.formats.operations.writer import format_operation
from gve_graph.model.operations import Feature, Index, Kind, NodeId, Operation, Policy, Source
from tests.support.helpers import run_script, texts_of
from tests.support.strategies import ANY_CHARACTERS, snapshots


def failure(base, *lines):
    with pytest.raises(InputError) as raised:
        run_script(base, *lines)
    return raised.value


@given(snapshots(ANY_CHARACTERS))
def test_written_operations_parse_back_unchanged(snapshot):
    script = "\n".join(map(format_operation, snapshot.operations))

    assert parse_script(script) == snapshot.operations


@given(st.lists(st.sampled_from([*'12x@"\\=-+[]<>:()^#*! a{}', '"a"', '{"id":', "é"]), max_size=12))
def test_any_line_runs_or_fails_with_its_place_and_a_hint(pieces):
    line = "".join(pieces)
    try:
        outcome = run_script("a cab", line)
    except InputError as error:
        outcome = error

    if isinstance(outcome, InputError):
        assert outcome.hint
        assert 1 <= outcome.location.column <= len(line) + 1
    else:
        assert len(outcome.versions) == (1 if line.strip()[:1] in ("", "#") else 2)


def test_every_part_of_a_line():
    line = ' (v1:w2) @3×2<>7x4 ^2 @order [!*a b^:="x y" c==d flag] '
    line += '{"id": "k", "sources": [{"id": "S"}]}\r'

    assert parse_operation(line) == Operation(
        Kind.SWAP,
        Index(3, 2),
        NodeId(7, 4),
        input_tag="v1",
        output_tag="w2",
        rank=2,
        group="order",
        features=(
            Feature("a", negated=True, is_global=True),
            Feature("b", "x y", Policy.SINGLE, short_lived=True),
            Feature("c", "d", Policy.FIRST_SINGLE),
            Feature("flag"),
        ),
        sources=(Source("S"),),
        id="k",
    )


@pytest.mark.parametrize(
    ("line", "value"),
    [("1=:", ":"), ("1= two words  ^1", "two words"), ("1=a^b", "a^b"), ('1="\\d\\t"', "\\d\t")],
)
def test_values(line, value):
    assert parse_operation(line).value == value


@pytest.mark.parametrize(
    ("line", "text"),
    [
        ('"pen"#2="hat"', "a red pen, a hat"),
        ('"red"+["very "', "a very red pen, a pen"),
        ('"red"+]"dish"', "a reddish pen, a pen"),
        ('"red ">]", a "', "a pen, a red pen"),
        ('"red ">["a pen"', "a pen, red a pen"),
        ('"red"<>"pen"#1', "a pen red, a pen"),
    ],
)
def test_quotations(line, text):
    assert texts_of(run_script("a red pen, a pen", line))["v1"] == text


def test_an_empty_version_can_be_added_to():
    assert texts_of(run_script("", '@0+["new"', "1x3-", '@0+]"again"'))["v3"] == "again"


def test_a_branch_can_start_from_a_stage():
    assert texts_of(run_script("abc", "1- [*version^=one]", "2-", "(one:) 3-"))["v3"] == "b"


def test_a_syntax_error_has_file_line_column_caret_and_hint():
    assert str(failure("ARZDC", "# note", "5>[")) == (
        "draft.gve:2:4: a move needs a target right after >[\n"
        "  5>[\n"
        "     ^\n"
        "  Try: a node ID, an @index or a quotation, as in 5>[4"
    )


def test_the_caret_allows_for_wide_and_combining_characters():
    assert str(failure("中e\u0301", '"中e\u0301"x')).splitlines()[1:3] == [
        '  "中e\u0301"x',
        "       ^",
    ]


def test_a_removed_node_names_the_operation_that_removed_it():
    assert str(failure("ABC", "1+]x", "2=Y", "1<>2")) == (
        'draft.gve:3:4: operation 3: node 2 ("B") is not in v2: '
        "operation 2 (line 2, v1 to v2) replaced it\n"
        "  1<>2\n"
        "     ^\n"
        "  Try: write @2 if you meant an index, quote the words, "
        "or branch from a version that has the node, as in (v1:)"
    )


def test_a_node_of_another_branch_names_the_operation_that_added_it():
    assert failure("AB", "1+]x", "(v0:) 3-").problem == (
        'operation 2: node 3 ("x") is not in v0: '
        "operation 1 (line 1, v0 to v1) added it on another branch"
    )


def test_an_ambiguous_quotation_lists_its_occurrences():
    error = failure("a pen, a pen", '"pen"-')

    assert error.problem == (
        'operation 1: "pen" occurs 2 times in v0\n'
        '    #1 at @2: "a pen, a pen"\n'
        '    #2 at @9: "a pen, a pen"'
    )
    assert error.hint == 'choose one, as in "pen"#2, or quote more words'


def test_an_absent_quotation_gives_the_nearest_match_or_its_remover():
    assert failure("a crimson pen", '"crimsen"-').hint == 'the nearest match, "crimson"'
    assert failure("a red pen", '"red "-', '"red"-').problem == (
        'operation 2: "red" is not in v1: operation 1 (line 1, v0 to v1) deleted it'
    )


@pytest.mark.parametrize(
    ("line", "column", "problem"),
    [
        ('1="open', 3, "the quote that opens here is not closed"),
        ("1- more", 4, '"more" is left over after the operation'),
        ("1>[3 more", 6, '"more" is left over after the operation'),
        ("1>[3x2", 4, "the target of a move takes no run"),
        ("1 -", 2, "no space may stand before the operator"),
        ("1- [a=b", 4, "the features that open here are not closed"),
        ("1- [a= b]", 7, 'the feature "a" has no value'),
        ("1- ^high", 4, "a rank is a whole number"),
        ("“A”-", 1, "a quotation needs straight double quotes"),
        ('"A"#0-', 4, "occurrences count from 1"),
        ('"A"#2-', 1, 'operation 1: "A" occurs once in v0, so there is no #2'),
        ("0-", 1, "operation 1: there is no node 0"),
        ("@3-", 1, "operation 1: index 3 is past the end of v0"),
        ("9" * 5000 + "-", 1, "this number is too large"),
        ("(:a b) 1-", 1, 'operation 1: "a b" cannot be a tag'),
        ('1- {"at": 2}', 4, '"at" cannot stand in the braces'),
        ('1- {"id" 2}', 10, "this is not valid JSON: expecting ':' delimiter"),
        ('1="\udce9"', 4, "this is not a valid character"),
    ],
)
def test_faulty_lines(line, column, problem):
    error = failure("ABC", line)

    assert (error.location.column, error.problem.partition("\n")[0]) == (column, problem)


def test_an_error_survives_a_process_pool():
    error = failure("ABC", "9-")

    assert str(pickle.loads(pickle.dumps(error))) == str(error)
