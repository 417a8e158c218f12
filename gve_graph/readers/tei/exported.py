"""Gives TEI that gve-graph wrote its operations back, from the list in its header.

An editor may have changed the text since the export. So the list counts only if it gives the
texts and hands that the transcription shows.
"""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace

from gve_graph.files.json_text import parse_json
from gve_graph.formats.notes import is_note
from gve_graph.formats.operations.parser import parse_operation
from gve_graph.model.chain.chain import Chain, Revised, Version
from gve_graph.model.chain.features import OPEN
from gve_graph.model.errors import GveError, Location
from gve_graph.model.images import NO_TEXT, is_zone
from gve_graph.model.markup.extents import extents
from gve_graph.model.operations import Kind
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Snapshot
from gve_graph.model.spans import Span
from gve_graph.model.stated_markup import MarkupSet, Placed, Recorded, Seen
from gve_graph.readers.tei.document import TeiFile
from gve_graph.readers.tei.timeline import FINAL
from gve_graph.readers.tei.vocabulary import FRAGMENT_MARKS

_MOVES = ("move", "swap")


def with_listed_operations(document: TeiFile, shown: Snapshot) -> Snapshot:
    """Returns the snapshot with the listed operations, or else warns and returns `shown`."""
    try:
        listed = _listed(document, shown)
        ours, theirs = Runner(listed).chain, Runner(shown).chain
        if _agree(ours, theirs, has_fragments=bool(document.find(*FRAGMENT_MARKS))):
            listed.markup = shown.markup and _moved_markup(shown.markup, theirs, ours)
            return listed
    except (GveError, AttributeError, TypeError, ValueError):
        pass
    document.warn(
        "operations worked out anew: those in the header no longer give the texts and hands that "
        "the file shows, so the file is trusted, and counts of revisions may differ",
        document.operations_list[0],
    )
    return shown


def _listed(document: TeiFile, shown: Snapshot) -> Snapshot:
    base, ids, operations = shown.base, None, []
    for code in document.operations_list:
        if code.get("lang") == "gve":
            operations.append(parse_operation(code.text or ""))
        else:
            given = parse_json(code.text or "", Location(""))
            base = "" + given.get("text", base)
            ids = tuple(Span(int(first), int(size)) for first, size in given.get("ids", ()))
    nodes = {
        node for first, size in ids or () for node in range(first, first + min(size, len(base) + 1))
    }
    if ids and (
        len(nodes) != len(base) or sum(span.size for span in ids) != len(base) or min(nodes) < 1
    ):
        raise ValueError("the IDs do not fit the base text")
    return Snapshot(base, operations, shown.heading, ids)


def _agree(ours: Chain, theirs: Chain, *, has_fragments: bool) -> bool:
    """Where witnesses are fragments, the edited text is pieced together, and is no version."""
    for name, version in theirs.stages.items():
        named = ours.find(name) if name != FINAL else None
        if named is not None and ours.text(named) != theirs.text(version):
            return False
    operations = [version.step.operation for version in ours.revised]
    hands = {operation.feature("hand") for operation in operations} | {None}
    values = {operation.value for operation in operations} | {None}
    for version in theirs.revised:
        operation = version.step.operation
        is_step = operation.feature("order-by") == "step"
        if (is_step or not operation.feature("attribution")) and operation.feature(
            "hand"
        ) not in hands:
            return False
        if is_step and operation.value not in values and operation.feature("type") not in _MOVES:
            return False
    # A revision that was written without a hand may be read with that of another.
    hands_of_twins = [{_hand(one), _hand(other)} for one, other in _twins(theirs, ours) or ()]
    if any(len(pair - {None}) > 1 for pair in hands_of_twins):
        return False
    return has_fragments or _with_text(ours, theirs.text(theirs.versions[-1])) is not None


def _hand(version: Revised) -> str | None:
    """A deletion that is read as part of a substitution has its own hand as `deleted-by`."""
    operation = version.step.operation
    own = operation.feature("deleted-by") if operation.kind is Kind.DELETE else None
    return own or operation.feature("hand")


def _with_text(chain: Chain, text: str) -> Version | None:
    alike = (version for version in reversed(chain.versions) if version.length == len(text))
    return next((version for version in alike if chain.text(version) == text), None)


def _twins(theirs: Chain, ours: Chain) -> list[tuple[Revised, Revised]] | None:
    """Pairs the operations that change text, if both chains start with the same ones and IDs."""
    shown, listed = (
        [version for version in chain.revised if version.step.operation.kind is not Kind.ANNOTATE]
        for chain in (theirs, ours)
    )
    pairs = list(zip(shown, listed, strict=False))
    reached = pairs[-1][1].layer if pairs else 0
    is_line = all(each.parent.layer == each.layer - 1 for each in ours.revised[:reached])
    bases = [next(chain.path(chain.versions[0]), chain.end).first for chain in (theirs, ours)]
    if len(pairs) < len(shown) or not is_line or bases[0] != bases[1]:
        return None
    if theirs.text(theirs.versions[0]) != ours.text(ours.versions[0]):
        return None
    for one, other in pairs:
        steps = [(step.passage, step.other, step.added) for step in (one.step, other.step)]
        if steps[0] != steps[1]:
            return None
    return pairs


def _moved_markup(markup: MarkupSet, theirs: Chain, ours: Chain) -> MarkupSet:
    """Puts the markup of the transcription on the text of the listed operations."""
    twins = None if ours.snapshot(places=False).base_ids else _twins(theirs, ours)
    if twins is None:
        return MarkupSet(list(_by_offsets(theirs, ours)), markup.scheme)
    shown = [0, *(one.layer for one, _ in twins)]
    listed = [0, *(other.layer for _, other in twins)]

    def layer(number: int) -> int:
        return number if number == OPEN else listed[bisect_right(shown, number) - 1]

    items: list[Placed] = []
    for item, place in markup.items:
        if isinstance(place, Recorded):
            covers = [c._replace(since=layer(c.since), until=layer(c.until)) for c in place.covers]
            place = Recorded(tuple(cover for cover in covers if cover.since < cover.until))
        items.append((item, place))
    return MarkupSet(items, markup.scheme, listed[-1])


def _by_offsets(theirs: Chain, ours: Chain) -> Iterator[Placed]:
    """Takes each markup from a version whose text both chains have.

    An apparatus repeats its markup in each reading, so that comes from the last version alone,
    and each note comes once.
    """
    last, covers = theirs.versions[-1], theirs.marking.covers
    has_readings = any(
        each.step.operation.feature("order-by") == "witness" for each in theirs.revised
    )
    has_steps = any(each.step.operation.feature("order-by") == "step" for each in theirs.revised)
    waiting = {
        number
        for number, markup in theirs.marking.items.items()
        if has_steps or not has_readings or is_note(markup) or is_zone(markup)
    }
    notes: dict[str, Version] = {}
    version: Version | None = last
    tried = set()
    while version is not None:
        tried.add(version)
        twin = _with_text(ours, theirs.text(version))
        for extent in extents(theirs, version, zones=True) if twin else ():
            markup = extent.markup
            if twin and (version is last or markup.number in waiting):
                waiting.discard(markup.number)
                first = notes.setdefault(repr(markup.annotations), version)
                if first is version or has_steps or not is_note(markup):
                    yield replace(markup, parents=None), Seen(tuple(extent.ranges), twin.tag)
        starts = (
            theirs.versions[covers.table[segment][key][0]]
            for number in waiting
            for key in (number, -number)
            for segment in covers.members.get(key, ())
        )
        version = next((each for each in starts if each not in tried), None)
    left = (theirs.marking.items[number] for number in sorted(waiting))
    yield from ((markup, NO_TEXT) for markup in left if is_zone(markup))
