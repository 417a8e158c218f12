"""Runs the steps of reading one source document."""

from dataclasses import replace
from typing import NamedTuple

from gve_graph.files.source_file import SourceFile
from gve_graph.model.snapshot import Heading, Snapshot
from gve_graph.model.source_document import SourceDocument
from gve_graph.model.stated_markup import MarkupSet
from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.facsimile import Facsimile
from gve_graph.readers.tei.header import main_hand, title_of
from gve_graph.readers.tei.ordering import agenda
from gve_graph.readers.tei.recording import Recorder
from gve_graph.readers.tei.timeline import Timeline
from gve_graph.readers.tei.trace import Trace
from gve_graph.readers.tei.walker import Walker
from gve_graph.readers.tei.zone_texts import ZoneTexts


def read_document(document: TeiFile, kept: SourceDocument, trace: Trace | None = None) -> Snapshot:
    """Returns the snapshot that the transcription shows. It has `kept` as its source."""
    timeline = Timeline(document)
    walker = Walker(document, timeline, None if document.lists_hands else main_hand(document.root))
    facsimile = Facsimile(document)
    zones = ZoneTexts(document, facsimile.outlines)
    transcript = walker.read(zones.bounds)
    noted = trace or (Trace() if zones.bounds else None)
    pieces = list(transcript.pieces) if noted else []
    if trace:
        trace.facsimile = facsimile
        trace.pieces, trace.tags = pieces, walker.tagger.tags
        stages = timeline.stages.items()
        trace.stage_ids = {s.name: key for key, s in stages if s not in timeline.later_stages}
    items = list(agenda(document, timeline, transcript))
    recorder = Recorder(document, timeline, transcript.pieces, walker.tagger, kept.hand, noted)
    snapshot = recorder.write(items)
    tags = walker.tagger.tags
    if facsimile.outlines:
        snapshot.markup = snapshot.markup or MarkupSet()
        snapshot.markup.items += zones.placed(pieces, noted.entered if noted else [], len(tags) + 1)
    source = replace(kept, markups=len(tags) + len(facsimile.outlines))
    pointing = {element for named in facsimile.images.values() for element in named.pointing}
    marks = {
        t.element: t.markup.number for t in (tags if pointing else ()) if t.element in pointing
    }
    snapshot.heading = Heading(title_of(document), source=source, images=facsimile.finished(marks))
    if not trace:
        transcript.release()
    walker.release()
    return snapshot


class SecondReading(NamedTuple):
    document: TeiFile
    snapshot: Snapshot
    trace: Trace


def read_again(kept: SourceDocument) -> SecondReading:
    """Reads a stored source document, without any other file, and notes where everything stands."""
    source = SourceFile(kept.name, kept.content, kept.encoding, stands_alone=True)
    document, trace = TeiFile(source, kept, again=True), Trace()
    return SecondReading(document, read_document(document, kept, trace), trace)
