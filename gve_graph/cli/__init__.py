"""The `gve` command. Each subcommand's module is imported only when it runs."""

import ast
from importlib.resources import files
from pkgutil import resolve_name
from typing import Any

import click

from gve_graph.cli.output import report_errors
from gve_graph.cli.windows import adapted, is_windows
from gve_graph.model.errors import GveError, is_out_of_memory

_TASKS = {
    "Bring texts in": {
        "demo": "demo:demo",
        "check": "loading:check",
        "load": "loading:load",
        "collate": "loading:collate",
    },
    "Read and search": {
        "list": "snapshots:list_snapshots",
        "text": "reading:text",
        "versions": "reading:versions",
        "features": "reading:features",
        "diff": "reading:diff",
        "search": "querying:search",
        "query": "querying:query",
    },
    "Edit": {
        "apply": "editing:apply",
        "undo": "editing:undo",
        "rewrite": "history:rewrite",
        "view": "views:view",
    },
    "Annotate and arrange": {
        "markup": "markup:markup",
        "note": "notes:note",
        "image": "images:image",
        "meta": "metadata:meta",
        "work": "works:work",
        "entity": "entities:entity",
        "standoff": "standoff:standoff",
    },
    "Export and publish": {
        "export": "exporting:export",
        "publish": "publishing:publish",
    },
    "Remove and recover": {
        "log": "history:log",
        "revert": "history:revert",
        "remove": "snapshots:remove",
        "trash": "trash:trash",
    },
    "Run the servers": {
        "serve": "serving:serve",
        "token": "serving:token",
        "db": "database:db",
    },
}
_COMMANDS = {name: place for commands in _TASKS.values() for name, place in commands.items()}


def _summary(place: str) -> str:
    """Read a command's first sentence from its source. Importing all of them takes a second."""
    module, _, function = place.partition(":")
    source = (files(__name__) / f"{module}.py").read_text(encoding="utf-8")
    [docstring] = (
        ast.get_docstring(node)
        for node in ast.parse(source).body
        if isinstance(node, ast.FunctionDef) and node.name == function
    )
    return click.Command(function, help=docstring).get_short_help_str(limit=200)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = resolve_name(f"{__name__}.{_COMMANDS[cmd_name]}")
        return adapted(command) if is_windows() else command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, _COMMANDS))
        for task, commands in _TASKS.items():
            with formatter.section(task):
                rows = [(name.ljust(width), _summary(place)) for name, place in commands.items()]
                formatter.write_dl(rows)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except GveError as error:
            report_errors([error, *error.others])
        except Exception as error:
            if not is_out_of_memory(error):
                raise
            error.__traceback__ = error.__context__ = None  # The frames hold the memory.
            hint = "close other programs, work on less at once with --jobs 1, or divide the text"
            report_errors([GveError("gve-graph ran out of memory", hint)])
        return ctx.exit(1)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="gve-graph")
def cli() -> None:
    """Genetic editions: store a text and its revisions, and read every version back.

    Start with `gve demo`. An ID is CORPUS/NAME. A VERSION is a tag or a stage name.
    """


def main() -> None:
    cli(prog_name="gve", windows_expand_args=False)
