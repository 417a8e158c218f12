"""Where the private server keeps its files."""

import shutil
from pathlib import Path

from gve_graph.files.saving import atomic_write
from gve_graph.model.errors import DatabaseError

NEO4J_VERSION = "5.26.30"
IS_NAMED_BY_YEAR = not NEO4J_VERSION.startswith("5.")
"""The releases after 5 start differently. scripts/try_neo4j.sh runs the tests on one."""
USER = "neo4j"
DATABASE = "neo4j"
_LEAST_ROOM = 2**20


class ServerPaths:
    """The server's paths under GVE_HOME and GVE_CACHE. Making this object touches no file."""

    def __init__(self, home: Path, cache: Path) -> None:
        self.root = home.absolute() / "neo4j"
        self.password = self.root / "password"
        self.port = self.root / "port"
        self.record = self.root / "server.json"
        self.lock = self.root / "server.lock"
        self.conf = self.root / "conf"
        self.data = self.root / "data"
        self.unfinished = self.data / "unfinished"
        self.log = self.root / "logs" / "server.log"
        self.jars = cache.absolute() / f"neo4j-{NEO4J_VERSION}"

    def is_disk_full(self) -> bool:
        try:
            return shutil.disk_usage(self.root).free < _LEAST_ROOM
        except OSError:
            return False

    def has_password(self) -> bool:
        """Tells whether the password file has a password. An unreadable file is an error."""
        return bool(self._stored_password())

    def read_password(self) -> str:
        if password := self._stored_password():
            return password
        raise DatabaseError(
            f"the private server has no password in {self.password}",
            "run `gve db start`, which sets a new one and keeps your data",
        )

    def _stored_password(self) -> str:
        try:
            return read_if_exists(self.password).strip()
        except OSError as error:
            raise DatabaseError(
                f"cannot read {self.password}: {error.strerror}",
                "run the command as the owner of that file, or set GVE_HOME to a folder of yours",
            ) from error


def read_if_exists(path: Path) -> str:
    """Reads one of the server's text files. A missing file counts as empty."""
    try:
        return path.read_text("utf-8", errors="replace")
    except FileNotFoundError:
        return ""


def write_private(path: Path, text: str) -> None:
    """Replaces the file with one that only its owner can read. Needs the server's lock."""
    with atomic_write(path, private=True, locked=True) as file:
        file.write(text.encode())
