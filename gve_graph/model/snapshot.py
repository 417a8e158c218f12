"""What every reader produces and every file writer consumes."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from gve_graph.model.operations import Operation

if TYPE_CHECKING:
    from gve_graph.model.markup import MarkupSet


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


@dataclass(slots=True)
class Heading:
    """What a snapshot holds besides text and operations. `extra` is JSON kept for a round trip."""

    title: str = ""
    description: str = ""
    extra: dict[str, Any] = field(default_factory=dict)


@dataclass(slots=True)
class Snapshot:
    """A base text and the operations that revised it.

    The base characters have the IDs 1, 2, 3... unless `base_ids` gives others, in text order.
    """

    base: str
    operations: list[Operation] = field(default_factory=list)
    heading: Heading = field(default_factory=Heading)
    base_ids: tuple[Span, ...] | None = None
    markup: "MarkupSet | None" = None

    def __post_init__(self) -> None:
        if self.base_ids in ((), (Span(1, len(self.base)),)):
            self.base_ids = None

    def base_spans(self) -> tuple[Span, ...]:
        return self.base_ids or join_spans([(1, len(self.base))])
