"""Reads TEI into a snapshot. docs/tei-import.md states the rules.

`document` parses the file, and `timeline` finds its stages and witnesses. `walker` flattens the
transcription to pieces of text and the events that cover them, by the rules in `revision_rules`,
`apparatus_rules` and `character_rules`. `ordering` puts the events in sequence, and `recording`
turns each into operations. `tagging` and `note_reading` keep the other elements as markup.
"""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import PurePath

from gve_graph.files.source_file import SourceFile
from gve_graph.model.collector import collector_paused
from gve_graph.model.errors import GveError
from gve_graph.model.snapshot import Snapshot
from gve_graph.model.source_document import SourceDocument
from gve_graph.readers.results import ReadResult
from gve_graph.readers.tei.corpus_members import members_of
from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.exported import with_listed_operations
from gve_graph.readers.tei.including_file import inferred_hand
from gve_graph.readers.tei.reading import read_document

__all__ = ["read_tei"]


@collector_paused()
def read_tei(source: SourceFile) -> Iterable[ReadResult]:
    """Returns the file's snapshot, or with `source.split` one for each member of a corpus.

    A file that holds no transcription of its own gives none, and a notice.
    """
    name = PurePath(source.path).name
    whole = SourceDocument(name, source.content, source.encoding, source.choice)
    if not source.split:
        snapshot = _read(source, whole)
        return [ReadResult(snapshot.heading.title, snapshot)] if snapshot else []
    results = []
    for key, member in members_of(source, whole):
        try:
            if snapshot := _read(source, member):
                results.append(ReadResult(key, snapshot))
        except GveError as error:
            results.append(ReadResult(key, error))
    source.notices[:] = dict.fromkeys(source.notices)
    return results


def _read(source: SourceFile, kept: SourceDocument) -> Snapshot | None:
    document = TeiFile(source, kept)
    if not document.parts:
        return None
    snapshot = read_document(document, replace(kept, hand=inferred_hand(document, source)))
    return with_listed_operations(document, snapshot) if document.operations_list else snapshot
