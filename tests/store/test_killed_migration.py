"""A migration whose process is killed in the middle of a batch finishes at the next start."""

import json
import os
import subprocess
import sys
from base64 import b64decode

import neo4j
import psutil
import pytest

from gve_graph import Project, Settings
from gve_graph.store.recipe_copies import unpacked
from tests.store.test_format_2 import MARKER, rows
from tests.store.test_releases import assert_opens_whole, put_graph
from tests.support import released
from tests.support.servers import driver_for, private_server
from tests.support.serving import until

FIRST = released.RELEASES / "1"
IN_SMALL_BATCHES = """
from gve_graph.cli import main
from gve_graph.store import schema
schema._SNAPSHOTS_PER_BATCH = 3
main()
"""
# It names no label, since a lock on `Snapshot` would hold up the new indexes.
LOCK_IN_THE_SECOND_BATCH = """
MATCH ({id: 'kinds/pen'})-[:HAS_VERSION]->()<-[:PRODUCES]-(operation)
SET operation.held = true
"""
WAITING = "SHOW TRANSACTIONS YIELD status WHERE status STARTS WITH 'Blocked'"


def contents(spare):
    """All nodes and relationships with their properties, in an order of their own."""
    with driver_for(spare) as driver:
        graph = released.dump(driver)
    for labels, properties in graph["nodes"]:
        if labels == "RecipeCopy":  # Its keys are in the order in which Neo4j gave the markup.
            properties["content"] = unpacked(b64decode(properties["content"]["bytes"]))
    nodes = [json.dumps(node, sort_keys=True) for node in graph["nodes"]]
    links = [json.dumps([*own, nodes[a], nodes[b]]) for *own, a, b in graph["relationships"]]
    return sorted(nodes + links)


@pytest.fixture(scope="module")
def undisturbed(spare):
    put_graph(spare, FIRST)
    with Project(Settings.from_environment(os.environ | spare)) as project:
        project.list()
    return contents(spare)


def kill_midway(spare, *, with_server):
    """A lock stops the command inside its second batch, so the kill always finds it there."""
    command = [sys.executable, "-c", IN_SMALL_BATCHES, "list"]
    server = private_server(spare)
    with driver_for(spare) as driver, driver.session() as session:
        holding = session.begin_transaction()
        holding.run(LOCK_IN_THE_SECOND_BATCH).consume()
        with subprocess.Popen(command, env=os.environ | spare) as process:
            try:
                until(lambda: process.poll() is not None or rows(driver, WAITING))
                assert process.poll() is None
            finally:
                process.kill()
        if with_server:
            psutil.Process(server.status().pid).kill()
            until(lambda: not server.status().running)
            with pytest.raises(neo4j.exceptions.DriverError):
                holding.run("RETURN 1").consume()  # A rollback may pass without the server.


@pytest.mark.parametrize("with_server", [False, True], ids=["command", "command and server"])
def test_a_killed_migration_finishes_at_the_next_start(spare, undisturbed, with_server):
    put_graph(spare, FIRST)

    kill_midway(spare, with_server=with_server)
    with driver_for(spare) as driver:
        assert rows(driver, MARKER) == [[2, "kinds/ids"]]
        assert rows(driver, "MATCH (copy:RecipeCopy) RETURN count(copy)") == [[3]]
    command = [sys.executable, "-m", "gve_graph", "text", "kinds/pen"]
    done = subprocess.run(command, env=os.environ | spare, capture_output=True, text=True)

    assert (done.returncode, done.stdout.strip()) == (0, "a cat is fine")
    assert "Migrating the database" in done.stderr
    assert contents(spare) == undisturbed
    with Project(Settings.from_environment(os.environ | spare)) as project:
        assert_opens_whole(project, FIRST)
