"""Aligns the chosen versions into text that all share, and the places where they differ."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from gve_graph.export.builder import check_size
from gve_graph.export.context import Context
from gve_graph.export.corrections import Correction, Corrections
from gve_graph.export.tree import Node
from gve_graph.model.chain.chain import Chain, Revised, Version, route
from gve_graph.model.chain.segments import Segment
from gve_graph.model.compare.differences import moved_between, steady_segments
from gve_graph.model.operations import Kind
from gve_graph.model.words import word_around


@dataclass(slots=True, eq=False)
class Place:
    """A place where versions differ, with each one's segments, corrections and widened text.

    Attributes:
        absent: The columns that have no reading here, not even an empty one.
        mark: If a lacuna of the other columns starts or ends here, TEI's name for that.
        rows: The rows of the word-by-word table that the place was made from.
    """

    segments: list[list[Segment]]
    texts: list[str]
    corrections: list[list[Correction]]
    absent: frozenset[int] = frozenset()
    mark: str = ""
    rows: range = range(0)

    @property
    def present(self) -> list[int]:
        return [column for column in range(len(self.texts)) if column not in self.absent]

    @property
    def is_shared(self) -> bool:
        """Whether all versions have this text that have no lacuna here."""
        return bool(self.absent) and not self.mark and not self.rows


Row = str | Place


def align(root: Node, context: Context, corrections: Sequence[Corrections] = ()) -> list[Row]:
    """Aligns the versions by the identity of their characters, so moves need no guessing.

    The tree says which versions; their segments come from the chain, uncut by any filter. Each of
    their `corrections` gets a place too.
    """
    check_size(context)
    chain = context.chain
    branches = context.branches(root)
    paths = [list(chain.path(version)) for version, _ in branches]
    shared = set(paths[0])
    for ((old, _), before), ((new, _), after) in pairwise(zip(branches, paths, strict=True)):
        place = {segment: number for number, segment in enumerate(after)}
        candidates = [segment for segment in before if segment in shared]
        shared = steady_segments(candidates, place, moved_between(chain, old, new))
    shared -= {c.segment for own in corrections for cs in own.values() for c in cs if not c.struck}
    corrected = {segment for own in corrections for segment in own}
    common = [segment for segment in paths[0] if segment in shared]
    rows: list[Row] = []
    run: list[str] = []
    columns = [_between(path, shared) for path in paths]
    for segment, *readings in zip([*common, chain.end], *columns, strict=True):
        if any(readings) or segment in corrected:
            rows += ["".join(run)] * bool(run)
            texts = ["".join([part.text for part in reading]) for reading in readings]
            made = [
                [found for part in (*reading, segment) for found in own.get(part, ())]
                for own, reading in zip(corrections or [{}] * len(paths), readings, strict=True)
            ]
            rows.append(Place(readings, texts, made))
            run = []
        run.append(segment.text)
    return [*rows, "".join(run)] if any(run) else rows


def _between(path: list[Segment], shared: set[Segment]) -> Iterator[list[Segment]]:
    gap: list[Segment] = []
    for segment in path:
        if segment in shared:
            yield gap
            gap = []
        else:
            gap.append(segment)
    yield gap


def whole_words(rows: list[Row]) -> list[Row]:
    """Widens each place to whole words.

    Places in one word merge, and equal readings without corrections become text.
    """
    places = [
        row
        for row in rows
        if isinstance(row, Place) and (len(set(row.texts)) > 1 or any(row.corrections))
    ]
    gaps: list[list[str]] = [[]]
    for row in rows:
        if len(gaps) <= len(places) and row is places[len(gaps) - 1]:
            gaps.append([])
        else:
            gaps[-1].append(row if isinstance(row, str) else row.texts[0])
    shared = ["".join(gap) for gap in gaps]

    widened: list[Row] = []
    for number, place in enumerate(places):
        left, right = shared[number], shared[number + 1]
        start = min(word_around(left + text + right, len(left))[0] for text in place.texts)
        ends = (
            word_around(left + t + right, len(left + t))[1] - len(left + t) for t in place.texts
        )
        head, tail = left[start:], right[: max(ends)]
        shared[number + 1] = right[len(tail) :]
        texts = [head + text + tail for text in place.texts]
        if left := left[:start]:
            widened.append(left)
        last = widened[-1] if widened else None
        if isinstance(last, Place):
            for index, text in enumerate(texts):
                last.texts[index] += text
                last.segments[index] += place.segments[index]
                last.corrections[index] += place.corrections[index]
        else:
            segments = [list(reading) for reading in place.segments]
            widened.append(Place(segments, texts, [list(own) for own in place.corrections]))
    return [*widened, shared[-1]] if shared[-1] else widened


def with_starts(rows: list[Row], columns: int) -> Iterator[tuple[Row, list[int]]]:
    """Pairs each row with the offset at which it starts in each version."""
    starts = [0] * columns
    for row in rows:
        yield row, starts
        texts = [row] * columns if isinstance(row, str) else row.texts
        starts = [start + len(text) for start, text in zip(starts, texts, strict=True)]


def causes_between(chain: Chain, old: Version, new: Version) -> dict[Segment, list[Revised]]:
    """Finds the operations between two versions that added, removed or moved each segment."""
    causes: dict[Segment, list[Revised]] = {}
    back, forth = route(old, new)
    for version in back + forth:
        step = version.step
        if step.operation.kind is not Kind.ANNOTATE:
            for segment in chain.covering(step.passage + step.other + step.added):
                causes.setdefault(segment, []).append(version)
    return causes


def causes_of(segments: list[Segment], causes: dict[Segment, list[Revised]]) -> list[Revised]:
    found = {version for segment in segments for version in causes.get(segment, ())}
    return sorted(found, key=lambda version: version.layer)
