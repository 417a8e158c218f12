"""Divides a text into words and the separators between them."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

import regex

from gve_graph.collate.forms import compared_form
from gve_graph.collate.options import CollationOptions
from gve_graph.model.words import WORD

_SENTENCE_END = regex.compile(r"\p{Sentence_Terminal}")

CLAUSE, SENTENCE, LINE, PARAGRAPH = range(1, 5)
"""The strengths of a break between two words. A space has none."""

_COMMON_SHARE = 1 / 300
_COMMON_COUNT = 5
_SHORT_WORD = 3


@dataclass(slots=True)
class Words:
    """`separators[n]` precedes `words[n]`, and one more ends the text. Equal keys align."""

    words: list[str]
    separators: list[str]
    keys: list[int]

    def __len__(self) -> int:
        return len(self.words)

    def spell(self, start: int, end: int) -> str:
        """The words `start` to `end - 1` with the separators between them."""
        parts = [""] * max(0, 2 * (end - start) - 1)
        parts[::2] = self.words[start:end]
        parts[1::2] = self.separators[start + 1 : end]
        return "".join(parts)

    def around(self, start: int, end: int) -> str:
        """Spells the words with the separators on both sides.

        An empty range has just one separator.
        """
        if start == end:
            return self.separators[start]
        return self.separators[start] + self.spell(start, end) + self.separators[end]

    def break_before(self, position: int) -> int:
        """Returns the strength of the break before the word at that position."""
        return _strength(self.separators[position]) if 0 < position < len(self) else PARAGRAPH


def read_pair(
    old: str, new: str, options: CollationOptions, forms: Mapping[str, str] | None = None
) -> tuple[Words, Words]:
    """Divides both texts into words, and gives equal words the same key in both."""
    texts = [WORD.split(old), WORD.split(new)]
    if options.ignore_punctuation or options.ignore_spacing:
        known = {compared_form(word, options) for word in {*texts[0][1::2], *texts[1][1::2]}}
        texts = [_rejoin(parts, known, options) for parts in texts]
    numbers: dict[str, int] = {}
    forms = forms or {}
    keys = {
        word: numbers.setdefault(compared_form(forms.get(word, word), options), len(numbers))
        for word in dict.fromkeys(texts[0][1::2] + texts[1][1::2])
    }
    before, after = (
        Words(parts[1::2], parts[::2], [keys[word] for word in parts[1::2]]) for parts in texts
    )
    return before, after


def weigh(old: Words, new: Words) -> dict[int, float]:
    """Gives each key a weight.

    Common and short words weigh less, since they also match by chance.
    """
    keys = old.keys + new.keys
    spelling = dict(zip(keys, old.words + new.words, strict=True))
    common = max(_COMMON_COUNT, len(keys) * _COMMON_SHARE)
    return {
        key: 0.25 if count >= common else 0.5 if len(spelling[key]) <= _SHORT_WORD else 1.0
        for key, count in Counter(keys).items()
    }


def _rejoin(parts: list[str], known: set[str], options: CollationOptions) -> list[str]:
    """Make one word of "to-day" or "to day" where "today" occurs and the separator is ignored."""
    plain = {part: compared_form(part, options) for part in set(parts)}
    joined = [parts[0]]
    at = 1
    while at < len(parts):
        divided = (
            at + 2 < len(parts)
            and not plain[parts[at + 1]]
            and plain[parts[at]] + plain[parts[at + 2]] in known
        )
        end = at + (3 if divided else 1)
        joined += "".join(parts[at:end]), parts[end]
        at = end + 1
    return joined


@lru_cache(maxsize=256)
def _strength(separator: str) -> int:
    if line_feeds := separator.count("\n"):
        return PARAGRAPH if line_feeds > 1 else LINE
    if _SENTENCE_END.search(separator):
        return SENTENCE
    return CLAUSE if separator.strip() else 0
