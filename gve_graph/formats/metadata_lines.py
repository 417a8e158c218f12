"""The lines of a `:meta` section, such as `author = Mary Shelley` or `author: Mary Shelley`."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping

from gve_graph.formats.operations.signs import QUOTED, quote, unescape
from gve_graph.model.errors import InputError, Location, cited
from gve_graph.model.metadata import DATE, DATE_RANGE, YEAR, Metadata, changed, in_order, plain_key

_LINE = re.compile(
    r'("(?:[^"\\]|\\.)*")\s*[=:](.*)|([^=]+?)(?:=|:(?=\s|$))(.*)|([^:]+):(.*)', re.DOTALL
)
_BARE_KEY = re.compile(r"\w(?:[\w .-]|:(?=\w))*")


def parse_metadata_lines(
    lines: Iterable[tuple[int, str]], path: str, warn: Callable[[str, int], None]
) -> Metadata:
    """A key that stands twice has both values, with a semicolon between them."""
    given: dict[str, str] = {}
    numbers: dict[str, int] = {}
    for number, line in lines:
        if not line.strip() or line.lstrip().startswith("#"):
            continue
        where, found = Location(path, number, 1, line), _LINE.fullmatch(line.strip())
        if found is None:
            hint = "a key and its value, as in author = Mary Shelley"
            raise InputError(f"{cited(line)} is no line of metadata", hint, where)
        key, value = (_unquoted(group.strip()) for group in found.groups() if group is not None)
        try:
            key = plain_key(key)
            changed({}, {key: value}, lambda _: None)
        except InputError as error:
            raise InputError(error.problem, error.hint, where) from None
        given[key] = f"{given[key]}; {value}" if key in given else value
        numbers[key] = number
    line_of_date = numbers.get(DATE) or numbers.get(DATE_RANGE) or numbers.get(YEAR, 0)
    return changed({}, given, lambda problem: warn(problem, line_of_date))


def metadata_lines(metadata: Mapping[str, str]) -> Iterator[str]:
    for key, value in in_order(metadata).items():
        is_bare = value.isprintable() and not QUOTED.fullmatch(value)
        written = key if _BARE_KEY.fullmatch(key) else quote(key)
        yield f"{written} = {value if is_bare else quote(value)}"


def _unquoted(text: str) -> str:
    found = QUOTED.fullmatch(text)
    return unescape(found[1]) if found else text
