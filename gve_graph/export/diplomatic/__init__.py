"""Draws the diplomatic sheet: a picture of the manuscript with its revisions in place."""

from gve_graph.export.diplomatic.sheet import Sheet

__all__ = ["Sheet"]
