"""Renders parallel segmentation: shared text outside `app`, and readings of whole words."""

from gve_graph.collate.table import Table
from gve_graph.collate.table.columns import GAP
from gve_graph.collate.table.table import MINOR
from gve_graph.collate.table.versions import is_inferred
from gve_graph.export.alignment.places import places_of
from gve_graph.export.components import Component
from gve_graph.export.context import Context
from gve_graph.export.corrections import corrections_of
from gve_graph.export.tei.inline_markup import InlineMarkup
from gve_graph.export.tei.pointers import Pointers, in_lines, inline, pointing
from gve_graph.export.tei.reading_text import main_column, reading_text
from gve_graph.export.tree import Node
from gve_graph.export.version_table import Place, causes_between, causes_of, with_starts
from gve_graph.export.xml_text import attribute, escape
from gve_graph.model.chain.chain import Revised
from gve_graph.model.operations import WITH_TARGET
from gve_graph.readers.tei.vocabulary import FRAGMENT_MARKS

_Reading = tuple[list[int], str]
"""The columns that have a reading, and its `type`."""


class Parallel(Component):
    """Writes each version as a witness, whose readings show its own corrections.

    The `app`s at the two ends of a transposition point to each other. With `nested`, an `app` has
    at most two readings, which may hold further ones.
    """

    nested: bool = False

    def __call__(self, root: Node, context: Context) -> str:
        versions = context.versions = [version for version, _ in context.branches(root)]
        markup, main = InlineMarkup.of(context), main_column(context)
        rows, table = places_of(root, context, corrections_of(context, repeating=True))
        places = [row for row in rows if isinstance(row, Place) and not row.is_shared]
        if any(place.mark for place in places):
            markup.leave_to_caller(FRAGMENT_MARKS)
        writer = _Writer(context, places, table, nested=self.nested)
        parts = []
        for row, starts in with_starts(rows, len(versions)):
            if isinstance(row, Place) and not row.is_shared:
                parts.append(writer.app(row, starts))
                continue
            text, column = row, main
            if isinstance(text, Place):
                column = text.present[0] if main in text.absent else main
                text = text.texts[column]
            # The end of an `l` would also end a line of the witnesses that have a lacuna there.
            escaped = inline if self.nested or isinstance(row, Place) else escape
            parts.append(markup.text(text, versions[column], starts[column], escaped=escaped))
        parts.append(markup.ending(versions[main]))
        return markup.finish(f"<ab>{''.join(parts)}</ab>" if self.nested else in_lines(parts))


class _Writer:
    def __init__(
        self, context: Context, places: list[Place], table: Table | None, *, nested: bool
    ) -> None:
        self._context, self._table, self._nested = context, table, nested
        self._pointers, self._main = Pointers.of(context), main_column(context)
        self._causes = _causes(places, context)
        self._partners = _partners(places, self._causes, table)
        self._ids = {place: self._pointers.new("app") for place in places if self._partners[place]}

    def app(self, place: Place, starts: list[int]) -> str:
        readings = self._readings(place)
        if place.mark:
            marks = (self._reading(place, starts, [each]) for each in readings)
            return "".join(f'<app type="lacuna">{each}</app>' for each in marks)
        links = attribute("xml:id", self._ids.get(place))
        links += pointing("corresp", map(self._ids.__getitem__, self._partners[place]))
        return f"<app{links}>{self._content(place, starts, readings)}</app>"

    def _readings(self, place: Place) -> list[_Reading]:
        """Lists the readings, that of the preferred version first, and compares them with that."""
        by_text: dict[str | int, list[int]] = {}
        for column in place.present:
            key = column if place.corrections[column] else place.texts[column]
            by_text.setdefault(key, []).append(column)
        first, *others = sorted(by_text.values(), key=lambda group: self._main not in group)
        if (table := self._table) is None:
            return [(group, "") for group in (first, *others)]
        rows, readings = [table.row(row) for row in place.rows], [(first, "")]
        for group in others:
            kinds = {table.variation(row[first[0]], row[group[0]]) for row in rows}
            is_equal = place.texts[first[0]] == place.texts[group[0]]
            readings.append((group, "" if is_equal or place.mark else _type(set(kinds))))
        return readings

    def _content(self, place: Place, starts: list[int], readings: list[_Reading]) -> str:
        """Writes an `app`'s readings. When nested, the first stays with its minor variants."""
        parts = [[each] for each in readings]
        if self._nested and len(readings) > 2:
            near = [readings[0], *(each for each in readings[1:] if each[1] in MINOR)]
            half = len(near) if 1 < len(near) < len(readings) else len(readings) // 2
            readings = near + [each for each in readings[1:] if each[1] not in MINOR]
            parts = [readings[:half], readings[half:]]
        return "".join(self._reading(place, starts, part) for part in parts)

    def _reading(self, place: Place, starts: list[int], readings: list[_Reading]) -> str:
        context, pointers = self._context, self._pointers
        columns = sorted(column for group, _ in readings for column in group)
        witnesses = [context.versions[column] for column in columns]
        name = "lem" if context.preferred in witnesses and not place.mark else "rdg"
        opening = name + pointers.wit(witnesses)
        if len(readings) > 1:
            return f"<{opening}><app>{self._content(place, starts, readings)}</app></{name}>"
        causes = dict.fromkeys(cause for column in columns for cause in self._causes[place][column])
        opening += pointers.of_operations(list(causes)) + attribute("type", readings[0][1])
        shown = self._main if name == "lem" else columns[0]
        text = reading_text(context, place, shown, starts[shown], main=name == "lem")
        if place.mark == "lacunaStart":  # The mark stands for the sign.
            text = "".join(text.rsplit(GAP, 1))
        if place.mark in ("lacunaStart", "witEnd"):
            text += f"<{place.mark}/>"
        elif place.mark:
            text = f"<{place.mark}/>{text}"
        return f"<{opening}>{text}</{name}>"


def _type(kinds: set[str]) -> str:
    """Names the greatest of the differences if all are minor, or if all are transpositions."""
    kinds.discard("same")
    if kinds <= MINOR:
        return next((k for k in ("spelling", "case", "punctuation") if k in kinds), "equivalent")
    return "transposition" if kinds - MINOR == {"transposition"} else ""


def _causes(places: list[Place], context: Context) -> dict[Place, list[list[Revised]]]:
    """Lists, by place and version, the operations since the version's nearest chosen ancestor."""
    columns = {version: column for column, version in enumerate(context.versions)}
    found: dict[Place, list[list[Revised]]] = {place: [] for place in places}
    for version, column in columns.items():
        ancestor = context.chosen_ancestor(version)
        causes = causes_between(context.chain, ancestor, version)
        for place, readings in found.items():
            now, was = place.segments[column], place.segments[columns.get(ancestor, 0)]
            readings.append(causes_of(was + now, causes))
    return found


def _partners(
    places: list[Place], causes: dict[Place, list[list[Revised]]], table: Table | None
) -> dict[Place, list[Place]]:
    """Finds the places at the other ends of each place's moves and transpositions."""
    ends: dict[object, dict[Place, None]] = {}
    for place in (place for place in places if not place.mark):
        for cause in (cause for own in causes[place] for cause in own):
            operation = cause.step.operation
            if operation.kind in WITH_TARGET and (table is None or not is_inferred(operation)):
                ends.setdefault(cause, {})[place] = None
    holders = {row: place for place in places for row in place.rows}
    for (row, _), other in sorted(table.transpositions.items()) if table else ():
        if row in holders and other in holders:
            ends[row, other] = dict.fromkeys((holders[row], holders[other]))
    found: dict[Place, list[Place]] = {place: [] for place in places}
    for linked in ends.values():
        for place in linked:
            found[place] += [other for other in linked if other is not place]
    return found
