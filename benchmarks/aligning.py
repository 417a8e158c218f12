"""The alignment table: its agreement with editors, its speed beside CollateX, and its growth."""

import re
import statistics
import sys
from collections.abc import Iterator
from functools import partial

from benchmarks.collation import DARWIN
from benchmarks.measuring import Row, compare, duration, rival, seconds
from benchmarks.traditions import aligned, editors_table, f1, texts_of, tradition
from gve_graph.collate import collate
from gve_graph.collate.table import align_versions
from gve_graph.model.run.runner import Runner

_TABLES = DARWIN.parents[1] / "samples" / "alignment"


def run() -> Iterator[Row]:
    editions = [(path.stem, path.read_bytes().decode()) for path in sorted(DARWIN.glob("*.txt"))]
    if not editions:
        print(f"Skipping the alignment benchmarks: no editions in {DARWIN}", file=sys.stderr)
        return
    for name, least in (("florilegium", 99.4), ("john", 96.2)):
        expected = editors_table(_TABLES / f"{name}.csv")
        score = 100 * f1(expected, aligned(texts_of(expected)))
        yield Row(f"F1 against the editor's table, in percent: {name}", score, least, "", True)
    yield from _against_collatex(texts_of(editors_table(_TABLES / "florilegium.csv")))
    chain = Runner(collate(editions)).chain
    aligning = partial(seconds, partial(align_versions, chain, list(chain.stages.values())))
    collating = partial(seconds, partial(collate, editions))
    yield compare("Align Darwin's six chapters / collate them", 3, aligning, collating)
    words = re.findall("[A-Za-z]+", editions[0][1])
    small, long, wide = (
        partial(seconds, partial(aligned, texts_of(tradition(words[:size], witnesses, 0))))
        for size, witnesses in ((1_000, 10), (10_000, 10), (1_000, 100))
    )
    yield compare("Align 10 witnesses: 10,000 words / 1,000", 15, long, small)
    yield compare("Align 1,000 words: 100 witnesses / 10", 15, wide, small)


def _against_collatex(texts: dict[str, str]) -> Iterator[Row]:
    if not (collatex := rival("collatex", "Levenshtein")):
        return
    collation = collatex.Collation()
    for name, text in texts.items():
        collation.add_plain_witness(name, text)
    ours = statistics.median(seconds(partial(aligned, texts)) for _ in range(5))
    theirs = seconds(partial(collatex.collate, collation, segmentation=False))
    measure = "Align the florilegium: times as fast as collatex"
    yield Row(measure, theirs / ours, 50, f"{duration(theirs)} / {duration(ours)}", at_least=True)
