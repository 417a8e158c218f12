"""Pairs the changed words of two texts that may be spellings of one word."""

from collections.abc import Iterator
from itertools import pairwise

from gve_graph.collate.forms import are_near, loose_form
from gve_graph.collate.options import CollationOptions
from gve_graph.collate.subsequence import Run
from gve_graph.collate.words import Words

_REACH = 12
"""How many words a spelling may stand from its place, so that the time stays linear."""


def equate_near(old: Words, new: Words, kept: list[Run], options: CollationOptions) -> None:
    """Gives each changed new word the key of a near spelling that stands in the same change."""
    for left, right in pairwise([Run(0, 0, 0), *kept, Run(len(old), len(new), 0)]):
        before = [loose_form(word, options) for word in old.words[left.old_end : right.old]]
        after = [loose_form(word, options) for word in new.words[left.new_end : right.new]]
        for i, j in _near_pairs(before, after):
            new.keys[left.new_end + j] = old.keys[left.old_end + i]


def _near_pairs(old: list[str], new: list[str]) -> Iterator[tuple[int, int]]:
    """Goes from left to right, and always takes the pair that passes over the fewest words."""
    i = j = 0
    while i < len(old) and j < len(new):
        pairs = ((i + n, j + far - n) for far in range(_REACH) for n in range(far + 1))
        inside = ((a, b) for a, b in pairs if a < len(old) and b < len(new))
        if found := next(((a, b) for a, b in inside if are_near(old[a], new[b])), None):
            yield found
            i, j = found
        i, j = i + 1, j + 1
