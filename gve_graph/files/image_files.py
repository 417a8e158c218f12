"""Checks and measures an image file. Unless it is asked to, this decodes no pixels."""

import hashlib
import io
from pathlib import Path
from typing import Any, NamedTuple

from gve_graph.model.errors import InputError, LimitError, Location
from gve_graph.model.limits import MAX_IMAGE_BYTES, MAX_IMAGE_PIXELS

IMAGE_SUFFIXES = (".jpg", ".jpeg", ".png", ".tif", ".tiff", ".webp")
ImageFile = Path | bytes

_HINT = "a JPEG, PNG, TIFF or WebP file"
_ENDS = {"jpeg": b"\xff\xd9", "png": b"IEND"}
_PIXELS_DECODED_AT_ONCE = 40_000_000
_TURNED = (5, 6, 7, 8)
"""The EXIF orientations that exchange width and height."""


class Measured(NamedTuple):
    sha256: str
    width: int
    height: int
    has_more_pages: bool = False


def kind_of(start: bytes) -> str | None:
    """Tells an image's format from its first 12 bytes."""
    if start.startswith(b"\xff\xd8\xff"):
        return "jpeg"
    if start.startswith(b"\x89PNG\r\n\x1a\n"):
        return "png"
    if start.startswith((b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")):
        return "tiff"
    return "webp" if start.startswith(b"RIFF") and start[8:12] == b"WEBP" else None


def open_image(file: ImageFile, **options: Any) -> Any:
    """Opens a file with the loader of its format alone, so libvips tries none of its others."""
    import pyvips

    pyvips.cache_set_max(0)
    if isinstance(file, bytes):
        return getattr(pyvips.Image, f"{kind_of(file[:12])}load_buffer")(file, **options)
    with file.open("rb") as opened:
        kind = kind_of(opened.read(12))
        if kind is None:
            raise pyvips.Error("the file is no image")
        source = pyvips.Source.new_from_descriptor(opened.fileno())
    return getattr(pyvips.Image, f"{kind}load_source")(source, **options)


def upright_size(image: Any) -> tuple[int, int]:
    """Returns the size as a browser shows it, which turns a photograph as its camera noted."""
    is_turned = image.get_typeof("orientation") and image.get("orientation") in _TURNED
    return (image.height, image.width) if is_turned else (image.width, image.height)


def measure(file: ImageFile, name: str, *, decode: bool = False) -> Measured:
    """Refuses what is no image or is past the limits. `name` is what messages call the file.

    The pixels are checked too with `decode`, or if the file does not end as its format should.
    """
    where = Location(name)
    try:
        with io.BytesIO(file) if isinstance(file, bytes) else file.open("rb") as opened:
            if (kind := kind_of(opened.read(12))) is None:
                raise InputError("the file is no image", _HINT, where)
            if (size := opened.seek(0, io.SEEK_END)) > MAX_IMAGE_BYTES:
                problem = f"the image is larger than {MAX_IMAGE_BYTES // 10**6:,} MB"
                raise LimitError(problem, "save it as a JPEG, or scale it down", where)
            opened.seek(max(size - 64, 0))
            is_whole = _ENDS.get(kind, b"") in opened.read()
            found = _inspect(file, where, decode=decode, is_whole=is_whole)
            opened.seek(0)
            return Measured(hashlib.file_digest(opened, "sha256").hexdigest(), *found)
    except (OSError, ValueError) as error:
        problem = f"the file cannot be read: {getattr(error, 'strerror', error)}"
        raise InputError(problem, "check the path", where) from None


def _inspect(
    file: ImageFile, where: Location, *, decode: bool, is_whole: bool
) -> tuple[int, int, bool]:
    import pyvips

    try:
        image = open_image(file, access="sequential", fail_on="truncated")
        width, height = upright_size(image)
        if width * height > MAX_IMAGE_PIXELS:
            problem = f"the image has {width:,} by {height:,} pixels"
            hint = f"scale it down to {MAX_IMAGE_PIXELS // 10**6} megapixels or less"
            raise LimitError(problem, hint, where)
        loader = image.get("vips-loader")
        is_held_whole = image.get_typeof("interlaced") or loader.startswith("webp")
        if is_held_whole and width * height > _PIXELS_DECODED_AT_ONCE:
            if not is_whole:
                raise pyvips.Error("the file is cut off")
        elif decode or not is_whole:
            image.avg()
        # The further pages of many a TIFF are only smaller copies of the first.
        is_paged = loader.startswith("tiff") and image.get_n_pages() > 1
        return width, height, is_paged and open_image(file, page=1).width > image.width * 0.6
    except pyvips.Error:
        raise InputError("the image is damaged", _HINT, where) from None
