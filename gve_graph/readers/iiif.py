"""Reads a IIIF manifest as a work of blank pages, each with its image."""

from collections.abc import Iterator
from pathlib import PurePath
from typing import Any

from gve_graph.files.json_text import parse_json
from gve_graph.files.source_file import SourceFile
from gve_graph.formats.iiif.reading import parse_manifest
from gve_graph.model.errors import Location
from gve_graph.model.names import check_name, name_from_title
from gve_graph.model.snapshot import Heading, Snapshot
from gve_graph.model.works import Part, Work
from gve_graph.readers.results import ReadResult


def read_iiif(source: SourceFile) -> Iterator[ReadResult]:
    text = source.filled_text("a manifest in IIIF Presentation 2 or 3")
    return blank_pages(parse_json(text, Location(source.path)), source)


def blank_pages(document: Any, source: SourceFile) -> Iterator[ReadResult]:
    """A single page has the file's name, and several are numbered after it."""
    title, description, metadata, canvases = parse_manifest(
        document, Location(source.path), source.warn
    )
    name = check_name(source.name or PurePath(source.path).stem, "work")
    digits = len(str(len(canvases)))
    names = [name_from_title(f"{name}-{n:0{digits}}") for n, _ in enumerate(canvases, 1)]
    names = names if len(names) > 1 else [name]
    parts = tuple(Part(own, canvas.label) for own, canvas in zip(names, canvases, strict=True))
    source.works.append(Work(name, title, description, metadata, parts, is_read=True))
    for own, (_, image) in zip(names, canvases, strict=True):
        yield ReadResult(own, Snapshot("", heading=Heading(images=(image,) if image else ())))
