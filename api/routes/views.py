"""Views, and the checkout, diff and commit of a snapshot through them."""

from typing import Annotated, Any, Literal

from fastapi import Body as Given
from fastapi import Query
from gve_graph.api.gate import Calling, needs
from gve_graph.api.shapes import SNAPSHOT, Body, Id, Page, Paged, routes
from pydantic import Field

from gve_graph.views.checkout_changes import ViewChange
from gve_graph.views.results import Checkout, Commit, ViewInfo

router = routes("views")
_SHARED = needs("editor", unlimited=True)


class EditedFile(Body):
    file: str = Field(description="A checkout's text, edited, with its first line as it was.")


class Committed(EditedFile):
    layer: str | None = Field(None, description="For the new markup; by default the token's name.")
    markup: Literal["beside", "replace"] = "beside"
    text: Literal["replacement", "variation"] = "replacement"
    old_layer: str | None = Field(None, description="For old markup beside it that has no layer.")


@router.get("/views", response_model=Page[ViewInfo], openapi_extra=needs("anyone"))
def list_views(caller: Calling, paging: Paged) -> Any:
    """The views, which all corpora share."""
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
    version: Annotated[str | None, Query(description="By default all, as variation.")] = None,
) -> Checkout:
    """The snapshot as TAGML to edit."""
    return caller.project.views.checkout(snapshot, view, version=version)


@router.post(f"{SNAPSHOT}/checkout/diff", openapi_extra=needs("reader"))
def diff_checkout(caller: Calling, snapshot: Id, given: EditedFile) -> list[ViewChange]:
    """What was changed in a checkout of this snapshot. Nothing is stored."""
    return caller.project.views.diff(_bytes(given), snapshot=snapshot)


@router.post(f"{SNAPSHOT}/checkout/commit", openapi_extra=needs("editor", if_match="optional"))
def commit_checkout(caller: Calling, snapshot: Id, given: Committed) -> Commit:
    """Merge a checkout of this snapshot. It names its own revision; a collision is a 409."""
    options = given.model_dump(exclude={"file"})
    return caller.project.views.commit(_bytes(given), snapshot=snapshot, **options)


def _bytes(given: EditedFile) -> bytes:
    return given.file.encode(errors="surrogatepass")
