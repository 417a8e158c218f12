"""Reads how a snapshot and its operations ask to be drawn, as checked values in pixels."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from gve_graph.export.diplomatic import values
from gve_graph.export.diplomatic.foreign import SvgElement
from gve_graph.export.diplomatic.outlines import NUMBER
from gve_graph.export.diplomatic.pens import Pen
from gve_graph.export.diplomatic.values import Warn
from gve_graph.model.chain.chain import Revised
from gve_graph.model.errors import cited
from gve_graph.model.operations import Operation
from gve_graph.model.spans import Span

FARTHEST = 20_000
SMALL = 0.75
"""The size of added text, against that of the base text."""

_FEW_WORDS = 20
"""A base text of up to so many characters is set larger."""
_LENGTH = re.compile(rf"({NUMBER}) ?(px|pt|r?em|%|tw|th)?")
_SPAN = re.compile(r"([0-9]{1,15})(?:[x×]([0-9]{1,9}))?")
_OFFSET = re.compile(r"([0-9]{1,15}):([xy]=[^,]+)(?:,([xy]=[^,]+))?")
_COMPASS = ("n", "s", "e", "w", "ne", "nw", "se", "sw", "o", "c", "inw", "ine", "isw", "ise")
_PLACES = {
    "left": "left margin-left",
    "right": "right margin-right",
    "margin": "margin top bottom opposite overleaf end",
    "s": "below sublinear infralinear",
    "n": "above superlinear supralinear interlinear",
    "inline": "inline intralinear inspace over",
}
_PLACE = {word: position for position, words in _PLACES.items() for word in words.split()}
_SWITCHES = {"r_italic": ("font-style", "italic"), "r_bold": ("font-weight", "bold")}
_NOT_FOR_PENS = ("text-anchor", "dominant-baseline", "alignment-baseline", "direction")


def table(value: object) -> Mapping[str, Any]:
    return value if isinstance(value, Mapping) else {}


def pixels(value: object, em: float) -> float | None:
    """Converts a length to pixels. Upstream's `tw` and `th` are an average character's size."""
    found = _LENGTH.fullmatch(str(value).strip()) if isinstance(value, str | int | float) else None
    if not found:
        return None
    units = {"pt": 4 / 3, "em": em, "rem": 16, "%": em / 100, "tw": em / 2, "th": em}
    length = float(found[1]) * units.get(found[2], 1)
    return length if abs(length) <= FARTHEST else None


def _length(name: str, value: object, em: float, warn: Warn) -> float:
    found = pixels(value, em)
    if found is None and value is not None:
        warn(f"{name} is left out: {cited(str(value))} is not a length up to {FARTHEST:,} pixels")
    return found or 0


def _font_size(value: str | None, em: float, warn: Warn) -> float | None:
    found = pixels(value, em)
    if found is not None and 1 <= found <= 500:
        return found
    if value is not None:
        warn(f"the font size {cited(value)} is left out: it is not from 1 to 500 pixels")
    return None


def _lettering(properties: dict[str, str], warn: Warn) -> dict[str, str]:
    """Returns a style's checked attributes. Only the layout may decide where a letter stands."""
    for name in _NOT_FOR_PENS:
        if name in properties:
            warn(values.refusal(name, properties.pop(name)))
    kept = values.presentation(properties, warn)
    if "color" in kept:
        kept.setdefault("fill", kept["color"])
    return kept


def coordinates(operation: Operation, em: float) -> tuple[float, float] | None:
    x, y = (pixels(operation.feature(name), em) for name in "xy")
    return None if x is None or y is None or not operation.value else (x, y)


class Paper:
    """The sheet itself. On a `fixed` one things have coordinates, so its lines may not move."""

    def __init__(
        self, keys: Mapping[str, Any], warn: Warn, characters: int, *, fixed: bool
    ) -> None:
        self.fixed = fixed
        style = values.declarations(keys.get("style"), warn)
        self.colour = "#fffefb"
        for name in ("background", "background-color"):
            if values.colour(style.get(name, "")):
                self.colour = style.pop(name)
        style |= values.declarations(keys.get("textStyle"), warn)
        usual = 16 if fixed else 32 if 0 < characters <= _FEW_WORDS else 20
        self.em = em = _font_size(style.pop("font-size", None), 16, warn) or usual
        options, size = table(keys.get("textOptions")), table(keys.get("size"))

        def length(source: Mapping[str, Any], name: str) -> float:
            return _length(name, source.get(name), em, warn)

        spacing = length(options, "charSpacingOffset") or length(options, "charSpacing")
        self.pen = Pen(em, _lettering(style, warn), spacing, length(options, "spcWidthOffset"))
        self.left, self.top = (length(table(options.get("offset")), name) for name in "xy")
        self.width, self.height = length(size, "width"), length(size, "height")
        self.line_height = 1.15 * em + length(options, "lineHeightOffset") if options else 2.2 * em
        heights = table(options.get("minLineHeights"))
        self.line_heights = {number: length(heights, number) for number in heights}
        self.stroke_style = values.presentation(
            values.declarations(keys.get("opStyle"), warn), warn
        )
        if keys.get("image"):
            warn("the background image is left out: a sheet refers to no other file")
        if keys.get("timelines"):
            warn("the animations in timelines are left out")
        if fixed and not options:
            warn("there are coordinates but no textOptions, so they may miss the base text")


def character_offsets(
    operation: Operation, em: float, warn: Warn
) -> dict[int, tuple[float, float]]:
    """Reads the feature `r_char-offsets`, as in `35:x=100 70:x=2tw,y=1th`."""
    offsets = {}
    for entry in (operation.feature("r_char-offsets") or "").split():
        if found := _OFFSET.fullmatch(entry):
            given = {part[0]: part[2:] for part in found.groups()[1:] if part}
            x, y = (_length("an offset", given.get(name), em, warn) for name in "xy")
            offsets[int(found[1])] = x, y
        else:
            warn(f"the offset {cited(entry)} is left out: it is not like 35:x=100,y=10")
    return offsets


@dataclass(slots=True, eq=False)
class Rendition:
    """How one operation is drawn. `letter` shows its hand and doubt without colour."""

    version: Revised
    warn: Warn
    colour: str
    letter: str = ""
    is_uncertain: bool = False
    fragment: SvgElement | None = None
    is_hidden: bool = False
    size: float | None = None
    lettering: dict[str, str] = field(default_factory=dict)
    position: str = ""
    shift: tuple[float, float] = (0, 0)
    at: tuple[float, float] | None = None
    displaced: Span | None = None

    def feature(self, name: str) -> str | None:
        return self.version.step.operation.feature(name)

    def pen(self, usual_size: float) -> Pen:
        return Pen(self.size or usual_size, {"fill": self.colour} | self.lettering)

    def read_features(self, em: float) -> None:
        feature, warn, step = self.feature, self.warn, self.version.step
        self.colour = self._colour("r_fore-color") or self.colour
        style = values.declarations(feature("style") if step.added else None, warn)
        size = feature("r_t-font-size") or feature("r_font-size") or style.get("font-size")
        style.pop("font-size", None)
        self.size = _font_size(size, em, warn)
        if fill := self._colour("r_t-fore-color"):
            style["fill"] = fill
        if family := feature("r_font-family"):
            style["font-family"] = family
        style.update(pair for name, pair in _SWITCHES.items() if feature(name) in ("1", "true"))
        self.lettering = _lettering(style, warn)
        place = (feature("place") or "").split()
        named = (position for word, position in _PLACE.items() if word in place)
        self.position = self.compass("r_t-position") or next(named, "")
        self.shift = self.offset("r_t-offset", em)
        self.at = coordinates(step.operation, em)
        if (displaced := feature("r_t-displaced-span")) is not None:
            if found := _SPAN.fullmatch(displaced):
                self.displaced = Span(int(found[1]), int(found[2] or 1))
            else:
                warn(f"r_t-displaced-span is left out: {cited(displaced)} is not like 21x7")

    def compass(self, name: str) -> str:
        value = self.feature(name)
        if value is None or value in _COMPASS:
            return value or ""
        self.warn(f"{name} is left out: {cited(value)} is none of {', '.join(_COMPASS)}")
        return ""

    def offset(self, stem: str, em: float) -> tuple[float, float]:
        x, y = (_length(n, self.feature(n), em, self.warn) for n in (f"{stem}-x", f"{stem}-y"))
        return x, y

    def _colour(self, name: str) -> str | None:
        value = self.feature(name)
        if value is None or values.colour(value):
            return value
        self.warn(f"{name} is left out: {cited(value)} is not a CSS colour")
        return None
