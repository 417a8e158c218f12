"""Starting and stopping the server, one command at a time.

A command may be killed at any point here. So each step first looks at what exists, and a server
is recorded only once it has answered a query.
"""

import errno
import re
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import neo4j
import psutil

from gve_graph.model.errors import DatabaseError
from gve_graph.settings import Settings
from gve_graph.store.private_server import (
    configuration,
    databases,
    functions,
    java,
    process,
    server_log,
)
from gve_graph.store.private_server.jars import fetch_jars, listed_jars
from gve_graph.store.private_server.locking import locked
from gve_graph.store.private_server.password import ensure_password
from gve_graph.store.private_server.paths import DATABASE, NEO4J_VERSION, USER, ServerPaths
from gve_graph.store.private_server.process import ServerProcess
from gve_graph.store.progress import Progress
from gve_graph.store.statements import statement

_PORT_ATTEMPTS = 4
_REPORT_SECONDS = 10
_ANSWER_SECONDS = 30
_SHUTDOWN_SECONDS = 120


def start(layout: ServerPaths, settings: Settings, progress: Progress) -> ServerProcess:
    with _sole_access(layout, progress):
        server = process.find_server(layout)
        if server and not layout.has_password():
            progress("Restarting the private server, whose password file is missing")
            _shut_down(layout, server, progress)
            server = None
        if not (server and _becomes_ready(layout, server, progress)):
            server = _start_anew(layout, settings, progress)
        layout.unfinished.unlink(missing_ok=True)
        process.record_ready(layout, server)
        return server


def stop(layout: ServerPaths, progress: Progress) -> bool:
    if not process.find_server(layout):
        return False
    with _sole_access(layout, progress):
        if server := process.find_server(layout):
            _shut_down(layout, server, progress)
        return server is not None


def stop_failed(layout: ServerPaths, failed: ServerProcess, progress: Progress) -> None:
    """Ends a server whose database has failed. Its shutdown would wait for that database."""
    with _sole_access(layout, progress):
        if failed.is_alive():  # Else another command was first, and may have started a new one.
            _kill(layout, failed)


def fault(layout: ServerPaths, server: ServerProcess) -> str | None:
    """Says why a server that was ready has given its database up, if it has."""
    with (
        suppress(neo4j.exceptions.Neo4jError, neo4j.exceptions.DriverError, OSError),
        _driver(layout, server) as driver,
        driver.session(database=databases.SYSTEM) as session,
    ):
        for (message,) in session.run(statement("read/database_fault"), name=DATABASE):
            return str(message) if _try_query(layout, server) else None
    return None


@contextmanager
def _sole_access(layout: ServerPaths, progress: Progress) -> Iterator[None]:
    try:
        layout.root.mkdir(mode=0o700, parents=True, exist_ok=True)
        with locked(layout.lock, "is starting or stopping the private server", progress):
            yield
    except OSError as error:
        if error.errno == errno.ENOSPC:
            raise server_log.full_disk(layout) from error
        raise DatabaseError(
            f"cannot keep the private server's files in {layout.root}: {error.strerror or error}",
            "set GVE_HOME to a folder that you can write to, on a disk with free space",
        ) from error


def _start_anew(layout: ServerPaths, settings: Settings, progress: Progress) -> ServerProcess:
    # The new server could get the old one's pid, and would then pass for ready.
    layout.record.unlink(missing_ok=True)
    fetch_jars(listed_jars(), layout.jars, settings.maven_url, progress)
    functions.install(settings, progress)
    databases.clear_unfinished(layout, progress)
    progress(f"Starting the private Neo4j {NEO4J_VERSION} server in {layout.root}")
    for _ in range(_PORT_ATTEMPTS):
        port = configuration.choose_port(layout)
        configuration.write_configuration(layout, port)
        ensure_password(layout, progress)
        databases.note_unfinished(layout)
        arguments = [
            *configuration.server_flags(settings.heap_mb or configuration.default_heap_mb()),
            *settings.java_options,
            f"{process.PORT_OPTION}{port}",
            process.ENTRY_POINT,
            process.HOME_OPTION,  # With no value it is the current folder, as Neo4j refuses ".".
            "--config-dir=conf",
            "--console-mode",
        ]
        server = ServerProcess(java.release(java.launch(layout, arguments)), port)
        if _becomes_ready(layout, server, progress):
            return server
        if not server_log.port_was_taken(layout):
            break
        progress(f"Another program took port {port}: trying another")
        layout.port.unlink(missing_ok=True)
    if layout.is_disk_full():  # Then the log may have no word of it.
        raise server_log.full_disk(layout)
    raise server_log.failure(layout, "the private server stopped while starting")


def _becomes_ready(layout: ServerPaths, server: ServerProcess, progress: Progress) -> bool:
    """Wait until the server answers a query. False if it exits instead.

    Recovery after a crash takes as long as it takes, so only a server that has opened its port
    and then does not answer runs into a deadline.
    """
    began = time.monotonic()
    next_report = _REPORT_SECONDS
    deadline = None
    while server.is_alive():
        # Until the server says that it has the port, the password could go to another program.
        if not server_log.is_still_starting(layout):
            if (refusal := _try_query(layout, server)) is None:
                return True
            deadline = deadline or time.monotonic() + _ANSWER_SECONDS
            if time.monotonic() > deadline:
                error = server_log.no_answer(layout, refusal)
                if layout.is_disk_full() or re.search(server_log.FULL_DISK, error.problem):
                    _kill(layout, server)  # Only a new start can help, once there is room.
                    raise server_log.full_disk(layout)
                raise error
        if time.monotonic() - began >= next_report:
            if layout.is_disk_full():  # Then the log cannot say that the port is open.
                _kill(layout, server)
                raise server_log.full_disk(layout)
            progress(f"Still starting, {next_report} s")
            next_report += _REPORT_SECONDS
        time.sleep(0.1)
    return False


def _driver(layout: ServerPaths, server: ServerProcess) -> neo4j.Driver:
    return neo4j.GraphDatabase.driver(
        server.uri,
        auth=(USER, layout.read_password()),
        connection_acquisition_timeout=_ANSWER_SECONDS,
        telemetry_disabled=True,
    )


def _try_query(layout: ServerPaths, server: ServerProcess) -> str | None:
    """Sends a query. Returns None if the database answers, or else the reason why it does not."""
    try:
        with _driver(layout, server) as driver, driver.session(database=DATABASE) as session:
            session.run("RETURN 1").consume()
    except neo4j.exceptions.AuthError as error:
        raise DatabaseError(
            f"the private server refuses the password in {layout.password}",
            "put the right password in that file, or delete the file to have a new one set; "
            "your data is kept",
        ) from error
    except neo4j.exceptions.Neo4jError as error:
        return error.message or str(error)
    except (neo4j.exceptions.DriverError, OSError) as error:
        return str(error).partition("\n")[0]
    return None


def _kill(layout: ServerPaths, server: ServerProcess) -> None:
    layout.record.unlink(missing_ok=True)
    with suppress(psutil.Error):
        server.handle.kill()
        server.wait_for_exit(_REPORT_SECONDS)


def _shut_down(layout: ServerPaths, server: ServerProcess, progress: Progress) -> None:
    layout.record.unlink(missing_ok=True)
    # psutil checks before each signal that the pid has not been reused.
    try:
        with suppress(psutil.NoSuchProcess):
            server.handle.terminate()
            for waited in range(_REPORT_SECONDS, _SHUTDOWN_SECONDS + 1, _REPORT_SECONDS):
                if server.wait_for_exit(_REPORT_SECONDS):
                    return
                if layout.is_disk_full():  # It would wait for room to write a checkpoint.
                    break
                progress(f"Still stopping, {waited} s")
            progress("Killing the server. Its next start recovers every finished transaction.")
            server.handle.kill()
    except psutil.AccessDenied as error:
        raise DatabaseError(
            f"the private server (pid {server.handle.pid}) belongs to another user",
            "run the command as the user who started it",
        ) from error
    if not server.wait_for_exit(_REPORT_SECONDS):
        raise DatabaseError(
            f"the private server (pid {server.handle.pid}) does not exit",
            f"check that the disk that holds {layout.root} responds",
        )
