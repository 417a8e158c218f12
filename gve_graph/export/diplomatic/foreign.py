"""Rebuilds a snapshot's own SVG from what an allowlist permits. Nothing is copied unchecked."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from lxml import etree

from gve_graph.export.diplomatic import outlines, values
from gve_graph.export.diplomatic.outlines import Matrix, first_number
from gve_graph.export.diplomatic.pens import Pen
from gve_graph.export.diplomatic.values import Warn
from gve_graph.export.xml_text import attribute, escape
from gve_graph.files.xml_parsing import safe_parser
from gve_graph.model.errors import cited, printable

MAX_FRAGMENT = 200_000
MAX_CHARACTERS = 2_000_000
MAX_DEPTH = 32
MAX_WEIGHT = 100_000
"""The most elements on one sheet, with each reference counted as a copy of its target."""
_CHARACTERS_PER_WEIGHT = 40
_MAX_MARKER_WEIGHT = 50

_SVG, _XLINK = "http://www.w3.org/2000/svg", "http://www.w3.org/1999/xlink"
_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*>")
_SHAPES = {"path", "line", "polyline", "polygon", "rect", "circle", "ellipse", "text", "use"}
_REPEATED = {"marker", "clipPath"}
"""A browser repeats these for each shape or corner, so they may refer to nothing."""
_GRADIENTS = {"linearGradient", "radialGradient"}
_UNDRAWN = {"defs", "symbol", "title", "desc", *_REPEATED, *_GRADIENTS}
_TEXTS = {"text", "tspan", "textPath", "title", "desc"}
_ELEMENTS = {"g", "svg", "stop", *_SHAPES, *_UNDRAWN, *_TEXTS}
_LINKING = {"use", "textPath", *_GRADIENTS}


class _RefusedError(Exception):
    """The reason why a whole fragment is left out."""


@dataclass(slots=True, eq=False)
class SvgElement:
    tag: str
    attributes: dict[str, str] = field(default_factory=dict)
    content: list["SvgElement | str"] = field(default_factory=list)
    targets: dict[str, "SvgElement"] = field(default_factory=dict)
    weight: int = 0
    height: int = 0

    def children(self) -> list["SvgElement"]:
        return [part for part in self.content if isinstance(part, SvgElement)]

    def draws(self) -> bool:
        if self.tag == "use":
            return "href" in self.targets
        return self.tag in _SHAPES or (
            self.tag not in _UNDRAWN and any(child.draws() for child in self.children())
        )

    def markup(self) -> str:
        inner = "".join(escape(p) if isinstance(p, str) else p.markup() for p in self.content)
        written = "".join(attribute(name, value) for name, value in self.attributes.items())
        return f"<{self.tag}{written}>{inner}</{self.tag}>"

    def words(self) -> str:
        return "".join(part if isinstance(part, str) else part.words() for part in self.content)

    def reach(
        self, matrix: Matrix = outlines.IDENTITY, size: float = 16
    ) -> Iterator[tuple[float, float]]:
        """Yields points around all that it draws."""
        own = self.attributes
        if transform := outlines.matrix_of(own.get("transform", "")):
            matrix = outlines.multiply(matrix, transform)
        size = first_number(own, "font-size", size)
        x, y = first_number(own, "x"), first_number(own, "y")
        points = list(outlines.points_of(self.tag, own))
        if self.tag == "text":
            length = Pen(size, own).width(self.words())
            x -= length * {"middle": 0.5, "end": 1}.get(own.get("text-anchor", ""), 0)
            points = [(x, y - size), (x + length, y + size / 3)]
        elif self.tag == "use" and "href" in self.targets:
            yield from self.targets["href"].reach(
                outlines.multiply(matrix, (1, 0, 0, 1, x, y)), size
            )
        elif not points or "viewBox" not in own:
            for child in self.children():
                if child.tag not in _UNDRAWN:
                    yield from child.reach(matrix, size)
        a, b, c, d, e, f = matrix
        yield from ((a * x + c * y + e, b * x + d * y + f) for x, y in points)


class Importer:
    """Reads the fragments of one sheet. Each may refer to itself and to those read before it."""

    def __init__(self, prefix: str) -> None:
        self._prefix = prefix
        self._known: dict[str, SvgElement] = {}
        self._count = self._characters = self._weight = 0

    def read(self, source: object, warn: Warn) -> SvgElement | None:
        """Returns the fragment inside a `g`, or None if the whole fragment is left out."""
        self._count += 1
        try:
            fragment = _Fragment(f"{self._prefix}-{self._count}-", warn)
            root = fragment.element(self._parse(source), 0, in_repeated=False)
            fragment.resolve(self._known)
            _weigh(root, 0)
            if self._weight + root.weight > MAX_WEIGHT:
                raise _RefusedError(
                    f"the sheet would have more than {MAX_WEIGHT:,} foreign elements"
                )
        except _RefusedError as error:
            warn(f"the SVG is left out: {error}")
            return None
        self._weight += root.weight
        self._known.update(fragment.named)
        return root

    def _parse(self, source: object) -> etree._Element:
        if not isinstance(source, str):
            raise _RefusedError("it is not text")
        if len(source) > MAX_FRAGMENT:
            raise _RefusedError(f"it is longer than {MAX_FRAGMENT:,} characters")
        self._characters += len(source)
        if self._characters > MAX_CHARACTERS:
            raise _RefusedError(f"the sheet's SVG is longer than {MAX_CHARACTERS:,} characters")
        # Inside an element a DOCTYPE is a syntax error, so no entity can be declared.
        wrapped = f'<g xmlns="{_SVG}" xmlns:xlink="{_XLINK}">{_DECLARATION.sub("", source)}</g>'
        parser = safe_parser(huge=False, comments=False)
        try:
            return etree.fromstring(wrapped.encode(errors="surrogatepass"), parser)
        except etree.XMLSyntaxError as error:
            reason = printable(str(error.msg).partition(", line ")[0][:100])
            raise _RefusedError(f"it is not plain, well-formed XML ({reason})") from None


class _Fragment:
    def __init__(self, prefix: str, warn: Warn) -> None:
        self._prefix = prefix
        self._warn = warn
        self._references: list[tuple[SvgElement, str, str]] = []
        self.named: dict[str, SvgElement] = {}

    def element(self, source: etree._Element, depth: int, *, in_repeated: bool) -> SvgElement:
        if depth > MAX_DEPTH:
            raise _RefusedError(f"it is nested more than {MAX_DEPTH} deep")
        element = SvgElement(_name(source.tag))
        in_repeated = in_repeated or element.tag in _REPEATED
        self._attributes(element, source, in_repeated=in_repeated)
        if element.tag == "marker":
            # The element's shapes would inherit the markers of the groups around it.
            element.attributes |= {f"marker-{end}": "none" for end in ("start", "mid", "end")}
        if source.text and element.tag in _TEXTS:
            element.content.append(source.text)
        for child in source:
            name = _name(child.tag)
            # Inside these two, an HTML page reads elements as HTML.
            if name in _ELEMENTS and element.tag not in ("title", "desc"):
                element.content.append(self.element(child, depth + 1, in_repeated=in_repeated))
            else:
                self._warn(
                    f"the element {cited(name.rpartition('}')[2])} is not allowed and is left out"
                )
            if child.tail and element.tag in _TEXTS:
                element.content.append(child.tail)
        return element

    def _attributes(
        self, element: SvgElement, source: etree._Element, *, in_repeated: bool
    ) -> None:
        given = {
            str(name).removeprefix(f"{{{_XLINK}}}"): " ".join(str(value).split())
            for name, value in source.attrib.items()
        }
        for name, value in values.declarations(given.pop("style", ""), self._warn).items():
            if name in values.PRESENTATION:
                given[name] = value
            else:
                self._warn(values.refusal(name, value))
        for name, value in given.items():
            rule = values.PRESENTATION.get(name) or values.GEOMETRY.get(name)
            target = values.target_of(value) if name in values.REFERRING else None
            if name == "href" and element.tag in _LINKING and value.startswith("#"):
                target = value[1:]
            if target and not in_repeated:
                self._references.append((element, name, target))
            elif name == "id":
                if value not in self.named:
                    plain = value if re.fullmatch(r"[A-Za-z][\w-]{0,60}", value, re.A) else ""
                    element.attributes["id"] = self._prefix + (plain or str(len(self.named)))
                    self.named[value] = element
            elif name == "d" and (commands := outlines.path_commands(value)):
                element.attributes["d"] = "".join(c + " ".join(rest) for c, rest in commands)
            elif rule and rule(value):
                element.attributes[name] = value
            else:
                self._warn(values.refusal(name.rpartition("}")[2], value))

    def resolve(self, known: dict[str, SvgElement]) -> None:
        for element, name, wanted in self._references:
            if target := self.named.get(wanted) or known.get(wanted):
                link = f"#{target.attributes['id']}"
                element.attributes[name] = link if name == "href" else f"url({link})"
                element.targets[name] = target
            else:
                self._warn(f"the reference to {cited(wanted)} is left out: nothing has that ID")


def _name(tag: object) -> str:
    return str(tag).removeprefix(f"{{{_SVG}}}")


def _weigh(element: SvgElement, depth: int) -> None:
    if depth + element.height > MAX_DEPTH:
        raise _RefusedError(f"its references form a circle or lead more than {MAX_DEPTH} deep")
    if element.weight:
        return
    parts = [*element.children(), *element.targets.values()]
    for part in parts:
        _weigh(part, depth + 1)
    texts = [*element.attributes.values(), *(p for p in element.content if isinstance(p, str))]
    own = 1 + sum(map(len, texts)) // _CHARACTERS_PER_WEIGHT
    element.weight = own + sum(part.weight for part in parts)
    element.height = max((part.height + 1 for part in parts), default=0)
    if element.tag == "marker" and element.weight > _MAX_MARKER_WEIGHT:
        raise _RefusedError(f"a marker has more than {_MAX_MARKER_WEIGHT} elements")
