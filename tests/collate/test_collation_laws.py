"""What holds for any texts: generated ones, book-length ones and Darwin's editions."""

import random
import re
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rapidfuzz.distance import Indel

from gve_graph.collate import CollationOptions, collate, revise
from gve_graph.model.operations import REMOVALS, WITH_TARGET, Kind
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Snapshot

YEARS = ["1859", "1860", "1861", "1866", "1869", "1872"]
WORDS = ["a", "the", "The", "of", "house", "garden", "river", "don't", "to-day", "today", "שלום"]
SIGNS = ["我", "学", "👩‍👩‍👧", "🇩🇪", "\u0301", "\u200f", "\ud800", "\0", "'", ""]
SEPARATORS = [" ", " ", " ", ", ", ". ", "\n", "\r\n\r\n", '" ', ' "', "-", "。", "\t", ""]

quick = settings(derandomize=True, max_examples=150, deadline=None, database=None)
options = st.builds(CollationOptions, st.booleans(), st.booleans(), st.booleans(), st.booleans())
pieces = st.lists(
    st.tuples(st.sampled_from(WORDS + SIGNS), st.sampled_from(SEPARATORS)).map("".join), max_size=40
)


@st.composite
def revisions(draw):
    """A text, and the same with passages exchanged and replaced."""
    old = new = draw(pieces)
    for _ in range(draw(st.integers(1, 3))):
        a, b, c, d = sorted(draw(st.integers(0, len(new))) for _ in range(4))
        middle = draw(pieces)[:3] if draw(st.booleans()) else new[b:c]
        new = new[:a] + new[c:d] + middle + new[a:b] + new[d:]
    return "".join(old), "".join(new)


def run(old, new, chosen):
    chain = Runner(Snapshot(old, revise(old, new, chosen))).chain
    assert chain.text(chain.version()) == new
    return chain


def edited_and_shortest(old, new, split):
    chain = run(old, new, CollationOptions(moves=False))
    steps = [version.step for version in chain.revised]
    assert not any(step.operation.kind in WITH_TARGET for step in steps)
    spans = [step.passage for step in steps if step.operation.kind in REMOVALS]
    spans += [step.added for step in steps]
    edited = sum(len(split(chain.spell(span))) for span in spans)
    return edited, Indel.distance(split(old), split(new))


@pytest.fixture
def editions(shared):
    folder = shared / "corpora" / "darwin-origin"
    return {year: (folder / f"{year}.txt").read_bytes() for year in YEARS}


@quick
@given(revisions() | st.tuples(st.text(), st.text()), options)
def test_the_operations_give_the_new_text_and_each_changes_something(texts, chosen):
    chain = run(*texts, chosen)

    for version in chain.revised:
        step = version.step
        assert chain.spell(step.passage) != chain.spell(step.added)


@settings(quick, max_examples=60)
@given(
    st.lists(pieces.map("".join) | st.text(" \n\t"), min_size=1, max_size=4), options, st.booleans()
)
def test_every_witness_comes_back(texts, chosen, star):
    witnesses = [(f"v{number}", text) for number, text in enumerate(texts, 1)]
    chain = Runner(collate(witnesses, chosen, star=star)).chain

    assert [(name, chain.text(chain.version(name))) for name in chain.stages] == witnesses


@quick
@given(st.integers(1, 12).flatmap(lambda size: st.permutations(range(size))))
def test_reordering_words_never_cuts_one(order):
    words = [f"word{number}" for number in range(len(order))]
    chain = run(" ".join(words), " ".join(words[number] for number in order), CollationOptions())

    for version in chain.revised:
        step = version.step
        for spans in (step.passage, step.other, step.added):
            assert set(re.findall(r"word\d+|\S", chain.spell(spans))) <= set(words)


@quick
@given(*[st.lists(st.sampled_from([*WORDS[:7], *"bcdefghijk"]), max_size=80).map(" ".join)] * 2)
def test_without_moves_the_edits_are_near_the_fewest(old, new):
    edited, shortest = edited_and_shortest(old, new, str.split)

    assert edited <= 1.1 * shortest


@pytest.mark.parametrize("vocabulary", [2, 5000])
def test_a_long_text_is_aligned_in_pieces_with_near_the_fewest_edits(vocabulary):
    chance = random.Random(vocabulary)
    old = [f"w{chance.randrange(vocabulary)}" for _ in range(24_000)]
    new = [word if chance.random() > 0.02 else "other" for word in old[:9000] + old[12_000:]]

    edited, shortest = edited_and_shortest(" ".join(old), " ".join(new), str.split)

    assert edited <= 1.1 * shortest


def test_a_long_text_without_any_unique_phrase_keeps_what_repeats():
    old = "row your boat " * 7000
    new = "now " + "row your boat " * 3000 + "row my boat " + "row your boat " * 3999 + "home"

    edited, shortest = edited_and_shortest(old, new, str.split)

    assert edited <= 1.1 * shortest


def test_long_texts_with_nothing_in_common_are_one_replacement():
    old, new = (" ".join(f"{stem}{number}" for number in range(17_000)) for stem in "ab")

    assert [operation.kind for operation in revise(old, new)] == [Kind.REPLACE]


@pytest.mark.parametrize("star", [False, True])
def test_the_darwin_editions_come_back_byte_for_byte(editions, star):
    witnesses = [(year, text.decode()) for year, text in editions.items()]
    chain = Runner(collate(witnesses, star=star)).chain

    assert {year: chain.text(chain.version(year)).encode() for year in YEARS} == editions


@pytest.mark.parametrize(
    "split", [str.split, re.compile(r"\w+").findall], ids=["spaces", "letters"]
)
def test_the_darwin_editions_take_near_the_fewest_edits(editions, split):
    for old, new in pairwise(editions.values()):
        edited, shortest = edited_and_shortest(old.decode(), new.decode(), split)

        assert edited <= 1.1 * shortest


def test_two_distant_paragraphs_of_darwin_are_one_swap(editions):
    old = editions["1859"].decode().split("\n\n")
    new = [*old[:5], old[30], *old[6:30], old[5], *old[31:]]

    chain = run("\n\n".join(old), "\n\n".join(new), CollationOptions())

    [step] = [version.step for version in chain.revised]
    assert step.operation.kind is Kind.SWAP
    assert (chain.spell(step.passage).strip(), chain.spell(step.other).strip()) == (
        old[5].strip(),
        old[30].strip(),
    )
