"""Defines `gve work`, with its subcommands."""

from dataclasses import asdict

import click

from gve_graph.cli.metadata import write_metadata
from gve_graph.cli.output import (
    counted,
    json_option,
    key_and_value,
    note,
    open_project,
    report_warnings,
    write,
    write_json,
    write_lines,
    write_records,
)
from gve_graph.cli.tables import table
from gve_graph.project.works import WorkContents

_work = click.argument("work_id", metavar="ID")


@click.group()
def work() -> None:
    """List, make and read works: snapshots in an order, such as the pages of a notebook.

    A work's ID is CORPUS/NAME. `gve meta` changes its metadata, which its parts inherit.
    """


@work.command("list")
@click.argument("corpus", required=False)
@json_option
def list_works(corpus: str | None, as_json: bool) -> None:
    """List the works of one corpus, or of all.

    \b
    Example:
      gve work list demo
    """
    found = open_project().works.list(corpus)
    rows = [(w.id, w.size, w.date or "", w.author or "", w.title) for w in found]
    if_none = "There are no works. Try `gve work set`, or `gve load FOLDER --work NAME`."
    write_records(found, as_json, table(("id", "parts", "date", "author", "title"), rows), if_none)


@work.command("set")
@_work
@click.argument("snapshots", metavar="SNAPSHOT...", nargs=-1, required=True)
@click.option("--title", help="The work's title.")
@click.option(
    "--label", "labels", metavar="SNAPSHOT=LABEL", multiple=True, help="A part's label, such as 5v."
)
@json_option
def set_work(
    work_id: str,
    snapshots: tuple[str, ...],
    title: str | None,
    labels: tuple[str, ...],
    as_json: bool,
) -> None:
    """Make a work of these snapshots in this order, or give a work other parts.

    A snapshot's bare name is looked for in the work's corpus.

    \b
    Example:
      gve work set demo/both pen arzdc --title "Two texts" --label pen=1r
    """
    named = dict(key_and_value(pair, "--label", as_text=True) for pair in labels)
    _confirm(open_project().works.set(work_id, snapshots, title=title, labels=named), as_json)


@work.command()
@_work
@json_option
def show(work_id: str, as_json: bool) -> None:
    """Show a work's metadata and its parts.

    \b
    Example:
      gve work show demo/both
    """
    found = open_project().works.show(work_id)
    if as_json:
        write_json(asdict(found))
    else:
        write_metadata({"title": found.title} | found.metadata)
        rows = [(number, part.label, part.snapshot) for number, part in enumerate(found.parts, 1)]
        write_lines(["", *table(("part", "label", "snapshot"), rows)])
        report_warnings(f"missing part: {name} is not stored" for name in found.missing)


@work.command()
@_work
@click.argument("stage", required=False)
def text(work_id: str, stage: str | None) -> None:
    """Print a stage on through the parts. A part that lacks it gives its latest version.

    \b
    Example:
      gve work text demo/both v0
    """
    write(open_project().works.text(work_id, stage) + "\n")


@work.command()
@_work
def remove(work_id: str) -> None:
    """Remove a work. Its snapshots stay.

    \b
    Example:
      gve work remove demo/both
    """
    open_project().works.remove(work_id)
    note(f"Removed the work {work_id}. `gve work revert` takes that back.")


@work.command()
@_work
@json_option
def log(work_id: str, as_json: bool) -> None:
    """List a work's revisions, newest first.

    \b
    Example:
      gve work log demo/both
    """
    found = open_project().works.log(work_id)
    rows = [
        (r.revision, r.created[:16].replace("T", " "), r.author, r.action, r.operations, r.summary)
        for r in found
    ]
    lines = table(("revision", "when (UTC)", "by", "action", "parts", "title"), rows)
    write_records(found, as_json, lines, "")


@work.command()
@_work
@click.argument("revision", type=click.IntRange(1), required=False)
@json_option
def revert(work_id: str, revision: int | None, as_json: bool) -> None:
    """Bring back a revision of a work; by default the one before its last change or its removal.

    \b
    Example:
      gve work revert demo/both
    """
    _confirm(open_project().works.revert(work_id, revision), as_json)


def _confirm(found: WorkContents, as_json: bool) -> None:
    if as_json:
        write_json(asdict(found))
    else:
        note(f"The work {found.id} has {counted(len(found.parts), 'part')}.")
