"""Renders the shape that EVT 3 displays: a small `app` per revised place, a reading per step."""

from dataclasses import dataclass
from itertools import pairwise

from gve_graph.export.components import Component
from gve_graph.export.context import Context
from gve_graph.export.corrections import corrections_of
from gve_graph.export.tei.inline_markup import InlineMarkup
from gve_graph.export.tei.pointers import Pointers, in_lines, inline, pointing
from gve_graph.export.tei.reading_text import main_column, reading_text
from gve_graph.export.tree import Node
from gve_graph.export.version_table import Place, align, causes_between, causes_of, with_starts
from gve_graph.export.xml_text import escape
from gve_graph.model.chain.chain import Revised, Version, lineage
from gve_graph.model.operations import WITH_TARGET, Kind

_NAMED = 5


@dataclass(slots=True)
class _Side:
    """The `del` or the `add` of a step. `moves` are the moves and swaps that it is an end of."""

    kind: str
    content: str
    moves: list[Revised]
    id: str = ""


@dataclass(slots=True)
class _Step:
    stage: Version
    causes: list[Revised]
    sides: list[_Side]


class Evt(Component):
    """Writes the chosen versions as stages. A step replaces all that stood at its place before.

    Stages follow one another, so only the branch of the preferred version is written.
    """

    def __call__(self, root: Node, context: Context) -> str:
        root = _one_branch(root, context)
        aligned = align(root, context, corrections_of(context, repeating=False))
        rows = list(with_starts(aligned, len(context.versions)))
        writer, markup = _Writer(context), InlineMarkup.of(context)
        # A move's ends are in different places, so all steps are found before any is written.
        steps = {id(row): writer.steps(row, at) for row, at in rows if isinstance(row, Place)}
        parts, column = [], main_column(context)
        version = context.versions[column]
        for row, starts in rows:
            if isinstance(row, str):
                parts.append(markup.text(row, version, starts[column], escaped=escape))
            else:  # EVT cuts the text at a page break, so none may stand inside an `app`.
                end = starts[column] + len(row.texts[column])
                parts.append(markup.points(version, starts[column], end))
                parts.append(writer.place(row, starts[0], steps[id(row)]))
        return markup.finish(in_lines([*parts, markup.ending(version)]))


def _one_branch(root: Node, context: Context) -> Node:
    """Keeps the way through the preferred version to its latest chosen descendant."""
    branches, base = context.branches(root), context.chain.versions[0]
    ways = ({base, *lineage(version)} for version, _ in reversed(branches))
    way = next((way for way in ways if context.preferred in way), {base, *lineage(branches[-1][0])})
    if others := [context.name_of(version) for version, _ in branches if version not in way]:
        named = ", ".join(others[:_NAMED]) + ", …" * (len(others) > _NAMED)
        context.warnings.append(
            f"EVT shows one branch, so this leaves out {named}; --preferred chooses another "
            "branch, and --to tei-parallel shows them all"
        )
    context.versions = [version for version, _ in branches if version in way]
    return Node(children=[branch for version, branch in branches if version in way])


class _Writer:
    def __init__(self, context: Context) -> None:
        self._context = context
        self._pointers = Pointers.of(context)
        self._versions = versions = context.versions
        self._main = main_column(context)
        self._causes = [causes_between(context.chain, *pair) for pair in pairwise(versions)]
        self._ends: dict[tuple[Version, Revised, str], list[str]] = {}

    def steps(self, place: Place, starts: list[int]) -> list[_Step]:
        steps = []
        for new, causes in enumerate(self._causes, 1):
            if place.segments[new - 1] == place.segments[new] and not place.corrections[new]:
                continue
            stage = self._versions[new]
            changed = set(place.segments[new - 1]).symmetric_difference(place.segments[new])
            changed.update(correction.segment for correction in place.corrections[new])
            sides = []
            removed, added = inline(place.texts[new - 1]), self._text(place, new, starts[new])
            for kind, column, content in (("del", new - 1, removed), ("add", new, added)):
                if content:
                    involved = causes_of(place.segments[column], causes)
                    moves = [v for v in involved if v.step.operation.kind in WITH_TARGET]
                    side = _Side(kind, content, moves)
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

    def _text(self, place: Place, column: int, start: int) -> str:
        main = column <= self._main and place.segments[column] == place.segments[self._main]
        return reading_text(self._context, place, column, start, main=main, points=False)

    def place(self, place: Place, start: int, steps: list[_Step]) -> str:
        """Writes a place. Its `lem` is the last step that the preferred version has reached."""
        first = self._text(place, 0, start)
        reached = sum(step.stage.layer <= self._versions[self._main].layer for step in steps)
        if not steps:
            return first
        if len(steps) == reached == 1 and not first:
            return self._mod(steps[0])
        base = f"<mod{pointing('change', [self._pointers.stages[self._versions[0]]])}>{first}</mod>"
        readings = list(enumerate([base, *map(self._mod, steps)], 1))
        lemma = '<lem varSeq="{}">{}</lem>'.format(*readings.pop(reached))
        others = [f'<rdg varSeq="{n}">{reading}</rdg>' for n, reading in reversed(readings)]
        return f"<app>{lemma}{''.join(others)}</app>"

    def _mod(self, step: _Step) -> str:
        content = "".join(self._side(side, step.stage) for side in step.sides)
        if len(step.sides) == 2:
            content = f"<subst>{content}</subst>"
        change = pointing("change", [self._pointers.stages[step.stage]])
        return f"<mod{change}{self._pointers.of_operations(step.causes)}>{content}</mod>"

    def _side(self, side: _Side, stage: Version) -> str:
        opposite = "add" if side.kind == "del" else "del"
        others = [
            name for move in side.moves for name in self._ends.get((stage, move, opposite), ())
        ]
        attributes = f' xml:id="{side.id}"' if side.id else ""
        if others:
            swapped = all(move.step.operation.kind is Kind.SWAP for move in side.moves)
            attributes += f' type="{"swap" if swapped else "move"}"{pointing("corresp", others)}'
        return f"<{side.kind}{attributes}>{side.content}</{side.kind}>"
