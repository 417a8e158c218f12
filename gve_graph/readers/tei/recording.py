"""Applies the TEI revisions in order, and records each as an operation."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from gve_graph.files.xml_parsing import Element
from gve_graph.formats.operations.parser import parse_operation
from gve_graph.model.errors import InputError
from gve_graph.model.operations import Address, Feature, Kind, NodeId, Operation, Origin
from gve_graph.model.snapshot import Snapshot
from gve_graph.model.spans import Span
from gve_graph.readers.shown_pieces import address
from gve_graph.readers.tei import features
from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.element_extents import ElementExtents, share_text
from gve_graph.readers.tei.events import (
    DELETE,
    MARK,
    REDO,
    RESTORE,
    Event,
    EventSet,
    Piece,
    TransposedPassage,
)
from gve_graph.readers.tei.ordering import Enter, Item
from gve_graph.readers.tei.piece_order import PieceOrder
from gve_graph.readers.tei.points import EmptyElements
from gve_graph.readers.tei.steps import EventGroup
from gve_graph.readers.tei.tagging import Tagger
from gve_graph.readers.tei.timeline import FINAL, Stage, Timeline
from gve_graph.readers.tei.trace import Trace
from gve_graph.readers.tei.transposed import Surroundings, Transposed

_BY_DOCUMENT = features.order_features("document", attested=False)
_LACUNA = (features.feature("type", "lacuna"),)
_UNCERTAIN = features.feature("type", "ambiguous"), features.feature("cert", "low")
_FIRST, _MARKS, _COVER = attrgetter("first"), attrgetter("marks"), attrgetter("cover")
_LIKE_A_TAG = re.compile(r"(v+)[1-9][0-9]*")


@dataclass(slots=True)
class _Credit:
    """What the operations of one step have in common."""

    element: Element
    features: tuple[Feature, ...]
    order: tuple[Feature, ...]
    rank: int = 0
    group: str | None = None
    step: EventGroup | None = None
    details: Operation | None = None
    """For a revision from gve-graph, an operation with its sources and unknown keys."""


class _Move(NamedTuple):
    passage: TransposedPassage
    seat: Piece
    old: Surroundings
    new: Surroundings


class Recorder:
    """The versions form one line, which passes each witness and each stage in turn."""

    def __init__(
        self,
        document: TeiFile,
        timeline: Timeline,
        pieces: list[Piece],
        tagger: Tagger,
        inferred_hand: str | None,
        trace: Trace | None,
    ) -> None:
        self._trace = trace
        self._document = document
        self._timeline = timeline
        self._pieces = pieces
        self._inferred_hand = inferred_hand
        self._layout = PieceOrder(pieces, trace.entered if trace else None)
        self._coverage = ElementExtents(tagger, pieces)
        self._points = EmptyElements(tagger.points, self._layout, tagger.spend)
        self._operations: list[Operation] = []
        self._witness = timeline.witnesses[0]
        self._names: set[str] = set()
        self._can_name = False
        self._former_orders: dict[Event, list[TransposedPassage]] = {}
        # For each witness, the covers that it has and the one before has not, or the reverse.
        self._differences: dict[int, list[EventSet]] = {}

    def write(self, items: list[Item]) -> Snapshot:
        base = self._write_base()
        for item in items:
            if isinstance(item, EventGroup):
                self._take(item)
            elif isinstance(item, Enter):
                self._enter(item.witness)
            else:
                self._name(item.stage)
        self._name(self._witness._replace(name=FINAL))
        self._keep_tags_apart()
        if self._trace:
            self._trace.last_text = self._layout.text()
        return Snapshot(base, self._operations, markup=self._coverage.markup(self._points))

    def _write_base(self) -> str:
        covers = dict.fromkeys(map(_COVER, self._pieces))
        for cover in covers:
            cover.shown = bool(cover.witnesses & 1) and not cover.hidden_by
            turns = (cover.witnesses ^ cover.witnesses << 1) & self._timeline.everyone & ~1
            while turns:
                rank = turns.bit_length() - 1
                self._differences.setdefault(rank, []).append(cover)
                turns ^= 1 << rank
        base = [piece for piece in self._pieces if piece.text and piece.cover.shown]
        text = self._layout.show(base)
        if base:
            self._coverage.note(base, 0)
        self._points.start()
        self._annotate(base, _BY_DOCUMENT)
        if any(entry.uncertain for entry in self._timeline.entries.values()):
            self._mark_uncertain()
        lacking = {cover for cover in covers if cover.lacking & 1}
        for sign in [piece for piece in base if piece.cover in lacking] if lacking else ():
            credit = _Credit(self._witness.element, _LACUNA, _BY_DOCUMENT)
            self._emit(Kind.ANNOTATE, address([sign]), credit)
        return text

    def _enter(self, witness: Stage) -> None:
        self._witness = witness
        order = features.order_features("witness", witness.ordered)
        stage = (features.feature("stage", witness.name),)
        # Text that this witness or the one before has lost is no variant between the two.
        either = 3 << witness.rank - 1
        for whole in self._changed(self._differences.get(witness.rank, ())):
            for is_lacuna, group in groupby(whole, lambda piece: piece.cover.lacking & either > 0):
                stretch = list(group)
                shown = [piece.reading for piece in stretch if piece.reading and piece.cover.shown]
                if shown and not is_lacuna:
                    credit = self._credit(shown[0], order, None)
                else:
                    gone = next((piece.reading for piece in stretch if piece.reading), None)
                    element = gone.element if gone else witness.element
                    credit = _Credit(element, stage + _LACUNA * is_lacuna, order)
                self._edit(stretch, credit, keep_same=not is_lacuna)
        self._mark_uncertain()

    def _mark_uncertain(self) -> None:
        witness = self._witness
        own = (features.feature("stage", witness.name), *_UNCERTAIN)
        for reading, pieces in self._held_by.items():
            if reading.uncertain >> witness.rank & 1:
                self._mark(pieces, _Credit(reading.element, own, _BY_DOCUMENT, 3))

    @cached_property
    def _held_by(self) -> dict[Event, list[Piece]]:
        """Gives the pieces of each uncertain reading, and of each annotation from gve-graph."""
        held: dict[Event, list[Piece]] = {}
        for piece in self._pieces:
            if piece.reading and piece.reading.uncertain:
                held.setdefault(piece.reading, []).append(piece)
            for mark in piece.marks:
                if mark.step is not None:
                    held.setdefault(mark, []).append(piece)
        return held

    def _mark(self, pieces: Iterable[Piece], credit: _Credit) -> None:
        """Annotates those of the pieces that show, or else nothing."""
        shown = [piece for piece in pieces if piece.text and piece.cover.shown]
        for at in [address(each) for each in self._layout.stretches(shown)] or [NodeId(0)]:
            self._emit(Kind.ANNOTATE, at, credit)

    def _take(self, step: EventGroup) -> None:
        order = features.order_features(step.rule, step.attested)
        credit = self._credit(step.lead, order, step.group)
        credit.step = step
        if step.lead.step is not None and step.lead.label:
            self._add_details(credit, step.lead.label)
        covers: list[EventSet] = []
        for event, done in step.changes:
            if event.passages:
                self._transpose(event, done, credit)
            restores, hides = event.act is RESTORE, done == (event.act is DELETE)
            for cover in event.covers:
                cause = (cover.cancels or {}).get(event) if restores else event
                if cause and hides:
                    cover.hidden_by.add(cause)
                elif cause:
                    cover.hidden_by.discard(cause)
            covers += event.covers
        stretches = self._changed(covers)
        for stretch in stretches:
            self._edit(stretch, credit, keep_same=step.lead.rule == "varSeq")
        if not stretches and step.lead.act is REDO:
            self._mark((piece for cover in set(covers) for piece in cover.pieces), credit)
        elif step.lead.act is MARK:
            self._mark(self._marked_by(step), credit)
        if credit.details and (name := credit.details.feature("version")):
            self._reached(name)

    def _marked_by(self, step: EventGroup) -> list[Piece]:
        return [piece for mark, _ in step.changes for piece in self._held_by.get(mark, ())]

    def _add_details(self, credit: _Credit, written: str) -> None:
        """Adds the features, rank, group and sources that TEI has no attributes for."""
        try:
            credit.details = details = parse_operation(f"1: {written}")
        except InputError as error:
            problem = f"its n is ignored, since {error.problem}"
            self._document.warn(f"revision not understood: {problem}", credit.element)
            return
        credit.features += details.features
        credit.rank, credit.group = details.rank or credit.rank, details.group

    def _credit(self, event: Event, order: tuple[Feature, ...], group: str | None) -> _Credit:
        if event.step is None:
            witness = self._witness.name if len(self._timeline.witnesses) > 1 else None
            own, rank = features.features_and_rank(event, witness, self._inferred_hand)
        else:
            own, rank = features.features_and_rank(event, None, None)
        return _Credit(event.element, own, order, rank, group)

    def _changed(self, covers: Iterable[EventSet]) -> list[list[Piece]]:
        """Bring the covers up to date, and return the stretches that come or go."""
        witness = 1 << self._witness.rank
        pieces: list[Piece] = []
        for cover in covers:
            if cover.shown != (bool(cover.witnesses & witness) and not cover.hidden_by):
                cover.shown = not cover.shown
                pieces += cover.pieces
        return [pieces] if len(pieces) == 1 else list(self._layout.stretches(pieces))

    def _edit(self, stretch: list[Piece], credit: _Credit, *, keep_same: bool) -> None:
        layout = self._layout
        old: list[Piece] = []
        new: list[Piece] = []
        for piece in stretch:
            (new if piece.cover.shown else old).append(piece)
        if old:
            layout.hide(old)
        points, transposed = self._points, self._coverage.transposed
        behind = stretch[-1].position + 1
        if keep_same and old and new and not points.divide(old, stretch):
            start, end = share_text(old, new, inherit=not transposed)
            for index in (*range(start), *range(-end, 0)):
                layout.hand_over(old[index], new[index])
            behind = new[-end].position if end else behind
            old, new = old[start : len(old) - end], new[start : len(new) - end]
        at = address(old) if old else None
        if self._trace and old:
            self._trace.removed[len(self._operations)] = [Span(p.first, len(p.text)) for p in old]
        if at and new:
            self._emit(Kind.REPLACE, at, credit, value=layout.show(new))
        elif at:
            self._emit(Kind.DELETE, at, credit)
        elif new:
            kind, anchor = layout.insertion(new[0].position)
            self._emit(kind, anchor, credit, value=layout.show(new))
        if transposed:
            transposed.hide(old, len(self._operations))
        if points.waiting and (old or new):
            nodes = [*map(_FIRST, old + new), layout.next_node(behind)[0]]
            points.follow(nodes, len(self._operations))
        if new:
            self._coverage.note(new, len(self._operations))
            if any(map(_MARKS, new)):
                self._annotate(new, credit.order)

    def _annotate(self, pieces: list[Piece], order: tuple[Feature, ...]) -> None:
        """Give text that has just entered the features of the marks on it."""
        marked: dict[Event, list[Piece]] = {}
        for piece in filter(_MARKS, pieces):
            for mark in piece.marks:
                if mark.step is None:
                    marked.setdefault(mark, []).append(piece)
        for mark, held in marked.items():
            rank = features.rank_of(mark.cert)
            credit = _Credit(
                mark.element, features.mark_features(mark, self._inferred_hand), order, rank
            )
            for stretch in self._layout.stretches(held):
                self._emit(Kind.ANNOTATE, address(stretch), credit)

    def _transpose(self, event: Event, done: bool, credit: _Credit) -> None:
        layout = self._layout
        present = sorted(event.passages, key=lambda passage: passage.start.position)
        wanted = list(event.passages) if done else self._former_orders.get(event, present)
        if event.step is not None and len(present) == 2:
            wanted = present[::-1]
        if done and event not in self._former_orders:
            self._former_orders[event] = present
            if wanted == present:
                problem = "transposition ignored: its passages already stand in that order"
                self._document.warn(problem, event.element)
        if wanted == present:
            return
        contents = [layout.content(passage) for passage in present]
        if done and not any(contents):
            problem = "revision without text: this transpose gives no operation"
            self._document.warn(problem, event.element)
        transposed = self._coverage.transposed
        assert transposed is not None
        around = {passage: transposed.surroundings(passage) for passage in present}
        moves = [
            _Move(passage, other.seat, around[passage], around[other])
            for passage, other in zip(wanted, present, strict=True)
        ]
        if len(contents) == 2 and all(contents):
            self._emit(Kind.SWAP, address(contents[0]), credit, to=address(contents[1]))
            self._seat(moves, transposed)
            return
        credit = replace(credit, group=credit.group or f"transpose-{event.opened}")
        for move in moves:
            passage, to = move.passage, move.seat.position
            content = layout.content(passage)
            if content and layout.shows_between(to, passage.start.position):
                self._emit(Kind.MOVE_BEFORE, address(content), credit, to=layout.after(to))
                self._seat([move], transposed)
            elif content and layout.shows_between(passage.end.position, to):
                self._emit(Kind.MOVE_AFTER, address(content), credit, to=layout.before(to))
                self._seat([move], transposed)
            else:
                if not content:
                    transposed.move(passage, [], move.old, move.new, len(self._operations))
                layout.seat(passage, move.seat)

    def _seat(self, moves: list[_Move], transposed: Transposed) -> None:
        """Do to the layout and the markup what the last operation did to the text."""
        layout, layer = self._layout, len(self._operations)
        behind = [layout.next_node(move.passage.end.position)[0] for move in moves]
        nodes = []
        for passage, seat, old, new in moves:
            content = layout.content(passage)
            nodes += [piece.first for piece in content]
            transposed.move(passage, content, old, new, layer)
            layout.seat(passage, seat)
        behind += [layout.next_node(move.passage.end.position)[0] for move in moves]
        self._points.follow(nodes + behind, layer)

    def _emit(
        self,
        kind: Kind,
        at: Address,
        credit: _Credit,
        *,
        to: Address | None = None,
        value: str | None = None,
    ) -> None:
        document, details = self._document, credit.details
        line = document.line_of(credit.element)
        if self._trace:
            self._trace.steps.append(credit.step)
        own = credit.features + features.line_features(line) + credit.order
        operation = Operation(kind, at, to, value, None, None, credit.rank, credit.group, own)
        # A named tuple's own constructor takes twice as long.
        operation.origin = tuple.__new__(Origin, (document.path_of(credit.element), line, "", 0, 0))
        if details:
            operation.sources, operation.extra = details.sources, details.extra
        self._operations.append(operation)
        self._can_name = True

    def _name(self, stage: Stage) -> None:
        """Name the latest version, or a new one with the same text if it has a name."""
        if stage.name in self._names:
            return
        if not self._can_name:
            order = features.order_features("stage", attested=stage.ordered or stage.name == FINAL)
            self._emit(Kind.ANNOTATE, NodeId(0), _Credit(stage.element, (), order))
        self._operations[-1].features += (features.stage_name(stage.name),)
        self._reached(stage.name)

    def _reached(self, name: str) -> None:
        if self._trace and name not in self._names:
            self._trace.stage_texts[name] = self._layout.text()
        self._names.add(name)
        self._can_name = False

    def _keep_tags_apart(self) -> None:
        """A tag would hide a stage of the same name, such as v3. The first tag sets the prefix."""
        taken = {match[1] for name in self._names if (match := _LIKE_A_TAG.fullmatch(name))}
        prefix = "v"
        while prefix in taken:
            prefix += "v"
        if prefix != "v":
            self._operations[0].output_tag = f"{prefix}1"
