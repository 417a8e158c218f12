"""Renders nested two-way `app`, from the binary projection."""

from bisect import bisect_left, bisect_right
from operator import itemgetter

from gve_graph.export.components import Component
from gve_graph.export.context import Context
from gve_graph.export.tei.inline_markup import InlineMarkup
from gve_graph.export.tei.pointers import Pointers
from gve_graph.export.tree import Node, walk
from gve_graph.model.chain.chain import Revised, Version, route
from gve_graph.model.chain.segments import Segment
from gve_graph.model.compare.struck_text import restore_deleted
from gve_graph.model.errors import InputError, LimitError
from gve_graph.model.operations import WITH_TARGET, Kind

_DEEPEST = 120
"""Each `app` nests two elements, and XML parsers stop at 256."""

_OFFSET = itemgetter(0)


class Nested(Component):
    """Writes the versions as nested `app` elements with two readings each.

    A version that ends where others go on takes an empty reading. The innermost reading of a
    version names the operations that led to it, and two `anchor`s in its text mark where each of
    its moves took text from and to.
    """

    def __call__(self, root: Node, context: Context) -> str:
        content, markup = _Writer(root, context).content(root, 0, 0), InlineMarkup.of(context)
        return markup.finish(f"<ab>{content}{markup.ending(context.preferred)}</ab>")


class _Writer:
    def __init__(self, root: Node, context: Context) -> None:
        self._context = context
        self._pointers = Pointers.of(context)
        self._below: dict[Node, list[Version]] = {}
        for node in reversed(list(walk(root))):
            ends = [context.chain.tags[tag] for tag in node.tags]
            if len(node.children) > 2 or not (ends or node.children):
                raise InputError('"tei-nested" needs a binary tree', 'the tree filter "binary"')
            self._below[node] = ends + [v for child in node.children for v in self._below[child]]
        self._steps = {v: route(context.chosen_ancestor(v), v)[1] for v in context.versions}
        self._anchors = {version: self._move_ends(version) for version in context.versions}

    def content(self, node: Node, offset: int, depth: int) -> str:
        """Writes the tree below a node. It recurses only at forks, whose depth is limited."""
        parts = []
        while True:
            parts.append(self._text(node, offset))
            offset += len(node.text)
            if len(node.children) != 1 or node.tags:
                break
            node = node.children[0]
        if not node.children:
            return "".join(parts)
        if depth == _DEEPEST:
            problem = f"these versions would nest app more than {_DEEPEST} deep"
            raise LimitError(problem, "fewer of them with --versions, or --to tei-parallel")
        readings = [
            self._reading(self._below[child], self.content(child, offset, depth + 1))
            for child in node.children
        ]
        if node.tags:
            readings.append(self._reading([self._context.chain.tags[t] for t in node.tags], ""))
        readings.sort(key=lambda reading: not reading.startswith("<lem"))
        return f"{''.join(parts)}<app>{''.join(readings)}</app>"

    def _reading(self, versions: list[Version], content: str) -> str:
        versions = sorted(versions, key=lambda version: version.layer)
        attributes = self._pointers.wit(versions)
        if not content.endswith("</app>"):
            steps = [step for version in versions for step in self._steps[version]]
            attributes += self._pointers.of_operations(list(dict.fromkeys(steps)))
        name = "lem" if self._context.preferred in versions else "rdg"
        return f"<{name}{attributes}>{content}</{name}>"

    def _text(self, node: Node, offset: int) -> str:
        """Writes a node's text with its anchors. Those at a version's end go in its last node."""
        end, tags = offset + len(node.text), node.tags
        anchors: list[tuple[int, str]] = []
        for version in self._below[node]:
            if own := self._anchors[version]:
                stop = bisect_right if version.tag in tags else bisect_left
                anchors += own[bisect_left(own, offset, key=_OFFSET) : stop(own, end, key=_OFFSET)]
        preferred, markup = self._context.preferred, InlineMarkup.of(self._context)
        shown = preferred if preferred in self._below[node] else self._below[node][0]

        def text(start: int, stop: int) -> str:
            part = node.text[start - offset : stop - offset]
            return markup.text(part, shown, start, main=shown is preferred)

        parts = []
        done = offset
        for position, anchor in sorted(anchors):
            parts += [text(done, position), anchor]
            done = position
        return "".join(parts) + text(done, end)

    def _move_ends(self, version: Version) -> list[tuple[int, str]]:
        moves = {v.layer: v for v in self._steps[version] if v.step.operation.kind in WITH_TARGET}
        if not moves:
            return []
        chain = self._context.chain
        # Where each segment stood: by the layer that struck it, or as live text beyond all layers.
        stood: dict[Segment, dict[int, int]] = {}
        offset = 0
        for segment, struck in restore_deleted(chain, version):
            stood.setdefault(segment, {})[struck.layer if struck else len(chain.versions)] = offset
            offset += 0 if struck else segment.size
        anchors = []
        for layer, move in moves.items():
            for spans in filter(None, (move.step.passage, move.step.other)):
                places = stood[chain.segments[spans[0].first]]
                arrival = places[min(later for later in places if later > layer)]
                anchors += self._pair(move, places[layer], arrival)
        return sorted(anchors)

    def _pair(self, move: Revised, left: int, arrived: int) -> list[tuple[int, str]]:
        operation = self._pointers.operations[move]
        source, target = (self._pointers.new(f"{operation}-{end}") for end in ("from", "to"))
        kind = "swap" if move.step.operation.kind is Kind.SWAP else "move"
        return [
            (
                position,
                f'<anchor xml:id="{own}" type="{kind}" subtype="{end}" corresp="#{other}"'
                f' source="#{operation}"/>',
            )
            for position, end, own, other in (
                (left, "from", source, target),
                (arrived, "to", target, source),
            )
        ]
