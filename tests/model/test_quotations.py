"""Quotations match by canonical equivalence, and stored ones keep their meaning."""

from unicodedata import category, normalize

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gve_graph import InputError
from gve_graph.export import render
from gve_graph.formats.operations.parser import parse_script, parse_stored
from gve_graph.formats.operations.writer import format_operation
from gve_graph.model.operations import Kind, Operation, Quotation
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Snapshot
from tests.support.helpers import read_one, run_script, texts_of

CAFE = "cafe\u0301"


def latest(chain):
    return chain.text(chain.version())


@pytest.mark.parametrize(
    ("base", "line", "result"),
    [
        (f"un {CAFE}", '"café"="bar"', "un bar"),
        ("un café", f'"{CAFE}"="bar"', "un bar"),
        (f"{CAFE} cafe", '"cafe"="bar"', f"{CAFE} bar"),
        (f"{CAFE} café", '"café"#2="bar"', f"{CAFE} bar"),
        (f"{CAFE} café", '"café"#1+]"s"', f"{CAFE}s café"),
        (f"{CAFE} cafe", '"e"+]"s"', f"{CAFE} cafes"),
        (f"a {CAFE} cafe", '"a ">]"fe"', f"{CAFE} cafea "),
        (f"{CAFE} the", '"the"<>"café"', f"the {CAFE}"),
        (CAFE, '"\u0301"-', "cafe"),
        ("Vie\u0302\u0323t", '"Việt"="x"', "x"),
        ("λ\u1f79γος", '"λ\u03ccγος"="x"', "x"),
        (normalize("NFD", "한 하"), '"하"="x"', normalize("NFD", "한 x")),
    ],
)
def test_a_quotation_finds_any_spelling_and_means_the_same_once_stored(base, line, result):
    chain = run_script(base, line)
    (written,) = map(format_operation, chain.snapshot().operations)

    assert latest(chain) == result
    assert latest(Runner(Snapshot(base, [parse_stored(written)])).chain) == result
    assert latest(Runner(Snapshot(base, parse_script(written))).chain) == result


def test_a_quotation_does_not_part_a_letter_from_its_accent():
    with pytest.raises(InputError) as raised:
        run_script(f"un {CAFE}", '"cafe"="bar"')

    assert raised.value.problem == 'operation 1: "cafe" is not in v0'
    assert raised.value.hint == f'the nearest match, "{CAFE}"'


def test_a_no_break_space_is_named():
    with pytest.raises(InputError, match="which differs by a no-break space"):
        run_script("un\xa0café", '"un café"-')


@pytest.mark.parametrize(
    ("base", "line", "result"),
    [
        (CAFE, '"cafe"="bar"', "bar\u0301"),
        (f"{CAFE} de te", '"e"#2-', f"{CAFE} d te"),
        (f"{CAFE} café", '"café"-', f"{CAFE} "),
    ],
)
def test_a_stored_quotation_keeps_its_meaning_and_so_does_its_export(base, line, result):
    chain = Runner(Snapshot(base, [parse_stored(line)])).chain

    assert latest(chain) == result
    assert format_operation(chain.snapshot().operations[0], details=False) == line
    assert texts_of(Runner(read_one(render(chain, "c/s", "gve"))).chain) == texts_of(chain)


WORDS = st.text("eé\u0301\u0323ẹ ", min_size=1, max_size=3)


@given(WORDS, st.lists(st.tuples(WORDS, WORDS, st.integers(1, 2)), max_size=12))
def test_replacements_equal_those_of_a_search_through_every_passage(start, steps):
    text = f"e{start * 3}"
    runner = Runner(Snapshot(text))
    for words, value, occurrence in steps:
        found = [
            (a, b)
            for a in range(len(text))
            for b in range(a + 1, len(text) + 1)
            if normalize("NFD", text[a:b]) == normalize("NFD", f"e{words}")
            and category(f"{text} "[b]) != "Mn"
        ]
        operation = Operation(Kind.REPLACE, Quotation(f"e{words}", occurrence), value=value)
        if len(found) < occurrence:
            with pytest.raises(InputError):
                runner.apply(operation)
        else:
            runner.apply(operation)
            a, b = found[occurrence - 1]
            text = text[:a] + value + text[b:]
        assert latest(runner.chain) == text


def test_a_long_recipe_on_a_decomposed_text_uses_the_index():
    base = "".join(f"e\u0301te\u0301 {n}. " for n in range(1500))
    runner = Runner(Snapshot(base, parse_script("\n".join(f'"té {n}."="à"' for n in range(1500)))))

    assert latest(runner.chain) == "e\u0301à " * 1500
    assert runner.editor.resolver.finder._buckets
