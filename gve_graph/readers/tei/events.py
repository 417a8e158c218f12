"""The walk flattens a transcription to pieces of text, and the events that cover them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from operator import attrgetter
from typing import NamedTuple, TypeVar

from gve_graph.files.xml_parsing import Element
from gve_graph.model.stated_markup import Markup
from gve_graph.readers.tei.timeline import Stage
from gve_graph.readers.tei.tree_edits import Run

_Member = TypeVar("_Member")


class Act(StrEnum):
    ADD = "add"
    DELETE = "delete"
    RESTORE = "restore"
    TRANSPOSE = "transpose"
    UNDO = "undo"
    REDO = "redo"
    GROUP = "group"
    MARK = "mark"
    READING = "reading"


# Before Python 3.12, a member takes four times as long to look up as a name in a module.
ADD, DELETE, RESTORE, GROUP, MARK = Act.ADD, Act.DELETE, Act.RESTORE, Act.GROUP, Act.MARK
TRANSPOSE, UNDO, REDO, READING = Act.TRANSPOSE, Act.UNDO, Act.REDO, Act.READING


@dataclass(slots=True, eq=False)
class Event:
    """Something that the markup says happened. Groups, marks and readings change no text.

    `slot` is its place in document order: where it opens, or for a removal where it closes,
    so that what lies inside goes first. `scope` is the `subst` or `mod` around it. It cannot
    happen before the first of its `witnesses`.
    """

    act: Act
    element: Element
    opened: int
    slot: int
    witnesses: int
    scope: "Event | None" = None
    stage: Stage | None = None
    hand: str | None = None
    names_hand: bool = False
    place: str | None = None
    type: str | None = None
    cert: str | None = None
    resp: str | None = None
    when: str | None = None
    step: int | None = None
    """Its number, if it was made in gve-graph, after all that the document says of itself."""
    uncertain: int = 0
    """The witnesses that may not have this reading."""
    seq: int | None = None
    instant: bool = False
    is_part: bool = False
    """`@next` or `@prev` joins it to another."""
    exact: bool = False
    """It is in exact text, where an empty one stands for the line feed between two lines."""
    rule: str | None = None
    """What orders it, where that is neither nesting, stage, `@seq` nor the document."""
    label: str | None = None
    sides: "list[Event]" = field(default_factory=list)
    """The events directly inside it."""
    covers: "list[EventSet]" = field(default_factory=list)
    partner: "Event | None" = None
    """The deletion that this addition replaces."""
    passages: "Sequence[TransposedPassage]" = ()
    """A transposition's passages, in their new order."""


@dataclass(slots=True, eq=False)
class EventSet:
    """The events around some text, outermost first, and the witnesses that have the text.

    All pieces under one cover come and go together. They show while `hidden_by` is empty.
    """

    events: tuple[Event, ...]
    witnesses: int
    passage: "TransposedPassage | None"
    lacking: int = 0
    """The witnesses that have a lacuna here, or have not started, or have ended."""
    pieces: "list[Piece]" = field(default_factory=list)
    hidden_by: set[Event] = field(default_factory=set)
    cancels: dict[Event, Event] | None = None
    """For each restoration, the deletion that it takes back here."""
    shown: bool = False


@dataclass(slots=True, eq=False)
class Piece:
    """A run of characters that no event divides. One without text only holds a place.

    `first` is the node ID of its first character since it last entered the text.
    """

    text: str
    cover: EventSet
    marks: tuple[Event, ...] = ()
    reading: Event | None = None
    inside: "tuple[KeptElement, ...]" = ()
    at: Run | Element | None = None
    """If the file is read again: the run of text or the element that spells the piece."""
    position: int = 0
    first: int = 0


@dataclass(slots=True, eq=False)
class KeptElement:
    """An element that is kept as markup. `bounds` are its node IDs: start, end, start, end...

    `cover` is where it opens, and `opened` the number of texts written before it.
    """

    markup: Markup
    bounds: list[int]
    parent: "KeptElement | None"
    cover: EventSet
    opened: int
    element: Element
    is_empty: bool = False
    is_continued: bool = False


@dataclass(slots=True, eq=False)
class EmptyElement:
    """An element without text. `stands` lists a layer, the node after it, and whether it shows."""

    tag: KeptElement
    piece: Piece
    stands: list[tuple[int, int, bool]] = field(default_factory=list)


@dataclass(slots=True, eq=False)
class TransposedPassage:
    """What a transposition moves: from `start` to `end`. The `seat` before it stays behind."""

    seat: Piece
    start: Piece
    end: Piece
    slot: int = 0
    witnesses: int = 0
    hand: str | None = None
    is_later: bool = False


class Transcript(NamedTuple):
    pieces: list[Piece]
    events: list[Event]
    by_id: dict[str, Event]

    def release(self) -> None:
        """Undo the reference cycles, so that the XML tree is freed at once."""
        for cover in set(map(attrgetter("cover"), self.pieces)):
            cover.pieces.clear()
        for event in self.events:
            event.covers.clear()
            event.sides.clear()


class EventSets:
    """Gives the same cover for the same events, witnesses and passage, while `lacking` stays."""

    def __init__(self) -> None:
        self.lacking = 0
        self._known: dict[tuple[tuple[Event, ...], int, object, int], EventSet] = {}

    def get(
        self, events: tuple[Event, ...], witnesses: int, passage: TransposedPassage | None
    ) -> EventSet:
        key = (events, witnesses, passage, self.lacking)
        cover = self._known.get(key)
        if cover is None:
            cover = self._known[key] = EventSet(events, witnesses, passage, self.lacking)
        return cover


def without(members: tuple[_Member, ...], gone: _Member) -> tuple[_Member, ...]:
    return tuple([other for other in members if other is not gone])


def entails(these: tuple[Event, ...], those: tuple[Event, ...]) -> bool:
    """Whether text under `those` events shows in every version in which text under `these` does."""
    if not those or these == those:
        return True
    if len(those) > len(these) or not set(these).issuperset(those):
        return False
    return all(event.act is not RESTORE for event in these)


def settle(pieces: list[Piece]) -> None:
    """Number the finished pieces, and tell each cover its pieces and each event its covers."""
    for position, piece in enumerate(pieces):
        piece.position = position
        if piece.text:
            cover = piece.cover
            if not cover.pieces:
                for event in cover.events:
                    event.covers.append(cover)
            cover.pieces.append(piece)
