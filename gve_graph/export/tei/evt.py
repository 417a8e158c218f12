"""Renders the shape that EVT 3 displays: a small `app` per revised place, a reading per step."""

from dataclasses import dataclass
from itertools import pairwise

from gve_graph.export.components import Component
from gve_graph.export.context import Context
from gve_graph.export.tei.pointers import Pointers, in_lines, inline, pointing
from gve_graph.export.tree import Node
from gve_graph.export.version_table import Place, align, causes_between, causes_of
from gve_graph.export.xml_text import escape
from gve_graph.model.chain.chain import Revised, Version, route
from gve_graph.model.operations import WITH_TARGET, Kind


@dataclass(slots=True)
class _Side:
    """The `del` or the `add` of a step. `moves` are the moves and swaps that it is an end of."""

    kind: str
    text: str
    moves: list[Revised]
    id: str = ""


@dataclass(slots=True)
class _Step:
    stage: Version
    causes: list[Revised]
    sides: list[_Side]


class Evt(Component):
    """Writes the chosen versions as stages. A step replaces all that stood at its place before."""

    def __call__(self, root: Node, context: Context) -> str:
        versions = [version for version, _ in context.branches(root)]
        rows = align(root, context)
        writer = _Writer(context, versions)
        # A move's ends are in different places, so all steps are found before any is written.
        steps = {id(row): writer.steps(row) for row in rows if isinstance(row, Place)}
        return in_lines(
            escape(row) if isinstance(row, str) else writer.place(row, steps[id(row)])
            for row in rows
        )


class _Writer:
    def __init__(self, context: Context, versions: list[Version]) -> None:
        self._pointers = Pointers.of(context)
        self._versions = versions
        self._causes = [causes_between(context.chain, *pair) for pair in pairwise(versions)]
        self._leading = {new: set(route(old, new)[1]) for old, new in pairwise(versions)}
        self._ends: dict[tuple[Version, Revised, str], list[str]] = {}

    def steps(self, place: Place) -> list[_Step]:
        steps = []
        for new, causes in enumerate(self._causes, 1):
            if place.segments[new - 1] == place.segments[new]:
                continue
            stage = self._versions[new]
            changed = set(place.segments[new - 1]).symmetric_difference(place.segments[new])
            sides = []
            for kind, column in (("del", new - 1), ("add", new)):
                if place.texts[column]:
                    involved = causes_of(place.segments[column], causes)
                    moves = [v for v in involved if v.step.operation.kind in WITH_TARGET]
                    side = _Side(kind, place.texts[column], moves)
                    if moves:
                        end = "from" if kind == "del" else "to"
                        side.id = self._pointers.new(f"{self._pointers.operations[moves[0]]}-{end}")
                    for move in moves:
                        self._ends.setdefault((stage, move, kind), []).append(side.id)
                    sides.append(side)
            steps.append(
                _Step(stage, causes_of(list(changed) or place.segments[new], causes), sides)
            )
        return steps

    def place(self, place: Place, steps: list[_Step]) -> str:
        stages = self._pointers.stages
        if not steps:
            return escape(place.texts[0])
        if len(steps) == 1 and not place.texts[0]:
            return self._mod(steps[0])
        base = (
            f"<mod{pointing('change', [stages[self._versions[0]]])}>{inline(place.texts[0])}</mod>"
        )
        readings = [base, *map(self._mod, steps)]
        latest = f'<lem varSeq="{len(readings)}">{readings.pop()}</lem>'
        earlier = [f'<rdg varSeq="{n}">{reading}</rdg>' for n, reading in enumerate(readings, 1)]
        return f"<app>{latest}{''.join(reversed(earlier))}</app>"

    def _mod(self, step: _Step) -> str:
        content = "".join(self._side(side, step.stage) for side in step.sides)
        if len(step.sides) == 2:
            content = f"<subst>{content}</subst>"
        change = pointing("change", [self._pointers.stages[step.stage]])
        if self._leading[step.stage].issuperset(step.causes):
            causes = self._pointers.of_operations(step.causes)
        else:  # The step only leaves out another branch's operations, so it names no hand.
            causes = pointing("source", (self._pointers.operations[v] for v in step.causes))
        return f"<mod{change}{causes}>{content}</mod>"

    def _side(self, side: _Side, stage: Version) -> str:
        opposite = "add" if side.kind == "del" else "del"
        others = [
            name for move in side.moves for name in self._ends.get((stage, move, opposite), ())
        ]
        attributes = f' xml:id="{side.id}"' if side.id else ""
        if others:
            swapped = all(move.step.operation.kind is Kind.SWAP for move in side.moves)
            attributes += f' type="{"swap" if swapped else "move"}"{pointing("corresp", others)}'
        return f"<{side.kind}{attributes}>{inline(side.text)}</{side.kind}>"
