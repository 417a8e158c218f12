"""Runs a job once, in threads that tell the database how far it has come."""

import logging
import secrets
import threading
from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any, Protocol

from gve_graph.model.errors import DatabaseError, GveError
from gve_graph.project.results import BatchReport
from gve_graph.store.database import Database
from gve_graph.workers import local_workers

POOL = partial(local_workers, 1, apart=True)
"""Rendering in another process leaves this one free to answer requests."""

JobFile = tuple[str, int, bytes]
"""A stored file's name, a token that tells its states apart, and its content."""

_HEARTBEAT_SECONDS = 1
_ERRORS_KEPT = 200

_job_slots = threading.Semaphore(2)


class Work(Protocol):
    """This is what a job does with `size` snapshots."""

    size: int

    def run(self, attempt: "Attempt") -> None: ...


class StoppedError(Exception):
    """The job was removed or taken over, or this process is closing."""


class Attempt:
    def __init__(self, database: Database, job: str) -> None:
        self.job = job
        self.runner = secrets.token_hex(8)
        self._database = database
        self._ended = threading.Event()

    def start(self, work: Work) -> None:
        self._database.on_close.append(self._interrupt)
        threading.Thread(target=self._send_heartbeats, daemon=True).start()
        threading.Thread(target=self._work, args=(work,), daemon=True).start()

    def report(self, report: BatchReport, files: Sequence[JobFile] = ()) -> None:
        errors = [str(error) for error in report.errors[:_ERRORS_KEPT]]
        done = report.written + report.unchanged + len(report.errors)
        self.advance(files, done=done, errors=errors)

    def advance(self, files: Sequence[JobFile] = (), **values: Any) -> None:
        """Store files and properties of the job, or raise `StoppedError`."""
        given = {"id": self.job, "runner": self.runner, "files": list(files), "values": values}
        if self._ended.is_set() or not self._database.change("jobs/advance", **given):
            raise StoppedError

    def _work(self, work: Work) -> None:
        try:
            with _job_slots:
                work.run(self)
            self._end(state="done")
        except (StoppedError, DatabaseError):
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
            with suppress(StoppedError, DatabaseError):
                self.advance()

    def _interrupt(self) -> None:
        self._end(state="interrupted")

    def _end(self, **values: Any) -> None:
        with suppress(StoppedError, DatabaseError):
            self.advance(**values)
        self._ended.set()
