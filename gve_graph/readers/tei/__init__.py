"""Reads TEI into a snapshot. docs/tei-import.md states the rules.

`document` parses the file, and `timeline` finds its stages and witnesses. `walker` flattens the
transcription to pieces of text and the events that cover them, by the rules in `revision_rules`,
`apparatus_rules` and `character_rules`. `ordering` puts the events in sequence, and `recording`
turns each into operations. `tagging` and `note_reading` keep the other elements as markup.
`facsimile` and `zone_texts` read its images and zones. `metadata`, `registers` and `works`
read what the file says about its text.
"""

import os
from collections.abc import Iterable
from dataclasses import replace

from gve_graph.files.source_file import SourceFile
from gve_graph.model.collector import collector_paused
from gve_graph.model.errors import GveError
from gve_graph.model.snapshot import Snapshot
from gve_graph.model.source_document import SourceDocument
from gve_graph.readers.results import ReadResult
from gve_graph.readers.tei.corpus_members import members_of
from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.exported import with_listed_operations
from gve_graph.readers.tei.exported_work import exported_work
from gve_graph.readers.tei.including_file import inferred_hand
from gve_graph.readers.tei.metadata import hands_and_stages, metadata_of
from gve_graph.readers.tei.reading import read_document
from gve_graph.readers.tei.registers import entities_of
from gve_graph.readers.tei.works import read_works

__all__ = ["read_tei"]


@collector_paused()
def read_tei(source: SourceFile) -> Iterable[ReadResult]:
    """Returns the file's snapshot, or with `source.split` one for each member of a corpus.

    An exported work is always divided so. A file that holds no transcription of its own
    gives none, but perhaps works or entities.
    """
    name = os.path.basename(source.path)  # noqa: PTH119 - it is faster
    whole = SourceDocument(name, source.content, source.encoding, source.choice)
    work = exported_work(source)
    if not source.split and work is None:
        snapshot = _read(source, whole)
        return [ReadResult(snapshot.heading.title, snapshot)] if snapshot else []
    results, members = [], members_of(source, whole)
    if work:
        source.works.append(work)
        members = [(part.name, kept) for part, (_, kept) in zip(work.parts, members, strict=True)]
    for key, member in members:
        try:
            if snapshot := _read(source, member):
                results.append(ReadResult(key, snapshot))
        except GveError as error:
            results.append(ReadResult(key, error))
    source.notices[:] = dict.fromkeys(source.notices)
    return results


def _read(source: SourceFile, kept: SourceDocument) -> Snapshot | None:
    document = TeiFile(source, kept)
    if document.includes:
        source.works += read_works(document, source, kept)
    entities = entities_of(document, source)
    if not document.parts:
        source.entities += entities
        if not (entities or document.includes):
            source.warn("skipped: the file holds a header or part of one, and no transcription")
        return None
    hand = inferred_hand(document, source)
    snapshot = read_document(document, kept if hand == kept.hand else replace(kept, hand=hand))
    if document.operations_list:
        snapshot = with_listed_operations(document, snapshot)
    metadata = metadata_of(document.root, document.warn, hands_and_stages(snapshot.operations))
    heading = snapshot.heading.stating(metadata)
    snapshot.heading = replace(heading, entities=entities) if entities else heading
    return snapshot
