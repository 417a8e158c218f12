"""Decides which words stay in place: a common subsequence, arranged as a reader would see it."""

from heapq import heapify, heappop, heappush

from gve_graph.collate.subsequence import Run, changed_between, common_runs, room_to_shift
from gve_graph.collate.words import Words

# Giving up chance matches may lengthen the shortest script by this share, and no more.
_ALLOWANCE = 0.08
# A match is chance if the changes on each side have this many words for each unit of its weight.
_CHANCE_RATIO = 8
_MAX_CHANCE_WEIGHT = 1.5


def align(old: Words, new: Words) -> list[Run]:
    """The runs of kept words, with additions and deletions at the most natural of equal places."""
    found = common_runs(old.keys, new.keys)
    runs = [Run(0, 0, 0)]
    for run in [*found, Run(len(old), len(new), 0)]:
        _append(runs, run, old, new)
    return [run for run in runs if run.size]


def _append(runs: list[Run], run: Run, old: Words, new: Words) -> None:
    """Adds a run. A gap before it in just one text is shifted to join another gap or to a break."""
    while True:
        last = runs[-1]
        removed, added = run.old - last.old_end, run.new - last.new_end
        if removed and added:
            break
        if not removed and not added:
            runs[-1] = last._replace(size=last.size + run.size)
            return
        text, start, end = (old, last.old_end, run.old) if removed else (new, last.new_end, run.new)
        # The gap's own length is enough to reach every distinct place, and keeps this linear.
        reach = end - start + 8
        limits = min(last.size, reach), min(run.size, reach)
        back, forth = room_to_shift(text.keys, start, end, *limits)
        if back == last.size and len(runs) > 1:
            runs.pop()
            run = Run(run.old - back, run.new - back, run.size + back)
            continue
        if forth == run.size and forth:
            runs[-1] = last._replace(size=last.size + forth)
            return
        shift = max(
            (text.break_before(start + shift) + text.break_before(end + shift), shift)
            for shift in range(-back, forth + 1)
        )[1]
        runs[-1] = last._replace(size=last.size + shift)
        run = Run(run.old + shift, run.new + shift, run.size - shift)
        break
    runs.append(run)


def without_chance(runs: list[Run], old: Words, new: Words, weights: dict[int, float]) -> list[Run]:
    """Drops chance matches, such as a lone "of the" in rewritten text, the most isolated first."""
    runs = [Run(0, 0, 0), *runs, Run(len(old), len(new), 0)]
    allowance = (len(old) + len(new) - 2 * sum(run.size for run in runs)) * _ALLOWANCE
    before = list(range(-1, len(runs) - 1))
    after = list(range(1, len(runs) + 1))
    light = {
        number: weight
        for number, run in enumerate(runs)
        if 0 < run.size <= 4 * _MAX_CHANCE_WEIGHT
        and (weight := sum(weights[key] for key in old.keys[run.old : run.old_end]))
        <= _MAX_CHANCE_WEIGHT
    }

    def isolation(number: int) -> float:
        left, run, right = runs[before[number]], runs[number], runs[after[number]]
        sides = changed_between(left, run), changed_between(run, right)
        # The geometric mean lets a long change on one side make up for a short one on the other.
        return float((sides[0] * sides[1]) ** 0.5 / light[number])

    queue = [(-isolation(number), number) for number in light]
    heapify(queue)
    dropped = set()
    while queue and -queue[0][0] > _CHANCE_RATIO:
        number = heappop(queue)[1]
        if number in dropped or 2 * runs[number].size > allowance:
            continue
        allowance -= 2 * runs[number].size
        dropped.add(number)
        left, right = before[number], after[number]
        after[left], before[right] = right, left
        for neighbour in (left, right):
            if neighbour in light:
                heappush(queue, (-isolation(neighbour), neighbour))
    return [run for number, run in enumerate(runs) if run.size and number not in dropped]
