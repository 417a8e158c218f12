"""Works out the operations that lead through the readings of a layout, from left to right."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from gve_graph.formats.tagml.document import BAR
from gve_graph.formats.tagml.layout import REPLACED, Cell, Item, Sign, Variation, variations_in
from gve_graph.model.chain.features import OPEN
from gve_graph.model.markup.extents import Range
from gve_graph.model.operations import Index, Kind, NodeId, Operation


class Readings:
    """Collects the operations that change which cells of a layout are the text.

    Cells are named by their positions in `items`, and each added cell is given its IDs here.
    Removed characters never return, so a cell that is needed again is typed anew. `retired` keeps
    its earlier forms.
    """

    def __init__(
        self, items: Sequence[Item], live: Iterable[int], next_id: int, layer: int
    ) -> None:
        """`live` is the text to start from, and `layer` that of the latest version."""
        self.operations: list[Operation] = []
        self.layer = layer
        self.cells = {n: item for n, item in enumerate(items) if isinstance(item, Cell)}
        self.variations = variations_in(items)
        self.removed_in: dict[int, int] = defaultdict(lambda: OPEN)
        self.retired: dict[int, list[Cell]] = defaultdict(list)
        self.entered: dict[int, int] = {}
        """For the sign before a later branch, the layer in which that became the reading."""
        self._items = items
        self._next_id = next_id
        self._live = bytearray(len(items))
        for position in live:
            self._live[position] = 1

    def visit_readings(self, start: int, end: int, optional: dict[int, list[Range]]) -> None:
        """From the first reading between two positions, change to each later one in turn.

        `optional` has, for the last position of each optional markup, the ranges that it covers.
        """
        for position in range(start, end):
            for first, last in optional.get(position, ()):
                self.change(first, last, [])
            item = self._items[position]
            if isinstance(item, Sign) and item.text == BAR:
                variation = self.variations[position]
                following = variation.branch_end(position)
                reading = first_cells(self._items, self.variations, position + 1, following)
                if not self.change(variation.signs[0], variation.signs[-1], reading):
                    self._run(Operation(Kind.ANNOTATE, NodeId(0)))
                self.entered[position] = self.layer

    def change(self, start: int, end: int, wanted: Sequence[int]) -> bool:
        """Make `wanted` the text between two positions, and say whether that took an operation."""
        before, present, kept = self.layer, set(self.live(start, end)), set(wanted)
        gone: list[int] = []
        come: list[int] = []
        for position in sorted(present | kept):
            if position in present and position in kept:
                self._exchange(gone, come)
                gone, come = [], []
            else:
                (gone if position in present else come).append(position)
        self._exchange(gone, come)
        return self.layer > before

    def live(self, start: int, end: int) -> Iterator[int]:
        while (start := self._live.find(1, start, end)) >= 0:
            yield start
            start += 1

    def _exchange(self, gone: list[int], come: list[int]) -> None:
        cells = self.cells
        text = "".join([cells[position].text for position in come])
        if gone:
            passage = NodeId(cells[gone[0]].first, sum(len(cells[n].text) for n in gone))
            self._run(Operation(Kind.REPLACE if come else Kind.DELETE, passage, None, text or None))
        elif not come:
            return
        elif (right := self._live.find(1, come[0])) >= 0:
            self._run(Operation(Kind.ADD_BEFORE, NodeId(cells[right].first), None, text))
        elif (left := self._live.rfind(1, 0, come[0])) >= 0:
            last = cells[left].first + len(cells[left].text) - 1
            self._run(Operation(Kind.ADD_AFTER, NodeId(last), None, text))
        else:
            self._run(Operation(Kind.ADD_BEFORE, Index(0), None, text))
        for position in gone:
            self._live[position] = 0
            self.removed_in[position] = self.layer
        for position in come:
            cell = cells[position]
            if cell.first:
                self.retired[position].append(replace(cell, gone=REPLACED))
            cell.first, cell.layer = self._next_id, self.layer
            self._next_id += len(cell.text)
            self._live[position] = 1

    def _run(self, operation: Operation) -> None:
        self.operations.append(operation)
        self.layer += 1


def first_cells(
    items: Sequence[Item], variations: dict[int, Variation], start: int, end: int
) -> list[int]:
    """Return the cells between two positions, along the first branch of each variation."""
    found = []
    while start < end:
        item = items[start]
        if isinstance(item, Cell) and not item.gone:
            found.append(start)
        elif isinstance(item, Sign) and item.text == BAR:
            start = variations[start].signs[-1]
        start += 1
    return found
