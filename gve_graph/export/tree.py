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

    `spans` holds the IDs of its characters. In a node that is `merged`, a feature may have
    come from only some of them.
    """

    text: str = ""
    spans: Sequence[Span] = ()
    features: Sequence[SegmentFeature] = ()
    children: list["Node"] = field(default_factory=list)
    merged: bool = False

    def feature(self, name: str) -> SegmentFeature | None:
        for feature in self.features:
            if feature.name == name:
                return feature
        return None

    @property
    def tags(self) -> list[str]:
        """The version that a branch root starts, or those that end here in a projection."""
        return [f.value for f in self.features if f.name == VERSION_TAG and f.value and not f.layer]

    @property
    def is_deleted(self) -> bool:
        return self.feature(DELETED) is not None

    def cut(self, start: int, end: int) -> "Node":
        """A childless node with the characters from `start` up to `end`."""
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
    """The root and all below it, each parent before its children."""
    waiting = [root]
    while waiting:
        node = waiting.pop()
        yield node
        waiting.extend(reversed(node.children))


def hang(root: Node, nodes: Iterable[Node]) -> Node:
    """Make a linear tree: each node becomes the only child of the one before."""
    last = root
    for node in nodes:
        last.children = [node]
        last = node
    last.children = []
    return root
