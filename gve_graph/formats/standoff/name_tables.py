"""Name tables with their translations, and lists that cite names by number.

1 italics
[de]
1 kursiv
@ {"style": "default"}
#1 23 5 {"annotations": [{"hand": "ink"}]}
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from gve_graph.files.json_text import parse_json
from gve_graph.formats.standoff import stil
from gve_graph.formats.standoff.properties import Property, PropertyList
from gve_graph.model.errors import InputError, Location, NotFoundError, cited

_NAME = re.compile(r"([0-9]{1,9})\.?[ \t]+(.+)")
_LANGUAGE = re.compile(r"\[\s*(\w+(?:-\w+)*)\s*]")
_PROPERTY = re.compile(r"#([0-9]{1,9})\s+([0-9]{1,15})\s+([0-9]{1,15})(?:\s+(\{.*))?")


@dataclass(frozen=True, slots=True)
class NameTable:
    """The numbered names of a snapshot's properties, with their translations.

    Attributes:
        names: The names in the order of their numbers. The first has the number 1.
        languages: For each language, the translations by original name. A name may have none.
    """

    names: list[str] = field(default_factory=list)
    languages: dict[str, dict[str, str]] = field(default_factory=dict)


def joined(table: NameTable, other: NameTable) -> NameTable:
    """Join two tables. The first table's numbers stay, and the second's translations win."""
    names, languages = list(dict.fromkeys([*table.names, *other.names])), dict(table.languages)
    for language, words in other.languages.items():
        languages[language] = languages.get(language, {}) | words
        meant = {name: name for name in names if name not in languages[language]}
        for name, word in languages[language].items():
            if meant.setdefault(word, name) != name:
                problem = f"in {language}, {cited(word)} would mean both {cited(meant[word])} and "
                raise InputError(problem + cited(name), "a word of its own for each name")
    return NameTable(names, languages)


def with_names(table: NameTable, names: Iterable[str]) -> NameTable:
    return joined(table, NameTable(list(names)))


def words_in(table: NameTable, language: str | None) -> dict[str, str]:
    """Return the translations into a language, by name. `de-AT` falls back to `de`."""
    if language is None:
        return {}
    known = {name.lower(): words for name, words in table.languages.items()}
    chosen = [
        known[n] for n in (language.lower().partition("-")[0], language.lower()) if n in known
    ]
    if not chosen:
        hint = "add translations with `gve standoff names ID FILE`"
        hint = f"one of {', '.join(table.languages)}, or {hint}" if known else hint
        raise NotFoundError(f"no name is translated into {cited(language)}", hint)
    return chosen[0] | chosen[-1]


def in_language(table: NameTable, language: str | None) -> NameTable:
    """Return the table as a reader of that language sees it."""
    words = words_in(table, language)
    return table if language is None else NameTable([words.get(n, n) for n in table.names])


def renamed(properties: Sequence[Property], words: dict[str, str]) -> list[Property]:
    return [item._replace(name=words.get(item.name, item.name)) for item in properties]


def read_table(
    text: str, path: str, known: Sequence[str] = (), language: str | None = None
) -> tuple[NameTable, PropertyList]:
    """Read a name table, and any property list after it.

    In a file with no names of its own, the numbers refer to the `known` names. If `language` is
    given, a file that names no language is a translation into that one.
    """
    lines = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1)]
    if any(_LANGUAGE.fullmatch(line) for _, line in lines):
        language = None
    own: dict[int, str] = {}
    fallback = dict(enumerate(known, 1))
    languages: dict[str, dict[str, str]] = {}
    properties: list[Property] = []
    head: dict[str, Any] = {}

    def name_of(number: str, where: Location) -> str:
        if int(number) not in (own or fallback):
            hint = f'a line such as "{number} italics" at the top of the file'
            raise InputError(f"no name has the number {number}", hint, where)
        return (own or fallback)[int(number)]

    for number, line in lines:
        where = Location(path, number, 1, line)
        if found := _PROPERTY.fullmatch(line):
            more = _json(found, 4, where) if found[4] else {}
            place = {
                "name": name_of(found[1], where),
                "reloff": int(found[2]),
                "len": int(found[3]),
            }
            stil.append_range(properties, more | place, where)
        elif found := _LANGUAGE.fullmatch(line):
            language = found[1]
        elif found := re.fullmatch(r"@\s*(\{.*)", line):
            head |= _json(found, 1, where)
        elif found := _NAME.fullmatch(line):
            word = _json(found, 2, where) if found[2].startswith('"') else found[2]
            if language is None:
                first = own.setdefault(int(found[1]), word)
            else:
                first = languages.setdefault(language, {}).setdefault(
                    name_of(found[1], where), word
                )
            if first != word or not word:
                problem = f"number {found[1]} is {cited(first)} already"
                raise InputError(problem if word else "a name is empty", "one name each", where)
        elif line:
            hint = '"1 italics" for a name, "[de]" before translations, "#1 23 5" for a property'
            raise InputError("this line belongs to no name table or property list", hint, where)
    head.pop("ranges", None)
    table = NameTable([name for _, name in sorted(own.items())], languages)
    return table, stil.headed(properties, head, Location(path))


def write_table(table: NameTable, listed: PropertyList | None = None) -> str:
    ranges = list(stil.ranges_of(listed)) if listed else []
    table = with_names(table, (value["name"] for value in ranges))
    numbers = {name: number for number, name in enumerate(table.names, 1)}
    lines = [f"{number} {_spelled(name)}" for name, number in numbers.items()]
    for language, words in table.languages.items():
        lines += ["", f"[{language}]"]
        lines += [f"{n} {_spelled(words[name])}" for name, n in numbers.items() if name in words]
    if listed:
        lines += ["", f"@ {stil.dumps(stil.head_of(listed))}"]
    for value in ranges:
        line = f"#{numbers[value.pop('name')]} {value.pop('reloff')} {value.pop('len')}"
        lines.append(f"{line} {stil.dumps(value)}" if value else line)
    return "".join(f"{line}\n" for line in lines)


def _json(found: re.Match[str], group: int, where: Location) -> Any:
    return parse_json(found[group], where._replace(column=found.start(group) + 1))


def _spelled(name: str) -> str:
    plain = name.isprintable() and name == name.strip() and not name.startswith('"')
    return name if plain else stil.dumps(name)
