"""Compiles the `gve.*` Cypher functions into a jar, and gives it to the private server."""

import hashlib
import io
import os
import shutil
import tempfile
import zipfile
from contextlib import suppress
from pathlib import Path

from gve_graph.files.saving import atomic_write
from gve_graph.model.errors import DatabaseError, printable
from gve_graph.settings import Settings
from gve_graph.store.private_server import java
from gve_graph.store.private_server.jars import Jar, fetch_jars, listed_jars
from gve_graph.store.private_server.paths import NEO4J_VERSION, ServerPaths
from gve_graph.store.progress import Progress
from gve_graph.store.statements import FOLDER

JAR_NAME = "gve-functions.jar"
SOURCE = FOLDER / "GveFunctions.java"
COMPILER = Jar(
    "org/eclipse/jdt/ecj/3.42.0/ecj-3.42.0.jar",
    3_327_035,
    "29f6d3918ee02db4400c103bc25dd90a22491c3a395867d9393070cb96a7dd29",
)
"""The Eclipse compiler, which runs on a Java that has no compiler of its own."""

_PUBLIC_API = ("annotations", "neo4j-graphdb-api", "neo4j-procedure-api", "neo4j-resource")


def install(settings: Settings, progress: Progress) -> None:
    """Puts the current jar among the stopped server's plugins, or says why there is none."""
    plugin = ServerPaths(settings.home, settings.cache).root / "plugins" / JAR_NAME
    if _if_current(plugin):
        return
    plugin.unlink(missing_ok=True)
    try:
        content = jar(settings, progress)
    except DatabaseError as error:
        progress(
            f"The server starts without gve.text and the other Cypher functions: {error.problem}. "
            f"Everything else works, and its next start tries again.\n  Try: {error.hint}"
        )
        return
    plugin.parent.mkdir(exist_ok=True)
    with atomic_write(plugin, locked=True) as file:
        file.write(content)


def jar(settings: Settings, progress: Progress) -> bytes:
    """Returns the jar. Homes that share a cache compile it only once."""
    cached = ServerPaths(settings.home, settings.cache).jars / f"gve-functions-{_digest()}.jar"
    if content := _if_current(cached):
        return content
    content = compile_jar(SOURCE, settings, progress)
    with suppress(OSError), atomic_write(cached) as file:  # The cache may be read-only.
        file.write(content)
    return content


def compile_jar(source: Path, settings: Settings, progress: Progress) -> bytes:
    """Compiles one Java file against Neo4j's public API, for Java 17 and later."""
    folder = ServerPaths(settings.home, settings.cache).jars
    names = [f"{artifact}-{NEO4J_VERSION}.jar" for artifact in _PUBLIC_API]
    needed = [COMPILER, *(each for each in listed_jars() if each.name in names)]
    fetch_jars(needed, folder, settings.maven_url, progress, "what compiles the Cypher functions")
    progress("Compiling the Cypher functions")
    content = io.BytesIO()
    with tempfile.TemporaryDirectory() as work, zipfile.ZipFile(content, "w") as archive:
        # Java gets only names within one folder, since it garbles some characters in paths.
        for path in (source, *(folder / each.name for each in needed)):
            shutil.copyfile(path, Path(work, path.name))
        options = ["-17", "-proc:none", "-nowarn", "-d", ".", "-cp", os.pathsep.join(names)]
        if complaint := java.run(Path(work), ["-jar", COMPILER.name, *options, source.name]):
            raise DatabaseError(
                f"cannot compile {source.name}: {printable(complaint[:400])}", "reinstall gve-graph"
            )
        for path in sorted(Path(work).rglob("*.class")):
            archive.writestr(zipfile.ZipInfo(path.relative_to(work).as_posix()), path.read_bytes())
        archive.comment = _digest(source).encode()
    return content.getvalue()


def _digest(source: Path = SOURCE) -> str:
    return hashlib.sha256(source.read_bytes()).hexdigest()[:16]


def _if_current(path: Path) -> bytes | None:
    """The jar's bytes, if it is whole and was compiled from today's source."""
    with suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        if archive.comment == _digest().encode() and archive.testzip() is None:
            return path.read_bytes()
    return None
