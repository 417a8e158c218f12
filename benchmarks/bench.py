"""What the suites that need a database work with."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, LiteralString

import neo4j

from benchmarks.server import throwaway_server
from gve_graph import Project
from gve_graph.settings import Settings

# A fresh process in between, since a child's peak counts its parent's size at the fork.
_PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(peak if sys.platform == "darwin" else peak * 1024)
"""
_BARE_TEXT = """
MATCH (start)<-[:STARTS_AT]-(s:Snapshot {id: $id})-[:ENDS_AT]->(end)
MATCH (s)-[:HAS_VERSION]->(v:Version {tag: $tag})
CALL (start, end, v) {
  MATCH path = shortestPath((start)-[:NEXT*]->(end))
  WHERE all(link IN relationships(path) WHERE link.since <= v.layer < link.until)
  RETURN path
}
RETURN [segment IN nodes(path)[1..-1] | segment.text] AS pieces
"""


@dataclass
class Bench:
    """`environment` leads commands to the server as their private one, as a user's do."""

    project: Project
    driver: neo4j.Driver
    folder: Path
    environment: dict[str, str]
    variables: dict[str, str]

    def bare(self, cypher: LiteralString, **parameters: Any) -> list[neo4j.Record]:
        """One statement with nothing around it, not even an explicit transaction."""
        with self.driver.session(database="neo4j") as session:
            return list(session.run(cypher, parameters))

    def bare_text(self, snapshot: str, tag: str) -> str:
        return "".join(self.bare(_BARE_TEXT, id=snapshot, tag=tag)[0]["pieces"])

    def elements(self) -> tuple[int, int]:
        """The numbers of nodes and of relationships in the database."""
        nodes, links = self.bare("RETURN COUNT { () }, COUNT { ()-[]->() }")[0]
        return nodes, links

    def gve(self, *arguments: object) -> list[str]:
        return [str(Path(sys.executable).with_name("gve")), *map(str, arguments)]

    def execute(self, command: list[str]) -> str:
        done = subprocess.run(command, env=self.environment, check=True, capture_output=True)
        return done.stdout.decode()

    def peak_megabytes(self, *arguments: object) -> float:
        """The resident memory of a `gve` command's largest process."""
        return int(self.execute([sys.executable, "-c", _PEAK, *self.gve(*arguments)])) / 1e6


@contextmanager
def open_bench() -> Iterator[Bench]:
    with throwaway_server() as variables, tempfile.TemporaryDirectory() as folder:
        inherited = {k: v for k, v in os.environ.items() if not k.startswith("GVE_NEO4J_")}
        environment = inherited | {"GVE_HOME": variables["GVE_HOME"]}
        auth = "neo4j", variables["GVE_NEO4J_PASSWORD"]
        with (
            Project(Settings.from_environment(environment)) as project,
            neo4j.GraphDatabase.driver(
                variables["GVE_NEO4J_URI"], auth=auth, notifications_min_severity="OFF"
            ) as driver,
        ):
            yield Bench(project, driver, Path(folder), environment, variables)
