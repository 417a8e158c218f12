"""Divides a text into cells, each with one word and the punctuation and spaces that go with it."""

from bisect import bisect_right
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field
from itertools import accumulate

import regex

from gve_graph.model.words import WORD

GAP = "□"

_BRACKETS = r"[()\[\]⟨⟩⟦⟧<>{}]"
# An editor's brackets inside a word, as in `κ(αι)`, do not divide it.
_ONE = WORD.pattern[1:-1]
_WORD = regex.compile(
    rf"((?:{_ONE})(?:{_BRACKETS}++(?=[\p{{L}}\p{{M}}])\p{{M}}*(?:{_ONE}))*+|[&⁊{GAP}])", regex.V1
)
_OPENING = regex.compile(r"(?r)(?<=\s)\S*\Z|[\p{Ps}\p{Pi}]*\Z")


@dataclass(slots=True, eq=False)
class Column:
    """One text of a table. Its cells join to the text, and `words[n]` starts at `starts[n]`.

    Attributes:
        forms: The compared form of a word, by its index, where an editor gave one.
        links: A label for some words. Words of several columns that have one label share a row.
        given: For some words, the row that an editor put them in, as a group and a number.
        closed: The groups of given rows in which this column has no other words than those.
    """

    name: str
    text: str
    words: list[str]
    starts: list[int]
    forms: dict[int, str] = field(default_factory=dict)
    links: dict[int, Hashable] = field(default_factory=dict)
    given: dict[int, tuple[int, int]] = field(default_factory=dict)
    closed: set[int] = field(default_factory=set)

    @classmethod
    def of(cls, name: str, text: str, whole: Sequence[tuple[int, int]] = ()) -> "Column":
        """Divides a text. Each of the ranges in `whole` is one word, whatever it holds."""
        parts = _WORD.split(text)
        words, starts = parts[1::2], list(accumulate(map(len, parts)))[:-1:2]
        if whole:
            words, starts = _with_whole_words(text, words, starts, sorted(whole))
        if text and not words:
            words, starts = [""], [0]
        return cls(name, text, words, starts)

    def word_at(self, offset: int) -> int:
        """Returns the index of the last word that starts at or before an offset, or else -1."""
        return bisect_right(self.starts, offset) - 1

    def cell_starts(self) -> list[int]:
        """Returns where each cell starts, and where the last ends.

        What stands between two words goes with the first, apart from opening quotes and brackets.
        """
        text, found, end = self.text, [], 0
        for word, start in zip(self.words, self.starts, strict=True):
            if start > end and text[start - 1] not in " \n":
                opening = _OPENING.search(text[end:start])
                found.append(start - len(opening[0]) if opening else start)
            else:
                found.append(start)
            end = start + len(word)
        return [0, *found[1:], len(text)] if found else [0]


def _with_whole_words(
    text: str, words: list[str], starts: list[int], whole: list[tuple[int, int]]
) -> tuple[list[str], list[int]]:
    """A range with several words, or with none, takes the place of what it holds."""
    spans = {start: start + len(word) for start, word in zip(starts, words, strict=True)}
    reached = 0
    for start, end in whole:
        first = bisect_right(starts, start - 1)
        inside = starts[first : bisect_right(starts, end - 1)]
        cuts_a_word = first > 0 and starts[first - 1] + len(words[first - 1]) > start
        if start >= reached and len(inside) != 1 and not cuts_a_word:
            ends = [spans.pop(each) for each in inside]
            reached = spans[inside[0] if inside else start] = ends[-1] if ends else end
    ordered = sorted(spans)
    return [text[start : spans[start]] for start in ordered], ordered
