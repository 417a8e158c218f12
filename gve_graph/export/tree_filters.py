"""The second stage: filters that work on one version's linear tree, and their wrapper."""

from collections.abc import Iterator
from functools import cache

from pydantic import Field

from gve_graph.export.components import Component, TreeFilter
from gve_graph.export.context import Context
from gve_graph.export.text_filters import Replace
from gve_graph.export.tree import END_OF_LINE, Node, make_linear
from gve_graph.model.chain.node_features import SegmentFeature
from gve_graph.model.spans import Span, join_spans

_LINE_END = SegmentFeature(END_OF_LINE, None)


class FilterEachVersion(Component):
    """Applies `filter` to each branch of the tree of all versions."""

    filter: TreeFilter

    def __call__(self, root: Node, context: Context) -> Node:
        root.children = [self.filter(branch, context) for _, branch in context.branches(root)]
        return root


class Merge(Component):
    """Joins neighbours whose relevant features are equal. Struck and live text never join.

    Values are compared as they are on each node's first character, after `value_filters`.
    """

    features: list[str] | None = None
    value_filters: list[Replace] = Field(default_factory=list)
    break_at_line_feed: bool = True

    def __call__(self, branch: Node, context: Context) -> Node:
        return make_linear(branch, map(_joined, self._groups(context.line_of(branch))))

    def _groups(self, nodes: list[Node]) -> Iterator[list[Node]]:
        @cache
        def filtered(value: str | None) -> str | None:
            for value_filter in self.value_filters:
                value = value and value_filter.apply(value)
            return value

        relevant, breaks = self.features, self.break_at_line_feed
        group: list[Node] = []
        current: set[tuple[str, str | None]] = set()
        struck = False
        for whole in nodes:
            for node in _after_line_feeds(whole) if breaks and "\n" in whole.text else (whole,):
                key = {
                    (feature.name, filtered(feature.value_at()))
                    for feature in node.features
                    if relevant is None or feature.name in relevant
                }
                deleted = node.is_deleted
                if group and (deleted != struck or (key != current and not self._neutral(node))):
                    yield group
                    group = []
                if not group:
                    current, struck = key, deleted
                group.append(node)
                if (breaks and node.text.endswith("\n")) or _LINE_END in node.features:
                    yield group
                    group = []
        if group:
            yield group

    def _neutral(self, node: Node) -> bool:
        return False


class WhitespaceMerge(Merge):
    """Merges as `merge` does, but whitespace joins the node before it and loses its own features.

    That gives fewer and longer nodes, and leaves added spaces unmarked. Removed spaces stay struck,
    or the text would change.
    """

    def _groups(self, nodes: list[Node]) -> Iterator[list[Node]]:
        for node in nodes:
            if node.text.isspace() and not node.is_deleted:
                node.features = [feature for feature in node.features if feature == _LINE_END]
        return super()._groups(nodes)

    def _neutral(self, node: Node) -> bool:
        return node.text.isspace() and not node.is_deleted


class SplitLines(Component):
    """Takes the line feeds out of live text, and marks each line's last node `eol-tail`."""

    def __call__(self, branch: Node, context: Context) -> Node:
        nodes: list[Node] = []
        for whole in context.line_of(branch):
            if "\n" not in whole.text or whole.is_deleted:
                nodes.append(whole)
                continue
            for node in _after_line_feeds(whole):
                if node.text.endswith("\n"):
                    node.text = node.text[:-1]
                    node.spans = _without_last(list(node.spans))
                    node.features = [*node.features, _LINE_END]
                nodes.append(node)
        return make_linear(branch, nodes)


def _without_last(spans: list[Span]) -> list[Span]:
    if spans:
        first, size = spans.pop()
        spans += [Span(first, size - 1)] * (size > 1)
    return spans


def _after_line_feeds(node: Node) -> list[Node]:
    """Cuts the node after each line feed."""
    text = node.text
    if text.find("\n") == len(text) - 1:
        return [node]
    parts = []
    start = 0
    while start < len(text):
        end = text.find("\n", start) + 1 or len(text)
        parts.append(node.cut(start, end))
        start = end
    return parts


def _joined(group: list[Node]) -> Node:
    node = group[0]
    node.merged = True
    if len(group) > 1:
        features: dict[tuple[str, str | None, int], SegmentFeature] = {}
        for part in group:
            for feature in part.features:
                features.setdefault(feature[:3], feature)
        node.text = "".join([part.text for part in group])
        node.spans = join_spans([span for part in group for span in part.spans])
        node.features = list(features.values())
    return node
