"""Joins a table's rows into the shared text and the places of parallel segmentation."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby
from typing import NamedTuple

from gve_graph.collate.table import Table
from gve_graph.collate.table.columns import GAP
from gve_graph.export.alignment.lacunae import lacunae_of
from gve_graph.export.alignment.tables import table_within_limits
from gve_graph.export.context import Context
from gve_graph.export.corrections import Correction, Corrections
from gve_graph.export.tree import Node
from gve_graph.export.version_table import Place, Row, align, whole_words, with_starts
from gve_graph.model.chain.segments import Segment
from gve_graph.model.words import TOKEN


def places_of(
    root: Node, context: Context, corrections: Sequence[Corrections] = ()
) -> tuple[list[Row], Table | None]:
    """Divides the versions into shared text and places, and returns the table that was used.

    Neighbouring rows in which the versions divide in the same way make one place, without the
    tokens at its ends that all share. Past the table's limits, identity decides.
    """
    table = table_within_limits(context, root)
    if table is None:
        return whole_words(align(root, context, corrections)), None
    rows = _tidied(_Joiner(table, corrections).rows())
    places = [
        (row, starts)
        for row, starts in with_starts(rows, len(table.columns))
        if isinstance(row, Place)
    ]
    for column, (version, _) in enumerate(context.branches(root)):
        path = list(context.chain.path(version))
        offsets = [0, *accumulate(segment.size for segment in path)]
        for place, starts in places:
            start, size = starts[column], len(place.texts[column])
            held: list[Segment] = []
            if size:
                held = path[bisect_right(offsets, start) - 1 : bisect_left(offsets, start + size)]
            place.segments.append(held)
    return rows, table


def _tidied(rows: Iterator[Row]) -> list[Row]:
    """Joins neighbouring shared text, and lets a witness break off before a space that it lacks."""
    done: list[Row] = []
    for is_text, run in groupby(rows, lambda row: isinstance(row, str)):
        if is_text:
            done.append("".join(map(str, run)))
            continue
        for row in run:
            last = done[-1] if done else ""
            done.append(row)
            if isinstance(last, str) or isinstance(row, str):
                continue
            if last.is_shared and row.is_shared and last.absent == row.absent:
                last.texts = [one + other for one, other in zip(last.texts, row.texts, strict=True)]
                done.pop()
            elif row.mark == "witEnd" and last.rows and not any(last.corrections):
                going_on = {last.texts[column] for column in row.absent - last.absent}
                is_space = len(going_on) == 1 and going_on.pop().isspace()
                if is_space and not any(last.texts[column] for column in row.present):
                    last.absent, last.rows = last.absent.union(row.present), range(0)
                    done[-2:] = row, last
    return done


class _Edge(NamedTuple):
    """What one column has where its lacuna starts or ends, and the name of TEI's mark for that."""

    mark: str
    text: str
    corrections: list[Correction]


class _Joiner:
    """Works on the table's rows and an empty one more, for what is struck at a text's end."""

    def __init__(self, table: Table, corrections: Sequence[Corrections]) -> None:
        self._table = table
        self._columns = range(len(table.columns))
        self._cells = [[*table.texts(column), ""] for column in self._columns]
        self._starts = [[0, *accumulate(map(len, cells))] for cells in self._cells]
        self._corrected: dict[int, dict[int, list[Correction]]] = {}
        self._edges: dict[int, dict[str, dict[int, _Edge]]] = {}
        self._lost: list[frozenset[int]] = []
        for column, own in enumerate(corrections):
            self._place_corrections(column, [each for found in own.values() for each in found])
        turns: dict[int, set[int]] = {}
        for column in self._columns:
            for rows in lacunae_of(table, column):
                for row in self._place_lacuna(column, rows):
                    turns.setdefault(row, set()).add(column)
        lost = frozenset[int]()
        for row in range(len(table) + 1):
            lost = lost ^ turns[row] if row in turns else lost
            self._lost.append(lost)

    def _place_corrections(self, column: int, corrections: list[Correction]) -> None:
        """Text that is struck and not replaced goes in an empty cell before it, if there is one."""
        starts, last = self._starts[column], len(self._table)
        replaced = {each.offset for each in corrections if not each.struck}
        for each in corrections:
            row = min(bisect_right(starts, each.offset) - 1, last)
            if each.offset not in replaced and row and starts[row - 1] == each.offset:
                row -= row - 1 not in self._table.lacunae[column]
            for held in range(row, max(row + 1, bisect_left(starts, each.end))):
                if held == row or self._cells[column][held]:
                    self._corrected.setdefault(held, {}).setdefault(column, []).append(each)

    def _place_lacuna(self, column: int, rows: range) -> tuple[int, ...]:
        """Notes a lacuna's edges, and returns their rows. A gap that all have is shared text."""
        cells, last = self._cells[column], len(self._table)
        text = "".join(cells[rows.start : rows.stop])
        signs = [row for row in rows if cells[row]]
        if signs and (GAP not in text or all(GAP in own[signs[0]] for own in self._cells)):
            return ()
        stop = rows.stop + (rows.stop == last and not text)
        own = self._corrections(column, range(rows.start, stop))
        if text:
            size = text.index(GAP) + 1
            cut = self._starts[column][rows.start] + size
            before = [each for each in own if each.offset < cut]
            after = [each for each in own if each.offset >= cut or each.end > cut]
            edges = {
                rows.start: _Edge("lacunaStart", text[:size], before),
                stop: _Edge("lacunaEnd", text[size:], after),
            }
        else:
            edges = {stop: _Edge("witStart", "", [])} if stop <= last else {}
            if rows.start or not edges:
                edges[rows.start] = _Edge("witEnd", "", own)
        for row, edge in edges.items():
            self._edges.setdefault(row, {}).setdefault(edge.mark, {})[column] = edge
        return rows.start, stop

    def _corrections(self, column: int, rows: range) -> list[Correction]:
        if not self._corrected:
            return []
        found = (each for row in rows for each in self._corrected.get(row, {}).get(column, ()))
        return list(dict.fromkeys(found))

    def rows(self) -> Iterator[Row]:
        start = 0
        for (lost, division), run in groupby(self._divisions()):
            rows = range(start, start + sum(1 for _ in run))
            start = rows.stop
            for mark, edges in sorted(self._edges.get(rows.start, {}).items()):
                own = [edges.get(column, _Edge(mark, "", [])) for column in self._columns]
                texts, made = [each.text for each in own], [each.corrections for each in own]
                yield Place([], texts, made, frozenset(self._columns).difference(edges), mark)
            texts = [
                "" if column in lost else "".join(cells[rows.start : rows.stop])
                for column, cells in enumerate(self._cells)
            ]
            if division:
                made = [[] if n in lost else self._corrections(n, rows) for n in self._columns]
                yield from self._trimmed(Place([], texts, made, lost, rows=rows))
            else:
                yield from self._shared(max(texts, default=""), lost)

    def _divisions(self) -> Iterator[tuple[frozenset[int], tuple[int, ...]]]:
        """Yields each row's lost columns, and a number for the reading of each other column.

        A row that differs only in white space does not join those before it, so that its word
        stays shared. For that, the numbers start with the last such row.
        """
        spaced = 0
        for row, (lost, *cells) in enumerate(zip(self._lost, *self._cells, strict=True)):
            corrected = self._corrected.get(row, ())
            readings: list[str | int] = cells
            if lost or corrected:
                readings = [
                    n if n in corrected else cells[n] for n in self._columns if n not in lost
                ]
            if len(set(readings)) < 2 and not (corrected and corrected.keys() - lost):
                yield lost, ()
            else:
                numbers: dict[str | int, int] = {}
                division = [numbers.setdefault(each, len(numbers)) for each in readings]
                if not corrected and len({str(each).strip() for each in numbers}) == 1:
                    spaced = row
                yield lost, (spaced, *division)

    def _shared(self, text: str, lost: frozenset[int]) -> Iterator[Row]:
        if text and lost:
            texts = ["" if column in lost else text for column in self._columns]
            yield Place([], texts, [[] for _ in texts], lost)
        elif text:
            yield text

    def _trimmed(self, place: Place) -> Iterator[Row]:
        """Takes the tokens that all readings share off both ends, as far as no correction is."""
        texts = {text for column, text in enumerate(place.texts) if column not in place.absent}
        most_before = most_after = min(map(len, texts))
        for starts, own in zip(self._starts, place.corrections, strict=True):
            for each in own:
                most_before = min(most_before, each.offset - starts[place.rows.start])
                most_after = min(most_after, starts[place.rows.stop] - each.end)
        tokens = [TOKEN.findall(text) for text in texts]
        head = "".join(_common(tokens, most_before))
        most_after = min(most_after, min(map(len, texts)) - len(head))
        tail = "".join(_common([own[::-1] for own in tokens], most_after)[::-1])
        place.texts = [text[len(head) : len(text) - len(tail)] for text in place.texts]
        yield from self._shared(head, place.absent)
        if any(place.texts) or any(place.corrections):
            yield place
        yield from self._shared(tail, place.absent)


def _common(texts: list[list[str]], most: int) -> list[str]:
    """Returns the tokens that all texts start with, up to so many characters."""
    found = []
    for tokens in zip(*texts, strict=False):
        most -= len(tokens[0])
        if most < 0 or len(set(tokens)) > 1:
            break
        found.append(tokens[0])
    return found
