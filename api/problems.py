"""Turns every error into a problem document (RFC 9457)."""

import json
import logging
import re
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi import Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from gve_graph.model import errors
from gve_graph.model.errors import GveError, Notice

MEDIA_TYPE = "application/problem+json"
UPSTREAM_PREFIX = "/api/text/operations"

_OTHERS_SHOWN = 100
_UNION_MEMBER = re.compile(r"str|(?:dict|list)\[.*")
_KINDS: tuple[tuple[type[GveError], int, str], ...] = (
    (errors.LimitError, 422, "limit"),
    (errors.InputError, 422, "input"),
    (errors.NotFoundError, 404, "not-found"),
    (errors.StaleError, 412, "stale"),
    (errors.ConflictError, 409, "conflict"),
    (errors.BusyError, 429, "busy"),
    (errors.DatabaseError, 503, "database"),
    (GveError, 422, "input"),
)


class RefusedError(GveError):
    """The server refuses the request before it reaches the project."""

    def __init__(self, status: int, problem: str, hint: str) -> None:
        super().__init__(problem, hint)
        self.status = status


def fault(found: GveError | Notice) -> dict[str, Any]:
    place = found.location._asdict() if found.location else {}
    place["excerpt"] = place.get("excerpt", "")[:2000]
    given = {"hint": getattr(found, "hint", ""), **place}
    return {"detail": found.problem} | {key: value for key, value in given.items() if value}


def problem(
    status: int,
    members: Mapping[str, Any],
    kind: str = "",
    headers: Mapping[str, str] | None = None,
) -> Response:
    named = f"urn:gve-graph:problem:{kind}" if kind else "about:blank"
    document = {"type": named, "title": HTTPStatus(status).phrase, "status": status, **members}
    more = {"WWW-Authenticate": "Bearer"} if status == 401 else {}
    more |= {"Retry-After": "2"} if status in (429, 503) else {}
    return Response(json.dumps(document), status, more | dict(headers or {}), MEDIA_TYPE)


async def explain(request: Request, error: Exception) -> Response:
    if errors.is_out_of_memory(error):
        return problem(503, {"detail": "the server ran out of memory", "hint": "send less at once"})
    if isinstance(error, RefusedError):
        return problem(error.status, fault(error))
    if isinstance(error, GveError):
        return _project_problem(request, error)
    if isinstance(error, RequestValidationError):
        found = [{"detail": detail} for detail in _invalid(error)[:_OTHERS_SHOWN]]
        members = found[0] | {"hint": "/docs describes the request", "others": found[1:]}
        return problem(
            400 if request.url.path.startswith(UPSTREAM_PREFIX) else 422, members, "input"
        )
    if isinstance(error, HTTPException):
        members = {"detail": error.detail, "hint": "/docs lists the routes"}
        return problem(error.status_code, members, headers=error.headers)
    return problem(500, {"detail": "the server failed", "hint": "its log has the cause"})


def _invalid(error: RequestValidationError) -> list[str]:
    """Describe each fault in a request.

    pydantic also names each member of a union that it tried. Those names would only mislead, so
    they are left out.
    """
    items = error.errors()
    places = (
        [str(p) for p in item["loc"] if not _UNION_MEMBER.fullmatch(str(p))] for item in items
    )
    return [f"{'.'.join(place)}: {item['msg']}" for place, item in zip(places, items, strict=True)]


def _project_problem(request: Request, error: GveError) -> Response:
    status, kind = next(found[1:] for found in _KINDS if isinstance(error, found[0]))
    members = fault(error)
    if error.others:
        members["others"] = [fault(other) for other in error.others[:_OTHERS_SHOWN]]
    caller = getattr(request.state, "caller", None)
    if status == 404 and caller is not None and caller.corpora is not None:
        members.pop("hint", None)  # The hint may name what is in other corpora.
    if status == 503:
        logging.getLogger("gve_graph.api").warning("%s", error.problem)
        request.app.state.authoriser.revive_soon()
        if caller is None:  # A stranger need not learn the database's address.
            members = {"detail": "the database does not answer", "hint": "send it again shortly"}
    return problem(status, members, kind)
