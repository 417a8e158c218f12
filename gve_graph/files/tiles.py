"""Cuts tiles from a local image, and keeps them in the image folder.

The first request turns the image into a TIFF that holds it in tiles at every scale. Any region can
then be read without decoding the rest.
"""

import json
import tempfile
import threading
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from gve_graph.files.image_files import open_image
from gve_graph.files.image_folder import ImageFolder
from gve_graph.files.saving import atomic_write, unwritable
from gve_graph.files.tile_requests import TILE, TileRequest
from gve_graph.model.errors import InputError

OVERVIEW = "full/max/0/default.jpg"
"""The path of the one large picture of the whole that `static_tiles` makes."""

_OPTIONS: dict[str, dict[str, Any]] = {"jpg": {"Q": 85}, "png": {}, "webp": {"Q": 85}}
_LARGEST_STATIC = 1_200
_DECODING = threading.Semaphore(2)
"""Some formats can only be decoded whole, so this bounds the memory."""


def tile(folder: ImageFolder, sha256: str, request: TileRequest, *, keep: bool) -> bytes:
    cached = folder.tiles(sha256) / request.name
    with suppress(OSError):
        return cached.read_bytes()
    import pyvips

    try:
        content = _cut(_pyramid(folder, sha256), request)
    except pyvips.Error:
        raise _damaged() from None
    except OSError as error:
        raise unwritable(cached.parent, error) from None
    if keep:
        with suppress(OSError), atomic_write(cached) as file:
            file.write(content)
    return content


def overview_size(width: int, height: int) -> tuple[int, int]:
    """Returns the size of the picture at `OVERVIEW`."""
    scale = min(1, _LARGEST_STATIC / max(width, height, 1))
    return max(1, round(width * scale)), max(1, round(height * scale))


def static_tiles(file: Path, address: str) -> Iterator[tuple[str, bytes]]:
    """Yields the paths and contents of a IIIF image service of level 0 at this address."""
    import pyvips

    with tempfile.TemporaryDirectory(prefix="gve-tiles-") as name:
        folder = Path(name) / "tiles"
        try:
            image = _as_shown(file)
            options = {"tile_size": TILE, "overlap": 0, "Q": 82, "keep": "none"}
            image.dzsave(str(folder), layout="iiif3", **options)
            across, down = overview_size(image.width, image.height)
            whole = _as_shown(file).thumbnail_image(across, height=down, size="force")
            (folder / OVERVIEW).parent.mkdir(parents=True, exist_ok=True)
            whole.write_to_file(str(folder / OVERVIEW), Q=82, keep="none")
        except pyvips.Error:
            raise _damaged() from None
        info = json.loads((folder / "info.json").read_bytes())
        info |= {"id": address, "maxWidth": _LARGEST_STATIC, "maxHeight": _LARGEST_STATIC}
        yield "info.json", json.dumps(info, indent=1).encode()
        for tile_file in sorted(folder.rglob("*.jpg")):
            yield tile_file.relative_to(folder).as_posix(), tile_file.read_bytes()


def _damaged() -> InputError:
    return InputError(
        "the image is damaged, so it cannot be shown", "add it again, from a sound file"
    )


def _pyramid(folder: ImageFolder, sha256: str) -> Path:
    from filelock import FileLock

    path = folder.tiles(sha256) / "pyramid.tif"
    if path.exists():
        return path
    path.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(path.with_suffix(".lock")), _DECODING:
        if not path.exists():
            draft = path.with_suffix(".part")
            image = _as_shown(folder.path(sha256))
            # libvips refuses to read a file whose tiles are much larger than its image.
            side = TILE if max(image.width, image.height) > TILE // 2 else TILE // 2
            tiling = {"tile": True, "tile_width": side, "tile_height": side, "pyramid": True}
            image.tiffsave(str(draft), compression="jpeg", Q=92, keep="none", **tiling)
            draft.replace(path)
    return path


def _as_shown(path: Path) -> Any:
    """Returns the image upright, with 8 bits a channel, on white where it is transparent."""
    import pyvips

    image = open_image(path, access="sequential")
    if image.get_typeof("orientation") and image.get("orientation") > 1:
        image = open_image(path).autorot()
    is_grey = image.interpretation in ("b-w", "grey16")
    if image.get_typeof("icc-profile-data") and not is_grey:
        with suppress(pyvips.Error):
            image = image.icc_transform("srgb", embedded=True)
    image = image.colourspace("b-w" if is_grey else "srgb")
    if image.hasalpha():
        image = image.flatten(background=255)
    return image[: 1 if is_grey else 3].cast("uchar")


def _cut(pyramid: Path, request: TileRequest) -> bytes:
    (x, y, width, height), (across, down) = request.region, request.size
    image = open_image(pyramid)
    shrink = min(width // across, height // down)
    level = min(shrink.bit_length(), image.get_n_pages()) - 1
    image = open_image(pyramid, page=level) if level else image
    left, top = min(x >> level, image.width - 1), min(y >> level, image.height - 1)
    right = min(max((x + width) >> level, left + 1), image.width)
    bottom = min(max((y + height) >> level, top + 1), image.height)
    image = image.crop(left, top, right - left, bottom - top)
    if (image.width, image.height) != request.size:
        image = image.thumbnail_image(across, height=down, size="force")
    image = image.fliphor() if request.is_mirrored else image
    image = image.rot(f"d{request.rotation}")
    if request.quality != "default":
        image = image.colourspace("b-w")
    if request.quality == "bitonal":
        image = image > 127
    extension = request.extension
    return bytes(image.write_to_buffer(f".{extension}", keep="none", **_OPTIONS[extension]))
