"""Describes the variant graph, in which each witness is a path through its readings."""

from collections import Counter
from itertools import pairwise

from gve_graph.collate.table import Table
from gve_graph.export.alignment.lacunae import lacunae_of
from gve_graph.export.alignment.tables import table_of
from gve_graph.export.context import Context
from gve_graph.export.pictures.diagram import Diagram, Edge, Role, Vertex
from gve_graph.model.metadata import names_in

_CHARACTERS_PER_NODE = 1_000
"""Texts that are longer than this for each node of the limit are refused without aligning them."""


def describe_variants(diagram: Diagram, context: Context, most_nodes: int) -> None:
    """Gives each reading a vertex. Words that no witness separates share one."""
    characters = sum(version.length for version in context.versions)
    if characters > most_nodes * _CHARACTERS_PER_NODE:
        raise diagram.too_large(f"its versions have {characters:,} characters in all")
    table, base = table_of(context), context.versions.index(context.preferred)
    words, paths = _paths(table, base)
    links: dict[tuple[int, int], list[int]] = {}
    for column, path in enumerate(paths):
        for link in pairwise(path):
            links.setdefault(link, []).append(column)
    leaving, entering = (Counter(link[side] for link in links) for side in (0, 1))
    joined = {
        target: source
        for source, target in links
        if leaving[source] == entering[target] == 1
        if words[source].role == words[target].role and words[source].note == words[target].note
        if words[source].role != "lacuna"
    }
    places: list[int] = []
    for number, word in enumerate(words):
        if number in joined:
            places.append(places[joined[number]])
            diagram.vertices[places[-1]].text += word.text
        else:
            places.append(diagram.add(word))
    for vertex in diagram.vertices:
        vertex.text = vertex.text.strip()
    for (source, target), columns in links.items():
        if target not in joined:
            label, values = _label(table, columns), _witnesses(table, columns)
            diagram.edges.append(
                Edge(places[source], places[target], label, base in columns, values)
            )
    name = context.name_of(context.preferred)
    diagram.caption.append("The variant graph: each witness is a path through its readings.")
    diagram.caption.append(f"The heavy path spells {name}; tinted text is not in {name}.")
    names = names_in(diagram.metadata, "stage")
    if named := [f"{key} = {names[key]}" for key in table.names if key in names]:
        diagram.caption.append(f"Witnesses: {'; '.join(named)}.")


def _paths(table: Table, base: int) -> tuple[list[Vertex], list[list[int]]]:
    """Lists a vertex for each reading of a row and for each lacuna, and each column's path."""
    vertices, paths = [Vertex("start")], [[0] for _ in table.columns]
    lost: dict[int, dict[int, list[int]]] = {}
    for column in range(len(paths)):
        for rows in lacunae_of(table, column):
            lost.setdefault(rows.start, {}).setdefault(rows.stop, []).append(column)

    def add(role: Role, text: str, note: str, row: int, columns: list[int]) -> None:
        for column in columns:
            paths[column].append(len(vertices))
        vertices.append(
            Vertex(role, text, note, {"row": str(row + 1), **_witnesses(table, columns)})
        )

    for number, row in enumerate(table):
        for group in table.readings(row):
            if (cell := row[base if base in group else group[0]]).text:
                note = "transposed" * any(row[n].transposed_with is not None for n in group)
                add("text" if base in group else "added", cell.text, note, number, group)
        for group in lost.get(number, {}).values():
            add("lacuna", "", "", number, group)
    return [*vertices, Vertex("end")], [[*path, len(vertices)] for path in paths]


def _witnesses(table: Table, columns: list[int]) -> dict[str, str]:
    return {"witnesses": ", ".join([table.columns[column].name for column in columns])}


def _label(table: Table, columns: list[int]) -> str:
    """Names the witnesses, or the others if those are far fewer."""
    others = sorted(set(range(len(table.columns))).difference(columns))
    if len(others) + 3 < len(columns):
        return f"all but {_witnesses(table, others)['witnesses']}" if others else "all"
    return _witnesses(table, columns)["witnesses"]
