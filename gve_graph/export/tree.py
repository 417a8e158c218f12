"""The tree that passes through a pipeline. It is as deep as its text is long: never recurse."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from gve_graph.model.chain.node_features import DELETED, SegmentFeature
from gve_graph.model.spans import Span

VERSION_TAG = "v"
END_OF_LINE = "eol-tail"


@dataclass(slots=True, eq=False, repr=False)
class Node:
    """A stretch of text with its features. Roots and forks have no text.

    Args:
        text: The node's characters.
        spans: The IDs of those characters, as runs of consecutive IDs.
        features: The features of the text, each with a `name` and a `value`.
        children: The nodes that follow. In one version's tree, a node has at most one child.
        merged: Whether a filter joined several nodes into this one. If so, a feature may have
            come from only some of the characters.
    """

    text: str = ""
    spans: Sequence[Span] = ()
    features: Sequence[SegmentFeature] = ()
    children: list["Node"] = field(default_factory=list)
    merged: bool = False

    def feature(self, name: str) -> SegmentFeature | None:
        """Returns the node's first feature with a name, or None if it has none.

        Args:
            name: The feature's name, such as `hand`.
        """
        for feature in self.features:
            if feature.name == name:
                return feature
        return None

    @property
    def tags(self) -> list[str]:
        """The tag of the version that starts here, or in a projection of those that end here."""
        return [f.value for f in self.features if f.name == VERSION_TAG and f.value and not f.layer]

    @property
    def is_deleted(self) -> bool:
        """Whether the node is struck text, which the builder's `include_deleted` restores."""
        return self.feature(DELETED) is not None

    def cut(self, start: int, end: int) -> "Node":
        """Returns a new node with a part of this node's text, and no children.

        Args:
            start: The offset in `text` of the first character to keep, from 0.
            end: The offset after the last character to keep.
        """
        spans = []
        offset = 0
        for first, size in self.spans:
            low, high = max(start - offset, 0), min(end - offset, size)
            if low < high:
                spans.append(Span(first + low, high - low))
            offset += size
        features = [
            feature._replace(ordinal=feature.ordinal + start) if feature.ordinal else feature
            for feature in self.features
            if not feature.node_id or any(0 <= feature.node_id - s.first < s.size for s in spans)
        ]
        return Node(self.text[start:end], spans, features, merged=self.merged)


def walk(root: Node) -> Iterator[Node]:
    """Yields a node and all nodes below it, each parent before its children.

    It does not recurse, so it is safe on a tree of any depth.

    Args:
        root: The node to start from.
    """
    waiting = [root]
    while waiting:
        node = waiting.pop()
        yield node
        waiting.extend(reversed(node.children))


def make_linear(root: Node, nodes: Iterable[Node]) -> Node:
    """Makes a linear tree: each node becomes the only child of the one before."""
    last = root
    for node in nodes:
        last.children = [node]
        last = node
    last.children = []
    return root
