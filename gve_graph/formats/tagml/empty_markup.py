"""Gives each markup that covers no text its place in a layout."""

from collections import defaultdict

from gve_graph.formats.tagml.document import JOIN
from gve_graph.formats.tagml.layout import (
    Cell,
    Item,
    Layout,
    Point,
    Sign,
    next_cells,
    segment_of,
    variations_in,
)
from gve_graph.model.chain.chain import Chain
from gve_graph.model.chain.segments import END
from gve_graph.model.images import is_zone


def with_points(layout: Layout) -> list[Item]:
    """Return the layout's items with a point for each empty markup.

    A stored point stays only if the chain still has its markup there, since the numbers of removed
    markup are used again.
    """
    chain, items, covers = layout.chain, layout.items, layout.chain.marking.covers
    cells = [item for item in items if isinstance(item, Cell)]
    with_text, overwritten = set[int](), set[int]()
    for cell in cells:
        held = covers.held(segment_of(chain, cell.first), cell.layer)
        (overwritten if cell.gone else with_text).update(held)
    stands = {
        number: [(covers.table[segment][-number][0], segment.first) for segment in anchors]
        for number, markup in chain.marking.items.items()
        if number not in with_text
        and not is_zone(markup)
        and (anchors := covers.members.get(-number))
    }

    def next_node(passed: int, layer: int) -> int:
        later = (cells[n] for n in range(passed, len(cells)))
        return next((cell.first for cell in later if layout.is_in(cell, layer)), END)

    kept: list[Item] = []
    passed = 0
    for item, onward in zip(items, next_cells(items), strict=False):
        passed += isinstance(item, Cell)
        if isinstance(item, Point) and (number := item.number):
            places = (min(stands[number]), max(stands[number])) if number in stands else ()
            # A commit may have made a rival branch of the text that once followed.
            fits = number in overwritten or any(
                next_node(start, layer) == at for start in (onward, passed) for layer, at in places
            )
            if number in with_text or not fits:
                continue
            stands.pop(number, None)
        kept.append(item)
    wanted = {number: min(places) for number, places in stands.items()}
    return _inserted(layout, kept, wanted) if wanted else kept


def ancestors(chain: Chain, number: int) -> tuple[int, ...]:
    """Return the numbers of a markup's parents, of their parents, and so on."""
    items, found, waiting = chain.marking.items, {}, [number]
    while waiting:
        markup = items.get(waiting.pop())
        new = [n for n in (markup.parents or {}).values() if n not in found] if markup else []
        found.update(dict.fromkeys(new))
        waiting += new
    return tuple(found)


def _inserted(layout: Layout, items: list[Item], wanted: dict[int, tuple[int, int]]) -> list[Item]:
    """Add points. `wanted` has each markup's first layer, and the node after it in that layer."""
    positions: dict[int, list[tuple[int, Cell]]] = defaultdict(list)
    for position, item in enumerate(items):
        if isinstance(item, Cell):
            positions[item.first].append((position, item))
    variations, members = variations_in(items), layout.chain.marking.covers.members
    before: dict[int, list[Item]] = defaultdict(list)
    for number, (layer, anchor) in sorted(wanted.items()):
        here = (n for n, cell in positions.get(anchor, ()) if layout.is_in(cell, layer))
        position = next(here, len(items))
        # Markup that outlasts the text after it stands before that text's variation.
        while len(members[-number]) > 1 and position and _opens(items[position - 1]):
            position = variations[position - 1].signs[0]
        before[position].append(Point(number, ancestors(layout.chain, number)))
    placed = [new for n, item in enumerate(items) for new in (*before.get(n, ()), item)]
    return placed + before.get(len(items), [])


def _opens(item: Item) -> bool:
    return isinstance(item, Sign) and item.text != JOIN
