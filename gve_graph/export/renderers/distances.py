"""Renders how far the witnesses are from each other, as CSV and as NEXUS."""

import json
import re
import unicodedata
from collections.abc import Iterator
from string import ascii_uppercase, digits

from gve_graph.collate.table import Table
from gve_graph.export.about import facts
from gve_graph.export.alignment.tables import table_of
from gve_graph.export.components import Component
from gve_graph.export.context import Context
from gve_graph.export.tree import Node
from gve_graph.files.spreadsheets import as_csv
from gve_graph.model.metadata import names_in

_SYMBOLS = digits + ascii_uppercase
_LONGEST_NAME = 30

_States = list[list[int | None]]
"""For each row and each witness, the number of its reading, or None in a lacuna."""


class Distances(Component):
    """Writes the matrix as CSV. Without `minor`, punctuation, case and spelling do not count."""

    minor: bool = True

    def __call__(self, root: Node, context: Context) -> str:
        table = table_of(context, root)
        matrix = zip(table.names, _distances(table, _states(table, minor=self.minor)), strict=True)
        return as_csv([["witness", *table.names], *([name, *row] for name, row in matrix)])


class Nexus(Distances):
    """Writes the witnesses as taxa, the rows in which they vary as characters, and the matrix."""

    def __call__(self, root: Node, context: Context) -> str:
        table = table_of(context, root)
        states, taxa = _states(table, minor=self.minor), _taxa(table.names)
        metadata = context.chain.heading.all_metadata()
        known = facts(metadata) | {
            f"witness {k}": v for k, v in names_in(metadata, "stage").items()
        }
        lines = ["#NEXUS", *(_comment(f"{key}: {value}") for key, value in known.items())]
        lines += "", "BEGIN TAXA;", f"  DIMENSIONS NTAX={len(taxa)};", "  TAXLABELS"
        for taxon, name in zip(taxa, table.names, strict=True):
            lines.append(f"    {taxon}" + f" {_comment(name)}" * (taxon != name))
        lines += "  ;", "END;", "", *_characters(states, taxa, context)
        lines += "BEGIN DISTANCES;", f"  DIMENSIONS NTAX={len(taxa)};"
        lines += "  FORMAT TRIANGLE=BOTH DIAGONAL LABELS MISSING=?;", "  MATRIX"
        for taxon, row in zip(taxa, _distances(table, states), strict=True):
            lines.append(f"    {taxon} {' '.join('?' if n is None else f'{n:.6f}' for n in row)}")
        return "\n".join([*lines, "  ;", "END;\n"])


def _comment(text: str) -> str:
    escaped = re.sub(r"[][';]", lambda found: f"\\u{ord(found[0]):04x}", json.dumps(text))
    return f"[{escaped}]"


def _states(table: Table, *, minor: bool) -> _States:
    states: _States = []
    for row in table:
        states.append([None] * len(row))
        for number, group in enumerate(table.readings(row, minor=minor)):
            for column in group:
                states[-1][column] = number
    return states


def _distances(table: Table, states: _States) -> Iterator[list[float | None]]:
    """Yields, for each pair, the share of the rows in which they differ, or None if none counts.

    A row counts if either has a word in it and neither has a lacuna. Sets of rows are integers
    with a bit a row, so that a pair costs no loop over the rows.
    """

    def bits(values: Iterator[object]) -> int:
        return int("0" + "".join(["1" if value else "0" for value in values]), 2)

    columns = range(len(table.columns))
    extant = [bits(row[column] is not None for row in states) for column in columns]
    filled = [bits(iter(table.texts(column))) for column in columns]
    depth = max((state or 0 for row in states for state in row), default=0).bit_length()
    planes = [
        [bits((row[column] or 0) >> bit & 1 for row in states) for bit in range(depth)]
        for column in columns
    ]

    def between(one: int, other: int) -> float | None:
        counted, differing = extant[one] & extant[other] & (filled[one] | filled[other]), 0
        for own, theirs in zip(planes[one], planes[other], strict=True):
            differing |= own ^ theirs
        if not counted:
            return 0.0 if one == other else None
        return round((differing & counted).bit_count() / counted.bit_count(), 6)

    return ([between(one, other) for other in columns] for one in columns)


def _characters(states: _States, taxa: list[str], context: Context) -> list[str]:
    varying = {number: row for number, row in enumerate(states, 1) if any(row)}
    if not varying:
        return []
    count = 1 + max(state or 0 for row in varying.values() for state in row)
    if count > len(_SYMBOLS):
        problem = f"a NEXUS character has at most {len(_SYMBOLS)} states"
        context.warnings.append(f"{problem}, so a row's further readings are written as missing")
    symbols: dict[int | None, str] = dict(enumerate(_SYMBOLS))
    return [
        "BEGIN CHARACTERS;",
        f"  DIMENSIONS NCHAR={len(varying)};",
        f'  FORMAT DATATYPE=STANDARD MISSING=? SYMBOLS="{_SYMBOLS[:count]}";',
        f"  CHARLABELS {' '.join(f'row{number}' for number in varying)};",
        "  MATRIX",
        *(
            f"    {taxon} {''.join([symbols.get(row[column], '?') for row in varying.values()])}"
            for column, taxon in enumerate(taxa)
        ),
        *("  ;", "END;", ""),
    ]


def _taxa(names: list[str]) -> list[str]:
    """Makes names of ASCII letters, digits and `_` that differ in more than case.

    Each starts with a letter, since a program takes a number for a taxon's place in the list.
    """
    taxa: dict[str, str] = {}
    for name in names:
        letters = (
            each if each.isascii() else f"u{ord(each):04x}" * each.isalnum()
            for each in unicodedata.normalize("NFKD", name)
        )
        base = "_".join(re.findall("[A-Za-z0-9]+", "".join(letters)))[:_LONGEST_NAME]
        if not base[:1].isalpha() or base.lower() in ("end", "endblock", "matrix"):
            base = f"w{base}"
        taxon, count = base, 1
        while taxon.lower() in taxa:
            count += 1
            taxon = f"{base}_{count}"
        taxa[taxon.lower()] = taxon
    return list(taxa.values())
