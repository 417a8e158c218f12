"""A real Neo4j for tests and benchmarks, which never holds the user's own data."""

import os
import secrets
import tempfile
from contextlib import closing, contextmanager

from gve_graph.settings import Settings
from gve_graph.store.local import PrivateServer

IMAGE = "neo4j:5.26.30-community"


def docker_answers():
    import docker

    try:
        with closing(docker.from_env(timeout=5)) as client:
            return bool(client.ping())
    except (docker.errors.DockerException, OSError):
        return False


@contextmanager
def throwaway_server():
    """Yields the variables that lead gve-graph to an empty private server."""
    with tempfile.TemporaryDirectory(prefix="gve-test-") as home:
        server = PrivateServer(Settings.from_environment({**os.environ, "GVE_HOME": home}))
        try:
            status = server.start()
            yield {"GVE_NEO4J_URI": status.uri, "GVE_NEO4J_PASSWORD": server.password()}
        finally:
            server.stop()


@contextmanager
def container():
    from testcontainers.neo4j import Neo4jContainer

    password = secrets.token_hex(12)
    with Neo4jContainer(IMAGE, password=password) as running:
        yield {"GVE_NEO4J_URI": running.get_connection_url(), "GVE_NEO4J_PASSWORD": password}


@contextmanager
def neo4j_for_tests():
    """`GVE_NEO4J_URI` if it is set, else a container if Docker answers, else a private server."""
    if os.environ.get("GVE_NEO4J_URI"):
        yield {name: value for name, value in os.environ.items() if name.startswith("GVE_NEO4J_")}
    else:
        with container() if docker_answers() else throwaway_server() as variables:
            yield variables
