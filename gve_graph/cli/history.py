"""Defines `gve log`, `revert` and `rewrite`."""

from pathlib import Path

import click

from gve_graph.cli.output import encoding_option, json_option, note, open_project, write_records
from gve_graph.cli.tables import table


@click.command()
@click.argument("snapshot", metavar="ID")
@json_option
def log(snapshot: str, as_json: bool) -> None:
    """List a snapshot's revisions, newest first: who changed what, and when.

    \b
    Example:
      gve log demo/pen
    """
    found = open_project().log(snapshot)
    rows = [
        (r.revision, r.created[:16].replace("T", " "), r.author, r.action, r.summary) for r in found
    ]
    lines = table(("revision", "when (UTC)", "who", "action", "what"), rows)
    write_records(found, as_json, lines, "The snapshot has no history.")


@click.command()
@click.argument("snapshot", metavar="ID")
@click.argument("revision", type=int)
def revert(snapshot: str, revision: int) -> None:
    """Bring an earlier revision back, as a new one. The history keeps all revisions.

    \b
    Example:
      gve revert demo/pen 1
    """
    info = open_project().revert(snapshot, revision)
    note(f"Revision {info.revision} of {info.id} is as revision {revision} was.")


@click.command()
@click.argument("snapshot", metavar="ID")
@click.argument("file", type=Path)
@click.option("--drop", is_flag=True, help="Leave out the operations that cannot be kept.")
@encoding_option
def rewrite(snapshot: str, file: Path, drop: bool, encoding: str | None) -> None:
    """Correct the base text or an early operation, keeping the rest on the same words.

    Export the recipe, correct it in an editor, and give it back. Markup is kept too.

    \b
    Example:
      gve export demo/pen --to gve -o pen.gve
      gve rewrite demo/pen pen.gve
    """
    report = open_project().rewrite(snapshot, file, drop=drop, encoding=encoding)
    for line in report.dropped:
        note(f"Left out: {line}")
    note(f"Stored revision {report.snapshot.revision} of {report.snapshot.id}.")
