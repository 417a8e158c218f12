"""Genetic editions in a graph. docs/python.md describes everything that is exported here."""

from gve_graph.model.errors import (
    ConflictError,
    DatabaseError,
    GveError,
    InputError,
    LimitError,
    NotFoundError,
)
from gve_graph.project import Progress, Project, check, connect

__all__ = [
    "ConflictError",
    "DatabaseError",
    "GveError",
    "InputError",
    "LimitError",
    "NotFoundError",
    "Progress",
    "Project",
    "check",
    "connect",
]
