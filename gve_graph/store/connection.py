"""Transactions on Neo4j, with the driver's errors turned into ours."""

import logging
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any, TypeVar

import neo4j
from neo4j import exceptions as driver_errors

from gve_graph.files.recent_answers import note_change
from gve_graph.model.errors import DatabaseError
from gve_graph.settings import Settings
from gve_graph.store.private_server import PrivateServer
from gve_graph.store.progress import Progress
from gve_graph.store.statements import statement

Transaction = neo4j.ManagedTransaction

OLDEST_SERVER = (5, 26)
_ATTEMPTS = 10
_DEADLOCK = "Neo.TransientError.Transaction.DeadlockDetected"
_VANISHED = "Neo.ClientError.Statement.EntityNotFound"

_Result = TypeVar("_Result")

# Without a handler the driver's notes on each retry would land on standard error.
logging.getLogger("neo4j").addHandler(logging.NullHandler())


class Bulk(list[Any]):
    """A large parameter. The driver spells every parameter out for its log, even if that is off."""

    def __repr__(self) -> str:
        return f"<{len(self)} items>"


class RemovedMeanwhileError(DatabaseError):
    """Another transaction deleted a node that this one used. The connection starts again."""


class ServerFailedError(DatabaseError):
    """The private server had given its database up, and is now stopped."""


def run(transaction: Transaction, name: str, /, **parameters: Any) -> list[neo4j.Record]:
    return list(transaction.run(statement(name), parameters))


def member_of(transaction: Transaction) -> str:
    """Returns the host and port of the server that runs the transaction."""
    address = transaction.run(statement("read/ping")).consume().server.address
    host = getattr(address, "_host_name", address.host)  # A certificate has the name, not the IP.
    return f"[{host}]:{address.port}" if ":" in host else f"{host}:{address.port}"


def has_vanished(error: BaseException | None) -> bool:
    """Whether another transaction deleted a node while this one was using it."""
    return isinstance(error, driver_errors.ClientError) and error.code == _VANISHED


class Connection:
    """One driver. All its transactions share bookmarks, so on a cluster each sees the last."""

    def __init__(self, settings: Settings, progress: Progress | None = None) -> None:
        self._private: PrivateServer | None = None
        self._database = settings.database
        self.may_have_functions = True
        """False once the server has said that it lacks the `gve.*` functions."""
        uri, user, password = settings.uri, settings.user, settings.password
        if uri is None:
            server = self._private = PrivateServer(settings, progress)
            status = server.start()
            uri, user, password = status.uri or "", status.user, server.password()
            self._database = "neo4j"
        self._uri = uri
        self.settings = replace(
            settings, uri=uri, user=user, password=password, database=self._database
        )
        """The settings, with the private server's address filled in."""
        try:
            if not uri.startswith(("bolt", "neo4j")):  # The driver would try HTTP.
                raise ValueError(uri)
            self._driver = neo4j.GraphDatabase.driver(
                uri,
                auth=(user, password) if password else None,
                connection_timeout=10,
                connection_acquisition_timeout=20,
                max_transaction_retry_time=settings.retry_seconds,
                initial_retry_delay=0.1,
                notifications_min_severity="OFF",
                telemetry_disabled=True,
            )
        except (driver_errors.DriverError, ValueError):
            raise DatabaseError(
                "GVE_NEO4J_URI is not the address of a Neo4j server",
                "the form neo4j://HOST:7687 or bolt://HOST:7687, with the user and the password "
                "in GVE_NEO4J_USER and GVE_NEO4J_PASSWORD",
            ) from None

    def close(self) -> None:
        self._driver.close()

    def bookmarks(self) -> list[str]:
        return list(self._driver.execute_query_bookmark_manager.get_bookmarks())

    def catch_up(self, bookmarks: Collection[str]) -> None:
        """Makes later reads see at least what the connection with these bookmarks has seen."""
        self._driver.execute_query_bookmark_manager.update_bookmarks(self.bookmarks(), bookmarks)

    def first_rows(self, name: str) -> list[neo4j.Record]:
        """Reads without retries, so that a wrong address or an old server is reported at once."""
        with self._translated(), self._session(neo4j.READ_ACCESS) as session:
            result = session.run(statement(name))
            records = list(result)
            agent = result.consume().server.agent
        numbers = agent.partition("/")[2].partition("-")[0].split(".")[:2]
        if all(map(str.isdecimal, numbers)) and tuple(map(int, numbers)) < OLDEST_SERVER:
            raise DatabaseError(
                f"the server at {self._uri} is {agent}, and gve-graph needs 5.26 or later",
                "upgrade it, or unset GVE_NEO4J_URI to use the private server",
            )
        return records

    def rows(self, name: str, /, **parameters: Any) -> list[neo4j.Record]:
        """One statement in a read transaction of its own.

        An implicit transaction saves a round trip, but only a managed one is retried.
        """
        with self._translated():
            try:
                with self._session(neo4j.READ_ACCESS) as session:
                    return list(session.run(statement(name), parameters))
            except (driver_errors.Neo4jError, driver_errors.DriverError) as error:
                if not (error.is_retryable() or has_vanished(error)):
                    raise
        return self.read(lambda transaction: run(transaction, name, **parameters))

    def listed(self, name: str, /, *required: str, **parameters: Any) -> list[neo4j.Record]:
        """Reads rows, except those whose node was just removed: a `required` column is null."""
        rows = self.rows(name, **parameters)
        return [row for row in rows if all(row[column] is not None for column in required)]

    def read(self, work: Callable[[Transaction], _Result]) -> _Result:
        """Runs `work` in a read transaction. It may run more than once."""
        for _ in range(_ATTEMPTS - 1):
            with suppress(RemovedMeanwhileError):
                return self._read(work)
        return self._read(work)

    def _read(self, work: Callable[[Transaction], _Result]) -> _Result:
        with self._translated(), self._session(neo4j.READ_ACCESS) as session:
            return session.execute_read(work)

    def write(self, work: Callable[[Transaction], _Result]) -> _Result:
        """Runs `work` in a write transaction. It may run again, even after an unanswered commit."""
        with self._translated():
            for _ in range(_ATTEMPTS - 1):
                try:
                    return self._write(work)
                except (driver_errors.IncompleteCommit, RemovedMeanwhileError):
                    pass
                except driver_errors.Neo4jError as error:
                    # After a long wait for a lock, the driver's time for retries has run out.
                    if error.code not in (_VANISHED, _DEADLOCK):
                        raise
            return self._write(work)

    def _write(self, work: Callable[[Transaction], _Result]) -> _Result:
        try:
            with self._session(neo4j.WRITE_ACCESS) as session:
                return session.execute_write(work)
        finally:
            note_change(self.settings.image_folder)

    def _session(self, mode: str) -> neo4j.Session:
        return self._driver.session(
            database=self._database,
            default_access_mode=mode,
            bookmark_manager=self._driver.execute_query_bookmark_manager,
        )

    @contextmanager
    def _translated(self) -> Iterator[None]:
        try:
            yield
        except driver_errors.Neo4jError as error:
            raise self._refusal(error) from error
        except (driver_errors.DriverError, OSError) as error:
            reason = str(error).partition("\n")[0]
            hint = (
                "run the command again, which restarts the server; `gve db status` shows its state"
                if self._private
                else "check GVE_NEO4J_URI and that the server runs, or unset it to use the "
                "private server"
            )
            raise DatabaseError(f"Neo4j at {self._uri} does not answer: {reason}", hint) from error

    def _refusal(self, error: driver_errors.Neo4jError) -> DatabaseError:
        code = error.code or ""
        may_have_failed = ".DatabaseError." in code or code.endswith("DatabaseUnavailable")
        if may_have_failed and self._private and (fault := self._private.fault(stop=True)):
            return ServerFailedError(fault.problem, fault.hint)
        if "Memory" in code:
            hint = "`gve db stop`, and a larger GVE_HEAP_MB" if self._private else "a larger heap"
            return DatabaseError("Neo4j ran out of memory, and nothing was changed", hint)
        if ".Security." in code:
            hint = "check GVE_NEO4J_USER and GVE_NEO4J_PASSWORD"
            if self._private:
                hint = "`gve db stop`; delete the password file that `gve db status` names, "
                hint += "and the next command makes a new one"
        elif code.endswith("DatabaseNotFound"):
            hint = "check GVE_NEO4J_DATABASE"
        elif "critical error" in (error.message or "") or "not append" in (error.message or ""):
            hint = "see whether the server's disk is full, and then restart the server"
        else:
            hint = "run the command again; if it fails again, look at the server's log"
        kind = RemovedMeanwhileError if has_vanished(error) else DatabaseError
        return kind(f"Neo4j at {self._uri} refused: {error.message}", hint)
