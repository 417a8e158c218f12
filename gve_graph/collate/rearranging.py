"""Carries out swaps and moves on the old text, and writes them down as operations."""

from bisect import bisect_left
from dataclasses import dataclass
from itertools import pairwise

from sortedcontainers import SortedList

from gve_graph.collate.passages import Passage
from gve_graph.collate.separators import Sides, attached, left_behind, plan_move
from gve_graph.collate.subsequence import Run
from gve_graph.collate.swaps import Swap
from gve_graph.collate.words import Words
from gve_graph.model.operations import Index, Kind, Operation


def rearrange(
    old: Words, new: Words, swaps: list[Swap], moves: list[Passage], kept: list[Run]
) -> tuple[list[Operation], Words]:
    """Returns the swaps and moves as operations, and the text after them. No two words merge."""
    moves = sorted(moves, key=lambda passage: passage.new)
    # What moves are placed beside, each with the place in the old text where it ends up.
    steady = [(run.new, run.new_end, run.old, run.old_end) for run in kept]
    for early, late in swaps:
        steady.append((early.new, early.new_end, late.old, late.old_end))
        steady.append((late.new, late.new_end, early.old, early.old_end))
    steady = [(0, 0, 0, 0), *sorted(steady), (len(new), len(new), len(old), len(old))]
    targets = []
    for passage in moves:
        following = bisect_left(steady, (passage.new_end,))
        (_, left, _, after_left), (right, _, before_right, _) = steady[
            following - 1 : following + 1
        ]
        nearer_left = passage.new - left <= right - passage.new_end
        targets.append(after_left if nearer_left else before_right)

    passages = moves + [passage for swap in swaps for passage in swap]
    layout = _BlockOrder(old, new, passages, targets, kept)
    for early, late in swaps:
        layout.swap(early, late)
    for passage, slot in zip(moves, layout.target_slots, strict=True):
        layout.move(passage, slot)
    return layout.operations, layout.text()


@dataclass(slots=True)
class _Block:
    """Words that stay together, `size` characters in all, and the separator after them."""

    start: int
    end: int
    size: int
    separator: str


class _BlockOrder:
    """The text as blocks in numbered slots, with an empty slot waiting for each move.

    The order of slots never changes, so a Fenwick tree gives an index in logarithmic time.
    Slot 0 has no words, and holds the separator that opens the text.
    """

    def __init__(
        self, old: Words, new: Words, passages: list[Passage], targets: list[int], kept: list[Run]
    ) -> None:
        self.operations: list[Operation] = []
        self._old, self._new = old, new
        edges = {0, len(old), *targets}
        edges.update(edge for passage in passages for edge in (passage.old, passage.old_end))
        ends = dict(pairwise(sorted(edges)))
        waiting = [(target, number) for number, target in enumerate(targets)]
        filled = [(start, len(targets)) for start in ends]
        slots = {place: slot for slot, place in enumerate(sorted(waiting + filled), 1)}
        self.target_slots = [slots[place] for place in waiting]
        self._slots = {place[0]: slots[place] for place in filled}
        self._blocks: dict[int, _Block] = {}
        self._filled: SortedList[int] = SortedList()
        self._sizes = [0] * (len(slots) + 2)
        self._put(0, _Block(0, 0, 0, old.separators[0]))
        for start, end in ends.items():
            block = _Block(start, end, len(old.spell(start, end)), old.separators[end])
            self._put(self._slots[start], block)
        spans: list[Run | Passage] = [*kept, *passages]
        self._wanted_after = {span.old_end: new.separators[span.new_end] for span in spans}
        self._wanted_after[0] = new.separators[0]
        self._wanted_before = {span.old: new.separators[span.new] for span in spans}
        self._wanted_before[len(old)] = new.separators[-1]

    def swap(self, early: Passage, late: Passage) -> None:
        slots = self._slots[early.old], self._slots[late.old]
        blocks = [self._blocks[slot] for slot in slots]
        carried = [
            attached(self._sides(slot), self._wanted(passage))
            for slot, passage in zip(slots, (early, late), strict=True)
        ]
        at, to = map(self._address, slots, carried)
        self.operations.append(Operation(Kind.SWAP, at, to))
        for slot, own, other, block in zip(
            slots, carried, carried[::-1], blocks[::-1], strict=True
        ):
            before, after = self._sides(slot)
            self._separate(self._previous(slot), before.removesuffix(own.before) + other.before)
            self._take(slot)
            after = other.after + after.removeprefix(own.after)
            self._put(slot, _Block(block.start, block.end, block.size, after))

    def move(self, passage: Passage, target: int) -> None:
        source = self._slots[passage.old]
        left, host = self._previous(source), self._previous(target)
        if host in (left, source):
            return
        found, landing = self._sides(source), self._blocks[host].separator
        transport = plan_move(
            found, self._wanted(passage), self._remaining_separator(source), landing
        )
        carried, spare, cut = transport
        at = self._address(source, carried)
        place = self._index(host) + self._blocks[host].size + cut
        self._record(at, place)
        if any(spare):
            size = len(spare.before + spare.after)
            forward = place > at.index
            start = place - at.run if forward else place
            hole = at.index if forward else at.index + at.run
            if spare.before:
                self._record(Index(hole - size, size), start + at.run)
            else:
                self._record(Index(hole, size), start)
        block = self._take(source)
        self._separate(left, left_behind(found, transport))
        self._separate(host, landing[:cut] + spare.after + carried.before)
        block.separator = carried.after + spare.before + landing[cut:]
        self._put(target, block)

    def text(self) -> Words:
        old, text = self._old, Words([], [], [])
        for slot in self._filled:
            block = self._blocks[slot]
            text.words += old.words[block.start : block.end]
            text.keys += old.keys[block.start : block.end]
            text.separators += old.separators[block.start + 1 : block.end]
            text.separators.append(block.separator)
        return text

    def _record(self, at: Index, place: int) -> None:
        # The anchor is among the characters crossed, so it exists and is not in the passage.
        if place < at.index:
            self.operations.append(Operation(Kind.MOVE_BEFORE, at, Index(place)))
        else:
            self.operations.append(Operation(Kind.MOVE_AFTER, at, Index(place - 1)))

    def _remaining_separator(self, slot: int) -> str:
        """Returns the separator that the new text has at the place that this block leaves."""
        following = self._filled.bisect_right(slot)
        if following == len(self._filled):
            return self._new.separators[-1]
        before = self._wanted_before.get(self._blocks[self._filled[following]].start)
        fallback = self._sides(slot).before if before is None else before
        return self._wanted_after.get(self._blocks[self._previous(slot)].end, fallback)

    def _wanted(self, passage: Passage) -> Sides:
        return Sides(self._new.separators[passage.new], self._new.separators[passage.new_end])

    def _sides(self, slot: int) -> Sides:
        return Sides(self._blocks[self._previous(slot)].separator, self._blocks[slot].separator)

    def _address(self, slot: int, carried: Sides) -> Index:
        size = len(carried.before) + self._blocks[slot].size + len(carried.after)
        return Index(self._index(slot) - len(carried.before), size)

    def _previous(self, slot: int) -> int:
        return self._filled[self._filled.bisect_left(slot) - 1]

    def _put(self, slot: int, block: _Block) -> None:
        self._blocks[slot] = block
        self._filled.add(slot)
        self._grow(slot, block.size + len(block.separator))

    def _take(self, slot: int) -> _Block:
        block = self._blocks.pop(slot)
        self._filled.remove(slot)
        self._grow(slot, -block.size - len(block.separator))
        return block

    def _separate(self, slot: int, separator: str) -> None:
        block = self._blocks[slot]
        self._grow(slot, len(separator) - len(block.separator))
        block.separator = separator

    def _grow(self, slot: int, change: int) -> None:
        slot += 1
        while slot < len(self._sizes):
            self._sizes[slot] += change
            slot += slot & -slot

    def _index(self, slot: int) -> int:
        """The number of characters in the slots before this one."""
        index = 0
        while slot:
            index += self._sizes[slot]
            slot &= slot - 1
        return index
