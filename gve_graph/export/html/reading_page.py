"""Renders the self-contained reading page, which is also well-formed XML for later filters."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from markupsafe import Markup

from gve_graph.export.about import described, dublin_core, facts, language_tag
from gve_graph.export.alignment.places import places_of
from gve_graph.export.components import Component
from gve_graph.export.context import Context
from gve_graph.export.hands import COLOURS
from gve_graph.export.html.cells import COLUMN, TableCell, cells_of
from gve_graph.export.html.margin_notes import MarginNote, MarginNotes
from gve_graph.export.html.operation_notes import OperationNotes
from gve_graph.export.html.rows import cuts_of, lacuna_offsets, rows_of
from gve_graph.export.html.templating import TEMPLATES
from gve_graph.export.pictures.lettering import is_right_to_left
from gve_graph.export.tree import Node

ShownCell = tuple[Markup, str, int, bool, bool]
"""A cell's HTML, its versions' name, its line number or 0, whether it repeats the cell before it,
and whether it has letters. A cell without letters takes its direction from the table."""


class ReadingPage(Component):
    """Writes a table with a column per version. A narrow screen stacks the cells of a row."""

    def __call__(self, root: Node, context: Context) -> str:
        values = page_values(root, context)
        return TEMPLATES.get_template("reading_page.html").render(values) + "\n"


def page_values(
    root: Node, context: Context, earlier_hands: dict[str, None] | None = None
) -> dict[str, Any]:
    """Returns what the templates show of one snapshot, on its own page or on that of a work."""
    operations = OperationNotes(context.chain, earlier_hands)
    branches = context.branches(root)
    margin = MarginNotes(context)
    aligned, _ = places_of(root, context)
    cuts, lacunae = cuts_of(aligned, len(branches)), lacuna_offsets(aligned, len(branches))
    columns = [
        cells_of(list(rows_of(branch, own, context)), operations, margin.marks(version), lost)
        for (version, branch), own, lost in zip(branches, cuts, lacunae, strict=True)
    ]
    metadata, shown = context.chain.heading.all_metadata(), operations.stages
    keys = [context.name_of(version) for version, _ in branches]
    stages = described(metadata, "stage")
    names = [stages[key][0] if key in stages else key for key in keys]
    hands = {version.step.operation.feature("hand") for version in context.chain.revised}
    remarks = [(key, *stages[key]) for key in keys if key in stages]
    remarks += [("", *each) for key, each in described(metadata, "hand").items() if key in hands]
    unnamed = {context.chain.versions[-1]: "Latest", context.chain.versions[0]: "Base text"}
    opening = "".join([cell.text for cell in columns[-1][:20]])
    longest = max((cell.shown for column in columns for cell in column), default=0)
    ems = max(longest, min(max(map(len, names)), 16), 8) * 0.5
    return {
        "title": context.title,
        "description": context.chain.heading.description,
        "facts": facts(metadata),
        "dublin_core": dublin_core(metadata),
        "remarks": [each for each in remarks if each[2] or each[0] not in ("", each[1])],
        "snapshot_id": context.snapshot_id,
        "operations": operations,
        "marks": operations.marks() + ["lacuna"] * any(lacunae),
        "headings": [(one.tag, shown.get(one) or unnamed.get(one)) for one, _ in branches],
        "rows": _rows(columns, names, dict(margin.notes)),
        "row_texts": ([cell.text for cell in row] for row in _filled_rows(columns)),
        "has_notes": bool(margin.notes),
        "direction": "rtl" if is_right_to_left(opening) else "ltr",
        "language": language_tag(metadata),
        "colours": COLOURS,
        "narrowest": round(3 + len(columns) * (min(ems, 15) + 2.5) + 12 * bool(margin.notes)),
        "widest": round(max(48, len(columns) * (min(ems, 32) + 5) + 20 * bool(margin.notes))),
    }


def _filled_rows(columns: list[list[TableCell]]) -> Iterator[tuple[TableCell, ...]]:
    return (row for row in zip(*columns, strict=True) if any(cell.html for cell in row))


def _rows(
    columns: list[list[TableCell]], names: list[str], waiting: dict[int, MarginNote]
) -> Iterator[tuple[list[ShownCell], list[MarginNote]]]:
    """Lists the rows, each with the `waiting` notes whose signs first stand in it.

    Equal cells are shown once when stacked, so the first has all their names.
    """
    lines = [1] * len(columns)
    continued = False
    for row in _filled_rows(columns):
        cells = []
        for html, group in groupby(range(len(row)), [cell.html for cell in row].__getitem__):
            equal = list(group)
            for number in equal:
                text, is_repeat = row[number].text, number != equal[0]
                name = names[number] if is_repeat else _joint_name(names, equal)
                line = lines[number] if text and not continued else 0
                content = Markup(html.replace(COLUMN, str(number)))
                cells.append((content, name, line, is_repeat, any(map(str.isalpha, text))))
                lines[number] += text.count("\n")
        continued = any(cell.text and not cell.text.endswith("\n") for cell in row)
        labels = sorted({label for cell in row for label in cell.labels if label in waiting})
        yield cells, [waiting.pop(label) for label in labels]
    if waiting:  # A version without text has no place for a sign.
        yield [(Markup(), "", 0, True, False)] * len(columns), list(waiting.values())


def _joint_name(names: Sequence[str], equal: list[int]) -> str:
    if len(equal) == len(names) > 1:
        return "all"
    first, last = names[equal[0]], names[equal[-1]]
    return first if len(equal) == 1 else f"{first}{', ' if len(equal) == 2 else ' – '}{last}"
