"""A long common subsequence in near-linear time and memory; the longest, up to a chapter."""

from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from rapidfuzz.distance import Indel

# rapidfuzz keeps a bit for each pair of items, so this is 32 MB.
_MAX_PAIRS = 16_000**2
_PIECE = 2_000
_WINDOW = 4_000
# Prose has unique phrases of 8 words. A small vocabulary needs more, and dense revision fewer.
_PHRASE_SIZES = (8, 32, 2)
# Fewer landmarks than this share of the items may be chance, and would mislead.
_LANDMARK_SHARE = 0.01
_MAX_DEPTH = 3


class Run(NamedTuple):
    """`size` items that are equal in both sequences, from these positions."""

    old: int
    new: int
    size: int

    @property
    def old_end(self) -> int:
        return self.old + self.size

    @property
    def new_end(self) -> int:
        return self.new + self.size


def changed_between(left: Run, right: Run) -> int:
    """Counts the items of both sequences that lie between two runs."""
    return right.old - left.old_end + right.new - left.new_end


def common_runs(old: list[int], new: list[int]) -> list[Run]:
    """Runs in the order of both sequences. No run continues the one before it."""
    runs: list[Run] = []
    for run in _divide(old, new, 0, 0, 0):
        if runs and runs[-1].old_end == run.old and runs[-1].new_end == run.new:
            runs[-1] = runs[-1]._replace(size=runs[-1].size + run.size)
        elif run.size:
            runs.append(run)
    return runs


def common_ends(old: list[int] | list[str], new: list[int] | list[str]) -> tuple[int, int]:
    """How many items are equal at the start, and how many of the others at the end."""
    limit = min(len(old), len(new))
    head = tail = 0
    while head < limit and old[head] == new[head]:
        head += 1
    while head + tail < limit and old[-1 - tail] == new[-1 - tail]:
        tail += 1
    return head, tail


def room_to_shift(
    items: list[int] | str, start: int, end: int, most_back: int, most_forth: int
) -> tuple[int, int]:
    """Counts how far back and forth a removed slice can shift and leave the same remainder."""
    back = forth = 0
    while back < most_back and items[start - back - 1] == items[end - back - 1]:
        back += 1
    while forth < most_forth and items[start + forth] == items[end + forth]:
        forth += 1
    return back, forth


def _divide(old: list[int], new: list[int], old_at: int, new_at: int, depth: int) -> Iterator[Run]:
    if len(old) * len(new) <= _MAX_PAIRS:
        yield from _exact(old, new, old_at, new_at)
        return
    head, tail = common_ends(old, new)
    yield Run(old_at, new_at, head)
    old, new = old[head : len(old) - tail], new[head : len(new) - tail]
    old_at, new_at = old_at + head, new_at + head
    if len(old) * len(new) <= _MAX_PAIRS:
        yield from _exact(old, new, old_at, new_at)
    elif depth < _MAX_DEPTH and (landmarks := _landmarks(old, new)):
        i = j = 0
        for old_cut, new_cut in [*_cuts(landmarks), (len(old), len(new))]:
            yield from _divide(old[i:old_cut], new[j:new_cut], old_at + i, new_at + j, depth + 1)
            i, j = old_cut, new_cut
    else:
        yield from _by_windows(old, new, old_at, new_at)
    yield Run(old_at + len(old), new_at + len(new), tail)


def _exact(old: list[int], new: list[int], old_at: int, new_at: int) -> list[Run]:
    blocks = Indel.editops(old, new).as_matching_blocks()
    return [Run(old_at + block.a, new_at + block.b, block.size) for block in blocks if block.size]


def _landmarks(old: list[int], new: list[int]) -> list[tuple[int, int]]:
    """Positions of phrases that each sequence has once, in an order that both share."""
    for size in _PHRASE_SIZES:
        in_old, in_new = _unique_phrases(old, size), _unique_phrases(new, size)
        pairs = [(at, in_new[phrase]) for phrase, at in in_old.items() if phrase in in_new]
        ordered = _longest_increasing(pairs)
        if len(ordered) > min(len(old), len(new)) * _LANDMARK_SHARE:
            return ordered
    return []


def _unique_phrases(items: list[int], size: int) -> dict[int, int]:
    # Hashes save memory. A collision can only misplace a cut, never match unequal items.
    positions: dict[int, int] = {}
    for at, phrase in enumerate(map(hash, zip(*(items[n:] for n in range(size)), strict=False))):
        positions[phrase] = -1 if phrase in positions else at
    return {phrase: at for phrase, at in positions.items() if at >= 0}


def _longest_increasing(pairs: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """Patience sorting on the second members."""
    tops: list[int] = []
    piles = []
    for _, value in pairs:
        pile = bisect_left(tops, value)
        tops[pile : pile + 1] = (value,)
        piles.append(pile)
    chosen: list[tuple[int, int]] = []
    for pair, pile in zip(reversed(pairs), reversed(piles), strict=True):
        if pile == len(tops) - 1 - len(chosen):
            chosen.append(pair)
    return chosen[::-1]


def _cuts(landmarks: list[tuple[int, int]]) -> Iterator[tuple[int, int]]:
    """Few of the landmarks, since every cut may cost a match; but those beside a long gap."""
    last = 0
    for landmark, following in zip(landmarks, [*landmarks[1:], None], strict=True):
        if following is None or sum(following) - last > 2 * _PIECE:
            yield landmark
            last = sum(landmark)


def _by_windows(old: list[int], new: list[int], old_at: int, new_at: int) -> Iterator[Run]:
    """Align a window at a time. Its far half is aligned again, since the edge distorts it."""
    i = j = 0
    half = _WINDOW // 2
    while (len(old) - i) * (len(new) - j) > _MAX_PAIRS:
        old_step = new_step = 0
        for run in _exact(old[i : i + _WINDOW], new[j : j + _WINDOW], 0, 0):
            if max(run.old, run.new) >= half:
                break
            yield Run(old_at + i + run.old, new_at + j + run.new, run.size)
            old_step, new_step = run.old_end, run.new_end
        if max(old_step, new_step) < half // 2:
            # Little matches here, so the surplus of the longer sequence may be in the way.
            surplus = (len(old) - i) - (len(new) - j)
            old_step = old_step if surplus < -half else half
            new_step = new_step if surplus > half else half
        i, j = i + old_step, j + new_step
    yield from _exact(old[i:], new[j:], old_at + i, new_at + j)
