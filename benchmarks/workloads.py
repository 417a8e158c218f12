"""Seeded snapshots of random replacements, deletions and additions of 2 to 9 characters."""

import random
from dataclasses import replace
from functools import cache
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from gve_graph.export import render
from gve_graph.formats.operations.writer import format_operation
from gve_graph.model.operations import Feature, Index, Kind, Operation, Quotation
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Snapshot
from gve_graph.model.stated_markup import Markup, Seen

_LETTERS = "eeeeettttaaaooooiiinnnssshhrrddlllcumwfgypbvk"
_KINDS = [Kind.REPLACE, Kind.DELETE, Kind.ADD_BEFORE] * 2
_KINDS[-1] = Kind.ADD_AFTER


class Workload(NamedTuple):
    name: str
    characters: int
    operations: int


PAGE = Workload("page", 1_500, 100)
CHAPTER = Workload("chapter", 70_000, 2_000)
BOOK = Workload("book", 700_000, 20_000)
CORPUS_PAGE = Workload("page", 1_500, 30)
RARE_WORD = "zephyr"
"""The last operation of each of a corpus's first ten pages adds it."""


@cache
def _vocabulary() -> tuple[list[str], list[float]]:
    """Words with Zipf's frequencies, as in a real language."""
    rng = random.Random(0)
    words = ["".join(rng.choices(_LETTERS, k=rng.randint(2, 9))) for _ in range(20_000)]
    return words, list(accumulate(1 / rank for rank in range(1, len(words) + 1)))


def prose(rng: random.Random, size: int) -> str:
    words, weights = _vocabulary()
    chosen = rng.choices(words, cum_weights=weights, k=size // 3 + 1)
    text = "".join(word + (" " if rng.random() > 0.1 else "\n") for word in chosen)
    return text[: size - 1] + "."


def by_index(workload: Workload, seed: int = 1) -> Snapshot:
    rng = random.Random(seed)
    snapshot = Snapshot(prose(rng, workload.characters))
    length = workload.characters
    for _ in range(workload.operations):
        kind = rng.choice(_KINDS)
        removed = rng.randint(2, 9) if kind in (Kind.REPLACE, Kind.DELETE) else 0
        value = None if kind is Kind.DELETE else "".join(rng.choices(_LETTERS, k=rng.randint(2, 9)))
        at = Index(rng.randrange(length - 10), removed or 1)
        snapshot.operations.append(Operation(kind, at, value=value))
        length += len(value or "") - removed
    return snapshot


def by_id(workload: Workload) -> Snapshot:
    """The same operations as `by_index`."""
    snapshot = by_index(workload)
    steps = [version.step for version in Runner(snapshot).chain.revised]
    snapshot.operations = [replace(step.operation, at=step.addresses()[0]) for step in steps]
    return snapshot


def by_quotation(workload: Workload) -> Snapshot:
    """The same places as `by_index`, each named by enough words to be unique."""
    snapshot = by_index(workload)
    runner = Runner(Snapshot(snapshot.base))
    cursor = runner.cursor
    finder = runner.editor.resolver.finder
    for operation in snapshot.operations:
        assert isinstance(operation.at, Index)
        index, size = operation.at.index % (cursor.length - 100), 12
        while len(finder.find(words := cursor.read(index, size))) > 1:
            size += 4
        operation.at = Quotation(words)
        runner.apply(operation)
    return snapshot


def corpus_page(seed: int) -> Snapshot:
    """A page with two hands, each of which ends in a stage."""
    snapshot = by_index(CORPUS_PAGE, seed)
    half = CORPUS_PAGE.operations // 2
    if seed < 10:
        snapshot.operations[-1] = Operation(Kind.ADD_BEFORE, Index(0), value=f"{RARE_WORD} ")
    for number, operation in enumerate(snapshot.operations, 1):
        hand = "ink" if number <= half else "pencil"
        operation.features = (Feature("hand", hand),)
        if number % half == 0:
            operation.features += (Feature("version", hand, is_global=True, short_lived=True),)
    return snapshot


def write(snapshot: Snapshot, path: Path) -> Path:
    lines = [":base", snapshot.base, ":operations", *map(format_operation, snapshot.operations)]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def write_corpus(folder: Path, pages: int, *, marked: bool = False) -> Path:
    folder.mkdir()
    for number in range(pages):
        page, path = corpus_page(number), folder / f"p{number}.gve"
        if marked:
            path.write_text(render(_marked(page).chain, "pages/p", "gve"), encoding="utf-8")
        else:
            write(page, path)
    return folder


def _marked(page: Snapshot) -> Runner:
    """Lines and sentences that cross each other."""
    runner = Runner(page)
    runner.mark(
        [
            (Markup(name, (name,), {"n": start}), Seen(((start, start + size),), "v0"))
            for name, size in (("l", 150), ("s", 250))
            for start in range(0, len(page.base), size)
        ]
    )
    return runner
