"""Writes a work as one reading page with a table of contents."""

import re
from typing import Any, NamedTuple

from markupsafe import Markup

from gve_graph.export.about import dublin_core, facts
from gve_graph.export.components import Component
from gve_graph.export.context import Context
from gve_graph.export.hands import COLOURS
from gve_graph.export.html.reading_page import page_values
from gve_graph.export.html.templating import TEMPLATES
from gve_graph.export.whole_work import WholeWork
from gve_graph.model.chain.chain import Chain
from gve_graph.model.works import Part

# Texts and attributes have `<` and `>` escaped, so this matches only inside a tag.
_ID_OR_LINK = re.compile(r'( id="| href="#)(?=[^<>]*>)')


class _Section(NamedTuple):
    key: str
    label: str
    title: str
    text: Markup
    operations: Markup


class OnePage(Component):
    """Sets the parts' reading pages under each other. A hand has one colour and letter in all."""

    def __call__(self, whole: WholeWork) -> str:
        macros: Any = TEMPLATES.get_template("macros.html").module
        hands: dict[str, None] = {}
        sizes: list[tuple[int, int, bool]] = []
        last: list[Context] = []
        shared = facts(whole.work.metadata)

        def write(part: Part, chain: Chain) -> _Section:
            tree, context = whole.start(part, chain)
            values, key = page_values(tree, context, hands), f"part-{len(sizes) + 1}"
            sizes.append((values["narrowest"], values["widest"], values["has_notes"]))
            own = {
                name: value for name, value in values["facts"].items() if shared.get(name) != value
            }
            text, operations = macros.part(values, own), ""
            if values["operations"].hands:
                operations = macros.operation_items(values["operations"].entries())
            whole.warn(context.warnings, part)
            last[:] = [context]
            title = chain.heading.title or part.name * (not part.label)
            return _Section(key, part.label, title, _within(key, text), _within(key, operations))

        sections = list(whole.each(write))
        narrowest, widest, has_notes = map(max, zip(*sizes, strict=True))
        page = TEMPLATES.get_template("work_page.html").render(
            title=whole.title,
            description=whole.work.description,
            facts=shared,
            dublin_core=dublin_core(whole.work.metadata),
            work_id=whole.id,
            sections=sections,
            colours=COLOURS,
            narrowest=narrowest,
            widest=widest,
            has_notes=has_notes,
        )
        return whole.stages.finish(page + "\n", last[0])


def _within(key: str, html: str) -> Markup:
    """Makes a part's IDs, and the links to them, its own."""
    return Markup(_ID_OR_LINK.sub(rf"\g<1>{key}-", str(html)))
