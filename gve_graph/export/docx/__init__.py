"""Writes the way from one version to another as a Word file with tracked changes.

`stretches` lays both versions out as one text, `body` writes that, and `package` packs the file.
"""

from dataclasses import replace

from gve_graph.export.components import Component
from gve_graph.export.context import Context
from gve_graph.export.docx.body import Body
from gve_graph.export.docx.package import packed
from gve_graph.export.docx.stretches import stretches_between
from gve_graph.export.left_out import warn_of_left_out
from gve_graph.export.tree import Node
from gve_graph.files.saving import BinaryDocument


class Docx(Component):
    """Rejecting all changes gives the first chosen version, and accepting all the preferred one."""

    def __call__(self, root: Node, context: Context) -> str:
        chain, new = context.chain, context.preferred
        old = next((version for version in context.versions if version is not new), new)
        body = Body(chain, stretches_between(chain, old, new))
        text = body.document()
        heading = (
            replace(chain.heading, title=context.title) if chain.heading.places else chain.heading
        )
        content = packed(text, body.comments(), heading)
        warn_of_left_out(context, body.left_out())
        return BinaryDocument.of(text, content)
