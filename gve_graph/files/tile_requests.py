"""Reads the requests of the IIIF Image API 3, and describes an image as that API asks."""

import math
import re
from typing import Any, NamedTuple

from gve_graph.model.errors import InputError, cited

TILE = 512
MAX_SIDE = 8_000
MEDIA_TYPES = {"jpg": "image/jpeg", "png": "image/png", "webp": "image/webp"}

_WHOLE, _DECIMAL = "([0-9]{1,9})", r"([0-9]{1,9}(?:\.[0-9]{1,12})?)"
_PIXELS = re.compile(",".join([_WHOLE] * 4))
_PERCENTS = re.compile("pct:" + ",".join([_DECIMAL] * 4))
_SIZE = re.compile(rf"max|full|pct:{_DECIMAL}|(!?){_WHOLE}?,{_WHOLE}?")
_ROTATION = re.compile(r"(!?)(0|90|180|270|360)(?:\.0+)?")
_QUALITIES = ("default", "color", "gray", "bitonal")

Region = tuple[int, int, int, int]


class TileRequest(NamedTuple):
    """A region `(x, y, width, height)`, and the size that it gets before it is turned."""

    region: Region
    size: tuple[int, int]
    is_mirrored: bool
    rotation: int
    quality: str
    extension: str

    @classmethod
    def parse(cls, request: str, width: int, height: int) -> "TileRequest":
        """Reads `region/size/rotation/quality.format`, for an image of this size."""
        parts = request.split("/")
        if len(parts) != 4:
            raise _faulty("request", request, "one such as full/max/0/default.jpg")
        region, turn = _region(parts[0], width, height), _ROTATION.fullmatch(parts[2])
        quality, _, extension = parts[3].partition(".")
        if turn is None:
            raise _faulty("rotation", parts[2], "0, 90, 180 or 270, with ! before it to mirror")
        if quality not in _QUALITIES:
            raise _faulty("quality", quality, ", ".join(_QUALITIES))
        if extension not in MEDIA_TYPES:
            raise _faulty("format", extension, ", ".join(MEDIA_TYPES))
        size = _size(parts[1], *region[2:])
        quality = "default" if quality == "color" else quality
        return cls(region, size, bool(turn[1]), int(turn[2]) % 360, quality, extension)

    @property
    def name(self) -> str:
        numbers = "-".join(map(str, (*self.region, *self.size, self.rotation)))
        return f"{numbers}{'m' * self.is_mirrored}-{self.quality}.{self.extension}"

    def is_listed(self, width: int, height: int) -> bool:
        """Says whether `describe` offers it. Only these are kept, so the cache has a bound."""
        if self[2:] != (False, 0, "default", "jpg"):
            return False
        x, y, across, down = self.region
        for scale in scale_factors(width, height):
            step = TILE * scale
            tile = min(step, width - x), min(step, height - y)
            is_tile = not (x % step or y % step) and (across, down) == tile
            fits = abs(self.size[0] - across / scale) < 2 and abs(self.size[1] - down / scale) < 2
            if fits and (is_tile or (across, down) == (width, height)):
                return True
        return (across, down) == (width, height) and self.size == largest_size(width, height)


def scale_factors(width: int, height: int) -> list[int]:
    return [2**level for level in range(((max(width, height) - 1) // TILE).bit_length() + 1)]


def largest_size(width: int, height: int) -> tuple[int, int]:
    return _within(width, height, MAX_SIDE, MAX_SIDE)


def describe(service: str, width: int, height: int) -> dict[str, Any]:
    """Returns the `info.json` of the service with this address."""
    scales = scale_factors(width, height)
    sizes = [(math.ceil(width / scale), math.ceil(height / scale)) for scale in reversed(scales)]
    return {
        "@context": "http://iiif.io/api/image/3/context.json",
        "id": service,
        "type": "ImageService3",
        "protocol": "http://iiif.io/api/image",
        "profile": "level2",
        "width": width,
        "height": height,
        "maxWidth": MAX_SIDE,
        "maxHeight": MAX_SIDE,
        "sizes": [{"width": w, "height": h} for w, h in sizes if max(w, h) <= MAX_SIDE],
        "tiles": [{"width": TILE, "height": TILE, "scaleFactors": scales}],
        "extraFormats": ["webp"],
        "extraQualities": list(_QUALITIES[1:]),
        "extraFeatures": ["mirroring"],
    }


def _region(given: str, width: int, height: int) -> Region:
    if given == "full":
        return 0, 0, width, height
    if given == "square":
        side = min(width, height)
        return (width - side) // 2, (height - side) // 2, side, side
    x = y = across = down = 0
    if found := _PIXELS.fullmatch(given):
        x, y, across, down = map(int, found.groups())
    elif found := _PERCENTS.fullmatch(given):
        shares = zip(found.groups(), (width, height) * 2, strict=True)
        x, y, across, down = (round(float(share) * whole / 100) for share, whole in shares)
    if not (across and down and x < width and y < height):
        hint = f"full, square, pct:x,y,w,h, or x,y,w,h within {width} by {height} pixels"
        raise _faulty("region", given, hint)
    return x, y, min(across, width - x), min(down, height - y)


def _size(given: str, width: int, height: int) -> tuple[int, int]:
    found, most, size = _SIZE.fullmatch(given), largest_size(width, height), (0, 0)
    if given in ("max", "full"):
        size = most
    elif found and found[1]:
        size = round(width * float(found[1]) / 100), round(height * float(found[1]) / 100)
    elif found and found[3] and found[4]:
        size = int(found[3]), int(found[4])
        if found[2] and all(size):
            size = _within(width, height, min(size[0], MAX_SIDE), min(size[1], MAX_SIDE))
    elif found and found[3] and not found[2]:
        size = int(found[3]), max(1, round(height * int(found[3]) / width))
    elif found and found[4] and not found[2]:
        size = max(1, round(width * int(found[4]) / height)), int(found[4])
    if not (0 < size[0] <= min(width, MAX_SIDE) and 0 < size[1] <= min(height, MAX_SIDE)):
        raise _faulty("size", given, f"max, or one such as {most[0]}, that is no larger than that")
    return size


def _within(width: int, height: int, across: int, down: int) -> tuple[int, int]:
    scale = min(1, across / width, down / height)
    return max(1, round(width * scale)), max(1, round(height * scale))


def _faulty(what: str, given: str, hint: str) -> InputError:
    return InputError(f"the image service does not take the {what} {cited(given)}", hint)
