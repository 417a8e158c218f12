"""The format `tei-document`: one transcription with its revisions in line.

docs/tei-document.md states the rules. `writing` reads the source document again, and `changes`
compares it with the chain. `source_map` finds the characters in the file. `revisions`, `markup`,
`unwrapping`, `facsimile` and `header` put their changes into a `draft`, and `checking` reads the
result back. A snapshot without a source is written in the same way, into a `skeleton` of its base
text. Last, `metadata` brings the header up to date.
"""

from dataclasses import replace

from gve_graph.export.components import Component
from gve_graph.export.context import Context
from gve_graph.export.tei_document.metadata import described_anew, described_in_place
from gve_graph.export.tei_document.skeleton import Skeleton
from gve_graph.export.tei_document.source_map import NotInPlaceError
from gve_graph.export.tei_document.writing import DocumentWriter, Result, text_of
from gve_graph.export.tree import Node
from gve_graph.files.saving import EncodedText
from gve_graph.formats.json.fingerprints import fingerprint
from gve_graph.model.errors import InputError
from gve_graph.model.source_document import SourceDocument


class TeiDocument(Component):
    """Gives back the TEI that the snapshot was read from, or else writes a new document."""

    def __call__(self, root: Node, context: Context) -> str:
        chain, kept = context.chain, context.chain.heading.source
        if kept is not None and kept.fingerprint == fingerprint(chain.snapshot(places=False)):
            unchanged = EncodedText.of(text_of(kept)[0], kept.content)
            return described_in_place(unchanged, kept, context)
        in_place = kept and _changed(context, kept)
        result = in_place or _new(context)
        context.warnings += result.warnings
        if result.fault:
            context.warnings.append(
                f"reading this document back will not give {result.fault}; "
                "--to gve and --to json keep everything"
            )
        if kept and in_place:
            return described_in_place(result.document, kept, context)
        return described_anew(result.document, context)


def _changed(context: Context, kept: SourceDocument) -> Result | None:
    """Tries to write in place, and then to keep only the header. None calls for a new document."""
    chain, writer = context.chain, None
    try:
        writer = DocumentWriter(chain, kept)
        result = writer.write()
        if result.fault is None:
            return result
        reason = f"written in place, it would not give back {result.fault}"
    except NotInPlaceError as error:
        reason = str(error)
    except InputError as error:
        if writer is not None:
            raise
        reason = f"it cannot be read again: {error.problem}"
    laid_out = _with_header(context, kept, writer) if writer else None
    what = "the transcription of" if laid_out else "all of"
    context.warnings.append(
        f"{what} {kept.name} is laid out anew, because {reason}; it keeps the texts, operations, "
        "markup and notes, but not the file's layout, comments, apparatus or other elements that "
        "are not text"
    )
    return laid_out


def _with_header(context: Context, kept: SourceDocument, writer: DocumentWriter) -> Result | None:
    skeleton = Skeleton(context.chain)
    try:
        content = writer.encode(skeleton.in_place_of_text(writer.source))
        bare = replace(kept, content=content)
        result = DocumentWriter(context.chain, bare, skeleton.written).write()
    except NotInPlaceError:
        return None
    return None if result.fault else result


def _new(context: Context) -> Result:
    skeleton = Skeleton(context.chain)
    bare = SourceDocument(
        "new.xml", skeleton.new_document(context.title, context.snapshot_id).encode()
    )
    return DocumentWriter(context.chain, bare, skeleton.written).write()
