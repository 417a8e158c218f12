"""The methods of `Project` that read a snapshot's versions."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal

from gve_graph.model import names
from gve_graph.model.errors import InputError
from gve_graph.project.access import Subject
from gve_graph.project.results import Characters, Features, VersionInfo

if TYPE_CHECKING:
    from gve_graph.model.compare.differences import Diff


class Reading(Subject):
    def text(self, snapshot: str, version: str | None = None) -> str:
        """Return the exact text of a version.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            version: A version's tag or stage. The default is the latest version.

        Example:
            >>> project.text("demo/pen", "v0")
            'a red pen'
            >>> project.text("demo/pen", "draft")
            'a nice cat'
        """
        return self.characters(snapshot, version, ids=False).text

    def characters(
        self, snapshot: str, version: str | None = None, *, ids: bool = True
    ) -> Characters:
        """Return a version's text together with its tag and its characters' IDs.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            version: A version's tag or stage. The default is the latest version.
            ids: Whether to read the IDs. Otherwise their list is empty.
        """
        from gve_graph.store.reading import read_path

        connection = self._access.connection()
        text, row = read_path(connection, names.snapshot_id(snapshot), version, ids=ids)
        self._access.author.revision = row["revision"]
        pieces = zip(row["firsts"], row["pieces"], strict=True) if ids else ()
        found = [n for first, piece in pieces for n in range(first, first + len(piece))]
        return Characters(row["tag"], text, found)

    def chain(self, snapshot: str) -> dict[str, Any]:
        """Return a snapshot's segments, links and versions, in the JSON shape of docs/http.md.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
        """
        from gve_graph.formats.json.chain_outline import outline
        from gve_graph.project.image_records import images_outline

        chain, folder = self._access.chain(snapshot), self._access.image_folder()
        return outline(chain) | images_outline(names.snapshot_id(snapshot), chain, folder)

    def versions(self, snapshot: str, *, stages: bool = False) -> list[VersionInfo]:
        """List a snapshot's versions in the order in which they were made.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            stages: Whether to list only the stages. If several versions have one stage name, the
                first is listed.

        Example:
            >>> [(v.stage, v.text) for v in project.versions("demo/pen", stages=True)]
            [('draft', 'a nice cat'), ('revised', 'a cat is nice')]
        """
        return VersionInfo.all_of(self._access.chain(snapshot), stages=stages)

    def features(
        self, snapshot: str, version: str | None = None, *, trace: bool = False
    ) -> Features:
        """Return the global features and the node features that hold in a version.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            version: A version's tag or stage. The default is the latest version.
            trace: Whether to add the trace features, whose names start with `$`.
        """
        return Features.of(self._access.chain(snapshot), version, trace=trace)

    def diff(
        self, snapshot: str, old: str, new: str, *, by: Literal["words", "identity"] = "identity"
    ) -> Diff:
        """Compare any two versions, and show moves as moves.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            old: The tag or stage of the version to compare from.
            new: The tag or stage of the version to compare to.
            by: With `identity`, text is the same only if its characters have the same IDs. With
                `words`, equal text is the same whatever its IDs, as when a reading returns.

        Returns:
            A list of the stretches of both texts in order, each a `Change` that says what became
            of it.

        Example:
            >>> [(change.kind, change.text) for change in project.diff("demo/pen", "v0", "v1")]
            [('same', 'a '), ('removed', 'red '), ('same', 'pen')]
        """
        from gve_graph.model.compare.differences import Diff

        if by == "words":
            from gve_graph.collate.word_differences import word_differences as differences
        elif by == "identity":
            from gve_graph.model.compare.differences import differences
        else:
            raise InputError(f"versions cannot be compared by {by!r}", "words or identity")
        chain = self._access.chain(snapshot)
        return Diff(differences(chain, chain.version(old), chain.version(new)))
