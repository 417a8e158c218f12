"""These routes search, and run the query library and researchers' own Cypher."""

from typing import Annotated, Any, Literal

from fastapi import Query, Response
from gve_graph.api.authorisation import Caller, Calling, needs
from gve_graph.api.problems import RefusedError
from gve_graph.api.schemas import Answer, Body, Page, Paged, file_headers, routes
from pydantic import Field

from gve_graph.files.spreadsheets import rows_as_csv
from gve_graph.model.names import snapshot_id
from gve_graph.model.narrowing import work_in
from gve_graph.model.rows import Rows

router = routes("queries")
_READ = needs("anyone")
_OR_CSV: dict[int | str, dict[str, Any]] = {200: {"content": {"text/csv": {}}}}

To = Annotated[Literal["json", "csv"], Query(description="csv gives a file for a spreadsheet.")]


class Hit(Answer):
    snapshot: str
    found_in: str = Field(description="base, stage, latest, removed, added, moved or note")
    version: str
    stage: str | None
    kind: str | None
    hand: str | None
    before: str
    match: str
    after: str
    work: str | None = Field(None, description="The ID of the work by which the snapshot is cited.")
    label: str | None = Field(None, description="The snapshot's label there, such as its folio.")
    hand_name: str | None = Field(None, description="The hand's name, if any hit's hand has one.")
    stage_name: str | None = Field(None, description="The stage's name or key, if asked for.")


class Parameter(Answer):
    name: str
    type: str
    required: bool
    default: str | int | None
    description: str


class LibraryQuery(Answer):
    name: str
    question: str
    parameters: list[Parameter]
    cypher: str


class Parameters(Body):
    parameters: dict[str, Any] = Field({})


class Cypher(Parameters):
    query: str = Field(max_length=100_000, examples=["MATCH (s:Snapshot) RETURN s.id LIMIT 10"])


class Table(Answer):
    columns: list[str]
    rows: list[dict[str, Any]]
    truncated: bool = Field(description="The limit on rows cut further ones off.")


@router.get(
    "/search", response_model=Page[Hit], response_model_exclude_unset=True, openapi_extra=_READ
)
def search(
    caller: Calling,
    paging: Paged,
    text: Annotated[
        str, Query(max_length=1_000, description="No character has a special meaning.")
    ],
    corpus: str | None = None,
    hand: str | None = None,
    kind: str | None = None,
    work: Annotated[str | None, Query(description="A work's ID, or its name in `corpus`.")] = None,
    author: Annotated[str | None, Query(description="Part of a name, in any case.")] = None,
    from_year: int | None = None,
    to_year: int | None = None,
    stage_names: Annotated[bool, Query(description="Give each hit a `stage_name` too.")] = False,
) -> Any:
    """Find a word or phrase in bases, stages and latest versions, revised text and notes."""
    if work is not None:
        work = work_in(corpus, work)
        caller.check_corpus(own := work.partition("/")[0])
        corpus = own if corpus is None else corpus
    corpora: list[str | None] = [corpus]
    if corpus is not None:
        caller.check_corpus(corpus)
    elif caller.corpora is not None:
        corpora = [found.id for found in caller.project.corpora() if found.id in caller.corpora]
    end, hits = paging.offset + paging.limit, Rows()
    for one in corpora:
        hits += caller.project.search(
            text,
            corpus=one,
            hand=hand,
            kind=kind,
            limit=end + 1,
            work=work,
            author=author,
            from_year=from_year,
            to_year=to_year,
            stage_names=stage_names,
        )
    return paging.page(paging.cut(hits), None if hits[end:] else len(hits), bool(hits[end:]))


@router.get("/queries", response_model=Page[LibraryQuery], openapi_extra=_READ)
def list_queries(caller: Calling, paging: Paged) -> Any:
    """List the queries of the library."""
    return paging.of(caller.project.queries())


@router.post("/queries/{query}", response_model=Table, responses=_OR_CSV, openapi_extra=_READ)
def run_query(caller: Calling, query: str, given: Parameters, to: To = "json") -> Any:
    """Run a query of the library. A limited token must name its own corpus, work or snapshot."""
    if all(query != known.name for known in caller.project.queries()):
        raise RefusedError(404, "the library has no such query", "/api/v1/queries lists them")
    _check_scope(caller, given.parameters)
    return _table(caller.project.query(query, given.parameters), to, query)


@router.post(
    "/cypher",
    response_model=Table,
    responses=_OR_CSV,
    openapi_extra=needs("anyone", unlimited=True),
)
def run_cypher(caller: Calling, given: Cypher, to: To = "json") -> Any:
    """Run read-only Cypher, under the limits of time, rows and memory in /api/v1/about."""
    cypher = f"{given.query} "  # A single word would name a query of the library.
    return _table(caller.project.query(cypher, given.parameters), to, "query")


def _check_scope(caller: Caller, parameters: dict[str, Any]) -> None:
    """Refuse a limited token unless the parameters name one of its corpora, works or snapshots.

    That is enough, because a library query stays within whichever of them it is given.
    """
    if caller.corpora is None:
        return
    corpus, snapshot, work = map(parameters.get, ("corpus", "snapshot", "work"))
    if corpus is None and snapshot is None and work is None:
        problem = f"this token is limited to {', '.join(caller.corpora)}"
        raise RefusedError(403, problem, "name one of them in the parameter corpus")
    if corpus is not None:
        caller.check_corpus(str(corpus))
    if work is not None:
        work_id = work_in(None if corpus is None else str(corpus), str(work))
        caller.check_corpus(work_id.partition("/")[0])
    if snapshot is not None:
        caller.check_corpus(snapshot_id(str(snapshot)).partition("/")[0])


def _table(rows: Rows, to: str, name: str) -> Any:
    if to == "json":
        return {"columns": rows.columns, "rows": rows, "truncated": rows.truncated}
    cut = [f"only the first {len(rows):,} rows are given"] * rows.truncated
    content = rows_as_csv(rows).encode("utf-8-sig")
    return Response(content, 200, file_headers(f"{name}.csv", cut), "text/csv")
