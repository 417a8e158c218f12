"""The records that describe images and zones, and their part of a chain's outline."""

from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import asdict, dataclass
from typing import Any, Literal

from gve_graph.files.image_folder import ImageFolder
from gve_graph.model.chain.chain import Chain
from gve_graph.model.chain.features import OPEN
from gve_graph.model.images import Image, Zone, service_path
from gve_graph.model.markup.passages import last_passages
from gve_graph.model.markup.zones import PlacedZone, pages_of, zones_of
from gve_graph.model.spans import join_spans
from gve_graph.model.stated_markup import Cover


@dataclass(frozen=True, slots=True)
class ImageInfo:
    """This record describes one page image.

    Attributes:
        key: The name that identifies the image within its snapshot.
        label: What the image is called, such as its folio. It may be empty.
        width: Its width in pixels, or 0 if that is unknown.
        height: Its height in pixels, or 0 if that is unknown.
        url: The address of the remote file or service. For a local file, it is the path of its IIIF
            image service on the server. It is None if the file is missing.
        zones: The number of its zones.
        kind: `file` for a local file, `address` for a remote one, `service` for a remote IIIF
            image service, or `missing`.
        name: The name of the local or missing file.
    """

    key: str
    label: str
    width: int
    height: int
    url: str | None
    zones: int
    kind: Literal["file", "address", "service", "missing"]
    name: str

    @classmethod
    def of(
        cls, snapshot_id: str, image: Image, zones: int, folder: ImageFolder | None
    ) -> "ImageInfo":
        """Describe an image. Without a folder to look in, a local file is taken to be there."""
        about = image.key, image.label, image.width, image.height
        if image.url or image.service:
            kind: Literal["address", "service"] = "address" if image.url else "service"
            return cls(*about, image.url or image.service, zones, kind, image.name)
        if image.sha256 and (not folder or folder.has(snapshot_id.partition("/")[0], image.sha256)):
            return cls(*about, service_path(snapshot_id, image.key), zones, "file", image.name)
        return cls(*about, None, zones, "missing", image.name)


@dataclass(frozen=True, slots=True)
class ZoneInfo:
    """This record describes one zone.

    Attributes:
        number: The zone's number, which identifies it among the markup of its snapshot.
        image: The key of its image.
        points: The corners `(x, y)` of its outline, in the image's pixels if their number is known.
        frame: The box `(x, y, width, height)` that the whole image fills in the coordinates of
            `points`. It is None if the points are pixels of an image of unknown size.
        text: Its text in the latest version that has any, so a zone on struck text has that.
    """

    number: int
    image: str
    points: list[tuple[float, float]]
    frame: tuple[float, float, float, float] | None
    text: str


def zone_infos(
    chain: Chain, images: Sequence[Image], numbers: Container[int] | None = None
) -> list[ZoneInfo]:
    """Describes the zones on these images, or only those with the `numbers`."""
    by_key = {image.key: image for image in images}
    zones = {n: zone for n, zone, _ in zones_of(chain, images) if numbers is None or n in numbers}
    passages = last_passages(chain, (chain.marking.items[number] for number in zones))
    texts = {passage.markup.number: passage.text for passage in passages}
    return [ZoneInfo(n, z.image, *_outline(z, by_key[z.image]), texts[n]) for n, z in zones.items()]


def image_infos(snapshot_id: str, chain: Chain, folder: ImageFolder) -> list[ImageInfo]:
    return _infos(snapshot_id, chain, folder, zones_of(chain))


def images_outline(snapshot_id: str, chain: Chain, folder: ImageFolder | None) -> dict[str, Any]:
    """Returns the keys `images` and `zones`, if there are images."""
    images, zones, covers = {i.key: i for i in chain.heading.images}, [], chain.marking.covers
    placed = zones_of(chain)
    for number, zone, segments in placed + pages_of(chain):
        points, frame = _outline(zone, images[zone.image])
        own = {"number": number, "image": zone.image, "points": points, "frame": frame}
        spans = join_spans((segment.first, segment.size) for segment in segments)
        recorded = covers.recorded(number).covers
        recorded = tuple(Cover(*span, 0, OPEN) for span in spans) if zone.is_page else recorded
        zones.append(own | {"page": zone.is_page, "spans": spans, "covers": recorded})
    infos = [asdict(info) for info in _infos(snapshot_id, chain, folder, placed)]
    return {"images": infos, "zones": zones} if infos else {}


def _infos(
    snapshot_id: str, chain: Chain, folder: ImageFolder | None, zones: list[PlacedZone]
) -> list[ImageInfo]:
    counts = Counter(zone.image for _, zone, _ in zones)
    return [ImageInfo.of(snapshot_id, i, counts[i.key], folder) for i in chain.heading.images]


def _outline(
    zone: Zone, image: Image
) -> tuple[list[tuple[float, float]], tuple[float, float, float, float] | None]:
    if not (image.width and image.height):
        return list(zone.points), zone.frame and (*zone.frame,)
    points = [(round(x, 2), round(y, 2)) for x, y in zone.scaled(image.width, image.height)]
    return points, (0, 0, image.width, image.height)
