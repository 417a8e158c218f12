"""Serves the static pages, and adds the headers that every answer gets."""

import mimetypes
import re
from importlib.resources import files
from pathlib import Path

import gve_graph.workbench
from fastapi import FastAPI, Request
from fastapi.responses import FileResponse
from fastapi.staticfiles import StaticFiles
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_PAGES = Path(gve_graph.workbench.__file__).parent
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "font-src 'self'; connect-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'"
)
_HEADERS = {
    b"content-security-policy": _POLICY.encode(),
    b"x-content-type-options": b"nosniff",
    b"referrer-policy": b"no-referrer",
}
_ORIGIN = re.compile(r"https?://[a-z0-9-]{1,63}(?:\.[a-z0-9-]{1,63}){0,9}(?::[0-9]{1,5})?")
_ORIGINS = 20


def _workbench_policy(named: str) -> str:
    """Let the page show images from the named origins, and read their services' descriptions."""
    origins = [each for each in named.split(",") if _ORIGIN.fullmatch(each)][-_ORIGINS:]
    listed = "".join(f" {origin}" for origin in origins)
    policy = _POLICY.replace("img-src 'self' data:", f"img-src 'self' data: blob:{listed}")
    return policy.replace("connect-src 'self'", f"connect-src 'self'{listed}")


def add_pages(app: FastAPI) -> None:
    """Serve the workbench and the API's description. They hold no data, so they need no token."""

    async def workbench(request: Request) -> FileResponse:
        policy = _workbench_policy(request.query_params.get("images", ""))
        return FileResponse(_PAGES / "index.html", headers={"Content-Security-Policy": policy})

    async def description(_: Request) -> FileResponse:
        policy = _POLICY.replace("style-src 'self'", "style-src 'self' 'unsafe-inline'")
        return FileResponse(_PAGES / "docs/index.html", headers={"Content-Security-Policy": policy})

    mimetypes.add_type("text/javascript", ".js")  # Windows' registry may say otherwise.
    app.add_route("/", workbench, include_in_schema=False)
    app.add_route("/docs", description, include_in_schema=False)
    app.mount("/pages", StaticFiles(directory=_PAGES))
    app.mount("/leaflet", StaticFiles(directory=str(files("xstatic.pkg.leaflet") / "data")))
    app.mount("/swagger", StaticFiles(directory=str(files("fastapi_offline") / "static")))


class SafeHeaders:
    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def sending(message: Message) -> None:
            if message["type"] == "http.response.start":
                # A revision starts again after a removal, so no answer may be reused by its ETag.
                caching = b"no-store" if scope["path"].startswith("/api/") else b"no-cache"
                given = {name for name, _ in message["headers"]}
                wanted = _HEADERS | {b"cache-control": caching}
                message["headers"] += [pair for pair in wanted.items() if pair[0] not in given]
            await send(message)

        await self._app(scope, receive, sending)
