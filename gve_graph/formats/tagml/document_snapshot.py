"""Makes a snapshot of a document. First branches become the base text, and others operations."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from gve_graph.formats.tagml import layout
from gve_graph.formats.tagml.document import FORK, JOIN, SIGN, SIGNS, Document, Mark
from gve_graph.formats.tagml.layout import Cell, Item, Point, Sign
from gve_graph.formats.tagml.layout_document import PART_OF
from gve_graph.formats.tagml.lifetimes import ALWAYS, Lifetime, point_covers
from gve_graph.formats.tagml.readings import Readings, first_cells
from gve_graph.model.collector import collector_paused
from gve_graph.model.limits import DEFAULT_MAX_LINKS
from gve_graph.model.markup.extents import Range
from gve_graph.model.operations import REMOVALS, NodeId, Operation
from gve_graph.model.run.markup_placing import too_much_markup
from gve_graph.model.snapshot import Snapshot
from gve_graph.model.spans import join_spans
from gve_graph.model.stated_markup import Markup, MarkupSet, Placed, Recorded, Scheme, Stated

_MAX_SPANS = 10 * DEFAULT_MAX_LINKS


@collector_paused()
def snapshot_from(document: Document, *, bare: bool = False) -> Snapshot:
    """Make the snapshot. `bare` records that an export may leave branches without markup."""
    items, offsets = _items(document)
    base = first_cells(items, layout.variations_in(items), 0, len(items))
    next_id = 1
    for cell in (items[position] for position in base):
        assert isinstance(cell, Cell)
        cell.first, next_id = next_id, next_id + len(cell.text)
    readings = Readings(items, base, next_id, 0)
    text = "".join([readings.cells[position].text for position in base])
    optional: dict[int, list[Range]] = defaultdict(list)
    for mark in document.marks:
        if mark.optional and mark.start < mark.end:
            ranges = [(bisect_left(offsets, a), bisect_left(offsets, b)) for a, b in mark.ranges]
            optional[ranges[-1][1] - 1] += ranges
    readings.visit_readings(0, len(items), optional)
    layout.note_holders(items, offsets, document.markup)
    stored = {
        "layout": layout.stored_form(items),
        "operations": len(readings.operations),
        "sum": layout.checksum(len(text), map(_summary, readings.operations)),
        "schemas": document.schemas,
        "optional": sum(mark.optional for mark in document.marks),
        "source": "bare" if bare else "tagml",
    }
    scheme = Scheme(dict(document.layers), dict(document.namespaces), {layout.KEY: stored})
    placed = list(_placed(document, items, offsets, readings))
    return Snapshot(text, readings.operations, markup=MarkupSet(placed, scheme))


def markup_from(mark: Mark) -> Markup:
    extra: dict[str, Any] = {"optional": True} if mark.optional else {}
    extra |= {"suffix": mark.suffix} if mark.suffix else {}
    known = mark.name, mark.layers, mark.annotations, mark.milestone, mark.number
    return Markup(*known, mark.parents, extra)


def _summary(operation: Operation) -> tuple[Any, int, int]:
    at, removes = operation.at, operation.kind in REMOVALS
    first = at.node_id if removes and isinstance(at, NodeId) else 0
    return operation.kind, first, len(operation.value or "")


def _items(document: Document) -> tuple[list[Item], list[int]]:
    """Cut the text at signs, empty marks and optional markup. Return items and their offsets."""
    text = document.text
    cuts = {0, len(text)}
    cuts.update(offset for found in SIGN.finditer(text) for offset in found.span())
    points: dict[int, list[Point]] = defaultdict(list)
    for mark in document.marks:
        if mark.start == mark.end:
            points[mark.start].append(Point.of(mark))
        elif mark.optional:
            cuts.update(offset for part in mark.ranges for offset in part)
    items: list[Item] = []
    offsets: list[int] = []
    ordered = sorted(cuts.union(points))
    for start, end in zip(ordered, [*ordered[1:], len(text)], strict=True):
        items += points.get(start, ())
        if piece := text[start:end]:
            items.append(Sign(piece) if piece in SIGNS else Cell(0, piece))
        offsets += [start] * (len(items) - len(offsets))
    return items, offsets


def _placed(
    document: Document, items: list[Item], offsets: list[int], readings: Readings
) -> Iterator[Placed]:
    cells = list(readings.cells.values())
    starts = [offsets[position] for position in readings.cells]
    lives = [(c.first, [(c.layer, readings.removed_in[n])]) for n, c in readings.cells.items()]
    branches = _branch_layers(items, readings)
    following, spent = layout.next_cells(items), 0
    for mark in _with_whole_notes(document.markup):
        spans = []
        for start, end in mark.ranges:
            for slot in range(max(0, bisect_right(starts, start) - 1), bisect_left(starts, end)):
                cell, offset = cells[slot], starts[slot]
                first, last = max(start - offset, 0), min(end - offset, len(cell.text))
                spans += [(cell.first + first, last - first)] * (first < last)
        if (spent := spent + len(spans)) > _MAX_SPANS:
            raise too_much_markup()
        if spans:
            yield markup_from(mark), Stated(join_spans(spans))
        else:
            position = bisect_left(offsets, mark.start)
            covers = point_covers(branches[position], lives, following[position])
            yield markup_from(mark), Recorded(tuple(covers))


def _with_whole_notes(marks: Iterable[Mark]) -> list[Mark]:
    """Join the pieces into which an export cut a note, or it would be read as several notes."""
    joined: dict[object, Mark] = {}
    firsts: dict[int, int] = {}
    for mark in marks:
        annotations = dict(mark.annotations)
        whole = annotations.pop(PART_OF, None)
        is_note = mark.name == "note" and "content" in annotations and not mark.layers
        if not (is_note and isinstance(whole, int)):
            joined[mark] = mark
        elif whole in joined:
            joined[whole].ranges += mark.ranges
            firsts[mark.number] = joined[whole].number
        else:
            joined[whole] = replace(mark, annotations=annotations, ranges=list(mark.ranges))
    for mark in joined.values() if firsts else ():
        mark.parents = {layer: firsts.get(n, n) for layer, n in mark.parents.items()}
    return list(joined.values())


def _branch_layers(items: list[Item], readings: Readings) -> list[Lifetime]:
    """Return for each position the layers in which the branch before it is the reading."""
    found, stack = [], [ALWAYS]
    for position, item in enumerate(items):
        found.append(stack[-1])
        if not isinstance(item, Sign):
            continue
        if item.text != FORK:
            stack.pop()
        if item.text != JOIN:
            since, until = stack[-1][0]
            following = readings.variations[position].branch_end(position)
            since = readings.entered.get(position, since)
            stack.append([(since, readings.entered.get(following, until))])
    return [*found, ALWAYS]
