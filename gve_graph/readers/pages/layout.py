"""A transcribed page as PAGE XML and ALTO both describe it: lines, their tags and outlines."""

from dataclasses import dataclass, field

Attributes = dict[str, str]

STYLE, STRUCK = "textStyle", "strikethrough"


@dataclass(slots=True)
class Tag:
    """A name on the characters from `start` to before `end`, which count code points.

    A tag that `is_continued` may be one with a tag of the same name on the next or previous line.
    """

    name: str
    start: int
    end: int
    attributes: Attributes = field(default_factory=dict)
    is_continued: bool = False
    source_line: int = 0


@dataclass(slots=True, eq=False)
class Holder:
    """A region, or a table or one of its rows or cells."""

    name: str
    attributes: Attributes


@dataclass(slots=True)
class Line:
    """`holders` are the outermost first. `outline` is `x,y x,y …` or `x y x y …`, or empty."""

    text: str
    outline: str
    holders: tuple[Holder, ...]
    attributes: Attributes
    tags: list[Tag]
    source_line: int


@dataclass(slots=True)
class Page:
    """The lines are in reading order. `width` and `height` are in the units of their outlines.

    `image` is the name that the file gives its image, and `address` where it is on the web.
    """

    lines: list[Line]
    width: float = 0
    height: float = 0
    image: str = ""
    address: str = ""
    is_in_pixels: bool = True


def number(text: str | None) -> float:
    """Reads a size or a position. What is absent or is no ordinary number counts as 0."""
    try:
        value = float(text or 0)
    except ValueError:
        return 0
    return value if abs(value) < 1e9 else 0


def stated(**attributes: str | None) -> Attributes:
    return {name: value for name, value in attributes.items() if value}
