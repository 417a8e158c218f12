"""Quotation marks as word processors and shells leave them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gve_graph import InputError
from gve_graph.formats.operations.parser import parse_operation, parse_stored
from gve_graph.formats.operations.writer import format_operation
from gve_graph.model.operations import Feature, Kind, NodeId, Operation


def features(operation):
    return [(feature.name, feature.value) for feature in operation.features]


@pytest.mark.parametrize(
    "marks", ["“”", "„“", "„”", "””", "‘’", "‚‘", "«»", "»«", "''", "「」", '“"', ("« ", " »")]
)
def test_typographic_quotes_around_a_value_a_name_or_a_group_are_quotes(marks):
    a, b = marks
    operation = parse_operation(f"1: @{a}late pen{b} [hand={a}Mary O’Hara{b} {a}a b{b}=c]")

    assert operation.group == "late pen"
    assert features(operation) == [("hand", "Mary O’Hara"), ("a b", "c")]


def test_a_mark_that_quotes_nothing_is_text():
    found = features(parse_operation("1: [a='tis b='x y' c=” d=\"“e”\"]"))

    assert found == [("a", "'tis"), ("b", "x y"), ("c", "”"), ("d", "“e”")]


def test_a_typographic_quote_that_is_not_closed_is_named():
    with pytest.raises(InputError, match="1:10: the quote that opens here is not closed"):
        parse_operation("1: [hand=“Mary Shelley]")


@pytest.mark.parametrize("value", ["“new”", "'new'", "«new»"])
def test_in_new_text_they_stay(value):
    assert parse_operation(f"1={value}").value == parse_operation(f'"a"={value}').value == value


def test_a_stored_line_keeps_its_meaning():
    operation = parse_stored("1: [hand=“Mary Shelley” note='x']")

    assert features(operation) == [("hand", "“Mary"), ("Shelley”", None), ("note", "'x'")]


@given(st.lists(st.text("a “”'«»\\\"", min_size=1, max_size=4), min_size=3, max_size=3))
def test_a_written_line_reads_alike_typed_and_stored(words):
    group, name, value = words
    operation = Operation(Kind.ANNOTATE, NodeId(1), group=group, features=(Feature(name, value),))
    line = format_operation(operation)

    assert parse_operation(line) == parse_stored(line) == operation


@pytest.mark.parametrize(
    ("single", "double"),
    [
        ("'1848'='1849'", '"1848"="1849"'),
        ("'l'étang'#2+]' d'eau' [hand='Mary S.']", '"l\'étang"#2+]" d\'eau" [hand="Mary S."]'),
        ("(v1:) 'dogs\\' '<>'a\\nb'", '(v1:) "dogs\' "<>"a\\nb"'),
        ("3>['a'", '3>["a"'),
        ("'a'=bare text", '"a"="bare text"'),
    ],
)
def test_an_operation_may_be_written_with_single_quotes(single, double):
    assert parse_operation(single) == parse_operation(double)
