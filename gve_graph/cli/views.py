"""Defines `gve view`, with its subcommands."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from gve_graph.cli.output import (
    counted,
    encoding_option,
    json_option,
    note,
    open_project,
    report_warnings,
    write,
    write_json,
    write_json_list,
    write_lines,
    write_records,
)
from gve_graph.cli.tables import table
from gve_graph.model.errors import InputError, cited, printable

if TYPE_CHECKING:
    from gve_graph.views.checkout_changes import ViewChange
    from gve_graph.views.results import CheckoutStatus

_FILE = click.Path(path_type=Path, readable=False)


@click.group()
def view() -> None:
    """Check markup layers out as a file, edit it, and merge it back."""


@view.command()
@click.argument("name")
@click.argument("file", required=False, type=_FILE)
@click.option("--include-layer", "include_layers", multiple=True, help="A layer to show.")
@click.option("--exclude-layer", "exclude_layers", multiple=True, help="A layer to hide.")
@click.option("--include-markup", multiple=True, help="A name of markup to show.")
@click.option("--exclude-markup", multiple=True, help="A name of markup to hide.")
@click.option("--version", help="Show only this version, or the latest, with no variation.")
@encoding_option
def define(name: str, file: Path | None, encoding: str | None, **options: Any) -> None:
    """Store a view, from a JSON file in Alexandria's format or from options.

    \b
    Example:
      gve view define verse --include-markup l --include-markup stanza
    """
    given = {
        key.replace("_l", "L").replace("_m", "M"): value for key, value in options.items() if value
    }
    if bool(file) == bool(given):
        raise click.UsageError("Give either a FILE or options.")
    defined = open_project().views.define(name, file or given, encoding=encoding)
    note(f"Defined the view {defined.name}.")


@view.command("list")
@json_option
def list_views(as_json: bool) -> None:
    """List the views.

    \b
    Example:
      gve view list
    """
    views = open_project().views.list()
    rows = [(found.name, json.dumps(found.definition, ensure_ascii=False)) for found in views]
    if_none = "There are no views. `gve view define` makes one."
    write_records(views, as_json, table(("view", "definition"), rows), if_none)


@view.command()
@click.argument("name")
def remove(name: str) -> None:
    """Remove a view. Its checkouts can still be committed.

    \b
    Example:
      gve view remove verse
    """
    note(f"Removed the view {open_project().views.remove(name).name}.")


@view.command()
@click.argument("snapshot", metavar="ID")
@click.argument("name", metavar="[VIEW]", required=False)
@click.option("--version", help="Show only this version, or the latest, with no variation.")
@click.option("-o", "--output", default=".", help="A file, a folder, or - for standard output.")
@click.option("--force", is_flag=True, help="Overwrite a file that has uncommitted work.")
def checkout(snapshot: str, name: str | None, output: str, **options: Any) -> None:
    """Write a snapshot as NAME-VIEW.tagml, to edit. Without a view it has all markup.

    \b
    Example:
      gve view checkout demo/pen verse
    """
    target = None if output == "-" else output
    done = open_project().views.checkout(snapshot, name, output=target, **options)
    report_warnings(done.warnings)
    write(done.text if target is None else f"{printable(done.filename)}\n")


@view.command()
@click.argument("file", type=_FILE)
@encoding_option
@json_option
def diff(file: Path, encoding: str | None, as_json: bool) -> None:
    """Show what was added, deleted, replaced, split and joined in a checked-out file.

    \b
    Example:
      gve view diff pen-verse.tagml
    """
    changes = open_project().views.diff(file, encoding=encoding)
    write_records(changes, as_json, map(_line, changes), "Nothing is changed.")


@view.command()
@click.argument("file", type=_FILE)
@click.option("--layer", help="The layer for your markup; by default your name.")
@click.option(
    "--markup",
    type=click.Choice(["beside", "replace"]),
    default="beside",
    help="Put changed markup beside the old (the default), or replace the old.",
)
@click.option(
    "--text",
    type=click.Choice(["replacement", "variation"]),
    default="replacement",
    help="Let new readings overwrite the old (the default), or keep both as branches.",
)
@click.option("--old-layer", help="A layer for the old markup beside yours, where it has none.")
@encoding_option
@json_option
def commit(file: Path, as_json: bool, **options: Any) -> None:
    """Merge a checked-out file into its snapshot, and bring the file up to date.

    \b
    Example:
      gve view commit pen-verse.tagml --text variation
    """
    done = open_project().views.commit(file, **options)
    report_warnings(done.warnings)
    if as_json:
        write_json(asdict(done) | {"checkout": done.checkout and str(file)})
    elif done.checkout:
        layers = f", markup in {', '.join(done.layers)}" if done.layers else ""
        note(
            f"Committed {counted(len(done.changes), 'change')} to {done.snapshot} as revision "
            f"{done.revision}: {counted(done.operations, 'operation')}{layers}."
        )
    else:
        note("There is nothing to commit.")


@view.command()
@click.argument("files", metavar="[FILE]...", nargs=-1, type=_FILE)
@encoding_option
@json_option
def status(files: tuple[Path, ...], encoding: str | None, as_json: bool) -> None:
    """Show which checkouts are edited or behind; by default those in the current folder.

    \b
    Example:
      gve view status
    """
    views, found = open_project().views, {}
    here = (path for path in sorted(Path().iterdir()) if path.suffix.lower() == ".tagml")
    for path in files or [path for path in here if _is_checkout(path, encoding)]:
        found[str(path)] = views.status(path, encoding=encoding)
    if as_json:
        write_json_list({"file": path} | asdict(state) for path, state in found.items())
    elif found:
        rows = [
            (path, s.snapshot, s.view or "", s.revision, _state(s)) for path, s in found.items()
        ]
        write_lines(table(("file", "snapshot", "view", "revision", "state"), rows))
    else:
        note("There are no checkouts in this folder.")


def _is_checkout(path: Path, encoding: str | None) -> bool:
    from gve_graph.files.source_file import SourceFile
    from gve_graph.views.checkouts import has_header

    try:
        return has_header(SourceFile.open(path, encoding).text())
    except InputError as error:
        if error.location is None:
            raise  # The fault is in the option, and not in this file.
        note(f"Warning: {error.location}: {error.problem}")
        return False


def _state(status: "CheckoutStatus") -> str:
    own = "edited" if status.edited else "unedited"
    if status.latest is None:
        return f"{own}; the snapshot is gone"
    return own if status.latest == status.revision else f"{own}; the master is at {status.latest}"


def _line(change: "ViewChange") -> str:
    sides = [side for side in (change.old, change.new) if side]
    shown = (cited(side, 200) if change.subject == "text" else printable(side) for side in sides)
    return f"{change.line}: {change.kind} {change.subject} {' → '.join(shown)}"
