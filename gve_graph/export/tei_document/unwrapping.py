"""Takes undone revisions and removed markup out of a document, and changes revisions' hands."""

import re
from itertools import pairwise

from gve_graph.export.tei_document.changes import Changes
from gve_graph.export.tei_document.content_models import INLINE
from gve_graph.export.tei_document.draft import Draft
from gve_graph.export.tei_document.header import Header
from gve_graph.export.tei_document.source_map import NotInPlaceError
from gve_graph.export.xml_text import attribute
from gve_graph.files.xml_parsing import BLANKS, Element
from gve_graph.files.xml_tags import Tags
from gve_graph.readers.tei.events import ADD, REDO, RESTORE, TRANSPOSE, UNDO, Event
from gve_graph.readers.tei.own_marks import ID_PREFIX, KEPT_SPACE, step_holder
from gve_graph.readers.tei.tracked_changes import DELETED
from gve_graph.readers.tei.vocabulary import id_of, name_of, pointers

_HAND = re.compile(r"""\shand\s*=\s*(?:"[^"]*"|'[^']*')""")
_OWN_ID = re.compile(rf"{ID_PREFIX}[\w.-]+")
_MAKE_TEXT = ("lb", "gap", "g", "space", "w", "pc", "expan", "ruby", "rb")
"""Without these elements the text would read otherwise."""


def take_out_undone(changes: Changes, draft: Draft) -> None:
    """An undone deletion leaves its text, and an undone addition takes its text with it."""
    source = draft.source
    events = [e for step in changes.undone for e in _events(step.lead, step.changes)]
    added = {event for event in events if event.act is ADD}
    source.removed = {piece for event in added for cover in event.covers for piece in cover.pieces}
    gone = {source.tags(event.element) for event in events}
    for event in sorted(events, key=lambda event: event.opened):
        if event.rule == "varSeq":
            raise NotInPlaceError("a state of its apparatus was undone or changed")
        tags = source.tags(event.element)
        if event.act is ADD:
            _remove_addition(event, tags, draft)
        elif event.act is TRANSPOSE:
            _remove_transposition(tags, gone, draft)
        elif tags.name == "?":
            draft.keep(tags.start, tags.end, event.element.get(DELETED, ""))
        elif tags.name in ("alt", "undo", "redo"):
            draft.remove(tags)
        else:
            draft.unwrap(tags)
        _remove_span_end(event.element, draft)
    for group in {tags.parent for tags in gone}:
        if group is not None and group.name in ("subst", "mod") and group not in gone:
            _dissolve(group, gone, draft)
    keys = {id_of(event.element) for event in events}
    for join in source.document.find("substJoin"):
        if not keys.isdisjoint(pointers(join.get("target"))):
            draft.remove(source.tags(join))


def _events(lead: Event, changes: list[tuple[Event, bool]]) -> list[Event]:
    takes_back = lead.act in (UNDO, REDO, RESTORE)
    return [lead] if takes_back else [event for event, _ in changes]


def _remove_addition(event: Event, tags: Tags, draft: Draft) -> None:
    """The white space on both sides of it is in the text, and must not collapse into one."""
    source = draft.source
    pieces = [piece for piece in source.trace.pieces if event in piece.cover.events and piece.text]
    keeper = ""
    if pieces and event.step is None and source.lies_between_blanks(pieces[0], pieces[-1]):
        keeper = f'<anchor xml:id="{draft.new_id(f"{ID_PREFIX}space")}" type="{KEPT_SPACE}"/>'
    draft.remove(tags, "" if source.is_exact(tags.parent) else keeper)
    for first, piece in source.trace.entered if tags.is_single else ():
        for node in range(first, first + len(piece.text)) if piece in pieces and piece.at else ():
            if piece.text != "\n":
                start, end = next(source.spelled(node))
                draft.replace(start.offset, end.offset)


def _remove_transposition(tags: Tags, gone: set[Tags], draft: Draft) -> None:
    source, listing = draft.source, tags.parent
    _remove_own_targets(tags, draft)
    if listing and listing.name == "listTranspose":
        others = [each for each in source.children(listing) if each.name == "transpose"]
        tags = listing if gone.issuperset(others) else tags
    is_ours = tags.parent is not None and step_holder(source.element(tags.parent)) is not None
    draft.remove(tags.parent if is_ours and tags.parent and tags.parent.name == "mod" else tags)


def _remove_own_targets(tags: Tags, draft: Draft) -> None:
    """Removes the anchors and segments that we wrote only for this element to point to."""
    source = draft.source
    for key in set(_OWN_ID.findall(source.text, tags.start, tags.end)):
        target = source.document.ids.get(key)
        if target is not None and name_of(target) in ("seg", "anchor", "milestone"):
            draft.unwrap(source.tags(target))
            _remove_span_end(target, draft)


def _remove_span_end(element: Element, draft: Draft) -> None:
    """Removes the anchor at which a span ends, unless something else points to it."""
    source = draft.source
    for key in pointers(element.get("spanTo")):
        end = source.document.ids.get(key)
        if end is None:
            continue
        tags = source.tags(end)
        uses = len(re.findall(rf"""["'#\s]{re.escape(key)}["'\s]""", source.text))
        if tags.name == "?" or (tags.name == "anchor" and len(end.keys()) == 1 and uses <= 2):
            draft.remove(tags)


def _dissolve(group: Tags, gone: set[Tags], draft: Draft) -> None:
    """A `subst` cannot hold plain text, and blanks between its sides would become text."""
    text, sides = draft.source.text, draft.source.children(group)
    left = [side for side in sides if side not in gone and side.name in ("add", "del", "restore")]
    if left and not any(side.name == "del" and side in gone for side in sides):
        return
    edges = [
        group.opened,
        *(edge for each in sides for edge in (each.start, each.end)),
        group.closing,
    ]
    gaps = list(pairwise(edges))[::2]
    has_text = any(text[start:end].strip(BLANKS) for start, end in gaps)
    if "preserve" not in text[group.start : group.opened] and (
        group.name == "subst" or not has_text
    ):
        for start, end in gaps:
            draft.replace(start, end if not text[start:end].strip(BLANKS) else start)
    if not left:
        draft.unwrap(group)
        return
    for start, end in ((group.start, group.opened), (group.closing, group.end)):
        draft.keep(start, end, text[start:end].replace("subst", "mod", 1))


def change_hands(changes: Changes, draft: Draft, header: Header) -> None:
    source, done = draft.source, set[Tags]()
    for version, index in changes.kept.items():
        step, hand = source.trace.steps[index], version.step.operation.feature("hand")
        if step is None or hand == source.snapshot.operations[index].feature("hand"):
            continue
        for event in _events(step.lead, step.changes):
            holder = step_holder(event.element)
            tags = source.tags(event.element if holder is None else holder)
            if tags.name not in ("add", "del", "addSpan", "delSpan", "restore", "subst", "mod"):
                raise NotInPlaceError(f"a {tags.name} was given another hand")
            if tags not in done:
                done.add(tags)
                start = tags.start + 1 + len(tags.qualified_name)
                written = attribute("hand", hand and header.pointer("handNote", hand))
                rest = _HAND.sub("", source.text[start : tags.opened])
                draft.keep(start, tags.opened, written + rest)


def take_out_markup(element: Element, draft: Draft) -> bool:
    """Removes a note, or the tags of other markup. Returns False if the element has to stay."""
    source = draft.source
    tags = source.tags(element)
    if draft.is_removed(tags):
        return True
    if tags.name in ("note", "witDetail", "?"):
        draft.remove(tags)
        _remove_own_targets(tags, draft)
        return True
    is_side = tags.parent is not None and tags.parent.name == "choice"
    if is_side or tags.name not in INLINE | {"quote", "said"} or tags.name in _MAKE_TEXT:
        return False
    draft.unwrap(tags)
    _remove_span_end(element, draft)
    for key in pointers(element.get("next")):
        if key.startswith(ID_PREFIX) and (part := source.document.ids.get(key)) is not None:
            take_out_markup(part, draft)
    return True
