"""The methods of `project.jobs`, which run batch exports in the background.

A job and its files are in the database, so any server can show, resume or deliver it.
"""

from __future__ import annotations

import builtins
import json
import secrets
import zipfile
import zlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import IO, Any, cast

from gve_graph.export.pipeline import Export
from gve_graph.files.saving import ZipBuffer, byte_order_mark, bytes_of, file_stem, folded_name
from gve_graph.model.errors import ConflictError, InputError, NotFoundError, cited
from gve_graph.model.names import check_name, check_text
from gve_graph.project.access import Subject
from gve_graph.project.batch.attempt import POOL, Attempt, Work
from gve_graph.project.batch.exporting import Batch
from gve_graph.project.batch.site_job import SITE, SiteWork, discard_draft, stored_zip
from gve_graph.project.results import BatchReport
from gve_graph.store.connection import Connection
from gve_graph.store.reading import count_snapshots
from gve_graph.workers import batches

KEPT_DAYS = 7
MOST_PER_AUTHOR = 50
_SILENCE_MS = 6_000
_FILES_PER_READ = 20


@dataclass(frozen=True, slots=True)
class JobInfo:
    """This record gives the state and the progress of an export job.

    Attributes:
        id: The job's ID.
        corpus: The corpus that it exports.
        options: The values of `to`, `versions`, `preferred` and `graph` that it was started with,
            and of `edition` if that was given.
        author: The name of the person who started it.
        created: When it was started, in ISO 8601.
        state: One of `running`, `done`, `failed` and `interrupted`.
        done: The number of snapshots that it has dealt with.
        total: The number of snapshots in the corpus.
        errors: A message for each snapshot that failed, up to 200.
    """

    id: str
    corpus: str
    options: dict[str, Any]
    author: str
    created: str
    state: str
    done: int
    total: int
    errors: list[str]


class Jobs(Subject):
    """The methods of `project.jobs` export corpora in the background.

    A job and its files are kept in the database. It runs in a thread of the process that started or
    resumed it.
    """

    def start(
        self,
        corpus: str,
        to: str = "tei",
        *,
        versions: str | Sequence[str] | None = None,
        preferred: str | None = None,
        graph: str | None = None,
        edition: Mapping[str, Any] | None = None,
    ) -> JobInfo:
        """Start to export or publish a corpus, and return at once. Jobs are kept for a week.

        Args:
            corpus: The name of the corpus.
            to: The name of a built-in format, such as `html`, or `site` to publish. The default is
                `tei`.
            versions: The tags or stages to export, as a list or with commas between, or `all`. The
                default depends on the format.
            preferred: The version that becomes `lem` in TEI. The default is the last one.
            graph: What a picture shows: `chain` (the default), `versions`, `nary`, `binary` or
                `variants`.
            edition: The settings of a site, as `Project.publish` takes them in a dictionary.
        """
        options: dict[str, Any] = {"to": to, "versions": versions, "preferred": preferred}
        options |= {"graph": graph} | ({} if edition is None else {"edition": dict(edition)})
        work = self._work_for(corpus := check_name(corpus, "corpus"), options)
        database, author = self._access.database(), self._access.author.name
        total = work.size
        expiry = (datetime.now(UTC) - timedelta(days=KEPT_DAYS)).isoformat()
        known = self.list()
        for expired in (job for job in known if job.created < expiry):
            self.remove(expired.id)
        if sum(job.author == author and job.created >= expiry for job in known) >= MOST_PER_AUTHOR:
            raise ConflictError(f"{author} has {MOST_PER_AUTHOR} jobs already", "remove some")
        run = Attempt(database, secrets.token_hex(8))
        given = {"corpus": corpus, "options": json.dumps(options), "author": author, "total": total}
        database.change("jobs/create", id=run.job, runner=run.runner, **given)
        run.start(work)
        return self.info(run.job)

    def resume(self, job: str) -> JobInfo:
        """Continue a job that is not running. Its files that are up to date are kept.

        Args:
            job: The job's ID.
        """
        info, database = self.info(job), self._access.database()
        run, work = Attempt(database, job), self._work_for(info.corpus, info.options)
        given = {"runner": run.runner, "silence": _SILENCE_MS, "total": work.size}
        if not database.change("jobs/claim", id=job, **given):
            raise ConflictError(f"the job {job} is running", "wait for it")
        run.start(work)
        return self.info(job)

    def list(self) -> builtins.list[JobInfo]:
        """List all jobs, newest first."""
        return self._read(None)

    def info(self, job: str) -> JobInfo:
        """Return a job's state and progress.

        Args:
            job: The job's ID.
        """
        check_text(job, "the job's ID")
        for found in self._read(job):
            return found
        raise NotFoundError(
            f"there is no job {cited(job)}", f"start it again: jobs last {KEPT_DAYS} days"
        )

    def remove(self, job: str) -> None:
        """Stop a job, and remove it with its files.

        Args:
            job: The job's ID.
        """
        while self._access.database().change("jobs/remove", id=job):
            pass
        discard_draft(self._access, job)

    def archive(self, job: str) -> Iterator[bytes]:
        """Pack the files of a finished job into a zip file.

        Args:
            job: The job's ID.

        Returns:
            The bytes of the zip file, in pieces that are made as they are read.
        """
        info = self.info(job)
        if info.state != "done":
            hint = "wait for it" if info.state == "running" else "resume it"
            raise ConflictError(f"the job {job} is {info.state}", hint)
        if info.options["to"] == SITE:
            return stored_zip(self._access, info.id)
        return self._zipped(info)

    def _work_for(self, corpus: str, options: dict[str, Any]) -> Work:
        if options["to"] == SITE:
            return SiteWork(self._access, corpus, options)
        if "edition" in options:
            raise InputError("only a site has an edition", f'"to": "{SITE}"')
        return _ExportWork(self._access.connection(), corpus, _plan(options))

    def _zipped(self, info: JobInfo) -> Iterator[bytes]:
        connection, extension = self._access.connection(), _plan(info.options).extension
        buffer, taken = ZipBuffer(), set[str]()
        with zipfile.ZipFile(cast(IO[bytes], buffer), "w", zipfile.ZIP_DEFLATED) as archive:
            for batch in batches(connection.rows("jobs/files", id=info.id), _FILES_PER_READ):
                rows = connection.rows("jobs/contents", elements=[row["element"] for row in batch])
                if len(rows) < len(batch):
                    raise NotFoundError(f"the job {info.id} has been removed", "start it again")
                for snapshot, content in rows:
                    stem = file_stem(snapshot, taken=folded_name(file_stem(snapshot)) in taken)
                    taken.add(folded_name(stem))
                    path = Path(f"{stem}.{extension}")
                    archive.writestr(path.name, byte_order_mark(path) + zlib.decompress(content))
                yield buffer.take()
        yield buffer.take()

    def _read(self, job: str | None) -> builtins.list[JobInfo]:
        rows = self._access.connection().listed(
            "jobs/list", "id", "options", "created", "state", id=job, silence=_SILENCE_MS
        )
        return [JobInfo(**dict(row) | {"options": json.loads(row["options"])}) for row in rows]


def _plan(options: dict[str, Any]) -> Export:
    return Export.plan(
        options["to"], None, options["versions"], options["preferred"], options["graph"]
    )


class _ExportWork:
    """This work stores a file for each snapshot in the database."""

    def __init__(self, connection: Connection, corpus: str, export: Export) -> None:
        self.size = count_snapshots(connection, corpus)
        self._connection, self._corpus, self._export = connection, corpus, export
        self._current: dict[str, int] = {}
        self._files: list[tuple[str, int, bytes]] = []

    def run(self, attempt: Attempt) -> None:
        self._attempt = attempt
        self._current = {r[0]: r[1] for r in self._connection.rows("jobs/files", id=attempt.job)}
        batch = Batch(self._connection, self, lambda _: self._export.run, lambda _: None)
        self.commit(batch.run(self._corpus, POOL))

    def is_current(self, snapshot_id: str, token: int) -> bool:
        return self._current.get(snapshot_id) == token

    def put(self, snapshot_id: str, revision: int, token: int, document: str) -> None:
        self._files.append((snapshot_id, token, zlib.compress(bytes_of(document))))

    def commit(self, report: BatchReport) -> None:
        files, self._files = self._files, []
        self._attempt.report(report, files)
