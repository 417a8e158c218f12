"""Defines `gve note`, with its subcommands."""

from typing import Any

import click

from gve_graph.cli.markup import version_option
from gve_graph.cli.output import counted, json_option, open_project, write_records
from gve_graph.cli.output import note as tell
from gve_graph.cli.tables import table
from gve_graph.model.errors import cited
from gve_graph.project.notes import NoteInfo


@click.group()
def note() -> None:
    """Add, list and remove notes, which follow their words into every version.

    An ADDRESS is written as in an operation: 3x7, @2x7, '"pen"#2', or just the words.
    """


@note.command()
@click.argument("snapshot", metavar="ID")
@click.argument("address")
@click.argument("text")
@click.option("--type", help="The kind of note, such as gloss.")
@click.option("--author", help="Who wrote the note.")
@click.option("--point", is_flag=True, help="Put the note before the address, not on its text.")
@version_option
@json_option
def add(snapshot: str, address: str, text: str, as_json: bool, **options: Any) -> None:
    """Write a note on a passage.

    \b
    Example:
      gve note add demo/pen "a cat" "First a pen, then a hat." --type gloss --author Ann
    """
    _write([open_project().notes.add(snapshot, address, text, **options)], as_json)


@note.command("list")
@click.argument("snapshot", metavar="ID")
@click.option("--version", help="List only this version's notes, with their passages there.")
@json_option
def list_notes(snapshot: str, version: str | None, as_json: bool) -> None:
    """List the notes in text order.

    Each has its passage in the latest version that has that, so notes on struck text appear too.

    \b
    Example:
      gve note list demo/pen
    """
    _write(open_project().notes.list(snapshot, version), as_json)


@note.command()
@click.argument("snapshot", metavar="ID")
@click.argument("numbers", metavar="NUMBER...", type=int, nargs=-1, required=True)
@json_option
def remove(snapshot: str, numbers: tuple[int, ...], as_json: bool) -> None:
    """Remove notes from every version. `gve note list` shows their numbers.

    \b
    Example:
      gve note remove demo/pen 1
    """
    removed = open_project().notes.remove(snapshot, *numbers)
    if as_json:
        _write(removed, as_json)
    else:
        tell(f"Removed {counted(len(removed), 'note')}.")


def _write(notes: list[NoteInfo], as_json: bool) -> None:
    rows = [(n.number, cited(n.passage), n.type or "", n.author or "", n.text) for n in notes]
    lines = table(("number", "passage", "type", "author", "text"), rows)
    write_records(notes, as_json, lines, "There are no notes.")
