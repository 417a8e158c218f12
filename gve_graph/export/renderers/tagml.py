"""Renders TAGML from the chain and its markup, not from the tree."""

from gve_graph.export.components import Component
from gve_graph.export.context import Context
from gve_graph.export.tree import Node
from gve_graph.formats.tagml.standalone import export


class Tagml(Component):
    """Writes all versions as variation, unless just one of several is chosen."""

    def __call__(self, root: Node, context: Context) -> str:
        chosen, known = context.versions, context.chain.versions
        if 1 < len(chosen) < len(known):
            context.warnings.append("TAGML shows one version or all, so all are written")
        written = export(context.chain, chosen[0] if len(chosen) == 1 < len(known) else None)
        context.warnings += written.warnings
        return written.text
