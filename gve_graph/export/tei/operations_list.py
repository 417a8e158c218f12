"""Writes the header's list of operations, from which the TEI reader gets the same ones back."""

import json
from collections.abc import Callable
from dataclasses import replace

from gve_graph.export.xml_text import NOT_XML, escape
from gve_graph.formats.operations.writer import format_operation
from gve_graph.model.chain.chain import Chain, Revised
from gve_graph.model.spans import Span, join_spans


def operations_list(
    chain: Chain,
    *,
    with_base: bool,
    links: Callable[[Revised], tuple[str, str]] = lambda version: ("", ""),
) -> list[str]:
    """Writes the lines of `list type="operations"`, or none if the list would be empty.

    Args:
        chain: The chain whose operations are listed, each with its ID and details.
        with_base: Whether to give the base text, because the document does not show it. IDs of
            the base that do not count from 1 are always given.
        links: Gives an operation's further attributes, and a further child, both as XML.
    """
    items = _base(chain, with_base)
    for version in chain.revised:
        step = version.step
        attributes, child = links(version)
        line = format_operation(replace(step.operation, id=step.id))
        parts = [
            f'<idno type="{step.operation.kind}">{escape(step.id)}</idno>',
            f'<label type="versions">{escape(version.parent.tag)}:{escape(version.tag)}</label>',
            version.stage and f'<label type="stage">{escape(version.stage)}</label>',
            child,
            f'<code lang="gve">{escape(line)}</code>',
        ]
        items.append(f"<item{attributes}>{' '.join(filter(None, parts))}</item>")
    return ['<list type="operations">', *items, "</list>"] if items else []


def _base(chain: Chain, with_text: bool) -> list[str]:
    base = chain.versions[0]
    given: dict[str, object] = {"text": chain.text(base)} if with_text else {}
    ids = join_spans((segment.first, segment.size) for segment in chain.path(base))
    if ids not in ((), (Span(1, base.length),)):
        given["ids"] = ids
    written = json.dumps(given, ensure_ascii=False)
    code = escape(NOT_XML.sub(lambda found: f"\\u{ord(found[0]):04x}", written))
    return [f'<item n="base"><code lang="gve-base">{code}</code></item>'] if given else []
