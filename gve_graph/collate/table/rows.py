"""Finds the row of each word, by adding one column after another to the rows so far.

The columns are taken in an order that depends only on their texts, so the table is the same in
whatever order they are given. A column's words first take the rows that an editor or the
operations give them, and then those in which several words in a row are the usual reading. Only
the stretches between these need a search, which keeps the time near linear.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import pairwise

from gve_graph.collate.subsequence import common_runs
from gve_graph.collate.table.columns import Column
from gve_graph.collate.table.gaps import RARE, Row, best_pairs
from gve_graph.collate.table.given_rows import with_given_rows

_SURE_RUN = 3
_PLACED_TWICE = 8
_MOST_PAIRS = 2_500
"""How many pairs of a row and a word one search may weigh."""

_Pair = tuple[int, int]


class Rows:
    """`rows` are in order, and `of_words` has the row of each word of each column."""

    def __init__(self, columns: Sequence[Column], forms: Sequence[list[str]]) -> None:
        """`forms` has the loose form of each word of each column."""
        self._columns = columns
        self._forms = forms
        self._numbers: dict[str, int] = {}
        self._labelled: dict[Hashable, Row] = {}
        self.rows: list[Row] = []
        self.of_words: list[list[Row]] = [[] for _ in columns]
        order = self._order()
        for count, column in enumerate(order):
            self._add(column, max(count, 1))
        # The first columns were placed with little to go by.
        for column in order[: min(len(order) // 2, _PLACED_TWICE)] if len(order) > 2 else ():
            for row, form in zip(self.of_words[column], forms[column], strict=True):
                row.remove(form, 1 << column)
            self.rows = [row for row in self.rows if row.count]
            self._add(column, len(order) - 1)
        if any(column.given for column in columns):
            self._follow_the_editor(order)
        self.rows = [row for row in self.rows if row.count]

    def _follow_the_editor(self, order: list[int]) -> None:
        """Puts words in the editor's rows. Those in rows that the editor left alone stay there."""
        columns = self._columns
        self.rows, given = with_given_rows(self.rows, columns, self.of_words)
        self._labelled.update(given.items())
        touched = {self.of_words[n][word] for n in order for word in columns[n].given}
        for row in touched:
            row.holders, row.count, row.commonest = {}, 0, ""
        self.rows = [row for row in self.rows if row.count or row.group is not None]
        for count, column in enumerate(sorted(order, key=lambda n: not columns[n].given)):
            rows = enumerate(self.of_words[column])
            kept = {word: row for word, row in rows if row not in touched}
            for word, row in kept.items():
                row.remove(self._forms[column][word], 1 << column)
            self._add(column, max(count, 1), kept)

    def _order(self) -> list[int]:
        """Puts first the columns that have most of what the others have."""
        sets = [set(forms) for forms in self._forms]
        holders = Counter(form for own in sets for form in own)
        half = len(sets) / 2

        def key(column: int) -> tuple[float, str, str]:
            own = self._columns[column]
            return -sum(holders[form] - half for form in sets[column]), own.text, own.name

        return sorted(range(len(sets)), key=key)

    def _add(self, column: int, others: int, kept: Mapping[int, Row] | None = None) -> None:
        own, forms, rows = self._columns[column], self._forms[column], self.rows
        pairs: list[_Pair] = []
        fixed = self._fixed(own, kept or {})
        for (row, word), end in pairwise([(-1, -1), *fixed, (len(rows), len(forms))]):
            if end[0] > row + 1 and end[1] > word + 1:
                free = range(row + 1, end[0])
                indexes = (
                    [n for n in free if rows[n].group not in own.closed] if own.closed else free
                )
                pairs += self._place(indexes, word + 1, end[1], forms, others, depth=0)
            pairs.append(end)
        merged: list[Row] = []
        placed: list[Row] = []
        row = word = 0
        for next_row, next_word in pairs:
            if next_row > row:
                merged += rows[row:next_row]
            if next_word > word:
                placed += [Row() for _ in range(word, next_word)]
                merged += placed[word:]
            if next_row < len(rows):
                merged.append(rows[next_row])
                placed.append(rows[next_row])
            row, word = next_row + 1, next_word + 1
        bit = 1 << column
        for each, form in zip(placed, forms, strict=True):
            each.add(form, bit)
        for word, label in own.links.items():
            known = self._labelled.get(label)
            if known is None or not known.count or word in own.given:
                self._labelled[label] = placed[word]
        self.rows, self.of_words[column] = merged, placed

    def _fixed(self, column: Column, kept: Mapping[int, Row]) -> list[_Pair]:
        """Returns the rows that the column's words are tied to, as far as they keep their order."""
        if not column.links and not column.given and not kept:
            return []
        positions: dict[Hashable, int] = {row: index for index, row in enumerate(self.rows)}
        given = _increasing(self._tied(column.given, positions))
        free = {w: label for w, label in {**column.links, **kept}.items() if w not in column.given}
        words = [word for _, word in given]
        bounds = [-1, *(row for row, _ in given), len(self.rows)]
        linked = [
            (row, word)
            for row, word in self._tied(free, positions)
            if bounds[index := bisect_left(words, word)] < row < bounds[index + 1]
            if self.rows[row].group not in column.closed
        ]
        return sorted(given + _increasing(linked))

    def _tied(self, labels: Mapping[int, Hashable], positions: dict[Hashable, int]) -> list[_Pair]:
        """A label is a row itself, or stands for one."""
        rows = ((self._labelled.get(labels[word], labels[word]), word) for word in sorted(labels))
        return [(positions[row], word) for row, word in rows if row in positions]

    def _place(
        self, rows: Sequence[int], start: int, end: int, forms: list[str], others: int, depth: int
    ) -> Iterator[_Pair]:
        """Yields rows for the words from `start` up to `end`, from the rows with these indexes."""
        count = end - start
        if not rows or not count:
            return
        if len(rows) * count <= (_MOST_PAIRS if depth else _SURE_RUN**2):
            found = best_pairs([self.rows[n] for n in rows], forms[start:end], others)
            yield from ((rows[row], start + word) for row, word in found)
            return
        if depth < 3:
            sure = self._sure(rows, forms[start:end], others, depth)
            for (row, word), last in pairwise([(-1, -1), *sure, (len(rows), count)]):
                if last[1] > word + 1 and last[0] > row + 1:
                    words = start + word + 1, start + last[1]
                    yield from self._place(
                        rows[row + 1 : last[0]], *words, forms, others, depth + 1
                    )
                if last[1] < count:
                    yield rows[last[0]], start + last[1]
            return
        # Nothing here is equal. Words may resemble the rows at either end, and no others.
        reach = min(len(rows), count, int(_MOST_PAIRS**0.5) * 2) // 2
        near = max(1, min(len(rows) // 2, _MOST_PAIRS // max(reach, 1)))
        yield from self._place(rows[:near], start, start + (reach or 1), forms, others, depth)
        if len(rows) > near:
            yield from self._place(rows[-near:], end - reach, end, forms, others, depth)

    def _sure(self, rows: Sequence[int], forms: list[str], others: int, depth: int) -> list[_Pair]:
        """Pairs words with rows whose usual reading they are. Each depth asks for less.

        The first leaves out the rare rows, which would divide the runs. The last takes any word.
        """
        fewest, numbers = RARE * others if depth == 0 else 1, self._numbers
        usual = [index for index, row in enumerate(rows) if self.rows[row].count >= fewest]
        old = [numbers.setdefault(self.rows[rows[n]].commonest, len(numbers)) for n in usual]
        new = [numbers.setdefault(form, len(numbers)) for form in forms]
        sure: list[_Pair] = []
        for run in common_runs(old, new):
            edge = 0 if depth == 2 else 1 if run.size >= _SURE_RUN else run.size
            words = range(run.new + edge, run.new_end - edge)
            sure += zip(usual[run.old + edge : run.old_end - edge], words, strict=False)
        return sure


def _increasing(pairs: list[_Pair]) -> list[_Pair]:
    """Returns the longest subsequence of pairs, which are in the words' order, whose rows rise."""
    if all(one[0] < other[0] for one, other in pairwise(pairs)):
        return pairs
    lasts: list[int] = []
    ends: list[int] = []
    before: list[int] = []
    for index, (row, _) in enumerate(pairs):
        size = bisect_left(lasts, row)
        before.append(ends[size - 1] if size else -1)
        lasts[size : size + 1], ends[size : size + 1] = [row], [index]
    found, index = [], ends[-1]
    while index >= 0:
        found.append(pairs[index])
        index = before[index]
    return found[::-1]
