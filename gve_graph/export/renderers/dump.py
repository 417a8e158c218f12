"""Renders any tree as an indented listing, for seeing what a pipeline does."""

from collections.abc import Iterator

from gve_graph.export.components import Component
from gve_graph.export.context import Context
from gve_graph.export.tree import Node
from gve_graph.formats.operations.signs import quote
from gve_graph.model.errors import printable

# The depth is also given as a number. Indenting all the way would make the listing quadratic.
_DEEPEST_INDENT = 64


class Dump(Component):
    """Writes a line per node as `[DEPTH.SIBLING] → #ID: text (features)`.

    With `characters`, a node that no filter has merged takes a line per character.
    """

    characters: bool = True

    def __call__(self, root: Node, context: Context) -> str:
        lines = []
        waiting = [(root, 1, 1)]
        while waiting:
            node, depth, sibling = waiting.pop()
            payloads = list(self._payloads(node))
            for left, payload in zip(range(len(payloads), 0, -1), payloads, strict=True):
                sign = "+ ⯈" if left > 1 or node.children else "- ■"
                indent = " " * min(depth - 1, _DEEPEST_INDENT)
                lines.append(f"{indent}{sign} [{depth}.{sibling}]{payload}\n")
                depth, sibling = depth + 1, 1
            numbered = list(enumerate(node.children, 1))
            waiting.extend((child, depth, number) for number, child in reversed(numbered))
        return "".join(lines)

    def _payloads(self, node: Node) -> Iterator[str]:
        first = node.spans[0].first if node.spans else 0
        whole = node.merged or not self.characters or not node.text or not first
        for offset, text in enumerate([node.text] if whole else node.text):
            shown = [
                printable(
                    f.name if f.value is None else f"{f.name}={quote(f.value_at(offset) or '')}"
                )
                for f in node.features
                if whole or f.node_id in (0, first + offset)
            ]
            label = f" → #{first + offset}: " if first else " → " if text else ""
            yield label + printable(text) + (f" ({', '.join(shown)})" if shown else "")
