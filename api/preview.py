"""Serves a published site on loopback, as a web host would."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from gve_graph.model.errors import GveError, Location, NotFoundError

_HOST, _USUAL_PORT = "127.0.0.1", 8080


class _Files(SimpleHTTPRequestHandler):
    # Windows' registry may name other types, and a browser would refuse the scripts and styles.
    extensions_map = {  # noqa: RUF012 - the base class has it so
        ".js": "text/javascript",
        ".css": "text/css",
        ".svg": "image/svg+xml",
        ".txt": "text/plain; charset=utf-8",
    }

    def send_head(self) -> Any:
        path = Path(self.translate_path(self.path)).relative_to(self.directory)
        if any(part.startswith(".") for part in path.parts):
            return self.send_error(404)
        return super().send_head()

    def list_directory(self, path: Any) -> None:
        self.send_error(404)

    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-cache")
        super().end_headers()

    def log_message(self, *_: Any) -> None:
        """Log nothing."""


class _Server(ThreadingHTTPServer):
    request_queue_size = 128

    def handle_error(self, *_: Any) -> None:
        """Say nothing of a browser that no longer wants a tile."""


def preview_until_stopped(folder: Path, port: int | None, say: Callable[[str], None]) -> None:
    if not (folder / "index.html").is_file():
        hint = "gve publish --corpus NAME --preview, or -o with the site's folder"
        raise NotFoundError("there is no site here", hint, Location(str(folder)))
    with _listen(folder, port) as server, suppress(KeyboardInterrupt):
        say(f"The site is at http://{_HOST}:{server.server_port}/ until you press Ctrl-C.")
        server.serve_forever()


def _listen(folder: Path, port: int | None) -> _Server:
    handler = partial(_Files, directory=str(folder.resolve()))
    try:
        return _Server((_HOST, _USUAL_PORT if port is None else port), handler)
    except OSError as error:
        if port is None:
            return _listen(folder, 0)
        problem = f"the port {port} cannot be used: {error.strerror}"
        raise GveError(problem, "another --port, or none") from None
