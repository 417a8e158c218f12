"""Finds quoted words in the cursor's version."""

from array import array

from gve_graph.model.chain.segments import Segment
from gve_graph.model.run.cursor import Cursor
from gve_graph.model.run.spellings import MOST_ACCENTS, Spellings, decomposed, matching_length
from gve_graph.model.words import word_around

_GRAM = 5
_SCANS_WORTH_AN_INDEX = 2
_SMALL_TEXT = 5_000


class QuotationFinder:
    """Scans the text at first, and turns to an index once scanning has cost more than one.

    Without the index, a long recipe of quotations would read the whole text per operation.
    The index maps each run of five characters to the IDs where it has started in some
    version. It only grows, so every candidate is checked against the text.
    """

    def __init__(self, cursor: Cursor) -> None:
        self._cursor = cursor
        self._effort = 0
        self._buckets: list[array[int]] = []
        self._spellings: Spellings | None = None

    def text(self) -> str:
        return "".join([segment.text for segment in self._cursor.segments()])

    def find(self, words: str) -> list[int]:
        """Every index at which the words stand, overlapping occurrences included."""
        cursor = self._cursor
        if len(words) >= _GRAM and cursor.length > _SMALL_TEXT:
            self._effort += len(cursor.chain.segments) + cursor.length // 100
            if not self._buckets and self._effort > _SCANS_WORTH_AN_INDEX * cursor.length:
                self._buckets = [array("q") for _ in range(cursor.length // 4)]
                self._note(cursor.chain.end, cursor.length)
                cursor.on_splice = self._spliced
            if self._buckets and (found := self._look_up(words)) is not None:
                return found
        text = self.text()
        found = []
        index = text.find(words)
        while index >= 0:
            found.append(index)
            index = text.find(words, index + 1)
        return found

    def find_equivalent(self, words: str) -> list[tuple[int, int]]:
        """The index and length of each equivalent passage that ends with a whole character."""
        cursor = self._cursor
        if self._spellings is None:
            self._spellings = Spellings()
            self._spellings.note(self.text())
            cursor.on_splice = self._spliced
        openings = self._spellings.openings(words)
        starts = sorted({index for opening in openings for index in self.find(opening)})
        reach = len(decomposed(words)) + 1
        text = self.text() if len(starts) > 100 else None
        passages = (text[i : i + reach] if text else cursor.read(i, reach) for i in starts)
        lengths = (matching_length(words, passage) for passage in passages)
        return [(start, size) for start, size in zip(starts, lengths, strict=True) if size]

    def _spliced(self, right: Segment, inserted: int) -> None:
        if self._buckets:
            self._note(right, inserted)
        if self._spellings:
            edge = self._cursor.positions.index_of(right)
            start = max(0, edge - inserted - MOST_ACCENTS)
            self._spellings.note(self._cursor.read(start, edge - start + MOST_ACCENTS))

    def _look_up(self, words: str) -> list[int] | None:
        """Finds the words through the index, or returns None if a scan would be cheaper."""
        cursor, buckets = self._cursor, self._buckets
        options = [
            buckets[hash(words[shift : shift + _GRAM]) % len(buckets)]
            for shift in range(len(words) - _GRAM + 1)
        ]
        sizes = [len(option) for option in options]
        shift = sizes.index(min(sizes))
        if sizes[shift] > 100 + len(cursor.chain.segments) // 50:
            return None
        found = set()
        for node_id in options[shift]:
            segment = cursor.chain.holder(node_id)
            if segment is None or not segment.live:
                continue
            offset = node_id - segment.first
            if segment.source[segment.offset + offset] == words[shift]:
                index = cursor.positions.index_of(segment) + offset - shift
                if index >= 0 and cursor.read(index, len(words)) == words:
                    found.add(index)
        return sorted(found)

    def _note(self, right: Segment, inserted: int) -> None:
        """Index every run that touches the `inserted` characters before `right`, or its edge."""
        cursor, buckets = self._cursor, self._buckets
        edge = cursor.positions.index_of(right)
        start = max(0, edge - inserted - _GRAM + 1)
        text = cursor.read(start, edge - start + _GRAM - 1)
        runs = len(text) - _GRAM + 1
        if runs <= 0:
            return
        first, skip = cursor.positions.locate(start)
        done = 0
        for segment in cursor.segments(first):
            for node_id in range(segment.first + skip, segment.last + 1):
                buckets[hash(text[done : done + _GRAM]) % len(buckets)].append(node_id)
                done += 1
                if done == runs:
                    return
            skip = 0


def nearest_match(words: str, text: str) -> str | None:
    """The passage of the text that is most like the words, if any is close."""
    from rapidfuzz.fuzz import partial_ratio_alignment

    match = partial_ratio_alignment(words[:200], text, score_cutoff=50)
    if match is None:
        return None
    start, end = word_around(text, match.dest_start)[0], word_around(text, match.dest_end)[1]
    return text[start:end].strip() or None
