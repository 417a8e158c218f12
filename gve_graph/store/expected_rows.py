"""Works out the rows that `read/graphs` must give for a compiled snapshot."""

from typing import Any

from gve_graph.model.chain.segments import END
from gve_graph.store.delta import Compiled
from gve_graph.store.markup_delta import MarkupDelta

GraphRows = dict[str, list[list[Any]]]

_USES = {
    "removes": "REMOVES",
    "adds": "ADDS",
    "moves": "MOVES",
    "annotates": "ANNOTATES",
    "anchors": "ANCHORED_AT",
}
_IMAGE = ("key", "label", "width", "height", "sha256", "url", "service", "name")
_NOTE = ("text", "type", "author", "readings", "terms")


def expected_rows(compiled: Compiled) -> GraphRows:
    """A kind of row that is left out must have none. `True` stands for a node's label."""
    delta = compiled.delta
    names = ["Snapshot", "Start", "End"]
    for kind, column in (("segments", 0), ("versions", 1), ("operations", 2)):
        names += [row[column] for row in delta[kind]]

    def named(kind: str) -> list[list[Any]]:
        return [[names[row[0]], names[row[1]], *row[2:]] for row in delta[kind]]

    sizes = delta["latest"], delta["operation_count"], delta["length"]
    corpus = compiled.id.partition("/")[0]
    return {
        "heading": [[[corpus], *sizes]],
        "vocabulary": [[compiled.terms]],
        "segments": [[*row, True] for row in delta["segments"]],
        "versions": [[*row, True] for row in delta["versions"]],
        "operations": [[*row, True] for row in named("operations")],
        "uses": [[use, *row, None][:5] for kind, use in _USES.items() for row in named(kind)],
        "features": named("features"),
        "links": named("links"),
        "images": [[n, *map(image.get, _IMAGE), True] for n, image in enumerate(compiled.images)],
    } | (
        _markup_rows(compiled.markup, {image["key"] for image in compiled.images})
        if compiled.markup
        else {}
    )


def _markup_rows(delta: MarkupDelta, images: set[str]) -> GraphRows:
    numbers, layers = [row[0] for row in delta["markup"]], delta["layers"]
    segments = ["End" if first == END else first for first in delta["segments"]]
    nodes = [*delta["annotations"], *(row[1:] for row in delta["inner"])]
    owners = {node: owner for owner, node in delta["owners"]}
    first_inner = len(numbers) + len(delta["annotations"])
    owners.update(enumerate((row[0] for row in delta["inner"]), first_inner))

    def number_above(node: int) -> int:
        while node in owners:
            node = owners[node]
        return int(numbers[node])

    ids = {row[2] for row in delta["markup"]} | {row[-1] for row in nodes}
    references = [row[2] for row in delta["annotations"] if row[1] == "reference"]
    parents = {child: [layers[parent]] for child, parent in delta["layer_parents"]}
    return {
        "layers": [[name, parents.get(slot, [])] for slot, name in enumerate(layers)],
        "namespaces": [list(row) for row in delta["namespaces"]],
        "markup": [[*row, True] for row in delta["markup"]],
        "notes": [[numbers[at], *map(note.get, _NOTE)] for at, note in delta["notes"]],
        "zones": [
            [numbers[at], image, *outline, [image] * (image in images)]
            for image, rows in delta["zones"]
            for at, *outline in rows
        ],
        "places": [
            *(
                [name, numbers[at], segments[slot], since, until]
                for name, kind in (("COVERS", "covers"), ("STANDS_BEFORE", "points"))
                for at, slots, since, until in delta[kind]
                for slot in slots
            ),
            *(["DOMINATES", numbers[m], numbers[n], of, None] for m, n, of in delta["dominates"]),
            *(["IN_LAYER", numbers[m], layers[n], None, None] for m, n in delta["in_layer"]),
        ],
        "annotations": [[number_above(at), *row] for at, row in enumerate(nodes, len(numbers))],
        "mentions": [[number_above(at), each] for at, own in delta["mentions"] for each in own],
        "references": [[target, [target] if target in ids else []] for target in references],
    }
