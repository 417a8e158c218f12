"""Keeping Python's cycle collector out of work that only builds."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """For the work on one snapshot, never longer: chains are cyclic, so only it frees them.

    While a book's chain or tree grows, the collector scans it again and again and frees nothing.
    That took two thirds of the time, and a share that rose with the size.
    """
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()
