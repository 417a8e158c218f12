"""Page images, and zones: markup that names an image and an outline on it."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple
from urllib.parse import quote

from gve_graph.model.errors import InputError, cited
from gve_graph.model.stated_markup import Markup, Recorded

ZONE = "image-zone"
NO_TEXT = Recorded(())
"""The place of a zone that no text is tied to."""
MAX_IMAGES = 20_000
MAX_POINTS = 10_000
MAX_COORDINATE = 1e9

_KEY = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,63}")
_DIGEST = re.compile(r"[0-9a-f]{64}")
_ADDRESS = re.compile(r"https?://[^\s/?#\\\x00-\x1f]+[^\x00-\x1f\ud800-\udfff]{0,4000}", re.I)
_SERVICE = re.compile(
    r"(?!.*\.(?:jpe?g|png|gif|webp|avif|svg|bmp)(?:#|$))(?:[^?#]*(?<!\.tif)(?<!\.tiff)|[^?#]*iiif[^?#]*"
    r"|.*/info\.json)",
    re.I,
)
"""A service has no extension that a browser shows, and no query unless it ends in `info.json`."""

Point = tuple[float, float]


@dataclass(frozen=True, slots=True)
class Image:
    """A page image. It has one of `sha256`, `url` and `service`, or none if its file is missing.

    Attributes:
        key: What zones call it. It never changes, and is unique within the snapshot.
        label: What people call it, such as its folio.
        width: Its width in pixels, or 0 if that is unknown.
        height: Its height in pixels, or 0 if that is unknown.
        sha256: The hash of a local file.
        url: The address of a remote file.
        service: The address of a IIIF image service, without `/info.json`.
        name: The name that a local or missing file was given.
        marks: The numbers of the markup that says which text is on this page. That is a markup's
            own text, or for one without text, such as a `pb`, all up to the next such markup.
    """

    key: str
    label: str = ""
    width: int = 0
    height: int = 0
    sha256: str = ""
    url: str = ""
    service: str = ""
    name: str = ""
    marks: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        if not _KEY.fullmatch(self.key):
            hint = "up to 64 letters, digits, dots, hyphens and underscores"
            raise InputError(f"{cited(self.key)} cannot be the key of an image", hint)
        if sum(map(bool, (self.sha256, self.url, self.service))) > 1:
            raise InputError(f"the image {self.key} has several sources", "sha256, url or service")
        if self.sha256 and not is_hash(self.sha256):
            raise InputError(f"{cited(self.sha256)} is no SHA-256", "64 hexadecimal digits")
        if (address := self.url or self.service) and not is_address(address):
            hint = "an address that starts with https:// or http://"
            raise InputError(f"{cited(address, 80)} is not the address of an image", hint)
        if not (0 <= self.width <= MAX_COORDINATE and 0 <= self.height <= MAX_COORDINATE):
            raise InputError(f"the image {self.key} has an impossible size", "pixels, or 0")

    @property
    def is_missing(self) -> bool:
        return not (self.sha256 or self.url or self.service)

    @property
    def box(self) -> "Box | None":
        return Box(0, 0, self.width, self.height) if self.width and self.height else None


def is_hash(text: str) -> bool:
    return _DIGEST.fullmatch(text) is not None


def is_address(text: str) -> bool:
    return _ADDRESS.fullmatch(text) is not None


def at_address(key: str, address: str, *, is_service: bool | None = None) -> Image:
    """Makes a remote image. By default the ending of its address says whether it is a service."""
    address = address.strip().replace(" ", "%20")
    if is_service is None:
        is_service = _SERVICE.fullmatch(address) is not None
    if is_service:
        return Image(key, service=address.removesuffix("/info.json").rstrip("/"))
    return Image(key, url=address)


def service_path(snapshot_id: str, key: str) -> str:
    """Returns the path at which the server has the IIIF image service of a local image."""
    return f"/api/v1/snapshots/{quote(snapshot_id)}/images/{quote(key, safe='')}/iiif"


def next_key(images: Iterable[Image]) -> str:
    """Returns a key that none of the images has: `1`, `2` and so on."""
    return str(
        max((int(i.key) for i in images if i.key.isdecimal() and len(i.key) < 20), default=0) + 1
    )


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float

    def corners(self) -> tuple[Point, ...]:
        x, y, right, bottom = self.x, self.y, self.x + self.width, self.y + self.height
        return (x, y), (right, y), (right, bottom), (x, bottom)

    @classmethod
    def around(cls, points: Sequence[Point]) -> "Box":
        xs, ys = [x for x, _ in points], [y for _, y in points]
        return cls(min(xs), min(ys), max(xs) - min(xs), max(ys) - min(ys))


class Zone(NamedTuple):
    """An outline on the image with the key `image`.

    `frame` is the box that the whole image fills in the coordinates of `points`, so the outline
    holds for a scan of any size. Without a frame, the points are the image's pixels. A zone that
    `is_page` only says that its text is somewhere on the image. It is no markup.
    """

    image: str
    points: tuple[Point, ...]
    frame: Box | None = None
    is_page: bool = False

    def scaled(self, width: float, height: float) -> tuple[Point, ...]:
        """Returns the outline on the image at this size. Points without a frame stay as given."""
        if self.frame is None:
            return self.points
        left, top, across, down = self.frame
        return tuple(
            ((x - left) * width / across, (y - top) * height / down) for x, y in self.points
        )


def zone_markup(image: str, points: Sequence[Point], frame: Box | None = None) -> Markup:
    """Makes the markup of a zone, with the fields of `Zone`. `Box.corners` gives a rectangle.

    A reader places it with `Stated`, on struck and added characters alike, or with `NO_TEXT`.
    """
    if not _is_outline(points, frame):
        hint = f"3 to {MAX_POINTS:,} points, on a surface that has a width and a height"
        raise InputError("this is not the outline of a zone", hint)
    annotations = {"image": image, "points": format_points(points)}
    if frame:
        annotations["frame"] = " ".join(f"{number:.10g}" for number in frame)
    return Markup(ZONE, (), annotations, parents={})


def is_zone(markup: Markup) -> bool:
    return markup.name == ZONE and isinstance(markup.annotations.get("image"), str)


def zone_of(markup: Markup) -> Zone | None:
    """Reads what `zone_markup` made. It returns None for other markup, and for a faulty outline."""
    if not is_zone(markup):
        return None
    given = markup.annotations
    try:
        points = parse_points(given["points"])
        frame = Box(*map(float, given["frame"].split())) if "frame" in given else None
    except (AttributeError, KeyError, TypeError, ValueError):
        return None
    return Zone(given["image"], points, frame) if _is_outline(points, frame) else None


def parse_points(text: str) -> tuple[Point, ...]:
    """Reads `x,y x,y` or `x y x y`, and raises `ValueError` for anything else."""
    numbers = list(map(float, text.replace(",", " ").split()))
    return tuple(zip(numbers[::2], numbers[1::2], strict=True))


def format_points(points: Iterable[Point]) -> str:
    return " ".join([f"{x:.10g},{y:.10g}" for x, y in points])


def _is_outline(points: Sequence[Point], frame: Box | None) -> bool:
    if frame and not (min(frame[2:]) > 1e-6 and all(abs(n) <= MAX_COORDINATE for n in frame)):
        return False
    size = sum([abs(x) + abs(y) for x, y in points])
    return (
        3 <= len(points) <= MAX_POINTS
        and math.isfinite(size)
        and size <= MAX_COORDINATE * len(points)
    )
