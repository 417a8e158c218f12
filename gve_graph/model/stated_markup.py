"""Markup as a reader or an editor states it: what it is, and which characters it lies on."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from gve_graph.model.spans import Span

DEFAULT_LAYER = ""

ID = ":id"
REFERENCE = ":ref"
RICH = ":rich"
RICH_TEXT = ":text"
RICH_MARKUP = ":markup"
"""Annotations are JSON. No annotation's name starts with a colon, so these keys can mark the rest:

`{":id": "x", ...}` identifies a markup or an object, and `{":ref": "x"}` refers to it.
Rich text is `{":rich": TAGML, ":text": text, ":markup": [{name, layers, annotations, text}]}`.
"""


@dataclass(slots=True)
class Markup:
    """A name on some text. Treat it as immutable.

    `number` is permanent within the snapshot, and orders markup of equal extent, outer first;
    0 takes the next free one. `parents` gives, per layer, the number of the markup that
    dominates this one; None has that worked out from the extents. `extra` is JSON that a format
    needs to write it back.
    """

    name: str
    layers: tuple[str, ...] = ()
    annotations: dict[str, Any] = field(default_factory=dict)
    milestone: bool = False
    number: int = 0
    parents: dict[str, int] | None = None
    extra: dict[str, Any] = field(default_factory=dict)


class Seen(NamedTuple):
    """A markup's place as offsets `(start, end)` in one version, by default the latest.

    Empty markup has `(n, n)`. The markup follows its text into all other versions, earlier ones
    too.
    """

    ranges: tuple[tuple[int, int], ...]
    version: str | None = None


class Stated(NamedTuple):
    """Characters by ID, from a source that shows several versions at once.

    Added text has the markup only if it is listed; moves work as always. Empty markup has no
    spans, and stands `before` a node, or -1 for the end, from the version that added that node.
    With `within`, a neighbouring node, it comes and goes with that one instead. `arrivals`
    are characters that take the markup on when the move or swap of some layer brings them.
    """

    spans: tuple[Span, ...] = ()
    before: int = 0
    within: int = 0
    arrivals: tuple[tuple[int, Span], ...] = ()


class Cover(NamedTuple):
    """Characters that a markup covers in the layers `since <= n < until`.

    With a size of 0, the markup is empty there and stands before the node `first`.
    """

    first: int
    size: int
    since: int
    until: int


class Recorded(NamedTuple):
    """A markup's extent in every version, as a chain had it."""

    covers: tuple[Cover, ...]


Placed = tuple[Markup, Seen | Stated | Recorded]


@dataclass(slots=True)
class Scheme:
    """A snapshot's markup layers and their parents, its namespaces, and a format's own JSON."""

    layers: dict[str, str | None] = field(default_factory=dict)
    namespaces: dict[str, str] = field(default_factory=dict)
    extra: dict[str, Any] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.layers or self.namespaces or self.extra)

    def copy(self) -> "Scheme":
        return Scheme(dict(self.layers), dict(self.namespaces), dict(self.extra))


@dataclass(slots=True)
class MarkupSet:
    """A snapshot's markup. It is placed once `operations` have run, by default all of them."""

    items: list[Placed] = field(default_factory=list)
    scheme: Scheme = field(default_factory=Scheme)
    operations: int | None = None
