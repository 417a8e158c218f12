"""The private server as its callers see it.

Every command passes through `start`, so this module imports only what it takes to recognise a
running server. The code that changes anything is in `lifecycle`, imported when it is needed.
"""

import re
from pathlib import Path
from typing import NamedTuple

from gve_graph.model.errors import DatabaseError
from gve_graph.settings import Settings
from gve_graph.store.private_server.paths import USER, ServerPaths
from gve_graph.store.private_server.process import ServerProcess, find_server, recorded_server
from gve_graph.store.progress import Progress


class ServerStatus(NamedTuple):
    running: bool
    pid: int | None
    uri: str | None
    user: str
    password_file: Path


class PrivateServer:
    """The Neo4j server under `settings.home`, shared by all processes that use that home.

    `progress` receives whole lines for a person to read. Every failure is a `DatabaseError`.
    """

    def __init__(self, settings: Settings, progress: Progress | None = None) -> None:
        self._settings = settings
        self._layout = ServerPaths(settings.home, settings.cache)
        self._progress = progress or (lambda line: None)

    def start(self) -> ServerStatus:
        """Download, set up and start whatever is missing, and wait until a query is answered.

        The server outlives the calling process. If it is up already, nothing is reported.
        """
        server = recorded_server(self._layout)
        if not (server and server.accepts_connections()):
            from gve_graph.store.private_server import lifecycle

            server = lifecycle.start(self._layout, self._settings, self._progress)
        return self._status_of(server)

    def stop(self) -> bool:
        """Shut the server down and wait until it has gone. False if it was not running."""
        from gve_graph.store.private_server import lifecycle

        return lifecycle.stop(self._layout, self._progress)

    def status(self) -> ServerStatus:
        """Reports the server's state and changes nothing.

        One that is starting counts as running.
        """
        return self._status_of(find_server(self._layout))

    def fault(self, *, stop: bool = False) -> DatabaseError | None:
        """Explains why the running server has given its database up, as it does on a full disk.

        Only a restart ends that state, so with `stop` such a server is stopped.
        """
        from gve_graph.store.private_server import lifecycle, server_log

        server = recorded_server(self._layout)
        if not (server and (cause := lifecycle.fault(self._layout, server))):
            return None
        if stop:
            lifecycle.stop_failed(self._layout, server, self._progress)
        if re.search(server_log.FULL_DISK, cause):
            return server_log.full_disk(self._layout)
        return DatabaseError(
            f"the private server's database has failed: {cause}",
            f"run the command again, which restarts it; its logs are in {self._layout.log.parent}",
        )

    def password(self) -> str:
        """The password of the user `neo4j`. It exists once `start` has returned."""
        return self._layout.read_password()

    def _status_of(self, server: ServerProcess | None) -> ServerStatus:
        if server is None:
            return ServerStatus(False, None, None, USER, self._layout.password)
        return ServerStatus(True, server.handle.pid, server.uri, USER, self._layout.password)
