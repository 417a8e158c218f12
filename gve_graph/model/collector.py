"""Pauses Python's cycle collector during work that only builds objects."""

import gc
from contextlib import ContextDecorator


def collector_paused() -> "_Pause":
    """Turns the cycle collector off for the work on one snapshot.

    Never use it for longer: chains are cyclic, so only the collector frees them. While a book's
    chain or tree grows, the collector scans it again and again and frees nothing. That took two
    thirds of the time, and a share that rose with the size.
    """
    return _Pause()


class _Pause(ContextDecorator):
    """A generator would make an object as it ends, and so start a scan of all that was built."""

    def _recreate_cm(self) -> "_Pause":
        return _Pause()  # A decorated function may run in several threads, or within itself.

    def __enter__(self) -> None:
        self._was_collecting = gc.isenabled()
        gc.disable()

    def __exit__(self, kind: object, error: object, traceback: object) -> None:
        if self._was_collecting:
            gc.enable()
