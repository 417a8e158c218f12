"""These routes list, add and remove a snapshot's notes."""

from typing import Annotated, Any

from fastapi import Path, Query
from gve_graph.api.authorisation import Calling, needs
from gve_graph.api.schemas import SNAPSHOT, Body, Id, Page, Paged, routes
from pydantic import Field

from gve_graph.model.limits import MAX_NUMBER
from gve_graph.project.notes import NoteInfo

router = routes("notes", f"/api/v1{SNAPSHOT}/notes")
_WRITE = needs("editor", if_match="required")


class NewNote(Body):
    address: str = Field(
        description="The passage, as in an operation, or its plain words.", examples=["a cat"]
    )
    text: str = Field(description="What the note says, as plain text.", examples=["First a pen."])
    type: str | None = Field(None, description="The kind of note, such as gloss.")
    author: str | None = Field(None, description="Who wrote the note.")
    version: str | None = Field(None, description="The address's version; by default the latest.")
    point: bool = Field(False, description="Put the note at the place before the address.")


@router.get("", response_model=Page[NoteInfo], openapi_extra=needs("anyone"))
def list_notes(
    caller: Calling,
    snapshot: Id,
    paging: Paged,
    version: Annotated[
        str | None, Query(description="A tag or a stage, to list only its notes.")
    ] = None,
) -> Any:
    """List the notes in text order, each with its passage in the latest version that has that."""
    return paging.of(caller.project.notes.list(snapshot, version))


@router.post("", status_code=201, openapi_extra=_WRITE)
def add_note(caller: Calling, snapshot: Id, given: NewNote) -> NoteInfo:
    """Write a note on a passage. It follows the passage into every version."""
    return caller.project.notes.add(snapshot, **given.model_dump())


@router.delete("/{number}", openapi_extra=_WRITE)
def remove_note(
    caller: Calling, snapshot: Id, number: Annotated[int, Path(ge=1, lt=MAX_NUMBER)]
) -> NoteInfo:
    """Remove a note from every version."""
    return caller.project.notes.remove(snapshot, number)[0]
