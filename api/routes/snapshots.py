"""These routes list, upload, collate and remove whole snapshots and corpora."""

import json
from base64 import b64decode
from dataclasses import dataclass
from typing import Annotated, Any, Literal

from fastapi import Depends, Query, Request, Response
from gve_graph.api.authorisation import Calling, needs, needs_condition, replacing
from gve_graph.api.problems import fault
from gve_graph.api.schemas import (
    SNAPSHOT,
    Alignment,
    Answer,
    Body,
    Fault,
    Id,
    Page,
    Paged,
    Snapshot,
    routes,
    takes_file,
)
from pydantic import Field, model_validator

from gve_graph.model.errors import ConflictError, InputError, cited
from gve_graph.project.cataloguing import CatalogueEntry
from gve_graph.project.results import CorpusInfo, LoadReport

router = routes("snapshots")

_FAULTS_SHOWN = 1_000


class Upload(Answer):
    snapshots: list[Snapshot] = Field(description="The snapshots that were stored.")
    works: list[str] = Field(description="The IDs of the works that were stored.")
    entities: int = Field(description="The number of entities that the file lists.")
    warnings: list[Fault]
    errors: list[Fault] = Field(description="With keep_going, the faults of the other snapshots.")


class Witness(Body):
    name: str = Field(description="The witness's name, which becomes that of a stage.")
    text: str
    from_format: str | None = Field(
        None, alias="from", description="An input format, if the text is the content of a file."
    )
    base64: bool = Field(False, description="The text is a file's bytes in Base64, as for docx.")

    def content(self) -> str | bytes:
        try:
            return (
                b64decode("".join(self.text.split()), validate=True) if self.base64 else self.text
            )
        except ValueError:
            problem = f"the witness {cited(self.name)} is not in Base64"
            raise InputError(problem, "encode the file's bytes, or leave base64 out") from None


class Collation(Alignment):
    """A collation has witnesses and options. It may also be CollateX's JSON input."""

    witnesses: list[Witness] = Field(max_length=1_000)
    star: bool = Field(False, description="Derive each witness from the first one.")
    ignore_accents: bool = Field(False, description="Ignore accents and vowel points.")
    near_spellings: bool = Field(False, description="Take words such as grey and gray for one.")
    equivalents: list[list[str]] = Field(
        [], max_length=10_000, description="Groups of letters or words that count as the same."
    )
    add: bool = Field(False, description="Add to a stored collation, with its own options.")

    @model_validator(mode="before")
    @classmethod
    def _from_collatex(cls, body: Any) -> Any:
        """CollateX's witnesses have an `id`. They go on as one file, without its options."""
        listed = body.get("witnesses") if isinstance(body, dict) else None
        if not (
            isinstance(listed, list) and any(isinstance(w, dict) and "id" in w for w in listed)
        ):
            return body
        file = {"name": "body", "text": json.dumps({"witnesses": listed}), "from": "json"}
        options = {
            key: body[key] for key in body.keys() - {"algorithm", "tokenComparator", "joined"}
        }
        return options | {"witnesses": [file]}


_Year = Annotated[int | None, Query(ge=-9999, le=9999)]


@dataclass
class Browsing:
    order: Literal["title", "author", "date", "newest", "revision"] = "title"
    words: Annotated[str, Query(description="Parts of the ID, the caption or the author.")] = ""
    work: Annotated[str | None, Query(description="A work's ID, to list its parts.")] = None
    author: Annotated[str | None, Query(description="Part of a name, in any case.")] = None
    from_year: _Year = None
    to_year: _Year = None
    min_operations: Annotated[int, Query(ge=0, le=10**9)] = 0
    sums: Annotated[bool, Query(description="Add up the operations of each work.")] = False


async def _file(
    request: Request,
    filename: Annotated[str | None, Query(description="Its extension gives the format.")] = None,
    from_format: Annotated[str | None, Query(alias="from", description="An input format.")] = None,
    encoding: Annotated[str | None, Query(description="A code page, as in cp1252.")] = None,
    granularity: Literal["segment", "character"] = "segment",
    strict: Annotated[bool, Query(description="Refuse TAGML that is otherwise tolerated.")] = False,
    allow_bare_branches: Annotated[bool, Query(description="Allow bare TAGML branches.")] = False,
    choice: Annotated[
        Literal["original", "edited"],
        Query(description="The side of each TEI choice that is the text."),
    ] = "original",
    split: Annotated[
        bool, Query(description="Make a snapshot of each TEI in a teiCorpus.")
    ] = False,
) -> dict[str, Any]:
    return {
        "content": await request.body(),
        "filename": filename,
        "from_format": from_format,
        "encoding": encoding,
        "granularity": granularity,
        "strict": strict,
        "allow_bare_branches": allow_bare_branches,
        "choice": choice,
        "split": split,
    }


File = Annotated[dict[str, Any], Depends(_file)]
Forever = Annotated[bool, Query(description="Delete at once, and skip the trash.")]
_FILE = takes_file("A file in any input format.")


@router.get("/corpora", response_model=Page[CorpusInfo], openapi_extra=needs("anyone"))
def list_corpora(caller: Calling, paging: Paged) -> Any:
    """List the corpora that you may read. A corpus exists as long as it has a snapshot."""
    found = caller.project.corpora()
    return paging.of([c for c in found if caller.corpora is None or c.id in caller.corpora])


@router.delete("/corpora/{corpus}", status_code=204, openapi_extra=needs("admin"))
def remove_corpus(caller: Calling, corpus: str, forever: Forever = False) -> None:
    """Move all of a corpus's snapshots to the trash, with their histories."""
    caller.project.remove_corpus(corpus, forever=forever)


@router.get("/snapshots", response_model=Page[Snapshot], openapi_extra=needs("anyone"))
def list_snapshots(
    caller: Calling,
    paging: Paged,
    corpus: str | None = None,
    words: Annotated[str, Query(description="A text that the ID or title must contain.")] = "",
) -> Any:
    """List snapshots in the order of their IDs."""
    if corpus is not None:
        caller.check_corpus(corpus)
    corpora = caller.corpora if corpus is None else [corpus]
    return paging.page(*caller.project.page(corpora, words, paging.offset, paging.limit))


@router.get("/catalogue", response_model=Page[CatalogueEntry], openapi_extra=needs("anyone"))
def list_catalogue(
    caller: Calling, paging: Paged, given: Annotated[Browsing, Depends()], corpus: str | None = None
) -> Any:
    """List the works, and the snapshots in no work. `total` is null before the last page."""
    if corpus is not None:
        caller.check_corpus(corpus)
    corpora, page = caller.corpora if corpus is None else [corpus], paging.limit
    found = caller.project.catalogue(corpora, **vars(given), offset=paging.offset, limit=page + 1)
    is_last = len(found) <= page and bool(found or not paging.offset)
    total = paging.offset + len(found) if is_last else None
    return paging.page(found[:page], total, len(found) > page)


@router.post(
    "/snapshots/{corpus}",
    status_code=201,
    response_model=Upload,
    openapi_extra=needs("editor") | _FILE,
)
def upload_file(
    caller: Calling,
    corpus: str,
    file: File,
    keep_going: bool = False,
    work: Annotated[
        str | None, Query(description="A work that gets the snapshots as parts.")
    ] = None,
) -> Any:
    """Store a file's snapshots under the names that `gve load` gives them. None is replaced."""
    try:
        report = caller.project.upload(**file, corpus=corpus, keep_going=keep_going, work=work)
        return _uploaded(report)
    except ConflictError as error:
        for clash in (error, *error.others):
            clash.hint = "another name or corpus, or PUT it at its own address to replace it"
        raise


@router.put(
    SNAPSHOT,
    response_model=Upload,
    responses={201: {"model": Upload}},
    openapi_extra=needs("editor", if_match="to-replace") | _FILE,
)
def put_snapshot(caller: Calling, corpus: str, name: str, file: File, response: Response) -> Any:
    """Store a file as this snapshot. Replacing one needs If-Match, and keeps its history."""
    with replacing(caller) as replace:
        report = caller.project.upload(**file, corpus=corpus, name=name, replace=replace)
    response.status_code = 200 if report.replaced else 201
    return _uploaded(report)


@router.post(
    f"{SNAPSHOT}/collation",
    status_code=201,
    response_model=Snapshot,
    openapi_extra=needs("editor", if_match="to-replace"),
)
def collate(caller: Calling, snapshot: Id, given: Collation) -> Any:
    """Store witnesses as the stages of this snapshot. Replacing or adding needs If-Match."""
    caller.check_size(characters=sum(len(w.text) for w in given.witnesses if not w.base64))
    witnesses = [
        (each.name, each.content(), each.from_format)
        if each.from_format
        else (each.name, each.content())
        for each in given.witnesses
    ]
    options = given.model_dump(exclude={"witnesses"})
    if given.add:
        if not caller.has_condition:
            raise needs_condition()
        return caller.project.collate_texts(snapshot, witnesses, **options)
    with replacing(caller) as replace:
        return caller.project.collate_texts(snapshot, witnesses, replace=replace, **options)


@router.get(SNAPSHOT, response_model=Snapshot, openapi_extra=needs("anyone"))
def read_snapshot(caller: Calling, snapshot: Id) -> Any:
    """Read a snapshot's title, revision and size."""
    return caller.project.info(snapshot)


@router.delete(SNAPSHOT, status_code=204, openapi_extra=needs("editor", if_match="required"))
def remove_snapshot(caller: Calling, snapshot: Id, forever: Forever = False) -> None:
    """Move a snapshot to the trash, with all its versions and its history."""
    caller.project.remove(snapshot, forever=forever)


def _uploaded(report: LoadReport) -> dict[str, Any]:
    stored = set(report.stored)
    return {
        "snapshots": [info for info in report.snapshots if info.id in stored],
        "works": report.works,
        "entities": report.entities,
        "warnings": [fault(warning) for warning in report.warnings[:_FAULTS_SHOWN]],
        "errors": [fault(error) for error in report.errors[:_FAULTS_SHOWN]],
    }
