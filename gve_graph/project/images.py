"""The methods of `project.images`, which keep page images and their zones, and cut tiles."""

from __future__ import annotations

import builtins
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from gve_graph.files import PathLike, tiles
from gve_graph.files.image_files import open_image, upright_size
from gve_graph.files.tile_requests import TileRequest, describe
from gve_graph.model import names
from gve_graph.model.errors import InputError, NotFoundError, cited
from gve_graph.model.images import Box, Image, Point, is_zone, zone_markup
from gve_graph.model.markup.zones import touched_by, with_revised
from gve_graph.model.run.markup_placing import Placer
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Heading
from gve_graph.model.spans import Span, join_spans
from gve_graph.model.stated_markup import Markup, Seen, Stated
from gve_graph.project.access import Subject
from gve_graph.project.image_records import ImageInfo, ZoneInfo, image_infos, zone_infos
from gve_graph.project.image_sources import GivenImages, find_image, share_out, with_images
from gve_graph.project.markup import addressed_ranges
from gve_graph.project.works import Works
from gve_graph.store.headings import read_heading
from gve_graph.store.reading import missing_snapshot
from gve_graph.store.writing import EditResult


class Images(Subject):
    """The methods of `project.images` add, list and remove page images and the zones on them.

    An image is named by its key, or else by its label or its file's name.
    """

    @property
    def folder(self) -> Path:
        """This is the folder in which local images are kept."""
        return self._access.settings.image_folder

    def list(self, snapshot: str) -> builtins.list[ImageInfo]:
        """List a snapshot's images in their order.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
        """
        chain = self._access.chain(snapshot)
        return image_infos(names.snapshot_id(snapshot), chain, self._access.image_folder())

    def add(
        self,
        snapshot: str,
        *sources: PathLike | tuple[str, bytes],
        label: str | None = None,
        service: bool | None = None,
        size: tuple[int, int] | None = None,
        instead_of: str | None = None,
    ) -> builtins.list[ImageInfo]:
        """Add images after those that a snapshot has, all of them or none.

        A file with the name of a missing image takes that one's place, and has its zones.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            *sources: Each is the path of an image, of a folder of images or of a IIIF manifest, a
                file's name with its bytes, or an address. An address is never fetched.
            label: What the image is called, if there is only one. The default is its file's name.
            service: Whether addresses are IIIF image services. By default one is if it ends in
                `info.json`, in `.jp2` or in no extension.
            size: The width and height of a remote image, in pixels.
            instead_of: An image whose place and zones the new one takes, such as a poorer scan.

        Returns:
            The images that were added, or were there already.
        """
        name, given = names.snapshot_id(snapshot), self._given(sources, service)
        names.check_text(label or "", "the label")
        given.describe(label, size)
        new, keys = [image for image in given.images if image], builtins.list[str]()
        if not new or (instead_of is not None and new[1:]):
            raise InputError(f"{len(new):,} images are given", "a file, an address or a manifest")

        def change(old: Heading) -> Heading:
            was = None if instead_of is None else find_image(old.images, instead_of, name)
            images, keys[:] = with_images(old.images, new, was)
            named = (replace(i, label=new[0].label) if i.key in keys else i for i in images)
            return replace(old, images=images if label is None else tuple(named))

        with self._access.image_folder().keeping(name.partition("/")[0], given.files):
            self._access.writer().describe({name: change}, "image")
        return [info for info in self.list(name) if info.key in keys]

    def add_to_work(
        self,
        work: str,
        *sources: PathLike | tuple[str, bytes],
        service: bool | None = None,
        skip: int | None = None,
    ) -> dict[str, builtins.list[ImageInfo]]:
        """Give a work's parts their images, all of them or none.

        An image goes to the part that lacks a file of its name, or that has its label or its name.
        If there are as many images as parts and no label says otherwise, they are paired in order.

        Args:
            work: The work's ID, as `corpus/name`.
            *sources: The images, as for `add`. Usually this is one manifest or one folder.
            service: Whether addresses are IIIF image services, as for `add`.
            skip: Pass over this many images, and pair the rest in order, whatever their labels.

        Returns:
            The images that each part was given, by the part's ID.
        """
        if skip is not None and skip < 0:
            raise InputError(f"{skip} images cannot be passed over", "0 or more")
        access = replace(self._access, author=replace(self._access.author, expects=None))
        contents, given = Works(access).show(work), self._given(sources, service)
        labels = {part.snapshot: part.label for part in contents.parts}
        rows = access.connection().rows("read/headings", ids=[*labels])
        present = {row["id"]: read_heading(row).images for row in rows}
        parts = {part: (label, present.get(part, ())) for part, label in labels.items()}
        shares = share_out(given.images, parts, skip, access.progress.warn)
        keys: dict[str, builtins.list[str]] = {}

        def change(part: str, old: Heading) -> Heading:
            images, keys[part] = with_images(old.images, shares[part])
            return replace(old, images=images)

        used = {image.sha256 for images in shares.values() for image in images}
        files = {sha256: file for sha256, file in given.files.items() if sha256 in used}
        with access.image_folder().keeping(contents.id.partition("/")[0], files):
            access.writer().describe({part: partial(change, part) for part in shares}, "image")
        listed = Images(access).list
        return {part: [i for i in listed(part) if i.key in keys[part]] for part in shares}

    def remove(self, snapshot: str, *images: str) -> builtins.list[ImageInfo]:
        """Remove images with their zones, all of them or none. The history still has them.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            *images: The images. None need be named if the snapshot has only one.

        Returns:
            The images that were removed.
        """
        name, own = names.snapshot_id(snapshot), builtins.list[Image]()
        folder = self._access.image_folder()

        def work(runner: Runner, _: int) -> EditResult[builtins.list[ImageInfo]]:
            named = [find_image(own, str(each), name) for each in images]
            gone = {image.key: image for image in named or [find_image(own, None, name)]}
            items = runner.chain.marking.items.values()
            marks = [m for m in items if is_zone(m) and m.annotations["image"] in gone]
            keys = [markup.annotations["image"] for markup in marks]
            runner.marker.remove([markup.number for markup in marks])
            own[:] = [image for image in own if image.key not in gone]
            infos = [ImageInfo.of(name, i, keys.count(key), folder) for key, i in gone.items()]
            return EditResult(infos, "remove " + ", ".join(i.label or i.key for i in infos))

        return self._access.writer().edit(name, "image", work, images=own)

    def zones(self, snapshot: str, image: str | None = None) -> builtins.list[ZoneInfo]:
        """List zones by their numbers.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            image: The only image whose zones are listed.
        """
        chain = self._access.chain(snapshot)
        own = chain.heading.images
        return zone_infos(chain, own if image is None else [find_image(own, image, snapshot)])

    def add_zone(
        self,
        snapshot: str,
        address: str | None = None,
        *,
        operation: str | None = None,
        box: Sequence[float] | None = None,
        points: Sequence[Point] | None = None,
        image: str | None = None,
        frame: Sequence[float] | None = None,
        version: str | None = None,
    ) -> ZoneInfo:
        """Tie a passage, or an operation's characters, to a rectangle or a polygon on an image.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            address: The passage, as in an operation, such as `3x7`, or just its words. Text that
                was struck or added inside it belongs to the zone too.
            operation: In place of an address, an operation's ID or the tag of its version. The
                zone then holds what that removed, added or moved.
            box: The rectangle, as `(x, y, width, height)`.
            points: In place of a box, the corners `(x, y)` of a polygon.
            image: The image. It need not be named if the snapshot has only one.
            frame: The box that the whole image fills in these coordinates, such as `(0, 0, 1, 1)`
                for fractions. By default they are the image's pixels.
            version: The tag or stage of the version that the address refers to. The default is the
                latest version.
        """
        if (address is None) == (operation is None):
            raise InputError("a zone is for a passage or for an operation", "name one of the two")
        corners = _corners(box, points)
        name, own = names.snapshot_id(snapshot), builtins.list[Image]()

        def work(runner: Runner, _: int) -> EditResult[ZoneInfo]:
            on = find_image(own, image, name)
            markup = zone_markup(on.key, corners, _frame(frame, on, corners))
            spans = _passage(runner, address, version) if address is not None else ()
            spans = spans or _revised(runner, operation or "")
            number = runner.mark([(markup, Stated(spans))])[0].number
            (info,) = zone_infos(runner.chain, own, [number])
            return EditResult(info, f"add zone on {cited(info.text)}")

        return self._access.writer().edit(name, "image", work, images=own)

    def remove_zone(self, snapshot: str, *numbers: int) -> builtins.list[ZoneInfo]:
        """Remove zones, all of them or none.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            *numbers: The zones' numbers, as `zones` gives them.

        Returns:
            The zones that were removed.
        """
        name, own = names.snapshot_id(snapshot), builtins.list[Image]()
        hint = f"`gve image zone list {snapshot}` shows the numbers"
        if not numbers:
            raise InputError("no zone's number is given", hint)

        def work(runner: Runner, _: int) -> EditResult[builtins.list[ZoneInfo]]:
            infos = zone_infos(runner.chain, own, numbers)
            for number in set(numbers) - {info.number for info in infos}:
                raise NotFoundError(f"{snapshot} has no zone {number!r}", hint)
            runner.marker.remove(numbers)
            summary = "; ".join(f"zone on {cited(info.text)}" for info in infos[:20])
            return EditResult(infos, f"remove {summary}")

        return self._access.writer().edit(name, "image", work, images=own)

    def service(self, snapshot: str, key: str, address: str) -> dict[str, Any]:
        """Describe a local image as the `info.json` of the IIIF Image API 3 does.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            key: The image's key.
            address: The address at which the service is reached.
        """
        image = self._local(snapshot, key)
        return describe(address, image.width, image.height)

    def tile(self, snapshot: str, key: str, request: str = "full/max/0/default.jpg") -> bytes:
        """Cut a region from a local image, and return it as a file.

        Args:
            snapshot: The snapshot's ID, as `corpus/name`.
            key: The image's key.
            request: `region/size/rotation/quality.format`, as in the IIIF Image API 3.
        """
        image = self._local(snapshot, key)
        parsed = TileRequest.parse(request, image.width, image.height)
        keep = parsed.is_listed(image.width, image.height)
        return tiles.tile(self._access.image_folder(), image.sha256, parsed, keep=keep)

    def _given(
        self, sources: Sequence[PathLike | tuple[str, bytes]], service: bool | None
    ) -> GivenImages:
        given = GivenImages(self._access.progress.warn)
        for source in sources:
            if isinstance(source, tuple):
                given.take_file(source[1], source[0].replace("\\", "/").rpartition("/")[2])
            elif isinstance(source, str) and "://" in source:
                given.take_address(source, service)
            else:
                given.take_path(Path(source))
        return given

    def _local(self, snapshot: str, key: str) -> Image:
        """Finds a local image. It has the size of its file, since a recipe may state any."""
        recent = self._access.database().recent_images.valid()
        if known := recent.get((snapshot, key)):
            return known
        import pyvips

        name, folder = names.snapshot_id(snapshot), self._access.image_folder()
        connection = self._access.connection()
        if not (rows := connection.rows("read/headings", ids=[name])):
            raise connection.read(partial(missing_snapshot, snapshot_id=name))
        image = next((each for each in read_heading(rows[0]).images if each.key == key), None)
        if not (image and image.sha256 and folder.has(name.partition("/")[0], image.sha256)):
            problem = f"{name} has no local image {cited(key)}"
            raise NotFoundError(problem, f"`gve image list {name}` shows what it has")
        try:
            width, height = upright_size(open_image(folder.path(image.sha256)))
        except (OSError, pyvips.Error):
            raise InputError("the image's file is damaged", "add it again") from None
        recent[snapshot, key] = replace(image, width=width, height=height)
        return recent[snapshot, key]


def _corners(box: Sequence[float] | None, points: Sequence[Point] | None) -> Sequence[Point]:
    if (box is None) == (points is None):
        raise InputError("a zone is a box or a polygon", "give one of the two")
    corners = _box(box).corners() if box is not None else points or ()
    if len(set(map(tuple, corners))) < 3 or any(len(corner) != 2 for corner in corners):
        raise InputError("this outline has no area", "three or more corners, each as x,y")
    return corners


def _box(numbers: Sequence[float]) -> Box:
    if len(numbers) != 4 or not (numbers[2] > 0 and numbers[3] > 0):
        raise InputError("this is not a box", "x, y, and a width and a height above 0")
    return Box(*numbers)


def _frame(given: Sequence[float] | None, image: Image, corners: Sequence[Point]) -> Box | None:
    """Pixels get a frame too, so that the zone holds if a larger scan takes the image's place."""
    frame = image.box if given is None else _box(given)
    x, y, width, height = Box.around(corners)
    if frame and not (
        frame.x - width < x < frame.x + frame.width
        and frame.y - height < y < frame.y + frame.height
    ):
        hint = f"coordinates within {frame.width:g} by {frame.height:g}"
        raise InputError("the outline lies outside the image", hint)
    return frame


def _passage(runner: Runner, address: str, version: str | None) -> tuple[Span, ...]:
    chain = runner.chain
    chosen = chain.version(version)
    place = Seen(tuple(addressed_ranges(runner, chosen, [address])), chosen.tag)
    followed = Placer(runner.cursor, runner.max_links).place([(Markup("", number=1), place)])[0]
    segments = with_revised(followed, 1, chosen.layer)
    return join_spans(sorted((segment.first, segment.size) for segment in segments))


def _revised(runner: Runner, operation: str) -> tuple[Span, ...]:
    chain = runner.chain
    version = next((each for each in chain.revised if operation in (each.tag, each.step.id)), None)
    if version is None:
        problem = f"there is no operation {cited(operation)}"
        raise NotFoundError(problem, "its ID, or the tag of the version that it made")
    if not (segments := touched_by(chain, version)):
        raise InputError(f"the operation of {version.tag} has no characters", "name a passage")
    return join_spans(sorted({(segment.first, segment.size) for segment in segments}))
