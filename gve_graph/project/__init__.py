"""What users can do, with a module for each subject. `Project` brings them together."""

from gve_graph.project.importing import check
from gve_graph.project.project import Project, connect

__all__ = ["Project", "check", "connect"]
