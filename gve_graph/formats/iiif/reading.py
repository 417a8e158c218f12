"""Reads the canvases and the description of a IIIF Presentation 2 or 3 manifest."""

import html
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from operator import itemgetter
from typing import Any, NamedTuple
from urllib.parse import urljoin

from gve_graph.model.errors import InputError, Location, cited
from gve_graph.model.images import MAX_COORDINATE, MAX_IMAGES, Image, is_address
from gve_graph.model.metadata import Metadata, changed, inheriting, is_naming

Json = dict[str, Any]

_TAG = re.compile(r"<[^<>]*>")
_IMAGE_API = re.compile(r"ImageService|iiif\.io/api/image|iiif/image-api|level[012]")
_SYNONYMS = {"creator": "author", "shelf mark": "shelfmark", "call number": "shelfmark"}


class Canvas(NamedTuple):
    """A page. Its image, if it has one, has the key `1` and the canvas's label."""

    label: str
    image: Image | None


class Manifest(NamedTuple):
    title: str
    description: str
    metadata: Metadata
    canvases: list[Canvas]


def is_iiif(document: Any) -> bool:
    return (
        isinstance(document, dict)
        and "text" not in document
        and (
            _type(document) in ("Manifest", "Collection")
            or "iiif.io/api/presentation" in str(document.get("@context"))
        )
    )


def parse_manifest(document: Any, where: Location, warn: Callable[[str], None]) -> Manifest:
    if not is_iiif(document) or _type(document) == "Collection":
        what = "a collection of manifests" if is_iiif(document) else "no IIIF manifest"
        raise InputError(f"this is {what}", "one manifest, in Presentation 2 or 3", where)
    sequences = _objects(document.get("sequences"))
    listed = _objects(sequences[0].get("canvases") if sequences else document.get("items"))
    if not 0 < len(listed) <= MAX_IMAGES:
        problem = f"the manifest has {len(listed):,} canvases"
        raise InputError(problem, f"one with 1 to {MAX_IMAGES:,}", where)
    if len(sequences) > 1:
        warn(f"several sequences: only the first of the manifest's {len(sequences)} is read")
    canvases, crowded = [], []
    for number, canvas in enumerate(listed, 1):
        label = _text(canvas.get("label")) or str(number)
        images = list(_images(canvas, label, _id(document)))
        canvases.append(Canvas(label, max(images, key=itemgetter(0))[1] if images else None))
        crowded += [label] * (len(images) > 1)
    for labels, what in (
        ([each.label for each in canvases if not each.image], "no image with an address"),
        (crowded, "several images, of which only the main one is taken"),
    ):
        if labels:
            more = f" and {len(labels) - 1:,} more have" if labels[1:] else " has"
            warn(f"canvas without one image: {cited(labels[0])}{more} {what}")
    description = _text(document.get("summary") or document.get("description"))
    return Manifest(_text(document.get("label")), description, _metadata(document), canvases)


def _images(canvas: Json, label: str, base: str) -> Iterator[tuple[bool, Image]]:
    """Yields each image that is painted on the canvas, and whether it fills it."""
    painted = (
        each for page in _objects(canvas.get("items")) for each in _objects(page.get("items"))
    )
    for annotation in (*_objects(canvas.get("images")), *painted):
        body = _chosen(annotation.get("resource") or annotation.get("body"))
        if _type(body) not in ("Image", ""):
            continue
        services = _objects(body.get("service"))
        named = (_id(s) for s in services if _IMAGE_API.search(f"{_type(s)} {_profile(s)}"))
        service = next(named, "").removesuffix("/info.json").rstrip("/")
        address = ""
        with suppress(ValueError):
            given = service or _id(body).partition("#")[0]
            address = given and urljoin(base, given).replace(" ", "%20")
        sizes = (_size(each) for each in (*services[:1], body, canvas))
        width, height = next((size for size in sizes if all(size)), (0, 0))
        if is_address(address):
            target = annotation.get("on") or annotation.get("target")
            url = "" if service else address
            image = Image("1", label, width, height, url=url, service=address if service else "")
            yield "xywh=" not in str(target), image


def _chosen(given: Any) -> Json:
    """Takes the default of a choice, and the whole of an image that is cropped or turned."""
    body = next(iter(_objects(given)), {})
    for key in ("default", "items", "item", "full", "source"):
        if _type(body) in ("Choice", "SpecificResource") and body.get(key):
            return _chosen(body[key])
    return body


def _metadata(document: Json) -> Metadata:
    stated = {
        "licence": _text(document.get("rights") or document.get("license")),
        "attribution": _text(document.get("attribution")),
    }
    for entry in _objects(document.get("requiredStatement")):
        stated["attribution"] = _text(entry.get("value"))
    found = changed({}, stated, lambda _: None)
    for entry in _objects(document.get("metadata")):
        key = _text(entry.get("label")).rstrip(":")
        key = _SYNONYMS.get(key.lower(), key)
        if key.lower() not in ("title", "description") and not is_naming(key):
            with suppress(InputError):
                read = changed({}, {key: _text(entry.get("value"))}, lambda _: None)
                found = found | {name: text for name, text in read.items() if name not in found}
    dated = changed({}, {"date": _text(document.get("navDate"))[:10]}, lambda _: None)
    return inheriting(found, dated)


def _text(value: Any) -> str:
    """Reads a text, a list of texts or a map by language, in English where there is a choice."""
    if isinstance(value, dict):
        own = value.get("@value") or value.get("en") or value.get("none") or _id(value)
        return _text(own or next(iter(value.values()), ""))
    if isinstance(value, list):
        tagged = [each for each in _objects(value) if "@language" in each]
        english = [each for each in tagged if each["@language"] == "en"]
        return "; ".join(filter(None, map(_text, english or tagged[:1] or value)))
    text = str(value).strip() if type(value) in (str, int) else ""
    is_html = text.startswith("<") and text.endswith(">")
    return " ".join((html.unescape(_TAG.sub(" ", text)) if is_html else text).split())


def _objects(value: Any) -> list[Json]:
    return [each for each in (value if isinstance(value, list) else [value]) if type(each) is dict]


def _type(resource: Json) -> str:
    return str(resource.get("type") or resource.get("@type") or "").rpartition(":")[2]


def _id(resource: Json) -> str:
    found = resource.get("id") or resource.get("@id")
    return found.strip() if isinstance(found, str) else ""


def _profile(service: Json) -> str:
    return f"{service.get('@context')} {service.get('profile')}"


def _size(resource: Json) -> tuple[int, int]:
    with suppress(KeyError, TypeError, ValueError, OverflowError):
        width, height = int(resource["width"]), int(resource["height"])
        if 0 < width <= MAX_COORDINATE and 0 < height <= MAX_COORDINATE:
            return width, height
    return 0, 0
