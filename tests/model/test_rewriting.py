"""Recipes whose operations are corrected while every stage keeps its text."""

import random
import re
from dataclasses import replace

import pytest

from benchmarks.traditions import texts_of, tradition
from gve_graph.collate import collate
from gve_graph.formats.operations.parser import parse_script
from gve_graph.model.limits import DEFAULT_MAX_LINKS
from gve_graph.model.markup.extents import extents
from gve_graph.model.operations import Index, Kind
from gve_graph.model.run.rewriting import Rewriting
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Snapshot
from gve_graph.model.stated_markup import Markup, Seen


def rewritten(old, operations, base=None):
    recipe = Snapshot(base or old.text(old.versions[0]), operations)
    done = Rewriting(old, recipe, per_character=False, max_links=DEFAULT_MAX_LINKS)
    assert ([error.problem for error in done.unkept], done.unplaced) == ([], [])
    return done.runner.chain


def stages(chain):
    return {name: chain.text(version) for name, version in chain.stages.items()}


def marked(chain, name):
    version = chain.version(name)
    return [extent.text(chain.text(version)) for extent in extents(chain, version)]


@pytest.mark.parametrize("typo", ["a", "an"])
@pytest.mark.parametrize(
    "corrected",
    [
        '3x11="wee old tan" [*version^=B]',
        '3x3-\n6+["wee"\n11x3-\n14+["tan" [*version^=B]',
        "11x3=tan\n3x3=wee [*version^=B]",
        "3x3=we\n6+[e\n11x3=tan [*version^=B]",
    ],
)
def test_later_witnesses_and_markup_stay_on_their_words(corrected, typo):
    later = "7x3=new\n21x3=grey [*version^=C]\n(v2:) 18x4- [*version^=D]"
    runner = Runner(
        Snapshot("a big old red pen", parse_script(f"3x3=wee\n11x3=tan [*version^=B]\n{later}"))
    )
    runner.mark([(Markup("m"), Seen(((6, 13),), "B"))])
    old = runner.chain
    operations = parse_script(corrected) + old.snapshot().operations[2:]

    new = rewritten(old, operations, "a big old red pen" + "s" * (typo == "an"))

    assert {name: text.rstrip("s") for name, text in stages(new).items()} == stages(old)
    assert marked(new, "B") == ["old tan"]


@pytest.mark.parametrize("seed", range(30))
def test_any_witness_may_be_reached_by_other_operations(shared, seed):
    chance = random.Random(seed)
    text = (shared / "corpora" / "darwin-origin" / "1859.txt").read_text("utf-8")
    words = re.findall("[A-Za-z]+", text)[seed * 60 :][:30]
    texts = texts_of(tradition(words, 5, seed, 0.15))
    runner = Runner(collate(list(texts.items()), star=seed % 3 == 0))
    old, name = runner.chain, chance.choice(list(texts)[1:])
    for each, witness in texts.items():
        word = chance.choice(list(re.finditer(r"\w+", witness)))
        runner.mark([(Markup("m"), Seen((word.span(),), each))])
    operations = old.snapshot().operations
    own = [n for n, operation in enumerate(operations) if operation.group == name]
    parent = old.revised[own[0]].parent
    whole = replace(
        operations[own[-1]],
        kind=Kind.REPLACE,
        at=Index(0, parent.length),
        to=None,
        value=texts[name],
        input_tag=operations[own[0]].input_tag,
    )
    operations[own[0] : own[-1] + 1] = [whole]

    new = rewritten(old, operations)

    assert stages(new) == texts
    for number, each in enumerate(texts, 1):
        found = [
            [e.ranges for e in extents(chain, chain.version(each)) if e.markup.number == number]
            for chain in (old, new)
        ]
        assert found[0] == found[1]


def test_markup_keeps_the_words_that_were_moved_to_its_edge():
    runner = Runner(Snapshot("one two three four", parse_script('"one ">["four"')))
    runner.mark([(Markup("note"), Seen(((4, 13),)))])
    old = runner.chain

    new = rewritten(old, old.snapshot().operations, "So, one two three four")

    assert [marked(new, tag) for tag in ("v0", "v1")] == [["three "], ["three one"]]
