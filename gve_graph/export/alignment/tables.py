"""Aligns the chosen versions word by word, or says that they are too many for that."""

from gve_graph.collate.table import Table, align_versions
from gve_graph.export.context import Context
from gve_graph.export.tree import Node
from gve_graph.model.errors import LimitError

_MOST_VERSIONS = 1_000
_MANY_STEPS, _MANY_CHARACTERS = 250, 2_000_000
"""So many versions that are no stages are an edit history, which identity aligns far faster."""


def table_of(context: Context, root: Node | None = None) -> Table:
    """Aligns the chosen versions, or those of them that the tree still has.

    Raises:
        LimitError: The versions are too many, or have too many words.
    """
    versions = [version for version, _ in context.branches(root)] if root else context.versions
    if len(versions) > _MOST_VERSIONS:
        problem = f"{len(versions):,} versions are chosen, and a table takes {_MOST_VERSIONS:,}"
        hint = f"fewer of them, as in --versions {versions[0].tag},{versions[-1].tag}"
        raise LimitError(problem, hint)
    return align_versions(context.chain, versions)


def table_within_limits(context: Context, root: Node) -> Table | None:
    """Returns no table past the limits, and warns that the caller aligns by identity instead."""
    steps = [version.length for version in context.versions if not version.stage]
    problem = f"{len(steps):,} of the chosen versions are no stages"
    if len(steps) <= _MANY_STEPS or sum(steps) <= _MANY_CHARACTERS:
        try:
            return table_of(context, root)
        except LimitError as error:
            problem = error.problem
    instead = "so they are aligned by the identity of their characters, and not word by word"
    context.warnings.append(f"{problem}, {instead}")
    return None
