"""Finds the images that a document names, and the outlines on them in their own coordinates."""

import os
import re
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from urllib.parse import unquote, urljoin

from lxml import etree

from gve_graph.files.image_files import IMAGE_SUFFIXES
from gve_graph.files.xml_parsing import Element
from gve_graph.model.errors import InputError, cited
from gve_graph.model.images import (
    MAX_COORDINATE,
    MAX_IMAGES,
    Box,
    Image,
    Point,
    Zone,
    at_address,
    is_address,
    parse_points,
    zone_markup,
)
from gve_graph.model.stated_markup import Markup
from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.vocabulary import DIVISIONS, XML, id_of, name_of, names, pointers

_POINTERS = etree.XPath("descendant-or-self::*/@facs")
_OUTLINED = etree.XPath("descendant::*[@points or @lrx]")
_HOLDERS = names("facsimile sourceDoc surfaceGrp surface zone")
_NAME_PAGES = DIVISIONS | {"pb", "cb"}
_RECTANGLE = re.compile(r"xywh=(pixel:|percent:)?([0-9.]+),([0-9.]+),([0-9.]+),([0-9.]+)")
_LEAST_PIXELS = 1_000
"""A surface this large is taken to be measured in pixels, and not in millimetres."""


@dataclass(slots=True, eq=False)
class Named:
    """An image, with each element and attribute that spells its address, and what points to it."""

    image: Image
    spellings: list[tuple[Element, str]] = field(default_factory=list)
    pointing: list[Element] = field(default_factory=list)


@dataclass(slots=True, eq=False)
class Outline:
    """A zone, with the element that has its coordinates, and the elements whose text is in it."""

    markup: Markup
    element: Element
    texts: list[Element] = field(default_factory=list)


class Facsimile:
    """Reads `graphic`, `surface`, `zone` and `@facs`.

    Attributes:
        images: The images by their addresses without percent signs, in the document's order.
        outlines: The zones.
        surfaces: The image that each surface shows, and the box that this fills there.
    """

    def __init__(self, document: TeiFile) -> None:
        self.images: dict[str, Named] = {}
        self.outlines: list[Outline] = []
        self.surfaces: dict[Element, tuple[Named, Box | None]] = {}
        self._document = document
        self._graphics: dict[Element, tuple[Named, Box | None]] = {}
        self._targets: dict[Element, list[Element]] = {}
        self._on: dict[Element, tuple[Named, Box | None] | None] = {}
        for graphic in document.find("graphic"):
            if (parent := graphic.getparent()) is not None and name_of(parent) in _HOLDERS:
                self._read_graphic(graphic, parent)
        if document.has_facs:
            self._read_pointers()
        if document.has_outlines:
            self._read_outlines()
        for target, elements in self._targets.items():
            if name_of(target) in ("graphic", "surface") and (found := self._image_of(target)):
                found[0].pointing += elements

    def finished(self, marks: dict[Element, int]) -> tuple[Image, ...]:
        """Returns the images with their local files. `marks` numbers the elements of the text."""
        images, with_zones = [], {each.markup.annotations["image"] for each in self.outlines}
        for named in self.images.values():
            image, element = named.image, next(iter(named.spellings), (self._document.root,))[0]
            pages = [each for each in named.pointing if name_of(each) == "pb"]
            label = next(filter(None, (each.get("n") for each in pages)), image.label)
            numbers = tuple(sorted({marks[each] for each in named.pointing if each in marks}))
            image = self._with_file(image, element) if image.is_missing else image
            if image.is_missing and image.key in with_zones and image.name:
                problem = f"{cited(image.name, 80)} is not found, and its zones are kept without it"
                self._document.warn(f"missing image: {problem}", element)
            is_same = (label, numbers) == (image.label, image.marks)
            images.append(image if is_same else replace(image, label=label, marks=numbers))
        return tuple(images)

    def _read_graphic(self, graphic: Element, parent: Element) -> None:
        if (named := self._named(graphic.get("url", ""), graphic, "url")) is None:
            return
        size = _pixels(graphic.get("width")), _pixels(graphic.get("height"))
        holders = (
            [parent, *parent.iterancestors("{*}surface")] if name_of(parent) == "zone" else [parent]
        )
        box = next(filter(None, map(_box, holders)), None)
        is_in_pixels = box and not (box.x or box.y) and min(box[2:]) >= _LEAST_PIXELS
        if box and is_in_pixels and not all(size):
            size = round(box.width), round(box.height)
        surface = holders[-1] if name_of(holders[-1]) == "surface" else None
        if len(named.spellings) == 1:
            label = graphic.get("n") or (surface is not None and _label(surface))
            width, height = size if all(size) else (0, 0)
            if label or width:  # A new image has no size yet.
                label = label or named.image.label
                named.image = replace(named.image, label=label, width=width, height=height)
        found = self._graphics[graphic] = named, box or (Box(0, 0, *size) if all(size) else None)
        if surface is not None:
            named.pointing.append(surface)
            known = self.surfaces.get(surface)
            if known is None or _extent(found) > _extent(known):
                self.surfaces[surface] = found

    def _named(self, given: str, element: Element, attribute: str) -> Named | None:
        address = given.strip()
        # The base of a whole document is its own address, and seldom that of its images.
        around = (each for each in element.iterancestors() if name_of(each) in _HOLDERS)
        for base in (each.get(f"{{{XML}}}base") for each in (element, *around)):
            if base and address:
                with suppress(ValueError):
                    address = urljoin(base, address)
        plain = unquote(address)
        if not address or (plain not in self.images and len(self.images) >= MAX_IMAGES):
            return None
        if plain not in self.images:
            key = str(len(self.images) + 1)
            name = unquote(address.partition("?")[0].removesuffix("/info.json")).rstrip("/")
            name = name.rpartition("/")[2]
            label = name.rpartition(".")[0] if name.lower().endswith(IMAGE_SUFFIXES) else name
            image = Image(key, label or name, name=plain)
            if is_address(address.replace(" ", "%20")):
                is_file = element.get("mimeType", "").startswith("image/") and ".jp2" not in address
                remote = at_address(key, address, is_service=False if is_file else None)
                image = replace(remote, label=image.label)
            self.images[plain] = Named(image)
        self.images[plain].spellings.append((element, attribute))
        return self.images[plain]

    def _read_pointers(self) -> None:
        document, unknown = self._document, list[tuple[str, Element]]()
        for facs in _POINTERS(document.root):
            element = facs.getparent()
            if next(element.iterancestors("{*}teiHeader"), None) is not None:
                continue
            for value in _values(element.get("facs")):
                address, _, key = value.partition("#")
                if (target := document.ids.get(key or address)) is not None:
                    self._targets.setdefault(target, []).append(element)
                elif not address:
                    unknown.append((key, element))
                elif found := _RECTANGLE.fullmatch(key):
                    self._read_fragment(address, found, element)
                elif name_of(element) in _NAME_PAGES and not key:
                    self._read_page(address, element)
        if unknown and self.images:
            more = f", nor do {len(unknown) - 1:,} more" * (len(unknown) > 1)
            problem = f"facs names no {cited(unknown[0][0])} in this file{more}"
            document.warn(f"pointer without a target: {problem}", unknown[0][1])

    def _read_page(self, address: str, element: Element) -> None:
        if named := self._named(address, element, "facs"):
            named.pointing.append(element)
            if name_of(element) in _HOLDERS:
                self.surfaces.setdefault(element, (named, _box(element)))

    def _read_fragment(self, address: str, found: re.Match[str], element: Element) -> None:
        """Reads a pointer such as `page.jpg#xywh=10,20,300,40`."""
        if named := self._named(address, element, "facs"):
            with suppress(ValueError, InputError):
                corners = Box(*map(float, found.groups()[1:])).corners()
                frame = Box(0, 0, 100, 100) if found[1] == "percent:" else None
                markup = zone_markup(named.image.key, corners, frame)
                self.outlines.append(Outline(markup, element, [element]))

    def _read_outlines(self) -> None:
        ids, faulty = self._document.ids, []
        for element in _OUTLINED(self._document.root):
            name, texts = name_of(element), self._targets.get(element, [])
            if name == "surface":
                is_block = texts and element.get("points") and element not in self.surfaces
                if not is_block:
                    continue
            elif name not in ("zone", "line") or self._is_frame(element):
                continue
            try:
                named, frame, points = self._placed(element)
                markup = zone_markup(named.image.key, points, frame)
            except (InputError, ValueError):
                faulty.append(element)
                continue
            own = f"{element.get('start', '')} {element.get('corresp', '')}"
            is_apart = next(element.iterancestors("{*}facsimile"), None) is not None
            texts = texts + [ids[key] for key in pointers(own) if key in ids and is_apart]
            self.outlines.append(Outline(markup, element, texts if is_apart else [*texts, element]))
            self._targets.pop(element, None)
        if faulty:
            more = f", as have {len(faulty) - 1:,} more" * (len(faulty) > 1)
            problem = f"it has no rectangle and no three points{more}"
            self._document.warn(f"zone left out: {problem}", faulty[0])

    def _is_frame(self, zone: Element) -> bool:
        """Says whether a zone only tells which part of its surface the main image shows."""
        shown = [self._graphics[each] for each in zone if each in self._graphics]
        main = self.surfaces.get(next(zone.iterancestors("{*}surface"), zone))
        if main not in shown or main is None:
            return False
        main[0].pointing += self._targets.get(zone, [])
        return True

    def _placed(self, element: Element) -> tuple[Named, Box | None, tuple[Point, ...]]:
        """A patch with coordinates of its own is laid onto the zone that holds it."""
        box, listed = _box(element), element.get("points")
        points = parse_points(listed) if listed else box.corners() if box else ()
        outermost = element
        for holder in element.iterancestors():
            if name_of(holder) not in _HOLDERS:
                continue
            if found := self._shown_on(holder):
                own = _box(outermost) if name_of(outermost) == "surface" else None
                return found[0], own if own and not (own.x or own.y) else found[1], points
            parent = holder.getparent()
            inner = _box(holder) if name_of(holder) == "surface" else None
            outer = _box(parent) if parent is not None and name_of(parent) == "zone" else None
            if inner and outer:
                points = Zone("", points, inner).scaled(outer.width, outer.height)
                points = tuple((x + outer.x, y + outer.y) for x, y in points)
            elif name_of(holder) == "surface":
                outermost = holder
        return *self._without_image(outermost), points

    def _shown_on(self, holder: Element) -> tuple[Named, Box | None] | None:
        """Returns the image that a holder has, points to, or has as its only `graphic`."""
        if holder in self.surfaces:
            return self.surfaces[holder]
        if holder not in self._on:
            self._on[holder] = None
            ids, name = self._document.ids, name_of(holder)
            keys = pointers(holder.get("facs")) if name != "zone" else []
            found = next(filter(None, (self._image_of(ids[k]) for k in keys if k in ids)), None)
            own = [self._graphics[each] for each in holder if each in self._graphics]
            if found:
                self._on[holder] = found[0], _box(holder) or found[1]
            elif len(own) == 1 and name != "zone":
                self._on[holder] = own[0]
        return self._on[holder]

    def _image_of(self, target: Element) -> tuple[Named, Box | None] | None:
        return self._graphics.get(target) or self._shown_on(target)

    def _without_image(self, surface: Element) -> tuple[Named, Box | None]:
        """Zones on a surface that names no image wait for one."""
        if len(self.images) >= MAX_IMAGES or name_of(surface) != "surface":
            raise ValueError("the zone is on no surface")
        key = str(len(self.images) + 1)
        label = _label(surface) or id_of(surface) or key
        named = self.images[f"#{key}"] = Named(Image(key, label), [], [surface])
        self.surfaces[surface] = named, _box(surface)
        return self.surfaces[surface]

    def _with_file(self, image: Image, element: Element) -> Image:
        """Looks for the file by its relative path, and else beside the document."""
        source, name = self._document.source, image.name.replace("\\", "/")
        if source.stands_alone or not name or ":" in name:
            return image
        folder = os.path.dirname(self._document.path_of(element))  # noqa: PTH120 - it is faster
        endings = ("",) if name.lower().endswith(IMAGE_SUFFIXES) else ("", *IMAGE_SUFFIXES)
        for relative in dict.fromkeys([name.lstrip("/"), name.rpartition("/")[2]]):
            for path in (f"{folder or '.'}/{relative}{ending}" for ending in endings):
                if _is_file(path):
                    try:
                        return source.offer_image(Path(path), image.name, image.key, image.label)
                    except InputError as error:
                        self._document.warn(f"image left out: {name}: {error.problem}", element)
        return image


def _is_file(path: str) -> bool:
    """Most paths that are tried name nothing, which `access` finds out soonest."""
    try:
        return os.access(path, os.F_OK) and Path(path).is_file()
    except (OSError, ValueError):
        return False


def _values(facs: str) -> list[str]:
    """Splits a list of pointers. A file's name with spaces in it stays whole."""
    words = facs.split()
    is_one = facs.lower().endswith(IMAGE_SUFFIXES) and not any(
        "#" in word or word.lower().endswith(IMAGE_SUFFIXES) for word in words[:-1]
    )
    return [facs.strip()] if is_one else words


def _box(element: Element) -> Box | None:
    with suppress(ValueError):
        left, top = float(element.get("ulx", 0)), float(element.get("uly", 0))
        right, bottom = float(element.get("lrx", "")), float(element.get("lry", ""))
        if -MAX_COORDINATE < left < right < MAX_COORDINATE > bottom > top > -MAX_COORDINATE:
            return Box(left, top, right - left, bottom - top)
    return None


def _pixels(length: str | None) -> int:
    number = (length or "").strip().removesuffix("px").partition(".")[0]
    return int(number) if number.isascii() and number.isdecimal() and len(number) < 9 else 0


def _label(surface: Element) -> str:
    folio = (value for key, value in surface.items() if key.rpartition("}")[2] in ("n", "folio"))
    return next(folio, "")


def _extent(shown: tuple[Named, Box | None]) -> tuple[float, int]:
    """Of a surface's images, zones go to the one that shows most of it, in most pixels."""
    named, box = shown
    return box.width * box.height if box else 0, named.image.width
