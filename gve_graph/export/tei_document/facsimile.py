"""Writes the images and zones that a document lacks, and takes out those that the chain lacks."""

import re
from collections.abc import Iterable
from contextlib import suppress
from urllib.parse import quote

from gve_graph.export.tei_document.draft import Draft, Mark, Rank
from gve_graph.export.tei_document.layout import Layout, Written
from gve_graph.export.tei_document.source_map import NotInPlaceError, Spot
from gve_graph.export.xml_text import attribute
from gve_graph.files.xml_parsing import Element
from gve_graph.files.xml_tags import Tags
from gve_graph.model.chain.chain import Chain
from gve_graph.model.images import Box, Image, Point, Zone, at_address, is_zone, zone_of
from gve_graph.model.markup.zones import PlacedZone, zones_of
from gve_graph.readers.tei.facsimile import Named, Outline
from gve_graph.readers.tei.own_marks import ID_PREFIX
from gve_graph.readers.tei.vocabulary import WRAPPERS, has_text, id_of, name_of

_ATTRIBUTE = re.compile(r"""\s+([^\s=]+)\s*=\s*(?:"[^"]*"|'[^']*')""")
_COORDINATES = ("points", "ulx", "uly", "lrx", "lry")


class FacsimileWriter:
    """Runs after the revisions are written. Images are paired by their addresses, else by keys."""

    def __init__(self, chain: Chain, draft: Draft, layout: Layout) -> None:
        assert draft.source.trace.facsimile is not None
        self.warnings: list[str] = []
        self._chain = chain
        self._draft = draft
        self._source = draft.source
        self._layout = layout
        self._read = draft.source.trace.facsimile
        self._ranks = {written: rank for rank, written in enumerate(layout)}
        self._attributes: dict[Element, dict[str, str]] = {}
        """The new values of attributes. An empty one is removed."""

    def write(self) -> None:
        images = self._chain.heading.images
        pairs = self._paired(images)
        for named in self._read.images.values():
            if named not in pairs.values():
                self._remove_image(named)
        keys = {named.image.key: key for key, named in pairs.items()}
        items = self._source.snapshot.markup.items if self._source.snapshot.markup else []
        places = [place for markup, place in items if is_zone(markup)][-len(self._read.outlines) :]
        known: dict[Zone | None, list[tuple[Outline, bool]]] = {}
        for outline, place in zip(self._read.outlines, places, strict=False):
            zone = zone_of(outline.markup)
            zone = zone and zone._replace(image=keys.get(zone.image, ""))
            known.setdefault(zone, []).append((outline, bool(getattr(place, "spans", ()))))
        new: dict[str, list[PlacedZone]] = {image.key: [] for image in images}
        for placed in zones_of(self._chain):
            if not known.get(placed.zone):
                new[placed.zone.image].append(placed)
                continue
            outline, is_tied = known[placed.zone].pop(0)
            if not is_tied and (key := id_of(outline.element)):
                self._tie(placed, key)
        for outline, _ in (each for listed in known.values() for each in listed):
            self._remove_zone(outline)
        self._add(images, pairs, new)
        for element, values in self._attributes.items():
            self._set(element, values)

    def _paired(self, images: tuple[Image, ...]) -> dict[str, Named]:
        free = {_identity(named.image): named for named in self._read.images.values()}
        pairs = {i.key: free.pop(_identity(i)) for i in images if _identity(i) in free}
        by_key = {named.image.key: named for named in free.values()}
        for image in (each for each in images if each.key not in pairs and each.key in by_key):
            named = pairs[image.key] = by_key[image.key]
            for element, name in named.spellings:
                fragment = "".join(element.get(name, "").partition("#")[1:]) * (name == "facs")
                self._change(element, **{name: _address(image) + fragment})
            surfaces = [s for s, (on, _) in self._read.surfaces.items() if on is named]
            for surface in surfaces[:1] if not named.spellings else ():
                tags = self._source.tags(surface)
                self._draft.insert(self._draft.first(Spot(tags.opened, tags)), _graphic(image))
        return pairs

    def _add(
        self, images: tuple[Image, ...], pairs: dict[str, Named], zones: dict[str, list[PlacedZone]]
    ) -> None:
        """A reader takes the images of `facsimile` first, so that lists all if it lists any."""
        own = {named: (s, frame) for s, (named, frame) in reversed(self._read.surfaces.items())}
        lines, unlisted, first = list[str](), list[str](), ""
        for image in images:
            named, rest = pairs.get(image.key), zones[image.key]
            if named in own and named and self._source.has(own[named][0]):
                surface, frame = own[named]
                fitting = [(each, _points(each.zone, image, frame)) for each in rest]
                written = [self._zone(each, points) for each, points in fitting if points]
                self._append(self._source.tags(surface), written)
                rest = [each for each, points in fitting if not points]
            frames = dict.fromkeys(image.box or each.zone.frame for each in rest)
            if named and not frames:
                is_listed = any(name == "url" for _, name in named.spellings) or named in own
                unlisted += [] if is_listed else [_graphic(image)]
                continue
            for frame in frames or [image.box]:
                key = self._draft.new_id(f"{ID_PREFIX}page-{image.key}")
                start = f'<surface xml:id="{key}"{attribute("n", image.label)}{_corners(frame)}>'
                on = [each for each in rest if (image.box or each.zone.frame) == frame]
                written = [self._zone(each, _points(each.zone, image, frame)) for each in on]
                lines += *unlisted, start, _graphic(image), *written, "</surface>"
                unlisted, first = [], first or key
        if lines:
            self._put([*lines, *unlisted])
        if len(images) == 1 and not pairs:
            with suppress(NotInPlaceError):
                if not any(tags.name in ("pb", "surface") for tags in self._source.all_tags):
                    self._draft.insert(self._layout.start_of_text(), f'<pb facs="#{first}"/>')

    def _put(self, lines: list[str]) -> None:
        every = self._source.all_tags
        parts = [t for t in every if t.parent and t.parent.name in WRAPPERS]
        if facsimiles := [tags for tags in parts if tags.name == "facsimile"]:
            self._append(facsimiles[-1], lines)
        elif texts := [tags for tags in parts if tags.name in ("text", "sourceDoc")]:
            xml = self._line_end().join(["<facsimile>", *lines, "</facsimile>", ""])
            self._draft.replace(texts[0].start, texts[0].start, xml)
        elif every[0].name in ("surface", "surfaceGrp", "sourceDoc"):
            self._append(every[0], lines)
        else:
            raise NotInPlaceError("it has no place for a facsimile")

    def _append(self, parent: Tags, lines: list[str]) -> None:
        if lines:
            backs = (each.start for each in self._source.children(parent) if each.name == "back")
            position = self._draft.last(Spot(next(backs, parent.closing), parent))
            self._draft.insert(position, self._line_end().join([*lines, ""]))

    def _line_end(self) -> str:
        return "\r\n" if "\r\n" in self._source.text else "\n"

    def _zone(self, placed: PlacedZone, points: tuple[Point, ...]) -> str:
        key = self._draft.new_id(f"{ID_PREFIX}zone-{placed.number}")
        self._tie(placed, key)
        box = Box.around(points)
        listed = " ".join(f"{_number(x)},{_number(y)}" for x, y in points)
        is_box = points == box.corners() and box.width and box.height
        return f'<zone xml:id="{key}"{_corners(box) if is_box else attribute("points", listed)}/>'

    def _tie(self, placed: PlacedZone, zone_id: str) -> None:
        layout, ranks, stretches = self._layout, self._ranks, list[tuple[Written, Written]]()
        shown = (layout.written[each] for each in placed.segments if each in layout.written)
        for written in sorted(shown, key=ranks.__getitem__):
            follows = stretches and ranks[stretches[-1][1]] + 1 == ranks[written]
            stretches.append((stretches.pop()[0] if follows else written, written))

        def tags(mark: Mark) -> tuple[str, str]:
            key = self._draft.new_id(f"{ID_PREFIX}in-{placed.number}")
            own = f'xml:id="{key}" facs="#{zone_id}"'
            if mark.holder is not None:
                return f"<seg {own}>", "</seg>"
            end = self._draft.new_id(f"{key}-end")
            return f'<milestone unit="zone" {own} spanTo="#{end}"/>', f'<anchor xml:id="{end}"/>'

        for first, last in stretches:
            self._draft.mark(Mark(Rank.MARKUP, tags), layout.before(first), layout.after(last))

    def _remove_image(self, named: Named) -> None:
        for element, name in named.spellings:
            if name == "url":
                self._remove(element, named.pointing)
            else:
                self._change(element, facs="")

    def _remove_zone(self, outline: Outline) -> None:
        """An element that holds text stays, without its coordinates."""
        element = outline.element
        if name_of(element) not in ("zone", "line", "surface"):
            self._change(element, facs="")
        elif len(element) or has_text(element) or name_of(element) == "line":
            self._change(element, **dict.fromkeys(_COORDINATES, ""))
        else:
            self._remove(element, outline.texts)

    def _remove(self, element: Element, pointing: Iterable[Element]) -> None:
        if not self._source.has(element):
            self.warnings.append("a removed image or zone stays, since an included file has it")
            return
        self._draft.remove(self._source.tags(element))
        for each in (each for each in pointing if each is not element and each.get("facs")):
            present = self._attributes.get(each, {}).get("facs", each.get("facs", ""))
            kept = (word for word in present.split() if word.lstrip("#") != id_of(element))
            self._change(each, facs=" ".join(kept))

    def _change(self, element: Element, **values: str) -> None:
        self._attributes.setdefault(element, {}).update(values)

    def _set(self, element: Element, values: dict[str, str]) -> None:
        if not self._source.has(element):
            return
        tags = self._source.tags(element)
        if self._draft.is_removed(tags) or tags in self._draft.unwrapped:
            return
        for found in _ATTRIBUTE.finditer(self._source.text, tags.start, tags.opened):
            if found[1] in values and values[found[1]] != element.get(found[1]):
                self._draft.keep(*found.span(), attribute(found[1], values[found[1]]))


def _identity(image: Image) -> str:
    return image.url or image.service or image.name or f"#{image.key}"


def _address(image: Image) -> str:
    if image.service:
        is_plain = at_address("1", image.service).service
        return image.service if is_plain else f"{image.service}/info.json"
    return image.url or quote(image.name or image.label or image.key, "/:")


def _graphic(image: Image) -> str:
    sizes = {"width": image.width, "height": image.height} if image.box else {}
    attributes = "".join(attribute(name, f"{pixels}px") for name, pixels in sizes.items())
    if image.url and at_address("1", image.url).service:
        attributes += attribute("mimeType", "image/*")
    return f"<graphic{attribute('url', _address(image))}{attributes}/>"


def _points(zone: Zone, image: Image, frame: Box | None) -> tuple[Point, ...]:
    """Returns an outline in a surface's coordinates, or nothing if that needs an unknown size."""
    if zone.frame == frame:
        return zone.points
    given, wanted = zone.frame or image.box, frame or image.box
    if not (given and wanted):
        return ()
    scaled = zone._replace(frame=given).scaled(wanted.width, wanted.height)
    return tuple((round(x + wanted.x, 4), round(y + wanted.y, 4)) for x, y in scaled)


def _corners(box: Box | None) -> str:
    if box is None:
        return ""
    numbers = box.x, box.y, box.x + box.width, box.y + box.height
    return "".join(attribute(n, _number(v)) for n, v in zip(_COORDINATES[1:], numbers, strict=True))


def _number(value: float) -> str:
    return f"{value:.6f}".rstrip("0").removesuffix(".")
