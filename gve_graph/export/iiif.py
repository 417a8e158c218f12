"""Writes a IIIF Presentation 3 manifest, with the text and the revisions as annotations."""

import json
import math
import re
from collections.abc import Callable, Iterator, Mapping
from itertools import pairwise
from typing import Any, NamedTuple
from urllib.parse import quote

from gve_graph.export.about import facts, language_tag
from gve_graph.export.components import Component
from gve_graph.export.context import Context
from gve_graph.export.tree import Node
from gve_graph.export.whole_work import WholeWork
from gve_graph.files.tile_requests import largest_size
from gve_graph.model.chain.chain import Chain, Revised
from gve_graph.model.chain.segments import Segment
from gve_graph.model.images import Box, Image, Point, Zone, service_path
from gve_graph.model.markup.extents import ranges_in
from gve_graph.model.markup.zones import PlacedZone, pages_of, touched_by, zones_of
from gve_graph.model.metadata import names_in
from gve_graph.model.operations import MOVES, Kind
from gve_graph.model.works import Part

Json = dict[str, Any]

_DEFAULT_BASE = "http://127.0.0.1:8000"
_USUAL_SIZE = 1000, 1400
_LEAST_SIDE = 100
_RIGHTS = re.compile(
    r"https?(://(?:creativecommons\.org/(?:licenses|publicdomain)|rightsstatements\.org/vocab)/[\w./-]+)"
)
_TEXT = ["supplementing", "commenting"]
"""A transcription supplements its canvas, but by default Mirador lists only comments."""


class Addresses(NamedTuple):
    """Where a manifest is, how the IDs of its canvases start, and where its local images are.

    `local_image` gives a body's `id`, `service` and size, or None if the image is not served.
    """

    manifest: str
    canvases: str
    local_image: Callable[[Image], Mapping[str, Any] | None]


class Manifest(Component):
    """Writes a canvas for each image, with the text of the preferred version."""

    def __call__(self, root: Node, context: Context) -> str:
        return manifest_of(context, _on_the_server(context))


def manifest_of(context: Context, addresses: Addresses) -> str:
    heading = context.chain.heading
    about = _about(context.title, heading.description, heading.all_metadata())
    return _manifest(addresses.manifest, about, _Pages(context, "", addresses).canvases())


def _on_the_server(context: Context) -> Addresses:
    base = context.base_url or _DEFAULT_BASE
    if not context.base_url:
        context.warnings.append(
            f"the manifest's addresses start with {_DEFAULT_BASE}; --base-url names the server "
            "that others can reach"
        )

    def local_image(image: Image) -> Json:
        service = base + service_path(context.snapshot_id, image.key)
        named = {"id": service, "type": "ImageService3", "profile": "level2"}
        body: Json = {"id": f"{service}/full/max/0/default.jpg", "service": [named]}
        size = largest_size(image.width, image.height) if image.box else ()
        return body | dict(zip(("width", "height"), size, strict=False))

    own = f"{base}/api/v1/snapshots/{quote(context.snapshot_id)}"
    return Addresses(f"{own}/export?to=iiif", own, local_image)


class WorkManifest(Component):
    """Writes the canvases of all parts into one manifest."""

    def __call__(self, whole: WholeWork) -> str:
        bases = []

        def write(part: Part, chain: Chain) -> list[Json]:
            _, context = whole.start(part, chain)
            canvases = _Pages(context, part.label, _on_the_server(context)).canvases()
            bases.append(context.base_url or _DEFAULT_BASE)
            whole.warn(context.warnings, part)
            return canvases

        canvases = [canvas for own in whole.each(write) for canvas in own]
        about = _about(whole.title, whole.work.description, whole.work.metadata)
        address = f"{bases[0]}/api/v1/works/{quote(whole.id)}/export?to=iiif"
        return _manifest(address, about, canvases)


def _manifest(address: str, about: Json, canvases: list[Json]) -> str:
    head = {"@context": "http://iiif.io/api/presentation/3/context.json"}
    own = {"id": address, "type": "Manifest", **about, "items": canvases}
    return json.dumps(head | own, ensure_ascii=False, indent=1) + "\n"


def _about(title: str, description: str, metadata: Mapping[str, str]) -> Json:
    rights = _RIGHTS.fullmatch(metadata.get("licence", ""))
    optional = {
        "summary": description and _words(description),
        "metadata": [{"label": _words(k), "value": _words(v)} for k, v in facts(metadata).items()],
        "rights": rights and f"http{rights[1]}",
    }
    return {"label": _words(title)} | {key: value for key, value in optional.items() if value}


def _words(text: str) -> Json:
    """A viewer takes a value for HTML if it starts with `<`."""
    return {"none": [f" {text}" if text.startswith("<") else text]}


class _Pages:
    """Makes the canvases of one snapshot. `label` is the snapshot's label in a work."""

    def __init__(self, context: Context, label: str, addresses: Addresses) -> None:
        self._context = context
        self._chain = chain = context.chain
        self._label = label
        self._images = chain.heading.images or (Image("1"),)
        self._zones = zones_of(chain)
        self._addresses = addresses
        self._smallest: dict[Segment, Zone] = {}
        self._pages: dict[Segment, str] = {}
        for _, zone, segments in [*pages_of(chain), *sorted(self._zones, key=_area, reverse=True)]:
            self._pages.update(dict.fromkeys(segments, zone.image))
            self._smallest.update(dict.fromkeys(() if zone.is_page else segments, zone))

    def canvases(self) -> list[Json]:
        notes: dict[str, dict[str, list[tuple[Zone | None, str]]]] = {
            image.key: {"text": [], "revisions": []} for image in self._images
        }
        for kind, found in (("text", self._texts()), ("revisions", self._revisions())):
            for key, zone, text in found:
                notes[key][kind].append((zone, text))
        if any(image.is_missing for image in self._images):
            self._context.warnings.append("a canvas is blank, since its page has no image")
        return [self._canvas(image, notes[image.key]) for image in self._images]

    def _canvas(self, image: Image, notes: Mapping[str, list[tuple[Zone | None, str]]]) -> Json:
        address, size = f"{self._addresses.canvases}/canvas/{image.key}", self._size(image)
        is_alone = len(self._images) == 1
        label = (is_alone and self._label) or image.label or (is_alone and self._context.title)
        canvas: Json = {"id": address, "type": "Canvas", "label": _words(label or image.key)}
        painted = self._body(image, size)
        painting = {"motivation": "painting", "body": painted, "target": address}
        canvas |= {"width": size[0], "height": size[1]}
        canvas["items"] = [_page(f"{address}/image", [painting] if painted else [])]
        language = language_tag(self._chain.heading.all_metadata())
        for kind, motivation in (("text", _TEXT), ("revisions", "commenting")):
            body = {"type": "TextualBody", "format": "text/plain"}
            if kind == "text" and language:
                body["language"] = language
            annotations = [
                {
                    "motivation": motivation,
                    "body": body | {"value": text},
                    "target": _target(address, zone.scaled(*size) if zone else (), size),
                }
                for zone, text in notes[kind]
            ]
            if annotations:
                version = self._context.name_of(self._context.preferred)
                title = _words(f"Text of {version}" if kind == "text" else "Revisions")
                page = _page(f"{address}/{kind}", annotations) | {"label": title}
                canvas.setdefault("annotations", []).append(page)
        return canvas

    def _size(self, image: Image) -> tuple[int, int]:
        if image.box:
            return image.width, image.height
        own = [zone for _, zone, _ in self._zones if zone.image == image.key]
        for frame in (zone.frame for zone in own if zone.frame):
            if min(frame.width, frame.height) >= _LEAST_SIDE:
                return round(frame.width), round(frame.height)
        if not image.is_missing:
            self._context.warnings.append(
                "an image's size is unknown, so viewers may stretch it and misplace its zones; "
                "`gve image add --size` states it"
            )
        corners = [_USUAL_SIZE, *(point for z in own if not z.frame for point in z.points)]
        return math.ceil(max(x for x, _ in corners)), math.ceil(max(y for _, y in corners))

    def _body(self, image: Image, size: tuple[int, int]) -> Json | None:
        body: Json = {"id": image.url, "type": "Image"}
        if not (image.url or image.service):
            own = self._addresses.local_image(image) if image.sha256 else None
            return {**body, "format": "image/jpeg", **own} if own else None
        if image.service:
            # Only the service itself knows its version, and a viewer asks it.
            is_new = re.search(r"/(v?3|iiif3)/", image.service) is not None
            named = {"id": image.service, "type": "ImageService3", "profile": "level1"}
            older = {"@id": image.service, "@type": "ImageService2", "profile": "level1"}
            whole = f"{image.service}/full/{'max' if is_new else 'full'}/0/default.jpg"
            body |= {"id": whole, "format": "image/jpeg", "service": [named if is_new else older]}
        return body | ({"width": size[0], "height": size[1]} if image.box else {})

    def _texts(self) -> Iterator[tuple[str, Zone | None, str]]:
        """Yields each zone's text. A page with text outside its zones also gets its whole text."""
        chain, version = self._chain, self._context.preferred
        text, ranges = chain.text(version), ranges_in(chain, chain.marking.covers, version)
        numbers = {placed.number for placed in self._zones}
        pages: dict[str, list[str]] = {}
        key, unzoned = self._images[0].key, set()
        for segment in chain.path(version):
            key = self._pages.get(segment, key)
            pages.setdefault(key, []).append(segment.text)
            held = chain.marking.covers.held(segment, version.layer)
            if numbers.isdisjoint(held) and not segment.text.isspace():
                unzoned.add(key)
        yield from (
            (key, None, "".join(own).strip()) for key, own in pages.items() if key in unzoned
        )
        present = (placed for placed in self._zones if placed.number in ranges)
        for number, zone, _ in sorted(present, key=lambda placed: ranges[placed.number][0]):
            own = text[ranges[number][0][0] : ranges[number][0][1]]
            for (_, end), (start, last) in pairwise(ranges[number]):
                own += (" " if text[end:start].isspace() else " … ") + text[start:last]
            if own.strip():
                yield zone.image, zone, own.strip()

    def _revisions(self) -> Iterator[tuple[str, Zone | None, str]]:
        """Yields each revision for the smallest zones of its characters, or else for its page."""
        chain, key = self._chain, self._images[0].key
        hands = names_in(chain.heading.all_metadata(), "hand")
        for version in chain.revised:
            step = version.step
            if step.operation.kind is Kind.ANNOTATE:
                continue
            segments = touched_by(chain, version)
            if step.anchor and self._smallest.keys().isdisjoint(segments):
                segments.append(chain.segment_with(step.anchor))
            key = next((self._pages[each] for each in segments if each in self._pages), key)
            hand = step.operation.feature("hand")
            text = f"{version.tag}: {_deed(chain, version)}"
            text += f" (hand: {hands.get(hand, hand)})" if hand else ""
            zones = dict.fromkeys(self._smallest[s] for s in segments if s in self._smallest)
            for zone in zones or (None,):
                yield zone.image if zone else key, zone, text


def _deed(chain: Chain, version: Revised) -> str:
    step, kind = version.step, version.step.operation.kind
    passage, other, added = (f"“{chain.spell(s)}”" for s in (step.passage, step.other, step.added))
    if kind is Kind.SWAP:
        return f"swaps {passage} and {other}"
    if kind in MOVES or kind is Kind.DELETE:
        return f"{'moves' if kind in MOVES else 'deletes'} {passage}"
    return f"replaces {passage} with {added}" if kind is Kind.REPLACE else f"adds {added}"


def _area(placed: PlacedZone) -> float:
    box = Box.around(placed.zone.scaled(*_USUAL_SIZE))
    return box.width * box.height


def _page(address: str, annotations: list[Json]) -> Json:
    items = [
        {"id": f"{address}/{n}", "type": "Annotation"} | a for n, a in enumerate(annotations, 1)
    ]
    return {"id": address, "type": "AnnotationPage", "items": items}


def _target(canvas: str, points: tuple[Point, ...], size: tuple[int, int]) -> str | Json:
    if not points:
        return canvas
    inside = [(min(max(round(x), 0), size[0]), min(max(round(y), 0), size[1])) for x, y in points]
    box = Box.around(inside)
    fragment = f"xywh={box.x},{box.y},{max(box.width, 1)},{max(box.height, 1)}"
    if set(inside) == set(box.corners()):
        return f"{canvas}#{fragment}"
    path = " L".join(f"{x},{y}" for x, y in inside)
    outline = f'<svg xmlns="http://www.w3.org/2000/svg"><path d="M{path} Z"/></svg>'
    selectors = [
        {"type": "FragmentSelector", "value": fragment},
        {"type": "SvgSelector", "value": outline},
    ]
    return {"type": "SpecificResource", "source": canvas, "selector": selectors}
