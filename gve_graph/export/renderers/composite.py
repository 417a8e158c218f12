"""The wrapper that lets a renderer for one version's tree render them all."""

from gve_graph.export.components import Component, Renderer
from gve_graph.export.context import Context
from gve_graph.export.tree import Node
from gve_graph.export.xml_text import as_text


class RenderEachVersion(Component):
    """Renders each branch with `renderer`, and joins the results."""

    renderer: Renderer
    before: str = ""
    between: str = "\n"
    after: str = ""
    preferred_first: bool = False

    def __call__(self, root: Node, context: Context) -> str:
        branches = context.branches(root)
        if self.preferred_first:
            branches.sort(key=lambda pair: pair[0] is not context.preferred)
        parts = [as_text(self.renderer(branch, context)) for _, branch in branches]
        return self.before + self.between.join(parts) + self.after
