"""Joins, splits and shifts the readings of a table, and stores the rows that result as markup."""

from bisect import bisect_left
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

from gve_graph.collate.table.columns import Column
from gve_graph.collate.table.stored import ROW, row_markup
from gve_graph.collate.table.table import Table
from gve_graph.model.chain.chain import Chain, Version
from gve_graph.model.errors import InputError
from gve_graph.model.markup.extents import Range, ranges_in
from gve_graph.model.run.runner import Runner
from gve_graph.model.stated_markup import Placed, Seen

_FARTHEST_GAP = 20
"""How many rows away the empty cell may be, up to which a shift pushes the words in its way."""

_Words = dict[int, Range]
"""The words of one row: for each column that has one, where it stands in the column's text."""


@dataclass(frozen=True, slots=True)
class Correction:
    """`rows` take the place of the table's rows from `first` to `last`."""

    first: int
    last: int
    rows: list[_Words]


def joined(table: Table, row: int) -> Correction:
    """Makes one row of a row and the next. A column with a word in each gets one cell of both."""
    if row + 1 == len(table):
        raise InputError("the last row has no next row to join", "join the row before it")
    upper, lower = _words(table, row), _words(table, row + 1)
    both = {n: (upper[n][0], lower[n][1]) for n in upper.keys() & lower.keys()}
    return Correction(row, row + 1, [upper | lower | both])


def split(table: Table, row: int, columns: Collection[int]) -> Correction:
    """Gives the columns' words a row of their own.

    Without columns, each cell of several words keeps its first, and the others go to a new row.
    """
    upper = _words(table, row)
    lower = {n: upper.pop(n) for n in columns if n in upper}
    for n, (start, end) in () if columns else list(upper.items()):
        cell = Column.of("", table.columns[n].text[start:end])
        if len(cell.words) > 1:
            upper[n] = start, start + cell.starts[0] + len(cell.words[0])
            lower[n] = start + cell.starts[1], end
    if not upper or not lower:
        hint = "choose some of the witnesses that have a word in it, but not all"
        raise InputError("there is nothing to split off in this row", hint)
    return Correction(row, row, [upper, lower])


def shifted(table: Table, row: int, columns: Collection[int], way: int) -> Correction:
    """Moves the columns' words a row down, or up if `way` is -1, and with them those in the way."""
    reach = range(row, row + way * (_FARTHEST_GAP + 1), way)
    rows = [_words(table, number) for number in reach if 0 <= number < len(table)]
    if rows[0].keys().isdisjoint(columns):
        raise InputError("there is nothing to shift", "choose a witness with a word in this row")
    farthest = 0
    for n in rows[0].keys() & set(columns):
        gap = next((index for index, words in enumerate(rows) if n not in words), None)
        if gap is None:
            side = "below" if way > 0 else "above"
            problem = f"{table.names[n]} has no empty cell within {_FARTHEST_GAP} rows {side}"
            raise InputError(problem, "split a row first, which makes one")
        for index in range(gap, 0, -1):
            rows[index][n] = rows[index - 1].pop(n)
        farthest = max(farthest, gap)
    first, last = sorted((row, reach[farthest]))
    return Correction(first, last, rows[: farthest + 1][::way])


def store(runner: Runner, versions: Sequence[Version], table: Table, made: Correction) -> None:
    """Marks the corrected rows as a new group, with a row on either side to hold them in place."""
    chain = runner.chain
    rows = [_words(table, made.first - 1), *made.rows, _words(table, made.last + 1)]
    given = (m.annotations.get("group") for m in chain.marking.items.values() if m.name == ROW)
    group = 1 + max((each for each in given if type(each) is int), default=0)
    # Versions that have the same characters in a row share one markup.
    shared: dict[tuple[int, ...], tuple[Seen, list[str]]] = {}
    replaced: dict[int, set[str]] = {}
    for n, (version, name) in enumerate(zip(versions, table.names, strict=True)):
        own = {number: words[n] for number, words in enumerate(rows) if n in words}
        ids = chain.ids(version) if own else []
        for number, (start, end) in own.items():
            place = Seen(((start, end),), version.tag)
            shared.setdefault((number, *ids[start:end]), (place, []))[1].append(name)
        for number, ranges in ranges_in(chain, chain.marking.covers, version).items():
            if any(a < end and start < b for a, b in ranges for start, end in own.values()):
                replaced.setdefault(number, set()).add(name)
    new = [(row_markup(group, key[0], names), place) for key, (place, names) in shared.items()]
    gone, narrowed = _without(chain, replaced)
    runner.mark([(replace(markup, parents={}), place) for markup, place in (*narrowed, *new)])
    runner.marker.remove(gone)


def _without(chain: Chain, replaced: dict[int, set[str]]) -> tuple[list[int], list[Placed]]:
    """Finds the older marks that must go, and copies of them for the versions that keep them."""
    gone, narrowed = [], list[Placed]()
    for number, names in replaced.items():
        markup = chain.marking.items[number]
        holds_for = markup.annotations.get("versions", list(chain.stages))
        if markup.name == ROW and isinstance(holds_for, list):
            others = [name for name in map(str, holds_for) if name not in names]
            if others != holds_for:
                gone.append(number)
                copy = replace(
                    markup, number=0, annotations=markup.annotations | {"versions": others}
                )
                narrowed += [(copy, chain.marking.covers.recorded(number))] if others else []
    return gone, narrowed


def _words(table: Table, row: int) -> _Words:
    found = {}
    for n, (column, numbers) in enumerate(zip(table.columns, table.row_numbers, strict=True)):
        at = bisect_left(numbers, row)
        if numbers[at : at + 1] == [row] and column.words[at]:
            found[n] = column.starts[at], column.starts[at] + len(column.words[at])
    return found
