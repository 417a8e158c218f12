"""Runs untrusted queries in processes of their own, which can be killed.

Neo4j checks a timeout only between rows, and one row can be as large as its heap. So the
deadline and the memory are watched from outside, and a query keeps its place among those that
may run at once for as long as the database still works on it. A member of a cluster shows
and ends only its own transactions, so each worker reports which member runs its query.
"""

import os
import pickle
import secrets
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Mapping
from concurrent.futures import Future, wait
from contextlib import suppress
from dataclasses import replace
from typing import Any

import neo4j
import psutil

from gve_graph.model.errors import BusyError, DatabaseError, GveError
from gve_graph.model.rows import Rows
from gve_graph.settings import Limits
from gve_graph.store.connection import Connection
from gve_graph.store.queries.user_queries import run_query, too_much_memory, too_slow

_POLL_SECONDS = 0.2
_QUEUE_SECONDS = 3
_EXTRA_SECONDS = 2
_IDLE_BYTES = 100 * 10**6


class QueryWorkers:
    def __init__(self, connection: Connection, limits: Limits) -> None:
        self._connection = connection
        self._limits = limits
        self._places = threading.Semaphore(limits.queries_at_once)
        self._idle: list[_Worker] = []
        self._members: dict[str, Connection] = {}
        self._lock = threading.Lock()

    def close(self) -> None:
        while self._idle:
            self._idle.pop().kill()
        while self._members:
            self._members.popitem()[1].close()

    def run(self, cypher: str, parameters: Mapping[str, Any]) -> Rows:
        if not self._places.acquire(timeout=_QUEUE_SECONDS):
            raise self._busy()
        try:
            members: list[str | None] = [*self._members] or [None]
            if (
                sum(len(self._running(member)) for member in members)
                >= self._limits.queries_at_once
            ):
                raise self._busy()
            return self._watched(cypher, dict(parameters))
        finally:
            self._places.release()

    def _watched(self, cypher: str, parameters: dict[str, Any]) -> Rows:
        try:
            worker = self._idle.pop()
        except IndexError:
            worker = _Worker()
        connection, label = self._connection, secrets.token_hex(8)
        task = connection.settings, connection.bookmarks(), cypher, parameters, self._limits, label
        try:
            answer = worker.ask(task)
            deadline = time.monotonic() + self._limits.query_seconds + _EXTRA_SECONDS
            while not wait([answer], _POLL_SECONDS).done:
                self._check(worker, label, deadline)
            outcome = answer.result()
        except BaseException:
            worker.kill()
            raise
        if worker.memory() > _IDLE_BYTES:
            worker.kill()
        else:
            self._idle.append(worker)
        if isinstance(outcome, GveError):
            raise outcome
        return outcome

    def _check(self, worker: "_Worker", label: str, deadline: float) -> None:
        most = self._limits.query_memory_mb * 10**6
        is_late, held = time.monotonic() > deadline, worker.memory() - _IDLE_BYTES
        member = worker.member
        own = [row for row in self._running(member) if row["label"] == label]
        if is_late or max([held, *(row["bytes"] for row in own)]) > most:
            worker.kill()
            if own:
                self._direct(member).rows("write/terminate", ids=[row["id"] for row in own])
            raise too_slow(self._limits) if is_late else too_much_memory(self._limits)

    def _running(self, member: str | None) -> list[neo4j.Record]:
        """Lists the users' queries on a member. One that does not answer is forgotten."""
        try:
            return self._direct(member).rows("read/running_queries")
        except DatabaseError:
            if gone := self._members.pop(member or "", None):
                gone.close()
            return []

    def _direct(self, member: str | None) -> Connection:
        if member is None:
            return self._connection
        settings = self._connection.settings
        scheme = (settings.uri or "").partition(":")[0].replace("neo4j", "bolt")
        with self._lock:
            if member not in self._members:
                direct = replace(settings, uri=f"{scheme}://{member}", retry_seconds=0)
                self._members[member] = Connection(direct)
            return self._members[member]

    def _busy(self) -> BusyError:
        problem = f"{self._limits.queries_at_once} queries are running already"
        return BusyError(problem, "send it again in a moment")


class _Worker:
    def __init__(self) -> None:
        command = [sys.executable, "-P", "-m", __name__]
        self._process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self._pid: int | None = None
        """The worker reports it, since on Windows the process that we start is only a launcher."""
        self.member: str | None = None

    def ask(self, task: tuple[Any, ...]) -> "Future[Rows | GveError]":
        answer: Future[Rows | GveError] = Future()
        tasks, answers = self._process.stdin, self._process.stdout
        assert tasks is not None
        assert answers is not None

        def exchange() -> None:
            try:
                pickle.dump(task, tasks)
                tasks.flush()
                self._pid = self._pid or pickle.load(answers)
                while isinstance(message := pickle.load(answers), str):
                    self.member = message
                answer.set_result(message)
            except (OSError, EOFError, ValueError, pickle.PickleError):
                answer.set_exception(DatabaseError("the query's process ended", "send it again"))

        threading.Thread(target=exchange, daemon=True).start()
        return answer

    def memory(self) -> int:
        try:
            return psutil.Process(self._pid or self._process.pid).memory_info().rss
        except psutil.Error:
            return 0

    def kill(self) -> None:
        if self._pid not in (None, self._process.pid):
            with suppress(psutil.Error):
                for child in psutil.Process(self._process.pid).children(recursive=True):
                    child.kill()
        self._process.kill()
        with suppress(OSError), self._process:
            pass  # Leaving closes the pipes and waits.


def _report(message: int | str | Rows | GveError) -> None:
    pickle.dump(message, sys.stdout.buffer)
    sys.stdout.buffer.flush()


def _serve() -> None:
    """Answers queries until its input ends, so that the worker does not outlive the server."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    connection = None
    with suppress(EOFError, OSError):  # On Windows, a closed pipe is no BrokenPipeError.
        _report(os.getpid())
        while True:
            settings, bookmarks, cypher, parameters, limits, label = pickle.load(sys.stdin.buffer)
            outcome: Rows | GveError
            try:
                connection = connection or Connection(settings)
                connection.catch_up(bookmarks)
                report = _report if settings.uri.startswith("neo4j") else None
                outcome = run_query(
                    connection, cypher, parameters, limits, label=label, on_member=report
                )
            except GveError as error:
                outcome = error
            except MemoryError:
                outcome = too_much_memory(limits)
            _report(outcome)
    os._exit(0)


if __name__ == "__main__":
    _serve()
