"""One self-contained reading page, which is also well-formed XML for the filters after it."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import groupby
from pathlib import Path

from gve_graph.export.components import Component
from gve_graph.export.context import Context
from gve_graph.export.html.cells import COLUMN, TableCell, cells_of
from gve_graph.export.html.operation_notes import OperationNotes
from gve_graph.export.html.rows import cuts_of, rows_of
from gve_graph.export.pictures.lettering import is_right_to_left
from gve_graph.export.tree import Node
from gve_graph.export.xml_text import attribute, escape
from gve_graph.model.chain.chain import Version

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; base-uri 'none'; form-action 'none'"


class ReadingPage(Component):
    """A table with a column per version. Where the columns have no room, it is set as a score."""

    def __call__(self, root: Node, context: Context) -> str:
        operations = OperationNotes(context.chain)
        branches = context.branches(root)
        columns = [
            cells_of(list(rows_of(branch, cuts, context)), operations)
            for (_, branch), cuts in zip(branches, cuts_of(root, context), strict=True)
        ]
        versions = [version for version, _ in branches]
        names = [context.name_of(version) for version in versions]
        headings = "".join(_heading(version, context) for version in versions)
        opening = "".join([cell.text for cell in columns[-1][:20]])
        direction = "rtl" if is_right_to_left(opening) else "ltr"
        title, description = escape(context.title), escape(context.chain.heading.description)
        parts = [
            "<!DOCTYPE html>",
            "<html>",
            "<head>",
            '<meta charset="utf-8"/>',
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}"/>',
            '<meta name="viewport" content="width=device-width, initial-scale=1"/>',
            f"<title>{title}</title>",
            f"<style>\n{_style(columns, names)}</style>",
            "</head>",
            "<body>",
            f'<header><h1 dir="auto">{title}</h1>',
            f'<p dir="auto">{description}</p>' if description else "",
            operations.key(),
            "</header>",
            "<main>",
            '<label><input type="checkbox" id="plain"/> Hide the revisions</label>'
            if context.chain.revised
            else "",
            f'<table dir="{direction}"><thead><tr>{headings}</tr></thead><tbody>',
            *_rows(columns, names),
            "</tbody></table>",
            operations.listing(),
            "</main>",
            f"<footer><bdi>{escape(context.snapshot_id)}</bdi></footer>",
            "</body>",
            "</html>\n",
        ]
        return "\n".join(filter(None, parts))


def _heading(version: Version, context: Context) -> str:
    unnamed = {context.chain.versions[-1]: "Latest", context.chain.versions[0]: "Base text"}
    name, tag = version.stage or unnamed.get(version), escape(version.tag)
    content = f"<bdi>{escape(name)}</bdi> <small>{tag}</small>" if name else tag
    return f'<th scope="col"{attribute("data-version", version.tag)}>{content}</th>'


def _rows(columns: list[list[TableCell]], names: list[str]) -> Iterator[str]:
    """In a score, equal neighbours are shown once, so the first of them carries all the names."""
    lines = [1] * len(columns)
    continued = False
    for row in zip(*columns, strict=True):
        if not any(cell.html for cell in row):
            continue
        written = []
        for html, group in groupby(range(len(row)), [cell.html for cell in row].__getitem__):
            equal = list(group)
            for number in equal:
                cell = row[number]
                shared = _joint_name([names[n] for n in equal], len(row)) * (number == equal[0])
                written.append(
                    f"<td{attribute('class', '' if shared else 'same')}"
                    # A cell without letters has no direction of its own, and takes the table's.
                    + ' dir="auto"' * any(map(str.isalpha, cell.text))
                    + attribute("data-name", shared or names[number])
                    + attribute("data-line", str(lines[number]) * bool(cell.text and not continued))
                    + f">{html.replace(COLUMN, str(number))}</td>"
                )
                lines[number] += cell.text.count("\n")
        continued = any(cell.text and not cell.text.endswith("\n") for cell in row)
        yield f"<tr>{''.join(written)}</tr>"


def _joint_name(names: Sequence[str], of: int) -> str:
    if len(names) == of > 1:
        return "all"
    return ", ".join(names) if len(names) < 3 else f"{names[0]} – {names[-1]}"


def _style(columns: list[list[TableCell]], names: list[str]) -> str:
    """A media query cannot read a variable, so the width that the columns need is written in."""
    longest = max((cell.shown for column in columns for cell in column), default=0)
    line = max(longest, min(max(map(len, names)), 16), 8) * 0.5
    least = 3 + len(columns) * (min(line, 15) + 2.5)
    most = max(48, len(columns) * (min(line, 32) + 5))
    sheet = _sheet().replace("(min-width: 60em)", f"(min-width: {least:.0f}em)")
    return sheet.replace("--measure: 80rem", f"--measure: {most:.0f}rem")


@cache
def _sheet() -> str:
    return Path(__file__).with_name("reading_page.css").read_text(encoding="utf-8")
