"""These routes list, add and remove a snapshot's markup."""

from typing import Annotated, Any

from fastapi import Path
from gve_graph.api.authorisation import Calling, needs
from gve_graph.api.schemas import SNAPSHOT, Body, Id, Page, Paged, Version, routes
from pydantic import Field

from gve_graph.model.limits import MAX_NUMBER
from gve_graph.project.markup import MarkupInfo

router = routes("markup", f"/api/v1{SNAPSHOT}/markup")
_WRITE = needs("editor", if_match="required")


class NewMarkup(Body):
    name: str = Field(examples=["object"])
    addresses: list[str] = Field(
        max_length=1_000,
        description="Addresses as in an operation, or plain words. Several mark separate pieces.",
        examples=[["a cat"]],
    )
    layers: list[str] = Field([], max_length=100, description="A+B is B, as a child of A.")
    annotations: dict[str, Any] = Field({})
    version: str | None = Field(None, description="The version to mark; by default the latest.")
    milestone: bool = Field(False, description="Mark the place before the address.")


@router.get("", response_model=Page[MarkupInfo], openapi_extra=needs("anyone"))
def list_markup(
    caller: Calling, snapshot: Id, paging: Paged, version: Version = None, layer: str | None = None
) -> Any:
    """List the markup in a version. Its ranges count code points."""
    return paging.of(caller.project.markup.list(snapshot, version, layer=layer))


@router.post("", status_code=201, openapi_extra=_WRITE)
def add_markup(caller: Calling, snapshot: Id, given: NewMarkup) -> MarkupInfo:
    """Mark text. The markup follows it into every version."""
    options = given.model_dump(exclude={"name", "addresses"})
    return caller.project.markup.add(snapshot, given.name, *given.addresses, **options)


@router.delete("/{number}", openapi_extra=_WRITE)
def remove_markup(
    caller: Calling, snapshot: Id, number: Annotated[int, Path(ge=1, lt=MAX_NUMBER)]
) -> MarkupInfo:
    """Remove a markup from every version."""
    return caller.project.markup.remove(snapshot, number)[0]
