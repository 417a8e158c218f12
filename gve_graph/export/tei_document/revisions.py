"""Writes operations into a document as `add`, `del`, `subst`, `mod` and transpositions."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

from gve_graph.export.tei_document.content_models import NARROW, WORD
from gve_graph.export.tei_document.draft import Draft, Item, Mark, Rank
from gve_graph.export.tei_document.header import Header
from gve_graph.export.tei_document.layout import COLLAPSES, Layout, Written
from gve_graph.export.xml_text import attribute
from gve_graph.formats.operations.writer import format_operation
from gve_graph.model.chain.chain import Chain, Revised
from gve_graph.model.chain.segments import Segment
from gve_graph.model.operations import ADDITIONS, REMOVALS, Feature, Kind, NodeId, Operation
from gve_graph.readers.tei.own_marks import ANNOTATION, ID_PREFIX, STEP
from gve_graph.readers.tei.timeline import FINAL

_ATTRIBUTES = {
    "cert": re.compile("high|medium|low|unknown"),
    "place": re.compile(rf"{WORD.pattern}( {WORD.pattern})*"),
    "type": WORD,
}
_FROM_READING = ("line", "order", "order-by", "attribution")


@dataclass(slots=True)
class _Revision:
    """What the elements of one operation share. `own` are attributes of its last side alone."""

    key: str
    attributes: str
    own: str
    deletions: list[Mark] = field(default_factory=list)
    additions: list[Mark] = field(default_factory=list)
    move: str | None = None
    ids: dict[Mark, str] = field(default_factory=dict)


class RevisionWriter:
    """Each operation gets the next step, by which the reader puts it after all before it.

    Unless it `transposes`, it writes each move as a deletion and an addition. If the operations
    are `listed` in the header, the elements need not hold all their details.
    """

    def __init__(
        self, chain: Chain, draft: Draft, layout: Layout, header: Header, *, transposes: bool
    ) -> None:
        self._chain = chain
        self._draft = draft
        self._layout = layout
        self._header = header
        self._transposes = transposes
        self._stage_ids: dict[str, str] = {}

    def write(
        self, versions: Sequence[Revised], first_step: int, *, is_new: bool, listed: bool
    ) -> None:
        stages = self._stages(versions, is_new=is_new)
        for number, version in enumerate(versions, first_step):
            revision = self._describe(version, number, stages.get(version), listed=listed)
            step, kind = version.step, version.step.operation.kind
            passage, added = self._chain.covering(step.passage), self._chain.covering(step.added)
            if kind is Kind.ANNOTATE:
                self._annotate(revision, passage)
            elif kind in ADDITIONS:
                self._add(revision, added, *self._layout.place_for(added, version))
            elif kind in REMOVALS:
                place = self._delete(revision, passage, version)
                if added:
                    self._add(revision, added, *place)
            else:
                self._move(revision, version, passage, self._chain.covering(step.other))

    def _stages(self, versions: Sequence[Revised], *, is_new: bool) -> dict[Revised, str]:
        """An operation belongs to the stage that it names, or else to the next that is reached."""
        trace, named = self._draft.source.trace, self._chain.stages
        taken = {FINAL} if is_new else {FINAL, *trace.stage_texts}
        found: dict[Revised, str] = {}
        following = None
        for version in reversed(versions):
            own = version.step.operation.feature("stage")
            if version.stage and named[version.stage] is version and version.stage not in taken:
                own = following = version.stage
            elif own in taken or own in named:
                own = own if own in trace.stage_ids and not is_new else None
            if stage := own or following:
                found[version] = stage
        self._stage_ids = {} if is_new else trace.stage_ids
        return found

    def _describe(
        self, version: Revised, number: int, stage: str | None, *, listed: bool
    ) -> _Revision:
        operation, header = version.step.operation, self._header
        hand, kind = operation.feature("hand"), operation.kind
        values = {
            name: value
            for name, pattern in _ATTRIBUTES.items()
            if (value := operation.feature(name)) and pattern.fullmatch(value)
            if name == "cert" or kind in ADDITIONS | REMOVALS
        }
        said = values | {"hand": hand, "stage": stage, "version": stage}
        change = stage and (
            f"#{self._stage_ids[stage]}"
            if stage in self._stage_ids
            else header.pointer("change", stage)
        )
        shared = (
            attribute("hand", hand and header.pointer("handNote", hand))
            + attribute("change", change)
            + attribute("cert", values.pop("cert", None))
            + attribute("ana", f"{STEP}{number}")
            + attribute("n", None if listed else _rest(operation, said))
        )
        own = "".join(attribute(name, value) for name, value in values.items())
        return _Revision(f"{ID_PREFIX}{number}", shared, own)

    def _delete(
        self, revision: _Revision, segments: list[Segment], version: Revised
    ) -> tuple[Item, Written]:
        """Returns the place for text that replaces the segments."""
        layout = self._layout
        stretches = layout.stretches(segments)
        for stretch in stretches:
            revision.deletions.append(Mark(Rank.REVISION, partial(self._deletion, revision)))
            end = self._draft.mark(
                revision.deletions[-1], layout.before(stretch[0]), layout.after(stretch[-1])
            )
        layout.remove(segments, version.layer)
        return end, stretches[-1][-1]

    def _add(
        self, revision: _Revision, segments: list[Segment], position: Item, previous: Written
    ) -> None:
        text = "".join([segment.text for segment in segments])
        collapses = text != text.strip() or "\n" in text or COLLAPSES.search(text)
        keeps = collapses and not self._draft.source.is_exact(position.spot.parent)
        space = attribute("xml:space", "preserve" if keeps else None)
        revision.additions.append(Mark(Rank.ADDITION, partial(self._addition, revision, space)))
        end = self._layout.add(segments, position, previous)
        self._draft.mark(revision.additions[-1], position, end)

    def _annotate(self, revision: _Revision, segments: list[Segment]) -> None:
        layout, attributes = self._layout, f' type="{ANNOTATION}"{revision.attributes}'
        for stretch in layout.stretches(segments):
            mark = Mark(
                Rank.REVISION, partial(self._around, "mod", "mod", attributes, revision.key)
            )
            self._draft.mark(mark, layout.before(stretch[0]), layout.after(stretch[-1]))
        if not segments:
            self._draft.insert(layout.start_of_text(), f"<mod{attributes}/>")

    def _move(
        self, revision: _Revision, version: Revised, passage: list[Segment], other: list[Segment]
    ) -> None:
        """A move is the transposition of a passage and an anchor at its new place."""
        layout, draft = self._layout, self._draft
        stretches = layout.stretches(passage) + layout.stretches(other)
        if not self._transposes or len(stretches) > 1 + bool(other):
            revision.move = "swap" if other else "move"
            place = self._delete(revision, passage, version)
            target = self._delete(revision, other, version) if other else None
            self._add(revision, passage, *(target or layout.place_for(passage, version)))
            if other:
                self._add(revision, other, *place)
            return
        keys = [draft.new_id(f"{revision.key}-{side}") for side in ("from", "to")]
        for key, stretch in zip(keys, stretches, strict=False):
            own = f' xml:id="{key}"'
            write = partial(self._around, "seg", 'milestone unit="passage"', own, key)
            mark = Mark(Rank.PASSAGE, write)
            end = draft.mark(mark, layout.before(stretch[0]), layout.after(stretch[-1]))
        if not other:
            end = draft.insert(
                layout.place_for(passage, version)[0], f'<anchor xml:id="{keys[1]}"/>'
            )
        pointers = "".join(f'<ptr target="#{key}"/>' for key in reversed(keys))
        listed = f"<listTranspose><transpose>{pointers}</transpose></listTranspose>"
        draft.insert(end, f"<mod{revision.attributes}>{listed}</mod>")

    def _around(
        self, name: str, span: str, attributes: str, key: str, mark: Mark
    ) -> tuple[str, str]:
        if mark.holder:
            return f"<{name}{attributes}>", f"</{name}>"
        end = self._draft.new_id(f"{key}-end")
        return f'<{span}{attributes} spanTo="#{end}"/>', f'<anchor xml:id="{end}"/>'

    def _deletion(self, revision: _Revision, mark: Mark) -> tuple[str, str]:
        if group := self._group(revision):
            return f"<{group}{revision.attributes}><del>", "</del>"
        attributes = self._links(revision, mark) + revision.attributes
        attributes += "" if revision.additions else revision.own
        return self._around("del", "delSpan", attributes, revision.key, mark)

    def _addition(self, revision: _Revision, space: str, mark: Mark) -> tuple[str, str]:
        if group := self._group(revision):
            return f"<add{revision.own}{space}>", f"</add></{group}>"
        attributes = self._links(revision, mark) + revision.attributes + revision.own + space
        parts = " ".join(f"#{key}" for key in revision.ids.values())
        join = f'<substJoin target="{parts}"/>' if parts and not revision.move else ""
        return f"<add{attributes}>", f"</add>{join}"

    def _group(self, revision: _Revision) -> str | None:
        """Returns the element that holds both sides of a replacement, if one can."""
        if revision.move or len(revision.deletions) != 1 or not revision.additions:
            return None
        deletion, holder = revision.deletions[0], revision.deletions[0].holder
        if not holder or not deletion.end or deletion.end.next is not revision.additions[0].start:
            return None
        return "mod" if holder.name in NARROW else "subst"

    def _links(self, revision: _Revision, mark: Mark) -> str:
        """Gives ids to the sides of a replacement or a move that no element holds together."""
        if not revision.deletions or not revision.additions:
            return ""
        for side, marks in (("del", revision.deletions), ("add", revision.additions)):
            for each in marks if marks[0] not in revision.ids else ():
                revision.ids[each] = self._draft.new_id(f"{revision.key}-{side}")
        others = revision.additions if mark in revision.deletions else revision.deletions
        ends = " ".join(f"#{revision.ids[other]}" for other in others)
        move = attribute("type", revision.move) + attribute("corresp", revision.move and ends)
        return attribute("xml:id", revision.ids[mark]) + move


def _rest(operation: Operation, said: dict[str, str | None]) -> str:
    """Writes, in the operations language, what the element's other attributes do not say."""

    def is_said(feature: Feature) -> bool:
        if feature.name == "version" and feature.value == FINAL:
            return True
        is_plain = feature.is_global == (feature.name == "version") and not feature.negated
        value = said.get(feature.name)
        return is_plain and (
            feature.name in _FROM_READING or (bool(value) and value == feature.value)
        )

    features = tuple(feature for feature in operation.features if not is_said(feature))
    rest = Operation(
        Kind.ANNOTATE, NodeId(1), None, None, None, None, operation.rank, operation.group
    )
    rest.features, rest.sources, rest.extra = features, operation.sources, operation.extra
    return format_operation(rest).removeprefix("1:").strip()
