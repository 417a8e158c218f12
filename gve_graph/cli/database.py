"""Defines `gve db`, with its subcommands."""

from pathlib import Path

import click

from gve_graph.cli.output import (
    counted,
    json_option,
    note,
    open_project,
    write_json,
    write_lines,
    write_record,
)
from gve_graph.model.errors import GveError, printable
from gve_graph.project.safekeeping import IMAGE_FILES, Damage
from gve_graph.settings import Settings
from gve_graph.store.private_server import PrivateServer, ServerStatus


@click.group()
def db() -> None:
    """Run the private Neo4j server, and back up or verify any server.

    Other commands start the private server when they need it. `status` says how to connect
    to it with cypher-shell, Neo4j Browser or a driver.
    """


@db.command()
@json_option
def start(as_json: bool) -> None:
    """Start the server, downloading it first if need be."""
    server = _server()
    server.fault(stop=True)
    _show(server.start(), as_json)


@db.command()
def stop() -> None:
    """Stop the server. What it stores stays."""
    server = _server()
    has_stopped = server.fault(stop=True) or server.stop()
    note("The private server has stopped." if has_stopped else "It was not running.")


@db.command()
@json_option
def status(as_json: bool) -> None:
    """Say whether the server runs, and how to connect to it."""
    server = _server()
    _show(server.status(), as_json, server.fault())


@db.command()
@click.argument("file", type=Path)
def backup(file: Path) -> None:
    """Write all snapshots, with history and images, and the trash, views and tokens to a file.

    \b
    Example:
      gve db backup edition.zip
    """
    note(f"Wrote {counted(open_project().backup(file), 'snapshot')} to {file}.")


@db.command()
@click.argument("file", type=Path)
@click.argument("snapshot", metavar="[ID]", required=False)
@click.option("--corpus", help="Restore only this corpus, into any database.")
def restore(file: Path, snapshot: str | None, corpus: str | None) -> None:
    """Fill an empty database from a backup, or bring one snapshot or corpus into any database.

    No snapshot is replaced. If the command is interrupted, run it again.

    \b
    Examples:
      gve db restore edition.zip
      gve db restore edition.zip demo/pen
    """
    number = open_project().restore(file, snapshot=snapshot, corpus=corpus)
    note(f"Restored {counted(number, 'snapshot')}.")


@db.command()
@click.option("--corpus", help="Verify only this corpus.")
@click.option("--repair", is_flag=True, help="Build each snapshot that differs anew.")
@json_option
def verify(corpus: str | None, repair: bool, as_json: bool) -> None:
    """Run each recipe again, and name every snapshot whose stored graph differs from it.

    The exit status is 1 if one is left that differs.

    \b
    Example:
      gve db verify --corpus demo
    """
    report = open_project().verify(corpus, repair=repair)
    write_record(report, as_json, (_damage_line(damage, repair) for damage in report.damaged))
    left = sum(bool(damage.left) for damage in report.damaged)
    counts = (
        f"{len(report.damaged):,} damaged" + f", {len(report.damaged) - left:,} repaired" * repair
    )
    note(f"Verified {counted(report.verified, 'snapshot')}: {counts}.")
    if left:
        again = "`gve load FILE --replace`, or `gve remove ID` and `gve db restore FILE ID`"
        if any(IMAGE_FILES in damage.left for damage in report.damaged):
            note("  Try: for image files, check GVE_IMAGES, or `gve image add` them again")
        if any(set(damage.left) - {IMAGE_FILES} for damage in report.damaged):
            note(f"  Try: {again if repair else '--repair'}")
        raise SystemExit(1)


def _damage_line(damage: Damage, repair: bool) -> str:
    outcome = f"; not repaired: {', '.join(damage.left)}" if damage.left else "; repaired"
    return printable(
        f"{damage.snapshot} differs in its {', '.join(damage.parts)}{outcome * repair}"
    )


@db.command()
@click.option(
    "-o",
    "--output",
    "folder",
    type=Path,
    required=True,
    metavar="FOLDER",
    help="The folder to write gve-functions.jar to.",
)
def functions(folder: Path) -> None:
    """Write the jar that gives a Neo4j of your own gve.text and the other Cypher functions.

    Put it in that server's plugins folder, and restart the server. The private server has it
    already.

    \b
    Example:
      gve db functions -o plugins
    """
    from gve_graph.files.saving import saved, unwritable
    from gve_graph.store.private_server.functions import JAR_NAME, jar

    content = jar(Settings.from_environment(), note)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise unwritable(folder, error) from None
    with saved(folder / JAR_NAME) as file:
        file.write(content)
    note(f"Wrote {folder / JAR_NAME}. Neo4j loads it from its plugins folder when it starts.")


def _server() -> PrivateServer:
    settings = Settings.from_environment()
    if settings.uri:
        note("GVE_NEO4J_URI is set, so other commands use that server and not this private one.")
    return PrivateServer(settings, note)


def _show(state: ServerStatus, as_json: bool, fault: GveError | None = None) -> None:
    if as_json:
        failed = {"fault": fault.problem} if fault else {}
        write_json(state._asdict() | {"password_file": str(state.password_file)} | failed)
    elif fault:
        write_lines([f"failed: {fault.problem}; the next command that needs it restarts it"])
    elif state.running:
        write_lines(
            [
                f"running   process {state.pid}",
                f"address   {state.uri}",
                f"user      {state.user}",
                f"password  in {state.password_file}",
            ]
        )
    else:
        write_lines(["stopped; the next command that needs it starts it"])
