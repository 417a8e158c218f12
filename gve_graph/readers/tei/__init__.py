"""Genetic TEI into a snapshot. docs/tei-import.md states the rules.

`document` gives the XML, `walker` flattens it to pieces of text and the events that cover
them, `ordering` puts the events in sequence, and `recipe` turns each into operations.
"""

from collections.abc import Iterable

from gve_graph.model.collector import collector_paused
from gve_graph.model.snapshot import Heading
from gve_graph.readers.source import Reading, SourceFile
from gve_graph.readers.tei.document import Document
from gve_graph.readers.tei.header import main_hand, title_of
from gve_graph.readers.tei.ordering import agenda
from gve_graph.readers.tei.recipe import Recipe
from gve_graph.readers.tei.timeline import Timeline
from gve_graph.readers.tei.walker import Walker

__all__ = ["read_tei"]


@collector_paused()
def read_tei(source: SourceFile) -> Iterable[Reading]:
    """The file's one snapshot; or none, with a notice, if it holds no transcription of its own."""
    document = Document(source)
    if not document.parts:
        return []
    timeline = Timeline(document)
    transcript = Walker(document, timeline, main_hand(document)).read()
    recipe = Recipe(document, timeline, transcript.pieces)
    snapshot = recipe.write(agenda(document, timeline, transcript))
    snapshot.heading = Heading(title_of(document))
    transcript.release()
    return [Reading(snapshot.heading.title, snapshot)]
