"""Locks between commands. The system releases one when its holder dies, so none goes stale."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from gve_graph.store.progress import Progress


@contextmanager
def locked(path: Path, activity: str, progress: Progress) -> Iterator[None]:
    """Hold the lock, waiting as long as another command does `activity` and saying so."""
    lock = FileLock(path)
    try:
        lock.acquire(timeout=0.5)
    except Timeout:
        progress(f"Waiting for another command that {activity}")
        lock.acquire()
    try:
        yield
    finally:
        lock.release()
