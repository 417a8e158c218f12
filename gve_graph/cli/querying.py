"""Defines `gve query` and `search`."""

from collections.abc import Iterator
from typing import Any

import click

from gve_graph.cli.output import (
    json_option,
    key_and_value,
    note,
    open_project,
    write,
    write_json_list,
    write_lines,
)
from gve_graph.cli.tables import csv_option, table, write_rows
from gve_graph.model.narrowing import Narrowing
from gve_graph.store.queries import library
from gve_graph.store.queries.search import KINDS

_HITS_SHOWN = 100


@click.command()
@click.argument("source", metavar="[NAME|CYPHER]", required=False)
@click.option(
    "-p",
    "--parameter",
    "pairs",
    multiple=True,
    metavar="KEY=VALUE",
    help="A parameter. For Cypher of your own, VALUE is JSON if it can be, and else text.",
)
@click.option("--corpus", help="Short for -p corpus=NAME.", metavar="NAME")
@click.option("--work", help="Short for -p work=ID.", metavar="ID")
@click.option("--author", help="Short for -p author=NAME.", metavar="NAME")
@click.option("--from-year", type=int, help="Short for -p from_year=YEAR.", metavar="YEAR")
@click.option("--to-year", type=int, help="Short for -p to_year=YEAR.", metavar="YEAR")
@click.option("--list", "listing", is_flag=True, help="List the library's queries.")
@click.option("--show", is_flag=True, help="Print a library query instead of running it.")
@json_option
@csv_option
def query(
    source: str | None,
    pairs: tuple[str, ...],
    listing: bool,
    show: bool,
    as_json: bool,
    as_csv: bool,
    **narrowing: str | int | None,
) -> None:
    """Run a query of the library, or read-only Cypher.

    \b
    Examples:
      gve query substitutions -p corpus=demo
      gve query 'MATCH (o:Operation {hand: $hand}) RETURN o.removed, o.added' -p hand=pencil
    """
    if listing == (source is not None):
        raise click.UsageError("Give a query's name, or Cypher, or --list.")
    if source is None:
        _list(as_json)
    elif show:
        write(library.find(source).cypher)
    else:
        # A library query declares its parameters' types, so there a word such as 1984 stays text.
        declared = library.is_name(source)
        parameters = dict(key_and_value(pair, "-p", as_text=declared) for pair in pairs)
        parameters |= {key: value for key, value in narrowing.items() if value is not None}
        write_rows(open_project().query(source, parameters), as_json, as_csv)


def _list(as_json: bool) -> None:
    if as_json:
        write_json_list(
            {"name": name, "question": question, "parameters": [p._asdict() for p in parameters]}
            for name, question, parameters, _ in library.library()
        )
        return
    narrowing = Narrowing._fields[1:]
    for name, question, parameters, _ in library.library():
        usage = (
            f"-p {p.name}=..." if p.required else f"[-p {p.name}={p.default or '...'}]"
            for p in parameters
            if p.required or p.name not in narrowing
        )
        write_lines([f"{name} {' '.join(usage)}", f"    {question}"])
    write_lines(["", f"Each query that takes a corpus also takes {', '.join(narrowing)}."])


@click.command()
@click.argument("text")
@click.option("--corpus", help="Search only this corpus.")
@click.option("--work", metavar="ID", help="Search only the parts of this work.")
@click.option("--author", metavar="NAME", help="Search only texts whose author's name has this.")
@click.option("--from-year", type=int, metavar="YEAR", help="Search only from this year on.")
@click.option("--to-year", type=int, metavar="YEAR", help="Search only up to this year.")
@click.option("--hand", help="Search only the text that this hand removed, added or moved.")
@click.option("--kind", type=click.Choice(list(KINDS)), help="Search only revisions of this kind.")
@click.option(
    "--limit",
    type=click.IntRange(1),
    help=f"The most hits to show; by default {_HITS_SHOWN} in a table, and all in JSON or CSV.",
)
@json_option
@csv_option
def search(text: str, limit: int | None, as_json: bool, as_csv: bool, **filters: Any) -> None:
    """Find a word or phrase in versions, in revised text and in notes.

    It looks in each snapshot's base, stages and latest version, in what operations removed,
    added or moved, and in notes. Case does not matter, and no character has a special meaning.

    \b
    Example:
      gve search "wet sails" --corpus demo
    """
    if as_json or as_csv:
        write_rows(open_project().search(text, limit=limit, **filters), as_json, as_csv)
        return
    limit = limit or _HITS_SHOWN
    hits = open_project().search(text, limit=limit + 1, stage_names=True, **filters)
    write_lines(_concordance(hits[:limit]) if hits else [])
    if not hits:
        note("Nothing was found.")
    elif len(hits) > limit:
        note(f"These are the first {limit:,}. --limit shows more.")


def _concordance(hits: list[dict[str, Any]]) -> Iterator[str]:
    cited = ("work", "label") if "work" in hits[0] else ()
    rows = [
        (
            *(hit[column] or "" for column in ("snapshot", *cited, "found_in")),
            *(hit["stage_name"] or hit["version"], hit.get("hand_name", hit["hand"]) or ""),
            f"{hit['before']}«{hit['match']}»{hit['after']}",
        )
        for hit in hits
    ]
    return table(("snapshot", *cited, "found in", "version", "hand", "context"), rows)
