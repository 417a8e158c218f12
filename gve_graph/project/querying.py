"""The methods of `Project` that query and search the graph."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from gve_graph.model.rows import Rows
from gve_graph.project.access import Subject

if TYPE_CHECKING:
    from gve_graph.store.queries.library import LibraryQuery


class Querying(Subject):
    def query(self, query: str, parameters: Mapping[str, Any] | None = None) -> Rows:
        """Run a query of the library, or Cypher of your own. Neither can change the graph.

        Args:
            query: The name of a library query, or a Cypher statement.
            parameters: The values of the query's parameters, by name.

        Example:
            >>> cypher = "MATCH (s:Snapshot {id: $id}) RETURN s.title AS title"
            >>> project.query(cypher, {"id": "demo/pen"})[0]
            {'title': 'A red pen'}
        """
        from gve_graph.store.queries.library import check_names, is_name, resolve
        from gve_graph.store.queries.user_queries import run_query

        cypher, values = resolve(query, parameters or {})
        database, limits = self._access.database(), self._access.settings.limits
        if limits and not is_name(query):
            return database.query_workers.run(cypher, values)
        rows = run_query(database.connection, cypher, values, limits, trusted=is_name(query))
        if is_name(query) and not rows:
            check_names(database.connection, values)
            self._check_asked(values)
        return _without(rows, _idle_names(rows)) if is_name(query) else rows

    def queries(self) -> list[LibraryQuery]:
        """List the library's queries, each with its question, its parameters and its Cypher."""
        from gve_graph.store.queries.library import library

        return library()

    def search(
        self,
        text: str,
        *,
        corpus: str | None = None,
        hand: str | None = None,
        kind: str | None = None,
        limit: int | None = None,
        work: str | None = None,
        author: str | None = None,
        from_year: int | None = None,
        to_year: int | None = None,
        stage_names: bool = False,
    ) -> Rows:
        """Find a word or phrase in base texts, stages, latest versions, revised text and notes.

        Args:
            text: The word or phrase. Case does not matter, and no character has a special meaning.
            corpus: The corpus to search. By default all are searched.
            hand: Search only the text that this hand removed, added or moved.
            kind: Search only the text of operations of this kind, such as `delete`, `add` or
                `move`.
            limit: The largest number of hits to return. By default all are returned.
            work: Search only the parts of the work with this ID. A bare name is in `corpus`.
            author: Search only texts whose author has this in their name, in any case.
            from_year: Search only texts of this year or later.
            to_year: Search only texts of this year or earlier.
            stage_names: Whether each hit also has `stage_name`: the name that the metadata gives
                its stage, or else the stage's key.

        Returns:
            A row for each hit, with its snapshot, its version and the text around it. If any hit
            is in a work, all have a `work` and a `label`. A hit in a note has `note` as its
            `found_in`, and the latest version that has the note's passage.

        Example:
            >>> [(hit["found_in"], hit["version"]) for hit in project.search("hat", hand="ink")]
            [('added', 'v2'), ('removed', 'v3')]
        """
        from gve_graph.model.narrowing import Narrowing
        from gve_graph.store.queries.search import search, with_stage_names

        narrowing = Narrowing(corpus, work, author, from_year, to_year).checked()
        database = self._access.database()
        hits = search(database.connection, database.schema, text, narrowing, hand, kind, limit)
        if not hits:
            self._check_asked(narrowing._asdict())
        cited = [] if any(hit["work"] for hit in hits) else ["work", "label"]
        hits = _without(hits, cited + _idle_names(hits))
        return with_stage_names(database.connection, hits) if stage_names else hits

    def _check_asked(self, values: Mapping[str, Any]) -> None:
        """Raise if the work or the entity that an empty answer was asked for does not exist."""
        from gve_graph.project.entities import Entities
        from gve_graph.project.works import Works

        if values.get("work") is not None:
            Works(self._access).show(values["work"])
        if values.get("entity") is not None and values["corpus"] is not None:
            Entities(self._access).show(values["corpus"], values["entity"])


def _idle_names(rows: Rows) -> list[str]:
    """List the columns such as `hand_name` that only repeat a hand's key in every row."""
    keys = [key for key in rows.columns if f"{key}_name" in rows.columns]
    return [f"{key}_name" for key in keys if all(row[key] == row[f"{key}_name"] for row in rows)]


def _without(rows: Rows, columns: list[str]) -> Rows:
    """Take columns out, for programs that unpack the rows of an edition with no names or works."""
    for column in columns:
        rows.columns.remove(column)
        for row in rows:
            del row[column]
    return rows
