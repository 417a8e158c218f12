"""Defines the parameters, request bodies and answers that several routes share."""

import json
import re
import unicodedata
from collections.abc import Sequence
from typing import Annotated, Any, Generic, Literal, TypeVar
from urllib.parse import quote

from fastapi import APIRouter, Depends, Path, Query, Request, Response
from gve_graph.api.authorisation import AuthorisedRoute
from pydantic import BaseModel, ConfigDict, Field

_Item = TypeVar("_Item")

_MEDIA_TYPES = {
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    "csv": "text/csv",
    "graphml": "application/xml",
    "html": "text/html",
    "json": "application/json",
    "svg": "image/svg+xml",
    "xml": "application/tei+xml",
    "zip": "application/zip",
}


def routes(subject: str, prefix: str = "/api/v1") -> APIRouter:
    return APIRouter(prefix=prefix, tags=[subject], route_class=AuthorisedRoute)


_PREFIX = re.compile(r"(?:/[\w.~%-]+)+", re.ASCII)


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Answer(BaseModel):
    model_config = ConfigDict(from_attributes=True)


class Fault(Answer):
    """A fault says what is wrong, where, and what to try. Lines and columns count from 1."""

    detail: str
    hint: str | None = None
    path: str | None = None
    line: int | None = None
    column: int | None = None
    excerpt: str | None = None


class Problem(Fault):
    """A problem is an error in the form of RFC 9457. `others` are the request's further faults."""

    type: str
    title: str
    status: int
    others: list[Fault] = []


class Snapshot(Answer):
    id: str = Field(description="corpus/name")
    title: str
    revision: int = Field(description="This number rises with every change, and is the ETag.")
    operations: int
    latest: str = Field(description="The tag of the latest version.")
    length: int = Field(description="The number of characters in the latest version.")


class Change(Answer):
    """A change is a stretch of text and what became of it. The ends of a move share a number."""

    kind: Literal["same", "removed", "added", "moved-from", "moved-to", "annotated"]
    text: str
    move: int | None


class Alignment(Body):
    """These options say how texts are aligned. The texts are always stored exactly."""

    ignore_case: bool = False
    ignore_punctuation: bool = False
    ignore_spacing: bool = False
    moves: bool = Field(True, description="Record moved passages as moves.")


class Page(Answer, Generic[_Item]):
    items: list[_Item]
    total: int | None = Field(description="The number of items on all pages, where that is known.")
    next: str | None = Field(description="The path of the next page.")


class Paging:
    def __init__(
        self,
        request: Request,
        offset: Annotated[int, Query(ge=0, le=10**9, description="How many items to skip.")] = 0,
        limit: Annotated[int, Query(ge=1, le=10_000, description="How many items to give.")] = 100,
    ) -> None:
        self.offset = offset
        self.limit = limit
        self._request = request

    def cut(self, items: Sequence[_Item]) -> Sequence[_Item]:
        return items[self.offset : self.offset + self.limit]

    def page(self, items: Sequence[Any], total: int | None, more: bool = False) -> dict[str, Any]:
        """Build the answer from the items of this page."""
        end = self.offset + self.limit
        query = self._request.url.include_query_params(offset=end).query
        following = f"{public_path(self._request, quote(self._request.scope['path']))}?{query}"
        return {
            "items": items,
            "total": total,
            "next": following if more or end < (total or 0) else None,
        }

    def of(self, everything: Sequence[Any]) -> dict[str, Any]:
        """Build the answer from the items of all pages."""
        return self.page(self.cut(everything), len(everything))


async def _snapshot_id(
    corpus: Annotated[str, Path(examples=["demo"])], name: Annotated[str, Path(examples=["pen"])]
) -> str:
    return f"{corpus}/{name}"


SNAPSHOT = "/snapshots/{corpus}/{name}"
Id = Annotated[str, Depends(_snapshot_id)]
Paged = Annotated[Paging, Depends()]
Version = Annotated[str | None, Query(description="A tag or a stage; by default the latest.")]


def takes_file(description: str) -> dict[str, Any]:
    schema = {"type": "string", "format": "binary"}
    content = {"application/octet-stream": {"schema": schema}}
    return {"requestBody": {"description": description, "required": True, "content": content}}


GIVES_FILE: dict[str, Any] = {
    "response_class": Response,
    "responses": {200: {"description": "The file.", "content": {"*/*": {}}}},
}


def media_type(filename: str) -> str:
    return _MEDIA_TYPES.get(filename.rpartition(".")[2], "text/plain")


def file_headers(filename: str, warnings: Sequence[str] = ()) -> dict[str, str]:
    """Make the headers of a download. They keep a browser from treating it as this site's page."""
    letters = unicodedata.normalize("NFKD", filename)
    plain = "".join(c for c in letters if c.isascii() and (c.isalnum() or c in "._-"))
    named = f"filename=\"{plain}\"; filename*=UTF-8''{quote(filename, safe='')}"
    headers = {
        "Content-Disposition": f"attachment; {named}",
        "Content-Security-Policy": "sandbox; default-src 'none'; style-src 'unsafe-inline'",
    }
    if warnings:
        headers["Gve-Warnings"] = json.dumps([line[:200] for line in warnings[:3]]).replace(
            "\x7f", ""
        )
    return headers


def public_path(request: Request, path: str) -> str:
    """Put the prefix before a path that a proxy has taken off and named in X-Forwarded-Prefix."""
    prefix = request.headers.get("x-forwarded-prefix", "").rstrip("/")
    return prefix + path if _PREFIX.fullmatch(prefix) else path


def public_address(request: Request, path: str = "") -> str:
    """Return the whole address of a path on this server, as the client reaches it."""
    is_secure = request.headers.get("x-forwarded-proto") == "https"
    scheme = "https" if is_secure else request.url.scheme
    return f"{scheme}://{request.url.netloc}{public_path(request, path)}"
