"""Defines `gve list` and `remove`."""

import shlex
import subprocess

import click

from gve_graph.cli.output import counted, json_option, note, open_project, write_records
from gve_graph.cli.tables import table
from gve_graph.cli.windows import is_windows


@click.command("list")
@click.argument("corpus", required=False)
@json_option
def list_snapshots(corpus: str | None, as_json: bool) -> None:
    """List the snapshots of one corpus, or of all.

    \b
    Example:
      gve list demo
    """
    project = open_project()
    found, captions = project.list(corpus), {} if as_json else project.works.captions(corpus)
    rows = [(i.id, i.operations, i.length, captions.get(i.id, i.title)) for i in found]
    if_none = "Nothing is stored here yet. Try `gve demo`, or `gve load FILE`."
    write_records(found, as_json, table(("id", "operations", "length", "title"), rows), if_none)


@click.command()
@click.argument("snapshot", metavar="[ID]", required=False)
@click.option("--corpus", help="Remove every snapshot of this corpus instead.")
@click.option("--forever", is_flag=True, help="Delete at once, and skip the trash.")
def remove(snapshot: str | None, corpus: str | None, forever: bool) -> None:
    """Move a snapshot to the trash, with all its versions and its history.

    \b
    Example:
      gve remove demo/pen
    """
    if snapshot is not None and corpus is None:
        open_project().remove(snapshot, forever=forever)
        removed, named = snapshot, [snapshot]
    elif corpus is not None and snapshot is None:
        number = open_project().remove_corpus(corpus, forever=forever)
        removed, named = counted(number, "snapshot"), ["--corpus", corpus]
    else:
        raise click.UsageError("Give either an ID or --corpus.")
    note(f"Removed {removed}.")
    if not forever:
        quoted = subprocess.list2cmdline(named) if is_windows() else shlex.join(named)
        note(f"To take that back: gve trash restore {quoted}")
