"""TAGML and views: how parse, load, checkout and commit grow with the document."""

import random
from collections.abc import Iterator
from functools import partial

from benchmarks.bench import Bench, open_bench
from benchmarks.measuring import GROWTH, Row, compare, seconds
from gve_graph.formats.tagml.parser import parse

_SIZES = 3_000, 300


def poem(lines: int) -> str:
    """Verse lines that cross sentences, each with a marked word, and a variation in every fifth."""
    chance = random.Random(0)
    vocabulary = ["".join(chance.choices("aeiolnrstm", k=chance.randint(2, 8))) for _ in range(800)]
    rows = ["[poem|+L,+S,+W>[s|S>"]
    for number in range(lines):
        words = chance.choices(vocabulary, k=8)
        words[1] = f"[w|W lemma='{words[1]}'>{words[1]}<w|W]"
        if number % 3 == 0:
            words[3] += ".<s|S][s|S>"
        if number % 5 == 0:
            words[5] = f"<|[del>{words[5]}<del]|[add>{chance.choice(vocabulary)}<add]|>"
        rows.append(f"[l|L n={number}>{' '.join(words)}<l|L]\n")
    return "".join([*rows, "<s|S]<poem|L,S,W]"])


def run() -> Iterator[Row]:
    sources = {size: poem(size) for size in _SIZES}
    scale = f"{_SIZES[0]:,} lines / {_SIZES[1]:,} lines"
    large, small = (partial(seconds, partial(parse, sources[size])) for size in _SIZES)
    yield compare(f"Parse TAGML: {scale}", GROWTH, large, small, rounds=15)
    with open_bench() as bench:
        for size, source in sources.items():
            (bench.folder / f"{size}.tagml").write_bytes(source.encode())
        bench.project.views.define("verse", {"includeLayers": ["L"]})
        for measure, timed in (
            ("Load TAGML", _load),
            ("Check a view out", _checkout),
            ("Commit text and markup edits in every tenth line", _commit),
        ):
            large, small = (partial(timed, bench, size) for size in _SIZES)
            yield compare(f"{measure}: {scale}", GROWTH, large, small)


def _load(bench: Bench, size: int) -> float:
    """Into an empty place: removing the last one is not timed."""
    if any(snapshot.id == f"default/{size}" for snapshot in bench.project.list()):
        bench.project.remove(str(size), forever=True)
    return seconds(partial(bench.project.load, bench.folder / f"{size}.tagml"))


def _checkout(bench: Bench, size: int) -> float:
    return seconds(partial(bench.project.views.checkout, str(size), "verse"))


def _commit(bench: Bench, size: int) -> float:
    _load(bench, size)
    rows = bench.project.views.checkout(str(size), "verse").text.split("\n")
    rows[2:-1:10] = [row.replace("<l|L]", " [x>new<x]<l|L]") for row in rows[2:-1:10]]
    return seconds(partial(bench.project.views.commit, "\n".join(rows).encode()))
