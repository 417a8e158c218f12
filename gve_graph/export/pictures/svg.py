"""Writes SVG with a layout of its own for each kind of graph."""

from itertools import pairwise
from typing import NamedTuple

from gve_graph.export.about import credit
from gve_graph.export.pictures.captions import shortened
from gve_graph.export.pictures.diagram import Diagram
from gve_graph.export.pictures.layers import Slot, lay_out
from gve_graph.export.pictures.lettering import note_lines, visible, wrapped
from gve_graph.export.pictures.shapes import (
    ACCENT,
    GREY,
    INK,
    SERIF,
    TextBlock,
    VertexBox,
    arrowhead,
    line,
)
from gve_graph.export.pictures.svg_metadata import svg_metadata
from gve_graph.export.xml_text import escape

_MARGIN = 24
_ARROW = 7


class _Drawing(NamedTuple):
    elements: list[str]
    width: float
    height: float


def write_svg(diagram: Diagram) -> str:
    draw = {"chain": _chain, "variants": _chain, "versions": _versions}.get(diagram.kind, _tree)
    drawing = draw(diagram)
    inner = max(drawing.width, 340)
    title = TextBlock(wrapped(shortened(diagram.title, 200), inner / 21), 21, INK, SERIF)
    sentences = (
        shortened(sentence, 600)
        for sentence in (credit(diagram.metadata), *diagram.caption)
        if sentence
    )
    caption = TextBlock(
        [part for text in sentences for part in wrapped(text, min(inner / 12, 60))], 12
    )
    top = _MARGIN + title.height + 4 + caption.height + 22
    width, height = round(inner + 2 * _MARGIN), round(top + drawing.height + _MARGIN)
    left = _MARGIN + (inner - drawing.width) / 2 * (draw is _chain)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" role="img">',
        f"<title>{escape(visible(diagram.title))}</title>",
        f"<desc>{escape(visible(' '.join(diagram.caption)))}</desc>"
        + svg_metadata(diagram.metadata),
        f'<rect width="{width}" height="{height}" fill="#fff"/>',
        title.draw(_MARGIN, _MARGIN),
        caption.draw(_MARGIN, _MARGIN + title.height + 4),
        f'<g transform="translate({left:.1f} {top:.1f})">',
        *drawing.elements,
        "</g>",
        "</svg>\n",
    ]
    return "\n".join(parts)


def _chain(diagram: Diagram) -> _Drawing:
    boxes = [VertexBox(vertex, diagram.kind) for vertex in diagram.vertices]
    upper, lower = [0] * len(boxes), [0] * len(boxes)
    for edge in diagram.edges:
        lower[min(edge.source, edge.target)] += 1
        upper[max(edge.source, edge.target)] += 1
    for box, *counts in zip(boxes, upper, lower, strict=True):
        box.width = max(box.width, 12 * max(counts) + 8)  # The box needs room for its arrowheads.
    labels = [
        TextBlock(note_lines(edge.label, 9), colour=INK if edge.main else GREY)
        for edge in diagram.edges
    ]
    layers = lay_out(
        diagram,
        [(box.width, box.height) for box in boxes],
        [(label.width, label.height + 2) for label in labels],
    )
    elements = []
    for edge, label, route in zip(diagram.edges, labels, layers.routes, strict=True):
        elements.append(_link(route, down=edge.source < edge.target, heavy=edge.main))
        slot = route[1]
        elements.append(
            label.draw(slot.x - slot.width / 2, slot.y - label.height / 2, centred=True)
        )
    elements += [box.draw(slot.x, slot.y) for box, slot in zip(boxes, layers.boxes, strict=True)]
    return _Drawing(elements, layers.width, layers.height)


def _link(route: list[Slot], *, down: bool, heavy: bool) -> str:
    """Draws a link: straight through each row, curved between rows, and broken by its label."""
    first, label, last = route[0], route[1], route[-1]
    xs = [slot.x for slot in route]
    xs[0] = _ports(first, list(first.below))[label]
    xs[-1] = _ports(last, list(last.above))[route[-2]]
    top, bottom = first.y + first.height / 2, last.y - last.height / 2
    path = f"M{xs[0]:.1f} {top + _ARROW * (not down):.1f}"
    for (high, from_x), (low, to_x) in pairwise(zip(route, xs, strict=True)):
        start = high.y + high.reach + _ARROW * (high is first and not down)
        end = low.y - low.reach - _ARROW * (low is last and down)
        middle = (start + end) / 2
        path += f"V{start:.1f}C{from_x:.1f} {middle:.1f} {to_x:.1f} {middle:.1f} "
        path += f"{to_x:.1f} {end:.1f}"
        if low is label:
            path += f"V{low.y - low.height / 2:.1f}m0 {low.height:.1f}"
    path += f"V{bottom - _ARROW * down:.1f}"
    tip = (xs[-1], bottom) if down else (xs[0], top)
    return line(path, heavy=heavy) + arrowhead(*tip, down=down, heavy=heavy)


def _ports(box: Slot, others: list[Slot]) -> dict[Slot, float]:
    """Finds where each line meets one side of the box, as near its own course as there is room."""
    others.sort(key=lambda slot: slot.x)
    ports = {}
    least = box.x - box.width / 2 + 10
    for number, other in enumerate(others, 1):
        most = box.x + box.width / 2 - 10 - 12 * (len(others) - number)
        ports[other] = min(max(other.x, least), most)
        least = ports[other] + 12
    return ports


def _children(diagram: Diagram) -> list[list[int]]:
    children: list[list[int]] = [[] for _ in diagram.vertices]
    for edge in diagram.edges:
        children[edge.source].append(edge.target)
    return children


def _tree(diagram: Diagram) -> _Drawing:
    """Draws a tree from left to right. Each subtree has a band, with its root in the middle."""
    boxes = [VertexBox(vertex, diagram.kind) for vertex in diagram.vertices]
    children = _children(diagram)
    bands = [box.height + 12 for box in boxes]
    for place in reversed(range(len(boxes))):
        bands[place] = max(bands[place], sum(bands[child] for child in children[place]))
    lefts, ys = [0.0] * len(boxes), [bands[0] / 2] * len(boxes)
    elements = []
    for place, box in enumerate(boxes):
        right, y = lefts[place] + box.width, ys[place]
        gap = min(26 + bands[place] // 20, 64) if len(children[place]) > 1 else 14
        top = y - sum(bands[child] for child in children[place]) / 2
        for child in children[place]:
            lefts[child], ys[child] = right + gap, top + bands[child] / 2
            top += bands[child]
            drop = ys[child] - y
            curve = f"c{gap / 2} 0 {gap / 2} {drop:.1f} {gap} {drop:.1f}"
            elements.append(line(f"M{right:.1f} {y:.1f}{curve}"))
        elements.append(box.draw(right - box.width / 2, y))
    width = max(left + box.width for left, box in zip(lefts, boxes, strict=True))
    return _Drawing(elements, width, bands[0])


def _versions(diagram: Diagram) -> _Drawing:
    """Draws a row per version.

    The longest line of descent runs straight down, past its branches.
    """
    children = _children(diagram)
    sizes = [1] * len(children)
    for edge in reversed(diagram.edges):
        sizes[edge.source] += sizes[edge.target]
    lanes: dict[int, int] = {}
    waiting = [(0, 0)]
    while waiting:
        place, lane = waiting.pop()
        lanes[place] = lane
        if children[place]:
            trunk = max(reversed(children[place]), key=sizes.__getitem__)
            waiting.append((trunk, lane))
            waiting += [(child, lane + 1) for child in reversed(children[place]) if child != trunk]

    made_by = {edge.target: edge for edge in diagram.edges}
    tags = [TextBlock([visible(vertex.text)], 13, INK) for vertex in diagram.vertices]
    tags_left = 20 * max(lanes.values()) + 24
    words_left = tags_left + max(tag.width for tag in tags) + 14
    points: dict[int, tuple[float, float]] = {}
    links, nodes = [], []
    top = width = 0.0
    for place, lane in lanes.items():
        vertex, arrival = diagram.vertices[place], made_by.get(place)
        x, y = points[place] = 6 + 20 * lane, top + 10
        if arrival:
            from_x, from_y = points[arrival.source]
            bend = f"V{y - 14:.1f}q0 14 14 14H{x}" if from_x != x else f"V{y:.1f}"
            links.append(line(f"M{from_x} {from_y:.1f}{bend}"))
        words = TextBlock(note_lines(arrival.label if arrival else "base text", 28), 15, INK, SERIF)
        stage = TextBlock(note_lines(vertex.note and f"Stage: {vertex.note}", 34), 12, ACCENT)
        look = f'r="5.5" fill="{ACCENT}"' if vertex.note else f'r="4" fill="#fff" stroke="{GREY}"'
        nodes.append(
            f'<g class="node {vertex.role}"><circle cx="{x}" cy="{y:.1f}" {look}/>'
            + tags[place].draw(tags_left, top + 2)
            + words.draw(words_left, top)
            + stage.draw(words_left, top + words.height)
            + "</g>"
        )
        top += words.height + stage.height + 10
        width = max(width, words_left + words.width, words_left + stage.width)
    return _Drawing(links + nodes, width, top - 10)
