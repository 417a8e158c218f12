"""Finds a version's own corrections: the revisions that no comparison of the versions shows."""

from typing import NamedTuple

from gve_graph.export.context import Context
from gve_graph.model.chain.chain import Revised, Version
from gve_graph.model.chain.segments import Segment
from gve_graph.model.compare.struck_text import restore_deleted
from gve_graph.model.operations import REMOVALS

_NEXT_WITNESS = "witness"
"""The `order-by` of an imported operation that only turns one witness's text into the next."""


class Correction(NamedTuple):
    """A segment that `cause` struck or added, at an offset in the version's text."""

    offset: int
    segment: Segment
    cause: Revised
    struck: bool

    @property
    def end(self) -> int:
        return self.offset if self.struck else self.offset + self.segment.size


Corrections = dict[Segment, list[Correction]]
"""Struck text is listed under the segment that follows it, and added text under its own."""


def corrections_of(context: Context, *, repeating: bool) -> list[Corrections]:
    """Finds the corrections of each chosen version.

    A version's corrections are made after the nearest stage or chosen version that it descends
    from. They are the text that was written and removed again since, and its replacement. If the
    base is that ancestor and is not chosen, they are also the revisions of a transcription.

    Args:
        context: The export, with its chosen versions.
        repeating: Whether a witness's own revisions count even where it struck the reading of the
            witness before it.
    """
    chain = context.chain
    bounds = {*context.versions, *chain.stages.values()}
    repeating = repeating and any(_rule(version) == _NEXT_WITNESS for version in chain.revised)
    found = []
    for version in context.versions:
        start, since = version, list[Revised]()
        while isinstance(start, Revised) and (start is version or start not in bounds):
            since.append(start)
            start = start.parent
        transcribed = start not in bounds or (repeating and version.stage is not None)
        own = {v for v in since if transcribed and _rule(v) not in (None, _NEXT_WITNESS)}
        struck = {
            (segment, cause.layer)
            for cause in since
            if cause.step.operation.kind in REMOVALS
            for segment in chain.covering(cause.step.passage)
            if segment.born > start.layer or cause in own
        }
        adding = {cause.layer for cause in own} | {layer for _, layer in struck}
        found.append(_placed(context, version, struck, adding) if adding else {})
    return found


def _rule(version: Revised) -> str | None:
    return version.step.operation.feature("order-by")


def _placed(
    context: Context, version: Version, struck: set[tuple[Segment, int]], adding: set[int]
) -> Corrections:
    chain = context.chain
    found: Corrections = {}
    offset, waiting = 0, list[Correction]()
    for segment, mark in (*restore_deleted(chain, version), (chain.end, None)):
        if mark:
            if (segment, mark.layer) in struck:
                waiting.append(Correction(offset, segment, chain.revised[mark.layer - 1], True))
            continue
        if segment.born in adding:
            waiting.append(Correction(offset, segment, chain.revised[segment.born - 1], False))
        if waiting:
            found[segment], waiting = waiting, []
        offset += segment.size
    return found
