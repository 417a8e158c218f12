"""Finds the text of markup that the latest version may no longer have."""

from collections.abc import Iterable
from typing import NamedTuple

from gve_graph.model.chain.chain import Chain, Version
from gve_graph.model.chain.features import layer_ranges
from gve_graph.model.chain.segments import Segment
from gve_graph.model.stated_markup import Markup


class MarkedPassage(NamedTuple):
    """A markup with its text in one version. The text of a point is empty."""

    markup: Markup
    version: Version
    text: str


def last_passages(chain: Chain, markups: Iterable[Markup]) -> list[MarkedPassage]:
    """Return each markup's text in the latest version that has any, in the order of the text.

    Markup that the latest version lacks is ordered by the next text that both versions share.
    """
    found = [(markup, *_last_segments(chain, markup.number)) for markup in markups]
    path = (*chain.path(chain.versions[-1]), chain.end) if found else ()
    places = {segment: place for place, segment in enumerate(path)}
    keyed = []
    for markup, version, segments in found:
        segment, steps = segments[0] if segments else chain.end, 0
        while segment not in places:
            segment, steps = segment.after(version.layer), steps + 1
        has_text = chain.marking.covers.members.get(markup.number)
        text = "".join([part.text for part in segments]) if has_text else ""
        # A point comes before the text that it stands before, and longer text before shorter.
        key = places[segment], -steps, bool(text), -len(text), markup.number
        keyed.append((key, MarkedPassage(markup, version, text)))
    return [passage for _, passage in sorted(keyed, key=lambda pair: pair[0])]


def _last_segments(chain: Chain, number: int) -> tuple[Version, list[Segment]]:
    """Return a markup's last version with text, and its segments there, in order.

    For markup that never has text, it is the segment that it last stands before.
    """
    covers, count = chain.marking.covers, len(chain.versions)
    key = number if covers.members.get(number) else -number
    ends = {
        segment: max(min(until, count) for _, until in layer_ranges(covers.table[segment][key]))
        for segment in covers.members.get(key, ())
    }
    version = chain.versions[max(ends.values(), default=count) - 1]
    held = {segment for segment, end in ends.items() if end == version.layer + 1}
    if len(held) < 2:
        return version, list(held)
    # Only markup in several pieces needs a walk through the whole version.
    start, *others = held - {segment.after(version.layer) for segment in held}
    if others:
        return version, [segment for segment in chain.path(version) if segment in held]
    segments = [start]
    while len(segments) < len(held):
        segments.append(segments[-1].after(version.layer))
    return version, segments
