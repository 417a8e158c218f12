"""Renders a version as plain text."""

from itertools import groupby

from gve_graph.export.components import Component
from gve_graph.export.context import Context
from gve_graph.export.tree import END_OF_LINE, Node
from gve_graph.model.chain.node_features import DELETED
from gve_graph.model.metadata import names_in


class PlainText(Component):
    """Writes the exact text, under a heading if several versions are chosen.

    Where the builder restored removed text, that text stands between the two marks.
    """

    deleted_before: str = "{"
    deleted_after: str = "}"

    def __call__(self, branch: Node, context: Context) -> str:
        parts = []
        for layer, nodes in groupby(context.line_of(branch), _struck_in):
            text = "".join(n.text + "\n" if n.feature(END_OF_LINE) else n.text for n in nodes)
            parts.append(self.deleted_before + text + self.deleted_after if layer else text)
        if len(context.versions) > 1:
            version = context.version_of(branch)
            names = names_in(context.chain.heading.all_metadata(), "stage")
            stage = f" ({names.get(version.stage, version.stage)})" if version.stage else ""
            parts = [f"== {version.tag}{stage} ==\n", *parts, "\n"]
        return "".join(parts)


def _struck_in(node: Node) -> int:
    struck = node.feature(DELETED)
    return struck.layer if struck else 0
