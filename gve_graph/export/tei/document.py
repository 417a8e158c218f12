"""The text filter that puts rendered TEI into a whole document, with its header."""

from functools import partial

from gve_graph.export.components import Component
from gve_graph.export.context import Context
from gve_graph.export.tei.inline_markup import InlineMarkup
from gve_graph.export.tei.operations_list import operations_list
from gve_graph.export.tei.pointers import Pointers, pointing
from gve_graph.export.xml_text import attribute, escape
from gve_graph.model.chain.chain import Revised, Version

PUBLICATION = "Exported from a genetic edition in gve-graph."


class DocumentFilter(Component):
    """Adds the TEI header. With `witnesses`, it lists the versions as witnesses and as stages."""

    publication: str = PUBLICATION
    witnesses: bool = True

    def __call__(self, body: str, context: Context) -> str:
        pointers, markup = Pointers.of(context), InlineMarkup.of(context)
        markup.warn()
        description = context.chain.heading.description
        with_base = context.chain.versions[0] not in context.versions
        # This comes first, since it names agents that the title statement declares.
        operations = operations_list(
            context.chain, with_base=with_base, links=partial(_links, pointers)
        )
        language = attribute("xml:lang", markup.language)
        lines = [
            '<?xml version="1.0" encoding="UTF-8"?>',
            '<TEI xmlns="http://www.tei-c.org/ns/1.0">',
            "<teiHeader>",
            "<fileDesc>",
            f"<titleStmt><title>{escape(context.title)}</title>{_agents(pointers)}</titleStmt>",
            f"<publicationStmt><p>{escape(self.publication)}</p></publicationStmt>",
            description and f"<notesStmt><note>{escape(description)}</note></notesStmt>",
            "<sourceDesc>",
            f'<bibl><idno type="snapshot">{escape(context.snapshot_id)}</idno></bibl>',
            *_within("listWit", _witnesses(context, pointers) if self.witnesses else []),
            *_within("listBibl", _sources(pointers), ' type="sources"'),
            *operations,
            "</sourceDesc>",
            "</fileDesc>",
            "<encodingDesc>",
            '<variantEncoding method="parallel-segmentation" location="internal"/>',
            "</encodingDesc>",
            "<profileDesc>",
            "<creation>",
            *_within("listChange", _stages(context, pointers), ' ordered="true"'),
            "</creation>",
            *_within("handNotes", _hands(pointers)),
            "</profileDesc>",
            # EVT skips a file's last listChange, so there must be one after that of the stages.
            "<revisionDesc><listChange><change>Exported.</change></listChange></revisionDesc>",
            "</teiHeader>",
            f'<text{language}><body><div xml:space="preserve">{body}</div></body></text>',
            "</TEI>\n",
        ]
        return "\n".join(filter(None, lines))


def _within(name: str, children: list[str], attributes: str = "") -> list[str]:
    return [f"<{name}{attributes}>", *children, f"</{name}>"] if children else []


def _label(version: Version) -> str:
    return escape(f"{version.stage} ({version.tag})" if version.stage else version.tag)


def _witnesses(context: Context, pointers: Pointers) -> list[str]:
    return [
        f'<witness xml:id="{name}"{attribute("n", context.name_of(version))}'
        f"{pointing('corresp', [pointers.stages[version]])}>{_label(version)}</witness>"
        for version, name in pointers.witnesses.items()
    ]


def _stages(context: Context, pointers: Pointers) -> list[str]:
    return [
        f'<change xml:id="{name}"{attribute("n", context.name_of(version))}>'
        f"{_label(version)}</change>"
        for version, name in pointers.stages.items()
    ]


def _agents(pointers: Pointers) -> str:
    return "".join(
        f'<respStmt xml:id="{name}"><resp>contributor</resp><name>{escape(agent)}</name></respStmt>'
        for agent, name in pointers.agents.items()
    )


def _hands(pointers: Pointers) -> list[str]:
    return [
        f'<handNote xml:id="{name}">{escape(hand)}</handNote>'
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
