"""Genetic editions in a graph. docs/python.md describes everything that is exported here."""

from gve_graph.model.errors import (
    BusyError,
    ConflictError,
    DatabaseError,
    GveError,
    InputError,
    LimitError,
    NotFoundError,
    StaleError,
)
from gve_graph.project import Project, check, connect
from gve_graph.project.access import Progress
from gve_graph.project.results import Recipe
from gve_graph.settings import Settings

__all__ = [
    "BusyError",
    "ConflictError",
    "DatabaseError",
    "GveError",
    "InputError",
    "LimitError",
    "NotFoundError",
    "Progress",
    "Project",
    "Recipe",
    "Settings",
    "StaleError",
    "check",
    "connect",
]
