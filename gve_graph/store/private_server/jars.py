"""Neo4j's jars: the list of them, and their download into the cache."""

import hashlib
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import NamedTuple

from gve_graph.files.saving import atomic_write
from gve_graph.model.errors import DatabaseError
from gve_graph.store.private_server.locking import locked
from gve_graph.store.private_server.paths import NEO4J_VERSION
from gve_graph.store.progress import Progress

JAR_LIST = Path(__file__).with_name("jars.tsv")

_PARALLEL_DOWNLOADS = 6
_PROGRESS_STEPS = 4


class Jar(NamedTuple):
    path: str
    """The jar's path in a Maven repository."""
    size: int
    sha256: str

    @property
    def name(self) -> str:
        return self.path.rpartition("/")[2]


def listed_jars() -> list[Jar]:
    lines = JAR_LIST.read_text("utf-8").splitlines()
    rows = (line.split("\t") for line in lines if not line.startswith("#"))
    return [Jar(path, int(size), sha256) for path, size, sha256 in rows]


def fetch_jars(
    jars: Sequence[Jar],
    folder: Path,
    mirror: str | None,
    progress: Progress,
    what: str = f"Neo4j {NEO4J_VERSION}",
) -> None:
    """Make sure that the folder holds every jar, intact.

    Any number of processes may share the folder. A complete one is only read, so it may be
    read-only. Jars that arrived before a failure are kept for the next call.
    """
    try:
        if all(_is_intact(jar, folder) for jar in jars):
            return
        folder.mkdir(parents=True, exist_ok=True)
        with locked(folder / "download.lock", "is downloading Neo4j", progress):
            if missing := [jar for jar in jars if not _is_intact(jar, folder)]:
                _download_all(missing, folder, mirror, progress, what)
    except OSError as error:
        raise DatabaseError(
            f"cannot store Neo4j's jars in {folder}: {error.strerror or error}",
            "set GVE_CACHE to a folder that you can write to, with 150 MB free",
        ) from error


def _is_intact(jar: Jar, folder: Path) -> bool:
    # Hashing all jars costs a few percent of a server start, so no marker file is trusted instead.
    try:
        with (folder / jar.name).open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest() == jar.sha256
    except FileNotFoundError:
        return False


def _download_all(
    jars: Sequence[Jar], folder: Path, mirror: str | None, progress: Progress, what: str
) -> None:
    # Imported here, since a start with a complete cache needs no HTTP client.
    from gve_graph.store.private_server.repository import Repository

    repository = Repository(mirror)
    total = sum(jar.size for jar in jars)
    files = "1 file" if len(jars) == 1 else f"{len(jars)} files"
    progress(f"Downloading {what} ({files}, {total / 1e6:.1f} MB) to {folder}")

    def download(jar: Jar) -> int:
        with atomic_write(folder / jar.name, locked=True) as file:
            file.write(repository.fetch(jar.path, jar.size, jar.sha256))
        return jar.size

    received = reported_step = 0
    pool = ThreadPoolExecutor(_PARALLEL_DOWNLOADS)
    try:
        for finished in as_completed([pool.submit(download, jar) for jar in jars]):
            received += finished.result()
            if (step := received * _PROGRESS_STEPS // total) > reported_step:
                reported_step = step
                progress(f"Downloaded {received * 100 // total}%")
    finally:
        repository.abandon()
        pool.shutdown(cancel_futures=True)
        repository.close()
