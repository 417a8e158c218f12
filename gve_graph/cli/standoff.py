"""Defines `gve standoff`, with its subcommands."""

import os
from dataclasses import asdict
from pathlib import Path
from typing import Any

import click

from gve_graph.cli.markup import annotations_of, version_option
from gve_graph.cli.output import (
    deliver,
    encoding_option,
    json_option,
    keeper,
    note,
    open_project,
    write,
    write_json,
    write_lines,
    write_record,
)
from gve_graph.cli.tables import table
from gve_graph.cli.windows import expanded, is_windows
from gve_graph.formats.standoff.results import Attached
from gve_graph.formats.standoff.units import UNITS
from gve_graph.model.errors import cited, printable

_snapshot = click.argument("snapshot", metavar="ID")
_unit = click.option(
    "--unit", type=click.Choice(list(UNITS)), help="What offsets count; by default code points."
)
_language = click.option("--language", metavar="CODE", help="The language of the names, as in de.")
_layers = click.option("--layer", "layers", multiple=True, help="A layer to use; by default all.")
_output = click.option("-o", "--output", type=Path, metavar="FILE", help="The file to write.")


@click.group()
def standoff() -> None:
    """Read and write markup as standoff property lists.

    A LIST is a file of STIL, or one that opens with a name table.
    """


@standoff.command()
@click.argument("xml", metavar="FILE", type=Path)
@click.option("--recipe", type=Path, metavar="FILE", help="XML rules that rename and remove tags.")
@click.option(
    "--dictionary", type=Path, metavar="FILE", help="A word list, to mark hyphens at line ends."
)
@click.option(
    "--whitespace",
    type=click.Choice(["trim", "collapse", "keep"]),
    default="trim",
    show_default=True,
    help="Beside tags: trim indentation, collapse blank lines as well, or keep all.",
)
@click.option("-o", "--output", type=Path, default=".", metavar="DIR", help="The output folder.")
@click.option("--replace", is_flag=True, help="Overwrite files of the same names.")
@_unit
@encoding_option
def strip(xml: Path, output: Path, replace: bool, **options: Any) -> None:
    """Separate XML into NAME.txt and NAME-stil.json, with no database.

    \b
    Example:
      gve standoff strip folio.xml --recipe rules.json -o lear/
    """
    from gve_graph.formats.standoff.stripped_files import save_stripped

    if str(output) == "-":
        raise click.BadParameter("this writes several files, so name a folder", param_hint="-o")
    stripped = open_project().standoff.strip(xml, **options)
    inputs = [path for path in (xml, options["recipe"], options["dictionary"]) if path]
    paths = save_stripped(stripped, output, xml.stem, inputs, keeper(), replace=replace)
    write_lines(printable(str(path)) for path in paths)


@standoff.command()
@_snapshot
@click.argument("text", type=Path)
@click.argument("lists", metavar="[LIST]...", nargs=-1, type=Path)
@_unit
@click.option("--keep-line-ends", is_flag=True, help="Keep carriage returns, and count them.")
@click.option("--replace", is_flag=True, help="Overwrite a snapshot of the same name.")
@encoding_option
@json_option
def load(snapshot: str, text: Path, lists: tuple[Path, ...], as_json: bool, **options: Any) -> None:
    """Store a text and its lists as a new snapshot.

    \b
    Example:
      gve standoff load lear/folio folio.txt folio-stil.json
    """
    _write_attached(open_project().standoff.load(snapshot, text, *lists, **options), as_json)


@standoff.command()
@_snapshot
@click.argument("properties", metavar="LIST", type=Path)
@version_option
@click.option("--layer", help="The layer for the list; by default the file's name.")
@_unit
@_language
@click.option("--replace", is_flag=True, help="Replace the layer's markup with this list.")
@encoding_option
@json_option
def attach(snapshot: str, properties: Path, as_json: bool, **options: Any) -> None:
    """Store a list on a version. The list follows the text into all the others.

    \b
    Example:
      gve standoff attach lear/folio metre.json --version v0 --unit bytes
    """
    _write_attached(open_project().standoff.attach(snapshot, properties, **options), as_json)


@standoff.command()
@_snapshot
@click.argument("version", required=False)
@_layers
@_unit
@_language
@click.option("--table", is_flag=True, help="Open with a name table, and cite names by number.")
@click.option("--plain", is_flag=True, help="Do not record the edition that the list describes.")
@_output
def export(snapshot: str, version: str | None, output: Path | None, **options: Any) -> None:
    """Write a version's properties as STIL.

    \b
    Example:
      gve standoff export lear/folio v0 --language de -o folio.json
    """
    deliver(open_project().standoff.export(snapshot, version, **options), output)


@standoff.command()
@_snapshot
@click.argument("file", required=False, type=Path)
@click.option("--language", metavar="CODE", help="The language to show, and FILE's by default.")
@encoding_option
@json_option
def names(snapshot: str, file: Path | None, as_json: bool, **options: Any) -> None:
    """Print the name table, after adding the names and translations of FILE.

    \b
    Example:
      gve standoff names lear/folio german.txt --language de
    """
    from gve_graph.formats.standoff.name_tables import write_table

    found = open_project().standoff.names(snapshot, file, **options)
    if as_json:
        write_json(asdict(found))
    else:
        write(write_table(found))


@standoff.command()
@_snapshot
@click.argument("properties", metavar="LIST", type=Path)
@click.option(
    "--from", "from_version", metavar="VERSION", help="The list's version, if it does not say."
)
@click.option("--text", type=Path, metavar="FILE", help="The list's text, in place of --from.")
@click.option("--to", "to_version", metavar="VERSION", help="The target; by default the latest.")
@_unit
@encoding_option
@_output
@json_option
def update(
    snapshot: str, properties: Path, output: Path | None, as_json: bool, **options: Any
) -> None:
    """Bring a list up to date for another version, and report what it loses.

    \b
    Example:
      gve standoff update lear/folio metre.json --from v0 -o metre-new.json
    """
    updated = open_project().standoff.update(snapshot, properties, **options)
    if output or not as_json:
        deliver(updated.document, output)
    if as_json:
        write_json(asdict(updated))
        return
    for info in updated.removed:
        text = f" on {cited(info.text)}" if info.text else ""
        note(f"Removed: {info.name} at {info.start}{text}")
    note(f"For {updated.version}: {updated.kept:,} kept, {len(updated.removed):,} removed.")


@standoff.command()
@_snapshot
@click.argument("lists", metavar="[VERSION=]LIST...", nargs=-1, required=True)
@_unit
@_language
@encoding_option
@json_option
def merge(snapshot: str, lists: tuple[str, ...], as_json: bool, **options: Any) -> None:
    """Give collated witnesses their lists, and store what those share once.

    A list is for the witness that its file is named after, as in F1.json or F1-stil.json.

    \b
    Example:
      gve standoff merge lear/all F1-stil.json F2-stil.json Q1=quarto.json
    """
    given = map(_witness_list, expanded(lists) if is_windows() else lists)
    merged = open_project().standoff.merge(snapshot, *given, **options)
    lines = table(("witness", "properties"), list(merged.witnesses.items()))
    stored = f"{_properties(merged.properties)} stored as {merged.stored:,}"
    shared = f"{merged.shared:,} shared, {merged.shared_by_all:,} of them by all"
    write_record(merged, as_json, [*lines, f"{stored}: {shared}."])


@standoff.command()
@_snapshot
@click.argument("name")
@click.argument("address")
@version_option
@click.option("--share", is_flag=True, help="Add it to every witness that has the passage.")
@click.option(
    "-a",
    "--annotation",
    "pairs",
    multiple=True,
    metavar="KEY=VALUE",
    help="An annotation, as text.",
)
@click.option("--milestone", is_flag=True, help="Mark the place before the address, not its text.")
@json_option
def add(
    snapshot: str, name: str, address: str, pairs: tuple[str, ...], as_json: bool, **options: Any
) -> None:
    """Add a property to a witness's list. ADDRESS is as in `gve markup`.

    \b
    Example:
      gve standoff add lear/all place "Burgundy" --version F1 --share
    """
    annotations = annotations_of(pairs, as_text=True)
    found = open_project().standoff.add(snapshot, name, address, annotations=annotations, **options)
    rows = [(info.version, info.start, cited(info.text, 44)) for info in found.added]
    write_record(found, as_json, table(("witness", "offset", "text"), rows))
    if found.skipped and not as_json:
        note(f"Skipped, for lack of the passage: {', '.join(found.skipped)}.")


@standoff.command()
@_snapshot
@click.argument("version", required=False)
@click.option("--css", type=Path, metavar="FILE", help="The CSS; p.speech makes each speech a p.")
@_layers
@_language
@encoding_option
@_output
def html(snapshot: str, version: str | None, output: Path | None, **options: Any) -> None:
    """Write a version as a page, whose elements a stylesheet chooses.

    \b
    Example:
      gve standoff html lear/all F1 --css drama.css -o folio.html
    """
    deliver(open_project().standoff.html(snapshot, version, **options), output)


def _witness_list(given: str) -> Path | tuple[str, Path]:
    version, sign, path = given.partition("=")
    return (version, Path(path)) if sign and not os.path.lexists(given) else Path(given)


def _write_attached(attached: Attached, as_json: bool) -> None:
    lists = [f"{_properties(count)} in the layer {name}" for name, count in attached.layers.items()]
    summary = ", ".join(lists) or "no properties"
    line = printable(f"{attached.snapshot}: {attached.version} has {summary}")
    write_record(attached, as_json, [line])


def _properties(count: int) -> str:
    return "1 property" if count == 1 else f"{count:,} properties"
