"""Renders one version's markup as a STIL list, or as a page. Neither looks at the tree."""

from dataclasses import replace
from typing import Literal

from gve_graph.collate.table.stored import FORM, ROW
from gve_graph.export.about import dublin_core
from gve_graph.export.components import Component
from gve_graph.export.context import Context
from gve_graph.export.html.styled_page import write_page
from gve_graph.export.tree import Node
from gve_graph.formats.notes import is_note
from gve_graph.formats.standoff.list_files import written
from gve_graph.formats.standoff.name_tables import renamed, words_in
from gve_graph.formats.standoff.properties import PropertyList
from gve_graph.formats.standoff.stored import list_in, table_of


class _OneVersion(Component):
    layers: list[str] = []  # noqa: RUF012 - pydantic copies it
    language: str | None = None

    def _words(self, context: Context) -> dict[str, str]:
        return words_in(table_of(context.chain), self.language)

    def _listed(self, context: Context) -> tuple[PropertyList, list[str]]:
        """Lists the version's markup, without that in which an alignment is stored."""
        listed, warnings = list_in(context.chain, context.preferred, self.layers)
        kept = [each for each in listed.properties if each.name not in (ROW, FORM)]
        return replace(listed, properties=kept), warnings

    def _text(self, context: Context) -> str:
        if len(context.versions) > 1:
            context.warnings.append(
                f"this format holds one version, here {context.name_of(context.preferred)}; "
                "--versions names another"
            )
        return context.chain.text(context.preferred)


class Stil(_OneVersion):
    unit: Literal["code-points", "utf-16", "bytes"] = "code-points"

    def __call__(self, root: Node, context: Context) -> str:
        listed, warnings = self._listed(context)
        context.warnings += warnings
        listed = replace(listed, properties=renamed(listed.properties, self._words(context)))
        return written(listed, self._text(context), self.unit)


class StyledHtml(_OneVersion):
    """Writes a page with the stylesheet whose text is `css`. Without one, all markup is spans."""

    css: str | None = None

    def __call__(self, root: Node, context: Context) -> str:
        listed, _ = self._listed(context)
        if any(map(is_note, context.chain.marking.items.values())):
            context.warnings.append("this page leaves out what the notes say; --to html shows it")
        text, words = self._text(context), self._words(context)
        known = dublin_core(context.chain.heading.all_metadata())
        page, warnings = write_page(context.title, text, listed.properties, self.css, words, known)
        context.warnings += warnings
        return page
