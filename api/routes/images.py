"""These routes keep page images and zones, and serve local images as a IIIF image service."""

import hashlib
from typing import Annotated, Any

from fastapi import Depends, Path, Query, Request, Response
from fastapi.responses import JSONResponse
from gve_graph.api.authorisation import Calling, needs
from gve_graph.api.problems import RefusedError
from gve_graph.api.schemas import (
    GIVES_FILE,
    SNAPSHOT,
    Answer,
    Body,
    Id,
    Page,
    Paged,
    public_address,
    routes,
    takes_file,
)
from pydantic import Field

from gve_graph.files.tile_requests import MEDIA_TYPES
from gve_graph.model.errors import InputError
from gve_graph.model.images import MAX_POINTS, service_path
from gve_graph.model.limits import MAX_NUMBER
from gve_graph.project.image_records import ImageInfo, ZoneInfo

router = routes("images")
_READ, _WRITE = needs("anyone"), needs("editor", if_match="required")
_SERVE = _READ | {"x-remembers-token": True}
_SERVICE = f"{SNAPSHOT}/images/{{key}}/iiif"
_FILE = takes_file("A JPEG, PNG, TIFF or WebP file, or a IIIF manifest.")
_INFO = 'application/ld+json;profile="http://iiif.io/api/image/3/context.json"'
_INSTEAD = "The key of an image whose place and zones the new one takes."

FourNumbers = tuple[float, float, float, float]


class Added(Answer):
    images: list[ImageInfo]
    warnings: list[str]


class SharedOut(Answer):
    parts: dict[str, list[ImageInfo]] = Field(description="The images, by their parts' IDs.")
    warnings: list[str]


class RemoteImage(Body):
    address: str = Field(
        pattern="^[Hh][Tt][Tt][Pp][Ss]?://", examples=["https://example.org/1.jpg"]
    )
    service: bool | None = Field(
        None, description="Whether it is a IIIF image service; by default its ending decides."
    )
    label: str | None = None
    size: tuple[int, int] | None = Field(None, description="Width and height, in pixels.")
    instead_of: str | None = Field(None, description=_INSTEAD)


class NewZone(Body):
    """A zone has an address or an operation, and a box or points."""

    address: str | None = Field(None, description="The passage, as in an operation, or its words.")
    version: str | None = Field(None, description="The address's version; by default the latest.")
    operation: str | None = Field(None, description="An operation's ID, or its version's tag.")
    image: str | None = Field(None, description="The image's key, if there are several.")
    box: FourNumbers | None = Field(None, description="x, y, width and height.")
    points: list[tuple[float, float]] | None = Field(None, max_length=MAX_POINTS)
    frame: FourNumbers | None = Field(
        None, description="The whole image as a box in these coordinates; by default its pixels."
    )


async def _file(
    request: Request,
    filename: Annotated[str, Query(max_length=1_000, description="The file's name.")] = "image",
) -> tuple[str, bytes]:
    return filename, await request.body()


File = Annotated[tuple[str, bytes], Depends(_file)]


@router.get(
    f"{_SERVICE}/{{region}}/{{size}}/{{rotation}}/{{file}}", openapi_extra=_SERVE, **GIVES_FILE
)
def read_tile(
    request: Request,
    corpus: str,
    name: str,
    key: str,
    region: str,
    size: str,
    rotation: str,
    file: Annotated[str, Path(description="Quality and format.", examples=["default.jpg"])],
) -> Response:
    """Cut a region from a local image, as in the IIIF Image API 3, level 2."""
    images = request.state.caller.project.images
    try:
        content = images.tile(f"{corpus}/{name}", key, f"{region}/{size}/{rotation}/{file}")
    except InputError as error:
        raise RefusedError(400, error.problem, error.hint) from None
    tag = f'"{hashlib.sha1(content, usedforsecurity=False).hexdigest()}"'
    headers = {"ETag": tag, "Cache-Control": "private, no-cache"}
    if tag in request.headers.get("if-none-match", ""):
        return Response(None, 304, headers)
    return Response(content, 200, headers, MEDIA_TYPES[file.partition(".")[2]])


@router.get(f"{_SERVICE}/info.json", response_model=dict[str, Any], openapi_extra=_SERVE)
def describe_image(caller: Calling, snapshot: Id, key: str, request: Request) -> Response:
    """Describe a local image's size and tiles, as in the IIIF Image API 3."""
    address = public_address(request, service_path(snapshot, key))
    is_linked = "ld+json" in request.headers.get("accept", "")
    described = caller.project.images.service(snapshot, key, address)
    return JSONResponse(described, media_type=_INFO if is_linked else "application/json")


@router.get(_SERVICE, status_code=303, response_class=Response, openapi_extra=_READ)
def find_image_service(snapshot: Id, key: str, request: Request) -> Response:
    """Lead from the address of an image's service to its `info.json`."""
    address = public_address(request, service_path(snapshot, key))
    return Response(None, 303, {"Location": f"{address}/info.json"})


@router.get(f"{SNAPSHOT}/images", response_model=Page[ImageInfo], openapi_extra=_READ)
def list_images(caller: Calling, snapshot: Id, paging: Paged) -> Any:
    """List the snapshot's images in their order."""
    return paging.of(caller.project.images.list(snapshot))


@router.post(
    f"{SNAPSHOT}/images", status_code=201, response_model=Added, openapi_extra=_WRITE | _FILE
)
def upload_image(
    caller: Calling,
    snapshot: Id,
    file: File,
    label: str | None = None,
    instead_of: Annotated[str | None, Query(description=_INSTEAD)] = None,
) -> Any:
    """Add the body as an image, or all the canvases of a manifest."""
    added = caller.project.images.add(snapshot, file, label=label, instead_of=instead_of)
    return {"images": added, "warnings": caller.warnings.lines}


@router.post(
    f"{SNAPSHOT}/images/address", status_code=201, response_model=Added, openapi_extra=_WRITE
)
def add_remote_image(caller: Calling, snapshot: Id, given: RemoteImage) -> Any:
    """Add an image by its address, which the server never fetches."""
    options = given.model_dump(exclude={"address"})
    return {"images": caller.project.images.add(snapshot, given.address, **options), "warnings": []}


@router.delete(f"{SNAPSHOT}/images/{{key}}", openapi_extra=_WRITE)
def remove_image(caller: Calling, snapshot: Id, key: str) -> ImageInfo:
    """Remove an image with its zones."""
    return caller.project.images.remove(snapshot, key)[0]


@router.post(
    "/works/{corpus}/{name}/images",
    status_code=201,
    response_model=SharedOut,
    openapi_extra=needs("editor") | _FILE,
)
def share_out_images(
    caller: Calling,
    work: Id,
    file: File,
    skip: Annotated[
        int | None, Query(ge=0, description="Pass over this many, and pair the rest in order.")
    ] = None,
) -> Any:
    """Give a manifest's canvases, or one image, to the parts of a work that they belong to."""
    parts = caller.project.images.add_to_work(work, file, skip=skip)
    return {"parts": parts, "warnings": caller.warnings.lines}


@router.get(f"{SNAPSHOT}/zones", response_model=Page[ZoneInfo], openapi_extra=_READ)
def list_zones(caller: Calling, snapshot: Id, paging: Paged, image: str | None = None) -> Any:
    """List the zones of all images, or of the one with the key `image`."""
    return paging.of(caller.project.images.zones(snapshot, image))


@router.post(f"{SNAPSHOT}/zones", status_code=201, openapi_extra=_WRITE)
def add_zone(caller: Calling, snapshot: Id, given: NewZone) -> ZoneInfo:
    """Tie a passage or an operation's characters to an outline on an image."""
    return caller.project.images.add_zone(snapshot, **given.model_dump())


@router.delete(f"{SNAPSHOT}/zones/{{number}}", openapi_extra=_WRITE)
def remove_zone(
    caller: Calling, snapshot: Id, number: Annotated[int, Path(ge=1, lt=MAX_NUMBER)]
) -> ZoneInfo:
    """Remove a zone."""
    return caller.project.images.remove_zone(snapshot, number)[0]
