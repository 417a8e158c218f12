"""Regenerate the list of jars that make up the private Neo4j server.

    python scripts/update_jars.py

jgo resolves `org.neo4j:neo4j` one jar after another, which takes about two minutes. The
package ships the result, so that a user's first command can fetch the jars in parallel and check
each one. To move to another Neo4j, change NEO4J_VERSION in
gve_graph/store/private_server/paths.py first.
"""

import hashlib
import tempfile
import tomllib
from pathlib import Path

import jgo

from gve_graph.store.private_server.jars import JAR_LIST
from gve_graph.store.private_server.paths import NEO4J_VERSION


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        jgo.build(f"org.neo4j:neo4j:{NEO4J_VERSION}", cache_dir=Path(folder))
        (lock,) = Path(folder).rglob("jgo.lock.toml")
        locked = tomllib.loads(lock.read_text("utf-8"))["dependencies"]
        sizes = {
            hashlib.sha256(jar.read_bytes()).hexdigest(): jar.stat().st_size
            for jar in Path(folder).rglob("*.jar")
        }
    rows = sorted(
        f"{repository_path(jar)}\t{sizes[jar['sha256']]}\t{jar['sha256']}\n"
        for jar in locked
        if jar["packaging"] == "jar"
    )
    heading = "# Written by scripts/update_jars.py: path in a Maven repository, bytes, SHA-256\n"
    JAR_LIST.write_text(heading + "".join(rows), "utf-8", newline="\n")
    print(f"{len(rows)} jars listed in {JAR_LIST}")


def repository_path(jar: dict[str, str]) -> str:
    artifact, version = jar["artifactId"], jar["version"]
    name = "-".join(filter(None, (artifact, version, jar.get("classifier"))))
    return "/".join((*jar["groupId"].split("."), artifact, version, f"{name}.jar"))


if __name__ == "__main__":
    main()
