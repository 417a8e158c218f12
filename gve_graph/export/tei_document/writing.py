"""Writes a chain's changes into a document, in the least intrusive way that reads back rightly."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from gve_graph.export.tei.operations_list import operations_list
from gve_graph.export.tei_document.changes import Changes
from gve_graph.export.tei_document.checking import difference
from gve_graph.export.tei_document.draft import Draft
from gve_graph.export.tei_document.facsimile import FacsimileWriter
from gve_graph.export.tei_document.header import Header
from gve_graph.export.tei_document.layout import Layout, inline
from gve_graph.export.tei_document.markup import MarkupWriter
from gve_graph.export.tei_document.revisions import RevisionWriter
from gve_graph.export.tei_document.source_map import SourceMap
from gve_graph.export.tei_document.unwrapping import change_hands, take_out_undone
from gve_graph.files.saving import EncodedText
from gve_graph.files.source_file import SourceFile
from gve_graph.files.xml_parsing import exact_text
from gve_graph.model.chain.chain import Chain, Revised, lineage
from gve_graph.model.operations import REMOVALS, WITH_TARGET, Kind
from gve_graph.model.source_document import SourceDocument
from gve_graph.readers.tei.reading import read_again


class Result(NamedTuple):
    """A written document. `fault` names what it does not give back when it is read."""

    document: EncodedText
    warnings: list[str]
    fault: str | None


def text_of(kept: SourceDocument) -> tuple[str, Callable[[str], bytes]]:
    return exact_text(SourceFile(kept.name, kept.content, kept.encoding))


class DocumentWriter:
    """Holds one reading of a document, for several attempts to write into it.

    A document that is a skeleton has only the base text, and the markup in `skeleton_markup`.
    """

    def __init__(
        self, chain: Chain, kept: SourceDocument, skeleton_markup: set[int] | None = None
    ) -> None:
        self._chain = chain
        self._kept = kept
        self._skeleton_markup = skeleton_markup
        text, self.encode = text_of(kept)
        self._reading = read_again(kept)
        self.source = SourceMap(text, self._reading)

    def write(self) -> Result:
        """Returns the first attempt that reads back rightly, or else the last."""
        changes = Changes(self._chain, self._reading, is_new=self._skeleton_markup is not None)
        for climbs, transposes in self._ways(changes):
            text, warnings = self._attempt(changes, climbs=climbs, transposes=transposes)
            content = self.encode(text)
            is_same = text == self.source.text and not changes.later
            content = self._kept.content if is_same else content
            fault = difference(replace(self._kept, content=content), self._chain, changes.last)
            if fault is None:
                break
        return Result(EncodedText.of(text, content), warnings, fault)

    def _ways(self, changes: Changes) -> Iterator[tuple[bool, bool]]:
        """White space at an element's end, or an earlier transposition, can spoil an attempt."""
        yield True, True
        if changes.later and self._skeleton_markup is None:
            yield False, True
        if any(version.step.operation.kind in WITH_TARGET for version in changes.later):
            yield False, False

    def _attempt(
        self, changes: Changes, *, climbs: bool, transposes: bool
    ) -> tuple[str, list[str]]:
        chain, source, is_new = self._chain, self.source, self._skeleton_markup is not None
        draft, warnings = Draft(source), list[str]()
        header = Header(draft)
        take_out_undone(changes, draft)
        change_hands(changes, draft, header)
        layout = Layout(chain, changes, draft, climbs=climbs)
        branches = set(chain.revised).difference(lineage(changes.last))
        listed = is_new or bool(branches or source.document.operations_list)
        steps = (
            step.lead.step or 0
            for step in source.trace.steps
            if step and step not in changes.undone
        )
        revisions = RevisionWriter(chain, draft, layout, header, transposes=transposes)
        revisions.write(changes.later, max(steps, default=0) + 1, is_new=is_new, listed=listed)
        markup = MarkupWriter(chain, changes, draft, layout, header)
        markup.write(
            markup.take_out_removed() if self._skeleton_markup is None else self._skeleton_markup
        )
        facsimile = FacsimileWriter(chain, draft, layout)
        facsimile.write()
        warnings += dict.fromkeys(facsimile.warnings)
        if listed:
            header.set_operations(
                operations_list(
                    chain, with_base=False, links=lambda v: ("", self._words(v) * (v in branches))
                )
            )
        if branches:
            warnings.append(
                f"one transcription shows one line of versions, here that to {changes.last.tag}; "
                f"the {len(branches):,} operations of other branches are written in the header's "
                "list of operations, from which gve-graph reads them back"
            )
        title = chain.heading.title
        if title and title != source.snapshot.heading.title and not header.set_title(title):
            warnings.append("the title is left out, since the document has no header")
        if not is_new and (count := sum(map(_was_read, changes.later))):
            warnings.append(
                f"{count:,} revisions of the document were changed, and are written anew after "
                "the others, without the attributes that gave no feature"
            )
        header.finish()
        return draft.text(), warnings + markup.warnings

    def _words(self, version: Revised) -> str:
        """Shows, to a reader of the header, what an operation removed and added."""
        step, spell = version.step, self._chain.spell
        removed = spell(step.passage) if step.operation.kind in REMOVALS else ""
        sides = ("del", removed), ("add", spell(step.added))
        return "".join(f"<{name}>{inline(text)}</{name}>" for name, text in sides if text)


def _was_read(version: Revised) -> bool:
    operation = version.step.operation
    return operation.kind is not Kind.ANNOTATE and operation.feature("order-by") is not None
