"""The last pass over a document: it makes the header state the metadata and list the entities.

The fingerprint does not cover metadata, so this pass also sees documents that are otherwise
unchanged. If their metadata is unchanged too, it parses them once and leaves them as they are.
"""

from collections.abc import Iterable
from dataclasses import replace

from gve_graph.export.context import Context
from gve_graph.export.tei.edited_xml import EditedXml
from gve_graph.export.tei.header_metadata import state, stated_in, with_description
from gve_graph.export.tei.header_places import add_to, own_header
from gve_graph.export.tei.register import register_lines
from gve_graph.export.xml_text import is_id
from gve_graph.files.saving import EncodedText
from gve_graph.model.chain.chain import Chain
from gve_graph.model.entities import Entity, mentions_in
from gve_graph.model.errors import InputError
from gve_graph.model.markup.overflow import free_name
from gve_graph.model.metadata import Metadata
from gve_graph.model.source_document import SourceDocument
from gve_graph.readers.tei.metadata import hands_and_stages, metadata_of
from gve_graph.readers.tei.own_marks import ID_PREFIX
from gve_graph.readers.tei.reading import read_again
from gve_graph.readers.tei.registers import listed_entries
from gve_graph.readers.tei.vocabulary import id_of

UNLISTED = "unlisted entities"
"""A list under this key of `Context.shared` takes the entities that a page has no header for."""


def described_anew(document: EncodedText, context: Context) -> EncodedText:
    """A new document gets all metadata, the inherited too, and every entity that it mentions."""
    heading = context.chain.heading
    wanted = with_description(heading.all_metadata(), heading.description)
    if not wanted and not heading.entities:
        return document
    xml = EditedXml.of(document)
    context.warnings += state(xml, wanted, _in_use(context.chain))
    list_entities(xml, heading.entities)
    return xml.document()


def described_in_place(
    document: EncodedText, kept: SourceDocument, context: Context
) -> EncodedText:
    """A snapshot's own file gets its own metadata, and the entities of mentions that are new."""
    chain, heading = context.chain, context.chain.heading
    try:
        xml = EditedXml(replace(kept, content=document.content))
    except InputError as error:
        context.warnings.append(f"the header is not brought up to date, since {error.problem}")
        return document
    own, in_use = with_description(heading.metadata, heading.description), _in_use(chain)
    if (found := stated_in(xml, in_use)) != own:
        first = _as_read(kept)
        if first != own or document.content != kept.content:
            # A long list of hands counts only with those in use, and these may be others now.
            unseen = {key: value for key, value in found.items() if key not in first}
            context.warnings += state(xml, unseen | own, in_use)
    later = (markup for number, markup in chain.marking.items.items() if number > kept.markups)
    pointers = {pointer for markup in later for pointer in mentions_in(markup)}
    if unlisted := list_entities(xml, (e for e in heading.entities if e.id in pointers)):
        if UNLISTED in context.shared:
            context.shared[UNLISTED] += unlisted
        else:
            context.warnings.append(
                f"the file has no header that could list {', '.join(e.id for e in unlisted)}, "
                "so their mentions point outside it; --work lists them in the work's file"
            )
    return document if xml.kept.content == document.content else xml.document()


def list_entities(xml: EditedXml, entities: Iterable[Entity]) -> list[Entity]:
    """Adds the entries that the document lacks. Returns those that it has no header for."""
    if not (wanted := {entity.id: entity for entity in entities}):
        return []
    listed = {key for key, _ in listed_entries(xml.root)}
    lacking, header = [e for e in wanted.values() if e.id not in listed], own_header(xml)
    if header is None or not lacking:
        return lacking
    taken, entries = {key for key in map(id_of, xml.root.iter()) if key}, []
    for entity in lacking:
        key, other = entity.id, f"{ID_PREFIX}entity"
        if not is_id(key) or key in taken:
            key = free_name(other, taken)
        taken.add(key)
        entries.append((entity, key))
    add_to(xml, header, "fileDesc/sourceDesc/list", register_lines(entries))
    xml.commit()
    return []


def _as_read(kept: SourceDocument) -> Metadata:
    document, snapshot, _ = read_again(kept)
    found = metadata_of(document.root, lambda *_: None, hands_and_stages(snapshot.operations))
    return {key: value for key, value in found.items() if key != "title"}


def _in_use(chain: Chain) -> set[str]:
    return hands_and_stages(version.step.operation for version in chain.revised)
