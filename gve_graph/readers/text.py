"""Reads a `.txt` file as a base text with no operations, unless it is upstream's preset file."""

from collections.abc import Callable, Iterable
from pathlib import Path

from gve_graph.files.decoding import decode
from gve_graph.files.source_file import SourceFile
from gve_graph.model.snapshot import Snapshot
from gve_graph.readers import EXTENSIONS
from gve_graph.readers.gve import read_presets, starts_with_section
from gve_graph.readers.results import ReadResult


def read_text(source: SourceFile) -> Iterable[ReadResult]:
    text = source.text()
    if not text:
        source.warn("the file is empty, and so is the base text")
    source.warn_of_blanks(text)
    return [ReadResult("", Snapshot(text))]


def read_txt(source: SourceFile) -> Iterable[ReadResult]:
    is_presets = starts_with_section(decode(source.content, source.path, source.encoding))
    return read_presets(source) if is_presets else read_text(source)


def read_witness(path: Path, encoding: str | None, warn: Callable[[str], None]) -> tuple[str, str]:
    """Return a witness's name, which is the file's stem, and its text."""
    source = SourceFile.open(path, encoding)
    text = source.text()
    if path.suffix.lower() in EXTENSIONS.keys() - {".txt"}:
        source.warn("it is collated as plain text, tags and all; `gve load` would read its format")
    if not text:
        source.warn("the file is empty, and so is the witness")
    source.warn_of_blanks(text)
    for notice in source.notices:
        warn(str(notice))
    return path.stem, text
