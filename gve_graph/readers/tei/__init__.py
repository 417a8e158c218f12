"""Genetic TEI into a snapshot. docs/tei-import.md states the rules.

`document` gives the XML, and `walker`, by the `meanings` of its elements, flattens it to pieces
of text and the events that cover them. `ordering` puts the events in sequence, and `recipe`
turns each into operations. `tagging` keeps the other elements as markup, which `coverage` and
`points` place on the nodes.
"""

from collections.abc import Iterable

from gve_graph.files.source_file import SourceFile
from gve_graph.model.collector import collector_paused
from gve_graph.model.snapshot import Heading
from gve_graph.readers.results import ReadResult
from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.exported import amend_own_export
from gve_graph.readers.tei.header import main_hand, title_of
from gve_graph.readers.tei.including_file import inferred_hand
from gve_graph.readers.tei.ordering import agenda
from gve_graph.readers.tei.recording import Recorder
from gve_graph.readers.tei.timeline import Timeline
from gve_graph.readers.tei.walker import Walker

__all__ = ["read_tei"]


@collector_paused()
def read_tei(source: SourceFile) -> Iterable[ReadResult]:
    """The file's one snapshot; or none, with a notice, if it holds no transcription of its own."""
    document = TeiFile(source)
    if not document.parts:
        return []
    timeline = Timeline(document)
    walker = Walker(document, timeline, main_hand(document.root))
    transcript = walker.read()
    items = list(agenda(document, timeline, transcript))
    hand = inferred_hand(document, source)
    snapshot = Recorder(document, timeline, transcript.pieces, walker.tagger, hand).write(items)
    snapshot.heading = Heading(title_of(document))
    amend_own_export(document, snapshot)
    transcript.release()
    return [ReadResult(snapshot.heading.title, snapshot)]
