"""Defines `gve trash`, with its subcommands."""

import click

from gve_graph.cli.output import counted, json_option, note, open_project, write_records
from gve_graph.cli.tables import table

_snapshot = click.argument("snapshot", metavar="[ID]", required=False)
_revision = click.option(
    "--revision", type=int, help="Of several with this ID, the one that is listed with this number."
)


@click.group()
def trash() -> None:
    """List, restore and delete the snapshots that `gve remove` has moved to the trash."""


@trash.command("list")
@click.argument("corpus", required=False)
@json_option
def list_trash(corpus: str | None, as_json: bool) -> None:
    """List the trash of one corpus or of all, starting with what was removed last.

    \b
    Example:
      gve trash list
    """
    found = open_project().trash.list(corpus)
    rows = [(i.id, i.revision, i.removed[:16].replace("T", " "), i.author, i.title) for i in found]
    lines = table(("id", "revision", "removed (UTC)", "by", "title"), rows)
    write_records(found, as_json, lines, "The trash is empty.")


@trash.command()
@_snapshot
@_revision
@click.option("--corpus", help="Restore every snapshot of this corpus instead.")
def restore(snapshot: str | None, revision: int | None, corpus: str | None) -> None:
    """Bring a snapshot back with its history; by default the one with that ID removed last.

    \b
    Example:
      gve trash restore demo/pen
    """
    if snapshot is not None and corpus is None:
        info = open_project().trash.restore(snapshot, revision)
        note(f"Restored {info.id}, as revision {info.revision}.")
    elif corpus is not None and snapshot is None and revision is None:
        note(f"Restored {counted(open_project().trash.restore_corpus(corpus), 'snapshot')}.")
    else:
        raise click.UsageError("Give either an ID, perhaps with --revision, or --corpus.")


@trash.command()
@_snapshot
@_revision
@click.option("--corpus", help="Delete only this corpus's snapshots.")
def empty(snapshot: str | None, revision: int | None, corpus: str | None) -> None:
    """Delete everything in the trash for ever, or only what had this ID.

    \b
    Example:
      gve trash empty --corpus demo
    """
    if snapshot is not None and corpus is None:
        number = open_project().trash.delete(snapshot, revision)
    elif snapshot is None and revision is None:
        number = open_project().trash.empty(corpus)
    else:
        raise click.UsageError("Give an ID, perhaps with --revision, or --corpus, or neither.")
    note(f"Deleted {counted(number, 'snapshot')} for ever.")
