"""These routes give a snapshot's alignment table, and correct it."""

from typing import Annotated, Any, Literal

from fastapi import Query
from gve_graph.api.authorisation import Calling, needs
from gve_graph.api.schemas import SNAPSHOT, Answer, Body, Id, Snapshot, routes
from pydantic import Field

from gve_graph.project.aligning import AlignedCell

router = routes("alignment", f"/api/v1{SNAPSHOT}/alignment")
_VERSIONS = "The witnesses, as tags or stages; by default the stages."


class AlignmentTable(Answer):
    """A table has a row for each word. Equal cells are listed once, which keeps it small."""

    witnesses: list[str]
    base: str
    cells: list[AlignedCell]
    rows: list[list[int]] = Field(description="For each witness, an index into `cells`.")


class AlignmentCorrection(Body):
    action: Literal["join", "split", "shift-up", "shift-down"]
    row: int = Field(ge=0, description="The row's index in the table of these versions.")
    witnesses: list[str] = Field([], description="Whose words are split off or shifted.")
    versions: list[str] | None = Field(None, description=_VERSIONS, examples=[["v0", "v1"]])


@router.get("", response_model=AlignmentTable, openapi_extra=needs("anyone"))
def read_alignment(
    caller: Calling,
    snapshot: Id,
    versions: Annotated[list[str] | None, Query(description=_VERSIONS)] = None,
    base: Annotated[str | None, Query(description="A witness; by default the first.")] = None,
) -> Any:
    """Align versions word by word, and say how each cell differs from that of the base."""
    table = caller.project.alignment(snapshot, versions, base=base)
    cells: dict[AlignedCell, int] = {}
    rows = [[cells.setdefault(cell, len(cells)) for cell in row] for row in table.rows]
    return {"witnesses": table.witnesses, "base": table.base, "cells": list(cells), "rows": rows}


@router.post(
    "/corrections", response_model=Snapshot, openapi_extra=needs("editor", if_match="required")
)
def correct_alignment(caller: Calling, snapshot: Id, given: AlignmentCorrection) -> Any:
    """Join a row with the next, split it, or shift words by a row. No text changes."""
    return caller.project.correct_alignment(snapshot, **given.model_dump())
