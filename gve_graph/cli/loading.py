"""Defines `gve check`, `load` and `collate`."""

import os
from collections.abc import Callable, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any, TypeVar

import click

import gve_graph
from gve_graph.cli.output import (
    Reporter,
    counted,
    encoding_option,
    jobs_option,
    json_option,
    note,
    open_project,
    report_errors,
    report_warnings,
    write_json,
    write_lines,
    write_record,
)
from gve_graph.model.errors import ConflictError, DatabaseError, GveError, Notice, printable
from gve_graph.model.names import DEFAULT_CORPUS
from gve_graph.model.source_document import CHOICES
from gve_graph.project.results import LoadReport, SnapshotInfo
from gve_graph.readers import FORMATS

_Command = TypeVar("_Command", bound=Callable[..., Any])

_LISTED = 20
_WARNINGS_SHOWN = 10

_paths = click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=Path)
_replace = click.option("--replace", is_flag=True, help="Overwrite a snapshot of the same name.")
_from = click.option(
    "--from",
    "from_format",
    type=click.Choice(list(FORMATS)),
    help="The format, where the extension does not say it.",
)


def _reading_options(command: _Command) -> _Command:
    options = [
        _from,
        encoding_option,
        click.option(
            "--strict", is_flag=True, help="In TAGML, refuse what is otherwise tolerated."
        ),
        click.option(
            "--allow-bare-branches", is_flag=True, help="In TAGML, allow branches without markup."
        ),
        click.option(
            "--choice",
            type=click.Choice(CHOICES),
            default=CHOICES[0],
            show_default=True,
            help="In TEI, the side of each choice that is the text.",
        ),
        click.option(
            "--split", is_flag=True, help="In TEI, make a snapshot of each TEI in a teiCorpus."
        ),
        jobs_option,
        click.option("--warnings", is_flag=True, help="List every warning, however many."),
        json_option,
    ]
    for option in reversed(options):
        command = option(command)
    return command


def alignment_options(command: _Command) -> _Command:
    command = click.option(
        "--moves/--no-moves", default=True, help="Record moved passages as moves (the default)."
    )(command)
    for what in ("spacing", "punctuation", "case"):
        help_text = f"Align without regard to {what}. The texts stay exact."
        command = click.option(f"--ignore-{what}", is_flag=True, help=help_text)(command)
    return command


@click.command()
@_paths
@_reading_options
def check(paths: tuple[Path, ...], warnings: bool, as_json: bool, **options: Any) -> None:
    """Read and run files or folders, with no database.

    \b
    Example:
      gve check pen.gve drafts/
    """
    report = gve_graph.check(paths, progress=Reporter(), **options)
    lines = [f"ok  {info.id.partition('/')[2]}: {_summary(info)}" for info in report.snapshots]
    _report(report, lines, f"{counted(len(lines), 'snapshot')} without a fault", warnings, as_json)


@click.command()
@_paths
@click.option("--corpus", default=DEFAULT_CORPUS, show_default=True, help="The corpus to fill.")
@click.option("--work", metavar="NAME", help="Make the snapshots a work, in natural order.")
@_replace
@click.option("--keep-going", is_flag=True, help="Store the others if some snapshots are faulty.")
@click.option(
    "--granularity",
    type=click.Choice(["segment", "character"]),
    default="segment",
    show_default=True,
    help="With character, each character is a node of its own, for queries about single ones.",
)
@_reading_options
def load(paths: tuple[Path, ...], warnings: bool, as_json: bool, **options: Any) -> None:
    """Store files or folders as snapshots.

    If one of them is faulty, nothing is stored, unless --keep-going.

    \b
    Example:
      gve load pen.gve --corpus drafts
    """
    try:
        report = open_project().load(paths, **options)
    except GveError as error:
        if isinstance(error, DatabaseError) or options["keep_going"]:
            raise
        report_errors([error, *error.others])
        is_clash = isinstance(error, ConflictError)
        note(
            "Nothing was stored."
            + " With --keep-going, the snapshots without a fault are." * (not is_clash)
        )
        raise SystemExit(1) from None
    stored = set(report.stored)
    lines = [f"{info.id}: {_summary(info)}" for info in report.snapshots if info.id in stored]
    total = f"Stored {counted(len(lines), 'snapshot')}"
    if report.works:
        total += f", {counted(len(report.works), 'work')}"
    if report.entities:
        total += f", {report.entities:,} {'entity' if report.entities == 1 else 'entities'}"
    _report(report, lines, total, warnings, as_json)


@click.command()
@click.argument("snapshot", metavar="ID")
@click.argument("paths", metavar="FILE...", nargs=-1, type=Path)
@click.option(
    "--git", type=Path, metavar="FILE", help="Take each commit of this file, in place of FILE..."
)
@click.option("--star", is_flag=True, help="Derive each witness from the first one.")
@alignment_options
@click.option(
    "--ignore-accents", is_flag=True, help="Align without regard to accents and vowel points."
)
@click.option("--near-spellings", is_flag=True, help="Take words such as grey and gray for one.")
@click.option(
    "--equivalents",
    type=Path,
    metavar="FILE",
    help="Letters or words that count as the same, with one group on each line.",
)
@_from
@encoding_option
@_replace
@click.option(
    "--add", is_flag=True, help="Add the witnesses to a stored collation, with its options."
)
@json_option
def collate(snapshot: str, paths: tuple[Path, ...], as_json: bool, **options: Any) -> None:
    """Store witnesses as the stages of one snapshot.

    A file is plain text, CollateX's JSON input, or in any format that `gve load` reads.

    \b
    Examples:
      gve collate darwin/chapter-1 1859.txt 1860.txt 1861.txt
      gve collate darwin/chapter-1 1866.xml --add
      gve collate novel/chapter-2 --git chapters/2.md
    """
    if bool(paths) == bool(options["git"]):
        raise click.UsageError("Give either the witnesses' files or --git FILE.")
    first = paths[0] if paths else options["git"]
    if Path(snapshot).suffix.lower() == first.suffix.lower() != "" and os.path.isfile(snapshot):  # noqa: PTH113 - never raises
        raise click.UsageError(
            f"{printable(snapshot)} is a file. Give the new snapshot's ID first."
        )
    info = open_project().collate(snapshot, paths, **options)
    write_record(info, as_json, [printable(f"{info.id}: {_summary(info)}")])


def _summary(info: SnapshotInfo) -> str:
    size = counted(info.length, "character")
    return f"{counted(info.operations, 'operation')}; {info.latest} has {size}"


def _report(report: LoadReport, lines: list[str], total: str, every: bool, as_json: bool) -> None:
    if as_json:
        write_json(
            {
                "snapshots": [asdict(info) for info in report.snapshots],
                "stored": report.stored,
                "errors": [_fault(error) | {"hint": error.hint} for error in report.errors],
                "warnings": [_fault(warning) for warning in report.warnings],
            }
            | ({"works": report.works} if report.works else {})
        )
    elif len(lines) <= _LISTED:
        write_lines(map(printable, lines))
    _summarise_warnings(report.warnings, every)
    report_errors(report.errors)
    if len(lines) != 1 or report.errors or report.works:
        note(f"{total}; {len(report.errors):,} failed." if report.errors else f"{total}.")
    if report.errors:
        raise SystemExit(1)


def _fault(fault: GveError | Notice) -> dict[str, Any]:
    where = fault.location
    place = {"path": where.path, "line": where.line, "column": where.column} if where else {}
    return {"problem": fault.problem} | {key: value for key, value in place.items() if value}


def _summarise_warnings(warnings: Sequence[Notice], every: bool) -> None:
    """Print a few warnings in full, and count many by kind.

    A warning's kind is what it says before its first colon.
    """
    if every or len(warnings) <= _WARNINGS_SHOWN:
        report_warnings(warnings)
    if len(warnings) > _WARNINGS_SHOWN:
        kinds: dict[str, list[Notice]] = {}
        for warning in warnings:
            kinds.setdefault(warning.problem.partition(":")[0], []).append(warning)
        note(f"{len(warnings):,} warnings" + (":" if every else "; --warnings lists them all:"))
        for kind, found in sorted(kinds.items(), key=lambda item: -len(item[1])):
            note(f"{len(found):>6,}  {kind} (first at {found[0].location})")
