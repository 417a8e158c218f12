"""These routes read and change metadata and works."""

from typing import Annotated, Any

from fastapi import Query, Response
from gve_graph.api.authorisation import Calling, needs, replacing
from gve_graph.api.exporting import Downloading
from gve_graph.api.schemas import (
    GIVES_FILE,
    SNAPSHOT,
    Answer,
    Body,
    Id,
    Page,
    Paged,
    routes,
)
from pydantic import Field

from gve_graph.model.works import MAX_PARTS
from gve_graph.project.results import Revision
from gve_graph.project.works import WorkContents, WorkInfo

router = routes("works")
_WORK = "/works/{corpus}/{name}"
_WRITE = needs("editor", if_match="required")


class Described(Answer):
    metadata: dict[str, str | int] = Field(description="The values by key, with inherited ones.")
    own: list[str] = Field(description="The keys whose values are not inherited.")
    warnings: list[str]


class Changes(Body):
    metadata: dict[str, str | int | None] = Field(
        description="The new values by key. Null or an empty text removes a key.",
        examples=[{"author": "Ann Lee", "date": "1901-05"}],
    )


class ChangedWork(Answer):
    work: WorkContents
    warnings: list[str]


class NewPart(Body):
    snapshot: str = Field(description="A snapshot's ID, or its name in the work's corpus.")
    label: str | None = Field(None, description="A label such as 5v; by default the one it has.")


class NewWork(Body):
    parts: list[NewPart] = Field(max_length=MAX_PARTS)
    title: str | None = Field(None, description="The work's title; by default the one it has.")


class WorkText(Answer):
    text: str
    warnings: list[str]


@router.get(f"{SNAPSHOT}/metadata", openapi_extra=needs("anyone"))
def read_metadata(caller: Calling, snapshot: Id) -> Described:
    """Read a snapshot's title, description and metadata."""
    own, metadata = caller.project.metadata(snapshot, own=True), caller.project.metadata(snapshot)
    return Described(metadata=metadata, own=list(own), warnings=caller.warnings.lines)


@router.patch(f"{SNAPSHOT}/metadata", openapi_extra=_WRITE)
def change_metadata(caller: Calling, snapshot: Id, given: Changes) -> Described:
    """Change some of a snapshot's metadata. A faulty date becomes `date_text`, with a warning."""
    caller.project.set_metadata(snapshot, given.metadata)
    return read_metadata(caller, snapshot)


@router.get("/works", response_model=Page[WorkInfo], openapi_extra=needs("anyone"))
def list_works(caller: Calling, paging: Paged, corpus: str | None = None) -> Any:
    """List the works of the corpora that you may read, in the order of their IDs."""
    if corpus is not None:
        caller.check_corpus(corpus)
    found = caller.project.works.list(corpus)
    return paging.of([info for info in found if caller.may_read(info.id)])


@router.get(_WORK, openapi_extra=needs("anyone"))
def read_work(caller: Calling, work: Id) -> WorkContents:
    """Read a work's metadata and its parts. The ETag is the work's own revision."""
    return caller.project.works.show(work)


@router.put(_WORK, openapi_extra=needs("editor", if_match="to-replace"))
def put_work(caller: Calling, work: Id, given: NewWork) -> WorkContents:
    """Make a work. Giving one other parts or another order needs If-Match."""
    labels = {part.snapshot: part.label for part in given.parts if part.label is not None}
    parts = [part.snapshot for part in given.parts]
    with replacing(caller) as replace:
        # A work that does not exist is at revision 0.
        project = caller.project if replace else caller.project.acting(caller.name or "", 0)
        return project.works.set(work, parts, title=given.title, labels=labels)


@router.patch(f"{_WORK}/metadata", openapi_extra=_WRITE)
def change_work_metadata(caller: Calling, work: Id, given: Changes) -> ChangedWork:
    """Change some of a work's metadata, which its parts inherit."""
    changed = caller.project.works.set_metadata(work, given.metadata)
    return ChangedWork(work=changed, warnings=caller.warnings.lines)


@router.delete(_WORK, status_code=204, openapi_extra=_WRITE)
def remove_work(caller: Calling, work: Id) -> None:
    """Remove a work. Its snapshots stay, and reverting brings it back."""
    caller.project.works.remove(work)


@router.get(f"{_WORK}/text", openapi_extra=needs("anyone"))
def read_work_text(
    caller: Calling,
    work: Id,
    stage: Annotated[
        str | None, Query(description="A stage or a tag; by default the latest.")
    ] = None,
) -> WorkText:
    """Read a stage on through the parts. A part that lacks it gives its latest version."""
    return WorkText(text=caller.project.works.text(work, stage), warnings=caller.warnings.lines)


@router.get(f"{_WORK}/export", openapi_extra=needs("anyone"), **GIVES_FILE)
def export_work(caller: Calling, work: Id, download: Downloading) -> Response:
    """Export the work as one file, or as a zip of files. Gve-Warnings has any warnings, as JSON."""
    return download.answer(caller.project.export_work, work)


@router.get(f"{_WORK}/revisions", response_model=Page[Revision], openapi_extra=needs("anyone"))
def list_work_revisions(caller: Calling, work: Id, paging: Paged) -> Any:
    """List a work's revisions, newest first. `operations` counts the parts."""
    return paging.of(caller.project.works.log(work))


@router.post(f"{_WORK}/revert", openapi_extra=needs("editor", if_match="optional"))
def revert_work(
    caller: Calling,
    work: Id,
    revision: Annotated[int | None, Query(ge=1, description="By default the last but one.")] = None,
) -> WorkContents:
    """Bring back an earlier state of a work, or a work that was removed, as a new revision."""
    return caller.project.works.revert(work, revision)
