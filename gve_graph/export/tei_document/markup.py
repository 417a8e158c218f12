"""Writes notes and other markup into a document, and takes out what the chain no longer has."""

import json
from collections.abc import Callable, Container, Mapping
from functools import partial
from itertools import accumulate, pairwise
from typing import Any

from gve_graph.export.tei_document.changes import Changes
from gve_graph.export.tei_document.content_models import NARROW, PHRASES, WORD, allows
from gve_graph.export.tei_document.draft import Draft, Item, Mark, Rank
from gve_graph.export.tei_document.header import Header
from gve_graph.export.tei_document.layout import COLLAPSES, Layout, Written, inline
from gve_graph.export.tei_document.unwrapping import take_out_markup
from gve_graph.export.xml_text import NOT_XML, attribute, is_id
from gve_graph.files.xml_parsing import Element
from gve_graph.formats.notes import CONTENT, Start, content_of, is_note
from gve_graph.model.chain.chain import Chain
from gve_graph.model.chain.segments import Segment
from gve_graph.model.entities import MENTIONS_LAYER, pointers_of
from gve_graph.model.images import is_zone
from gve_graph.model.operations import WITH_TARGET
from gve_graph.model.stated_markup import Markup
from gve_graph.readers.tei.events import KeptElement
from gve_graph.readers.tei.own_marks import ID_PREFIX, MARKUP
from gve_graph.readers.tei.tagging import LAYER

_IN_NOTES = PHRASES | {"add", "del", "date"}


def attributes_of(
    markup: Markup, element: str, claim: Callable[[str], bool], *, is_part: bool = False
) -> str:
    """Writes the attributes of the element that stands for a markup.

    What TEI has no valid attribute for goes into `@n`. `claim` says whether an id is still free.
    An element that `is_part` stands for only some of the markup, or only for its start.
    """
    annotations, is_itself = markup.annotations, element == markup.name and not is_part
    valid = {key: value for key, value in annotations.items() if allows(element, key, value)}
    key = annotations.get("xml:id")
    if is_itself and isinstance(key, str) and is_id(key) and claim(key):
        valid["xml:id"] = key
    has_layers = not all(layer.partition("-span-")[0] == LAYER for layer in markup.layers)
    is_plain = not has_layers or tuple(markup.layers) == (MENTIONS_LAYER,)
    if is_itself and len(valid) == len(annotations) and is_plain:
        return "".join(attribute(*pair) for pair in valid.items())
    is_typed = element in ("seg", "milestone", "anchor", "ab", "div") and WORD.fullmatch(
        markup.name
    )
    valid = {key: value for key, value in valid.items() if key not in ("n", "type")}
    rest = {
        "name": None if is_typed else markup.name,
        "layers": markup.layers if has_layers else None,
        "annotations": annotations,
        "milestone": markup.milestone,
    }
    own = {"type": markup.name if is_typed else None, **valid, "ana": MARKUP}
    return "".join(attribute(*pair) for pair in own.items()) + _as_json(rest)


def _as_json(values: Mapping[str, Any]) -> str:
    if not (given := {key: value for key, value in values.items() if value}):
        return ""
    written = json.dumps(given, ensure_ascii=False)
    written = NOT_XML.sub(lambda found: f"\\u{ord(found[0]):04x}", written)
    for sign, reference in (("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ("'", "&apos;")):
        written = written.replace(sign, reference)
    return f" n='{written}'"


class MarkupWriter:
    """Runs after the revisions are written, so that markup can lie on added text too."""

    def __init__(
        self, chain: Chain, changes: Changes, draft: Draft, layout: Layout, header: Header
    ) -> None:
        self.warnings: list[str] = []
        self._chain = chain
        self._changes = changes
        self._draft = draft
        self._layout = layout
        self._header = header
        listed = list(layout)
        self._ranks = {written: rank for rank, written in enumerate(listed)}
        self._shown_before = [0, *accumulate(not written.removed_in for written in listed)]
        dated = any(markup.name == "date" for markup in chain.marking.items.values())
        self._phrases = PHRASES | {"date" if dated else "quote"}

    def take_out_removed(self) -> set[int]:
        """Returns the numbers of the markup that the document has, and keeps."""
        source, items = self._draft.source, self._chain.marking.items
        shown = source.snapshot.markup.items if source.snapshot.markup else []
        tags = {tag.markup.number: tag for tag in source.trace.tags}
        kept, staying, moved = set(), [], self._changed_extents()
        for markup in (markup for markup, _ in shown if not is_zone(markup)):
            number, now = markup.number, items.get(markup.number)
            if now and (now.name, now.annotations) == (markup.name, markup.annotations):
                is_gone = self._changes.undone and self._is_removed(tags[number].element)
                if number not in moved and not is_gone:
                    kept.add(number)
                    continue
            if not take_out_markup(tags[number].element, self._draft) and self._has_text(
                tags[number]
            ):
                staying.append(markup.name)
                kept.update([number] if number in moved else [])
        if staying:
            self.warnings.append(
                f"{len(staying):,} elements stay as they are ({', '.join(sorted(set(staying)))}), "
                "though their markup was removed or changed, since the text depends on them"
            )
        return kept

    def write(self, done: Container[int]) -> None:
        homeless = 0
        for number, markup in sorted(self._chain.marking.items.items()):
            if number in done or is_zone(markup):
                continue
            stretches = self._stretches(number)
            point = None if stretches else self._point(number)
            if not stretches and not point:
                homeless += 1
                point = self._layout.start_of_text() if is_note(markup) else None
            if point:
                self._write_point(markup, point)
            elif is_note(markup):
                self._write_note(markup, stretches)
            else:
                self._write_markup(markup, stretches)
        if homeless:
            self.warnings.append(
                f"{homeless:,} notes or markups lie on text that the transcription does not show: "
                "such a note stands at the start, and other markup is left out"
            )

    def _has_text(self, tag: KeptElement) -> bool:
        """Markup whose text was all undone is gone, and its empty element does no harm."""
        source = self._draft.source
        return not tag.bounds or any(
            source.pieces(first)[0][-1] not in source.removed for first in tag.bounds[::2]
        )

    def _is_removed(self, element: Element) -> bool:
        source = self._draft.source
        return source.has(element) and self._draft.is_removed(source.tags(element))

    def _changed_extents(self) -> set[int]:
        """Finds markup that a commit of a view put on, or took off, text that it did not touch."""
        changes, covers = self._changes, self._chain.marking.covers
        layers = {version.layer for version in changes.later}
        moved = {
            segment
            for version in changes.later
            if version.step.operation.kind in WITH_TARGET
            for segment in self._chain.covering(version.step.passage + version.step.other)
        }
        return {
            key
            for segment in (changes.parts if layers else ())
            if segment not in moved and not self._layout.written[segment].removed_in
            for key, bounds in covers.table.get(segment, {}).items()
            if key > 0 and bounds[-1] in layers and bounds[-1] > segment.born
        }

    def _last_layer(self, written: Written) -> int:
        if written.removed_in:
            return self._chain.revised[written.removed_in - 1].parent.layer
        return self._changes.last.layer

    def _holders(self, key: int) -> list[Written]:
        """Lists the segments that have the key when they are last in the text, in order."""
        covers, known = self._chain.marking.covers, self._layout.written
        segments: list[Segment] = [each for each in covers.members.get(key, ()) if each in known]
        found = [known[s] for s in segments if key in covers.held(s, self._last_layer(known[s]))]
        return sorted(found, key=self._ranks.__getitem__)

    def _stretches(self, number: int) -> list[tuple[Written, Written]]:
        """Deleted text does not divide a markup."""
        holders, ranks, shown = self._holders(number), self._ranks, self._shown_before
        stretches = [(first, first) for first in holders[:1]]
        for one, other in pairwise(holders):
            is_apart = shown[ranks[other]] > shown[ranks[one] + 1]
            stretches.append((other if is_apart else stretches.pop()[0], other))
        return stretches

    def _point(self, number: int) -> Item | None:
        chain, layout, last = self._chain, self._layout, self._changes.last
        holders = sorted(self._holders(-number), key=self._last_layer)
        if -number in chain.marking.covers.held(chain.end, last.layer):
            ends = [layout.written[segment] for segment in chain.path(last)][-1:]
            return layout.after(ends[0]) if ends else layout.start_of_text()
        return layout.before(holders[-1]) if holders else None

    def _claim(self, key: str) -> bool:
        return self._draft.new_id(key) == key

    def _write_point(self, markup: Markup, position: Item) -> None:
        if is_note(markup):
            self._draft.insert(position, self._note(markup, ""))
            return
        name = markup.name if markup.name in ("pb", "cb", "anchor") else "anchor"
        self._draft.insert(position, f"<{name}{attributes_of(markup, name, self._claim)}/>")

    def _write_markup(self, markup: Markup, stretches: list[tuple[Written, Written]]) -> None:
        wish = f"{ID_PREFIX}m{markup.number}"
        keys = [self._draft.new_id(wish) for _ in stretches] if len(stretches) > 1 else []
        for index, (first, last) in enumerate(stretches):
            links = ""
            if keys:
                links = attribute("xml:id", keys[index])
                links += attribute("prev", f"#{keys[index - 1]}" if index else None)
                links += attribute(
                    "next", "".join(f"#{key}" for key in keys[index + 1 : index + 2])
                )
            mark = Mark(Rank.MARKUP, partial(self._element, markup, links))
            self._draft.mark(mark, self._layout.before(first), self._layout.after(last))

    def _element(self, markup: Markup, links: str, mark: Mark) -> tuple[str, str]:
        """Markup that crosses other elements has a milestone at its start, and an anchor."""
        if mark.holder is None:
            end = self._draft.new_id(f"{ID_PREFIX}m{markup.number}-end")
            attributes = attributes_of(markup, "milestone", self._claim, is_part=True)
            start = f'<milestone unit="markup"{links}{attributes} spanTo="#{end}"/>'
            return start, f'<anchor xml:id="{end}"/>'
        is_narrow = mark.holder.name in NARROW
        if is_narrow and markup.name in PHRASES and pointers_of(markup.name, markup.annotations):
            # A line cannot hold a name, but it can hold a `seg`, which can.
            key = self._draft.new_id(f"{ID_PREFIX}m{markup.number}-seg")
            attributes = attributes_of(markup, markup.name, self._claim, is_part=bool(links))
            return (
                f'<seg xml:id="{key}"><{markup.name}{links}{attributes}>',
                f"</{markup.name}></seg>",
            )
        allowed = {"hi", "unclear"} if is_narrow else self._phrases
        fits = markup.name != "quote" or mark.holder.name in ("p", "ab", "l")
        name = markup.name if markup.name in allowed and fits else "seg"
        attributes = attributes_of(markup, name, self._claim, is_part=bool(links))
        return f"<{name}{links}{attributes}>", f"</{name}>"

    def _write_note(self, note: Markup, stretches: list[tuple[Written, Written]]) -> None:
        """The note stands after its passage, and points to an anchor at each end of that."""
        wish, layout = f"{ID_PREFIX}note{note.number}", self._layout
        keys = [(self._draft.new_id(wish), self._draft.new_id(f"{wish}-end")) for _ in stretches]
        target = attribute("target", " ".join(f"#range({start},{end})" for start, end in keys))
        if len(keys) == 1:
            target = attribute("target", f"#{keys[0][0]}") + attribute(
                "targetEnd", f"#{keys[0][1]}"
            )
        for (first, last), pair in zip(stretches, keys, strict=True):
            start, end = (f'<anchor xml:id="{key}"/>' for key in pair)
            tags = start, end + (self._note(note, target) if pair is keys[-1] else "")
            mark = Mark(Rank.NOTE, partial(_constant, tags))
            self._draft.mark(mark, layout.before(first), layout.after(last))

    def _note(self, note: Markup, target: str) -> str:
        rest = {key: value for key, value in note.annotations.items() if key != CONTENT}
        attributes = ""
        if isinstance(rest.get("type"), str) and WORD.fullmatch(rest["type"]):
            attributes += attribute("type", rest.pop("type"))
        if isinstance(rest.get("author"), str):
            attributes += attribute("resp", self._header.pointer("person", rest.pop("author")))
        if all(allows("note", key, value) for key, value in rest.items()):
            attributes += "".join(attribute(*pair) for pair in rest.items())
        else:
            attributes += f' ana="{MARKUP}"' + _as_json({"name": note.name, "annotations": rest})
        content, names, written = content_of(note), [], []
        for part in content:
            if isinstance(part, str):
                written.append(inline(part))
            elif isinstance(part, Start):
                names.append(part.name if part.name in _IN_NOTES else "seg")
                inner = Markup(part.name, (), dict(part.attributes))
                written.append(f"<{names[-1]}{attributes_of(inner, names[-1], self._claim)}>")
            else:
                written.append(f"</{names.pop()}>")
        text = "".join(part for part in content if isinstance(part, str))
        if COLLAPSES.search(text) or "\n" in text or text != text.strip():
            attributes += ' xml:space="preserve"'
        return f"<note{attributes}{target}>{''.join(written)}</note>"


def _constant(tags: tuple[str, str], mark: Mark) -> tuple[str, str]:
    return tags
