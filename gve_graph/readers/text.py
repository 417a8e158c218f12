"""Reads a `.txt` file as a base text with no operations, unless it starts with a section."""

import re
from collections.abc import Iterable
from pathlib import Path

from gve_graph.files.decoding import decode
from gve_graph.files.source_file import SourceFile
from gve_graph.model.snapshot import Snapshot
from gve_graph.readers import EXTENSIONS
from gve_graph.readers.gve import read_gve, read_presets, starts_like_gve, starts_with_section
from gve_graph.readers.results import ReadResult

_SECTION = re.compile(r"^[ \t]*:(?:base|operations)[ \t]*$", re.MULTILINE | re.IGNORECASE)


def read_text(source: SourceFile) -> Iterable[ReadResult]:
    text = source.text()
    if not text:
        source.warn("the file is empty, and so is the base text")
    source.warn_of_blanks(text)
    return [ReadResult("", Snapshot(text))]


def read_txt(source: SourceFile) -> Iterable[ReadResult]:
    text = decode(source.content, source.path, source.encoding)
    # Notepad adds .txt to the name that it is given.
    inner = Path(Path(source.path).stem).suffix.lower()
    if starts_with_section(text) and inner != ".gve":
        return read_presets(source)
    if starts_like_gve(text):
        return read_gve(source)
    if found := _SECTION.search(text):
        problem = f"{found[0].strip()} is read as text, as no section opens the file"
        source.warn(problem, text.count("\n", 0, found.start()) + 1)
    elif inner in EXTENSIONS.keys() - {".txt"}:
        source.warn(f"it is read as plain text; to read it as {inner}, take .txt off its name")
    return read_text(source)
