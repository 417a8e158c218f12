"""The private Neo4j server, for people who have none of their own."""

from gve_graph.store.private_server.server import PrivateServer, ServerStatus

__all__ = ["PrivateServer", "ServerStatus"]
