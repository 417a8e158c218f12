"""What every suite measures with and reports in."""

import gc
import importlib
import statistics
import sys
import time
from collections.abc import Callable, Iterable
from types import ModuleType
from typing import NamedTuple

GROWTH = 14
"""The bound on how much more ten times the work may cost."""


class Row(NamedTuple):
    """One result. `bound` is a ceiling, unless `at_least`, and None for information only."""

    measure: str
    value: float
    bound: float | None
    detail: str
    at_least: bool = False

    @property
    def holds(self) -> bool:
        if self.bound is None:
            return True
        return self.value >= self.bound if self.at_least else self.value <= self.bound


def seconds(work: Callable[[], object]) -> float:
    """The collector is on, and has nothing young left over from earlier work."""
    gc.collect(1)
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def compare(
    measure: str,
    bound: float | None,
    subject: Callable[[], float],
    reference: Callable[[], float],
    rounds: int = 5,
) -> Row:
    """The ratio of two medians, in seconds. The sides take turns, after one round to warm up."""
    return ratio(measure, bound, [(subject(), reference()) for _ in range(rounds + 1)][1:])


def ratio(measure: str, bound: float | None, pairs: Iterable[tuple[float, float]]) -> Row:
    """The same for times that are taken already, with a pair for each round."""
    ours, theirs = (statistics.median(side) for side in zip(*pairs, strict=True))
    return Row(measure, ours / theirs, bound, f"{duration(ours)} / {duration(theirs)}")


def duration(value: float) -> str:
    return f"{value:.2f} s" if value >= 1 else f"{value * 1000:.1f} ms"


def rival(name: str, *needs: str) -> ModuleType | None:
    """Import a package to compare with, or say how to install it and what else it needs."""
    try:
        return importlib.import_module(name)
    except ImportError as error:
        hint = " ".join(["pip install", name, *needs])
        print(f"Skipping the comparison with {name}: {error}. Try: {hint}", file=sys.stderr)
        return None
