"""Exports a chain as a TAGML file that is valid by itself: with a root and no bare branch."""

from collections import defaultdict
from itertools import count

from gve_graph.formats.tagml.chain_layout import layout_of
from gve_graph.formats.tagml.document import BLANKS, JOIN, Document, Mark
from gve_graph.formats.tagml.layout import settings_of, variations
from gve_graph.formats.tagml.layout_document import PART_OF, LayoutDocument, render
from gve_graph.formats.tagml.lifetimes import union, without
from gve_graph.formats.tagml.tag_order import is_comment
from gve_graph.formats.tagml.writer import Written, write
from gve_graph.model.chain.chain import Chain, Version

READING = "rdg"
ROOT = "text"


def export(chain: Chain, version: Version | None = None) -> Written:
    """Write the given version, or else all as variation. Tags read from TAGML stay as they were."""
    rendered = render(layout_of(chain), version)
    document, source = rendered.document, settings_of(chain).get("source")
    cut = {mark.number for mark in document.marks if PART_OF in mark.annotations}
    # Added marks come first in number, and so stand outside those of the same extent.
    numbers = count(-len(rendered.offsets) - 1, -1)
    if version is None:
        _name_branches(rendered, numbers, all_bare=source != "bare")
    if source is None:
        _add_root(document, next(numbers))
    document.marks.sort(key=lambda mark: min(mark.number + len(rendered.offsets), 0))
    written = write(document)
    if cut:
        written.warnings.append(
            f"{len(cut):,} of the markups lie partly in a variation, and are written in pieces "
            f"with the annotation {PART_OF}"
        )
    return written


def _name_branches(rendered: LayoutDocument, numbers: "count[int]", *, all_bare: bool) -> None:
    """Put a `rdg` tag around each bare branch.

    Without `all_bare`, only the branches that operations made get one.
    """
    document, text, signs = rendered.document, rendered.document.text, rendered.signs()
    found = variations((at, sign.text) for at, sign in signs.items())
    starting: dict[int, list[Mark]] = defaultdict(list)
    for mark in document.marks:
        starting[mark.start].append(mark)
    # Per open branch: its sign, the markup that starts in it, and the variations in it.
    stack: list[tuple[int, list[Mark], list[tuple[int, int]]]] = [(-1, [], [])]
    for offset in sorted({*starting, *signs}):
        stack[-1][1].extend(starting.get(offset, ()))
        if offset not in signs:
            continue
        first, last = found[offset].signs[0], found[offset].signs[-1]
        if offset != first:
            opener, marks, inner = stack.pop()
            own = [part for mark in marks if not is_comment(mark) for part in mark.ranges]
            loose = without([(opener + 1, offset)], union(own + inner))
            bare = not (own or inner) or any(text[a:b].strip(BLANKS) for a, b in loose)
            if bare and (all_bare or signs[opener].version):
                version = {"version": signs[opener].version} if signs[opener].version else {}
                reading = Mark(next(numbers), READING, (), version, [(opener + 1, offset)])
                _enclose(document, reading, marks)
        if signs[offset].text == JOIN:
            stack[-1][2].append((first, last + 1))
        else:
            stack.append((offset, [], []))


def _add_root(document: Document, number: int) -> None:
    """Put a root around the document, in every layer that is used, so that each is one tree."""
    used = {layer for mark in document.marks for layer in mark.layers}
    for layer in list(used):
        while (layer := document.layers.get(layer) or "") and layer not in used:
            used.add(layer)
    layers = sorted(used, key=lambda layer: (_depth(document, layer), layer))
    _enclose(
        document, Mark(number, ROOT, tuple(layers), {}, [(0, len(document.text))]), document.marks
    )


def _depth(document: Document, layer: str | None) -> int:
    seen = set()
    while layer and layer not in seen:
        seen.add(layer)
        layer = document.layers.get(layer)
    return len(seen)


def _enclose(document: Document, outer: Mark, marks: list[Mark]) -> None:
    for mark in marks:
        if mark.start == mark.end:
            mark.inside += (outer.number,)
    document.marks.append(outer)
