"""Writes results to standard output, and progress, warnings and errors to standard error."""

import errno
import json
import math
import os
import sys
import time
from collections.abc import Iterable, Sequence
from dataclasses import asdict, fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from gve_graph.cli.windows import is_windows, respelled, takes_escape_codes
from gve_graph.model.errors import GveError, printable
from gve_graph.project import Project
from gve_graph.project.access import Progress
from gve_graph.settings import Settings

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

    from gve_graph.files.keeping import Keeper
    from gve_graph.project.results import BatchReport

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON.")
encoding_option = click.option(
    "--encoding", metavar="NAME", help="The code page of files that are not Unicode, as in cp1252."
)
jobs_option = click.option(
    "--jobs", type=click.IntRange(1), help="The number of processes; by default one per core."
)

_ERRORS_SHOWN = 20
_SECONDS_BETWEEN_LINES = 3


def write(text: str | bytes) -> None:
    """Write exactly this to standard output, and text in UTF-8 whatever the locale."""
    content = text.encode(errors="backslashreplace") if isinstance(text, str) else text
    try:
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
    except OSError as error:
        if error.errno == errno.EPIPE or (error.errno == errno.EINVAL and is_windows()):
            # The pipe is closed. On this error, click exits quietly.
            raise BrokenPipeError(errno.EPIPE, error.strerror) from None
        problem = f"the output cannot be written: {error.strerror}"
        raise GveError(problem, "free some space, or send it elsewhere") from None


def deliver(document: str, output: Path | None) -> None:
    """Save a document as the file `output`, or print it if that is None or `-`."""
    from gve_graph.files.saving import BinaryDocument, bytes_of

    if output is None or str(output) == "-":
        if isinstance(document, BinaryDocument) and sys.stdout.isatty():
            problem = "this format is not text, and a terminal cannot show it"
            raise GveError(problem, "name a file with -o, or send the output to a pipe")
        write(bytes_of(document, "backslashreplace"))
    else:
        keeper().save(output, document)


def keeper() -> "Keeper":
    """Return what saves a command's files, and says where it has kept those in the way."""
    from gve_graph.files.keeping import Keeper

    return Keeper(Settings.from_environment().home, note)


def write_lines(lines: Iterable[str]) -> None:
    for line in lines:
        write(f"{line}\n")


def write_json(value: Any) -> None:
    write(f"{_json(value)}\n")


def write_json_list(items: Iterable[Any]) -> None:
    """Write a JSON list with an item on each line, without holding all items in memory."""
    separator = "["
    for item in items:
        write(f"{separator}\n  {_json(item)}")
        separator = ","
    write("[]\n" if separator == "[" else "\n]\n")


def write_record(record: "DataclassInstance", as_json: bool, lines: Iterable[str]) -> None:
    """Print one result as a JSON object, or else as `lines`."""
    if as_json:
        write_json(asdict(record))
    else:
        write_lines(lines)


def write_records(
    records: Sequence["DataclassInstance"], as_json: bool, lines: Iterable[str], if_none: str
) -> None:
    """Print results as a JSON list, or else as `lines`, or note `if_none` if there are none."""
    if as_json:
        write_json_list(map(asdict, records))
    elif records:
        write_lines(lines)
    else:
        note(if_none)


def _json(value: Any) -> str:
    try:
        return json.dumps(value, ensure_ascii=False, allow_nan=False)
    except ValueError:
        return json.dumps(_finite(value), ensure_ascii=False)


def _finite(value: Any) -> Any:
    """Replace NaN and infinity with text, since Cypher can return them and JSON has neither."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_finite(item) for item in value]
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def key_and_value(pair: str, option: str, *, as_text: bool = False) -> tuple[str, Any]:
    """Split an option's KEY=VALUE. The value is read as JSON if it can be, unless `as_text`."""
    key, sign, value = pair.partition("=")
    if not key or not sign:
        raise click.BadParameter(f"write it as KEY=VALUE, not {pair!r}", param_hint=option)
    try:
        return key, value if as_text or value in ("NaN", "Infinity") else json.loads(value)
    except (ValueError, RecursionError):
        return key, value


def uses_colour() -> bool:
    return takes_escape_codes(sys.stdout) and not os.environ.get("NO_COLOR")


def note(message: str) -> None:
    """Write a message to standard error.

    Control characters are made visible, because a message can quote a user's texts and names.
    """
    lines = "\n".join(map(printable, message.split("\n")))
    click.echo(f"\r\x1b[K{lines}" if takes_escape_codes(sys.stderr) else lines, err=True)


def report_warnings(warnings: Iterable[object]) -> None:
    for warning in warnings:
        note(f"Warning: {warning}")


def report_errors(errors: Sequence[GveError]) -> None:
    for error in errors[:_ERRORS_SHOWN]:
        error.hint = respelled(error.hint) if is_windows() else error.hint
        note(f"Error: {error}")
    for error in errors[_ERRORS_SHOWN:]:
        note(f"Error: {error}".partition("\n")[0])


def report_batch(report: "BatchReport", done: str, as_json: bool) -> None:
    """Print a batch's warnings and errors, and then a line that starts with what was `done`."""
    report_warnings(report.warnings)
    report_errors(report.errors)
    if as_json:
        counts = {field.name: getattr(report, field.name) for field in fields(report)}
        faults = {"errors": [*map(str, report.errors)], "warnings": [*map(str, report.warnings)]}
        write_json(counts | faults)
    failed = f"; {len(report.errors):,} failed" * bool(report.errors)
    note(f"{done}; {report.unchanged:,} up to date{failed}.")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}" + "s" * (number != 1)


class Reporter(Progress):
    """A reporter shows progress on standard error.

    On a terminal it keeps one line up to date. In a log it writes a line every few seconds, and one
    at the end.
    """

    def __init__(self) -> None:
        self._shown = time.monotonic()

    def note(self, line: str) -> None:
        note(line)

    def count(self, doing: str, done: int, total: int) -> None:
        now, line = time.monotonic(), f"{doing} {done:,} of {total:,}"
        if not takes_escape_codes(sys.stderr):
            if now - self._shown > _SECONDS_BETWEEN_LINES or done == total > 20:
                self._shown = now
                note(line)
        elif done >= total:
            click.echo("\r\x1b[K", nl=False, err=True)
        elif now - self._shown > 0.1:
            self._shown = now
            click.echo(f"\r\x1b[K{line}", nl=False, err=True)


def open_project() -> Project:
    """Return a project that closes when the command ends."""
    return click.get_current_context().with_resource(Project(progress=Reporter()))
