"""Reads a written document back, to see that it says what the chain does."""

from collections import Counter
from collections.abc import Iterable

from gve_graph.formats.notes import is_note, text_of
from gve_graph.model.chain.chain import Chain, Version, lineage
from gve_graph.model.errors import GveError
from gve_graph.model.operations import Operation
from gve_graph.model.source_document import SourceDocument
from gve_graph.model.stated_markup import Markup
from gve_graph.readers.tei.exported import with_listed_operations
from gve_graph.readers.tei.reading import read_again
from gve_graph.readers.tei.timeline import FINAL


def difference(written: SourceDocument, chain: Chain, last: Version) -> str | None:
    """Names what the document does not give back of the versions up to `last`, if anything."""
    try:
        document, snapshot, trace = read_again(written)
    except GveError as error:
        return f"its text, since {error.problem}"
    line = lineage(last)
    if snapshot.base != chain.text(chain.versions[0]):
        return "the first text"
    if trace.last_text != chain.text(last):
        return "the last text"
    shown_stages = set(line).intersection(chain.stages.values()) - {chain.stages.get(FINAL)}
    for name, version in chain.stages.items():
        words = trace.stage_texts.get(name, "\0").split()
        if version in shown_stages and words != chain.text(version).split():
            return f"the stage {name}"
    ours, theirs = _hands(each.step.operation for each in line), _hands(snapshot.operations)
    if not ours <= theirs or {hand for hand, _ in theirs} - {hand for hand, _ in ours}:
        return "the hands"
    shown = snapshot.markup.items if snapshot.markup else []
    if _notes(chain.marking.items.values()) != _notes(markup for markup, _ in shown):
        return "the notes"
    if document.operations_list and with_listed_operations(document, snapshot) is snapshot:
        return "the listed operations"
    return None


def _hands(operations: Iterable[Operation]) -> set[tuple[str, str]]:
    """Lists each hand, alone and with each text that it wrote."""
    found = set()
    for operation in operations:
        if hand := operation.feature("hand"):
            found |= {(hand, ""), (hand, "".join((operation.value or "").split()))}
    return found


def _notes(items: Iterable[Markup]) -> Counter[tuple[str, ...]]:
    return Counter(
        (text_of(note), *(str(note.annotations.get(key)) for key in ("type", "author")))
        for note in filter(is_note, items)
    )
