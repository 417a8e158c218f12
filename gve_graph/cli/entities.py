"""Defines `gve entity`, with its subcommands."""

from dataclasses import asdict
from typing import Any

import click

from gve_graph.cli.markup import version_option
from gve_graph.cli.metadata import write_metadata
from gve_graph.cli.output import json_option, note, open_project, write_json, write_records
from gve_graph.cli.tables import table
from gve_graph.model.entities import KINDS
from gve_graph.model.errors import cited
from gve_graph.project.entities import EntityInfo

_corpus = click.argument("corpus")
_entity = click.argument("key", metavar="ENTITY")


@click.group()
def entity() -> None:
    """Keep a corpus's register of persons, places, organisations and works, and mark mentions.

    An ENTITY is named by its ID. `gve query mentions` lists where one is mentioned.
    """


@entity.command("list")
@_corpus
@click.option("--kind", type=click.Choice(KINDS), help="List only this kind.")
@json_option
def list_entities(corpus: str, kind: str | None, as_json: bool) -> None:
    """List the register in the order of the names.

    \b
    Example:
      gve entity list demo
    """
    found = open_project().entities.list(corpus, kind)
    rows = [(each.id, each.kind, each.mentions, each.name) for each in found]
    lines = table(("id", "kind", "mentions", "name"), rows)
    write_records(found, as_json, lines, "There are no entities.")


@entity.command("set")
@_corpus
@_entity
@click.option("--name", help="Its name.")
@click.option("--kind", type=click.Choice(KINDS), help="Its kind; for a new one by default person.")
@click.option("--description", help="What else is known of it.")
@click.option("--link", "links", multiple=True, help="Its address in an authority file.")
@json_option
def set_entity(corpus: str, key: str, links: tuple[str, ...], as_json: bool, **given: Any) -> None:
    """Add an entity, or change one.

    \b
    Example:
      gve entity set demo tom --name "Tom the cat" --link https://www.wikidata.org/entity/Q146
    """
    _write(open_project().entities.set(corpus, key, links=links or None, **given), as_json)


@entity.command()
@_corpus
@_entity
@json_option
def show(corpus: str, key: str, as_json: bool) -> None:
    """Show one entity.

    \b
    Example:
      gve entity show demo tom
    """
    _write(open_project().entities.show(corpus, key), as_json)


@entity.command()
@click.argument("snapshot", metavar="ID")
@click.argument("address")
@_entity
@version_option
@json_option
def mention(snapshot: str, address: str, key: str, version: str | None, as_json: bool) -> None:
    """Mark a passage as a mention. `gve markup remove` takes that back.

    \b
    Example:
      gve entity mention demo/pen "a cat" tom
    """
    added = open_project().entities.mention(snapshot, address, key, version=version)
    if as_json:
        write_json(asdict(added))
    else:
        note(f"Marked {cited(added.text)} as a mention of {key}; it is markup {added.number}.")


@entity.command()
@_corpus
@_entity
@json_option
def remove(corpus: str, key: str, as_json: bool) -> None:
    """Take an entity out of the register, and show it a last time. Its mentions stay as markup.

    \b
    Example:
      gve entity remove demo tom
    """
    _write(open_project().entities.remove(corpus, key), as_json)


def _write(found: EntityInfo, as_json: bool) -> None:
    if as_json:
        write_json(asdict(found))
    else:
        fields = asdict(found) | {"links": " ".join(found.links)}
        write_metadata({name: value for name, value in fields.items() if value != ""})
