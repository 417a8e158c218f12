"""Renders parallel segmentation: shared text outside `app`, and readings of whole words."""

from itertools import count

from gve_graph.export.components import Component
from gve_graph.export.context import Context
from gve_graph.export.corrections import corrections_of
from gve_graph.export.tei.inline_markup import InlineMarkup
from gve_graph.export.tei.pointers import Pointers, in_lines, pointing
from gve_graph.export.tei.reading_text import main_column, reading_text
from gve_graph.export.tree import Node
from gve_graph.export.version_table import (
    Place,
    align,
    causes_between,
    causes_of,
    whole_words,
    with_starts,
)
from gve_graph.export.xml_text import attribute, escape
from gve_graph.model.chain.chain import Revised, Version
from gve_graph.model.operations import WITH_TARGET


class Parallel(Component):
    """Writes each version as a witness, whose readings show its own corrections.

    The `app`s at the two ends of a move point to each other.
    """

    def __call__(self, root: Node, context: Context) -> str:
        versions = context.versions = [version for version, _ in context.branches(root)]
        pointers, markup = Pointers.of(context), InlineMarkup.of(context)
        rows = whole_words(align(root, context, corrections_of(context, repeating=True)))
        places = [row for row in rows if isinstance(row, Place)]
        causes = _causes(places, versions, context)
        moves = [
            [v for reading in readings for v in reading if v.step.operation.kind in WITH_TARGET]
            for readings in causes
        ]
        ids = [pointers.new("app") if found else "" for found in moves]
        ends: dict[Revised, list[str]] = {}
        for name, found in zip(ids, moves, strict=True):
            for move in found:
                ends.setdefault(move, []).append(name)

        def app(number: int, starts: list[int]) -> str:
            others = (name for move in moves[number] for name in ends[move] if name != ids[number])
            link = attribute("xml:id", ids[number]) + pointing("corresp", others)
            return f"<app{link}>{_readings(places[number], starts, causes[number], context)}</app>"

        numbers, column = count(), main_column(context)
        parts = [
            markup.text(row, versions[column], starts[column], escaped=escape)
            if isinstance(row, str)
            else app(next(numbers), starts)
            for row, starts in with_starts(rows, len(versions))
        ]
        return markup.finish(in_lines([*parts, markup.ending(versions[column])]))


def _causes(
    places: list[Place], versions: list[Version], context: Context
) -> list[list[list[Revised]]]:
    """Lists, by place and version, the operations since the version's nearest chosen ancestor."""
    columns = {version: column for column, version in enumerate(versions)}
    found: list[list[list[Revised]]] = [[] for _ in places]
    for column, version in enumerate(versions):
        ancestor = context.chosen_ancestor(version)
        causes = causes_between(context.chain, ancestor, version)
        for place, readings in zip(places, found, strict=True):
            now, was = place.segments[column], place.segments[columns.get(ancestor, 0)]
            readings.append(causes_of(was + now, causes))
    return found


def _readings(
    place: Place, starts: list[int], causes: list[list[Revised]], context: Context
) -> str:
    pointers, versions = Pointers.of(context), context.versions
    columns: dict[str | int, list[int]] = {}
    for column, text in enumerate(place.texts):
        columns.setdefault(column if place.corrections[column] else text, []).append(column)
    readings: list[str] = []
    for group in columns.values():
        witnesses = [versions[column] for column in group]
        operations = list(dict.fromkeys(version for column in group for version in causes[column]))
        name = "lem" if context.preferred in witnesses else "rdg"
        attributes = pointers.wit(witnesses) + pointers.of_operations(operations)
        shown = main_column(context) if name == "lem" else group[0]
        text = reading_text(context, place, shown, starts[shown], main=name == "lem")
        reading = f"<{name}{attributes}>{text}</{name}>"
        readings.insert(0 if name == "lem" else len(readings), reading)
    return "".join(readings)
