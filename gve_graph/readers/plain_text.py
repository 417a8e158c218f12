"""`.txt` files: a base text with no operations yet, unless it is upstream's preset file."""

from collections.abc import Iterable

from gve_graph.model.snapshot import Snapshot
from gve_graph.readers.decoding import decode
from gve_graph.readers.sections import read_presets, starts_with_section
from gve_graph.readers.source import Reading, SourceFile


def read_text(source: SourceFile) -> Iterable[Reading]:
    text = source.text()
    if not text:
        source.warn("the file is empty, and so is the base text")
    return [Reading("", Snapshot(text))]


def read_txt(source: SourceFile) -> Iterable[Reading]:
    is_presets = starts_with_section(decode(source.content, source.path, source.encoding))
    return read_presets(source) if is_presets else read_text(source)
