"""These routes change a snapshot's operations, and read its history."""

from typing import Annotated, Any

from gve_graph.api.authorisation import Caller, Calling, needs
from gve_graph.api.schemas import (
    SNAPSHOT,
    Alignment,
    Answer,
    Body,
    Change,
    Id,
    Page,
    Paged,
    Snapshot,
    routes,
)
from pydantic import Field, model_validator

from gve_graph.files.source_file import SourceFile
from gve_graph.model.limits import MAX_NUMBER
from gve_graph.project.results import Applied, Recipe, Revision

router = routes("editing", f"/api/v1{SNAPSHOT}")
_READ, _WRITE = needs("anyone"), needs("editor", if_match="required")
_OR_TEXT = {"requestBody": {"content": {"text/plain": {"schema": {"type": "string"}}}}}

Lines = Annotated[
    list[str | dict[str, Any]],
    Field(
        description="Lines of the operations language, or upstream's JSON objects.",
        examples=[['"nice"="fine" [hand=pencil]']],
    ),
]


class Operations(Body):
    operations: Lines

    @model_validator(mode="before")
    @classmethod
    def _from_plain_text(cls, body: Any) -> Any:
        """A body that is not sent as JSON arrives as bytes."""
        is_text = isinstance(body, bytes)
        return {"operations": [SourceFile("<body>", body).text()]} if is_text else body


class EditedText(Alignment):
    text: str


class WholeRecipe(Body):
    base: str
    operations: Lines = Field([])
    title: str = ""
    description: str = ""


class Target(Body):
    revision: int = Field(ge=0, lt=MAX_NUMBER)


class Changed(Answer):
    revision: int
    operations: list[Applied] = Field(description="The appended operations, or the one undone.")


class Preview(Answer):
    operations: list[Applied]
    changes: list[list[Change]] = Field(description="Each operation's change, in context.")
    text: str = Field(description="The text of the last version.")


class Rewritten(Answer):
    snapshot: Snapshot
    text: str = Field(description="The text of the latest version.")
    dropped: list[str] = Field(description="The operations and markup that were left out.")


@router.post("/operations", response_model=Changed, openapi_extra=_WRITE | _OR_TEXT)
def append_operations(caller: Calling, snapshot: Id, given: Operations) -> Any:
    """Append operations, all of them or none. Send JSON, or lines as text/plain."""
    return _changed(caller, caller.project.apply(snapshot, _operations(caller, given)))


@router.post("/operations/preview", response_model=Preview, openapi_extra=_READ | _OR_TEXT)
def preview_operations(caller: Calling, snapshot: Id, given: Operations) -> Any:
    """Show what appending the operations would do. Nothing is stored."""
    return caller.project.preview(snapshot, _operations(caller, given))


@router.post("/undo", response_model=Changed, openapi_extra=_WRITE)
def undo(caller: Calling, snapshot: Id) -> Any:
    """Take the last operation back."""
    return _changed(caller, [caller.project.undo(snapshot)])


@router.put("/text", response_model=Changed, openapi_extra=_WRITE)
def apply_text(caller: Calling, snapshot: Id, given: EditedText) -> Any:
    """Append the operations that turn the latest version into this text."""
    caller.check_size(characters=len(given.text))
    return _changed(caller, caller.project.apply_text(snapshot, **given.model_dump()))


@router.get("/recipe", response_model=WholeRecipe, openapi_extra=_READ)
def read_recipe(caller: Calling, snapshot: Id) -> Any:
    """Read the base text and the operations, to correct them and put them back."""
    return caller.project.recipe(snapshot)


@router.put("/recipe", response_model=Rewritten, openapi_extra=_WRITE)
def rewrite(caller: Calling, snapshot: Id, given: WholeRecipe, drop: bool = False) -> Any:
    """Store a corrected recipe, keeping the operations that it leaves alone on the same words.

    Operations that cannot be kept are named in a 422, or with `drop` left out.
    """
    return caller.project.rewrite(snapshot, _recipe(caller, given), drop=drop)


@router.post("/recipe/preview", response_model=Rewritten, openapi_extra=_READ)
def preview_rewrite(caller: Calling, snapshot: Id, given: WholeRecipe, drop: bool = False) -> Any:
    """Show what storing the recipe would do. Nothing is stored."""
    return caller.project.rewrite(snapshot, _recipe(caller, given), drop=drop, preview=True)


@router.get("/log", response_model=Page[Revision], openapi_extra=_READ)
def log(caller: Calling, snapshot: Id, paging: Paged) -> Any:
    """List the revisions, newest first: who changed what, and when."""
    return paging.of(caller.project.log(snapshot))


@router.post("/revert", response_model=Snapshot, openapi_extra=_WRITE)
def revert(caller: Calling, snapshot: Id, given: Target) -> Any:
    """Bring an earlier revision back, as a new one."""
    return caller.project.revert(snapshot, given.revision)


def _operations(caller: Caller, given: Operations | WholeRecipe) -> list[Any]:
    listed = given.operations
    counts = (item.strip().count("\n") + 1 if isinstance(item, str) else 1 for item in listed)
    caller.check_size(operations=sum(counts))
    return listed


def _recipe(caller: Caller, given: WholeRecipe) -> Recipe:
    caller.check_size(characters=len(given.base))
    return Recipe(given.base, _operations(caller, given), given.title, given.description)


def _changed(caller: Caller, made: list[Applied]) -> dict[str, Any]:
    return {"revision": caller.project.revision, "operations": made}
