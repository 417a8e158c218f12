"""Reads a TAGML file as one snapshot."""

from gve_graph.files.source_file import SourceFile
from gve_graph.formats.tagml.document import BLANKS, CHECKOUT
from gve_graph.formats.tagml.document_snapshot import snapshot_from
from gve_graph.formats.tagml.faults import BARE_BRANCH
from gve_graph.formats.tagml.parser import parse
from gve_graph.readers.results import ReadResult


def read_tagml(source: SourceFile) -> list[ReadResult]:
    text = source.text(keep_line_ends=True)
    parsed = parse(
        text,
        source.path,
        strict=source.strict,
        allow_bare_branches=source.allow_bare_branches,
    )
    if not text.strip(BLANKS):
        source.warn("the file is empty, and so is the base text")
    if "\r" in parsed.document.text:
        source.warn(
            "its carriage returns are text in TAGML; to be rid of them, save it with LF line ends"
        )
    own = parsed.document.text
    if " \n" in own or "\t\n" in own or own.endswith(("\n\n", "\n ", "  ")):
        source.warn_of_blanks(text)
    if text.startswith(f"[!{CHECKOUT}"):
        source.warn("this is a checkout: `gve view commit` merges it into its own snapshot", 1)
    source.notices += parsed.notices
    return [ReadResult("", snapshot_from(parsed.document, bare=BARE_BRANCH in parsed.rules))]
