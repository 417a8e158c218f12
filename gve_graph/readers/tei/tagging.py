"""Turns elements into markup: it decides which are kept, their names, and the text they hold."""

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
from gve_graph.readers.tei.own_marks import ID_PREFIX, KEPT_SPACE, own_markup
from gve_graph.readers.tei.vocabulary import FRAMES, XML, XML_ID, name_of, pointer

LAYER = "tei"
MAX_PLACEMENTS = 2_000_000
"""Times that an element is put on a run of text, or an empty one before another character."""

_PLACE_HOLDERS = ("seg", "anchor", "milestone", "div")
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
        self._parts: dict[str | None, KeptElement] = {}
        self._span_layers = OverflowLayers(numbered(f"{LAYER}-span", 1))

    def open(
        self, element: Element, name: str, attributes: list[tuple[str, str]], cover: EventSet
    ) -> KeptElement | None:
        """Returns the element's tag, unless it only frames the text or only ends a span."""
        if name in FRAMES and not attributes:
            return None
        if name == "anchor" and len(attributes) == 1 and element in self._span_ends:
            return None
        tag = self._enter(element, name, attributes, cover, _LAYERS, self._innermost)
        self._innermost = tag
        return tag

    def open_own(self, element: Element, name: str, cover: EventSet) -> Callable[[], None] | None:
        """Opens an element with our own marks. Returns what closes it, or None for any other."""
        key = element.get(XML_ID, "")
        earlier = self._parts.get(pointer(element.get("prev")))
        if earlier is not None:
            tag = self.reopen(earlier)
        elif markup := own_markup(element):
            tag = self.open_apart(markup, element, cover)
        else:
            holds_place = key.startswith(ID_PREFIX) and name in _PLACE_HOLDERS
            if element.get("type") == KEPT_SPACE:
                self._flow.keep_apart(cover)
            return (lambda: None) if holds_place else None
        self._parts[key] = tag
        return partial(self.close_apart, tag)

    def open_apart(self, markup: Markup, element: Element, cover: EventSet) -> KeptElement:
        """Opens markup that is outside the tree of elements, and may cross them."""
        markup.number = len(self.tags) + 1
        return self._push(KeptElement(markup, [], None, cover, self._flow.written, element))

    def reopen(self, tag: KeptElement) -> KeptElement:
        """Continues markup that lies on several passages."""
        if tag.is_empty:
            self.points[:] = [point for point in self.points if point.tag is not tag]
        tag.opened, tag.is_continued, tag.is_empty = self._flow.written, not tag.is_empty, False
        self._flow.inside += (tag,)
        return tag

    def close_apart(self, tag: KeptElement) -> None:
        self.spend(len(self._flow.inside))
        if tag in self._flow.inside and self._flow.leave(tag) and not tag.is_continued:
            self._add_point(tag, tag.cover)

    def annotations(self, element: Element) -> dict[str, str]:
        names = self._names
        return {names.of(k, element) if k[0] == "{" else k: v for k, v in element.items()}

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
        annotations = {}
        for key, value in attributes:
            annotations[self._names.of(key, element) if key[0] == "{" else key] = value
        if name[0] == "{":
            name = self._names.of(name, element)
        markup = Markup(name, layers, annotations, False, len(self.tags) + 1, None, {})
        return self._push(KeptElement(markup, [], parent, cover, self._flow.written, element))

    def _push(self, tag: KeptElement) -> KeptElement:
        flow = self._flow
        self.tags.append(tag)
        flow.inside += (tag,)
        if len(flow.inside) > _COPIES_PER_PLACEMENT:
            self.spend(len(flow.inside) // _COPIES_PER_PLACEMENT)
        return tag

    def _close_span(self, tag: KeptElement, layer: str) -> None:
        self._span_layers.release(layer)
        self.close_apart(tag)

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
