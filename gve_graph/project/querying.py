"""The methods of `Project` that query and search the graph."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from gve_graph.model import names
from gve_graph.model.rows import Rows
from gve_graph.project.access import Subject

if TYPE_CHECKING:
    from gve_graph.store.queries.library import LibraryQuery


class Querying(Subject):
    def query(self, query: str, parameters: Mapping[str, Any] | None = None) -> Rows:
        """Run a query of the library by its name, or Cypher. Neither can write."""
        from gve_graph.store.queries.library import check_names, is_name, resolve
        from gve_graph.store.queries.user_queries import run_query

        cypher, values = resolve(query, parameters or {})
        database, limits = self._access.database(), self._access.settings.limits
        if limits and not is_name(query):
            return database.query_workers.run(cypher, values)
        rows = run_query(database.connection, cypher, values, limits, trusted=is_name(query))
        if is_name(query) and not rows:
            check_names(database.connection, values)
        return rows

    def queries(self) -> list[LibraryQuery]:
        """The library's queries, each with its question, its parameters and its Cypher."""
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
    ) -> Rows:
        """Find a word or phrase in bases, stages and latest versions, and in revised text."""
        from gve_graph.store.queries.search import search

        corpus = None if corpus is None else names.check_name(corpus, "corpus")
        database = self._access.database()
        return search(database.connection, database.schema, text, corpus, hand, kind, limit)
