"""The methods of `Project` that read a snapshot's versions."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from gve_graph.model import names
from gve_graph.project.access import Subject
from gve_graph.project.results import Characters, Features, VersionInfo

if TYPE_CHECKING:
    from gve_graph.model.compare.differences import Change


class Reading(Subject):
    def text(self, snapshot: str, version: str | None = None) -> str:
        """A version's exact text, by traversing its links."""
        return self.characters(snapshot, version, ids=False).text

    def characters(
        self, snapshot: str, version: str | None = None, *, ids: bool = True
    ) -> Characters:
        """As `text`, with the version's tag and, if `ids`, each character's ID."""
        from gve_graph.store.reading import read_path

        connection = self._access.connection()
        text, row = read_path(connection, names.snapshot_id(snapshot), version, ids=ids)
        self._access.author.revision = row["revision"]
        pieces = zip(row["firsts"], row["pieces"], strict=True) if ids else ()
        found = [n for first, piece in pieces for n in range(first, first + len(piece))]
        return Characters(row["tag"], text, found)

    def chain(self, snapshot: str) -> dict[str, Any]:
        """Segments, links and versions as JSON, in the shape that docs/http.md describes."""
        from gve_graph.formats.json.chain_outline import outline

        return outline(self._access.chain(snapshot))

    def versions(self, snapshot: str, *, stages: bool = False) -> list[VersionInfo]:
        """All versions in layer order, or with `stages` the first of each stage name."""
        return VersionInfo.all_of(self._access.chain(snapshot), stages=stages)

    def features(
        self, snapshot: str, version: str | None = None, *, trace: bool = False
    ) -> Features:
        """A version's global and node features, and with `trace` its trace features too."""
        return Features.of(self._access.chain(snapshot), version, trace=trace)

    def diff(self, snapshot: str, old: str, new: str) -> list[Change]:
        """What changed between any two versions, by the identity of their characters."""
        from gve_graph.model.compare.differences import differences

        chain = self._access.chain(snapshot)
        return differences(chain, chain.version(old), chain.version(new))
