"""Finds where each character of a snapshot stands in the text of its source document."""

import html
import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from functools import cached_property
from html.entities import html5
from typing import NamedTuple

from gve_graph.export.tei_document.content_models import (
    ALTERNATIVES,
    HOLD_TEXT,
    INLINE,
    TEXT_ONLY,
)
from gve_graph.files.xml_parsing import BLANKS, Element
from gve_graph.files.xml_tags import COMMENT_OR_INSTRUCTION, Tags, find_tags
from gve_graph.readers.tei.events import Piece
from gve_graph.readers.tei.reading import SecondReading
from gve_graph.readers.tei.tracked_changes import INSTRUCTION
from gve_graph.readers.tei.tree_edits import Run
from gve_graph.readers.tei.vocabulary import XML_SPACE, id_of, name_of

_CHARACTER = re.compile(
    rf"(?:{COMMENT_OR_INSTRUCTION})|<!\[CDATA\[(.*?)]]>|(&[^;]*;)|(\r\n|.)", re.DOTALL
)
_ENTITY = re.compile(r"""<!ENTITY\s+([^\s%]+)\s+(?:"([^"]*)"|'([^']*)')""")
_TAG = re.compile(r"<[^>]*>")
_CHANGES_THE_TEXT = re.compile(r"</?(?:\w+:)?(?:lem|rdg|add|del|zone|anchor|seg|milestone)")
_SPLIT = -1


class NotInPlaceError(Exception):
    """Says why a change cannot be written into the document as it is laid out."""


class Spot(NamedTuple):
    """An offset in the file, directly inside the element `parent`."""

    offset: int
    parent: Tags
    in_cdata: bool = False


class _Spelling(NamedTuple):
    """The offsets at which the file's spelling of each character of a piece starts and ends."""

    parent: Tags
    starts: Sequence[int]
    ends: Sequence[int]
    cdata: frozenset[int] = frozenset()

    def spot(self, index: int, *, after: bool) -> Spot:
        offset = (self.ends if after else self.starts)[index]
        if offset == _SPLIT:
            raise NotInPlaceError("a change lies inside the text of an entity")
        return Spot(offset, self.parent, offset in self.cdata)


class SourceMap:
    """Maps nodes to spots. Pieces that are `removed` from the document have no place in it."""

    def __init__(self, text: str, reading: SecondReading) -> None:
        self.text = text
        self.document, self.snapshot, self.trace = reading
        self.all_tags = find_tags(text, INSTRUCTION)
        if len(self.all_tags) != len(self.document.as_parsed):
            raise NotInPlaceError("its entities hold elements")
        self.removed: set[Piece] = set()
        self._tags = dict(zip(self.document.as_parsed, self.all_tags, strict=True))
        self._starts = [tags.start for tags in self.all_tags]
        self._index = {piece: index for index, piece in enumerate(self.trace.pieces)}
        self._entered: dict[int, list[Piece]] = {}
        for first, piece in self.trace.entered:
            self._entered.setdefault(first, []).append(piece)
        self._firsts = sorted(self._entered)
        self._spellings: dict[Piece, _Spelling] = {}

    def tags(self, element: Element) -> Tags:
        if element not in self._tags:
            raise NotInPlaceError("a change lies in text that is included or copied")
        return self._tags[element]

    def has(self, element: Element) -> bool:
        return element in self._tags

    def element(self, tags: Tags) -> Element:
        return self.document.as_parsed[tags.index]

    def within(self, start: int, end: int) -> list[Tags]:
        """Lists the elements that start between two offsets."""
        return self.all_tags[bisect_left(self._starts, start) : bisect_left(self._starts, end)]

    def children(self, parent: Tags) -> list[Tags]:
        return [
            tags for tags in self.within(parent.opened, parent.closing) if tags.parent is parent
        ]

    def is_exact(self, parent: Tags | None) -> bool:
        while parent is not None:
            if spacing := self.element(parent).get(XML_SPACE):
                return spacing == "preserve"
            parent = parent.parent
        return False

    def pieces(self, node: int) -> tuple[list[Piece], int]:
        """Returns the pieces that hold a node, in the order in which they show, and its index."""
        first = self._firsts[bisect_right(self._firsts, node) - 1]
        return self._entered[first], node - first

    def order(self, node: int) -> tuple[int, int]:
        pieces, index = self.pieces(node)
        return self._index[pieces[-1]], index

    def spelled(self, node: int) -> Iterator[tuple[Spot, Spot]]:
        """Yields the start and end of each place where the file spells the node."""
        pieces, index = self.pieces(node)
        for piece in pieces:
            if (spelling := self._spelling(piece)) is None:
                raise NotInPlaceError("a correction changes where its lines end")
            yield spelling.spot(index, after=False), spelling.spot(index, after=True)

    def is_firm(self, node: int) -> bool:
        """Says whether the node has one spelling of its own, unlike white space that collapses."""
        pieces, index = self.pieces(node)
        spelling = self._spelling(pieces[-1])
        if spelling is None:
            return False
        return pieces[-1].text[index] not in BLANKS or self.is_exact(spelling.parent)

    def is_put_in(self, node: int) -> bool:
        """Says whether the node is a space that the reader puts in as it enters the next word."""
        piece = self.pieces(node)[0][-1]
        return piece.text == " " and piece.at is None

    def edge(self, node: int, *, after: bool) -> Spot:
        """Returns the spot just before or after a node.

        White space takes in the white space beside it that collapsed into it. A line end that the
        file does not spell reaches from the text before it to the text after it.
        """
        pieces, index = self.pieces(node)
        piece = pieces[-1]
        spelling = self._spelling(piece)
        own = spelling and spelling.spot(index, after=after)
        is_inner = index + 1 < len(piece.text) if after else index > 0
        if own and (is_inner or self.is_firm(node)):
            return self.outside_text_only(own)
        other = self._beside(piece, after=after)
        if own is None:
            if other is None:
                raise NotInPlaceError("a change lies where it has no text")
            if after and self.is_put_in(node):
                return self.outside_text_only(other)
            return self.climbed(other, after=not after)
        if other is not None and (other.offset > own.offset) == after:
            between = self.text[min(own.offset, other.offset) : max(own.offset, other.offset)]
            far_end = between[-1:] if after else between[:1]
            has_blanks = far_end.isspace() or _TAG.sub("", between).isspace()
            if has_blanks and not _CHANGES_THE_TEXT.search(between):
                return self.outside_text_only(other)
        return self.outside_text_only(own)

    def start_of_text(self) -> Spot:
        for piece in self.trace.pieces:
            if piece not in self.removed and (spelling := self._spelling(piece)):
                return self.climbed(spelling.spot(0, after=False), after=False)
        raise NotInPlaceError("it has no text")

    def lies_between_blanks(self, first: Piece, last: Piece) -> bool:
        """Says whether white space or a line's edge stands on both sides of these pieces."""
        before = next((p.text for p in self._from(first, -1) if p.text), " ")
        after = next((p.text for p in self._from(last, 1) if p.text), " ")
        return before[-1] in BLANKS and after[0] in BLANKS

    def outside_text_only(self, spot: Spot) -> Spot:
        parent = spot.parent
        while parent.name in TEXT_ONLY and parent.parent:
            if spot.offset not in (parent.opened, parent.closing):
                break
            offset = parent.start if spot.offset == parent.opened else parent.end
            spot, parent = Spot(offset, parent.parent), parent.parent
        return spot

    def climbed(self, spot: Spot, *, after: bool) -> Spot:
        spot = self.outside_text_only(spot)
        while outer := self.outside(spot, after=after):
            spot = outer
        return spot

    def outside(self, spot: Spot, *, after: bool) -> Spot | None:
        """Returns the spot beyond the inline element at whose very end or start this one is."""
        inner = spot.parent
        if spot.offset != (inner.closing if after else inner.opened) or inner.is_single:
            return None
        if inner.name not in INLINE and inner.name not in ("lem", "rdg", "rb"):
            return None
        while (outer := inner.parent) and not self._is_pointed_to(inner):
            if outer.name not in ALTERNATIVES and not self._is_last_side(inner, outer, after):
                is_open = outer.name in HOLD_TEXT and outer.name != "subst"
                return Spot(inner.end if after else inner.start, outer) if is_open else None
            inner = outer
        return None

    def _is_last_side(self, side: Tags, group: Tags, after: bool) -> bool:
        """Says whether a `subst` or `mod` has only deleted text beyond this side."""
        if group.name not in ("subst", "mod") or side.name not in ("add", "del"):
            return False
        start, end = (side.end, group.closing) if after else (group.opened, side.start)
        for other in self.children(group):
            if start <= other.start < end:
                if other.name != "del" or self.text[start : other.start].strip(BLANKS):
                    return False
                start = other.end
        return not self.text[start:end].strip(BLANKS)

    def _is_pointed_to(self, tags: Tags) -> bool:
        """Text in a passage that is transposed or set aside must stay in it."""
        return self._has_pointers and id_of(self.element(tags)) is not None

    @cached_property
    def _has_pointers(self) -> bool:
        return bool(self.document.find("transpose", "alt", "undo"))

    def _from(self, piece: Piece, step: int) -> Iterator[Piece]:
        pieces = self.trace.pieces
        for index in range(self._index[piece] + step, len(pieces) if step > 0 else -1, step):
            if pieces[index] not in self.removed:
                yield pieces[index]

    def _beside(self, piece: Piece, *, after: bool) -> Spot | None:
        """Returns the near edge of the nearest piece that the file spells, or of an empty line."""
        for other in self._from(piece, 1 if after else -1):
            if spelling := self._spelling(other):
                return spelling.spot(0 if after else -1, after=not after)
        return None

    def _spelling(self, piece: Piece) -> _Spelling | None:
        at = piece.at
        if piece in self._spellings or at is None:
            return self._spellings.get(piece)
        if isinstance(at, tuple):
            self._align(self.document.edits.origin(at))
            if piece.text and piece not in self._spellings:
                raise NotInPlaceError("a change lies in text that is included, copied or tracked")
        elif piece.text and (piece.text != "\n" or name_of(at) == "lb"):
            tags, inner = self.tags(at), [_SPLIT] * (len(piece.text) - 1)
            assert tags.parent is not None
            self._spellings[piece] = _Spelling(
                tags.parent, [tags.start, *inner], [*inner, tags.end]
            )
        return self._spellings.get(piece)

    @cached_property
    def _runs(self) -> dict[Run, list[Piece]]:
        runs: dict[Run, list[Piece]] = {}
        origin = self.document.edits.origin
        for piece in self.trace.pieces:
            if isinstance(piece.at, tuple):
                runs.setdefault(origin(piece.at), []).append(piece)
        return runs

    def _align(self, run: Run) -> None:
        """Finds the spelling of each piece that was read from a run of the file's text."""
        pieces, (element, is_tail) = self._runs.pop(run, []), run
        tags = self._tags.get(element)
        parent = tags and (tags.parent if is_tail else tags)
        if not pieces or tags is None or parent is None:
            return
        start = tags.end if is_tail else tags.opened
        following = bisect_left(self._starts, start)
        end = min([parent.closing, *self._starts[following : following + 1]])
        if len(pieces) == 1 and pieces[0].text == self.text[start:end]:
            if pieces[0].text or start == end:
                starts = range(start, max(end, start + 1))
                ends = range(start + 1, end + 1) or starts
                self._spellings[pieces[0]] = _Spelling(parent, starts, ends)
            return
        characters, starts_at, ends_at, cdata = self._characters(start, end)
        is_exact, index = self.is_exact(parent), 0
        for piece in pieces:
            found: list[tuple[int, int]] = []
            for character in piece.text:
                first = index
                if character != characters[index : index + 1] or (
                    character == " " and not is_exact
                ):
                    while characters[index : index + 1] in tuple(BLANKS):
                        index += 1
                if character == " " and index > first:
                    found.append((starts_at[first], ends_at[index - 1]))
                elif character == characters[index : index + 1]:
                    found.append((starts_at[index], ends_at[index]))
                    index += 1
                else:
                    return
            if found:
                firsts, lasts = zip(*found, strict=True)
                self._spellings[piece] = _Spelling(parent, firsts, lasts, cdata)

    def _characters(self, start: int, end: int) -> tuple[str, list[int], list[int], frozenset[int]]:
        """Decodes a run. Returns its text, each character's offsets, and the offsets in CDATA."""
        texts, starts, ends, cdata = [], list[int](), list[int](), set[int]()
        for token in _CHARACTER.finditer(self.text, start, end):
            if token[1]:
                texts.append(token[1])
                starts += range(*token.span(1))
                ends += range(token.start(1) + 1, token.end(1) + 1)
                cdata.update(range(token.start(1), token.end(1) + 1))
            elif text := self._entity(token[2]) if token[2] else (token[3] or "")[-1:]:
                texts.append(text if token[2] else text.replace("\r", "\n"))
                starts += token.start(), *[_SPLIT] * (len(text) - 1)
                ends += *[_SPLIT] * (len(text) - 1), token.end()
        return "".join(texts), starts, ends, frozenset(cdata)

    def _entity(self, reference: str) -> str:
        name = reference[1:-1]
        if name.startswith("#"):
            return chr(int(name[2:], 16) if name[1] == "x" else int(name[1:]))
        return self._entities.get(name) or html5.get(reference[1:], reference)

    @cached_property
    def _entities(self) -> dict[str, str]:
        declared = reversed(_ENTITY.findall(self.text, 0, self.all_tags[0].start))
        return {name: html.unescape(one or other) for name, one, other in declared}
