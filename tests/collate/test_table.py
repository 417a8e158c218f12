"""The alignment of many texts, word by word."""

import random
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.traditions import aligned, editors_table, f1, texts_of, tradition
from gve_graph.collate import CollationOptions, collate
from gve_graph.collate.table import Column, align_columns, align_versions
from gve_graph.collate.table.stored import form_markup, options_scheme, row_markup
from gve_graph.collate.word_differences import word_differences
from gve_graph.formats.operations.parser import parse_script
from gve_graph.model.errors import LimitError
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Snapshot
from gve_graph.model.stated_markup import Seen
from tests.support.strategies import snapshots, texts
from tests.support.tei_round_trip import loaded


def shown(table):
    """Gives a line for each column, with `-` for an omission and `?` for a lacuna."""
    rows = [[cell.word or "-?"[cell.is_lacuna] for cell in row] for row in table]
    return [" ".join(column) for column in zip(*rows, strict=True)]


def table_of(*witnesses, **options):
    columns = [Column.of(str(number), text) for number, text in enumerate(witnesses)]
    return align_columns(columns, CollationOptions(**options))


def edited(base, script):
    return Runner(Snapshot(base, parse_script(script)))


@pytest.mark.parametrize(
    "lines",
    [
        ["the grey gull turns", "the - gull turns", "the gray gull turns"],
        ["a big old dog", "a - olde dog", "a big - dog"],
        ["we row home at dusk", "- - - at dusk", "we sail home - -"],
        ["天 地 玄 黃", "天 - 玄 青"],
    ],
)
def test_each_word_has_a_row_that_it_shares_with_its_like(lines):
    assert shown(table_of(*(line.replace("- ", "").replace(" -", "") for line in lines))) == lines


def test_punctuation_goes_with_its_word_and_brackets_do_not_divide_one():
    table = table_of("He said, “κ(αι) so” — end.\n")

    assert table.texts(0) == ["He ", "said, ", "“κ(αι) ", "so” — ", "end.\n"]


@pytest.mark.parametrize(("name", "least"), [("florilegium", 0.994), ("john", 0.962)])
def test_it_agrees_with_the_editors_tables(shared, name, least):
    expected = editors_table(shared / "samples" / "alignment" / f"{name}.csv")

    assert f1(expected, aligned(texts_of(expected))) >= least


@pytest.mark.parametrize("seed", range(3))
def test_it_finds_the_true_rows_of_a_tradition_in_any_order(shared, seed):
    text = (shared / "corpora" / "darwin-origin" / "1859.txt").read_text("utf-8")
    expected = tradition(re.findall("[A-Za-z]+", text)[seed * 1000 :][:1000], 14, seed)
    witnesses = list(texts_of(expected).items())

    table = aligned(dict(witnesses))
    other = aligned(dict(random.Random(seed).sample(witnesses, len(witnesses))))

    assert f1(expected, table) >= 0.995
    rows = [dict(zip(each.names, each.row_numbers, strict=True)) for each in (table, other)]
    assert rows[0] == rows[1]


@given(st.lists(texts() | st.lists(st.sampled_from(["a ", "b ", "ab, "])).map("".join), max_size=5))
def test_the_cells_of_a_column_join_to_its_text(witnesses):
    table = table_of(*witnesses)

    rows = list(table)
    assert ["".join(table.texts(n)) for n in range(len(witnesses))] == witnesses
    assert ["".join(row[n].text for row in rows) for n in range(len(witnesses))] == witnesses
    assert all(any(cell.text for cell in row) for row in rows)


@given(snapshots())
def test_any_versions_align_and_differ_without_losing_a_character(snapshot):
    chain = Runner(snapshot).chain
    first, last = chain.versions[len(chain.versions) // 3], chain.versions[-1]

    table, changes = align_versions(chain, chain.versions), word_differences(chain, first, last)

    joined = ["".join(table.texts(n)) for n in range(len(chain.versions))]
    assert joined == list(map(chain.text, chain.versions))
    for version, others in ((first, ("added", "moved-to")), (last, ("removed", "moved-from"))):
        assert "".join(each.text for each in changes if each.kind not in others) == chain.text(
            version
        )


def test_long_texts_with_nothing_in_common_still_align():
    witnesses = [
        " ".join(f"{letter}{n}" for n in range(size))
        for letter, size in [("a", 900), ("b", 700), ("c", 3)]
    ]

    table = table_of(*witnesses)

    assert ["".join(table.texts(n)) for n in range(3)] == witnesses


@pytest.mark.parametrize(
    ("one", "other", "options", "kind", "agree"),
    [
        ("café", "cafe\u0301", {}, "same", True),
        ("end.", "end,", {}, "punctuation", False),
        ("end.", "end,", {"ignore_punctuation": True}, "punctuation", True),
        ("Nature", "nature", {}, "case", False),
        ("λέγει", "λεγει", {}, "spelling", False),
        ("בְּרֵאשִׁית", "בראשית", {"ignore_accents": True}, "spelling", True),
        ("काम", "कुम", {"ignore_accents": True}, "word", False),
        ("grey", "gray", {}, "word", False),
        ("grey", "gray", {"near_spellings": True}, "spelling", True),
        ("uero", "vero", {"equivalents": (("u", "v"),)}, "spelling", True),
        ("Colour", "color", {"equivalents": (("colour", "color"),)}, "spelling", False),
        ("&", "and", {"equivalents": (("and", "&"),)}, "spelling", True),
    ],
)
def test_a_variant_says_what_kind_it_is(one, other, options, kind, agree):
    table = table_of(one, other, **options)

    [row] = table
    assert table.variation(*row) == kind
    assert table.readings(row) == ([[0, 1]] if agree else [[0], [1]])
    assert table.readings(row, minor=False) == ([[0], [1]] if kind == "word" else [[0, 1]])


def test_a_transposition_is_no_omission():
    table = table_of("the grey gull turns home", "the gull grey turns")

    kinds = [table.variation(*row) for row in table]
    assert sorted(kinds) == ["omission", "same", "same", "same", "transposition", "transposition"]


def test_a_lacuna_is_no_omission():
    chain = loaded(
        '<text><p>we <app><lem>row</lem><rdg wit="#A"/><rdg wit="#C"><lacunaStart/></rdg></app> '
        'home at <lacunaEnd wit="#C"/>dusk<witEnd wit="#B"/> again</p></text>'
    ).chain

    table = align_versions(chain, [chain.version(name) for name in ("A", "B", "C", "final")])

    assert shown(table)[:2] == ["we - home at dusk again", "we row home at dusk ?"]
    assert [cell[2].is_lacuna for cell in table] == [False, True, True, True, False, False]


def test_the_editors_own_operations_say_which_words_correspond():
    chain = edited("the big dog", '"dog"="barks"\n"big"="dog"\n"the "-\n"dog"+["the "').chain

    table = align_versions(chain, [chain.versions[0], chain.versions[-1]])

    assert shown(table) == ["the big dog", "the dog barks"]


def test_a_word_that_the_editor_moved_is_the_one_that_is_transposed():
    chain = edited("a b c d e f g h i j k", '"a ">["k"').chain

    table = align_versions(chain, chain.versions)

    assert table.transpositions == {(0, 0): 10, (10, 1): 0}


def test_collated_witnesses_align_alike_in_any_order():
    witnesses = [("A", "a grey gull turns"), ("B", "a gull"), ("C", "a gray gull turns")]

    tables = []
    for order in (witnesses, witnesses[::-1]):
        chain = Runner(collate(order)).chain
        tables.append(shown(align_versions(chain, [chain.version(name) for name in "ABC"])))

    assert tables == [["a grey gull turns", "a - gull -", "a gray gull turns"]] * 2


def test_stored_rows_forms_and_options_are_used():
    runner = Runner(collate([("A", "a b c d"), ("B", "a b x")]))
    runner.mark(
        [
            (row_markup(1, 1, ["A", "B"]), Seen(((2, 3),), "A")),
            (row_markup(1, 1, ["A", "B"]), Seen(((0, 0),), "B")),
            (row_markup(2, 1, ["A"]), Seen(((4, 7),), "A")),
            (row_markup(2, 2, ["B"]), Seen(((4, 5),), "B")),
            (form_markup("y"), Seen(((4, 5),), "B")),
        ],
        options_scheme(CollationOptions(ignore_case=True)),
    )
    chain = runner.chain

    table = align_versions(chain, [chain.version(name) for name in "AB"])

    assert [table.texts(n) for n in (0, 1)] == [["a ", "b ", "c d", ""], ["a ", "b ", "", "x"]]
    assert (table.row(3)[1].form, table.options.ignore_case) == ("y", True)


def test_too_many_words_are_refused():
    chain = Runner(Snapshot("a " * 1_600_000, parse_script("0:"))).chain

    with pytest.raises(LimitError, match="more than 3,000,000 words"):
        align_versions(chain, chain.versions)


def test_equal_text_is_equal_whatever_its_ids():
    lines = ["one two\nthree four\nfive", "one two\nfive", "one two\nthree four\nsix"]
    chain = Runner(collate(list(zip("ABC", lines, strict=True)))).chain

    changes = word_differences(chain, chain.version("A"), chain.version("C"))

    assert [(each.kind, each.text) for each in changes] == [
        ("same", "one two\nthree four\n"),
        ("removed", "five"),
        ("added", "six"),
    ]


def test_a_move_stays_a_move_in_a_difference_by_words():
    chain = edited("a long red pen or two", '"a long ">["pen"\n"two"="three"').chain

    changes = word_differences(chain, chain.versions[0], chain.versions[-1])

    assert [each.text for each in changes if each.move] == ["a long ", "a long "]


def test_the_florilegium_has_the_lacunae_of_its_editors_table(shared):
    path = shared / "samples" / "apparatus" / "stemmarest" / "florilegium_tei_ps.xml"
    chain = loaded(path.read_bytes()).chain

    table = align_versions(chain, list(chain.stages.values()))

    lost = dict(zip(table.names, map(len, table.lacunae), strict=True))
    assert [lost[name] for name in ("A", "C", "P", "S", "final")] == [0] * 5
    assert all(lost[name] >= 50 for name in "BDEFGHKQT")


def test_a_word_that_a_replacement_keeps_by_chance_does_not_divide_it():
    chain = edited("over the harbour wall.", '"over the harbour wall"="nothing in the town"').chain

    changes = word_differences(chain, *chain.versions)

    assert [each.kind for each in changes] == ["removed", "added", "same"]
