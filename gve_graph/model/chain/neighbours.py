"""Walks a finished chain backwards, and reads the text around a segment."""

from bisect import bisect_right
from collections import defaultdict
from operator import itemgetter

from gve_graph.model.chain.chain import Chain
from gve_graph.model.chain.segments import Segment

_SINCE = itemgetter(0)


class Neighbours:
    def __init__(self, chain: Chain) -> None:
        self._chain = chain
        self._incoming: dict[Segment, list[tuple[int, int, Segment]]] = defaultdict(list)
        for segment in (chain.start, *chain.segments.values()):
            for link in segment.links:
                self._incoming[link.target].append((link.since, link.until, segment))
        for sources in self._incoming.values():
            if len(sources) > 1:
                sources.sort(key=_SINCE)

    def before(self, segment: Segment, layer: int) -> Segment:
        """Returns the segment before this one in a layer. The layer must contain this segment."""
        sources = self._incoming[segment]
        since, until, source = sources[bisect_right(sources, layer, key=_SINCE) - 1]
        if not since <= layer < until:
            raise IndexError(f"no link reaches node {segment.first} in layer {layer}")
        return source

    def text_before(self, segment: Segment, layer: int, size: int) -> str:
        text = ""
        while len(text) < size:
            segment = self.before(segment, layer)
            if segment is self._chain.start:
                break
            end = segment.offset + segment.size
            text = segment.source[max(segment.offset, end - size + len(text)) : end] + text
        return text

    def text_from(self, segment: Segment, layer: int, size: int) -> str:
        text = ""
        while len(text) < size and segment is not self._chain.end:
            start = segment.offset
            text += segment.source[start : start + min(segment.size, size - len(text))]
            segment = segment.after(layer)
        return text
