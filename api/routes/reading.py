"""These routes read a snapshot's texts, versions, features, differences, chain and exports."""

from typing import Annotated, Any, Literal

from fastapi import Query, Response
from gve_graph.api.authorisation import Calling, needs
from gve_graph.api.exporting import Downloading
from gve_graph.api.schemas import (
    GIVES_FILE,
    SNAPSHOT,
    Answer,
    Change,
    Id,
    Page,
    Paged,
    Version,
    routes,
)
from pydantic import Field

from gve_graph.formats.json.compact import compact_json
from gve_graph.project.image_records import ImageInfo

router = routes("reading", f"/api/v1{SNAPSHOT}")
_READ = needs("anyone")

Pair = Annotated[list[str | None], Field(min_length=2, max_length=2, description="Name, value.")]
Span = tuple[int, int]


class Text(Answer):
    tag: str
    text: str
    ids: list[int] | None = Field(None, description="Each character's ID, if asked for.")


class VersionSummary(Answer):
    tag: str
    parent: str | None
    stage: str | None
    layer: int
    operation: str | None = Field(description="The version's operation; null for the base.")
    operation_id: str | None
    change: list[Change] = Field(description="What the operation did, in a line of context.")


class Features(Answer):
    global_features: list[Pair] = Field(serialization_alias="global")
    nodes: dict[int, list[Pair]]


class Differences(Answer):
    changes: list[Change]


class Step(Answer):
    """A step is an operation as it ran. A span is [first ID, size], and spans are in text order."""

    id: str
    kind: str
    line: str
    passage: list[Span] = Field(description="What it removed, moved, swapped or annotated.")
    other: list[Span] = Field(description="A swap's second passage.")
    added: list[Span]
    anchor: int | None = Field(description="The character that it placed text beside.")
    hand: str | None
    rank: int
    group: str | None
    features: list[tuple[str, str | None, bool]] = Field(description="Name, value, is global.")
    sources: list[dict[str, Any]]


class ChainVersion(Answer):
    tag: str
    stage: str | None
    length: int
    parent_layer: int | None
    operation: Step | None


class ChainNote(Answer):
    number: int
    type: str | None
    author: str | None
    language: str | None
    passage: str = Field(description="The note's passage in the latest version that has it.")
    version: str = Field(description="The tag of that version.")
    content: list[Any] = Field(description="Texts, and HTML elements as tag, attributes, content.")
    covers: list[tuple[int, int, int, int]] = Field(
        description="First ID, size, since, until. With size 0 it stands before that ID."
    )


class ChainZone(Answer):
    number: int
    image: str = Field(description="The key of its image.")
    points: list[tuple[float, float]]
    frame: tuple[float, float, float, float] | None = Field(
        description="The whole image as x, y, width and height. With null the points are pixels."
    )
    page: bool = Field(description="It only says that its text is somewhere on the image.")
    spans: list[Span] = Field(description="The characters that were written in it.")
    covers: list[tuple[int, int, int, int]] = Field(description="First ID, size, since, until.")


class ChainName(Answer):
    name: str
    description: str


class ChainPlace(Answer):
    work: str = Field(description="The work's name in the snapshot's corpus.")
    title: str
    label: str
    position: int
    size: int


class ChainLandmark(Answer):
    kind: Literal["page", "heading"]
    label: str
    covers: list[tuple[int, int, int, int]] = Field(description="First ID, size, since, until.")


class ChainMention(Answer):
    number: int = Field(description="The number of its markup.")
    entity: str = Field(description="The entity's ID.")
    label: str = Field(description="The entity's name.")
    type: str = Field(description="The entity's kind.")
    covers: list[tuple[int, int, int, int]] = Field(description="First ID, size, since, until.")


class Chain(Answer):
    """Version n is the path from 0 to -1 along the links with since <= n < until."""

    title: str
    description: str
    metadata: dict[str, str] = Field(description="The metadata, with what is inherited.")
    names: dict[Literal["hands", "stages"], dict[str, ChainName]]
    places: list[ChainPlace] = Field(description="The first is in the work that cites it.")
    layers: dict[str, str | None] = Field(description="The markup's layers, with their parents.")
    segments: list[tuple[int, str, int]] = Field(description="First ID, text, layer that added it.")
    links: list[tuple[int, int, int, int]] = Field(description="From, to, since, until.")
    versions: list[ChainVersion] = Field(description="The versions, in layer order.")
    notes: list[ChainNote] = Field([], description="The notes in text order, if there are any.")
    landmarks: list[ChainLandmark] = Field([], description="Page breaks and headings, if any.")
    mentions: list[ChainMention] = Field([], description="The mentions in the text, if any.")
    images: list[ImageInfo] = Field([], description="The page images, if there are any.")
    zones: list[ChainZone] = Field([], description="The zones on those images.")


@router.get("/text", response_model=Text, response_model_exclude_none=True, openapi_extra=_READ)
def read_text(
    caller: Calling, snapshot: Id, version: Version = None, ids: bool = False
) -> Response:
    """Read a version's exact text."""
    found = caller.project.characters(snapshot, version, ids=ids)
    return _raw_json({"tag": found.tag, "text": found.text} | ({"ids": found.ids} if ids else {}))


@router.get("/versions", response_model=Page[VersionSummary], openapi_extra=_READ)
def list_versions(caller: Calling, snapshot: Id, paging: Paged, stages: bool = False) -> Any:
    """List the versions in layer order, or with `stages` only the named ones."""
    return paging.of(caller.project.versions(snapshot, stages=stages))


@router.get("/features", response_model=Features, openapi_extra=_READ)
def read_features(
    caller: Calling, snapshot: Id, version: Version = None, trace: bool = False
) -> Any:
    """Read a version's global features, and its node features by character ID."""
    return caller.project.features(snapshot, version, trace=trace)


@router.get("/diff", response_model=Differences, openapi_extra=_READ)
def diff(
    caller: Calling,
    snapshot: Id,
    old: str,
    new: str,
    by: Annotated[
        Literal["words", "identity"],
        Query(description="Count equal words as unchanged, or only characters with the same IDs."),
    ] = "identity",
) -> Any:
    """Show what changed between any two versions, with moves as moves."""
    return {"changes": caller.project.diff(snapshot, old, new, by=by)}


@router.get("/chain", response_model=Chain, openapi_extra=_READ)
def read_chain(caller: Calling, snapshot: Id) -> Response:
    """Read all segments, links and versions. The size is about one text plus the operations."""
    return _raw_json(caller.project.chain(snapshot))


@router.get("/export", openapi_extra=_READ, **GIVES_FILE)
def export(caller: Calling, snapshot: Id, download: Downloading) -> Response:
    """Export the snapshot as a file. The header Gve-Warnings has any warnings, as JSON."""
    return download.answer(caller.project.export, snapshot)


def _raw_json(answer: Any) -> Response:
    """Answer with JSON directly. Checking it against its model would take a second thread call."""
    return Response(compact_json(answer), media_type="application/json")
