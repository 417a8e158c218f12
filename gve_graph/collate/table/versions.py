"""Aligns versions of a chain, by what its operations and its editor say, and otherwise by words."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate, pairwise

from gve_graph.collate.options import CollationOptions
from gve_graph.collate.table.columns import Column
from gve_graph.collate.table.stored import FORM, ROW, is_alignment, stored_options
from gve_graph.collate.table.table import Table, align_columns, check_size
from gve_graph.model.chain.chain import Chain, Revised, Version, lineage
from gve_graph.model.chain.segments import Segment
from gve_graph.model.collector import collector_paused
from gve_graph.model.markup.extents import ranges_in
from gve_graph.model.operations import REMOVALS, WITH_TARGET, Kind, Operation

_LONGEST_WORDS = 12
"""No language's words are longer on average, so more characters are sure to be too many words."""


@collector_paused()
def align_versions(
    chain: Chain, versions: Sequence[Version], options: CollationOptions | None = None
) -> Table:
    """Aligns versions, by default with the options that the snapshot was collated with.

    Raises:
        LimitError: The versions have too many words in all.
    """
    check_size(sum(version.length for version in versions) // _LONGEST_WORDS)
    texts = [chain.text(version) for version in versions]
    check_size(sum(text.count(" ") for text in texts))
    has_rows = any(map(is_alignment, chain.marking.items.values()))
    columns = [
        _with_markup(chain, version, text) if has_rows else Column.of(name_of(chain, version), text)
        for version, text in zip(versions, texts, strict=True)
    ]
    moved = _link(chain, versions, columns)
    table = align_columns(columns, options or stored_options(chain))
    _mark_moves(table, moved)
    _mark_lacunae(table, chain, versions)
    if has_rows:
        _mark_given_lacunae(table, chain)
    return table


def name_of(chain: Chain, version: Version) -> str:
    """Returns the stage's name if that name means this version, and otherwise the tag."""
    return version.stage if version.stage and chain.find(version.stage) is version else version.tag


def is_inferred(operation: Operation) -> bool:
    """Says whether an operation only leads from one witness to the next."""
    is_collated = any(source.type == "witness" for source in operation.sources)
    return operation.kind is not Kind.ANNOTATE and (
        is_collated or operation.feature("order-by") == "witness"
    )


def _with_markup(chain: Chain, version: Version, text: str) -> Column:
    name, items = name_of(chain, version), chain.marking.items
    marked, closed = [], set()
    found = ranges_in(chain, chain.marking.covers, version)
    for number, markup in items.items():
        if not is_alignment(markup):
            continue
        annotations = markup.annotations
        limited = annotations.get("versions")
        is_named = isinstance(limited, list) and name in limited
        if is_named or limited is None:
            marked += [(start, end, markup) for start, end in found.get(number, ()) if start < end]
        if is_named and type(annotations.get("group")) is int:
            closed.add(annotations["group"])
    column = Column.of(name, text, [(start, end) for start, end, _ in marked])
    column.closed = closed
    for start, end, markup in marked:
        word, annotations = column.word_at(end - 1), markup.annotations
        if word < 0 or column.starts[word] + len(column.words[word]) <= start:
            continue
        key = annotations.get("group"), annotations.get("row")
        if markup.name == FORM and isinstance(annotations.get("form"), str):
            column.forms[word] = annotations["form"]
        elif markup.name == ROW and type(key[0]) is int and type(key[1]) is int:
            column.given[word] = max((key[0], key[1]), column.given.get(word, (key[0], key[1])))
    return column


class _Nodes:
    """Finds the segments and node IDs of a text's words."""

    def __init__(self, segments: list[Segment]) -> None:
        self._segments = segments
        self._starts = [0, *accumulate(segment.size for segment in segments)]

    def oldest(self, start: int, size: int) -> tuple[Segment, int]:
        """Returns the node of a word that has been there longest, with its segment."""
        index = bisect_right(self._starts, start) - 1
        best = self._segments[index]
        node = best.first + start - self._starts[index]
        while self._starts[index + 1] < start + size:
            index += 1
            if self._segments[index].born < best.born:
                best = self._segments[index]
                node = best.first
        return best, node


def _link(
    chain: Chain, versions: Sequence[Version], columns: list[Column]
) -> list[dict[int, object]]:
    """Ties together the words that only an editor's own operations separate.

    These are words with the same characters, and the words of a replacement that has as many as it
    replaces. Returns, for each column, the label of each word without regard to its moves.
    """
    origins = {chain.versions[0]: 0}
    for made in chain.revised:
        origins[made] = made.layer if is_inferred(made.step.operation) else origins[made.parent]
    shared = Counter(origins[version] for version in versions)
    own = [v for v in chain.revised if shared[origins[v]] > 1 and origins[v] != v.layer]
    heirs = _heirs(chain, own)
    moving = {version for version in own if version.step.operation.kind in WITH_TARGET}
    labels: list[dict[int, object]] = [{} for _ in columns]
    for version, column, unmoved in zip(versions, columns, labels, strict=True):
        if shared[origin := origins[version]] < 2:
            continue
        moves: dict[Segment, int] = {}
        for each in moving.intersection(lineage(version)) if moving else ():
            for segment in chain.covering(each.step.passage + each.step.other):
                moves[segment] = max(moves.get(segment, 0), each.layer)
        nodes = _Nodes(list(chain.path(version)))
        for index, (word, start) in enumerate(zip(column.words, column.starts, strict=True)):
            segment, node = nodes.oldest(start, len(word))
            column.links[index] = origin, heirs.get(node, node), moves.get(segment)
            if moving:
                unmoved[index] = origin, heirs.get(node, node)
    return labels


def _heirs(chain: Chain, versions: list[Revised]) -> dict[int, int]:
    """Gives, for the first node of each word that replaced another, that of the first such word."""
    heirs: dict[int, int] = {}
    for version in versions:
        step = version.step
        if step.operation.kind is not Kind.REPLACE:
            continue
        sides = []
        for spans in (step.passage, step.added):
            side, nodes = Column.of("", chain.spell(spans)), _Nodes(chain.covering(spans))
            words = zip(side.starts, side.words, strict=True)
            sides.append([nodes.oldest(start, len(word))[1] for start, word in words if word])
        if len(sides[0]) == len(sides[1]):
            heirs.update((new, heirs.get(old, old)) for old, new in zip(*sides, strict=True))
    return heirs


def _mark_moves(table: Table, labels: list[dict[int, object]]) -> None:
    """A word that an editor moved is transposed, however short it is and however far it went."""
    places: dict[object, dict[int, list[int]]] = {}
    for column, own in enumerate(labels):
        for word, label in own.items():
            row = table.row_numbers[column][word]
            places.setdefault(label, {}).setdefault(row, []).append(column)
    for rows in places.values():
        ordered = sorted(rows)
        for row, other in (*pairwise(ordered), *pairwise(ordered[::-1])):
            table.transpositions.update(((row, column), other) for column in rows[row])


def _mark_lacunae(table: Table, chain: Chain, versions: Sequence[Version]) -> None:
    """Finds the stretches of empty cells that operations of the type `lacuna` left so.

    The nearest earlier version with a word in the row must have lost it to such an operation, and
    the nearest later one must have got it from one. No operation tells an omission from a lacuna
    inside the lacuna of the next version, so there it counts as an omission.
    """
    losses = [each for each in chain.revised if each.step.operation.feature("type") == "lacuna"]
    if not losses:
        return
    removals = (each for each in losses if each.step.operation.kind in REMOVALS)
    lost = {s: each.layer for each in removals for s in chain.covering(each.step.passage)}
    regained = {segment for each in losses for segment in chain.covering(each.step.added)}
    order = sorted(range(len(versions)), key=lambda column: versions[column].layer)
    holders: list[list[tuple[int, Segment]]] = [[] for _ in range(len(table))]
    for rank, column in enumerate(order):
        nodes = _Nodes(list(chain.path(versions[column])))
        for row, start in zip(table.row_numbers[column], table.columns[column].starts, strict=True):
            holders[row].append((rank, nodes.oldest(start, 1)[0]))

    filled = [set(table.row_numbers[column]) for column in order]

    def is_lost(row: int, rank: int, bounds: tuple[int, int]) -> bool:
        after = bisect_right(holders[row], rank, key=lambda holder: holder[0])
        before, later = holders[row][after - 1 : after], holders[row][after : after + 1]
        layer = versions[order[rank]].layer
        if any(lost.get(each, layer + 1) > layer for _, each in before):
            return False
        if any(each not in regained for _, each in later):
            return False
        is_told = any(abs(other - rank) == 1 for other, _ in before + later)
        beside = filled[max(rank - 1, 0) : rank] + filled[rank + 1 : rank + 2]
        is_inner = bounds[0] >= 0 and bounds[1] < len(table)
        return is_told or not is_inner or not any(rows.isdisjoint(bounds) for rows in beside)

    for rank, column in enumerate(order):
        for start, end in pairwise([-1, *table.row_numbers[column], len(table)]):
            if any(is_lost(row, rank, (start, end)) for row in range(start + 1, end)):
                table.lacunae[column].update(range(start + 1, end))


def _mark_given_lacunae(table: Table, chain: Chain) -> None:
    """An editor's table tells a lacuna from an omission beside it, which operations cannot."""
    rows = {
        key: numbers[word]
        for column, numbers in zip(table.columns, table.row_numbers, strict=True)
        for word, key in column.given.items()
    }
    for markup in chain.marking.items.values():
        group, number, lost = map(markup.annotations.get, ("group", "row", "lacunae"))
        if markup.name != ROW or type(group) is not int or type(number) is not int:
            continue
        if isinstance(lost, list) and (row := rows.get((group, number))) is not None:
            for column, lacunae in zip(table.columns, table.lacunae, strict=True):
                if group in column.closed:
                    (lacunae.add if column.name in lost else lacunae.discard)(row)
