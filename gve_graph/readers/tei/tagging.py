"""Elements into markup: which ones are kept, under what names, and which text they hold."""

from collections.abc import Callable
from functools import partial

from gve_graph.files.xml_parsing import Element
from gve_graph.model.errors import LimitError
from gve_graph.model.markup.overflow import OverflowLayers, numbered
from gve_graph.model.stated_markup import Markup, Scheme
from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.events import EmptyElement, EventSet, KeptElement
from gve_graph.readers.tei.flow import Flow
from gve_graph.readers.tei.links import Links
from gve_graph.readers.tei.vocabulary import FRAMES, XML, name_of

LAYER = "tei"
MAX_PLACEMENTS = 2_000_000
"""Times that an element is put on a run of text, or an empty one before another character."""

_LAYERS = (LAYER,)
_COPIES_PER_PLACEMENT = 8
"""Each element copies the list of those around it, which costs memory even without text."""


class Tagger:
    """Keeps `inside` of the flow current. `tags` are in document order."""

    def __init__(self, document: TeiFile, links: Links, flow: Flow) -> None:
        self.tags: list[KeptElement] = []
        self.points: list[EmptyElement] = []
        self.scheme = Scheme({LAYER: None})
        self.has_transpositions = bool(links.transpositions)
        self._document = document
        self._flow = flow
        self._span_ends = set(links.span_ends.values())
        self._innermost: KeptElement | None = None
        self._names = _Names(self.scheme.namespaces)
        self._placements = 0
        self._span_layers = OverflowLayers(numbered(f"{LAYER}-span", 1))

    def open(self, element: Element, name: str, cover: EventSet) -> KeptElement | None:
        """The element's tag, unless it only frames the text or only ends a span."""
        attributes = element.items()
        if name in FRAMES and not attributes:
            return None
        if name == "anchor" and len(attributes) == 1 and element in self._span_ends:
            return None
        tag = self._innermost = self._enter(
            element, name, attributes, cover, _LAYERS, self._innermost
        )
        return tag

    def close(self, tag: KeptElement, element: Element, cover: EventSet) -> None:
        self._innermost = tag.parent
        if self._flow.leave(tag):
            tag.markup.milestone = not element.text and not len(element)
            self._add_point(tag, cover)

    def open_span(self, element: Element, cover: EventSet) -> Callable[[], None]:
        """Spans cross other elements, so each gets a layer to itself while it lasts."""
        layers = (self._span_layers.reserve(),)
        tag = self._enter(element, name_of(element), element.items(), cover, layers, None)
        return partial(self._close_span, tag, layers[0])

    def spend(self, placements: int) -> None:
        self._placements += placements
        if self._placements > MAX_PLACEMENTS:
            problem = f"the elements have to be placed on the text over {MAX_PLACEMENTS:,} times"
            hint = "flatten the markup, or divide the file into several"
            raise LimitError(problem, hint, self._document.location(self._document.root))

    def _enter(
        self,
        element: Element,
        name: str,
        attributes: list[tuple[str, str]],
        cover: EventSet,
        layers: tuple[str, ...],
        parent: KeptElement | None,
    ) -> KeptElement:
        flow, tags = self._flow, self.tags
        annotations = {}
        for key, value in attributes:
            annotations[self._names.of(key, element) if key[0] == "{" else key] = value
        if name[0] == "{":
            name = self._names.of(name, element)
        markup = Markup(name, layers, annotations, False, len(tags) + 1)
        tag = KeptElement(markup, [], parent, cover, flow.written)
        tags.append(tag)
        flow.inside += (tag,)
        if len(flow.inside) > _COPIES_PER_PLACEMENT:
            self.spend(len(flow.inside) // _COPIES_PER_PLACEMENT)
        return tag

    def _close_span(self, tag: KeptElement, layer: str) -> None:
        self._span_layers.release(layer)
        self.spend(len(self._flow.inside))
        if self._flow.leave(tag):
            self._add_point(tag, tag.cover)

    def _add_point(self, tag: KeptElement, cover: EventSet) -> None:
        tag.is_empty = True
        self.points.append(EmptyElement(tag, self._flow.hold_place(cover)))


class _Names:
    """Names from other namespaces as `prefix:name`, with one prefix for each namespace."""

    def __init__(self, namespaces: dict[str, str]) -> None:
        self._namespaces = namespaces
        self._prefixes: dict[str, str] = {}
        self._known: dict[str, str] = {}

    def of(self, qualified: str, element: Element) -> str:
        name = self._known.get(qualified)
        if name is None:
            uri, _, local = qualified[1:].rpartition("}")
            name = self._known[qualified] = f"{self._prefix(uri, element)}:{local}"
        return name

    def _prefix(self, uri: str, element: Element) -> str:
        if uri not in self._prefixes:
            declared = (key for key, value in element.nsmap.items() if key and value == uri)
            prefix = "xml" if uri == XML else next(declared, "ns")
            while prefix in self._namespaces:
                prefix += str(len(self._namespaces))
            self._prefixes[uri], self._namespaces[prefix] = prefix, uri
        return self._prefixes[uri]
