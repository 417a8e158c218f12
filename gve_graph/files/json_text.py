"""Parses JSON text, with errors that say where the fault is."""

import json
import re
from typing import Any

from gve_graph.model.errors import InputError, LimitError, Location
from gve_graph.model.limits import MAX_JSON_DEPTH

_ESCAPES = re.compile(r"\\(?:ud[89ab]..\\ud[c-f]..|(ud[89a-f]..)|.)", re.IGNORECASE)


def parse_json(text: str, start: Location) -> Any:
    """Parses the text. `start` is where it begins in its file, which may be within a line."""
    try:
        value = json.loads(text)
    except json.JSONDecodeError as error:
        problem = f"this is not valid JSON: {error.msg[0].lower()}{error.msg[1:]}"
        hint = "look for a missing or extra comma, quote or bracket at or before this place"
        raise InputError(problem.removesuffix(" at"), hint, _at(text, error.pos, start)) from None
    except RecursionError:
        raise _too_deep(start) from None
    except ValueError:
        raise InputError("a number has too many digits", "write it as a string", start) from None
    if "\\ud" in text or "\\uD" in text:
        for found in _ESCAPES.finditer(text):
            if found[1]:
                raise InputError(
                    f"{found[0]} is half of a character",
                    "write the character whole: here a node is one code point, not a UTF-16 unit",
                    _at(text, found.start(), start),
                )
    if text.count("[") + text.count("{") > MAX_JSON_DEPTH and _is_too_deep(value):
        raise _too_deep(start)
    return value


def _is_too_deep(value: Any) -> bool:
    level = [value] if isinstance(value, dict | list) else []
    for _ in range(MAX_JSON_DEPTH):
        level = [
            child
            for parent in level
            for child in (parent.values() if isinstance(parent, dict) else parent)
            if isinstance(child, (dict, list))
        ]
    return bool(level)


def _too_deep(start: Location) -> LimitError:
    problem = f"the JSON is nested more than {MAX_JSON_DEPTH} levels deep"
    return LimitError(problem, "check that this is the right file", start)


def _at(text: str, offset: int, start: Location) -> Location:
    if start.excerpt:
        return start._replace(column=start.column + offset)
    inside = Location.of_offset(start.path, text, offset)
    return inside._replace(line=inside.line + max(start.line - 1, 0))
