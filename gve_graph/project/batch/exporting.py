"""Exports a whole corpus to a destination, such as a folder.

This process reads the graph and delivers the documents, and workers only render. So a cluster
needs neither the database's password nor a shared disk.
"""

from collections.abc import Callable, Container, Iterator, Sequence
from contextlib import ExitStack
from itertools import chain, islice
from typing import Any, Generic, NamedTuple, Protocol, TypeVar

from gve_graph.model.chain.chain import Chain
from gve_graph.model.errors import GveError, Location, Notice
from gve_graph.project.results import BatchReport
from gve_graph.store.chains import Row, assemble, read_chain, read_rows
from gve_graph.store.connection import Connection
from gve_graph.store.reading import TornReadError, list_snapshots, weight
from gve_graph.workers import Pool, Workers, weighed_batches

_OPERATIONS_PER_READ = 2_000
_WARNINGS_KEPT = 1_000

_Document = TypeVar("_Document")
_Taken = TypeVar("_Taken", contravariant=True)

Render = Callable[[Chain, str], tuple[_Document, list[str]]]
"""Takes a chain and its ID, and gives a document and warnings. It goes to another process."""
_Task = tuple[list[str], list[tuple[Row, Render[Any]]]]


class Destination(Protocol[_Taken]):
    """A destination takes the documents of a batch. A token identifies a snapshot's state."""

    def is_current(self, snapshot_id: str, token: int) -> bool: ...

    def put(self, snapshot_id: str, revision: int, token: int, document: _Taken) -> None: ...

    def commit(self, report: BatchReport) -> None: ...


class _Rendered(NamedTuple):
    """This is the outcome of rendering one snapshot.

    `result` is a document or an error. It is None if a writer disturbed the read, or if the graph
    is damaged.
    """

    id: str
    revision: int
    token: int
    result: Any
    warnings: Sequence[str] = ()


class Batch(Generic[_Document]):
    """A batch exports those snapshots of a corpus that are not up to date in its destination.

    `render_for` is given each snapshot's row. With `only`, all other snapshots are passed over.
    """

    def __init__(
        self,
        connection: Connection,
        destination: Destination[_Document],
        render_for: Callable[[Row], Render[_Document]],
        done: Callable[[int], None],
        only: Container[str] | None = None,
    ) -> None:
        self._report = BatchReport()
        self._connection = connection
        self._destination = destination
        self._render_for = render_for
        self._only = only
        self._done = done

    def run(
        self,
        corpus: str,
        pool: Pool,
        *,
        always: bool = False,
    ) -> BatchReport:
        """Export the corpus, and report the outcome.

        A single task takes less time than starting workers, so it gets them only with `always`.
        """
        tasks = self._tasks(corpus)
        first = list(islice(tasks, 2))
        with ExitStack() as stack:
            worth_it = len(first) > (0 if always else 1)
            workers = stack.enter_context(pool()) if worth_it else Workers(None, 1)
            tasks = chain(first, tasks)
            del first
            for results in workers.map(_render_all, tasks):
                for rendered in results:
                    self._finish(rendered)
                self._destination.commit(self._report)
        return self._report

    def _tasks(self, corpus: str) -> Iterator[_Task]:
        for batch in weighed_batches(self._stale(corpus), lambda s: s[1], _OPERATIONS_PER_READ):
            ids = [snapshot_id for snapshot_id, _ in batch]
            yield ids, [(row, self._render_for(row)) for row in read_rows(self._connection, ids)]

    def _stale(self, corpus: str) -> Iterator[tuple[str, int]]:
        """Yield the ID of each snapshot that needs exporting, with a measure of its size."""
        for row in list_snapshots(self._connection, corpus):
            if self._only is not None and row["id"] not in self._only:
                continue
            if self._destination.is_current(row["id"], row["token"]):
                self._report.unchanged += 1
                self._count()
            else:
                yield row["id"], weight(row)

    def _finish(self, rendered: _Rendered) -> None:
        try:
            if rendered.result is None:
                row = read_chain(self._connection, rendered.id)[1]
                rendered = _render(row, self._render_for(row))
            if rendered.result is None or isinstance(rendered.result, GveError):
                raise rendered.result or GveError("it cannot be read", "export it again")
            self._destination.put(rendered.id, rendered.revision, rendered.token, rendered.result)
            self._report.written += 1
            room = _WARNINGS_KEPT - len(self._report.warnings)
            self._report.warnings += [
                Notice(w, Location(rendered.id)) for w in rendered.warnings[:room]
            ]
        except GveError as error:
            where = error.location or Location(rendered.id)
            self._report.errors.append(type(error)(error.problem, error.hint, where))
        self._count()

    def _count(self) -> None:
        self._done(self._report.written + self._report.unchanged + len(self._report.errors))


def _render_all(task: _Task) -> list[_Rendered]:
    ids, rows = task
    rendered = {row["id"]: _render(row, render) for row, render in rows}
    return [rendered.get(wanted) or _Rendered(wanted, 0, 0, None) for wanted in ids]


def _render(row: Row, render: Render[Any]) -> _Rendered:
    warnings: Sequence[str] = ()
    try:
        result, warnings = render(assemble(row), row["id"])
    except TornReadError:
        result = None
    except GveError as error:
        result = error
    return _Rendered(row["id"], row["revision"], row["token"], result, warnings)
