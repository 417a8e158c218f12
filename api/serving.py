"""Runs the application as a server."""

import os
import socket
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import uvicorn
from gve_graph.api.application import create_app

from gve_graph.model.errors import ConflictError, InputError
from gve_graph.project import Project
from gve_graph.project.access import Progress
from gve_graph.settings import Limits, Settings

_RETRY_SECONDS = 2
"""A client should soon get its 503, where a command would go on trying."""
_KEEP_ALIVE_SECONDS = 620
"""A proxy must close an idle connection first, or it may send a request just as we close it.
Caddy waits 2 minutes, and some load balancers 10."""


def serve_until_stopped(
    host: str, port: int, public_read: bool, progress: Progress, announce: Callable[[str], None]
) -> None:
    limits = Limits.from_environment()
    settings = replace(Settings.from_environment(), limits=limits, retry_seconds=_RETRY_SECONDS)
    origins = [
        o.rstrip("/") for o in os.environ.get("GVE_CORS_ORIGINS", "").replace(",", " ").split()
    ]
    with _bind(host, port) as listener, Project(settings, progress=progress) as project:
        token = _first_token(project)
        app = create_app(project, limits, public_read=public_read, origins=origins)
        listener.listen(2048)
        shown = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
        address = f"http://{f'[{shown}]' if ':' in shown else shown}:{listener.getsockname()[1]}"
        announce(f"Serving the workbench at {address}/ and the API's description at {address}/docs")
        if token:
            announce("Sign in as admin, and keep this link, which is shown only now:")
            announce(f"{address}/#token={token}")
        else:
            progress.note("To let someone in: gve token create NAME --role editor")
        configuration = uvicorn.Config(
            app,
            log_level="warning",
            server_header=False,
            timeout_graceful_shutdown=10,
            timeout_keep_alive=_KEEP_ALIVE_SECONDS,
        )
        with suppress(KeyboardInterrupt):
            uvicorn.Server(configuration).run([listener])


def _bind(host: str, port: int) -> socket.socket:
    # asyncio turns Nagle's delay off only on a socket that names its protocol.
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    listener = socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    try:
        if os.name == "posix":
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind((host, port))
    except (OSError, TypeError, ValueError) as error:
        listener.close()
        problem = (
            f"the server cannot listen on {host}, port {port}: {getattr(error, 'strerror', error)}"
        )
        raise InputError(problem, "another --port, or a --host that is this machine's") from None
    return listener


def _first_token(project: Project) -> str | None:
    """Make an admin's token if there is none. If two servers start at once, only one makes it."""
    tokens = project.tokens.list()
    if any(token.role == "admin" and token.corpora is None for token in tokens):
        return None
    with suppress(ConflictError):
        return project.tokens.create("admin", "admin")
    return None
