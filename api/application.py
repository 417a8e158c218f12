"""Builds the application, which serves all routes from one `Project`."""

import re
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from importlib.metadata import version
from typing import Any

from anyio import to_thread
from fastapi import FastAPI
from fastapi.exceptions import RequestValidationError
from fastapi.middleware.cors import CORSMiddleware
from gve_graph.api import problems
from gve_graph.api.authorisation import Authoriser
from gve_graph.api.routes import (
    alignment,
    editing,
    entities,
    images,
    jobs,
    markup,
    notes,
    queries,
    reading,
    server,
    snapshots,
    trash,
    upstream,
    views,
    works,
)
from gve_graph.api.schemas import Problem
from gve_graph.api.site import SafeHeaders, add_pages
from starlette.exceptions import HTTPException

from gve_graph.model.errors import GveError
from gve_graph.project import Project
from gve_graph.settings import Limits

_THREADS = 80
"""This is below the driver's 100 connections, and well above what slow queries can occupy."""

_DESCRIPTION = """\
Genetic editions: snapshots, their operations, and every version of their text.

Send a token as `Authorization: Bearer TOKEN`. Every answer about one snapshot has its revision
as the ETag, and a change to it needs that in `If-Match`. Errors are RFC 9457 problem documents.
Each route's `x-role` is the least role that may use it; `anyone` needs a reader's token, unless
the server runs with `--public-read`.
"""


class _Application(FastAPI):
    def openapi(self) -> dict[str, Any]:
        described = super().openapi()
        described["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
        for methods in described["paths"].values():
            for route in methods.values():
                content = route["responses"]["default"]["content"]
                content[problems.MEDIA_TYPE] = {"schema": {"$ref": "#/components/schemas/Problem"}}
                for other in content.keys() - {problems.MEDIA_TYPE}:
                    del content[other]
        for schema in described["components"]["schemas"].values():
            if "description" in schema:  # Markdown would run a docstring's attributes together.
                schema["description"] = re.sub(r"\n {4}(\w+):", r"\n- `\1`:", schema["description"])
        return described


def create_app(
    project: Project, limits: Limits, *, public_read: bool = False, origins: Sequence[str] = ()
) -> FastAPI:
    """Build the application, which closes `project` when it shuts down.

    `origins` are the other sites whose pages may call it.
    """

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        to_thread.current_default_thread_limiter().total_tokens = _THREADS
        yield
        await to_thread.run_sync(project.close)

    app = _Application(
        title="gve-graph",
        version=version("gve-graph"),
        description=_DESCRIPTION,
        docs_url=None,
        redoc_url=None,
        lifespan=lifespan,
        redirect_slashes=False,
        responses={"default": {"model": Problem, "description": "What is wrong."}},
        generate_unique_id_function=lambda route: route.name,
    )
    app.state.authoriser = Authoriser(project, limits, public_read)
    editions = images, reading, alignment, editing, snapshots, trash, markup, notes, views
    for subject in (*editions, works, entities, queries, jobs, upstream, server):
        app.include_router(subject.router)
    add_pages(app)
    for kind in (GveError, RequestValidationError, HTTPException, MemoryError, Exception):
        app.add_exception_handler(kind, problems.explain)
    app.add_middleware(SafeHeaders)
    if origins:
        app.add_middleware(
            CORSMiddleware,
            allow_origins=origins,
            allow_methods=["*"],
            allow_headers=["Authorization", "Content-Type", "If-Match"],
            expose_headers=["ETag", "Content-Disposition", "Location", "Gve-Warnings"],
        )
    return app
