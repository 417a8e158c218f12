"""Neo4j's jars: the list of them, and their download into the cache."""

import base64
import hashlib
import http.client
import ssl
import threading
import urllib.error
import urllib.request
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote, urlsplit

from gve_graph.model.errors import DatabaseError
from gve_graph.store.local.layout import NEO4J_VERSION
from gve_graph.store.local.locking import locked

JAR_LIST = Path(__file__).with_name("jars.tsv")

_PARALLEL_DOWNLOADS = 6
_ATTEMPTS = 3
_SILENCE_SECONDS = 30
_PROGRESS_STEPS = 4
_PASSING_STATUSES = frozenset({408, 429, 500, 502, 503, 504})


class Jar(NamedTuple):
    path: str
    """Its place in a Maven repository."""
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
    jars: Sequence[Jar], folder: Path, mirror: str | None, progress: Callable[[str], None]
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
                _download_all(missing, folder, _Repository(mirror), progress)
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
    jars: Sequence[Jar], folder: Path, repository: "_Repository", progress: Callable[[str], None]
) -> None:
    total = sum(jar.size for jar in jars)
    files = "1 file" if len(jars) == 1 else f"{len(jars)} files"
    progress(f"Downloading Neo4j {NEO4J_VERSION} ({files}, {total / 1e6:.1f} MB) to {folder}")

    def download(jar: Jar) -> int:
        draft = folder / f"{jar.name}.part"
        draft.write_bytes(repository.fetch(jar))
        draft.replace(folder / jar.name)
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
        repository.abandoned.set()
        pool.shutdown(cancel_futures=True)


class _PassingError(DatabaseError):
    """A failed download that is worth another attempt."""


class _Repository:
    """A Maven repository, the public one unless a mirror is named."""

    def __init__(self, mirror: str | None) -> None:
        self.abandoned = threading.Event()
        if mirror:
            self._hint = "check that GVE_MAVEN_URL names a Maven repository that you can reach"
        else:
            self._hint = "check your network and proxy, or set GVE_MAVEN_URL to a Maven mirror"
            from jgo.constants import MAVEN_CENTRAL_URL

            mirror = MAVEN_CENTRAL_URL
        try:
            address = urlsplit(mirror.strip().rstrip("/"))
            if address.scheme not in ("http", "https", "file"):
                raise ValueError(address.scheme)
        except ValueError:
            raise DatabaseError(
                "GVE_MAVEN_URL is not the address of a repository",
                "give one that starts with https://, http:// or file://, or unset it",
            ) from None
        # Messages quote the address, so a mirror's credentials are kept apart from it.
        self._url = address._replace(netloc=address.netloc.rpartition("@")[2]).geturl()
        self._login = address.username and unquote(f"{address.username}:{address.password or ''}")
        # One TLS context for all downloads: loading the certificates costs as much as a small jar.
        tls = urllib.request.HTTPSHandler(context=ssl.create_default_context())
        self._opener = urllib.request.build_opener(tls)

    def fetch(self, jar: Jar) -> bytes:
        """The jar's checked content."""
        for attempt in range(1, _ATTEMPTS):
            try:
                return self._fetch_once(jar)
            except _PassingError:
                if self.abandoned.wait(attempt / 4):
                    raise
        try:
            return self._fetch_once(jar)
        except _PassingError as error:
            raise DatabaseError(error.problem, error.hint) from error

    def _fetch_once(self, jar: Jar) -> bytes:
        url = f"{self._url}/{jar.path}"
        content = bytearray()
        try:
            request = urllib.request.Request(url, headers={"User-Agent": "gve-graph"})
            if self._login:
                token = base64.b64encode(self._login.encode()).decode()
                request.add_unredirected_header("Authorization", f"Basic {token}")
            with self._opener.open(request, timeout=_SILENCE_SECONDS) as response:
                while len(content) <= jar.size and (block := response.read1(1 << 18)):
                    if self.abandoned.is_set():
                        break
                    content += block
        except urllib.error.HTTPError as error:
            error.close()
            kind = _PassingError if error.code in _PASSING_STATUSES else DatabaseError
            problem = f"cannot download {url}: HTTP {error.code} {error.reason}"
            raise kind(problem, self._hint) from error
        except (OSError, ValueError, http.client.HTTPException) as error:
            cause = error.reason if isinstance(error, urllib.error.URLError) else error
            reason = getattr(cause, "strerror", None) or cause
            raise _PassingError(f"cannot download {url}: {reason}", self._hint) from error
        if hashlib.sha256(content).hexdigest() != jar.sha256:
            raise _PassingError(
                f"{url} arrived with the wrong checksum",
                "run the command again; if that fails too, a proxy or mirror alters the file: "
                "set GVE_MAVEN_URL to another mirror",
            )
        return bytes(content)
