"""The query library: the files in cypher/queries, and the parameters that their headers declare."""

import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from gve_graph.model.entities import KINDS
from gve_graph.model.errors import InputError, NotFoundError, cited
from gve_graph.model.names import snapshot_id
from gve_graph.model.narrowing import Narrowing
from gve_graph.store.statements import FOLDER, statement

if TYPE_CHECKING:
    from gve_graph.store.connection import Connection

_NAME = re.compile(r"[\w-]+")
_PERIODS = ("year", "month", "day", "hour", "minute")
_PARAMETER = re.compile(
    r"^//\s+\$(\w+)\s+\((text|number)(?:, (optional)|, default (\w+))?\)\s+(.+)$", re.MULTILINE
)


class Parameter(NamedTuple):
    """This record describes one parameter of a library query.

    Attributes:
        name: The parameter's name.
        type: The type of its value: `text` or `number`.
        required: Whether it must be given.
        default: The value that it has if it is not given.
        description: What it means.
    """

    name: str
    type: str
    required: bool
    default: str | int | None
    description: str


class LibraryQuery(NamedTuple):
    """This record describes one query of the library.

    Attributes:
        name: The name that `project.query` takes.
        question: The question that the query answers.
        parameters: The parameters that it takes.
        cypher: Its Cypher statement.
    """

    name: str
    question: str
    parameters: list[Parameter]
    cypher: str


def library() -> list[LibraryQuery]:
    return [_read(path.stem) for path in sorted((FOLDER / "queries").glob("*.cypher"))]


def is_name(query: str) -> bool:
    """Tells a library query's name from Cypher. No Cypher statement is a single word."""
    return _NAME.fullmatch(query) is not None


def find(name: str) -> LibraryQuery:
    queries = {query.name: query for query in library()}
    if name not in queries:
        from difflib import get_close_matches

        hint = " or ".join(get_close_matches(name, queries)) or "`gve query --list`"
        raise NotFoundError(f"the library has no query {cited(name)}", hint)
    return queries[name]


def resolve(query: str, given: Mapping[str, Any]) -> tuple[str, dict[str, Any]]:
    """The Cypher to run and its parameters, with a library query's defaults filled in."""
    if not is_name(query):
        return query, dict(given)
    found = find(query)
    declared = [parameter.name for parameter in found.parameters]
    if unknown := [name for name in given if name not in declared]:
        raise InputError(f"{query} has no parameter {cited(unknown[0])}", ", ".join(declared))
    values = {p.name: _value(query, p, given.get(p.name)) for p in found.parameters}
    if "entity" in values and values.get("kind") not in (None, *KINDS):
        problem = f"there is no kind of entity {cited(str(values['kind']))}"
        raise InputError(problem, f"one of {', '.join(KINDS)}")
    if "work" in values:
        values |= Narrowing(*map(values.get, Narrowing._fields)).checked()._asdict()
    return found.cypher, values


def check_names(connection: "Connection", values: Mapping[str, Any]) -> None:
    """Raises if the corpus, snapshot or version that an empty answer was asked for is missing."""
    from gve_graph.store.reading import check_versions, count_snapshots

    if values.get("corpus") is not None:
        count_snapshots(connection, values["corpus"])
    if values.get("snapshot") is not None:
        names = [values[key] for key in ("version", "old", "new") if values.get(key)]
        connection.read(lambda transaction: check_versions(transaction, values["snapshot"], names))


def _value(query: str, parameter: Parameter, given: Any) -> Any:
    name = parameter.name
    if given is None:
        if parameter.required:
            hint = f"-p {name}=..., which is {parameter.description}"
            raise InputError(f"{query} needs the parameter {name}", hint)
        return parameter.default
    text = str(given)
    if (query, name) == ("timeline", "by") and text not in _PERIODS:
        raise InputError(f"the parameter by is {cited(text)}", f"one of {', '.join(_PERIODS)}")
    if name == "entity":
        return text.strip().removeprefix("#")
    if parameter.type == "text":
        return snapshot_id(text) if name == "snapshot" else text
    if not re.fullmatch("-?" * name.endswith("_year") + "[0-9]{1,15}", text):
        raise InputError(f"the parameter {name} is {cited(text)}", "a whole number")
    return int(text)


def _read(name: str) -> LibraryQuery:
    cypher = statement(f"queries/{name}")
    parameters = [
        Parameter(
            key,
            kind,
            not optional and not default,
            (int(default) if kind == "number" else default) if default else None,
            description,
        )
        for key, kind, optional, default, description in _PARAMETER.findall(cypher)
    ]
    return LibraryQuery(name, cypher.partition("\n")[0].removeprefix("// "), parameters, cypher)
