"""Defines `gve meta`."""

from collections.abc import Mapping
from pathlib import Path

import click

from gve_graph.cli.output import (
    counted,
    encoding_option,
    json_option,
    key_and_value,
    note,
    open_project,
    write,
    write_json,
    write_json_list,
    write_lines,
)
from gve_graph.model.errors import NotFoundError, printable
from gve_graph.model.names import DEFAULT_CORPUS, work_id
from gve_graph.project import Project


@click.command()
@click.argument("subject", metavar="[ID]", required=False)
@click.argument("pairs", metavar="[KEY=VALUE...]", nargs=-1)
@click.option(
    "--work", "is_work", is_flag=True, help="ID is a work's, though a snapshot has it too."
)
@click.option("--own", is_flag=True, help="Leave out what a snapshot inherits from its works.")
@click.option(
    "--csv", "table", type=Path, help="Read the metadata of many snapshots from this file."
)
@click.option("--corpus", help="Print this corpus's table as CSV; with --csv, that of bare names.")
@encoding_option
@json_option
def meta(
    subject: str | None,
    pairs: tuple[str, ...],
    is_work: bool,
    own: bool,
    table: Path | None,
    corpus: str | None,
    encoding: str | None,
    as_json: bool,
) -> None:
    """Show or change the metadata of a snapshot or a work.

    The usual keys are title, author, date, language, repository, shelfmark and licence, and you may
    add others. KEY= removes one. A date is written as 1816-08-21, 1816-08 or 1816, and a range as
    1816-08/1817. hand:KEY and stage:KEY give a hand or a stage the name by which it is shown.

    A CSV file has a column id, and a column for each key.

    \b
    Examples:
      gve meta demo/pen "author=Ann Lee" date=1901-05 "hand:ink=Ann, in ink"
      gve meta --corpus demo
      gve meta --csv letters.csv --corpus letters
    """
    if (subject is None) == (table is None and corpus is None):
        raise click.UsageError("Give an ID, or --csv, or --corpus.")
    project = open_project()
    if subject is not None:
        changes = dict(key_and_value(pair, "KEY=VALUE", as_text=True) for pair in pairs)
        found = _of(project, subject, changes, is_work=is_work, own=own)
        if as_json:
            write_json(found)
        elif found:
            write_metadata(found)
        else:
            note(f"{subject} has no metadata.")
    elif table is not None:
        count = project.load_metadata(table, corpus=corpus or DEFAULT_CORPUS, encoding=encoding)
        note(f"Changed {counted(count, 'snapshot')}.")
    elif as_json:
        write_json_list(project.metadata_table(corpus or ""))
    else:
        from gve_graph.files.spreadsheets import rows_as_csv

        write(rows_as_csv(project.metadata_table(corpus or "")))


def write_metadata(metadata: Mapping[str, object]) -> None:
    width = min(max(map(len, metadata), default=0), 24)
    write_lines(printable(f"{key:<{width}}  {value}") for key, value in metadata.items())


def _of(
    project: Project, subject: str, changes: dict[str, str], *, is_work: bool, own: bool
) -> dict[str, str | int]:
    if not is_work:
        try:
            if changes:
                project.set_metadata(subject, changes)
            return project.metadata(subject, own=own)
        except NotFoundError:
            if work_id(subject) not in (info.id for info in project.works.list()):
                raise
    works = project.works
    return (works.set_metadata(subject, changes) if changes else works.show(subject)).metadata
