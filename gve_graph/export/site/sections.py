"""Gives the rows of a reading page their lines' addresses, and divides a book's into pages."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from markupsafe import Markup

from gve_graph.export.context import Context
from gve_graph.export.html.templating import TEMPLATES
from gve_graph.export.site.addresses import line_anchor, page_name
from gve_graph.model.chain.chain import Revised
from gve_graph.model.markup.extents import ranges_in

_LONGEST = 30_000
"""A text with no more characters than this is one page."""
_SHORTEST = {"head": 1_500, "pb": 12_000, "line": 25_000, "row": 40_000}
"""A page of a longer text ends before each of these, once it has so many characters."""

# Texts and attributes have `<` and `>` escaped, so these match only inside a tag.
_ID = re.compile(r' id="([^"<>]*)"(?=[^<>]*>)')
_LINK = re.compile(r' href="#([^"<>]*)"(?=[^<>]*>)')


class Section(NamedTuple):
    """One page of a text. `lines` are the first and the last of its last version."""

    name: str
    title: str
    lines: tuple[int, int]
    text: str
    table: Markup
    operations: Markup


@dataclass(slots=True)
class _Draft:
    title: str
    first_line: int
    rows: list[Any] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)
    size: int = 0


def sections_of(values: dict[str, Any], context: Context) -> tuple[list[Section], dict[str, str]]:
    """Takes the `page_values`. Returns the pages, and if they are several, the page of each ID."""
    macros: Any = TEMPLATES.get_template("macros.html").module
    drafts = list(_drafts(values, context))
    looks = values["direction"], values["has_notes"], values["language"]
    tables = [str(macros.version_table(values["headings"], one.rows, *looks)) for one in drafts]
    entries: list[list[Any]] = [[] for _ in drafts]
    pages: dict[str, int] = {}
    if len(drafts) > 1:
        for index, table in reversed(list(enumerate(tables))):
            pages |= dict.fromkeys(_ID.findall(table), index)
            pages |= {name: index for name in _LINK.findall(table) if name.startswith("op-")}
    place = _places_of_operations(context, [draft.size for draft in drafts])
    for entry in values["operations"].entries():
        linked = pages.get(f"op-{entry[0].layer}")
        entries[place(entry[0]) if linked is None else linked].append(entry)

    def section(index: int, draft: _Draft) -> Section:
        def link(found: re.Match[str]) -> str:
            page = pages.get(found[1], index)
            return f' href="{page_name(page) * (page != index)}#{found[1]}"'

        text = "".join(draft.texts)
        lines = draft.first_line, draft.first_line + text.removesuffix("\n").count("\n")
        table = Markup(_LINK.sub(link, tables[index]) if pages else tables[index])
        listed = macros.operation_list(entries[index]) if entries[index] else Markup()
        return Section(page_name(index), draft.title, lines, text, table, listed)

    sections = [section(*pair) for pair in enumerate(drafts)]
    return sections, {name: page_name(index) for name, index in pages.items()}


def _places_of_operations(context: Context, sizes: Sequence[int]) -> Callable[[Revised], int]:
    """Returns what finds the page of an operation that no sign links to: that of its characters."""
    chain = context.chain
    if len(sizes) == 1:
        return lambda _: 0
    holders, page, left = {}, 0, sizes[0]
    for segment in chain.path(context.versions[-1]):
        while left <= 0 and page + 1 < len(sizes):
            page += 1
            left += sizes[page]
        holders[segment] = page
        left -= segment.size

    def place(version: Revised) -> int:
        segments = chain.covering(version.step.targets())
        segment = segments[-1] if segments else chain.end
        layer = (version if version.step.added else version.parent).layer
        while segment not in holders and segment is not chain.end:
            links = (link for link in segment.links if link.since <= layer < link.until)
            segment = next((link.target for link in links), chain.end)
        return holders.get(segment, len(sizes) - 1)

    return place


def _drafts(values: dict[str, Any], context: Context) -> Iterator[_Draft]:
    prefixes = [line_anchor(context.name_of(version), "") for version in context.versions]
    lines, at_start = [1] * len(prefixes), [True] * len(prefixes)
    is_long = max(version.length for version in context.versions) > _LONGEST
    marks = _landmarks(context) if is_long else []
    draft, offset, weight = _Draft("", 1), 0, 0
    for cells, notes in values["rows"]:
        texts = next(values["row_texts"], [""] * len(cells))
        own = []
        while marks and marks[-1][0] < offset + len(texts[-1]):
            own.append(marks.pop()[1:])
        kinds = [kind for kind, _ in own] + ["line"] * at_start[-1] + ["row"]
        if is_long and weight >= min(_SHORTEST[kind] for kind in kinds):
            yield draft
            draft, weight = _Draft("", lines[-1]), 0
        if own and not draft.rows:
            draft.title = min(own, key=lambda mark: _SHORTEST[mark[0]])[1]
        for column, text in enumerate(texts):
            if text:
                first = lines[column] + (not at_start[column])
                lines[column] += text.count("\n")
                at_start[column] = text.endswith("\n")
                numbers = range(first, lines[column] + (not at_start[column]))
                anchors = "".join([f'<span id="{prefixes[column]}{n}"></span>' for n in numbers])
                cells[column] = (Markup(anchors + str(cells[column][0])), *cells[column][1:])
        draft.rows.append((cells, notes))
        draft.texts.append(texts[-1])
        draft.size += len(texts[-1])
        offset += len(texts[-1])
        weight += max(map(len, texts))
    yield draft


def _landmarks(context: Context) -> list[tuple[int, str, str]]:
    """Lists the offsets, kinds and titles of headings and page breaks, from the last one back."""
    chain, version = context.chain, context.versions[-1]
    text, found = chain.text(version), []
    for number, ranges in ranges_in(chain, chain.marking.covers, version).items():
        markup, (start, end) = chain.marking.items[number], ranges[0]
        if markup.name == "head":
            found.append((start, "head", " ".join(text[start:end].split())[:120]))
        elif markup.name == "pb":
            label = markup.annotations.get("n")
            found.append((start, "pb", f"From page {label}" if label else ""))
    return sorted(found, reverse=True)
