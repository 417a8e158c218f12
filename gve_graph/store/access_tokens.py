"""The stored tokens, by which the server knows its users."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import neo4j

    from gve_graph.store.connection import Connection


def read_tokens(connection: "Connection", hashes: list[str] | None = None) -> "list[neo4j.Record]":
    """Reads the tokens with these hashes, or else all tokens."""
    return connection.listed("read/access_tokens", "name", "role", "created", "hash", hashes=hashes)
