"""Defines `gve apply` and `undo`."""

import re
from pathlib import Path

import click

from gve_graph.cli.loading import alignment_options
from gve_graph.cli.output import (
    encoding_option,
    json_option,
    note,
    open_project,
    report_warnings,
    write_record,
    write_records,
)
from gve_graph.cli.windows import is_windows
from gve_graph.files.source_file import SourceFile
from gve_graph.model.errors import InputError, Location, printable
from gve_graph.project.results import Applied

_WITH_QUOTES = re.compile(r"""["']|^(?:\(.*\)\s*)?(?:@|0:|\d+[x×])""")
"""An operation that matches has not lost the quotes of its address."""


@click.command()
@click.argument("snapshot", metavar="ID")
@click.argument("operations", metavar="[OPERATION]...", nargs=-1)
@click.option("--file", type=Path, metavar="FILE", help="Take the operations from a file.")
@click.option(
    "--text", type=Path, metavar="FILE", help="Work the operations out from an edited text."
)
@alignment_options
@encoding_option
@json_option
def apply(
    snapshot: str,
    operations: tuple[str, ...],
    file: Path | None,
    text: Path | None,
    encoding: str | None,
    as_json: bool,
    **alignment: bool,
) -> None:
    """Append operations, all of them or none.

    \b
    Examples:
      gve apply demo/pen '"nice"="fine" [hand=pencil]'
      gve apply demo/pen --text edited.txt
    """
    if sum(map(bool, (operations, file, text))) != 1:
        raise click.UsageError("Give operations, or --file, or --text.")
    project = open_project()
    if text:
        source = SourceFile.open(text, encoding)
        edited, before = source.text(), project.text(snapshot)
        if before.strip() and not edited.strip():
            hint = f"save it again; to delete the whole text, apply @0x{len(before)}-"
            raise InputError("the file is empty", hint, Location(source.path))
        made = project.apply_text(snapshot, edited, **alignment)
        _warn_of_white_space(source, before, edited)
    else:
        if is_windows() and not all(map(_WITH_QUOTES.search, operations)):
            note(
                "Note: PowerShell and cmd remove double quotes, and a bare number is a character's "
                "ID. To quote words, write \"'1848'='1849'\"."
            )
        try:
            made = project.apply(
                snapshot, SourceFile.open(file, encoding).text() if file else operations
            )
        except InputError as error:
            if file and error.location:
                error.location = error.location._replace(path=str(file))
            raise
    write_records(made, as_json, map(_line, made), "The latest version has that text already.")


@click.command()
@click.argument("snapshot", metavar="ID")
@json_option
def undo(snapshot: str, as_json: bool) -> None:
    """Take the last operation back.

    \b
    Example:
      gve undo demo/pen
    """
    undone = open_project().undo(snapshot)
    write_record(undone, as_json, [f"Undid {_line(undone)}"])


def _warn_of_white_space(source: SourceFile, before: str, edited: str) -> None:
    """Warn of white space that a text editor may have added without being asked."""
    if len(edited) - len(edited.rstrip("\n")) > len(before) - len(before.rstrip("\n")):
        source.warn(
            "it ends in a line feed that the text did not have, which counts as an addition. "
            "`gve text` and many editors add one; `gve export --to text` does not"
        )
    if " \n" not in before and "\t\n" not in before:
        source.warn_of_blanks(edited)
    report_warnings(source.notices)


def _line(applied: Applied) -> str:
    return printable(f"{applied.tag}  {applied.operation}")
