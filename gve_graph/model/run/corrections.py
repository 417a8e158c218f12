"""Matches the characters of a corrected text with those of the text before the correction."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from rapidfuzz.distance import Indel, Levenshtein

from gve_graph.model.chain.chain import Chain, Version
from gve_graph.model.chain.segments import END
from gve_graph.model.words import TOKEN

_LIKE = 0.5
_LONGEST_BLOCK = 100_000


class Word(NamedTuple):
    """A corrected word's IDs, before and after."""

    old: Sequence[int]
    new: Sequence[int]


class Corrections:
    """Maps the IDs of old characters to those of their corrected counterparts.

    `counterparts` go by where a character was written: in the base text, or by one operation.
    `stand_ins` go before them. They hold in one version, which other operations have led to.
    """

    def __init__(self) -> None:
        self.counterparts: dict[int, int] = {}
        self.stand_ins: dict[int, int] = {}
        self._lost: set[int] = set()
        self.fresh: set[int] = set()
        """New characters that stand for no old one."""
        self._words: dict[int, Word] = {}

    def compare(self, old: str, old_ids: Sequence[int], new: str, new_ids: Sequence[int]) -> None:
        if old == new:
            self.counterparts.update(zip(old_ids, new_ids, strict=True))
            return
        self.fresh.update(new_ids)
        for same, was, now in _blocks(old, new):
            before, after, word = old[was], new[now], Word(old_ids[was], new_ids[now])
            if same:
                self._pair(*word)
            elif before and after and are_alike(before, after):
                self._words[word.old[0]] = self._words[word.old[-1]] = word
                for tag, a, b, c, d in Levenshtein.opcodes(before, after).as_list():
                    if tag in ("equal", "replace"):
                        self._pair(word.old[a:b], word.new[c:d])
            elif after:
                self._lost.update(word.old)

    def find_stand_ins(self, old: Chain, was: Version, new: Chain, now: Version) -> None:
        """Matches two versions by their texts.

        If these are equal, each character has the one in its place. Otherwise only characters
        that lack a counterpart in the other version are matched, and only in equal words.
        """
        before, after, old_ids, new_ids = old.text(was), new.text(now), old.ids(was), new.ids(now)
        if before == after:
            self.stand_ins = dict(zip(old_ids, new_ids, strict=True))
            return
        taken = set(new_ids).intersection(map(self.counterparts.get, old_ids))
        self.stand_ins = {
            one: other
            for same, left, right in _blocks(before, after)
            if same
            for one, other in zip(old_ids[left], new_ids[right], strict=True)
            if other not in taken and self.counterparts.get(one) not in taken
        }

    def is_lost(self, node_id: int) -> bool:
        """Tells whether an old character was replaced by something unlike it."""
        return node_id in self._lost and node_id not in self.stand_ins

    def passage(self, ids: Sequence[int]) -> list[int]:
        """Maps a passage to its new IDs. A corrected word wholly inside it is taken whole."""
        found: list[int] = []
        index = 0
        while index < len(ids):
            word = None if ids[index] in self.stand_ins else self._words.get(ids[index])
            if word and list(ids[index : index + len(word.old)]) == list(word.old):
                found += word.new
                index += len(word.old)
                continue
            counterpart = self.stand_ins.get(ids[index], self.counterparts.get(ids[index]))
            if counterpart is not None:
                found.append(counterpart)
            index += 1
        return found

    def anchor(self, node_id: int, *, after: bool) -> int | None:
        """Maps an anchor to its new ID. An anchor at the edge of a corrected word stays there."""
        if node_id in self.stand_ins:
            return self.stand_ins[node_id]
        edge = -1 if after else 0
        word = self._words.get(node_id)
        if word and word.old[edge] == node_id:
            return word.new[edge]
        return self.counterparts.get(node_id)

    def _pair(self, old: Sequence[int], new: Sequence[int]) -> None:
        self.counterparts.update(zip(old, new, strict=True))
        self.fresh.difference_update(new)


def _blocks(old: str, new: str) -> Iterator[tuple[bool, slice, slice]]:
    """Cuts both texts between words into equal and unequal stretches, and yields them in turn."""
    before, after = TOKEN.findall(old), TOKEN.findall(new)
    old_at, new_at = ([0, *accumulate(map(len, tokens))] for tokens in (before, after))
    x = y = 0
    # With a hint, only a band around the diagonal is computed.
    for a, c, size in Levenshtein.opcodes(before, after, score_hint=32).as_matching_blocks():
        yield False, slice(old_at[x], old_at[a]), slice(new_at[y], new_at[c])
        x, y = a + size, c + size
        yield True, slice(old_at[a], old_at[x]), slice(new_at[c], new_at[y])


def are_alike(old: str, new: str) -> bool:
    size = max(len(old), len(new))
    return size == 1 or (size < _LONGEST_BLOCK and Indel.normalized_similarity(old, new) >= _LIKE)


def ids_of(spans: Iterable[tuple[int, int]]) -> list[int]:
    return [node_id for first, size in spans for node_id in range(first, first + size)]


def ids_from(chain: Chain, node_id: int, layer: int) -> Iterator[int]:
    """Yields the IDs of the layer's text, from that node to the end."""
    segment = chain.holder(node_id)
    while segment is not None and segment.first != END:
        yield from range(node_id, segment.last + 1)
        segment = segment.after(layer)
        node_id = segment.first
