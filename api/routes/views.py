"""These routes define views, and check out, compare and commit a snapshot through them."""

from typing import Annotated, Any, Literal

from fastapi import Body as Given
from fastapi import Query
from gve_graph.api.authorisation import Calling, needs
from gve_graph.api.schemas import SNAPSHOT, Body, Id, Page, Paged, routes
from pydantic import Field

from gve_graph.views.checkout_changes import ViewChange
from gve_graph.views.results import Checkout, Commit, ViewInfo

router = routes("views")
_SHARED = needs("editor", unlimited=True)


class EditedFile(Body):
    file: str = Field(description="A checkout's text, edited, with its first line as it was.")


class Committed(EditedFile):
    layer: str | None = Field(None, description="The new markup's layer; by default your name.")
    markup: Literal["beside", "replace"] = "beside"
    text: Literal["replacement", "variation"] = "replacement"
    old_layer: str | None = Field(None, description="A layer for old markup that has none.")


@router.get("/views", response_model=Page[ViewInfo], openapi_extra=needs("anyone"))
def list_views(caller: Calling, paging: Paged) -> Any:
    """List the views, which all corpora share."""
    return paging.of(caller.project.views.list())


@router.put("/views/{view}", openapi_extra=_SHARED)
def define_view(
    caller: Calling,
    view: str,
    definition: Annotated[dict[str, Any], Given(examples=[{"includeLayers": ["T"]}])],
) -> ViewInfo:
    """Store a view: includeLayers or excludeLayers, includeMarkup or excludeMarkup, and version."""
    return caller.project.views.define(view, definition)


@router.delete("/views/{view}", openapi_extra=_SHARED)
def remove_view(caller: Calling, view: str) -> ViewInfo:
    """Remove a view. Its checkouts can still be committed."""
    return caller.project.views.remove(view)


@router.get(f"{SNAPSHOT}/checkout", openapi_extra=needs("anyone"))
def check_out(
    caller: Calling,
    snapshot: Id,
    view: Annotated[str | None, Query(description="By default all markup is shown.")] = None,
    version: Annotated[str | None, Query(description="By default all versions are shown.")] = None,
) -> Checkout:
    """Check the snapshot out as TAGML to edit."""
    return caller.project.views.checkout(snapshot, view, version=version)


@router.post(f"{SNAPSHOT}/checkout/diff", openapi_extra=needs("reader"))
def diff_checkout(caller: Calling, snapshot: Id, given: EditedFile) -> list[ViewChange]:
    """List what was changed in a checkout of this snapshot. Nothing is stored."""
    return caller.project.views.diff(_bytes(given), snapshot=snapshot)


@router.post(f"{SNAPSHOT}/checkout/commit", openapi_extra=needs("editor", if_match="optional"))
def commit_checkout(caller: Calling, snapshot: Id, given: Committed) -> Commit:
    """Merge a checkout of this snapshot. The file names its revision; a collision is a 409."""
    options = given.model_dump(exclude={"file"})
    return caller.project.views.commit(_bytes(given), snapshot=snapshot, **options)


def _bytes(given: EditedFile) -> bytes:
    return given.file.encode(errors="surrogatepass")
