"""The geometry of foreign SVG: path data, transforms, and the points that a shape reaches."""

import math
import re
from collections.abc import Iterator, Mapping

NUMBER = r"(?>[-+]?(?:[0-9]{1,9}(?:\.[0-9]*)?|\.[0-9]+)(?:[eE](?:-[0-9]{1,2}|\+?0?[0-9]))?)"
Matrix = tuple[float, float, float, float, float, float]
IDENTITY: Matrix = (1, 0, 0, 1, 0, 0)

_NUMBER = re.compile(NUMBER)
_ARGUMENT = re.compile(rf"[ ,]*+({NUMBER})")
_FLAG = re.compile(r"[ ,]*+([0-9])")
_COMMAND = re.compile(r"[ ,]*+([MLHVCSQTAZmlhvcsqtaz])")
_ARITY = {"m": 2, "l": 2, "h": 1, "v": 1, "c": 6, "s": 4, "q": 4, "t": 2, "a": 7, "z": 0}
_TRANSFORM = re.compile(r"[ ,]*+([a-zXY]++) ?\(([-+0-9.eE ,]*+)\)")


def path_commands(path: str) -> list[tuple[str, list[str]]] | None:
    """Returns each command of a path with its arguments, or None for faulty data.

    An arc's flag other than 0 becomes 1: upstream's files have such, and browsers stop at them.
    """
    commands: list[tuple[str, list[str]]] = []
    at, letter = 0, ""
    while at < len(path):
        if found := _COMMAND.match(path, at):
            letter, at = found[1], found.end()
        elif letter in ("", "z", "Z"):
            return None
        else:
            letter = {"M": "L", "m": "l"}.get(letter, letter)
        arguments = []
        for number in range(_ARITY[letter.lower()]):
            is_flag = letter in "aA" and number in (3, 4)
            if not (found := (_FLAG if is_flag else _ARGUMENT).match(path, at)):
                return None
            arguments.append(min(found[1], "1") if is_flag else found[1])
            at = found.end()
        commands.append((letter, arguments))
    return commands if commands and commands[0][0] in "Mm" else None


def multiply(outer: Matrix, inner: Matrix) -> Matrix:
    a, b, c, d, e, f = outer
    g, h, i, j, k, m = inner
    return (
        *(a * g + c * h, b * g + d * h),
        *(a * i + c * j, b * i + d * j),
        *(a * k + c * m + e, b * k + d * m + f),
    )


def matrix_of(transform: str) -> Matrix | None:
    matrix, at = IDENTITY, 0
    while at < len(transform):
        found = _TRANSFORM.match(transform, at)
        if not found or not (step := _step(found[1], numbers(found[2]))):
            return None
        matrix, at = multiply(matrix, step), found.end()
    return matrix


def _step(name: str, arguments: list[float]) -> Matrix | None:
    match name, arguments:
        case "matrix", [a, b, c, d, e, f]:
            return a, b, c, d, e, f
        case "translate", [x] | [x, _]:
            return 1, 0, 0, 1, x, sum(arguments[1:])
        case "scale", [x] | [x, _]:
            return x, 0, 0, arguments[-1], 0, 0
        case "rotate", [angle] | [angle, _, _]:
            x, y = arguments[1:] or (0, 0)
            cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
            return cos, sin, -sin, cos, x - cos * x + sin * y, y - sin * x - cos * y
        case "skewX", [angle]:
            return 1, 0, math.tan(math.radians(angle)), 1, 0, 0
        case "skewY", [angle]:
            return 1, math.tan(math.radians(angle)), 0, 1, 0, 0
    return None


def numbers(text: str) -> list[float]:
    return [float(number) for number in _NUMBER.findall(text)]


def first_number(attributes: Mapping[str, str], name: str, default: float = 0) -> float:
    found = _NUMBER.match(attributes.get(name, ""))
    return float(found[0]) if found else default


def points_of(tag: str, attributes: Mapping[str, str]) -> Iterator[tuple[float, float]]:
    """Yields points whose bounding box is roughly the shape's."""

    def value(name: str) -> float:
        return first_number(attributes, name)

    if tag == "line":
        yield from ((value("x1"), value("y1")), (value("x2"), value("y2")))
    elif tag in ("rect", "svg"):
        x, y = value("x"), value("y")
        yield from (
            (x + i * value("width"), y + j * value("height")) for i in (0, 1) for j in (0, 1)
        )
    elif tag in ("circle", "ellipse"):
        across, down = value("r") or value("rx"), value("r") or value("ry")
        yield from (
            (value("cx") + i * across, value("cy") + j * down) for i in (-1, 1) for j in (-1, 1)
        )
    elif tag in ("polyline", "polygon"):
        found = numbers(attributes.get("points", ""))
        yield from zip(found[::2], found[1::2], strict=False)
    elif tag == "path":
        yield from _path_points(attributes.get("d", ""))


def _path_points(path: str) -> Iterator[tuple[float, float]]:
    x = y = 0.0
    start = x, y
    for letter, arguments in path_commands(path) or ():
        given = [float(argument) for argument in arguments]
        left, top = (x, y) if letter.islower() else (0, 0)
        match letter.lower():
            case "z":
                x, y = start
            case "h":
                x = left + given[0]
            case "v":
                y = top + given[0]
            case "a":
                ends = (x, y), (left + given[5], top + given[6])
                chord, radius = math.dist(*ends), max(map(abs, given[:2]))
                bulge = max(chord / 2, 2 * radius * given[3])
                x, y = ends[1]
                for side in (-bulge, bulge):
                    yield (ends[0][0] + x) / 2 + side, (ends[0][1] + y) / 2 + side
            case _:
                for across, down in zip(given[::2], given[1::2], strict=True):
                    x, y = left + across, top + down
                    yield x, y
        if letter in "Mm":
            start = x, y
        yield x, y
