"""Aligns texts and turns their differences into operations. It imports only the model."""

from gve_graph.collate.options import CollationOptions
from gve_graph.collate.revision import revise
from gve_graph.collate.witness import Witness
from gve_graph.collate.witnesses import collate

__all__ = ["CollationOptions", "Witness", "collate", "revise"]
