"""Pictures of a chain: one description of a graph, written as DOT, SVG, Mermaid or GraphML."""

from gve_graph.export.pictures.picture import Picture

__all__ = ["Picture"]
