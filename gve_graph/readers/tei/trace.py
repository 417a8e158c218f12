"""What a second reading of a source document notes, so that changes can be written into it."""

from dataclasses import dataclass, field

from gve_graph.model.spans import Span
from gve_graph.readers.tei.events import KeptElement, Piece
from gve_graph.readers.tei.facsimile import Facsimile
from gve_graph.readers.tei.steps import EventGroup


@dataclass(slots=True)
class Trace:
    """Ties a snapshot to the file that it is read from.

    Attributes:
        pieces: All the text, in the order of the file as it is read.
        entered: Each piece that came to show, with the ID of its first node. Text that two
            witnesses share has a piece in each reading.
        steps: For each operation, the revision that it was read from, if it was one.
        removed: The nodes that each operation removes, by the operation's index.
        tags: The elements that became markup.
        stage_ids: The id of each stage that the document has of its own, by its name.
        stage_texts: The text of each stage.
        last_text: The text of the last version.
        facsimile: The elements that name images and zones.
    """

    pieces: list[Piece] = field(default_factory=list)
    entered: list[tuple[int, Piece]] = field(default_factory=list)
    steps: list[EventGroup | None] = field(default_factory=list)
    removed: dict[int, list[Span]] = field(default_factory=dict)
    tags: list[KeptElement] = field(default_factory=list)
    stage_ids: dict[str, str] = field(default_factory=dict)
    stage_texts: dict[str, str] = field(default_factory=dict)
    last_text: str = ""
    facsimile: Facsimile | None = None
