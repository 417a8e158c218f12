"""Works out which characters a zone holds.

Ink does not move. So a character belongs to the zones that it had when it was written, wherever a
later operation puts it.
"""

from collections.abc import Iterable
from operator import attrgetter
from typing import NamedTuple

from gve_graph.model.chain.chain import Chain, Revised
from gve_graph.model.chain.covers import Covers
from gve_graph.model.chain.features import layer_ranges
from gve_graph.model.chain.segments import Segment
from gve_graph.model.compare.struck_text import restore_deleted
from gve_graph.model.images import Box, Image, Zone, zone_of

_FIRST = attrgetter("first")


class PlacedZone(NamedTuple):
    """A zone with its markup's number, and the segments that were written in it."""

    number: int
    zone: Zone
    segments: list[Segment]


def zones_of(chain: Chain, images: Iterable[Image] | None = None) -> list[PlacedZone]:
    """Lists the zones on `images`, by default the chain's own, by their numbers."""
    keys = {image.key for image in (chain.heading.images if images is None else images)}
    covers = chain.marking.covers
    found = []
    for number, markup in sorted(chain.marking.items.items()) if keys else ():
        if (zone := zone_of(markup)) and zone.image in keys:
            members = sorted(covers.members.get(number, ()), key=_FIRST)
            written = [each for each in members if covers.table[each][number][0] == each.born]
            found.append(PlacedZone(number, zone, written))
    return found


def pages_of(chain: Chain) -> list[PlacedZone]:
    """Returns a zone that `is_page` for each of the images' marks, if there are several images."""
    images, covers = chain.heading.images, chain.marking.covers
    keys = {number: image.key for image in images if images[1:] for number in image.marks}
    own: dict[int, dict[Segment, None]] = {}
    starts: dict[Segment, int] = {}
    for number in sorted(keys):
        if members := covers.members.get(number):
            own[number] = dict.fromkeys(members)
        else:
            starts.update(dict.fromkeys(covers.members.get(-number, ()), number))
    current = 0
    for segment, _ in restore_deleted(chain, chain.versions[-1]) if starts else ():
        # A point that has stood before several segments starts its page at the first.
        current = starts[segment] if segment in starts and starts[segment] not in own else current
        if current:
            own.setdefault(current, {})[segment] = None
    whole = Box(0, 0, 1, 1)
    return [
        PlacedZone(n, Zone(keys[n], whole.corners(), whole, True), sorted(s, key=_FIRST))
        for n, s in sorted(own.items())
    ]


def touched_by(chain: Chain, version: Revised) -> list[Segment]:
    """Lists the segments that an operation removed, moved, annotated or added."""
    step = version.step
    return chain.covering(step.passage + step.other + step.added)


def with_revised(followed: Covers, number: int, layer: int) -> set[Segment]:
    """Returns the segments of a passage in one layer, and those struck or added inside it.

    `followed` has a markup `number` that has followed the passage into all versions. Text that
    replaces the whole passage, or was replaced by it, stands elsewhere and is left out.
    """
    lives = {s: list(layer_ranges(followed.table[s][number])) for s in followed.members[number]}
    own = {
        life
        for ranges in lives.values()
        if any(a <= layer < b for a, b in ranges)
        for life in ranges
    }
    return {
        segment
        for segment, ranges in lives.items()
        if any(a < until and since < b for a, b in ranges for since, until in own)
    }
