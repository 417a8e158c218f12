"""Writes markup and notes into the text of the TEI formats that compare versions.

There the lines, the readings and the revisions are the outer elements. So a markup is written in
pieces where it crosses one of them, and `next` and `prev` join the pieces.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import Any

from gve_graph.collate.table.stored import is_alignment
from gve_graph.export.context import Context
from gve_graph.export.left_out import warn_of_left_out
from gve_graph.export.tei.phrases import LANGUAGE, Phrase, element, mention, phrase, valid_value
from gve_graph.export.tei.pointers import Pointers, inline, pointing
from gve_graph.export.xml_text import attribute, escape
from gve_graph.formats.notes import CONTENT, End, Start, content_of, is_note
from gve_graph.model.chain.chain import Revised, Version
from gve_graph.model.chain.segments import Segment
from gve_graph.model.images import is_zone
from gve_graph.model.markup.extents import extents
from gve_graph.model.stated_markup import Markup

_LINES = frozenset({"l", "lb", "line"})
_BLOCKS = _LINES | frozenset(
    "TEI ab back body cell closer div div1 div2 div3 div4 front group head item lg list opener p "  # noqa: SIM905
    "page postscript row sourceDoc sp surface surfaceGrp table teiCorpus text zone".split()
)
"""These would have to hold the lines, and are written only for their language."""
_DEEPEST = 32
_SIGN = "\0"
"""It encloses a placeholder: a sign for the kind, and a markup's number. XML has no such text."""


class _Layout:
    """Where the markup lies in one version: what is open from each cut on, and the points."""

    def __init__(self, ranges: list[tuple[int, int, int]]) -> None:
        starting: dict[int, list[tuple[int, int]]] = defaultdict(list)
        for start, end, number in sorted(ranges, key=lambda found: (-found[1], found[2])):
            starting[start].append((end, number))
        self.points = sorted((start, number) for start, end, number in ranges if start == end)
        self.cuts = sorted({0, *starting, *(end for _, end, _ in ranges)})
        self.open: list[list[int]] = []
        self.too_deep: set[int] = set()
        stack: list[tuple[int, int]] = []
        for cut in self.cuts:
            stack = [entry for entry in stack + starting.get(cut, []) if entry[0] > cut]
            self.too_deep.update(number for _, number in stack[_DEEPEST:])
            del stack[_DEEPEST:]
            self.open.append([number for _, number in stack])


class InlineMarkup:
    """Puts placeholders into texts, which `finish` turns into tags once all pieces are known.

    A piece is `main` if it is in the text that a reader sees first. A note or a milestone is
    written once, and there if it can be.
    """

    def __init__(self, context: Context) -> None:
        self._context = context
        self._pointers = Pointers.of(context)
        self._layouts: dict[Version, _Layout] = {}
        self._left_out: set[str] = set()
        items = context.chain.marking.items
        self._kept = {n for n, m in items.items() if m.name in _LINES and not m.annotations}
        self._inline = {
            number: markup
            for number, markup in items.items()
            if (markup.name not in _BLOCKS or _language(markup))
            and not (is_alignment(markup) or is_zone(markup))
        }
        self.language = self._take_language()

    @classmethod
    def of(cls, context: Context) -> "InlineMarkup":
        if "tei-markup" not in context.shared:
            context.shared["tei-markup"] = cls(context)
        markup: InlineMarkup = context.shared["tei-markup"]
        return markup

    def leave_to_caller(self, names: Sequence[str]) -> None:
        """Neither writes the markup of these names, nor warns of it."""
        numbers = {number for number, markup in self._inline.items() if markup.name in names}
        self._kept |= numbers
        self._inline = {n: markup for n, markup in self._inline.items() if n not in numbers}

    def _take_language(self) -> str | None:
        """Finds the language of the whole text. Blocks that hold all of it need no pieces."""
        language, version = None, self._context.preferred
        if any(markup.name in _BLOCKS for markup in self._inline.values()):
            for extent in extents(self._context.chain, version):
                if extent.markup.name in _BLOCKS and extent.ranges == [(0, version.length)]:
                    self._inline.pop(extent.markup.number, None)
                    language = _language(extent.markup) or language
                    if extent.markup.annotations.keys() == {LANGUAGE}:
                        self._kept.add(extent.markup.number)
        return language

    def text(
        self,
        text: str,
        version: Version,
        start: int,
        *,
        main: bool = True,
        points: bool = True,
        escaped: Callable[[str], str] = inline,
    ) -> str:
        """Writes text that stands at `start` in a version, with the points that stand in it."""
        if not self._inline or not text:
            return escaped(text)
        layout, end = self._layout(version), start + len(text)
        first = bisect_right(layout.cuts, start) - 1
        cuts = [start, *layout.cuts[first + 1 : bisect_left(layout.cuts, end)], end]
        parts: list[str] = []
        stack: list[int] = []
        for number, (cut, following) in enumerate(pairwise(cuts), first):
            wanted = layout.open[number]
            before = self.points(version, cut, cut + 1, main=main) if points else ""
            for count, line in enumerate(text[cut - start : following - start].split("\n")):
                if count:
                    parts += _turn(stack, [], main), before, escaped("\n")
                    before = ""
                if line:
                    parts += _turn(stack, wanted, main, before), escaped(line)
                    before = ""
        return "".join([*parts, _turn(stack, [], main)])

    def struck(self, segment: Segment, text: str, remover: Revised) -> str:
        """Writes removed text with the markup that it had before it was removed."""
        held = self._context.chain.marking.covers.held(segment, remover.parent.layer)
        stack: list[int] = []
        opening = _turn(stack, sorted(held & self._inline.keys())[:_DEEPEST], False)
        return opening + inline(text) + _turn(stack, [], False)

    def points(self, version: Version, start: int, end: int, *, main: bool = True) -> str:
        """Writes the markup that has no text and stands at an offset from `start`, before `end`."""
        if not self._inline:
            return ""
        points = self._layout(version).points
        found = points[bisect_left(points, (start,)) : bisect_left(points, (end,))]
        return "".join(_placeholder(".", number, main) for _, number in found)

    def ending(self, version: Version) -> str:
        """Writes the points after a version's last character."""
        return self.points(version, version.length, version.length + 1)

    def _layout(self, version: Version) -> _Layout:
        if version not in self._layouts:
            self._layouts[version] = _Layout(
                [
                    (start, end, extent.markup.number)
                    for extent in extents(self._context.chain, version)
                    if extent.markup.number in self._inline
                    for start, end in extent.ranges
                    if start < end or self._may_be_empty(extent.markup)
                ]
            )
        return self._layouts[version]

    def _may_be_empty(self, markup: Markup) -> bool:
        """A note stays where its passage was deleted. Other markup goes with its text."""
        return is_note(markup) or not self._context.chain.marking.covers.members.get(markup.number)

    def finish(self, body: str) -> str:
        """Replaces the placeholders in one continuous text by tags."""
        parts = body.split(_SIGN)
        places: dict[int, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
        main = set()
        for index in range(1, len(parts), 2):
            kind, is_main, number = parts[index][0], parts[index][1], int(parts[index][2:])
            places[number][kind].append(index)
            main.update([index] * (is_main == "+"))
            parts[index] = ""
        for number, found in places.items():
            markup = self._inline[number]
            ids = self._pieces(markup, found["<"], found[">"], parts)
            last = max(found[">"] or found["."], key=lambda index: (index in main, index))
            if is_note(markup):
                parts[last] += self._note(markup, ids)
            elif not ids:
                name, attributes = self._tag(markup, empty=True)
                parts[last] = f"<{name}{self._id(markup)}{attributes}/>"
        self._kept |= places.keys() - set().union(*(v.too_deep for v in self._layouts.values()))
        self._layouts.clear()
        return "".join(parts)

    def _pieces(
        self, markup: Markup, starts: list[int], ends: list[int], parts: list[str]
    ) -> list[str]:
        """Writes the tags of a markup's pieces into `parts`, and returns the pieces' IDs."""
        if not starts:
            return []
        annotated = is_note(markup)
        name, attributes = ("seg", "") if annotated else self._tag(markup)
        own = not annotated and valid_value("n", markup.annotations.get("xml:id"))
        needed = annotated or own or len(starts) > 1
        ids = [self._pointers.new(own or f"m{markup.number}") if needed else "" for _ in starts]
        for count, (start, end) in enumerate(zip(starts, ends, strict=True)):
            links = pointing("prev", ids[count - 1 : count] if count else [])
            links += pointing("next", ids[count + 1 : count + 2])
            parts[start] = f"<{name}{attribute('xml:id', ids[count])}{attributes}{links}>"
            parts[end] = f"</{name}>"
        return ids

    def _id(self, markup: Markup) -> str:
        own = valid_value("n", markup.annotations.get("xml:id"))
        return attribute("xml:id", own and self._pointers.new(own))

    def _tag(self, markup: Markup, *, empty: bool = False) -> tuple[str, str]:
        annotations = {k: v for k, v in markup.annotations.items() if k != "xml:id"}
        return self._phrase(markup.name, annotations, empty=empty)

    def _phrase(self, name: str, annotations: Mapping[str, Any], **where: bool) -> tuple[str, str]:
        if targets := self._pointers.mention(name, annotations):
            return self._counted(mention(name, annotations, targets))
        return self._counted(phrase(name, annotations, **where))

    def _counted(self, found: Phrase) -> tuple[str, str]:
        self._left_out.update(found.left_out)
        return found.name, found.attributes

    def _note(self, note: Markup, targets: list[str]) -> str:
        author = str(note.annotations.get("author") or "")
        rest = {k: v for k, v in note.annotations.items() if k not in (CONTENT, "author", "xml:id")}
        _, attributes = self._counted(element("note", rest, ("type", "subtype", "place")))
        attributes += pointing("resp", [self._pointers.agent(author)] if author else [])
        parts = [f"<note{self._id(note)}{attributes}{pointing('target', targets)}>"]
        names = []
        for part in content_of(note):
            if isinstance(part, Start):
                name, attributes = self._phrase(part.name, part.attributes, in_note=True)
                names.append(name)
                parts.append(f"<{name}{attributes}>")
            else:
                parts.append(f"</{names.pop()}>" if isinstance(part, End) else escape(part))
        return "".join([*parts, "</note>"])

    def warn(self) -> None:
        """Warns once of all that was not written."""
        items = self._context.chain.marking.items
        lost = (markup for number, markup in sorted(items.items()) if number not in self._kept)
        warn_of_left_out(self._context, lost, self._left_out)


def _language(markup: Markup) -> str | None:
    return valid_value(LANGUAGE, markup.annotations.get(LANGUAGE))


def _placeholder(kind: str, number: int, main: bool) -> str:
    return f"{_SIGN}{kind}{'+' if main else '-'}{number}{_SIGN}"


def _turn(stack: list[int], wanted: Sequence[int], main: bool, between: str = "") -> str:
    """Closes and opens markup so that `stack` becomes `wanted`, with `between` in the middle."""
    same = 0
    while same < min(len(stack), len(wanted)) and stack[same] == wanted[same]:
        same += 1
    closing = [_placeholder(">", number, main) for number in reversed(stack[same:])]
    stack[same:] = wanted[same:]
    return "".join([*closing, between, *(_placeholder("<", n, main) for n in wanted[same:])])
