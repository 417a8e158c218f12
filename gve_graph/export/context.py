"""The context, which all stages of one export share."""

from dataclasses import dataclass, field
from typing import Any

from gve_graph.export.tree import END_OF_LINE, Node
from gve_graph.model.chain.chain import Chain, Revised, Version
from gve_graph.model.errors import InputError
from gve_graph.model.works import caption


class WrongTreeError(InputError):
    """A component was given the wrong kind of tree. The pipeline adds the component's name."""


@dataclass(slots=True)
class Context:
    """Tells every component of one export what is being exported.

    The pipeline makes the context, and passes it to each component as the second argument.

    Args:
        chain: The result of running the snapshot's operations, with all its versions.
        snapshot_id: The snapshot's ID, as `corpus/name`.
        versions: The versions that were chosen for this export, in the order they were made.
        preferred: The one of `versions` that a format shows as its main text.
        graph: The kind of graph that was asked for, or None for a picture's default.
        warnings: The warnings for the user. A component may add to them.
        shared: Anything that a component leaves for later components of the same export.
        base_url: The address of the server, for a format that links to it, or None.
    """

    chain: Chain
    snapshot_id: str
    versions: list[Version]
    preferred: Version
    graph: str | None = None
    warnings: list[str] = field(default_factory=list)
    shared: dict[str, Any] = field(default_factory=dict)
    base_url: str | None = None

    @property
    def title(self) -> str:
        """The snapshot's title, or else its work and its label there, or else its name."""
        heading = self.chain.heading
        return caption(self.snapshot_id.partition("/")[2], heading.title, heading.places)

    def name_of(self, version: Version) -> str:
        """Returns a version's stage name, or its tag if no stage name means this version.

        Args:
            version: Any version of the chain.
        """
        stage = version.stage
        return stage if stage and self.chain.find(stage) is version else version.tag

    def version_of(self, branch: Node) -> Version:
        """Returns the version whose linear tree starts at a node.

        Args:
            branch: The root of one version's tree, as `branches` returns it.

        Raises:
            InputError: The node is not the root of one version's tree.
        """
        tags = branch.tags
        if len(tags) != 1 or branch.text:
            raise WrongTreeError(
                "works on one version's tree, and was given another",
                'wrap it in "each-version", and put no projection before it',
            )
        return self.chain.tags[tags[0]]

    def branches(self, root: Node) -> list[tuple[Version, Node]]:
        """Returns each chosen version with the root of its linear tree.

        Args:
            root: The root of the tree of all versions, which a renderer is given.

        Raises:
            InputError: The node is one version's root, or a projection has merged the trees.
        """
        if root.tags or not all(len(child.tags) == 1 and not child.text for child in root.children):
            raise WrongTreeError(
                "works on the tree of all versions, and was given another",
                'take it out of "each-version", and put no projection before it',
            )
        return [(self.version_of(branch), branch) for branch in root.children]

    def line_of(self, branch: Node) -> list[Node]:
        """Returns the nodes below the root of one version's tree, in text order.

        Args:
            branch: The root of one version's tree, as `branches` returns it.

        Raises:
            InputError: The node is not the root of one version's tree.
        """
        self.version_of(branch)
        nodes = []
        while branch.children:
            branch = branch.children[0]
            nodes.append(branch)
        return nodes

    def text_of(self, branch: Node) -> str:
        """Returns the text of one version's tree, without any struck text that was restored.

        Args:
            branch: The root of one version's tree, as `branches` returns it.

        Raises:
            InputError: The node is not the root of one version's tree.
        """
        return "".join(
            node.text + "\n" if node.feature(END_OF_LINE) else node.text
            for node in self.line_of(branch)
            if not node.is_deleted
        )

    def chosen_ancestor(self, version: Version) -> Version:
        """Returns the nearest chosen version that a version descends from, or else the base.

        Args:
            version: Any version of the chain.
        """
        chosen = set(self.versions)
        while isinstance(version, Revised):
            version = version.parent
            if version in chosen:
                break
        return version
