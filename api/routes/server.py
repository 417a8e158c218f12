"""These routes describe the server itself, and manage its tokens."""

from importlib.metadata import version
from typing import Any, Literal

from fastapi import Request
from gve_graph.api.authorisation import Calling, needs
from gve_graph.api.schemas import Answer, Body, Page, Paged, routes
from pydantic import Field

from gve_graph.export.formats import format_names
from gve_graph.project.tokens import TokenInfo
from gve_graph.readers import FORMATS
from gve_graph.settings import Limits

router = routes("server", "")


class Status(Answer):
    status: Literal["ok"] = "ok"


class About(Answer):
    name: str | None = Field(description="The token's name; null without a token.")
    role: str
    corpora: list[str] | None = Field(description="The corpora that the token is limited to.")
    version: str
    input_formats: list[str]
    export_formats: list[str]
    limits: Limits


class NewToken(Body):
    name: str
    role: Literal["reader", "editor", "admin"]
    corpora: list[str] = Field([], description="The corpora to limit the token to.")


class Token(Answer):
    token: str = Field(description="The token, which is shown only this once.")


@router.get("/health", openapi_extra=needs("nobody"))
async def health() -> Status:
    """Check that the process is up."""
    return Status()


@router.get("/ready", openapi_extra=needs("nobody"))
def ready(request: Request) -> Status:
    """Check that the database answers. If it does not, the status is 503."""
    request.app.state.authoriser.project.tokens.identify([])
    return Status()


@router.get("/api/v1/about", response_model=About, openapi_extra=needs("anyone"))
def about(caller: Calling) -> Any:
    """Show your token's rights, and the server's formats and limits."""
    who = {"name": caller.name, "role": caller.role, "corpora": caller.corpora}
    formats = {"input_formats": list(FORMATS), "export_formats": format_names()}
    return {**who, **formats, "version": version("gve-graph"), "limits": caller.limits}


_ADMIN = needs("admin", unlimited=True)


@router.get("/api/v1/tokens", response_model=Page[TokenInfo], openapi_extra=_ADMIN)
def list_tokens(caller: Calling, paging: Paged) -> Any:
    """List the tokens' names and rights."""
    return paging.of(caller.project.tokens.list())


@router.post("/api/v1/tokens", status_code=201, openapi_extra=_ADMIN)
def create_token(caller: Calling, given: NewToken) -> Token:
    """Make a token."""
    return Token(token=caller.project.tokens.create(given.name, given.role, given.corpora))


@router.delete("/api/v1/tokens/{name}", status_code=204, openapi_extra=_ADMIN)
def revoke_token(caller: Calling, name: str) -> None:
    """Revoke a token at once, on every server."""
    caller.project.tokens.revoke(name)
