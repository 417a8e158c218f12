"""Reads a file from Word or LibreOffice. Its content decides how, since names often mislead."""

from collections.abc import Iterable
from pathlib import PurePath

from gve_graph.files.archives import is_archive
from gve_graph.files.finding import is_lock_file
from gve_graph.files.source_file import SourceFile
from gve_graph.model.collector import collector_paused
from gve_graph.model.errors import LimitError, Location
from gve_graph.readers.docx import read_docx
from gve_graph.readers.odt import read_odt
from gve_graph.readers.results import ReadResult
from gve_graph.readers.tracked.containers import opened


@collector_paused()
def read_document(source: SourceFile) -> Iterable[ReadResult]:
    if is_lock_file(PurePath(source.path).name) and not is_archive(source.content):
        source.warn("skipped: this is the lock file that Word keeps beside an open document")
        return []
    archive = opened(source)
    try:
        if archive is None or "content.xml" in archive:
            snapshot = read_odt(source, archive)
        else:
            snapshot = read_docx(source, archive)
    except RecursionError:
        problem = "tables, text boxes or other elements are nested too deeply"
        raise LimitError(problem, "flatten them", Location(source.path)) from None
    return [ReadResult(snapshot.heading.title, snapshot)]
