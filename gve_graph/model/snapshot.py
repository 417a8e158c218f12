"""What every reader produces and every file writer consumes."""

from dataclasses import dataclass, field, replace
from typing import Any

from gve_graph.model.entities import Entity
from gve_graph.model.images import Image
from gve_graph.model.metadata import Metadata, inheriting, with_title
from gve_graph.model.operations import Operation
from gve_graph.model.source_document import SourceDocument
from gve_graph.model.spans import Span, join_spans
from gve_graph.model.stated_markup import MarkupSet
from gve_graph.model.works import Place, inherited_from


@dataclass(slots=True)
class Heading:
    """What a snapshot holds besides text and operations. `extra` is JSON kept for a round trip.

    `places` and `entities` belong to the corpus, and are no part of the snapshot's history. A
    reader gives those that its file declares. The graph gives the snapshot's places in works, and
    the entities that it mentions.
    """

    title: str = ""
    description: str = ""
    extra: dict[str, Any] = field(default_factory=dict)
    source: SourceDocument | None = None
    metadata: Metadata = field(default_factory=dict)
    places: tuple[Place, ...] = ()
    entities: tuple[Entity, ...] = ()
    images: tuple[Image, ...] = ()

    def stated(self) -> Metadata:
        """Returns the snapshot's own metadata, with its title and description as two more keys."""
        return with_title(self.metadata, self.title, self.description)

    def stating(self, metadata: Metadata) -> "Heading":
        """Returns a heading with this metadata, whose `title` and `description` become its own."""
        own = dict(metadata)
        title, description = own.pop("title", self.title), own.pop("description", self.description)
        return replace(self, title=title, description=description, metadata=own)

    def all_metadata(self) -> Metadata:
        """Returns the snapshot's own metadata, with what it inherits from its works."""
        return inheriting(self.metadata, inherited_from(self.places))


@dataclass(slots=True)
class Snapshot:
    """A base text and the operations that revised it.

    The base characters have the IDs 1, 2, 3... unless `base_ids` gives others, in text order.
    """

    base: str
    operations: list[Operation] = field(default_factory=list)
    heading: Heading = field(default_factory=Heading)
    base_ids: tuple[Span, ...] | None = None
    markup: MarkupSet | None = None

    def __post_init__(self) -> None:
        if self.base_ids in ((), (Span(1, len(self.base)),)):
            self.base_ids = None

    def base_spans(self) -> tuple[Span, ...]:
        return self.base_ids or join_spans([(1, len(self.base))])
