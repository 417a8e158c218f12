"""Renders the sheet as one SVG, with a group for the base text and one for each operation."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from hashlib import sha256

from gve_graph.export.about import credit
from gve_graph.export.components import Component
from gve_graph.export.context import Context
from gve_graph.export.diplomatic import marks
from gve_graph.export.diplomatic.foreign import Importer, SvgElement
from gve_graph.export.diplomatic.key import heading
from gve_graph.export.diplomatic.layout import SheetLayout
from gve_graph.export.diplomatic.marks import attributes, number
from gve_graph.export.diplomatic.pens import TIMES
from gve_graph.export.diplomatic.rendition import (
    FARTHEST,
    Paper,
    Rendition,
    character_offsets,
    coordinates,
    table,
)
from gve_graph.export.diplomatic.rows import Box, Row
from gve_graph.export.diplomatic.signs import Signs
from gve_graph.export.hands import COLOURS, Hand
from gve_graph.export.html.operation_notes import OperationNotes, is_uncertain
from gve_graph.export.pictures.lettering import visible
from gve_graph.export.pictures.shapes import GREY, INK, SANS
from gve_graph.export.pictures.svg_metadata import svg_metadata
from gve_graph.export.tree import Node
from gve_graph.export.xml_text import escape
from gve_graph.formats.json.extra_keys import SNAPSHOT
from gve_graph.model.chain.chain import Chain, Revised, Version, size_of
from gve_graph.model.errors import LimitError

MAX_CHARACTERS = 300_000
MAX_OPERATIONS = 10_000
MAX_LINES = 20_000
_MAX_WARNINGS = 30
_PADDING = 32
_NARROWEST = 340


class Sheet(Component):
    """Draws the sheet from the chain, not from the tree. docs/pictures.md has the options."""

    key: bool = True
    letters: bool = True

    def __call__(self, root: Node, context: Context) -> str:
        drawn = _lineages(context.versions)
        _check_size(context.chain, drawn)
        drawing = _Drawing(context, drawn, letters=self.letters)
        document = drawing.document(with_key=self.key)
        warnings = list(drawing.warnings)
        context.warnings += warnings[:_MAX_WARNINGS]
        if len(warnings) > _MAX_WARNINGS:
            context.warnings.append(f"and {len(warnings) - _MAX_WARNINGS:,} more like these")
        return document


def _lineages(versions: list[Version]) -> list[Revised]:
    found: set[Revised] = set()
    for version in versions:
        while isinstance(version, Revised) and version not in found:
            found.add(version)
            version = version.parent
    return sorted(found, key=lambda version: version.layer)


def _check_size(chain: Chain, drawn: list[Revised]) -> None:
    base = chain.versions[0]
    others = "--to html or --to tei, or a snapshot for each page or chapter"
    if base.length > MAX_CHARACTERS:
        problem = f"the base text has {base.length:,} characters, and a sheet holds"
        raise LimitError(f"{problem} {MAX_CHARACTERS:,}", others)
    characters, lines = base.length, chain.text(base).count("\n")
    if lines > MAX_LINES:
        raise LimitError(
            f"the base text has {lines:,} lines, and a sheet holds {MAX_LINES:,}", others
        )
    for count, version in enumerate(drawn, 1):
        operation = version.step.operation
        shown = operation.feature("r_t-value") or ""
        characters += size_of(version.step.added) + len(shown)
        lines += (operation.value or "").count("\n") + shown.count("\n")
        for name, amount, limit in (
            ("operations", count, MAX_OPERATIONS),
            ("characters", characters, MAX_CHARACTERS),
            ("lines", lines, MAX_LINES),
        ):
            if amount > limit:
                raise LimitError(
                    f"with {version.tag} the sheet would have more than {limit:,} {name}",
                    f"--versions {version.parent.tag} or an earlier version; or {others}",
                )


class _Drawing:
    def __init__(self, context: Context, drawn: list[Revised], *, letters: bool) -> None:
        self.warnings: dict[str, None] = {}
        self._title, self._metadata = context.title, context.chain.heading.all_metadata()
        chain = context.chain
        self._operations = OperationNotes(chain)
        keys = table(chain.heading.extra.get(SNAPSHOT))
        warn = partial(self._warn, "the sheet")
        name = sha256(context.snapshot_id.encode(errors="replace")).hexdigest()[:8]
        importer = Importer(f"gve-sheet-{name}")
        self._defs = importer.read(keys["defs"], warn) if keys.get("defs") else None
        self._renditions = [self._rendition(version, importer) for version in drawn]
        # The base text stands in the same place whichever versions are chosen.
        chosen, unseen = set(drawn), Importer("")
        sources = [_diplomatics(one).get("g") for one in chain.revised if one not in chosen]
        left_out = (unseen.read(source, lambda _: None) for source in sources if source)
        fixed = (
            any(look.fragment for look in self._renditions)
            or any(fragment and fragment.draws() for fragment in left_out)
            or any(coordinates(version.step.operation, 16) for version in chain.revised)
        )
        self._paper = paper = Paper(keys, warn, chain.versions[0].length, fixed=fixed)
        offsets = {}
        for version in chain.revised:
            warn = partial(self._warn, _subject(version))
            offsets.update(character_offsets(version.step.operation, paper.em, warn))
        for look in self._renditions:
            look.read_features(paper.em)
        self._hands = self._name_hands(letters=letters)
        self._layout = SheetLayout(chain, paper, self._renditions, offsets)

    def _warn(self, subject: str, problem: str) -> None:
        self.warnings[f"{subject}: {problem}"] = None

    def _rendition(self, version: Revised, importer: Importer) -> Rendition:
        warn = partial(self._warn, _subject(version))
        look = Rendition(version, warn, COLOURS[self._operations.hands[version].colour])
        look.is_uncertain = is_uncertain(version)
        diplomatics = _diplomatics(version)
        look.is_hidden = diplomatics.get("isNewTextHidden") is True
        if diplomatics.get("g") and (fragment := importer.read(diplomatics["g"], warn)):
            if fragment.draws():
                look.fragment = fragment
            else:
                # Later fragments may refer to what this fragment defines.
                self._defs = self._defs or SvgElement("g")
                self._defs.content += fragment.content
        return look

    def _name_hands(self, *, letters: bool) -> dict[Rendition, Hand]:
        """Gives each operation its letter, and returns its hand in the colour that is drawn."""
        hand_of = self._operations.hands
        marking = {hand_of[one.version] for one in self._renditions if one.version.step.targets()}
        hands = {}
        for look in self._renditions:
            name, letter, _ = hand_of[look.version]
            hands[look] = Hand(name, letter * (letters and len(marking) > 1), look.colour)
            look.letter = hands[look].letter + "?" * (look.is_uncertain and letters)
        return hands

    def document(self, *, with_key: bool) -> str:
        layout, paper = self._layout, self._paper
        struck: Counter[Box] = Counter()
        signs = {look: Signs(layout, look, struck) for look in self._renditions}
        left, top, right, bottom = self._bounds(layout.settle())
        steps = {look: one.markup() for look, one in signs.items()}
        numbers = ""
        if with_key and not paper.fixed and any(row.number == 5 for row in layout.rows):
            edge = min(row.left for row in layout.rows) - paper.em * 0.7
            numbers, left = _line_numbers(layout.rows, edge), min(left, edge - 18)
        right = max(right, left + _NARROWEST * with_key)
        head = ""
        if with_key:
            hands = dict.fromkeys(
                self._hands[look] for look in steps if steps[look] and not look.fragment
            )
            roles = {role for one in signs.values() for role in one.roles}
            roles.update("uncertain" for look in steps if look.letter.endswith("?"))
            markup, height = heading(
                self._title, credit(self._metadata), hands, roles, right - left
            )
            top -= height + 38
            head = (
                f'<g class="key" transform="translate({number(left)} {number(top)})">{markup}'
                f'<path d="M0 {number(height + 12)}h{number(right - left)}" stroke="#e2ded4"/></g>'
            )
        x, y = round(left) - _PADDING, round(top) - _PADDING
        width, height = round(right) + _PADDING - x, round(bottom) + _PADDING - y
        base_style = {"font-size": number(paper.em), "fill": INK} | paper.pen.attributes
        parts = [
            f'<svg xmlns="http://www.w3.org/2000/svg" class="sheet" width="{width}" '
            f'height="{height}" viewBox="{x} {y} {width} {height}" role="group" '
            f'font-family="{TIMES}" font-size="16" direction="ltr" '
            'text-rendering="geometricPrecision">',
            f"<title>{escape(visible(self._title))}</title>",
            svg_metadata(self._metadata),
            f"<defs>{self._defs.markup()}</defs>" if self._defs else "",
            f'<rect class="paper" x="{x}" y="{y}" width="{width}" height="{height}" '
            f'fill="{paper.colour}"/>',
            head,
            numbers,
            f'<g class="base"{attributes(base_style)}>',
            *(marks.text(piece, inherits=True) for run in layout.base for piece in run.pieces),
            "</g>",
            *(self._step(look, markup) for look, markup in steps.items()),
            "</svg>\n",
        ]
        return "\n".join(filter(None, parts))

    def _step(self, look: Rendition, markup: str) -> str:
        version = look.version
        names = {
            "data-layer": str(version.layer),
            "data-tag": visible(version.tag),
            "data-operation": visible(version.step.id),
        }
        if look.fragment:
            style = {"class": "foreign", "color": look.colour} | self._paper.stroke_style
            markup = f"<g{attributes(style)}>{look.fragment.markup()}</g>{markup}"
        title = "\n".join(map(visible, self._operations.tooltip(version).split("\n")))
        return f'<g class="step"{attributes(names)}><title>{escape(title)}</title>{markup}</g>'

    def _bounds(self, rows: list[Row]) -> tuple[float, float, float, float]:
        paper = self._paper
        points = [(row.x + row.left, row.y - row.above) for row in rows]
        points += [(row.x + row.right, row.y + row.below) for row in rows]
        if paper.fixed and paper.width > 0 and paper.height > 0:
            points += [(0, 0), (paper.width, paper.height)]
        else:
            points += self._foreign_points()
        across, down = zip(*points, strict=True)
        return min(across), min(down), max(across), max(down)

    def _foreign_points(self) -> Iterator[tuple[float, float]]:
        for look in self._renditions:
            for x, y in look.fragment.reach() if look.fragment else ():
                if abs(x) <= FARTHEST and abs(y) <= FARTHEST:
                    yield x, y


def _subject(version: Revised) -> str:
    return f"operation {version.layer} ({visible(version.tag)})"


def _diplomatics(version: Revised) -> dict[str, object]:
    return dict(table(table(version.step.operation.extra).get("diplomatics")))


def _line_numbers(rows: list[Row], x: float) -> str:
    numbers = "".join(
        f'<text x="{number(x)}" y="{number(row.y)}">{row.number}</text>'
        for row in rows
        if row.number and row.number % 5 == 0
    )
    style = f'font-family="{SANS}" font-size="10" fill="{GREY}" text-anchor="end"'
    return f'<g class="line-numbers" {style}>{numbers}</g>'
