"""What the editors say of their edition, as `edition.toml` gives it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from gve_graph.export.pipeline import checked_base_url, parse_toml
from gve_graph.export.site.prose import Prose, ProseReader
from gve_graph.files.source_file import SourceFile
from gve_graph.model.errors import InputError, Location, cited
from gve_graph.model.names import check_text

_TEXTS = ("title", "editors", "introduction", "licence", "base_url", "stylesheet")
_LISTS = ("pages", "works", "stages")
_KEYS = (*_TEXTS, *_LISTS, "search")
_SPELLINGS = {"license": "licence", "base-url": "base_url", "style_sheet": "stylesheet"}


@dataclass(frozen=True, slots=True)
class Edition:
    """Everything is optional. `files` are those that the prose links to, by their site's paths."""

    title: str = ""
    editors: str = ""
    licence: str = ""
    base_url: str = ""
    introduction: Prose | None = None
    pages: tuple[Prose, ...] = ()
    files: tuple[tuple[str, Path], ...] = ()
    stylesheet: str | None = None
    works: tuple[str, ...] = ()
    stages: tuple[str, ...] = ()
    search: bool = True
    warnings: tuple[str, ...] = ()


def read_edition(path: Path, base_url: str | None = None) -> Edition:
    """Reads the file, and the prose and the style sheet that it names."""
    source = SourceFile.open(path).text()
    given = parse_toml(source, str(path), 'lines such as title = "My edition"')

    def place(key: str) -> Location:
        found = re.search(rf"(?m)^\W*{re.escape(key)}\b", source)
        return Location(str(path), source.count("\n", 0, found.end()) + 1 if found else 0)

    values = _checked(given, {key: place(key) for key in given})
    if base_url:
        values["base_url"] = checked_base_url(base_url)
    introduction, pages = values.pop("introduction", ""), values.pop("pages", ())
    reader = ProseReader(path.parent, introduction, pages)
    if sheet := values.pop("stylesheet", ""):
        values["stylesheet"] = SourceFile.open(path.parent / sheet).text()
    return Edition(
        **values,
        introduction=reader.read(introduction) if introduction else None,
        pages=tuple(map(reader.read, pages)),
        files=tuple(reader.files.items()),
        warnings=tuple(reader.warnings),
    )


def edition_of(given: Mapping[str, Any], base_url: str | None = None) -> Edition:
    """Takes the same keys with no file, so `introduction` is the Markdown itself."""
    values = _checked({**given, **({"base_url": base_url} if base_url else {})}, {})
    for key in values.keys() & {"pages", "stylesheet"}:
        raise InputError(f"{key} names files, so it needs an edition.toml", "gve publish --edition")
    reader, markdown = ProseReader(None, "", ()), values.pop("introduction", "")
    introduction = reader.render(markdown, "introduction") if markdown else None
    return Edition(**values, introduction=introduction, warnings=tuple(reader.warnings))


def _checked(given: Mapping[str, Any], places: Mapping[str, Location]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for stated, value in given.items():
        key = _SPELLINGS.get(stated, stated)
        try:
            values[key] = _value(key, value)
        except InputError as error:
            raise InputError(error.problem, error.hint, places.get(stated)) from None
    return values


def _value(key: str, value: Any) -> Any:
    if key not in _KEYS:
        near = get_close_matches(key, _KEYS, 1)
        hint = near[0] if near else f"one of {', '.join(_KEYS)}"
        raise InputError(f"an edition has no setting {cited(key)}", hint)
    if key == "search":
        if not isinstance(value, bool):
            raise InputError("search is neither true nor false", "search = false")
        return value
    items = value if isinstance(value, list | tuple) else [value]
    is_single = key in _TEXTS and key != "editors"
    if not all(isinstance(item, str) for item in items) or (is_single and items is value):
        kind, example = ("a text", '"…"') if is_single else ("a list of texts", '["…", "…"]')
        raise InputError(f"{key} is not {kind}", f"{key} = {example}")
    for item in items:
        check_text(item, key)
    if key == "base_url" and value:
        return checked_base_url(value)
    return tuple(dict.fromkeys(items)) if key in _LISTS else ", ".join(items)
