"""The cursor is the one version that operations work on. It makes the primitive changes.

Every change is written into the chain at the cursor's `layer`, and a change that is taken back
within the same layer leaves nothing behind. Branching and undo both rely on that.
"""

from collections.abc import Callable, Collection, Iterator, Sequence

from gve_graph.model.chain.chain import Chain
from gve_graph.model.chain.features import OPEN, Entry, FeatureHistory
from gve_graph.model.chain.segments import Link, Segment
from gve_graph.model.run.positions import Positions
from gve_graph.model.run.spellings import is_plain


class Cursor:
    def __init__(self, chain: Chain, *, per_character: bool) -> None:
        self.chain = chain
        self.per_character = per_character
        self.layer = 0
        self.length = 0
        self.link_count = 0
        self.is_plain = True
        """Whether all text so far has had one composed code point for each character."""
        self._touched: set[Segment] | None = None
        self.on_splice: Callable[[Segment, int], None] | None = None
        """Is called after each splice with the following segment and the size of the new text."""
        # The positions are built on first use, since a recipe by ID needs none.
        self._positions: Positions | None = None
        self._covers = chain.marking.covers
        self._link(chain.start, chain.end)

    @property
    def positions(self) -> Positions:
        if self._positions is None:
            self._positions = Positions(self.segments(), self.chain.end)
        return self._positions

    def touched(self) -> Collection[Segment]:
        """Returns the segments changed since `mark_stored`, or all before its first call."""
        if self._touched is None:
            return [self.chain.start, *self.chain.segments.values()]
        return self._touched

    def mark_stored(self) -> None:
        self._touched = set()  # A set that has been large stays slow even when it is cleared.

    def segments(self, segment: Segment | None = None) -> Iterator[Segment]:
        """The version's segments, from the given one or from the start."""
        end = self.chain.end
        segment = segment or self.chain.start.links[-1].target
        while segment is not end:
            yield segment
            segment = segment.links[-1].target

    def read(self, index: int, size: int) -> str:
        """Up to `size` characters of the version, from `index`."""
        if index >= self.length:
            return ""
        start, offset = self.positions.locate(index)
        pieces = []
        for segment in self.segments(start):
            taken = min(size, segment.size - offset)
            offset += segment.offset
            pieces.append(segment.source[offset : offset + taken])
            size -= taken
            if not size:
                break
            offset = 0
        return "".join(pieces)

    def create(self, first: int, text: str) -> list[Segment]:
        """Makes segments for new text.

        They are linked to each other but not yet into the version.
        """
        self.is_plain = self.is_plain and is_plain(text)
        if self.per_character:
            created = [Segment(first + n, text, n, 1, self.layer) for n in range(len(text))]
            for number in range(1, len(created)):
                self._link(created[number - 1], created[number])
        else:
            created = [Segment(first, text, 0, len(text), self.layer)]
        for segment in created:
            self._register(segment)
        return created

    def discard(self, segments: Sequence[Segment]) -> None:
        """Forget characters that are in no version any more."""
        for segment in segments:
            del self.chain.segments[segment.first]
            if self._touched is not None:
                self._touched.discard(segment)
            self.link_count -= len(segment.links)
            if self.chain.firsts is not None:
                self.chain.firsts.remove(segment.first)

    def split(self, left: Segment, offset: int) -> Segment:
        """Cut a segment before `offset`, in all layers at once. Returns the second half."""
        right = Segment(
            left.first + offset, left.source, left.offset + offset, left.size - offset, left.born
        )
        left.size = offset
        links = right.links = left.links
        left.links = [Link(right, left.born, OPEN)]
        right.previous = left
        if links and links[-1].until == OPEN:
            links[-1].target.previous = right
        right.removed_in = left.removed_in
        right.uses = left.uses
        self.link_count += 1 + left.uses
        if left.features is not None:
            right.features = left.features.copy()
            self.link_count += left.features.range_count()
        if self._covers.table:
            self._covers.split(left, right)
        if left.live:
            right.live = True
            if self._positions is not None:
                self._positions.split(left, right)
        if self._touched is not None:
            self._touched.add(left)
        self._register(right)
        return right

    def splice(self, old: Sequence[Segment], new: Sequence[Segment], right: Segment) -> None:
        """Put `new` in place of `old`, the passage just before `right`. Either may be empty.

        Only the links at the edges change: a passage keeps its inner links while it is out.
        """
        left = old[0].previous if old else right.previous
        if self._positions is not None:
            self._positions.splice(old, new, right)
        if old:
            self._link(old[-1], None)
            for segment in old:
                segment.live = False
                self.length -= segment.size
        inserted = 0
        if new:
            self._link(left, new[0])
            left = new[-1]
            for segment in new:
                segment.live = True
                inserted += segment.size
            self.length += inserted
        self._link(left, right)
        if self.on_splice is not None:
            self.on_splice(right, inserted)

    def flip(self, segment: Segment, entry: Entry) -> None:
        if segment.features is None:
            segment.features = FeatureHistory()
        self.link_count += segment.features.flip(entry, self.layer)
        if self._touched is not None:
            self._touched.add(segment)

    def break_cycles(self) -> None:
        if self._positions is not None:
            self._positions.break_cycles()
        self.on_splice = None
        start = self.chain.start
        for segment in (start, self.chain.end, *self.chain.segments.values()):
            segment.links.clear()
            segment.previous = start
        del start.previous

    def _register(self, segment: Segment) -> None:
        self.chain.segments[segment.first] = segment
        if self._touched is not None:
            self._touched.add(segment)
        if self.chain.firsts is not None:
            self.chain.firsts.add(segment.first)

    def _link(self, source: Segment, target: Segment | None) -> None:
        layer, links = self.layer, source.links
        if self._touched is not None:
            self._touched.add(source)
        if links and links[-1].until == OPEN:
            if links[-1].since == layer:
                links.pop()
                self.link_count -= 1
            else:
                links[-1].until = layer
        if target is None:
            return
        target.previous = source
        if links and links[-1].until == layer and links[-1].target is target:
            links[-1].until = OPEN
        else:
            links.append(Link(target, layer, OPEN))
            self.link_count += 1
