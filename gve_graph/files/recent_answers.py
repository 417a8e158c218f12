"""Remembers the database's answers while nothing changes, so that a tile costs no query.

Every write to the database sets the time of a file in the image folder, which ends all that is
remembered. A writer that has another folder is noticed after `SECONDS`.
"""

import os
import time
from collections.abc import Hashable
from contextlib import suppress
from pathlib import Path
from typing import Generic, TypeVar

SECONDS = 2

_MARK = "changed"
_MOST = 1_000

_Answer = TypeVar("_Answer")


def note_change(folder: Path) -> None:
    with suppress(OSError):
        os.utime(folder / _MARK, ns=(now := time.time_ns(), now))


class RecentAnswers(Generic[_Answer]):
    def __init__(self, folder: Path) -> None:
        self._mark = folder / _MARK
        self._state: tuple[int, float, dict[Hashable, _Answer]] = 0, 0, {}

    def valid(self) -> dict[Hashable, _Answer]:
        """Returns the answers that still hold. Call it before you ask, and add your answer."""
        try:
            changed = self._mark.stat().st_mtime_ns
        except OSError:
            with suppress(OSError):
                self._mark.touch()
            return {}
        known, until, answers = self._state
        if known != changed or time.monotonic() > until or len(answers) > _MOST:
            answers = {}
            self._state = changed, time.monotonic() + SECONDS, answers
        return answers
