"""Turns what a user names into images, and decides which of a work's parts gets which."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath
from urllib.parse import unquote

from gve_graph.files.image_files import IMAGE_SUFFIXES, ImageFile, measure
from gve_graph.files.json_text import parse_json
from gve_graph.files.source_file import SourceFile
from gve_graph.formats.iiif.reading import parse_manifest
from gve_graph.model.errors import InputError, LimitError, Location, NotFoundError, cited
from gve_graph.model.images import MAX_IMAGES, Image, at_address, next_key
from gve_graph.model.works import natural_order


@dataclass(slots=True)
class GivenImages:
    """Images that wait for their keys. None holds the place of a canvas that has no image."""

    warn: Callable[[str], None]
    images: list[Image | None] = field(default_factory=list)
    files: dict[str, ImageFile] = field(default_factory=dict)

    def take_address(self, address: str, service: bool | None) -> None:
        image = at_address("1", address, is_service=service)
        name = unquote(address.partition("?")[0].removesuffix("/info.json").rstrip("/"))
        name = name.rpartition("/")[2]
        if service is None and (name.lower().endswith(".json") or name == "manifest"):
            problem = f"{cited(address, 80)} seems to be a manifest, and no address is ever fetched"
            raise InputError(problem, "save the manifest as a file, and name that")
        self.images.append(replace(image, label=PurePosixPath(name).stem))

    def take_path(self, path: Path) -> None:
        """Takes an image, a manifest, or the images of a folder in natural order."""
        if not os.path.isdir(path):  # noqa: PTH112 - unlike Path.is_dir, it never raises
            self.take_file(path, str(path))
            return
        names = (each.name for each in path.glob("[!.]*") if each.suffix.lower() in IMAGE_SUFFIXES)
        if not (found := sorted(names, key=natural_order)):
            problem = f"the folder has no file that ends in {', '.join(IMAGE_SUFFIXES)}"
            raise InputError(problem, "name the files themselves", Location(str(path)))
        for name in found:
            self.take_file(path / name, str(path / name))

    def take_file(self, file: ImageFile, path: str) -> None:
        if _is_json(file):
            source = SourceFile(path, file) if isinstance(file, bytes) else SourceFile.open(file)
            document = parse_json(source.text(), Location(path))
            manifest = parse_manifest(document, Location(path), lambda p: self.warn(f"{path}: {p}"))
            self.images += [canvas.image for canvas in manifest.canvases]
            return
        found = measure(file, path, decode=True)
        name = Path(path).name.encode(errors="replace").decode()
        if found.has_more_pages:
            self.warn(f"{path}: the file has several pages, and only the first is shown")
        self.files[found.sha256] = file
        size = found.width, found.height
        self.images.append(Image("1", Path(name).stem, *size, found.sha256, name=name))

    def describe(self, label: str | None, size: tuple[int, int] | None) -> None:
        """Gives the only image a label, and a remote one its size."""
        if label is None and size is None:
            return
        if len(self.images) != 1 or (image := self.images[0]) is None:
            raise InputError("a label or a size is for one image", "add the images one by one")
        if size and (image.sha256 or min(size) < 1):
            raise InputError("this size cannot be given", "pixels above 0, for a remote image")
        width, height = size or (image.width, image.height)
        label = image.label if label is None else label.strip()
        self.images[0] = replace(image, label=label, width=width, height=height)


def _is_json(file: ImageFile) -> bool:
    start = file[:200] if isinstance(file, bytes) else b""
    if isinstance(file, Path):
        with suppress(OSError, ValueError), file.open("rb") as opened:
            start = opened.read(200)
    return start.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{")


def find_image(images: Sequence[Image], name: str | None, snapshot: str) -> Image:
    """Finds an image by its key, or else by its label or file name. None names the only one."""
    hint = f"`gve image list {snapshot}` shows the keys"
    fitting = [image for image in images if image.key == name]
    fitting = fitting or [image for image in images if name in (None, image.label, image.name)]
    if not fitting:
        raise NotFoundError(f"{snapshot} has no image{f' {cited(name)}' if name else ''}", hint)
    if fitting[1:]:
        raise InputError(
            f"{len(fitting):,} images of {snapshot} fit", f"name one by its key; {hint}"
        )
    return fitting[0]


def with_images(
    old: Sequence[Image], new: Iterable[Image], instead_of: Image | None = None
) -> tuple[tuple[Image, ...], list[str]]:
    """Adds images, and returns all with the keys of the new ones.

    One that is there already stays as it is, and one that was missing gets its place and its zones.
    """
    images, keys = list(old), []
    places = {source: n for n, image in enumerate(old) if (source := _source(image))}
    missing = {_stem(i.name): n for n, i in reversed(list(enumerate(old))) if i.is_missing}
    free = int(next_key(old))
    for image in new:
        place = missing.pop(_stem(image.name), None) if image.name else None
        place = images.index(instead_of) if instead_of else place
        if place is not None:
            was = images[place]
            label = was.label or image.label
            name = was.name if _stem(was.name) == _stem(image.name) else image.name
            images[place] = replace(image, key=was.key, label=label, name=name, marks=was.marks)
        elif (place := places.get(_source(image))) is None:
            place, free = len(images), free + 1
            images.append(replace(image, key=str(free - 1)))
        places[_source(image)] = place
        keys.append(images[place].key)
    if len(images) > MAX_IMAGES:
        raise LimitError(f"a snapshot may have {MAX_IMAGES:,} images", "divide it into a work")
    return tuple(images), keys


def share_out(
    images: Sequence[Image | None],
    parts: Mapping[str, tuple[str, Sequence[Image]]],
    skip: int | None,
    warn: Callable[[str], None],
) -> dict[str, list[Image]]:
    """Pairs images with parts, each given by its ID with its label and its present images.

    Names and labels decide, unless they agree with the order or `skip` asks for that.
    """
    ids = list(parts)
    pairs = _by_name(images, parts) if skip is None else {}
    is_in_order = len(images) == len(ids) and all(ids[n] == part for n, part in pairs.items())
    if skip is not None or is_in_order:
        pairs = dict(zip(range(skip or 0, len(images)), ids, strict=False))
    if not pairs:
        raise InputError(
            f"{len(images):,} images do not fit {len(ids):,} parts, by labels or by number",
            "--skip N, to pass over N images and give the rest to the parts in order",
        )
    shares: dict[str, list[Image]] = {}
    for number, part in pairs.items():
        if image := images[number]:
            shares.setdefault(part, []).append(image)
    if left := [image for n, image in enumerate(images) if image and n not in pairs]:
        warn(f"images without a part: {len(left):,}, such as {cited(left[0].label)}")
    if bare := [part for part in ids if part not in shares and not parts[part][1]]:
        warn(f"parts without an image: {len(bare):,}, such as {bare[0]}")
    return shares


def _by_name(
    images: Sequence[Image | None], parts: Mapping[str, tuple[str, Sequence[Image]]]
) -> dict[int, str]:
    """A missing file's name counts first, then a part's label, and then its name."""
    tables: list[dict[str, set[str]]] = [{}, {}, {}]
    for part, (label, own) in parts.items():
        named = [_stem(i.name) for i in own if i.name], [label], [part.partition("/")[2]]
        for table, names in zip(tables, named, strict=True):
            for name in filter(None, map(_folio, names)):
                table.setdefault(name, set()).add(part)
    pairs = {}
    for number, image in enumerate(images):
        fitting = (table.get(_folio(image.label), ()) for table in tables if image)
        if len(found := list(next(filter(None, fitting), ()))) == 1:
            pairs[number] = found[0]
    return pairs


def _folio(label: str) -> str:
    """Spells `Fol. 05r` as `5r`."""
    word, _, rest = label.casefold().replace(".", ". ", 1).partition(" ")
    has_word = word.rstrip(".") in ("f", "fol", "folio", "p", "page", "bl", "s") and rest.strip()
    plain = (rest if has_word else label.casefold()).replace(" ", "")
    return plain.lstrip("0") or plain


def _source(image: Image) -> str:
    return image.sha256 or image.url or image.service


def _stem(name: str) -> str:
    """A document often names an image without its extension, or in another format."""
    name = name.replace("\\", "/").rpartition("/")[2].casefold()
    stem, dot, suffix = name.rpartition(".")
    return stem if dot + suffix in (*IMAGE_SUFFIXES, ".jp2", ".gif", ".bmp") else name
