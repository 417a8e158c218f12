"""What all stages of one export share."""

from dataclasses import dataclass, field
from typing import Any

from gve_graph.export.tree import END_OF_LINE, Node
from gve_graph.model.chain.chain import Chain, Revised, Version
from gve_graph.model.errors import InputError


class WrongTreeError(InputError):
    """The pipeline adds which component it was."""


@dataclass(slots=True)
class Context:
    """`versions` are the chosen ones in layer order, and `preferred` is one of them.

    Components may leave anything in `shared` for later ones, and add to `warnings`.
    """

    chain: Chain
    snapshot_id: str
    versions: list[Version]
    preferred: Version
    graph: str | None = None
    warnings: list[str] = field(default_factory=list)
    shared: dict[str, Any] = field(default_factory=dict)

    @property
    def title(self) -> str:
        return self.chain.heading.title or self.snapshot_id.partition("/")[2]

    def name_of(self, version: Version) -> str:
        """The stage's name if that name means this version, else the tag."""
        stage = version.stage
        return stage if stage and self.chain.find(stage) is version else version.tag

    def version_of(self, branch: Node) -> Version:
        """The version whose linear tree starts at this node."""
        tags = branch.tags
        if len(tags) != 1 or branch.text:
            raise WrongTreeError(
                "works on one version's tree, and was given another",
                'wrap it in "each-version", and put no projection before it',
            )
        return self.chain.tags[tags[0]]

    def branches(self, root: Node) -> list[tuple[Version, Node]]:
        """The versions' linear trees under the builder's blank root."""
        if root.tags or not all(len(child.tags) == 1 and not child.text for child in root.children):
            raise WrongTreeError(
                "works on the tree of all versions, and was given another",
                'take it out of "each-version", and put no projection before it',
            )
        return [(self.version_of(branch), branch) for branch in root.children]

    def line_of(self, branch: Node) -> list[Node]:
        """The nodes below the root of one version's tree, in text order."""
        self.version_of(branch)
        nodes = []
        while branch.children:
            branch = branch.children[0]
            nodes.append(branch)
        return nodes

    def text_of(self, branch: Node) -> str:
        """The text of one version's tree, without restored deletions."""
        return "".join(
            node.text + "\n" if node.feature(END_OF_LINE) else node.text
            for node in self.line_of(branch)
            if not node.is_deleted
        )

    def chosen_ancestor(self, version: Version) -> Version:
        """The nearest chosen version that this one descends from, or else the base."""
        chosen = set(self.versions)
        while isinstance(version, Revised):
            version = version.parent
            if version in chosen:
                break
        return version
