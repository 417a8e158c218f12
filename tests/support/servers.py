"""A real Neo4j for the tests, which never holds the user's own data."""

import os
import secrets
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path

import neo4j

from benchmarks.server import throwaway_server
from gve_graph.settings import Settings
from gve_graph.store.private_server import PrivateServer, functions
from gve_graph.store.private_server.paths import NEO4J_VERSION

IMAGE = f"neo4j:{NEO4J_VERSION}-community"


def docker_answers():
    import docker

    try:
        with closing(docker.from_env(timeout=5)) as client:
            return bool(client.ping())
    except (docker.errors.DockerException, OSError):
        return False


@contextmanager
def container():
    from testcontainers.neo4j import Neo4jContainer

    password = secrets.token_hex(12)
    with tempfile.TemporaryDirectory() as folder:
        jar = Path(folder, functions.JAR_NAME)
        jar.write_bytes(functions.jar(Settings.from_environment(), print))
        image = Neo4jContainer(IMAGE, password=password)
        with image.with_volume_mapping(str(jar), f"/plugins/{jar.name}") as running:
            yield {"GVE_NEO4J_URI": running.get_connection_url(), "GVE_NEO4J_PASSWORD": password}


@contextmanager
def neo4j_for_tests():
    """`GVE_NEO4J_URI` if it is set, else a container if Docker answers, else a private server."""
    if os.environ.get("GVE_NEO4J_URI"):
        yield {name: value for name, value in os.environ.items() if name.startswith("GVE_NEO4J_")}
    else:
        with container() if docker_answers() else throwaway_server() as variables:
            yield variables


def private_server(variables):
    return PrivateServer(Settings.from_environment(os.environ | variables))


@contextmanager
def driver_for(variables):
    """A bare driver for the private server of that home."""
    server = private_server(variables)
    uri = server.start().uri
    with neo4j.GraphDatabase.driver(uri, auth=("neo4j", server.password())) as driver:
        yield driver


def empty(variables, *, schema=False):
    with driver_for(variables) as driver:
        driver.execute_query("MATCH (n) DETACH DELETE n")
        if schema:
            for kind in ("CONSTRAINT", "INDEX"):
                listing = f"SHOW {kind} YIELD name WHERE name STARTS WITH 'gve_'"
                for (name,) in driver.execute_query(listing).records:
                    driver.execute_query(f"DROP {kind} {name}")
