"""The attributes that foreign SVG and CSS may set, and the values that each may take."""

import re
from collections.abc import Callable

import tinycss2
from tinycss2.color4 import parse_color

from gve_graph.export.diplomatic.outlines import NUMBER, matrix_of, path_commands
from gve_graph.model.errors import cited

Warn = Callable[[str], None]

_MAX_STYLE = 4_000
_MAX_BRACKETS = 50
_LENGTH = rf"{NUMBER}(?:px|pt|pc|mm|cm|in|em|ex|rem|%)?"
_COLOUR = re.compile(
    r"[a-z]{3,20}|#[0-9a-f]{3,8}|(?:rgb|hsl)a?\([-0-9.,%/ deg]{1,60}\)", re.I | re.A
)
_URL = re.compile(r"""url\( ?(["']?)#([\w.:-]{1,200})\1 ?\)""")


def colour(value: str) -> bool:
    return bool(_COLOUR.fullmatch(value)) and parse_color(value) is not None


def _paint(value: str) -> bool:
    return value in ("none", "context-stroke", "context-fill") or colour(value)


def _matching(pattern: str) -> Callable[[str], object]:
    return re.compile(pattern, re.A).fullmatch


def _table(rules: dict[str, Callable[[str], object]]) -> dict[str, Callable[[str], object]]:
    return {name: rule for names, rule in rules.items() for name in names.split()}


_lengths = _matching(rf"{_LENGTH}(?>(?:[ ,]*+{_LENGTH})*)")

PRESENTATION = _table(
    {
        "fill stroke": _paint,
        "color stop-color": colour,
        "opacity fill-opacity stroke-opacity stop-opacity stroke-miterlimit": _matching(
            f"{NUMBER}%?"
        ),
        "stroke-width stroke-dashoffset": _matching(_LENGTH),
        "font-size": _matching(rf"{_LENGTH}|(?:xx?-)?(?:small|large)|medium|smaller|larger"),
        "letter-spacing word-spacing": _matching(f"normal|{_LENGTH}"),
        "baseline-shift": _matching(f"baseline|sub|super|{_LENGTH}"),
        "stroke-dasharray": lambda value: value == "none" or _lengths(value),
        "stroke-linecap": _matching("butt|round|square"),
        "stroke-linejoin": _matching("miter|round|bevel"),
        "fill-rule clip-rule": _matching("nonzero|evenodd"),
        "font-family": re.compile(r"""[\w ,'"-]{1,200}""").fullmatch,
        "font-style": _matching("normal|italic|oblique"),
        "font-weight": _matching("normal|bold|bolder|lighter|[1-9]00"),
        "font-variant": _matching("normal|small-caps"),
        "text-decoration": _matching("none|underline|overline|line-through"),
        "text-anchor": _matching("start|middle|end"),
        "dominant-baseline alignment-baseline": _matching(
            "auto|baseline|alphabetic|middle|central|hanging|text-(?:before|after)-edge"
        ),
        "direction": _matching("ltr|rtl"),
        "display": _matching("none|inline"),
        "visibility": _matching("visible|hidden"),
        "overflow": _matching("visible|hidden"),
        "vector-effect": _matching("none|non-scaling-stroke"),
        "marker-start marker-mid marker-end clip-path": _matching("none"),
    }
)
GEOMETRY = _table(
    {
        "x y dx dy rotate points viewBox": _lengths,
        "x1 y1 x2 y2 cx cy r rx ry fx fy width height offset startOffset textLength pathLength "
        "refX refY markerWidth markerHeight": _matching(_LENGTH),
        "d": path_commands,
        "transform gradientTransform": matrix_of,
        "orient": _matching(rf"auto|auto-start-reverse|{NUMBER}(?:deg)?"),
        "markerUnits gradientUnits clipPathUnits": _matching(
            "strokeWidth|userSpaceOnUse|objectBoundingBox"
        ),
        "spreadMethod": _matching("pad|reflect|repeat"),
        "lengthAdjust": _matching("spacing|spacingAndGlyphs"),
        "preserveAspectRatio": _matching("none|xM(?:in|id|ax)YM(?:in|id|ax)(?: meet| slice)?"),
    }
)
REFERRING = frozenset({"fill", "stroke", "marker-start", "marker-mid", "marker-end", "clip-path"})


def target_of(value: str) -> str | None:
    """Returns the ID in `url(#ID)`."""
    found = _URL.fullmatch(value)
    return found[2] if found else None


def declarations(style: object, warn: Warn) -> dict[str, str]:
    """Returns the properties of a `style`, with their values not yet checked."""
    if not style:
        return {}
    if (
        not isinstance(style, str)
        or len(style) > _MAX_STYLE
        or sum(map(style.count, "([{")) > _MAX_BRACKETS
    ):
        warn(f"a style is left out: it is not simple CSS of up to {_MAX_STYLE:,} characters")
        return {}
    found = {}
    for item in tinycss2.parse_blocks_contents(style, skip_comments=True, skip_whitespace=True):
        if item.type == "declaration" and all(token.type != "error" for token in item.value):
            found[item.lower_name] = " ".join(tinycss2.serialize(item.value).split())
        else:
            warn(
                f"a part of the style {cited(style)} is left out: it is not a property and a value"
            )
    return found


def presentation(properties: dict[str, str], warn: Warn) -> dict[str, str]:
    """Returns the properties that may become attributes. None of them refers to anything."""
    kept = {}
    for name, value in properties.items():
        if name in PRESENTATION and PRESENTATION[name](value):
            kept[name] = value
        else:
            warn(refusal(name, value))
    return kept


def refusal(name: str, value: str) -> str:
    return f"{cited(name)} with the value {cited(value)} is not allowed and is left out"
