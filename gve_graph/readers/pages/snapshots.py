"""Makes a snapshot of a page: its text and operations, its markup, its image and its zones."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path, PureWindowsPath

from gve_graph.files.image_files import IMAGE_SUFFIXES
from gve_graph.files.neighbours import Among, Neighbours
from gve_graph.files.source_file import SourceFile
from gve_graph.model.chain.segments import END
from gve_graph.model.errors import InputError, cited
from gve_graph.model.images import Box, Image, is_address, parse_points, zone_markup
from gve_graph.model.markup.overflow import OverflowLayers, numbered
from gve_graph.model.snapshot import Heading, Snapshot
from gve_graph.model.stated_markup import Markup, MarkupSet, Placed, Stated
from gve_graph.readers.pages.layout import Holder, Page, Tag
from gve_graph.readers.pages.passages import Written, joined
from gve_graph.readers.pages.revisions import Revisions, is_revision

LAYOUT, TAGS = "layout", "tags"

_KEY = "1"
_NOT_IN_NAME = re.compile(r"\W+")
_SAME_SHAPE = 0.03


def snapshot_of(page: Page, source: SourceFile, *, has_image: bool = True) -> Snapshot:
    """Without `has_image`, no file is looked for, and the page's image is missing."""
    written = joined(page.lines)
    revisions = Revisions(written.text, [*filter(is_revision, written.tags)], source.path)
    items = _layout(written, revisions)
    items += _tags(written, revisions, len(items) + 1)
    images: tuple[Image, ...] = ()
    image = _image(page, source) if has_image else _missing(page, Image(_KEY))
    if image:
        images = (image,)
        items += _zones(page, written, revisions, source, len(items) + 1)
    markup = MarkupSet(items) if items else None
    return Snapshot(revisions.base, revisions.operations, Heading(images=images), markup=markup)


def _layout(written: Written, revisions: Revisions) -> list[Placed]:
    """A holder whose lines the reading order divides is one markup for each run of them."""
    found: list[tuple[Markup, list[int]]] = []
    around: list[tuple[Holder, int]] = []
    for start, line in written.lines:
        end, depth = start + len(line.text), 0
        while (
            depth < min(len(around), len(line.holders)) and around[depth][0] is line.holders[depth]
        ):
            found[around[depth][1] - 1][1][1] = end
            depth += 1
        del around[depth:]
        for holder in (*line.holders[depth:], Holder("line", line.attributes)):
            parents = {LAYOUT: around[-1][1]} if around else {}
            markup = Markup(
                holder.name, (LAYOUT,), holder.attributes, False, len(found) + 1, parents
            )
            found.append((markup, [start, end]))
            around.append((holder, markup.number))
    return [(markup, Stated(revisions.spans(*ends))) for markup, ends in found]


def _tags(written: Written, revisions: Revisions, first: int) -> Iterator[Placed]:
    def names() -> Iterator[str]:
        yield TAGS
        yield from numbered(TAGS)

    layers = OverflowLayers(names())
    around: dict[str, list[tuple[Tag, int]]] = {}
    tags = sorted((t for t in written.tags if not is_revision(t)), key=lambda t: (t.start, -t.end))
    for number, tag in enumerate(tags, first):
        layer = layers.place([(tag.start, tag.end)])
        stack = around.setdefault(layer, [])
        while stack and stack[-1][0].end <= tag.start:
            stack.pop()
        parents = {layer: stack[-1][1]} if stack else {}
        stack.append((tag, number))
        annotations = {_name(key): value for key, value in tag.attributes.items()}
        markup = Markup(
            _name(tag.name), (layer,), annotations, tag.start == tag.end, number, parents
        )
        if tag.start < tag.end:
            yield markup, Stated(revisions.spans(tag.start, tag.end))
        else:
            is_last = tag.start == len(written.text)
            yield markup, Stated(before=END if is_last else revisions.node(tag.start))


def _name(name: str) -> str:
    """Gives a name that XML and TAGML can both write."""
    name = _NOT_IN_NAME.sub("_", name)
    return name if name[:1].isalpha() or name[:1] == "_" else f"_{name}"


def _zones(
    page: Page, written: Written, revisions: Revisions, source: SourceFile, number: int
) -> Iterator[Placed]:
    frame = Box(0, 0, page.width, page.height) if min(page.width, page.height) > 0 else None
    if not (frame or page.is_in_pixels):
        source.warn("no zones: the page has no size, and its positions are not in pixels")
        return
    for start, line in written.lines:
        if not line.outline:
            continue
        try:
            markup = zone_markup(_KEY, parse_points(line.outline), frame)
        except (InputError, ValueError):
            problem = f"{cited(line.outline)} is not three or more points"
            source.warn(f"line without a zone: {problem}", line.source_line)
            continue
        markup.number, markup.parents = number, {}
        number += 1
        yield markup, Stated(revisions.spans(start, start + len(line.text)))


def _image(page: Page, source: SourceFile) -> Image | None:
    among = source.among or (None if source.stands_alone else Among(Neighbours()))
    stated = "" if is_address(page.image) else page.image
    name = PureWindowsPath(stated).name
    path = among and (among.image or among.neighbours.find_image(Path(source.path), stated))
    if among and path:
        image = source.offer_image(among.neighbours.file(path), path.name, _KEY, path.stem)
        if not image.is_missing:
            _compare_shapes(page, image, source)
            return image
    addresses = (page.image, among.address if among else "", page.address)
    url = next(filter(is_address, addresses), "")
    if Path(name).suffix.lower() not in ("", *IMAGE_SUFFIXES):
        problem = f"{cited(name, 80)} is needed as a JPEG, PNG, TIFF or WebP file of that name"
    elif name and not among:
        problem = f"{cited(name, 80)} is not in the upload; a zip can hold the page with its image"
    elif name:
        problem = f"{cited(name, 80)} is neither beside the file nor in the folder above"
    else:
        problem = "the file names none"
    absent = _missing(page, Image(_KEY, PureWindowsPath(name).stem, url=url, name=name))
    if absent and (name or not url):
        source.warn(f"missing image: {problem}{', so its address is used' * bool(url)}")
    return absent


def _missing(page: Page, image: Image) -> Image | None:
    """An image that is not at hand still holds the zones, for the day when it is added."""
    if not (image.name or image.url or any(line.outline for line in page.lines)):
        return None
    if page.is_in_pixels and min(page.width, page.height) > 0:
        return replace(image, width=round(page.width), height=round(page.height))
    return image


def _compare_shapes(page: Page, image: Image, source: SourceFile) -> None:
    if min(page.width, page.height) <= 0:
        return
    if abs(image.width * page.height / (image.height * page.width) - 1) > _SAME_SHAPE:
        sizes = f"{image.width} by {image.height}, and the page {page.width:g} by {page.height:g}"
        source.warn(f"image of another shape: {image.name} is {sizes}, so zones may not fit")
