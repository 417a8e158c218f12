"""Recognising a home's server among the machine's processes.

A recorded pid proves nothing: it may have been reused, or copied along with the folder. The
process itself is the proof: its command line names the port, and it runs in the home. That also
lets us find a server whose starter was killed before it recorded anything.
"""

import json
import socket
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

from gve_graph.store.private_server.paths import IS_NAMED_BY_YEAR, ServerPaths, write_private

HOST = "127.0.0.1"
ENTRY_POINT = "org.neo4j.server." + (
    "Neo4jCommunity" if IS_NAMED_BY_YEAR else "CommunityEntryPoint"
)
HOME_OPTION = "--home-dir="
PORT_OPTION = "-Dgve.port="


class ServerProcess(NamedTuple):
    handle: psutil.Process
    port: int

    @property
    def uri(self) -> str:
        return f"bolt://{HOST}:{self.port}"

    def is_alive(self) -> bool:
        try:
            # A killed JVM shows as a zombie while its other threads still hold the store's lock.
            return self.handle.is_running() and (
                self.handle.status() != psutil.STATUS_ZOMBIE or self.handle.num_threads() > 1
            )
        except psutil.Error:
            return False

    def accepts_connections(self) -> bool:
        with socket.socket() as probe:
            probe.settimeout(2)
            return probe.connect_ex((HOST, self.port)) == 0

    def wait_for_exit(self, seconds: float) -> bool:
        # psutil's own wait never returns for a zombie that nobody reaps, as in many containers.
        deadline = time.monotonic() + seconds
        while self.is_alive():
            if time.monotonic() > deadline:
                return False
            time.sleep(0.05)
        return True


def record_ready(layout: ServerPaths, server: ServerProcess) -> None:
    record = {"pid": server.handle.pid, "password_written": layout.password.stat().st_mtime_ns}
    write_private(layout.record, json.dumps(record) + "\n")


def recorded_server(layout: ServerPaths) -> ServerProcess | None:
    """The server that was last seen ready, if it lives and its password file is unchanged."""
    try:
        record = json.loads(layout.record.read_bytes())
        if record["password_written"] != layout.password.stat().st_mtime_ns:
            return None
        return _recognise(psutil.Process(record["pid"]), layout)
    except (OSError, ValueError, LookupError, TypeError, OverflowError, psutil.Error):
        return None


def find_server(layout: ServerPaths) -> ServerProcess | None:
    """The home's live server, ready or not."""
    if server := recorded_server(layout):
        return server
    user = psutil.Process().username()
    for pid in psutil.pids():
        with suppress(OSError, ValueError, psutil.Error):
            process = psutil.Process(pid)
            if (server := _recognise(process, layout)) and process.username() == user:
                return server
    return None


def _recognise(process: psutil.Process, layout: ServerPaths) -> ServerProcess | None:
    arguments = process.cmdline()
    if ENTRY_POINT not in arguments:
        return None
    home, port = _value(arguments, HOME_OPTION), _value(arguments, PORT_OPTION)
    if home == "":  # A server of an earlier release names its home in full.
        home = process.cwd()
    if home and port and (Path(home) == layout.root or layout.root.samefile(home)):
        return ServerProcess(process, int(port))
    return None


def _value(arguments: list[str], option: str) -> str | None:
    return next((each.removeprefix(option) for each in arguments if each.startswith(option)), None)
