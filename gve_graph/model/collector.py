"""Pauses Python's cycle collector during work that only builds objects."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def collector_paused() -> Iterator[None]:
    """Turns the cycle collector off for the work on one snapshot.

    Never use it for longer: chains are cyclic, so only the collector frees them. While a book's
    chain or tree grows, the collector scans it again and again and frees nothing. That took two
    thirds of the time, and a share that rose with the size.
    """
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()
