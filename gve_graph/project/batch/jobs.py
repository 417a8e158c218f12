"""The methods of `project.jobs`, which run batch exports in the background.

A job and its files are in the database, so any server can show, resume or deliver it.
"""

from __future__ import annotations

import builtins
import json
import logging
import secrets
import threading
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path
from typing import IO, Any, cast

from gve_graph.export.pipeline import Export
from gve_graph.files.saving import byte_order_mark, bytes_of, file_stem, folded_name
from gve_graph.model.errors import ConflictError, DatabaseError, GveError, NotFoundError, cited
from gve_graph.model.names import check_name, check_text
from gve_graph.project.access import Subject
from gve_graph.project.batch.exporting import Batch
from gve_graph.project.results import BatchReport
from gve_graph.store.database import Database
from gve_graph.store.reading import count_snapshots
from gve_graph.workers import batches, local_workers

KEPT_DAYS = 7
MOST_PER_AUTHOR = 50
_HEARTBEAT_SECONDS = 1
_SILENCE_MS = 6_000
_ERRORS_KEPT = 200
_FILES_PER_READ = 20

_job_slots = threading.Semaphore(2)


@dataclass(frozen=True, slots=True)
class JobInfo:
    """This record gives the state and the progress of an export job.

    Attributes:
        id: The job's ID.
        corpus: The corpus that it exports.
        options: The values of `to`, `versions`, `preferred` and `graph` that it was started with.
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
    ) -> JobInfo:
        """Start to export a corpus, and return at once. Jobs older than a week are removed.

        Args:
            corpus: The name of the corpus.
            to: The name of a built-in format, such as `html`. The default is `tei`.
            versions: The tags or stages to export, as a list or with commas between, or `all`. The
                default depends on the format.
            preferred: The version that becomes `lem` in TEI. The default is the last one.
            graph: What a picture shows: `chain` (the default), `versions`, `nary`, `binary` or
                `variants`.
        """
        options = {"to": to, "versions": versions, "preferred": preferred, "graph": graph}
        export, corpus = _plan(options), check_name(corpus, "corpus")
        database, author = self._access.database(), self._access.author.name
        total = count_snapshots(database.connection, corpus)
        expiry = (datetime.now(UTC) - timedelta(days=KEPT_DAYS)).isoformat()
        known = self.list()
        for expired in (job for job in known if job.created < expiry):
            self.remove(expired.id)
        if sum(job.author == author and job.created >= expiry for job in known) >= MOST_PER_AUTHOR:
            raise ConflictError(f"{author} has {MOST_PER_AUTHOR} jobs already", "remove some")
        run = _Attempt(database, secrets.token_hex(8))
        given = {"corpus": corpus, "options": json.dumps(options), "author": author, "total": total}
        database.change("jobs/create", id=run.job, runner=run.runner, **given)
        run.start(corpus, export)
        return self.info(run.job)

    def resume(self, job: str) -> JobInfo:
        """Continue a job that is not running. Its files that are up to date are kept.

        Args:
            job: The job's ID.
        """
        info, database = self.info(job), self._access.database()
        run, total = _Attempt(database, job), count_snapshots(database.connection, info.corpus)
        given = {"runner": run.runner, "silence": _SILENCE_MS, "total": total}
        if not database.change("jobs/claim", id=job, **given):
            raise ConflictError(f"the job {job} is running", "wait for it")
        run.start(info.corpus, _plan(info.options))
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
        return self._zipped(info)

    def _zipped(self, info: JobInfo) -> Iterator[bytes]:
        connection, extension = self._access.connection(), _plan(info.options).extension
        buffer, taken = _ZipBuffer(), set[str]()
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


class _ZipBuffer(bytearray):
    """This buffer holds the bytes of a zip file that are written but not yet sent."""

    def write(self, piece: bytes) -> int:
        self.extend(piece)
        return len(piece)

    def flush(self) -> None:
        """Do nothing. `ZipFile` calls this, but only `take` empties the buffer."""

    def take(self) -> bytes:
        piece = bytes(self)
        self.clear()
        return piece


class _StoppedError(Exception):
    """The job was removed or taken over, or this process is closing."""


class _Attempt:
    """An attempt runs a job once, and stores the files of its batch in the database."""

    def __init__(self, database: Database, job: str) -> None:
        self.job = job
        self.runner = secrets.token_hex(8)
        self._database = database
        self._current: dict[str, int] = {}
        self._files: list[tuple[str, int, bytes]] = []
        self._ended = threading.Event()

    def start(self, corpus: str, export: Export) -> None:
        self._database.on_close.append(self._interrupt)
        threading.Thread(target=self._send_heartbeats, daemon=True).start()
        threading.Thread(target=self._work, args=(corpus, export), daemon=True).start()

    def is_current(self, snapshot_id: str, token: int) -> bool:
        return self._current.get(snapshot_id) == token

    def put(self, snapshot_id: str, revision: int, token: int, document: str) -> None:
        self._files.append((snapshot_id, token, zlib.compress(bytes_of(document))))

    def commit(self, report: BatchReport) -> None:
        files, self._files = self._files, []
        errors = [str(error) for error in report.errors[:_ERRORS_KEPT]]
        self._advance(
            files, done=report.written + report.unchanged + len(report.errors), errors=errors
        )

    def _work(self, corpus: str, export: Export) -> None:
        connection = self._database.connection
        try:
            with _job_slots:
                self._current = {r[0]: r[1] for r in connection.rows("jobs/files", id=self.job)}
                # Rendering in another process leaves this one free to answer requests.
                pool = partial(local_workers, 1, apart=True)
                self.commit(Batch(connection, self, export, lambda _: None).run(corpus, pool))
            self._end(state="done")
        except (_StoppedError, DatabaseError):
            self._end(state="interrupted")
        except Exception as error:
            if not isinstance(error, GveError) and not self._ended.is_set():
                logging.getLogger(__name__).exception("The job %s failed", self.job)
            self._end(state="failed", errors=[str(error)])
        finally:
            with suppress(ValueError):
                self._database.on_close.remove(self._interrupt)

    def _send_heartbeats(self) -> None:
        while not self._ended.wait(_HEARTBEAT_SECONDS):
            with suppress(_StoppedError, DatabaseError):
                self._advance([])

    def _interrupt(self) -> None:
        self._end(state="interrupted")

    def _end(self, **values: Any) -> None:
        with suppress(_StoppedError, DatabaseError):
            self._advance([], **values)
        self._ended.set()

    def _advance(self, files: list[tuple[str, int, bytes]], **values: Any) -> None:
        given = {"id": self.job, "runner": self.runner, "files": files, "values": values}
        if self._ended.is_set() or not self._database.change("jobs/advance", **given):
            raise _StoppedError
