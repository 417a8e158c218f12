"""The sheet as a picture."""

from gve_graph.export.diplomatic.sheet import Sheet

__all__ = ["Sheet"]
