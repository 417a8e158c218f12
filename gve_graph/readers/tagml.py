"""TAGML files."""

from gve_graph.readers.source import Reading, SourceFile
from gve_graph.tagml.faults import BARE_BRANCH
from gve_graph.tagml.parser import parse
from gve_graph.tagml.snapshots import snapshot_from


def read_tagml(source: SourceFile) -> list[Reading]:
    parsed = parse(
        source.text(keep_line_ends=True),
        source.path,
        strict=source.strict,
        allow_bare_branches=source.allow_bare_branches,
    )
    source.notices += parsed.notices
    return [Reading("", snapshot_from(parsed.document, bare=BARE_BRANCH in parsed.rules))]
