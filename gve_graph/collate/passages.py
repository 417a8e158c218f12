"""Finds the passages that both texts have, but in different places."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

from rapidfuzz.distance import Indel

from gve_graph.collate.subsequence import Run, changed_between
from gve_graph.collate.words import SENTENCE, Words

_SEED = 3
"""Words in a row that must be equal before a passage with inner changes is looked for."""
_CANDIDATES = 3
"""Occurrences of a seed that are tried on each side of where it is expected."""
_INNER_CHANGE = 8
"""Changed words that do not end a passage."""
_EDGE_CHANGE = 4
"""Changed words at a sentence's edge that go along with it, whatever they became."""
_MAX_TO_EDGE = 40
_CERTAIN_GROUP = 30
"""Kept words, close together, that no moved passage can claim."""
_SURE = 6.0
"""The weight from which a passage is no coincidence, however far it went."""
_CLEAN = 2
"""What a passage's weight is multiplied by when nothing else changed at either of its places."""
_NEARBY = 12
"""Within this many words, even a word too light to move explains a change, as in "X and Y"."""


@dataclass(frozen=True, slots=True)
class Passage:
    """Words `old` to `old_end - 1` became `new` to `new_end - 1`; `equal` of them unchanged."""

    old: int
    old_end: int
    new: int
    new_end: int
    equal: int
    weight: float = 0

    @property
    def may_hold_moves(self) -> bool:
        """Tells whether the passage has changed words, among which a further move may lie."""
        return self.equal < max(self.old_end - self.old, self.new_end - self.new)


class Gaps:
    """The stretches between kept runs. Gap n lies before run n, in both texts."""

    def __init__(self, kept: list[Run]) -> None:
        self.kept = kept
        self._old = [run.old for run in kept]
        self._new = [run.new for run in kept]

    def in_old(self, position: int) -> int:
        return bisect_left(self._old, position)

    def in_new(self, position: int) -> int:
        return bisect_left(self._new, position)

    def of(self, passage: Passage) -> tuple[int, int]:
        """Returns the gap that the passage leaves and the gap where it arrives."""
        return self.in_old(passage.old), self.in_new(passage.new)

    def crossed(self, old: int, new: int) -> int:
        """Counts the old words between the gaps of an old position and a new position."""
        source, target = bisect_left(self._old, old), bisect_left(self._new, new)
        if source == target:
            return 0
        return self.kept[max(source, target) - 1].old_end - self._old[min(source, target)]

    def expected(self, new: int) -> int:
        """Returns where a word of the new text would be in the old text, had it not moved."""
        gap = self.in_new(new)
        return self.kept[gap - 1].old_end if gap else 0


class _Taken:
    """Marks the words of each text that already belong to a run or a passage."""

    def __init__(self, old: Words, new: Words, spans: Iterable[Run | Passage]) -> None:
        # One more than there are words: it stops a scan at either end, also as index -1.
        self.old = bytearray(len(old)) + b"\1"
        self.new = bytearray(len(new)) + b"\1"
        for span in spans:
            self.take(span)

    def take(self, span: Run | Passage) -> None:
        self.old[span.old : span.old_end] = b"\1" * (span.old_end - span.old)
        self.new[span.new : span.new_end] = b"\1" * (span.new_end - span.new)

    def count(self, old: int, old_end: int, new: int, new_end: int) -> int:
        return self.old.count(1, old, old_end) + self.new.count(1, new, new_end)

    def within(self, span: Run | Passage) -> int:
        return self.count(span.old, span.old_end, span.new, span.new_end)


def find_passages(
    old: Words, new: Words, kept: list[Run], weights: dict[int, float]
) -> tuple[list[Passage], list[Run]]:
    """Moved passages and the runs that are still kept. None of them overlap in either text."""
    search = _Search(old, new, weights)
    long = search.long_passages(kept)
    taken = _Taken(old, new, long)
    kept = [run for run in kept if not taken.within(run)]
    return long + search.short_passages(kept, long), kept


def _reach(weight: float) -> float:
    """How many words a passage of that weight may cross and still be the same passage."""
    return float("inf") if weight >= _SURE else 12 * weight**2


class _Search:
    def __init__(self, old: Words, new: Words, weights: dict[int, float]) -> None:
        self.old, self.new, self.weights = old, new, weights

    def long_passages(self, kept: list[Run]) -> list[Passage]:
        """Passages that may have changes inside, and may claim words that were kept by chance."""
        gaps, certain = Gaps(kept), list(self._certain_runs(kept))
        taken, matched = _Taken(self.old, self.new, certain), _Taken(self.old, self.new, kept)
        seeds = [
            self._passage(run)
            for run in self._shared_runs(_SEED, certain, gaps)
            if matched.within(run) < run.size
        ]
        found = []
        chains = _chain(seeds, taken, lambda _first, _second: _INNER_CHANGE)
        for passage in sorted(chains, key=lambda passage: -passage.weight):
            if (
                passage.weight >= _SURE / 2
                and passage.equal > matched.within(passage)
                and gaps.crossed(passage.old, passage.new) <= _reach(passage.weight)
                and not taken.within(passage)
            ):
                taken.take(passage)
                found.append(passage)
        found = _chain(found, taken, lambda first, second: min(first.equal, second.equal) // 2)
        for passage in found:
            taken.take(passage)
        return [self._widen(passage, taken) for passage in found]

    def short_passages(self, kept: list[Run], long: list[Passage]) -> list[Passage]:
        """Finds moved words and phrases that are unchanged.

        One with no other change near it counts more.
        """
        gaps = Gaps(kept)
        candidates = [
            (passage, crossed)
            for passage in map(self._passage, self._shared_runs(1, [*kept, *long], gaps))
            if (crossed := gaps.crossed(passage.old, passage.new))
            <= max(_NEARBY, _reach(_CLEAN * passage.weight))
        ]
        unexplained = self._changes(kept)
        for passage in long + [passage for passage, _ in candidates]:
            source, target = gaps.of(passage)
            unexplained[source] -= passage.old_end - passage.old
            unexplained[target] -= passage.new_end - passage.new
        found = []
        for passage, crossed in candidates:
            clean_ends = sum(not unexplained[gap] for gap in gaps.of(passage))
            # One word from the midst of a change to the midst of another is just rewording.
            factor = (0.5 if passage.weight > 1 else 0, 0.75, _CLEAN)[clean_ends]
            if factor and max(crossed, 1) <= _reach(factor * passage.weight):
                found.append(passage)
        taken = _Taken(self.old, self.new, [*kept, *long, *found])
        return [self._widen(passage, taken) for passage in found]

    def _changes(self, kept: list[Run]) -> list[int]:
        """Counts the words of both texts in each gap."""
        edges = [Run(0, 0, 0), *kept, Run(len(self.old), len(self.new), 0)]
        return [changed_between(left, right) for left, right in pairwise(edges)]

    def _certain_runs(self, kept: list[Run]) -> Iterator[Run]:
        """Yields the kept runs whose group is too large, beside its changes, to be chance."""
        changes = self._changes(kept)
        cuts = [gap for gap in range(1, len(kept)) if changes[gap] > _INNER_CHANGE]
        for first, end in pairwise([0, *cuts, len(kept)]):
            group = [run for run in kept[first:end] if run.size >= _SEED]
            if sum(run.size for run in group) >= min(changes[first], changes[end], _CERTAIN_GROUP):
                yield from group

    def _shared_runs(self, seed: int, matched: Iterable[Run | Passage], gaps: Gaps) -> list[Run]:
        """Finds equal runs among the free words. Of two that overlap, the longer or nearer wins."""
        taken = _Taken(self.old, self.new, matched)
        old, new = self.old.keys, self.new.keys
        places = defaultdict(list)
        for start, end in _free(taken.old):
            for i in range(start, end - seed + 1):
                places[tuple(old[i : i + seed])].append(i)
        offers: list[tuple[int, int, Run]] = []
        for j, end in _free(taken.new):
            while j <= end - seed:
                longest = 1
                if starts := places.get(tuple(new[j : j + seed])):
                    middle = bisect_right(starts, gaps.expected(j))
                    for i in starts[max(0, middle - _CANDIDATES) : middle + _CANDIDATES]:
                        back, size = _extent(old, new, taken, i, j)
                        longest = max(longest, size)
                        # No word weighs more than 1, so most are too far without being weighed.
                        if (crossed := gaps.crossed(i, j)) <= _reach(_CLEAN * (size + back)):
                            run = Run(i - back, j - back, size + back)
                            offers.append((-run.size, crossed, run))
                j += longest
        runs = []
        for _, _, (i, j, size) in sorted(offers):
            while size and (taken.old[i] or taken.new[j]):
                i, j, size = i + 1, j + 1, size - 1
            while size and (taken.old[i + size - 1] or taken.new[j + size - 1]):
                size -= 1
            if size >= seed and not taken.within(run := Run(i, j, size)):
                taken.take(run)
                runs.append(run)
        return runs

    def _passage(self, run: Run) -> Passage:
        weight = sum(self.weights[key] for key in self.old.keys[run.old : run.old_end])
        return Passage(run.old, run.old_end, run.new, run.new_end, run.size, weight)

    def _widen(self, passage: Passage, taken: _Taken) -> Passage:
        """Extends a passage to its sentences' edges, if only a few changed words lie between."""
        if passage.equal < _SEED:
            return passage
        left = self._words_to_edge(taken, passage.old, passage.new, -1)
        right = self._words_to_edge(taken, passage.old_end, passage.new_end, 1)
        wider = Passage(
            passage.old - left[0],
            passage.old_end + right[0],
            passage.new - left[1],
            passage.new_end + right[1],
            passage.equal,
            passage.weight,
        )
        taken.take(wider)
        return wider

    def _words_to_edge(self, taken: _Taken, old: int, new: int, direction: int) -> tuple[int, int]:
        """Counts each text's words from there to the sentence's edge, if they are few or alike."""
        before = _to_break(self.old, taken.old, old, direction)
        after = _to_break(self.new, taken.new, new, direction)
        few = max(len(before), len(after)) <= _EDGE_CHANGE
        if before and after and (few or Indel.normalized_similarity(before, after) >= 0.5):
            return len(before), len(after)
        return 0, 0


def _to_break(text: Words, taken: bytearray, edge: int, direction: int) -> list[int]:
    """Returns the free words from a passage's edge to its sentence's edge, if that is near."""
    for at in range(edge, edge + direction * _MAX_TO_EDGE, direction):
        if text.break_before(at) >= SENTENCE:
            return text.keys[min(edge, at) : max(edge, at)]
        if taken[at if direction > 0 else at - 1]:
            break
    return []


def _extent(old: list[int], new: list[int], taken: _Taken, i: int, j: int) -> tuple[int, int]:
    """How many free words are equal before these positions, and how many from them on."""
    back = size = 0
    while (
        back < _INNER_CHANGE
        and not (taken.old[i - back - 1] or taken.new[j - back - 1])
        and old[i - back - 1] == new[j - back - 1]
    ):
        back += 1
    while not (taken.old[i + size] or taken.new[j + size]) and old[i + size] == new[j + size]:
        size += 1
    return back, size


def _free(taken: bytearray) -> Iterator[tuple[int, int]]:
    end = 0
    while (start := taken.find(0, end)) >= 0:
        end = taken.find(1, start)
        yield start, end


def _chain(
    parts: list[Passage], taken: _Taken, tolerance: Callable[[Passage, Passage], int]
) -> list[Passage]:
    """Join parts that follow each other in both texts, with few words between, all of them free."""
    chains: list[Passage] = []
    for part in sorted(parts, key=lambda part: part.old):
        # A stray part inside a change may have started a chain since the one that continues.
        for number in reversed(range(max(0, len(chains) - _CANDIDATES), len(chains))):
            last = chains[number]
            between = (part.old - last.old_end, part.new - last.new_end)
            if (
                min(between) >= 0
                and max(between) <= tolerance(last, part)
                and not taken.count(last.old_end, part.old, last.new_end, part.new)
            ):
                del chains[number]
                equal, weight = last.equal + part.equal, last.weight + part.weight
                part = Passage(last.old, part.old_end, last.new, part.new_end, equal, weight)
                break
        chains.append(part)
    return chains
