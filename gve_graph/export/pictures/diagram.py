"""The description of a graph, from which all four syntaxes are written."""

from dataclasses import dataclass, field
from typing import Literal

from gve_graph.model.chain.chain import Version
from gve_graph.model.errors import LimitError
from gve_graph.model.metadata import Metadata

Role = Literal["start", "end", "root", "fork", "text", "added", "version", "stage", "lacuna"]


@dataclass(slots=True, eq=False)
class Vertex:
    """A vertex. `note` has a segment's IDs, the versions that end at a node, or a stage's name.

    `values` are further facts for programs, which only GraphML holds.
    """

    role: Role
    text: str = ""
    note: str = ""
    values: dict[str, str] = field(default_factory=dict)


@dataclass(slots=True, eq=False)
class Edge:
    """An arrow between two places in the list of vertices. `main` is the preferred version's."""

    source: int
    target: int
    label: str = ""
    main: bool = False
    values: dict[str, str] = field(default_factory=dict)


@dataclass(slots=True)
class Diagram:
    """A graph.

    Its vertices are in reading order, and in a tree each parent precedes its children.
    """

    kind: str
    title: str
    versions: list[Version]
    caption: list[str] = field(default_factory=list)
    vertices: list[Vertex] = field(default_factory=list)
    edges: list[Edge] = field(default_factory=list)
    metadata: Metadata = field(default_factory=dict)

    def add(self, vertex: Vertex) -> int:
        self.vertices.append(vertex)
        return len(self.vertices) - 1

    def too_large(self, reason: str) -> LimitError:
        versions = self.versions
        if len(versions) > 2:
            hint = f"fewer versions, as in --versions {versions[0].tag},{versions[-1].tag}"
        else:
            hint = "--versions with versions that are closer to each other"
        if self.kind == "variants":
            hint += ", or --to alignment-html"
        elif self.kind != "versions":
            hint += ", or --graph versions"
        return LimitError(f"the {self.kind} graph is too large to read: {reason}", hint)
