"""The export pipeline: tree builder, tree filters, renderer, text filters.

What is exported here is what a package needs to add components; see docs/pipelines.md.
"""

from gve_graph.export.context import Context
from gve_graph.export.pipeline import render
from gve_graph.export.tree import Node, walk

__all__ = ["Context", "Node", "render", "walk"]
