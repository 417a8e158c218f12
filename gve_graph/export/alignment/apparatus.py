"""Makes the entries of a classical apparatus, such as `grey] gray B C; om. D`, from a table."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from gve_graph.collate.table import Cell, Table
from gve_graph.collate.table.table import MINOR
from gve_graph.export.alignment.lacunae import lacunae_of

_LONGEST_LEMMA = 6
"""A lemma of more words than this is given by its first and last two."""


class Reading(NamedTuple):
    """What some witnesses have instead of the lemma.

    Attributes:
        text: Their words, if there are any to give.
        remark: The editor's abbreviation: `om.`, `add.`, `praem.`, `lac.` or `transp.`, which may
            go on with `after` or `before`.
        place: The word of the base text that `after` or `before` refers to.
        sigla: The witnesses' names.
        is_minor: Whether it differs only in punctuation, case or spelling.
    """

    text: str
    remark: str
    place: str
    sigla: list[str]
    is_minor: bool = False

    def __str__(self) -> str:
        return " ".join(filter(None, (self.text, self.remark, self.place, *self.sigla)))


class Entry(NamedTuple):
    """The readings of some rows of the table. The lemma is empty where the base has a lacuna."""

    rows: range
    lemma: str
    readings: list[Reading]

    @property
    def is_minor(self) -> bool:
        return all(reading.is_minor for reading in self.readings)

    def __str__(self) -> str:
        return f"{self.lemma or '(lac.)'}] {'; '.join(map(str, self.readings))}"


def apparatus(table: Table, base: int) -> list[Entry]:
    """Lists, in text order, where the other columns differ from the column number `base`.

    Neighbouring rows in which the columns divide in the same way make one entry. A lacuna has one
    entry, however long it is.
    """
    entries = list(_lacunae(table, base))
    start = 0
    for division, run in groupby(table, lambda row: _division(table, row, base)):
        cells = list(run)
        rows = range(start, start + len(cells))
        if division and (entry := _entry(table, base, rows, cells, division)).readings:
            entries.append(entry)
        start = rows.stop
    return sorted(entries, key=lambda entry: entry.rows.start)


_Division = list[tuple[list[int], bool]]
"""The groups of columns that differ from the base, and whether each does so in a minor way."""


def _division(table: Table, row: list[Cell], base: int) -> _Division:
    groups = (group for group in table.readings(row) if base not in group)
    return [(group, table.variation(row[base], row[group[0]]) in MINOR) for group in groups]


def _entry(
    table: Table, base: int, rows: range, cells: list[list[Cell]], division: _Division
) -> Entry:
    own = [row[base] for row in cells if not row[base].is_lacuna]
    kinds = {table.variation(row[base], row[group[0]]) for row in cells for group, _ in division}
    marks = any(is_minor for _, is_minor in division) and (
        "punctuation" in kinds
        or any(_spelled([row[g[0]] for row in cells]) == _spelled(own) for g, _ in division)
    )
    lemma = _spelled(own, marks=marks)
    side, neighbour = _neighbour(table, base, rows.start)
    found: dict[tuple[str, str, str, bool], list[int]] = {}
    for group, is_minor in division:
        theirs = [row[group[0]] for row in cells]
        text, remark, place = _spelled(theirs, marks=marks), "", ""
        leaving, arriving = _partners(own), _partners(theirs)
        if not text and leaving and _are_in(table, group[0], leaving):
            where, place = _neighbour(table, base, leaving[0])
            remark = f"transp. {where}"
        elif own and not lemma and arriving and _are_in(table, base, arriving):
            continue  # The entry at the base's own place for these words says where they went.
        elif not text:
            remark = "om."
        elif arriving:
            remark = "transp."
        elif own and not lemma:
            remark = "add." if side == "after" else "praem."
        found.setdefault((text, remark, place, is_minor), []).extend(group)
    readings = [
        Reading(text, remark, place, [table.columns[n].name for n in sorted(group)], is_minor)
        for (text, remark, place, is_minor), group in found.items()
    ]
    readings.sort(key=lambda reading: not reading.text)
    return Entry(rows, _shortened(lemma or (neighbour if own else "")), readings)


def _lacunae(table: Table, base: int) -> Iterator[Entry]:
    lost: dict[range, list[str]] = {}
    for column, name in enumerate(table.names):
        for rows in lacunae_of(table, column):
            lost.setdefault(rows, []).extend([name] * (column != base))
    for rows, sigla in lost.items():
        cells = (table.row(row)[base] for row in rows) if sigla else ()
        if lemma := _spelled([cell for cell in cells if not cell.is_lacuna]):
            yield Entry(rows, _shortened(lemma), [Reading("", "lac.", "", sigla)])


def _partners(cells: list[Cell]) -> list[int]:
    """Returns the other rows of these words, if all of them are transposed."""
    rows = [cell.transposed_with for cell in cells if cell.text]
    return [] if None in rows else [row for row in rows if row is not None]


def _are_in(table: Table, column: int, rows: list[int]) -> bool:
    return all((row, column) in table.transpositions for row in rows)


def _neighbour(table: Table, column: int, row: int) -> tuple[str, str]:
    """Returns the column's word that a row comes after, or else the one that it comes before."""
    words, index = table.columns[column].words, bisect_left(table.row_numbers[column], row)
    return ("after", words[index - 1]) if index else ("before", "".join(words[:1]))


def _spelled(cells: Sequence[Cell], *, marks: bool = False) -> str:
    """Spells the cells on one line. Without `marks`, only brackets stay at its two ends."""
    filled = [cell for cell in cells if cell.text]
    text = "".join(cell.text for cell in filled)
    if filled and not marks and filled[-1].word:
        start, end = text.find(filled[0].word), text.rfind(filled[-1].word) + len(filled[-1].word)
        start, end = (
            len(text[:start].rstrip("([⟨⟦<{")),
            len(text) - len(text[end:].lstrip(")]⟩⟧>}")),
        )
        text = text[start:end]
    return " ".join(text.split())


def _shortened(lemma: str) -> str:
    words = lemma.split(" ")
    return " ".join([*words[:2], "…", *words[-2:]]) if len(words) > _LONGEST_LEMMA else lemma
