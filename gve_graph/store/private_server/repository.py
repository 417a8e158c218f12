"""Fetching checked files from a Maven repository."""

import hashlib
import threading
from urllib.parse import unquote, urlsplit

import requests

from gve_graph.model.errors import DatabaseError

_ATTEMPTS = 3
_SILENCE_SECONDS = 30
_PASSING_STATUSES = frozenset({408, 429, 500, 502, 503, 504})


class _PassingError(DatabaseError):
    """A failed download that is worth another attempt."""


class Repository:
    """The public repository, unless a mirror is named. Threads may fetch at the same time.

    Each thread keeps its connection. A look-up and a handshake per jar would cost more than
    most jars do, and bursts of look-ups make some name servers drop them.
    """

    def __init__(self, mirror: str | None) -> None:
        if mirror:
            self._hint = "check that GVE_MAVEN_URL names a Maven repository that you can reach"
        else:
            from jgo.constants import MAVEN_CENTRAL_URL

            mirror = MAVEN_CENTRAL_URL
            self._hint = "check your network and proxy, or set GVE_MAVEN_URL to a Maven mirror"
        self._url, self._login = _split_login(mirror)
        self._sessions: dict[int, requests.Session] = {}
        self._abandoned = threading.Event()

    def fetch(self, path: str, size: int, sha256: str) -> bytes:
        attempt = 1
        while True:
            try:
                return self._fetch_once(f"{self._url}/{path}", size, sha256)
            except _PassingError as error:
                if attempt == _ATTEMPTS or self._abandoned.wait(attempt / 4):
                    raise DatabaseError(error.problem, error.hint) from error
            attempt += 1

    def abandon(self) -> None:
        """Make the fetches that are under way fail soon."""
        self._abandoned.set()

    def close(self) -> None:
        for session in self._sessions.values():
            session.close()

    def _fetch_once(self, url: str, size: int, sha256: str) -> bytes:
        thread = threading.get_ident()
        if thread not in self._sessions:
            self._sessions[thread] = requests.Session()
        content = bytearray()
        try:
            with self._sessions[thread].get(
                url, auth=self._login, stream=True, timeout=_SILENCE_SECONDS
            ) as response:
                if not response.ok:
                    status = response.status_code
                    kind = _PassingError if status in _PASSING_STATUSES else DatabaseError
                    problem = f"cannot download {url}: HTTP {status} {response.reason}"
                    raise kind(problem, self._hint)
                for block in response.iter_content(1 << 16):
                    content += block
                    if len(content) > size or self._abandoned.is_set():
                        break
        except (OSError, ValueError) as error:
            raise _PassingError(f"cannot download {url}: {_reason(error)}", self._hint) from error
        if hashlib.sha256(content).hexdigest() != sha256:
            raise _PassingError(
                f"{url} arrived with the wrong checksum",
                "run the command again; if that fails too, a proxy or mirror alters the file: "
                "set GVE_MAVEN_URL to another mirror",
            )
        return bytes(content)


def _split_login(url: str) -> tuple[str, tuple[str, str] | None]:
    """Splits a mirror's user and password off its address, because messages quote the address."""
    try:
        parts = urlsplit(url.strip().rstrip("/"))
    except ValueError:
        parts = urlsplit("")
    if parts.scheme not in ("http", "https") or not parts.hostname:
        raise DatabaseError(
            "GVE_MAVEN_URL is not the address of a repository",
            "give one that starts with https:// or http://, or unset it",
        )
    login = (unquote(parts.username), unquote(parts.password or "")) if parts.username else None
    return parts._replace(netloc=parts.netloc.rpartition("@")[2]).geturl(), login


def _reason(error: BaseException) -> str:
    """Returns the innermost cause's message, without what the HTTP libraries wrap around it."""
    while cause := error.__cause__ or error.__context__:
        error = cause
    return getattr(error, "strerror", None) or str(error)
