"""After any changes, a document is valid if its source was, and reads back to the same."""

import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gve_graph.model.run.runner import Runner
from tests.readers.tei.test_corpora import MALFORMED, SKIPPED
from tests.support.strategies import snapshots
from tests.support.tei_round_trip import change_at_random, facts, loaded, parsed, written


def files_of(shared, folder):
    paths = sorted((shared / folder).rglob("*.xml"))
    return [path for path in paths if path.name not in (MALFORMED, *SKIPPED)]


@pytest.mark.parametrize(
    "folder", ["corpora", "samples/letters", "samples/apparatus", "samples/zones/tei-consortium"]
)
def test_every_file_is_written_back_unchanged_even_without_its_fingerprint(shared, folder):
    paths = files_of(shared, folder)[:: 7 if folder == "corpora" else 1]

    assert paths
    for path in paths:
        content = path.read_bytes()
        assert written(loaded(content, fingerprinted=False)) == (content, []), path


@pytest.mark.parametrize(
    ("folder", "count", "fewest_in_place"),
    [
        ("samples/letters", 30, 30),
        ("corpora/shelley-godwin", 40, 38),
        ("corpora/whitman", 40, 38),
        ("corpora/faust", 25, 24),
        ("corpora/walden", 3, 2),
        ("samples/apparatus/stemmarest", 10, 5),
    ],
)
def test_random_changes_to_real_files_read_back(shared, tei_schema, folder, count, fewest_in_place):
    paths, in_place = files_of(shared, folder), 0

    for seed in range(count):
        chance = random.Random(seed)
        source = chance.choice(paths).read_bytes()
        runner = change_at_random(loaded(source), chance, chance.randint(1, 6))

        content, warnings = written(runner)

        root = parsed(content)
        assert facts(loaded(content).chain) == facts(runner.chain), seed
        assert tei_schema.validate(root) or not tei_schema.validate(parsed(source)), seed
        assert not any("will not give" in warning for warning in warnings), seed
        in_place += not any("laid out anew" in warning for warning in warnings)

    assert in_place >= fewest_in_place


@given(snapshot=snapshots(), seed=st.integers(0, 1000))
def test_a_new_document_is_valid_and_gives_the_same_operations(tei_schema, snapshot, seed):
    runner = change_at_random(Runner(snapshot), random.Random(seed), 3, ("note", "markup"))
    chain = runner.chain

    content, warnings = written(runner)

    tei_schema.assertValid(parsed(content))
    back = loaded(content).chain
    assert not any("will not give" in warning for warning in warnings)
    assert facts(back) == facts(chain)
    if chain.revised:
        assert back.snapshot().operations == chain.snapshot().operations


def test_a_document_can_be_loaded_changed_and_written_again_and_again(shared, tei_schema):
    for seed, path in enumerate(files_of(shared, "corpora/whitman")[:12]):
        chance, content = random.Random(seed), path.read_bytes()
        is_valid = tei_schema.validate(parsed(content))
        for _ in range(4):
            runner = change_at_random(loaded(content), chance, 3)
            content, _ = written(runner)
            assert facts(loaded(content).chain) == facts(runner.chain), seed
            assert tei_schema.validate(parsed(content)) or not is_valid, seed
