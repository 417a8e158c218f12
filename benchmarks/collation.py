"""Collation: speed against CollateX, growth with length, and the size of the edits."""

import random
import re
import statistics
import sys
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path

from rapidfuzz.distance import Indel

from benchmarks.measuring import Row, compare, duration, rival, seconds
from gve_graph.collate import CollationOptions, collate
from gve_graph.model.operations import REMOVALS
from gve_graph.model.run.runner import Runner

DARWIN = Path(__file__).parents[2] / "shared" / "corpora" / "darwin-origin"
_WORD = re.compile(r"\w+")


def run() -> Iterator[Row]:
    editions = {path.stem: path.read_bytes().decode() for path in sorted(DARWIN.glob("*.txt"))}
    if not editions:
        print(f"Skipping the collation benchmarks: no editions in {DARWIN}", file=sys.stderr)
        return
    yield from _against_collatex(editions["1859"])
    # The least and the most revised pair: the first stresses alignment, the second moves.
    for later in ("1860", "1872"):
        yield _growth(editions, "1859", later)
    yield _edit_size(editions)


def _against_collatex(text: str) -> Iterator[Row]:
    if not (collatex := rival("collatex", "Levenshtein")):
        return
    words = text.split()[:2000]
    changed = list(words)
    chance = random.Random(0)
    for at in chance.sample(range(len(words)), len(words) // 20):
        changed[at] = chance.choice([word for word in words if word != words[at]])
    witnesses = [("A", " ".join(words)), ("B", " ".join(changed))]

    def with_collatex() -> None:
        collation = collatex.Collation()
        for name, witness in witnesses:
            collation.add_plain_witness(name, witness)
        collatex.collate(collation)

    ours = statistics.median(seconds(partial(collate, witnesses)) for _ in range(5))
    theirs = seconds(with_collatex)  # Once is enough at most of a minute.
    yield Row(
        "Collate 2,000 words with 5% changed: times as fast as collatex",
        theirs / ours,
        200,
        f"{duration(theirs)} / {duration(ours)}",
        at_least=True,
    )


def _growth(editions: dict[str, str], *names: str) -> Row:
    whole = [(name, editions[name]) for name in names]
    tenths = [(name, text[: len(text) // 10]) for name, text in whole]
    return compare(
        f"Collate Darwin {' and '.join(names)}: whole chapters / first tenths",
        15,
        lambda: seconds(partial(collate, whole)),
        lambda: seconds(partial(collate, tenths)),
        rounds=9,
    )


def _edit_size(editions: dict[str, str]) -> Row:
    names = list(editions)
    results = []
    for pair in [*pairwise(names), (names[0], names[-1])]:
        chain = Runner(
            collate([(n, editions[n]) for n in pair], CollationOptions(moves=False))
        ).chain
        steps = [version.step for version in chain.revised]
        removed = [step.passage for step in steps if step.operation.kind in REMOVALS]
        spans = removed + [step.added for step in steps]
        ours = sum(len(_WORD.findall(chain.spell(span))) for span in spans)
        shortest = Indel.distance(*(_WORD.findall(editions[name]) for name in pair))
        results.append((ours / shortest, f"{ours:,} / {shortest:,} words, {' to '.join(pair)}"))
    ratio, detail = max(results)
    return Row("Words removed and added / shortest script, worst Darwin pair", ratio, 1.1, detail)
