"""A span names a run of characters by their IDs."""

from collections.abc import Iterable
from typing import NamedTuple


class Span(NamedTuple):
    """The characters with IDs `first` to `first + size - 1`."""

    first: int
    size: int


def join_spans(parts: Iterable[tuple[int, int]]) -> tuple[Span, ...]:
    """The same characters in the same order, in as few spans as possible."""
    spans: list[Span] = []
    start = end = 0
    for first, size in parts:
        if first != end:
            if end > start:
                spans.append(Span(start, end - start))
            start = first
        end = first + size
    if end > start:
        spans.append(Span(start, end - start))
    return tuple(spans)
