"""Cuts each version's tree into the reading page's rows, where all versions have the same text."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from gve_graph.export.context import Context
from gve_graph.export.revisions import AnnotatedText, RevisedText, revised_lines
from gve_graph.export.tree import END_OF_LINE, Node, make_linear
from gve_graph.export.version_table import Place, Row, with_starts
from gve_graph.model.chain.node_features import SegmentFeature

_ROW_END = SegmentFeature(END_OF_LINE, None)
_PASSAGE = 200
"""Columns of prose drift apart, so a row ends with the first sentence after this many characters,
or with any word after three times as many."""
_SENTENCE_END = re.compile(r"[.!?;؟।][\"'’”»)]? +(?=\S|\Z)|[。！？](?=\w)")
_WORD_END = re.compile(r" (?=\S|\Z)")


class Cut(NamedTuple):
    """An offset in a version's text. If `late`, whole lines struck there stay above the cut."""

    offset: int
    late: bool = False


def cuts_of(aligned: list[Row], columns: int) -> list[list[Cut]]:
    """Finds equally many cuts for each version, in the text that the aligned versions share."""
    cuts: list[list[Cut]] = [[] for _ in range(columns)]
    row_length = 0

    def cut(distance: int, *, late: bool = False) -> None:
        for column, (own, offset) in enumerate(zip(cuts, offsets, strict=True)):
            own.append(Cut(offset) if column in absent else Cut(offset + distance, late))

    at_line_start, after_whole_lines = True, False
    for row, offsets in with_starts(aligned, columns):  # noqa: B007 - `cut` reads it
        absent = row.absent if isinstance(row, Place) else frozenset()
        if isinstance(row, Place) and not row.is_shared:
            texts = row.texts
            after_whole_lines = all(t.endswith("\n") if t else at_line_start for t in texts)
            row_length += max(map(len, texts))
            continue
        stretch = max(row.texts) if isinstance(row, Place) else row
        if after_whole_lines:
            cut(0, late=True)
            row_length = 0
        start = -row_length
        for end in _row_ends(stretch, start):
            cut(end)
            start = end
        row_length = len(stretch) - start
        at_line_start, after_whole_lines = stretch.endswith("\n"), False
    return cuts


def lacuna_offsets(aligned: list[Row], columns: int) -> list[list[int]]:
    """Lists, for each version, the offsets in its text at which it has a lacuna."""
    found: list[set[int]] = [set() for _ in range(columns)]
    for row, starts in with_starts(aligned, columns):
        if isinstance(row, Place) and row.mark:
            for column in row.present:
                sign = len(row.texts[column]) if row.mark == "lacunaStart" else 0
                found[column].add(starts[column] + sign)
    return list(map(sorted, found))


def _row_ends(shared: str, start: int) -> Iterator[int]:
    """Yields the offsets in shared text at which rows end.

    `start` is where the current row began: below 0 if that was before this text.
    """
    line_end = -1
    while True:
        done = max(start, 0)
        if line_end < done:
            line_end = shared.find("\n", done) % (len(shared) + 1)
        soonest, latest = max(start + _PASSAGE, 0), max(start + 3 * _PASSAGE, 0)
        found = _SENTENCE_END.search(shared, soonest, min(latest, line_end))
        found = found or _WORD_END.search(shared, latest, line_end)
        if not found and line_end == len(shared):
            return
        start = found.end() if found else line_end + 1
        yield start


def rows_of(
    branch: Node, cuts: list[Cut], context: Context
) -> Iterator[list[RevisedText | AnnotatedText]]:
    """Yields a version's rows, one more than there are cuts. Line feeds stay in the text."""
    nodes = list(_cut_nodes(context.line_of(branch), cuts))
    return revised_lines(make_linear(Node(features=branch.features), nodes), context)


def _cut_nodes(nodes: list[Node], cuts: list[Cut]) -> Iterator[Node]:
    waiting = cuts[::-1]
    offset = 0
    struck: list[Node] = []
    for whole in nodes:
        node = _with_line_feed(whole)
        if node.is_deleted:
            struck.append(node)
            continue
        if waiting and waiting[-1] == Cut(offset, late=True):
            waiting.pop()
            above = max((n for n, s in enumerate(struck, 1) if s.text.endswith("\n")), default=0)
            struck.insert(above, Node(features=[_ROW_END]))
        yield from struck
        struck = []
        done, size = 0, len(node.text)
        while waiting and waiting[-1].offset + waiting[-1].late <= offset + size:
            end = waiting.pop().offset - offset
            if end > done:
                yield node.cut(done, end)
            yield Node(features=[_ROW_END])
            done = max(done, end)
        if done < size:
            yield node.cut(done, size) if done else node
        offset += size
    yield from struck
    # Only a filter that shortens the text leaves cuts over.
    yield from (Node(features=[_ROW_END]) for _ in waiting)


def _with_line_feed(node: Node) -> Node:
    """Copies a node, with the line feed that the `lines` filter may have taken."""
    if node.feature(END_OF_LINE):
        features = [feature for feature in node.features if feature.name != END_OF_LINE]
        return Node(node.text + "\n", node.spans, features)
    return Node(node.text, node.spans, node.features)
