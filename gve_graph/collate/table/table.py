"""The alignment table: its cells, which of them agree, and how the others differ."""

import unicodedata
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Literal, NamedTuple

from gve_graph.collate.forms import are_near, compared_form, loose_form
from gve_graph.collate.options import DEFAULTS, CollationOptions
from gve_graph.collate.table.columns import GAP, Column
from gve_graph.collate.table.rows import Rows
from gve_graph.collate.table.transpositions import transposed
from gve_graph.model.collector import collector_paused
from gve_graph.model.errors import LimitError
from gve_graph.model.limits import MAX_ALIGNED_WORDS

Variation = Literal[
    "same",
    "punctuation",
    "case",
    "spelling",
    "word",
    "omission",
    "addition",
    "transposition",
    "lacuna",
]
MINOR = frozenset({"punctuation", "case", "spelling"})
"""The kinds of variation that a reader may want to hide."""


class Cell(NamedTuple):
    """What one column has in one row.

    Attributes:
        text: The word with its punctuation and spaces, or nothing. The cells join to the text.
        word: The word alone.
        form: The form in which the word was compared.
        start: The offset of the cell in the column's text.
        is_lacuna: Whether the column has lost its text here, and does not omit it.
        transposed_with: The row in which other columns have this word, if it is transposed.
    """

    text: str
    word: str
    form: str
    start: int
    is_lacuna: bool = False
    transposed_with: int | None = None


class Table:
    """Has a row for each word. Its rows are made when they are asked for.

    Attributes:
        row_numbers: The row of each word of each column.
        lacunae: For each column, the rows in which it has lost its text.
        transpositions: For a row and a column, the row in which others have that word.
    """

    def __init__(
        self, columns: Sequence[Column], row_numbers: list[list[int]], options: CollationOptions
    ) -> None:
        self.columns = columns
        self.row_numbers = row_numbers
        self.options = options
        self.lacunae: list[set[int]] = [set() for _ in columns]
        self.transpositions: dict[tuple[int, int], int] = {}
        self._size = max((numbers[-1] + 1 for numbers in row_numbers if numbers), default=0)
        self._forms: dict[str, str] = {}

    def __len__(self) -> int:
        return self._size

    def __iter__(self) -> Iterator[list[Cell]]:
        return map(self.row, range(self._size))

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]

    def texts(self, column: int) -> list[str]:
        """Returns the text of each of a column's cells. This is far faster than making the rows."""
        text, starts, cells = self.columns[column].text, self._cell_starts[column], [""] * len(self)
        for index, row in enumerate(self.row_numbers[column]):
            cells[row] = text[starts[index] : starts[index + 1]]
        return cells

    def row(self, number: int) -> list[Cell]:
        cells = []
        for index, column in enumerate(self.columns):
            numbers, starts = self.row_numbers[index], self._cell_starts[index]
            at, is_lacuna = bisect_left(numbers, number), number in self.lacunae[index]
            if at == len(numbers) or numbers[at] != number:
                cells.append(Cell("", "", "", starts[at], is_lacuna))
                continue
            word, text = column.words[at], column.text[starts[at] : starts[at + 1]]
            form = column.forms.get(at) or self._form(word)
            other = self.transpositions.get((number, index))
            cells.append(Cell(text, word, form, starts[at], is_lacuna, other))
        return cells

    def readings(self, cells: Sequence[Cell], *, minor: bool = True) -> list[list[int]]:
        """Groups the columns of a row that agree. Columns with a lacuna are in no group.

        Without `minor`, cells also agree if they differ only in punctuation, case or spelling.
        """
        groups: list[list[int]] = []
        known: dict[tuple[str, str], list[int]] = {}
        for column, cell in enumerate(cells):
            if cell.is_lacuna:
                continue
            if (key := (cell.text, cell.form)) not in known:
                firsts = ((each, cells[each[0]]) for each in groups)
                alike = (each for each, first in firsts if self.agree(first, cell, minor=minor))
                known[key] = next(alike, [])
                groups += [] if known[key] else [known[key]]
            known[key].append(column)
        return groups

    def agree(self, one: Cell, other: Cell, *, minor: bool = True) -> bool:
        """Says whether two cells are one reading, by the table's options and compared forms."""
        kind, options = self.variation(one, other), self.options
        if kind not in MINOR or not minor:
            return kind == "same" or kind in MINOR
        has_same_marks = options.ignore_punctuation or _punctuation(one) == _punctuation(other)
        is_near = kind == "spelling" and options.near_spellings
        return has_same_marks and (one.form == other.form or is_near)

    def variation(self, base: Cell, other: Cell) -> Variation:
        """Says how a cell differs from that of the base. White space makes no difference."""
        if base.is_lacuna or other.is_lacuna:
            return "lacuna"
        is_moved = (base.transposed_with, other.transposed_with) != (None, None)
        if not base.text or not other.text:
            lacking: Variation = "omission" if base.text else "addition"
            return "same" if base.text == other.text else "transposition" if is_moved else lacking
        one, two = (unicodedata.normalize("NFC", cell.word) for cell in (base, other))
        if one == two:
            return "same" if _punctuation(base) == _punctuation(other) else "punctuation"
        for kind, options in _LEVELS:
            if compared_form(one, options) == compared_form(two, options):
                return kind
        loose = [loose_form(cell.form, self.options) for cell in (base, other)]
        if loose[0] == loose[1] or (self.options.near_spellings and are_near(*loose)):
            return "spelling"
        return "transposition" if is_moved else "word"

    @cached_property
    def _cell_starts(self) -> list[list[int]]:
        return [column.cell_starts() for column in self.columns]

    def _form(self, word: str) -> str:
        if word not in self._forms:
            self._forms[word] = compared_form(word, self.options)
        return self._forms[word]


_LEVELS: tuple[tuple[Variation, CollationOptions], ...] = (
    ("punctuation", replace(DEFAULTS, ignore_punctuation=True)),
    ("case", replace(DEFAULTS, ignore_punctuation=True, ignore_case=True)),
)


def _punctuation(cell: Cell) -> str:
    return "".join(cell.text.replace(cell.word, "\0", 1).split())


def check_size(words: int) -> None:
    if words > MAX_ALIGNED_WORDS:
        problem = f"these versions have more than {MAX_ALIGNED_WORDS:,} words in all"
        raise LimitError(problem, "fewer of them with --versions, or a chapter at a time")


@collector_paused()
def align_columns(columns: Sequence[Column], options: CollationOptions = DEFAULTS) -> Table:
    """Aligns the columns. The rows are the same in whatever order the columns come."""
    check_size(sum(len(column.words) for column in columns))
    words = {word for column in columns for word in (*column.words, *column.forms.values())}
    loose = {word: loose_form(word, options) for word in words}
    forms = [list(map(loose.__getitem__, column.words)) for column in columns]
    for own, column in zip(forms, columns, strict=True):
        for index, form in column.forms.items():
            own[index] = loose[form]
    found = Rows(columns, forms)
    numbers = {row: number for number, row in enumerate(found.rows)}
    table = Table(columns, [list(map(numbers.__getitem__, own)) for own in found.of_words], options)
    for one, holders, other, others in (
        transposed(found.rows, len(columns)) if options.moves else ()
    ):
        for row, partner, bits in ((one, other, holders), (other, one, others)):
            while bits:
                index = bits.bit_length() - 1
                table.transpositions[row, index], bits = partner, bits ^ 1 << index
    for index, column in enumerate(columns):
        rows = [-1, *table.row_numbers[index], len(table)]
        for at in (
            [n for n, word in enumerate(column.words) if word == GAP] if GAP in column.text else ()
        ):
            table.lacunae[index].update(range(rows[at] + 1, rows[at + 2]))
    return table
