"""Renders the page that has the alignment table, and the base text over its apparatus."""

from collections.abc import Iterator
from itertools import count, groupby, product
from string import ascii_lowercase
from typing import Any, NamedTuple

from gve_graph.collate.table import Cell, Table
from gve_graph.export.about import described, dublin_core, facts, language_tag
from gve_graph.export.alignment.apparatus import Entry, apparatus
from gve_graph.export.alignment.tables import table_of
from gve_graph.export.components import Component
from gve_graph.export.context import Context
from gve_graph.export.html.templating import TEMPLATES
from gve_graph.export.left_out import warn_of_left_out
from gve_graph.export.pictures.lettering import is_right_to_left, width
from gve_graph.export.tree import Node

_COLOURS = ["ece9e0", "cfe3f7", "fbdcb4", "cfebc9", "f6cfdc", "ddd3f5", "f7efa6", "bfe8e4"]
_CELLS_IN_A_PART = 3_000
"""A browser lays out only the parts of the table that are in sight."""
_SHORTEST_PASSAGE, _LONGEST_PASSAGE = 25, 70
"""In rows. Between these, a passage of the base text ends with a line or a sentence."""


class _Row(NamedTuple):
    """A row's number from 1, its class, and its cells.

    Each cell has its class, the letter of its reading, and its letter without the minor variants.
    """

    number: int
    look: str
    cells: list[tuple[Cell, str, str, str]]


class _Passage(NamedTuple):
    """A stretch of the base text, and the entries that start in it.

    Each run has a cell's text, its row's number if an entry starts there, and its class.
    """

    runs: list[tuple[str, int, str]]
    entries: list[Entry]


class AlignmentPage(Component):
    """Writes one page with no script. The preferred version is the base text."""

    def __call__(self, root: Node, context: Context) -> str:
        values = alignment_values(root, context)
        return TEMPLATES.get_template("alignment_page.html").render(values) + "\n"


def alignment_values(root: Node, context: Context) -> dict[str, Any]:
    """Returns what the template shows."""
    table = table_of(context, root)
    name = context.name_of(context.preferred)
    base = table.names.index(name) if name in table.names else 0
    sizes = sorted(map(width, {w for column in table.columns for w in column.words[:500]}))
    in_a_part = max(100, _CELLS_IN_A_PART // len(table.columns))
    warn_of_left_out(context, context.chain.marking.items.values())
    metadata = context.chain.heading.all_metadata()
    named = described(metadata, "stage")
    return {
        "title": context.title,
        "snapshot_id": context.snapshot_id,
        "facts": facts(metadata),
        "dublin_core": dublin_core(metadata),
        "language": language_tag(metadata),
        "witnesses": {key: (key, *named[key]) for key in table.names if key in named},
        "names": table.names,
        "base": base,
        "size": len(table),
        "rows": _rows(table, base),
        "in_a_part": in_a_part,
        "passages": _passages(table, base),
        "direction": "rtl"
        if is_right_to_left("".join(c.text[:500] for c in table.columns))
        else "ltr",
        "colours": _COLOURS,
        "column_width": round(min(sizes[len(sizes) * 9 // 10] if sizes else 0, 10) + 2.5, 1),
    }


def _rows(table: Table, base: int) -> Iterator[_Row]:
    letters = ("".join(one) for size in count(1) for one in product(ascii_lowercase, repeat=size))
    signs = [next(letters) for _ in table.columns]

    def numbered(groups: list[list[int]]) -> dict[int, int]:
        ordered = sorted(groups, key=lambda group: base not in group) if len(groups) > 1 else ()
        return {column: number for number, group in enumerate(ordered) for column in group}

    for number, row in enumerate(table, 1):
        every = numbered(table.readings(row))
        major = numbered(table.readings(row, minor=False)) if every else {}
        cells = []
        for column, cell in enumerate(row):
            looks, own = ["lost"] if cell.is_lacuna else [] if cell.text else ["om"], ["", ""]
            for index, (prefix, numbers) in enumerate((("r", every), ("m", major))):
                if (reading := numbers.get(column)) is not None:
                    looks.append(f"{prefix}{reading and (reading - 1) % (len(_COLOURS) - 1) + 1}")
                    own[index] = signs[reading]
            cells.append((cell, " ".join(looks), own[0], own[1]))
        yield _Row(number, "" if major else "minor" if every else "same", cells)


def _passages(table: Table, base: int) -> Iterator[_Passage]:
    entries = {
        row: list(own) for row, own in groupby(apparatus(table, base), lambda e: e.rows.start)
    }
    lost, passage, start = table.lacunae[base], _Passage([], []), 0
    is_end = False
    for row, text in enumerate(table.texts(base)):
        # An addition stays with the word before it, which is its lemma.
        if (text or row in lost) and row - start > (
            _SHORTEST_PASSAGE if is_end else _LONGEST_PASSAGE
        ):
            yield passage
            passage, start = _Passage([], []), row
        own = entries.get(row, [])
        look = "minor" if all(entry.is_minor for entry in own) else "major"
        if row in lost and (row == start or row - 1 not in lost):
            passage.runs.append(("", 0, "lost"))
        passage.runs.append((text, row + 1 if own else 0, look))
        passage.entries.extend(own)
        if text:
            is_end = "\n" in text or text.rstrip().endswith(tuple(".!?;·։؟。।"))
    if passage.runs:
        yield passage
