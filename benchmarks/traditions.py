"""Editors' tables and invented traditions, and how well an alignment agrees with them."""

import csv
import random
from collections import Counter
from pathlib import Path

from gve_graph.collate.table import Column, Table, align_columns

Words = dict[str, list[tuple[float, str]]]
"""Has, for each witness, its words with their true rows."""


def editors_table(path: Path) -> Words:
    """Returns each witness's words with their rows, without a.c. columns and letterless cells."""
    with path.open(encoding="utf-8", newline="") as file:
        columns = {name: cells for name, *cells in zip(*csv.reader(file), strict=True)}
    return {
        name: [
            (row, cell)
            for row, cell in enumerate(cells)
            if any(map(str.isalpha, cell)) and not cell.startswith("#")
        ]
        for name, cells in columns.items()
        if "a.c." not in name
    }


def texts_of(table: Words) -> dict[str, str]:
    return {name: " ".join(word for _, word in words) for name, words in table.items()}


def aligned(texts: dict[str, str]) -> Table:
    return align_columns([Column.of(name, text) for name, text in texts.items()])


def f1(expected: Words, table: Table) -> float:
    """Scores the pairs of words that share a row. A cell counts by its first word."""
    both, ours, theirs = Counter[object](), Counter[object](), Counter[object]()
    for column, numbers in zip(table.columns, table.row_numbers, strict=True):
        offset = 0
        for row, word in expected[column.name]:
            own = numbers[min(column.word_at(offset - 1) + 1, len(numbers) - 1)]
            both[row, own] += 1
            ours[own] += 1
            theirs[row] += 1
            offset += len(word) + 1
    shared, *totals = (sum(n * (n - 1) for n in each.values()) for each in (both, ours, theirs))
    return 2 * shared / sum(totals)


def tradition(words: list[str], witnesses: int, seed: int, rate: float = 0.03) -> Words:
    """Copies a text from copy to copy with slips, and returns the true row of each word."""
    chance = random.Random(seed)
    copies: list[list[tuple[float, str]]] = [list(enumerate(words))]
    while len(copies) < witnesses:
        copy, waiting = list[tuple[float, str]](), list(reversed(chance.choice(copies)))
        while waiting:
            row, word = waiting.pop()
            slip = chance.random() / rate
            if slip < 0.15:
                del waiting[max(0, len(waiting) - chance.choice([0, 0, 0, 1, 6])) :]
            elif slip < 0.25:
                copy += (row, word), (chance.random(), chance.choice(words))
            elif slip < 0.45:
                copy.append((row, chance.choice(words)))
            elif slip < 1:
                at = chance.randrange(len(word))
                copy.append((row, word[:at] + chance.choice("aeiourstn") + word[at + 1 :]))
            else:
                copy.append((row, word))
        copies.append(copy)
    return {f"W{number}": copy for number, copy in enumerate(copies)}
