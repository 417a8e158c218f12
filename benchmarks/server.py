"""A Neo4j for one run, which never holds the user's own data."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

from gve_graph.settings import Settings
from gve_graph.store.private_server import PrivateServer


@contextmanager
def throwaway_server() -> Iterator[dict[str, str]]:
    """Yields the variables that lead to an empty private server, by its address or its home."""
    with tempfile.TemporaryDirectory(prefix="gve-throwaway-") as home:
        server = PrivateServer(Settings.from_environment({**os.environ, "GVE_HOME": home}))
        try:
            uri = server.start().uri or ""
            yield {"GVE_HOME": home, "GVE_NEO4J_URI": uri, "GVE_NEO4J_PASSWORD": server.password()}
        finally:
            server.stop()
