"""Defines `gve image`, with its subcommands."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import asdict
from typing import Any

import click

from gve_graph.cli.markup import version_option
from gve_graph.cli.output import (
    counted,
    json_option,
    note,
    open_project,
    write_json_list,
    write_lines,
    write_records,
)
from gve_graph.cli.tables import table
from gve_graph.model.errors import InputError, NotFoundError, cited
from gve_graph.model.images import Box, parse_points
from gve_graph.model.names import work_id
from gve_graph.project import Project
from gve_graph.project.image_records import ImageInfo, ZoneInfo

_COLUMNS = ("key", "label", "size", "zones", "source")
_work_option = click.option(
    "--work", "is_work", is_flag=True, help="ID is a work, though a snapshot has that ID too."
)


@click.group()
def image() -> None:
    """Add, list and remove page images, and the zones that tie text to them.

    An IMAGE is a key that `gve image list` shows, a label, or a file's name.
    """


@image.command()
@click.argument("subject", metavar="ID")
@click.argument("sources", metavar="SOURCE...", nargs=-1, required=True)
@click.option("--label", help="What the image is called; by default its file's name.")
@click.option(
    "--service/--no-service",
    default=None,
    help="Whether an address is a IIIF image service; by default its ending decides.",
)
@click.option("--size", metavar="WxH", help="The size of a remote image, in pixels.")
@click.option("--instead-of", metavar="IMAGE", help="Take the place and the zones of this image.")
@click.option(
    "--skip",
    type=click.IntRange(0),
    help="For a work: pass over this many images, and pair the rest with its parts in order.",
)
@_work_option
@json_option
def add(
    subject: str,
    sources: tuple[str, ...],
    service: bool | None,
    size: str | None,
    skip: int | None,
    is_work: bool,
    as_json: bool,
    **options: Any,
) -> None:
    """Add images to a snapshot, or share them out among the parts of a work.

    A SOURCE is a JPEG, PNG, TIFF or WebP file, a folder of them, a IIIF manifest's file, or the
    address of an image or of a IIIF image service. No address is fetched.

    \b
    Examples:
      gve image add demo/pen scan.jpg --label 1r
      gve image add demo/pen https://example.org/iiif/leaf-1/info.json
      gve image add demo/both manifest.json
    """
    project = open_project()
    if _is_work(project, subject, is_work):
        if size or any(value is not None for value in options.values()):
            problem = "--label, --size and --instead-of are for one snapshot's image"
            raise InputError(problem, "name a part of the work")
        added = project.images.add_to_work(subject, *sources, service=service, skip=skip)
        _write_parts(added, as_json)
    elif skip is not None:
        raise InputError(f"--skip is for a work, and {subject} is a snapshot", "--work")
    else:
        given = _numbers(size and size.lower().replace("x", ","), "--size", "2400x3600", 2)
        pixels = given and (int(given[0]), int(given[1]))
        found = project.images.add(
            subject, *sources, service=service, size=pixels or None, **options
        )
        _write(found, as_json)


@image.command("list")
@click.argument("subject", metavar="ID")
@_work_option
@json_option
def list_images(subject: str, is_work: bool, as_json: bool) -> None:
    """List the images of a snapshot or a work in their order.

    \b
    Example:
      gve image list demo/leaf
    """
    project = open_project()
    if _is_work(project, subject, is_work):
        parts = (part.snapshot for part in project.works.show(subject).parts)
        _write_parts({part: project.images.list(part) for part in parts}, as_json)
    else:
        _write(project.images.list(subject), as_json)


@image.command()
@click.argument("snapshot", metavar="ID")
@click.argument("images", metavar="[IMAGE]...", nargs=-1)
@json_option
def remove(snapshot: str, images: tuple[str, ...], as_json: bool) -> None:
    """Remove images with their zones. `gve revert` brings them back.

    \b
    Example:
      gve image remove demo/leaf 1
    """
    removed = open_project().images.remove(snapshot, *images)
    if as_json:
        _write(removed, as_json)
    else:
        zones = sum(info.zones for info in removed)
        note(f"Removed {counted(len(removed), 'image')} and {counted(zones, 'zone')}.")


@image.group()
def zone() -> None:
    """Add, list and remove zones: the places of characters on an image."""


@zone.command("add")
@click.argument("snapshot", metavar="ID")
@click.argument("address", required=False)
@click.option("--operation", metavar="TAG", help="Tie this operation's characters, and no address.")
@click.option("--box", metavar="X,Y,W,H", help="A rectangle, in pixels from the top left.")
@click.option("--points", metavar="'X,Y X,Y X,Y'", help="The corners of a polygon.")
@click.option("--image", metavar="IMAGE", help="The image, if the snapshot has several.")
@click.option(
    "--frame",
    metavar="X,Y,W,H",
    help="The whole image in other coordinates than pixels, as 0,0,100,100 for percent.",
)
@version_option
@json_option
def add_zone(
    snapshot: str,
    address: str | None,
    box: str | None,
    points: str | None,
    frame: str | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Tie a passage or an operation to a rectangle or a polygon.

    \b
    Examples:
      gve image zone add demo/leaf lamp --box 778,200,138,70
      gve image zone add demo/leaf --operation v1 --points '190,140 350,140 350,270 190,270'
    """
    try:
        corners = None if points is None else parse_points(points)
    except ValueError:
        raise click.BadParameter("write it as '0,0 90,0 90,40'", param_hint="--points") from None
    options["box"] = _numbers(box, "--box", "120,80,400,60", 4)
    options["frame"] = _numbers(frame, "--frame", "0,0,100,100", 4)
    added = open_project().images.add_zone(snapshot, address, points=corners, **options)
    _write_zones([added], as_json)


@zone.command("list")
@click.argument("snapshot", metavar="ID")
@click.option("--image", metavar="IMAGE", help="List only this image's zones.")
@json_option
def list_zones(snapshot: str, image: str | None, as_json: bool) -> None:
    """List the zones, each with the box around it and its text.

    \b
    Example:
      gve image zone list demo/leaf
    """
    _write_zones(open_project().images.zones(snapshot, image), as_json)


@zone.command("remove")
@click.argument("snapshot", metavar="ID")
@click.argument("numbers", metavar="NUMBER...", type=int, nargs=-1, required=True)
@json_option
def remove_zone(snapshot: str, numbers: tuple[int, ...], as_json: bool) -> None:
    """Remove zones. `gve image zone list` shows their numbers.

    \b
    Example:
      gve image zone remove demo/leaf 1
    """
    removed = open_project().images.remove_zone(snapshot, *numbers)
    if as_json:
        _write_zones(removed, as_json)
    else:
        note(f"Removed {counted(len(removed), 'zone')}.")


def _is_work(project: Project, subject: str, is_said: bool) -> bool:
    try:
        return is_said or not project.info(subject)
    except NotFoundError:
        if work_id(subject) not in (info.id for info in project.works.list()):
            raise
    return True


def _numbers(given: str | None, option: str, example: str, count: int) -> list[float] | None:
    if given is None:
        return None
    with suppress(ValueError):
        numbers = [float(part) for part in given.replace(",", " ").split()]
        if len(numbers) == count and all(map(math.isfinite, numbers)):
            return numbers
    raise click.BadParameter(f"write it as {example}", param_hint=option)


def _row(info: ImageInfo) -> tuple[str | float | None, ...]:
    size = f"{info.width}x{info.height}" if info.width else ""
    source = {"file": info.name, "missing": f"missing: {info.name}"}.get(info.kind, info.url)
    return info.key, info.label, size, info.zones, source


def _write(images: list[ImageInfo], as_json: bool) -> None:
    write_records(images, as_json, table(_COLUMNS, [*map(_row, images)]), "There are no images.")


def _write_parts(parts: Mapping[str, list[ImageInfo]], as_json: bool) -> None:
    pairs = [(part, info) for part, images in parts.items() for info in images]
    if as_json:
        write_json_list({"snapshot": part} | asdict(info) for part, info in pairs)
    elif pairs:
        write_lines(table(("snapshot", *_COLUMNS), [(part, *_row(info)) for part, info in pairs]))
    else:
        note("There are no images.")


def _write_zones(zones: list[ZoneInfo], as_json: bool) -> None:
    rows = [
        (z.number, z.image, ",".join(f"{n:g}" for n in Box.around(z.points)), cited(z.text, 60))
        for z in zones
    ]
    lines = table(("number", "image", "box", "text"), rows)
    write_records(zones, as_json, lines, "There are no zones.")
