"""Defines `gve markup`, with its subcommands."""

from collections.abc import Iterator
from typing import Any

import click

from gve_graph.cli.output import (
    counted,
    json_option,
    key_and_value,
    note,
    open_project,
    write_record,
    write_records,
)
from gve_graph.cli.tables import table
from gve_graph.model.errors import cited
from gve_graph.project.markup import MarkupInfo

version_option = click.option(
    "--version", help="The version whose text is meant; by default the latest."
)


@click.group()
def markup() -> None:
    """Add, list and remove markup, which follows the text into every version.

    An ADDRESS is written as in an operation: 3x7, @2x7, '"pen"#2', or just the words.
    """


@markup.command()
@click.argument("snapshot", metavar="ID")
@click.argument("name")
@click.argument("addresses", metavar="ADDRESS...", nargs=-1, required=True)
@click.option("--layer", "layers", multiple=True, help="Its layer; A+B is B, as a child of A.")
@click.option(
    "-a",
    "--annotation",
    "pairs",
    multiple=True,
    metavar="KEY=VALUE",
    help="An annotation. VALUE is JSON if it can be, and else text.",
)
@click.option("--milestone", is_flag=True, help="Mark the place before the address, not its text.")
@version_option
@json_option
def add(
    snapshot: str,
    name: str,
    addresses: tuple[str, ...],
    pairs: tuple[str, ...],
    as_json: bool,
    **options: Any,
) -> None:
    """Mark text. Several addresses make one discontinuous markup.

    \b
    Example:
      gve markup add demo/pen object "a cat" --layer things -a alive=true
    """
    added = open_project().markup.add(
        snapshot, name, *addresses, annotations=annotations_of(pairs), **options
    )
    write_record(added, as_json, _table([added]))


@markup.command("list")
@click.argument("snapshot", metavar="ID")
@click.argument("version", required=False)
@click.option("--layer", help="List only the markup in this layer.")
@json_option
def list_markup(snapshot: str, version: str | None, layer: str | None, as_json: bool) -> None:
    """List the markup in a version, with its text there.

    \b
    Example:
      gve markup list demo/pen v0
    """
    found = open_project().markup.list(snapshot, version, layer=layer)
    write_records(found, as_json, _table(found), "This version has no such markup.")


@markup.command()
@click.argument("snapshot", metavar="ID")
@click.argument("name", required=False)
@click.argument("address", required=False)
@click.option("--number", type=int, help="The markup's number, in place of its name.")
@click.option("--layer", help="Remove only markup in this layer.")
@click.option("--all", is_flag=True, help="Remove all markup that fits, if several do.")
@version_option
def remove(
    snapshot: str, name: str | None, address: str | None, number: int | None, **options: Any
) -> None:
    """Remove markup from every version.

    \b
    Example:
      gve markup remove demo/pen object "a cat"
    """
    if (name and number is not None) or not (name or number is not None or options["layer"]):
        raise click.UsageError("Give a NAME, or --number, or --layer.")
    removed = open_project().markup.remove(snapshot, name or number, address, **options)
    note(f"Removed {counted(len(removed), 'markup')}.")


def annotations_of(pairs: tuple[str, ...], *, as_text: bool = False) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in (key_and_value(pair, "-a", as_text=as_text) for pair in pairs):
        if key in found:
            raise click.BadParameter(f"{cited(key)} is given twice", param_hint="-a")
        found[key] = value
    return found


def _table(found: list[MarkupInfo]) -> Iterator[str]:
    rows = [
        (
            *(info.number, info.name, ",".join(info.layers), cited(info.text, 44)),
            " ".join(f"{key}={value}" for key, value in info.annotations.items()),
        )
        for info in found
    ]
    yield from table(("number", "name", "layers", "text", "annotations"), rows)
