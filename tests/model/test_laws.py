"""The model against the naive interpreter, with no database."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gve_graph import InputError, LimitError
from gve_graph.formats.operations.parser import parse_operation
from gve_graph.model.compare.change_lines import ChangeLines
from gve_graph.model.compare.differences import differences
from gve_graph.model.operations import Index, Kind, Operation, Quotation
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Snapshot
from gve_graph.model.words import terms
from gve_graph.project.results import Features
from tests.support.helpers import run_script, texts_of
from tests.support.naive import Interpreter, find_all
from tests.support.strategies import ANY_CHARACTERS, snapshots


def links_and_features(chain):
    """The chain by characters, so that where segments are cut does not matter."""
    links, features = set(), set()
    for segment in (chain.start, *chain.segments.values()):
        links.update(
            (n, n + 1, segment.born, 2**31 - 1) for n in range(segment.first, segment.last)
        )
        links.update((segment.last, k.target.first, k.since, k.until) for k in segment.links)
        for entry in segment.features.entries() if segment.features else ():
            for bounds in segment.features.ranges(entry):
                features.update((n, entry, bounds) for n in range(segment.first, segment.last + 1))
    held = chain.global_features
    return links, features, {(e, bounds) for e in held.entries() for bounds in held.ranges(e)}


@settings(max_examples=3 * settings().max_examples)
@given(snapshots(ANY_CHARACTERS), st.booleans())
def test_texts_and_features_equal_the_naive_interpreter(snapshot, per_character):
    model, chain = Interpreter(snapshot), Runner(snapshot, per_character=per_character).chain

    assert texts_of(chain) == {tag: model.text(tag) for tag in model.versions}
    for tag, state in model.versions.items():
        plain, traced = (Features.of(chain, tag, trace=trace) for trace in (False, True))
        assert chain.tags[tag].stage == model.stage(tag)
        assert plain.global_features == model.global_features(tag)
        assert plain.nodes == model.node_features(tag)
        traces = {
            n: sorted(held[len(plain.nodes.get(n, ())) :]) for n, held in traced.nodes.items()
        }
        assert {n: held for n, held in traces.items() if held} == {
            n: sorted(held) for n, held in state.traces.items()
        }


@given(snapshots())
def test_undo_and_a_refused_operation_leave_no_trace(snapshot):
    runner = Runner(Snapshot(snapshot.base, base_ids=snapshot.base_ids))
    states = []
    for operation in snapshot.operations:
        states.append((links_and_features(runner.chain), texts_of(runner.chain)))
        with pytest.raises(InputError):
            runner.apply(parse_operation("(v0:) @0<>@999"))
        assert (links_and_features(runner.chain), texts_of(runner.chain)) == states[-1]
        runner.apply(operation)
    for state in reversed(states):
        runner.undo()
        assert (links_and_features(runner.chain), texts_of(runner.chain)) == state
    segments = (runner.chain.start, *runner.chain.segments.values())
    assert runner.cursor.link_count == sum(len(segment.links) for segment in segments)


@given(snapshots(), st.data())
def test_a_diff_spells_both_versions_and_pairs_its_moves(snapshot, data):
    chain = Runner(snapshot).chain
    old, new = (data.draw(st.sampled_from(chain.versions)) for _ in range(2))

    changes = differences(chain, old, new)

    assert "".join(c.text for c in changes if c.kind not in ("added", "moved-to")) == chain.text(
        old
    )
    assert "".join(
        c.text for c in changes if c.kind not in ("removed", "moved-from")
    ) == chain.text(new)
    left, arrived = (
        {c.move: c.text for c in changes if c.kind == k} for k in ("moved-from", "moved-to")
    )
    assert left == arrived


@given(snapshots())
def test_a_change_line_is_a_stretch_of_its_version(snapshot):
    chain = Runner(snapshot).chain
    lines = ChangeLines(chain, context=100)

    for version in chain.versions:
        changes = lines.of(version)
        if not any(change.kind == "annotated" for change in changes):
            assert "".join(c.text for c in changes if c.kind != "removed") == chain.text(version)


@settings(max_examples=3 * settings().max_examples)
@given(snapshots("ab '-中"))
def test_every_term_of_every_version_is_in_the_base_or_in_a_step(snapshot):
    chain = Runner(snapshot, words=True).chain
    indexed = set(terms(" ".join([snapshot.base, *(v.step.words_after for v in chain.revised)])))

    assert {term for text in texts_of(chain).values() for term in terms(text)} <= indexed


def test_a_long_recipe_by_index_and_quotation_equals_plain_strings():
    """Long enough for a deep tree of positions, and for the index of quotations."""
    rng = random.Random(7)
    texts = ["".join(rng.choices("abcdefg ", k=6000))]
    runner = Runner(Snapshot(texts[0]))
    for _ in range(1500):
        parent = rng.randrange(max(0, len(texts) - 20), len(texts)) if rng.random() < 0.1 else -1
        text = texts[parent]
        index, run = rng.randrange(len(text) - 8), rng.randint(5, 8)
        words, value = text[index : index + run], "".join(rng.choices("abcdefg ", k=run))
        occurrence = len(find_all(text[: index + run], words)) if rng.random() < 0.6 else None
        at = Quotation(words, occurrence) if occurrence else Index(index, run)
        tag = runner.chain.versions[parent].tag
        runner.apply(Operation(Kind.REPLACE, at, value=value, input_tag=tag))
        texts.append(text[:index] + value + text[index + run :])

    assert runner.cursor.on_splice is not None, "the index of quotations was never built"
    assert list(texts_of(runner.chain).values()) == texts


def test_a_star_of_branches_needs_a_few_links_each():
    chain = run_script("x" * 400, *(f"(v0:) {n}=y" for n in range(1, 400)), max_links=4000)

    assert chain.text(chain.version("v399")) == "x" * 398 + "yx"


@pytest.mark.parametrize("line", ["{n}=y", "0:"])
@pytest.mark.parametrize("second", ["v0", "stage"], ids=["seen from the tags", "met while running"])
def test_alternating_between_long_branches_is_refused(line, second):
    lines = [f"(v{max(n - 2, 0)}:) {line.format(n=n)}" for n in range(1, 400)]
    lines[:2] = "0: [*version^=stage]", f"({second}:) 0:"

    with pytest.raises(
        LimitError, match=r"operation \d+: the snapshot needs more than 4,000 links"
    ):
        run_script("x" * 400, *lines, max_links=4000)


@pytest.mark.parametrize(
    ("base", "line", "before", "after"),
    [
        ("a red pen", '"red "-', "red", ""),
        ("I show it", '"show"+]s', "show", "shows"),
        ("recieve it", "4<>5", "recieve", "receive"),
        ("go into it", '"in"+]" "', "into", "in to"),
        ("a long way", '"long"+["very "', "", "very"),
        ("yes no", '"yes"+],', "", ""),
        ("I don't go", '"do"="ca"', "don't", "can't"),
        ("one two three", '"one ">["three"', "one", "one"),
        ("cat and dog", '"cat"<>"dog"', "cat dog", "dog cat"),
        ("cafe\u0301s", '"s"-', "cafe\u0301s", "cafe\u0301"),
    ],
)
def test_an_operation_notes_the_whole_words_it_touched(base, line, before, after):
    step = run_script(base, line, words=True).revised[0].step

    assert (step.words_before, step.words_after) == (before, after)


@pytest.mark.parametrize("per_character", [False, True])
def test_indexes_stay_right_in_a_text_of_many_segments(per_character):
    rng, text, lines = random.Random(1), "abcdefghij" * 600, []
    base = text
    for number in range(1500):
        start, run = rng.randrange(len(text) - 200), rng.choice([1, 2, 3] * 10 + [150])
        new = f"<{number}>" * rng.choice([1] * 20 + [20])
        lines.append(f'@{start}x{run}="{new}"')
        text = text[:start] + new + text[start + run :]

    chain = run_script(base, *lines, per_character=per_character)

    assert chain.text(chain.version()) == text
