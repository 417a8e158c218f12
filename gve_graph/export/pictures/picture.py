"""The renderer that joins a kind of graph to a syntax."""

from typing import Literal

from gve_graph.export.components import Component
from gve_graph.export.context import Context
from gve_graph.export.pictures.graphs import describe
from gve_graph.export.pictures.svg import write_svg
from gve_graph.export.pictures.syntaxes import write_dot, write_graphml, write_mermaid
from gve_graph.export.tree import Node

# DOT and GraphML also feed programs, which take in more than a reader does.
_SYNTAXES = {
    "dot": (write_dot, 5_000),
    "graphml": (write_graphml, 5_000),
    "svg": (write_svg, 400),
    "mermaid": (write_mermaid, 300),
}
_MOST_READINGS = 200_000
"""The nodes of a variant graph for programs, which should take a whole work."""


class Picture(Component):
    """Draws a graph from the chain, not the tree, so it can refuse before any text is built."""

    syntax: Literal["dot", "svg", "mermaid", "graphml"] = "svg"

    def __call__(self, root: Node, context: Context) -> str:
        write, most_nodes = _SYNTAXES[self.syntax]
        if context.graph == "variants" and self.syntax in ("dot", "graphml"):
            most_nodes = _MOST_READINGS
        return write(describe(context, most_nodes))
