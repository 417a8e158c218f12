"""Work spread over processes or a Dask cluster, with only a few tasks under way at once."""

import os
import pickle
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from functools import partial
from itertools import islice
from typing import IO, Any, NamedTuple, TypeVar

from gve_graph.model.collector import collector_paused
from gve_graph.model.errors import GveError, InputError

_SNAPSHOTS_WORTH_A_POOL = 500

_Task = TypeVar("_Task")
_Result = TypeVar("_Result")


class Workers(NamedTuple):
    """Without an executor, tasks run in this process."""

    executor: Executor | None
    size: int

    def map(self, work: Callable[[_Task], _Result], tasks: Iterable[_Task]) -> Iterator[_Result]:
        """The results in order. Tasks are drawn only as fast as results are taken."""
        if self.executor is None:
            yield from map(work, tasks)
            return
        pending: deque[Future[_Result]] = deque()
        try:
            for task in tasks:
                pending.append(self.executor.submit(work, task))
                if len(pending) > 2 * self.size:
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        except BrokenExecutor as error:
            problem = "a worker process died, perhaps for lack of memory"
            raise GveError(problem, "run the command again, with --jobs 1") from error


def count_jobs(jobs: int | None) -> int:
    """By default, all the cores that this process may use."""
    if jobs is None:
        import loky

        return int(loky.cpu_count())
    if jobs < 1:
        raise InputError(f"the number of jobs is {jobs}", "1 or more")
    return jobs


def jobs_for_snapshots(snapshots: int) -> int:
    """A few snapshots are done before workers would have started."""
    return count_jobs(None) if snapshots > _SNAPSHOTS_WORTH_A_POOL else 1


@contextmanager
def local_workers(jobs: int, *, apart: bool = False) -> Iterator[Workers]:
    """A single job runs in this process, unless `apart`."""
    if jobs == 1 and not apart:
        yield Workers(None, 1)
        return
    # Unlike multiprocessing, loky does not run the caller's script again in each worker.
    import loky

    executor = loky.ProcessPoolExecutor(jobs, initializer=_start_worker, initargs=(os.getpid(),))
    try:
        yield Workers(executor, jobs)
    finally:
        executor.shutdown(kill_workers=True)


@contextmanager
def threads(size: int) -> Iterator[Workers]:
    """For work that waits on the database. After a failure, no further task begins."""
    if size == 1:
        yield Workers(None, 1)
        return
    executor = ThreadPoolExecutor(size)
    try:
        yield Workers(executor, size // 2)  # So few wait, since each may be a whole book.
    finally:
        executor.shutdown(cancel_futures=True)


def _start_worker(parent_id: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it if it is killed."""
    import signal

    import psutil

    def watch() -> None:
        try:
            parent = psutil.Process(parent_id)
            while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
                time.sleep(1)
        finally:
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def dask_workers(scheduler: str) -> Iterator[Workers]:
    try:
        from distributed import Client
    except ImportError:
        hint = 'install the extra: pip install ".[dask]" in a clone of gve-graph'
        raise InputError("a scheduler needs Dask, which is not installed", hint) from None
    try:
        client = Client(scheduler, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        problem = f"the Dask scheduler at {scheduler} does not answer: {error}"
        raise GveError(problem, "the address that `dask scheduler` prints") from None
    with client:
        size = sum(client.nthreads().values())
        if not size:
            problem = f"the Dask cluster at {scheduler} has no workers"
            raise GveError(problem, f"start some with `dask worker {scheduler}`")
        yield Workers(client.get_executor(pure=False), size)


Pool = Callable[[], AbstractContextManager[Workers]]


def pool_of(jobs: int | None, scheduler: str | None) -> Pool:
    """What starts so many local workers, or else connects to a Dask cluster."""
    size = count_jobs(jobs)
    return partial(local_workers, size) if scheduler is None else partial(dask_workers, scheduler)


def batches(items: Iterable[_Task], size: int) -> Iterator[list[_Task]]:
    remaining = iter(items)
    while batch := list(islice(remaining, size)):
        yield batch


def weighed_batches(
    items: Iterable[_Task], weight: Callable[[_Task], int], limit: int
) -> Iterator[list[_Task]]:
    """Batches that stay within the limit, unless one item alone exceeds it."""
    batch: list[_Task] = []
    total = 0
    for item in items:
        if batch and total + weight(item) > limit:
            yield batch
            batch, total = [], 0
        batch.append(item)
        total += weight(item)
    if batch:
        yield batch


def unspooled(spool: IO[bytes]) -> Iterator[Any]:
    """What was pickled into a temporary file, one after the other."""
    spool.seek(0)
    while True:
        try:
            with collector_paused():
                loaded = pickle.load(spool)
        except EOFError:
            return
        yield loaded
