"""Tree filters that fold the versions' linear trees into one, sharing common beginnings."""

from gve_graph.export.components import Component
from gve_graph.export.context import Context
from gve_graph.export.tree import VERSION_TAG, Node, make_linear, walk
from gve_graph.model.chain.node_features import SegmentFeature

_CHUNK = 512


class Nary(Component):
    """Makes a trie of the texts, the newest version first.

    A version's last node has its tag as `v`. A node holds a whole run of text up to the next fork
    or end, or with `characters` just one character. Nodes have no other features, since they stand
    for text of several versions.
    """

    characters: bool = False

    def __call__(self, root: Node, context: Context) -> Node:
        trie = Node()
        for version, branch in reversed(context.branches(root)):
            end = _insert(trie, context.text_of(branch))
            end.features = [SegmentFeature(VERSION_TAG, version.tag), *end.features]
        if self.characters:
            for node in [node for node in walk(trie) if len(node.text) > 1]:
                text, children, features = node.text, node.children, node.features
                node.text, node.features = text[0], ()
                last = Node(text[-1], features=features)
                make_linear(node, [*map(Node, text[1:-1]), last])
                last.children = children
        return trie


class Binary(Nary):
    """Makes the trie of `nary`, in which only blank forks branch, each into exactly two."""

    def __call__(self, root: Node, context: Context) -> Node:
        trie = super().__call__(root, context)
        for node in [node for node in walk(trie) if len(node.children) > 1]:
            first, last, *later = node.children
            for branch in later:  # The last child is wrapped in a fork, the new branch second.
                last = Node(children=[last, branch])
            node.children = [Node(children=[first, last])]
        return trie


def _insert(node: Node, text: str) -> Node:
    """Adds the text below `node`, and returns the node at which it ends."""
    done = 0
    while done < len(text):
        child = next((child for child in node.children if child.text[0] == text[done]), None)
        if child is None:
            child = Node(text[done:])
            node.children.append(child)
        shared = _common_length(child.text, text, done)
        if shared < len(child.text):
            rest = Node(child.text[shared:], features=child.features, children=child.children)
            child.text, child.features, child.children = child.text[:shared], (), [rest]
        node, done = child, done + shared
    return node


def _common_length(run: str, text: str, start: int) -> int:
    length = 0
    for step in (_CHUNK, 1):
        while length + step <= len(run) and text.startswith(
            run[length : length + step], start + length
        ):
            length += step
    return length
