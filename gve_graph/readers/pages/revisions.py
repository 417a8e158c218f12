"""Makes the base text and the operations of a page from its struck and added passages."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

from gve_graph.model.operations import Index, Kind, NodeId, Operation, Origin
from gve_graph.model.spans import Span
from gve_graph.readers.pages.layout import STRUCK, Tag
from gve_graph.readers.tei.features import feature, order_features, rank_of, stage_name
from gve_graph.readers.tei.timeline import FINAL

_ADDING = frozenset({"add", "addition"})
_STRIKING = frozenset({"del", "deletion", STRUCK})
_ORDER = order_features("document", attested=False)
_NOT_FEATURES = ("", "line", "version")


def is_revision(tag: Tag) -> bool:
    return tag.end > tag.start and (tag.name in _ADDING or tag.name in _STRIKING)


@dataclass(slots=True)
class _Change:
    start: int
    end: int
    tag: Tag
    is_addition: bool
    group: str | None = None


class Revisions:
    """Offsets are those of `text`, which has everything that is on the page."""

    def __init__(self, text: str, tags: list[Tag], path: str) -> None:
        self._text = text
        self._path = path
        self._added = _changes(text, [tag for tag in tags if tag.name in _ADDING], True)
        struck = _changes(text, [tag for tag in tags if tag.name in _STRIKING], False)
        cuts = [0, *(end for each in self._added for end in (each.start, each.end)), len(text)]
        self._starts = cuts
        """The text's pieces start here. Those of the base and those added take turns."""
        sizes = [end - start for start, end in pairwise(cuts)]
        self.base = "".join([text[cuts[n] : cuts[n + 1]] for n in range(0, len(sizes), 2)])
        self._ids = [0] * len(sizes)
        self._ids[::2] = accumulate(sizes[:-1:2], initial=1)
        self._ids[1::2] = [*accumulate(sizes[1::2], initial=len(self.base) + 1)][:-1]
        self._ends = [each.end for each in self._added]
        self.operations = list(self._operations(sorted(self._added + struck, key=self._turn)))
        last = self.operations.pop() if self.operations else Operation(Kind.ANNOTATE, NodeId(0))
        self.operations.append(replace(last, features=(*last.features, stage_name(FINAL))))

    def node(self, offset: int) -> int:
        slot = bisect_right(self._starts, offset) - 1
        return self._ids[slot] + offset - self._starts[slot]

    def spans(self, start: int, end: int) -> tuple[Span, ...]:
        if not self._added:
            return (Span(start + 1, end - start),)
        spans = []
        while start < end:
            stop = min(end, self._starts[bisect_right(self._starts, start)])
            spans.append(Span(self.node(start), stop - start))
            start = stop
        return tuple(spans)

    def _turn(self, change: _Change) -> tuple[int, bool, int]:
        """Changes go down the page, but a deletion waits for the additions that it strikes."""
        slot = min(bisect_right(self._ends, change.end - 1), len(self._added) - 1)
        waits = [a.start for a in self._added[max(slot - 1, 0) : slot + 1] if a.start < change.end]
        return max([change.start, *waits]), not change.is_addition, change.start

    def _operations(self, changes: list[_Change]) -> Iterator[Operation]:
        present = bytearray(b"\x01" * len(self._text))
        for change in self._added:
            present[change.start : change.end] = bytes(change.end - change.start)
        for change in changes:
            start, end, tag = change.start, change.end, change.tag
            at: NodeId | Index
            if not change.is_addition:
                kind, at = Kind.DELETE, NodeId(self.node(start), end - start)
            elif start and present[start - 1]:
                kind, at = Kind.ADD_AFTER, NodeId(self.node(start - 1))
            elif (after := present.find(1, end)) >= 0:
                kind, at = Kind.ADD_BEFORE, NodeId(self.node(after))
            elif (before := present.rfind(1, 0, start)) >= 0:
                kind, at = Kind.ADD_AFTER, NodeId(self.node(before))
            else:
                kind, at = Kind.ADD_BEFORE, Index(0)
            present[start:end] = bytes([change.is_addition]) * (end - start)
            own = [feature(k, v) for k, v in tag.attributes.items() if v and k not in _NOT_FEATURES]
            yield Operation(
                kind,
                at,
                value=self._text[start:end] if change.is_addition else None,
                rank=rank_of(tag.attributes.get("cert")),
                group=change.group,
                features=(*own, feature("line", str(tag.source_line)), *_ORDER),
                origin=Origin(self._path, tag.source_line),
            )


def _changes(text: str, tags: list[Tag], is_addition: bool) -> list[_Change]:
    """Returns passages that do not overlap, in order. A tag goes before a mere style."""
    if not tags:
        return []
    taken = bytearray(len(text))
    changes = []
    for tag in sorted(tags, key=lambda tag: (tag.name == STRUCK, tag.start, -tag.end)):
        start = tag.start
        while (start := taken.find(0, start, tag.end)) >= 0:
            end = stop if (stop := taken.find(1, start, tag.end)) >= 0 else tag.end
            taken[start:end] = b"\x01" * (end - start)
            changes.append(_Change(start, end, tag, is_addition))
            start = end
    changes.sort(key=lambda change: change.start)
    changes = [part for change in changes for part in _keeping_words_apart(change, text, taken)]
    _take_empty_lines(changes, text, taken)
    return changes


def _keeping_words_apart(change: _Change, text: str, taken: bytearray) -> list[_Change]:
    """Leaves one line end out of a passage whose two neighbours would become one word."""
    start, end = change.start, change.end
    cut = text.find("\n", start + 1, end - 1)
    if cut < 0:
        return [change]
    before, after = taken.rfind(0, 0, start), taken.find(0, end)
    if min(before, after) < 0 or text[before].isspace() or text[after].isspace():
        return [change]
    taken[cut] = 0
    group = f"{'add' if change.is_addition else 'del'}-{start}"
    return [replace(change, end=cut, group=group), replace(change, start=cut + 1, group=group)]


def _take_empty_lines(changes: list[_Change], text: str, taken: bytearray) -> None:
    """A line of which nothing else is left comes and goes with its blanks and one line end."""
    breaks = [found.start() for found in re.finditer("\n", text) if not taken[found.start()]]
    bounds = zip([0, *(n + 1 for n in breaks)], [*breaks, len(text)], strict=True)
    starts = [change.start for change in changes]
    is_last = True
    for start, end in reversed(list(bounds)):
        own = changes[bisect_right(starts, start - 1) : bisect_right(starts, end - 1)]
        edges = [start, *(edge for change in own for edge in (change.start, change.end)), end]
        if not own or any(text[a:b].strip() for a, b in zip(edges[::2], edges[1::2], strict=True)):
            is_last = False
            continue
        own[0].start = max(start - is_last, 0)
        for change, stop in zip(own, [*edges[3:-1:2], end + (not is_last)], strict=True):
            change.end = stop
