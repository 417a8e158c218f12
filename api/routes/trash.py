"""These routes list, restore and delete the snapshots that were removed."""

from typing import Annotated, Any

from fastapi import Query
from gve_graph.api.authorisation import Calling, needs
from gve_graph.api.schemas import Answer, Id, Page, Paged, Snapshot, routes
from pydantic import Field

from gve_graph.model.errors import ConflictError
from gve_graph.project.trash import TrashInfo

router = routes("trash", "/api/v1/trash")

Revision = Annotated[
    int | None, Query(description="Of several with this ID, the one listed with this revision.")
]


class Restoration(Answer):
    restored: int = Field(description="The number of snapshots that were restored.")
    warnings: list[str] = Field(description="A line for each whose ID is in use.")


@router.get("", response_model=Page[TrashInfo], openapi_extra=needs("reader"))
def list_trash(caller: Calling, paging: Paged, corpus: str | None = None) -> Any:
    """List the trash of the corpora that you may read, starting with what was removed last."""
    if corpus is not None:
        caller.check_corpus(corpus)
    found = caller.project.trash.list(corpus)
    return paging.of([info for info in found if caller.may_read(info.id)])


@router.post("/{corpus}/restore", openapi_extra=needs("editor"))
def restore_corpus(caller: Calling, corpus: str) -> Restoration:
    """Bring back a corpus: of each of its IDs that is free, the snapshot removed last."""
    restored = caller.project.trash.restore_corpus(corpus)
    return Restoration(restored=restored, warnings=caller.warnings.lines)


@router.post("/{corpus}/{name}/restore", response_model=Snapshot, openapi_extra=needs("editor"))
def restore_snapshot(caller: Calling, snapshot: Id, revision: Revision = None) -> Any:
    """Bring a snapshot back with its history; by default the one removed last. None is replaced."""
    try:
        return caller.project.trash.restore(snapshot, revision)
    except ConflictError as error:
        error.hint = "remove that snapshot first, which moves it to the trash too"
        raise


@router.delete("/{corpus}", status_code=204, openapi_extra=needs("admin"))
def empty_trash(caller: Calling, corpus: str) -> None:
    """Delete all of a corpus's snapshots in the trash for ever."""
    caller.project.trash.empty(corpus)


@router.delete("/{corpus}/{name}", status_code=204, openapi_extra=needs("editor"))
def delete_from_trash(caller: Calling, snapshot: Id, revision: Revision = None) -> None:
    """Delete a snapshot in the trash for ever; by default all that had this ID."""
    caller.project.trash.delete(snapshot, revision)
