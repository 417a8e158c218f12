"""Writes docs/cli.md, python.md and openapi.json. Run it after changing one of those surfaces."""

import ast
import dataclasses
import inspect
import json
import re
import sys
import textwrap
from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from importlib import import_module
from importlib.util import resolve_name
from pathlib import Path
from typing import Any, NamedTuple

import click
from gve_graph.api.application import create_app

import gve_graph
from gve_graph.cli import cli
from gve_graph.project.access import Subject
from gve_graph.settings import Limits

DOCS = Path(__file__).parents[1] / "docs"

_NOTICE = "<!-- Written by scripts/generate_references.py. Change the code or that script. -->"
_CLI_INTRODUCTION = """\
Results go to standard output, and progress, warnings and errors to standard error. The exit \
status is 0 on success, 1 for a problem in the input or the data, and 2 for a wrong call. Every \
command takes `--help`. [The database](database.md) lists the environment variables, and \
[the tutorial](tutorial.md) shows the commands at work."""
_PYTHON_INTRODUCTION = """\
A `Project` does what [the commands](cli.md) do, with the same [settings](database.md). With the \
`lamp.gve` of [the tutorial](tutorial.md):

```python
import gve_graph

with gve_graph.connect() as project:
    project.load("lamp.gve", corpus="poems")
    project.apply("poems/lamp", '"burns"="glows" [hand=pencil]')
    print(project.text("poems/lamp", "draft"))
    for row in project.query("substitutions", {"corpus": "poems"}):
        print(row["before"], "→", row["after"])
```

Import only from `gve_graph` itself. The other classes on this page are reached through a \
project's properties and results, and the modules that define them may change. Every error that \
is raised on purpose is a `GveError`, with the attributes `problem`, `hint`, `location` and \
`others`. A hint spells options as the command line does: `--keep-going` is `keep_going=True`.

In the examples below, `project` is a connected project that holds only the corpus of `gve demo`, \
and the current folder has the tutorial's files. Each example starts from that state."""

_WIDTH = 100
_MODULE_PREFIX = re.compile(r"\b(?:typing|collections|gve_graph)(?:\.[a-z_]+)*\.")
_SECTION = re.compile(r"(?m)^(Args|Attributes|Returns|Yields|Raises|Example)s?:\n((?: .*\n|\n)*)")
_TABLE_HEADS = {
    "Args": ("Parameter", "Meaning"),
    "Attributes": ("Attribute", "Meaning"),
    "Raises": ("Error", "Raised when"),
}
_PROPERTIES = (property, cached_property)
_Function = ast.FunctionDef | ast.AsyncFunctionDef


def references() -> dict[Path, str]:
    """Return the path of each generated page, with the text that the page should have."""
    return {
        DOCS / "cli.md": _page("Commands", _CLI_INTRODUCTION, _commands()),
        DOCS / "python.md": _page("Python", _PYTHON_INTRODUCTION, _python()),
        DOCS / "openapi.json": _openapi(),
    }


def _openapi() -> str:
    described = create_app(gve_graph.Project(), Limits()).openapi()
    return json.dumps(described, indent=1, ensure_ascii=False) + "\n"


def _page(title: str, introduction: str, blocks: Iterable[str]) -> str:
    return "\n\n".join(filter(None, [f"# {title}", _NOTICE, introduction, *blocks])) + "\n"


def _fenced(language: str, code: str) -> str:
    if language == "python":  # As the formatter would have it.
        code = re.sub(r"Literal\[[^\]]*\]", lambda found: found[0].replace("'", '"'), code)
    return f"```{language}\n{code}\n```"


def _table(columns: tuple[str, str], rows: Iterable[tuple[str, str]]) -> str:
    lines = [
        "| " + " | ".join(" ".join(cell.split()).replace("|", r"\|") for cell in row) + " |"
        for row in (columns, *rows)
    ]
    return "\n".join([lines[0], "|---|---|", *lines[1:]]) if lines[1:] else ""


def _prose(text: str) -> str:
    """Outside code spans, Markdown would take `<<text>>` for HTML and `*` for emphasis."""
    return re.sub(r"(`[^`]*`)|([<*])", lambda found: found[1] or f"\\{found[2]}", text)


def _paragraphs(text: str | None, language: str) -> Iterator[str]:
    """Turn prose into Markdown. What is indented, or follows click's `\\b`, keeps its lines."""
    for paragraph in inspect.cleandoc(text or "").partition("\f")[0].split("\n\n"):
        if paragraph.startswith(("\b\n", " ", ">>>")):
            code = re.sub(r"\A\x08\n(Examples?:\n)?", "", paragraph)
            yield _fenced(language, textwrap.dedent(code))
        else:
            yield _prose(re.sub(r"\s*\n(?!\s*[-*] )\s*", " ", paragraph))


def _commands() -> Iterator[str]:
    contexts = list(_contexts(click.Context(cli, info_name="gve", terminal_width=1000)))
    yield _table(("Command", "Does"), map(_contents_row, contexts[1:]))
    for context in contexts:
        command = context.command
        usage = " ".join([context.command_path, *command.collect_usage_pieces(context)])
        yield f"{'###' if context.parent and context.parent.parent else '##'} {_name(context)}"
        yield _fenced("text", usage)
        yield from _paragraphs(command.help, "sh")
        records = filter(None, (option.get_help_record(context) for option in command.params))
        yield _table(("Option", "Meaning"), ((f"`{name}`", _prose(text)) for name, text in records))
        yield from _paragraphs(command.epilog, "sh")


def _contexts(context: click.Context) -> Iterator[click.Context]:
    yield context
    if isinstance(group := context.command, click.Group):
        for name in group.list_commands(context):
            command = group.get_command(context, name)
            if command is not None and not command.hidden:
                yield from _contexts(click.Context(command, context, name))


def _name(context: click.Context) -> str:
    """Name a command as `command_path` does, but without the arguments of the groups above it."""
    return f"{_name(context.parent)} {context.info_name}" if context.parent else "gve"


def _contents_row(context: click.Context) -> tuple[str, str]:
    name = _name(context)
    return f"[`{name}`](#{name.replace(' ', '-')})", _prose(context.command.get_short_help_str(200))


class Entry(NamedTuple):
    """A public function, property or class, as the Python reference lists it."""

    heading: str
    code: str
    docstring: str
    parameters: list[str]
    """The parameters of a function or a constructor, or the fields of a record."""


def _python() -> Iterator[str]:
    aliases: dict[str, object] = {}
    yield "## Functions"
    for entry in python_entries(aliases):
        yield entry.heading
        yield entry.code and _fenced("python", entry.code)
        yield from _docstring(entry.docstring)
    yield "## Type aliases"
    spelled = (f"{name} = {value!r}" for name, value in sorted(aliases.items()))
    yield _fenced("python", _MODULE_PREFIX.sub("", "\n".join(spelled)))


def explanations(docstring: str) -> dict[str, str]:
    """What a docstring says about each name under `Args:` and `Attributes:`."""
    return {
        name: meaning
        for title, body in _SECTION.findall(docstring + "\n")
        if title in ("Args", "Attributes")
        for name, meaning in _items(body)
    }


def _items(section: str) -> list[tuple[str, str]]:
    found = re.findall(r"(?m)^\**(\w+):(.*(?:\n +.*)*)", textwrap.dedent(section))
    return [(name, " ".join(meaning.split())) for name, meaning in found]


def _docstring(text: str) -> Iterator[str]:
    """Turn a Google-style docstring into Markdown, with a table for each list of names."""
    yield from _paragraphs(_SECTION.sub("", text + "\n").strip(), "python")
    for title, body in _SECTION.findall(text + "\n"):
        if title in _TABLE_HEADS:
            rows = ((f"`{name}`", _prose(meaning)) for name, meaning in _items(body))
            yield _table(_TABLE_HEADS[title], rows)
        elif title == "Example":
            yield _fenced("pycon", textwrap.dedent(body).strip())
        else:
            yield f"**{title}:** {_prose(' '.join(body.split()))}"


def python_entries(aliases: dict[str, object]) -> Iterator[Entry]:
    """List what `gve_graph` exports, and every class that its properties and results lead to.

    The type aliases that are met on the way are added to `aliases`.
    """
    exported = [getattr(gve_graph, name) for name in gve_graph.__all__]
    classes = [value for value in exported if inspect.isclass(value)]
    errors = sorted(
        (cls for cls in classes if issubclass(cls, BaseException)), key=lambda cls: len(cls.__mro__)
    )
    pending = sorted(
        (cls for cls in classes if cls not in errors), key=lambda cls: cls is not gve_graph.Project
    )
    paths: dict[type, str] = {gve_graph.Project: "project"}

    def reach(annotation: ast.AST | None, module: str, path: str | None = None) -> None:
        aliases.update(_aliases(annotation, module))
        for _, value in _named(annotation, module):
            for cls in filter(_is_own, _alternatives(value)):
                if cls not in pending and cls not in errors:
                    pending.append(cls)
                    if path and not _fields(cls):
                        paths[cls] = path

    def follow(function: Any, path: str | None = None) -> None:
        definition = _definition(function)
        for node in ast.walk(definition.args):
            if isinstance(node, ast.arg):
                aliases.update(_aliases(node.annotation, function.__module__))
        reach(definition.returns, function.__module__, path)

    for name, value in zip(gve_graph.__all__, exported, strict=True):
        if inspect.isroutine(value):
            yield _function(f"gve_graph.{name}", value)
            follow(value)
        elif not inspect.isclass(value):
            about = f"This is a constant of the type `{type(value).__name__}`."
            yield Entry(f"### `gve_graph.{name}`", "", about, [])
    for cls in pending:  # The list grows as the members lead to further classes.
        prefix = paths.get(cls, cls.__name__)
        yield _class(cls, constructed=cls in classes)
        for owner, field in _fields(cls):
            reach(field.annotation, owner.__module__)
        for name, member in _members(cls):
            function = _unwrapped(member)
            is_property = isinstance(member, _PROPERTIES)
            yield _function(f"{prefix}.{name}", function, is_property=is_property)
            follow(function, f"{prefix}.{name}" if is_property and cls in paths else None)
    for cls in errors:
        yield _class(cls, constructed=False)


def _class(cls: type, *, constructed: bool) -> Entry:
    definition = _definition(cls)
    # Which classes supply a project's methods is no concern of its users.
    bases = "" if issubclass(cls, Subject) else ", ".join(map(_source, definition.bases))
    fields = {_source(field.target): _source(field.annotation) for _, field in _fields(cls)}
    head = f"class {cls.__name__}" + (f"({bases})" if bases else "")
    code, parameters = f"{head}: ..." if bases else "", list(fields)
    if fields:
        code = "\n".join([f"{head}:", *(f"    {name}: {kind}" for name, kind in fields.items())])
    elif constructed and (constructor := vars(cls).get("__init__")):
        code = _signature(cls.__name__, constructor, returns=False)
        parameters = [parameter.name for parameter in _parameters(constructor)]
    # The source is read, because a dataclass with no docstring is given its signature as one.
    return Entry(f"## {cls.__name__}", code, ast.get_docstring(definition) or "", parameters)


def _function(name: str, function: Any, *, is_property: bool = False) -> Entry:
    code = _signature(name, function)
    if is_property:
        returns = _definition(function).returns
        code = f"{name}: {_source(returns)}" if returns else name
    parameters = [parameter.name for parameter in _parameters(function)]
    return Entry(f"### `{name}`", code, inspect.cleandoc(function.__doc__ or ""), parameters)


def _parameters(function: Any) -> list[inspect.Parameter]:
    return [p for p in inspect.signature(function).parameters.values() if p.name != "self"]


def _signature(name: str, function: Any, *, returns: bool = True) -> str:
    """Write a signature, with its annotations as in the source and its defaults as values."""
    definition = _definition(function)
    written = {
        node.arg: node.annotation for node in ast.walk(definition.args) if isinstance(node, ast.arg)
    }
    parts: list[str] = []
    for parameter in _parameters(function):
        stars = {"VAR_POSITIONAL": "*", "VAR_KEYWORD": "**"}.get(parameter.kind.name, "")
        if parameter.kind is parameter.KEYWORD_ONLY and not any(p[0] == "*" for p in parts):
            parts.append("*")
        part = stars + parameter.name
        if annotation := written.get(parameter.name):
            part += f": {_source(annotation)}"
        if parameter.default is not parameter.empty:
            part += f" = {_default(parameter.default)}"
        parts.append(part)
    end = f") -> {_source(definition.returns)}" if returns and definition.returns else ")"
    line = f"{name}({', '.join(parts)}{end}"
    if len(line) <= _WIDTH:
        return line
    return "\n".join([f"{name}(", *(f"    {part}," for part in parts), end])


def _default(value: object) -> str:
    """Write a default value, or `...` if it would differ between runs, as sets and addresses do."""
    try:
        return "..." if isinstance(value, set) else _source(ast.parse(repr(value), mode="eval"))
    except SyntaxError:
        return "..."


def _source(node: ast.AST) -> str:
    return ast.unparse(node).replace("builtins.", "")


def _is_own(value: object) -> bool:
    return inspect.isclass(value) and value.__module__.partition(".")[0] == "gve_graph"


def _members(cls: type) -> list[tuple[str, Any]]:
    """List public methods and properties, inherited ones too. Class methods are internal."""
    names = (name for owner in cls.__mro__ if _is_own(owner) for name in vars(owner))
    members = {name: inspect.getattr_static(cls, name) for name in names}
    return [
        (name, member)
        for name, member in members.items()
        if not name.startswith("_")
        and (inspect.isfunction(member) or isinstance(member, (*_PROPERTIES, staticmethod)))
    ]


def _unwrapped(member: Any) -> Any:
    if isinstance(member, property):
        return member.fget
    return member.func if isinstance(member, cached_property) else inspect.unwrap(member)


def _fields(cls: type) -> list[tuple[type, ast.AnnAssign]]:
    """The public fields of a record, each with the class that declares it."""
    if not (dataclasses.is_dataclass(cls) or issubclass(cls, tuple | dict) or _is_model(cls)):
        return []
    return [
        (owner, statement)
        for owner in reversed(cls.__mro__)
        if _is_own(owner)
        for statement in _definition(owner).body
        if isinstance(statement, ast.AnnAssign) and not _source(statement.target).startswith("_")
    ]


def _is_model(cls: type) -> bool:
    return hasattr(cls, "model_fields")


def _aliases(annotation: ast.AST | None, module: str) -> dict[str, object]:
    return {name: value for name, value in _named(annotation, module) if hasattr(value, "__args__")}


def _named(annotation: ast.AST | None, module: str) -> Iterator[tuple[str, Any]]:
    """The names in an annotation, quoted or not, with what they mean in this module."""
    for dotted in re.findall(r"[\w.]+", ast.unparse(annotation) if annotation else ""):
        first, *rest = dotted.split(".")
        value = _look_up(module, first)
        for name in rest:
            value = getattr(value, name, None)
        yield dotted, value


def _alternatives(value: Any) -> Iterator[Any]:
    """The value, and the parts of an alias such as `A | B` or `list[A]`."""
    if not hasattr(value, "__args__"):
        yield value
    for argument in getattr(value, "__args__", ()):
        yield from _alternatives(argument)


def _look_up(module: str, name: str) -> Any:
    """A module's name, even one that it imports only under `TYPE_CHECKING`."""
    loaded = sys.modules[module]
    if name in vars(loaded):
        return vars(loaded)[name]
    for node in ast.walk(_tree(module)):
        if isinstance(node, ast.ImportFrom):
            for alias in node.names:
                if (alias.asname or alias.name) == name:
                    source = resolve_name(
                        "." * node.level + (node.module or ""), loaded.__package__
                    )
                    found = getattr(import_module(source), alias.name, None)
                    return found or import_module(f"{source}.{alias.name}")
    return None


@cache
def _tree(module: str) -> ast.Module:
    return ast.parse(inspect.getsource(sys.modules[module]))


def _definition(value: Any) -> Any:
    """The statement that defines a class or function; of overloads, the last."""
    node: Any = _tree(value.__module__)
    for name in value.__qualname__.split("."):
        node = [
            child
            for child in node.body
            if isinstance(child, ast.ClassDef | _Function) and child.name == name
        ][-1]
    return node


if __name__ == "__main__":
    for path, text in references().items():
        path.write_text(text, encoding="utf-8", newline="\n")
