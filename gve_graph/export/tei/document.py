"""The text filter that puts rendered TEI into a whole document, with its header."""

from collections.abc import Collection
from functools import partial

from gve_graph.export.about import described
from gve_graph.export.components import Component
from gve_graph.export.context import Context
from gve_graph.export.tei.edited_xml import EditedXml
from gve_graph.export.tei.header_metadata import named_content, state, with_description
from gve_graph.export.tei.inline_markup import InlineMarkup
from gve_graph.export.tei.operations_list import operations_list
from gve_graph.export.tei.pointers import Pointers, pointing
from gve_graph.export.tei.register import register_lines
from gve_graph.export.xml_text import attribute, escape
from gve_graph.model.chain.chain import Revised, Version
from gve_graph.model.metadata import Metadata
from gve_graph.readers.tei.metadata import hands_and_stages
from gve_graph.readers.tei.own_marks import NAMED

PUBLICATION = "Exported from a genetic edition in gve-graph."
_LISTS = "<list/>"
"""This holds the place of the long lists, while the metadata is written into the header."""


class DocumentFilter(Component):
    """Adds the TEI header. With `witnesses`, it lists the versions as witnesses and as stages."""

    publication: str = PUBLICATION
    witnesses: bool = True

    def __call__(self, body: str, context: Context) -> str:
        pointers, markup, chain = Pointers.of(context), InlineMarkup.of(context), context.chain
        markup.warn()
        metadata = chain.heading.all_metadata()
        with_base = chain.versions[0] not in context.versions
        # This comes first, since it names agents that the title statement declares.
        operations = operations_list(chain, with_base=with_base, links=partial(_links, pointers))
        labels = _labels(context, metadata)
        lines = [
            "<teiHeader>",
            *file_description(
                context.title,
                _agents(pointers),
                self.publication,
                metadata,
                "snapshot",
                context.snapshot_id,
            ),
            *_within("listWit", _witnesses(context, pointers, labels) if self.witnesses else []),
            _LISTS,
            "</sourceDesc>",
            "</fileDesc>",
            "<encodingDesc>",
            '<variantEncoding method="parallel-segmentation" location="internal"/>',
            "</encodingDesc>",
            "<profileDesc>",
            "<creation>",
            *_within("listChange", _stages(context, pointers, labels), ' ordered="true"'),
            "</creation>",
            *_within("handNotes", _hands(pointers, metadata)),
            "</profileDesc>",
            # EVT skips a file's last listChange, so there must be one after that of the stages.
            "<revisionDesc><listChange><change>Exported.</change></listChange></revisionDesc>",
            "</teiHeader>",
        ]
        in_use = hands_and_stages(version.step.operation for version in chain.revised)
        header, warnings = stating("\n".join(lines), metadata, chain.heading.description, in_use)
        context.warnings += warnings
        lists = [
            *_within("listBibl", _sources(pointers), ' type="sources"'),
            *register_lines(pointers.entities),
            *operations,
        ]
        language = attribute("xml:lang", markup.language)
        lines = [
            '<?xml version="1.0" encoding="UTF-8"?>',
            '<TEI xmlns="http://www.tei-c.org/ns/1.0">',
            header.replace(f"{_LISTS}\n", "".join(f"{line}\n" for line in lists)),
            f'<text{language}><body><div xml:space="preserve">{body}</div></body></text>',
            "</TEI>\n",
        ]
        return "\n".join(lines)


def file_description(
    title: str, agents: str, publication: str, metadata: Metadata, kind: str, own_id: str
) -> list[str]:
    """Writes the start of a new `fileDesc`. Its `sourceDesc` is left open."""
    published = f"<p>{escape(publication)}</p>"
    if "licence" in metadata:  # A statement in prose has no room for one.
        published = f"<publisher/><availability>{published}</availability>"
    return [
        "<fileDesc>",
        f"<titleStmt><title>{escape(title)}</title>{agents}</titleStmt>",
        f"<publicationStmt>{published}</publicationStmt>",
        "<sourceDesc>",
        f'<bibl><idno type="{kind}">{escape(own_id)}</idno></bibl>',
    ]


def stating(
    header: str, metadata: Metadata, description: str, in_use: Collection[str] | None
) -> tuple[str, list[str]]:
    """Returns a new `teiHeader` with the metadata in it, and any warnings."""
    if not (wanted := with_description(metadata, description)):
        return header, []
    xml = EditedXml.of(header)
    warnings = state(xml, wanted, in_use)
    return xml.text, warnings


def _within(name: str, children: list[str], attributes: str = "") -> list[str]:
    return [f"<{name}{attributes}>", *children, f"</{name}>"] if children else []


def _labels(context: Context, metadata: Metadata) -> dict[Version, str]:
    """Writes the content of each version's entries, with its name if it has one."""
    named, labels = described(metadata, "stage"), {}
    for version in context.versions:
        key = context.name_of(version)
        plain = f"{version.stage} ({version.tag})" if version.stage else version.tag
        labels[version] = named_content(key, *named[key]) if key in named else escape(plain)
    return labels


def _witnesses(context: Context, pointers: Pointers, labels: dict[Version, str]) -> list[str]:
    return [
        f'<witness xml:id="{name}"{attribute("n", context.name_of(version))}'
        f"{pointing('corresp', [pointers.stages[version]])}>{labels[version]}</witness>"
        for version, name in pointers.witnesses.items()
    ]


def _stages(context: Context, pointers: Pointers, labels: dict[Version, str]) -> list[str]:
    return [
        f'<change xml:id="{name}"{attribute("n", context.name_of(version))}>'
        f"{labels[version]}</change>"
        for version, name in pointers.stages.items()
    ]


def _agents(pointers: Pointers) -> str:
    return "".join(
        f'<respStmt xml:id="{name}"><resp>contributor</resp><name>{escape(agent)}</name></respStmt>'
        for agent, name in pointers.agents.items()
    )


def _hands(pointers: Pointers, metadata: Metadata) -> list[str]:
    named = described(metadata, "hand")
    return [
        f'<handNote xml:id="{name}"{attribute("n", hand)} ana="{NAMED}">'
        f"{named_content(hand, *named[hand])}</handNote>"
        if hand in named
        else f'<handNote xml:id="{name}">{escape(hand)}</handNote>'
        for hand, name in pointers.hands.items()
    ]


def _sources(pointers: Pointers) -> list[str]:
    entries = []
    for name, source in pointers.sources.values():
        notes = {"type": source.type, "rank": source.rank and str(source.rank), "note": source.note}
        content = "".join(
            f'<note type="{kind}">{escape(text)}</note>' for kind, text in notes.items() if text
        )
        entries.append(f'<bibl xml:id="{name}"><idno>{escape(source.id)}</idno>{content}</bibl>')
    return entries


def _links(pointers: Pointers, version: Revised) -> tuple[str, str]:
    """Writes an operation's attributes, and the pointer to its hand, which `item` cannot have."""
    name, hand = pointers.operations[version], version.step.operation.feature("hand")
    attributes = pointers.of_operations([version], listed=True)
    return (
        f' xml:id="{name}"{attributes}',
        f'<ptr type="hand" target="#{pointers.hands[hand]}"/>' if hand else "",
    )
