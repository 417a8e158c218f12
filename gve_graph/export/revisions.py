"""Turns a version's linear tree into nested revisions, which TEI and HTML both mark up."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import Literal

from gve_graph.export.context import Context
from gve_graph.export.tree import END_OF_LINE, Node
from gve_graph.model.chain.chain import Revised, Version, lineage
from gve_graph.model.chain.node_features import DELETED
from gve_graph.model.chain.segments import Segment
from gve_graph.model.operations import WITH_TARGET, Kind

_DEEPEST = 24
"""A word replaced again and again nests this far, well inside what XML parsers accept."""

Passage = tuple[Revised, int]
"""An operation, and which of its passages: 2 for the second of a swap, else 1."""


@dataclass(slots=True)
class AnnotatedText:
    """Text, and the annotate operations that cover it. Struck text has its segment and remover."""

    text: str
    annotations: tuple[Revised, ...] = ()
    struck: tuple[Segment, Revised] | None = None


@dataclass(slots=True)
class RevisedText:
    """Text that an operation added or removed, or a `subst` that holds one `del` and one `add`."""

    kind: Literal["add", "del", "subst"]
    passage: Passage
    content: list["RevisedText | AnnotatedText"] = field(default_factory=list)


@dataclass(slots=True)
class _Item:
    """A part of a line. `placed` lists the operations that put it there and are not marked yet."""

    content: RevisedText | AnnotatedText
    placed: tuple[Passage, ...]
    struck: Passage | None = None
    depth: int = 0


def revised_lines(branch: Node, context: Context) -> Iterator[list[RevisedText | AnnotatedText]]:
    """Yields the tree's lines, as `eol-tail` ends them. No mark crosses the end of a line.

    Live text is marked by its `$seg-out` and `$seg2-out`, struck text by its `$del` and by the
    operation that had put it there.
    """
    history = _placements(context, context.version_of(branch))
    items: list[_Item] = []
    for node in context.line_of(branch):
        if struck := node.feature(DELETED):
            items.extend(
                _struck_items(node, context.chain.revised[struck.layer - 1], history, context)
            )
        else:
            items.append(_live_item(node, context))
        if node.feature(END_OF_LINE):
            yield _nested(items)
            items = []
    yield _nested(items)


def move_ends(
    lines: list[list[RevisedText | AnnotatedText]],
) -> dict[tuple[Passage, str], RevisedText]:
    """Finds the first `del` and the first `add` of each moved or swapped passage, in text order.

    Line ends may cut either into several marks. Only the first gets the ID that the other end
    points to.
    """
    ends: dict[tuple[Passage, str], RevisedText] = {}
    waiting = [part for line in reversed(lines) for part in reversed(line)]
    while waiting:
        if isinstance(part := waiting.pop(), RevisedText):
            if part.kind != "subst" and part.passage[0].step.operation.kind in WITH_TARGET:
                ends.setdefault((part.passage, part.kind), part)
            waiting += reversed(part.content)
    return ends


def _placements(context: Context, version: Version) -> dict[Segment, list[Passage]]:
    history: dict[Segment, list[Passage]] = {}
    for ancestor in reversed(lineage(version)):
        step = ancestor.step
        if step.operation.kind not in (Kind.DELETE, Kind.ANNOTATE):
            for part, spans in ((1, step.added or step.passage), (2, step.other)):
                for segment in context.chain.covering(spans) if spans else ():
                    history.setdefault(segment, []).append((ancestor, part))
    return history


def _live_item(node: Node, context: Context) -> _Item:
    placed, annotations = [], []
    for feature in node.features:
        if feature.name in ("$seg-out", "$seg2-out") and feature.ordinal:
            version = context.chain.revised[feature.layer - 1]
            kind = version.step.operation.kind
            if kind is Kind.ANNOTATE:
                annotations.append(version)
            else:  # A swap's output traces are crossed.
                placed.append(
                    (version, 2 if kind is Kind.SWAP and feature.name == "$seg-out" else 1)
                )
    return _Item(AnnotatedText(node.text, tuple(annotations)), tuple(placed))


def _struck_items(
    node: Node, remover: Revised, history: dict[Segment, list[Passage]], context: Context
) -> Iterator[_Item]:
    """Yields an item per segment, since what was removed together may have been added apart."""
    segments = context.chain.holding(node.spans)
    done = 0
    for number, (segment, size) in enumerate(segments, 1):
        passages = history.get(segment, ())
        placed = tuple(passage for passage in passages if passage[0].layer < remover.layer)
        struck = (remover, 2) if (remover, 2) in passages else (remover, 1)
        end = done + size if number < len(segments) else len(node.text)
        yield _Item(AnnotatedText(node.text[done:end], (), (segment, remover)), placed, struck)
        done = end


def _nested(items: list[_Item]) -> list[RevisedText | AnnotatedText]:
    """Nests the items from right to left, so that a removal finds its replacement already built."""
    if not any(item.placed or item.struck for item in items):
        return [item.content for item in items]
    following: list[_Item] = []
    for struck, group in groupby(reversed(items), lambda item: item.struck):
        if struck is None:
            following.extend(group)
        else:
            following.append(_removal(struck, list(group)[::-1], following))
    return _added(following[::-1])


def _removal(struck: Passage, removed: list[_Item], following: list[_Item]) -> _Item:
    """Makes a `del`, or a `subst` if the replacement is next, which it takes off `following`."""
    remover = struck[0]
    replacement: list[_Item] = []
    arrived = None
    if remover.step.operation.kind in (Kind.REPLACE, Kind.SWAP):
        arrived = (remover, 3 - struck[1]) if remover.step.other else struck
        while following and arrived in following[-1].placed:
            item = following.pop()
            item.placed = item.placed[item.placed.index(arrived) + 1 :]
            replacement.append(item)
    depth = max((item.depth for item in replacement), default=0) + 2
    placed = removed[0].placed
    if depth < _DEEPEST and all(item.placed == placed for item in removed):
        mark = RevisedText("del", struck, [item.content for item in removed])
    else:
        mark, placed = RevisedText("del", struck, _added(removed)), ()
    if arrived and replacement:
        mark = RevisedText(
            "subst", struck, [mark, RevisedText("add", arrived, _added(replacement))]
        )
    return _Item(mark, placed, depth=depth)


def _added(items: list[_Item]) -> list[RevisedText | AnnotatedText]:
    """Puts each run of items inside an `add` of the last operation that placed it."""
    content: list[RevisedText | AnnotatedText] = []
    for placed, group in groupby(items, lambda item: item.placed[-1:]):
        inner = [item.content for item in group]
        content.extend([RevisedText("add", placed[0], inner)] if placed else inner)
    return content
