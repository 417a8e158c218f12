"""These routes run batch exports in the background."""

from typing import Any, Literal

from fastapi import Request, Response
from fastapi.responses import StreamingResponse
from gve_graph.api.authorisation import Caller, Calling, needs
from gve_graph.api.problems import RefusedError
from gve_graph.api.schemas import GIVES_FILE, Body, Page, Paged, file_headers, public_path, routes
from pydantic import Field

from gve_graph.files.saving import file_stem
from gve_graph.project.batch.jobs import JobInfo

router = routes("jobs", "/api/v1/jobs")
_READER = needs("reader")


class NewJob(Body):
    corpus: str = Field(examples=["demo"])
    to: str = Field("tei", description="An export format in /api/v1/about, or site to publish.")
    versions: str | list[str] | None = Field(
        None, description="Names, as a list or with commas between, or all."
    )
    preferred: str | None = None
    graph: Literal["chain", "versions", "nary", "binary", "variants"] | None = None
    edition: dict[str, Any] | None = Field(
        None,
        description="For a site: title, editors, introduction (in Markdown), licence, base_url, "
        "works, stages and search, as in edition.toml.",
    )


@router.post("", status_code=202, openapi_extra=_READER)
def start_job(caller: Calling, given: NewJob, request: Request, response: Response) -> JobInfo:
    """Start to export a corpus, a file per snapshot, or to publish it as a static site."""
    caller.check_corpus(given.corpus)
    job = caller.project.jobs.start(**given.model_dump())
    response.headers["Location"] = public_path(request, f"{router.prefix}/{job.id}")
    return job


@router.get("", response_model=Page[JobInfo], openapi_extra=_READER)
def list_jobs(caller: Calling, paging: Paged) -> Any:
    """List the jobs of the last week, newest first."""
    found = caller.project.jobs.list()
    return paging.of([j for j in found if caller.corpora is None or j.corpus in caller.corpora])


@router.get("/{job}", openapi_extra=_READER)
def read_job(caller: Calling, job: str) -> JobInfo:
    """Read a job's progress. A job is `interrupted` a few seconds after its server has stopped."""
    return _visible(caller, job)


@router.post("/{job}/resume", status_code=202, openapi_extra=_READER)
def resume_job(caller: Calling, job: str) -> JobInfo:
    """Continue a job, exporting the snapshots that are missing or have changed."""
    return caller.project.jobs.resume(_own(caller, job))


@router.get("/{job}/download", openapi_extra=_READER, **GIVES_FILE)
def download_job(caller: Calling, job: str) -> Response:
    """Download a finished job's files as a zip file."""
    name = f"{file_stem('/' + _visible(caller, job).corpus)}.zip"
    return StreamingResponse(
        caller.project.jobs.archive(job), 200, file_headers(name), "application/zip"
    )


@router.delete("/{job}", status_code=204, openapi_extra=_READER)
def remove_job(caller: Calling, job: str) -> None:
    """Stop a job, and remove it with its files."""
    caller.project.jobs.remove(_own(caller, job))


def _visible(caller: Caller, job: str) -> JobInfo:
    found = caller.project.jobs.info(job)
    caller.check_corpus(found.corpus)
    return found


def _own(caller: Caller, job: str) -> str:
    if _visible(caller, job).author != caller.name and caller.role != "admin":
        raise RefusedError(403, "this job is someone else's", "start one of your own")
    return job
