"""Defines `gve serve` and `token`."""

import click

from gve_graph.cli.output import (
    Reporter,
    json_option,
    note,
    open_project,
    write_lines,
    write_records,
)
from gve_graph.cli.tables import table
from gve_graph.project.tokens import ROLES


@click.command()
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8000,
    show_default=True,
    help="The port to listen on; 0 takes a free one.",
)
@click.option(
    "--host", default="127.0.0.1", show_default=True, help="0.0.0.0 lets other machines connect."
)
@click.option("--public-read", is_flag=True, help="Let anyone read and query without a token.")
def serve(port: int, host: str, public_read: bool) -> None:
    """Serve the workbench and the HTTP API until Ctrl-C.

    The first start prints a link that signs you in as admin.

    \b
    Example:
      gve serve --port 8080
    """
    from gve_graph.api.serving import serve_until_stopped

    serve_until_stopped(host, port, public_read, Reporter(), lambda line: write_lines([line]))


@click.group()
def token() -> None:
    """Create, list and revoke the tokens that let people use the server."""


@token.command()
@click.argument("name")
@click.option("--role", type=click.Choice(ROLES), required=True, help="What the holder may do.")
@click.option(
    "--corpus", "corpora", multiple=True, help="Limit the token to this corpus; may be repeated."
)
def create(name: str, role: str, corpora: tuple[str, ...]) -> None:
    """Make a token and print it once. The history records its holder's changes under NAME.

    \b
    Example:
      gve token create mary --role editor --corpus drafts
    """
    write_lines([open_project().tokens.create(name, role, corpora)])


@token.command("list")
@json_option
def list_tokens(as_json: bool) -> None:
    """List the tokens' names and rights."""
    found = open_project().tokens.list()
    rows = [(t.name, t.role, ", ".join(t.corpora or ["all"]), t.created[:10]) for t in found]
    if_none = "There are no tokens. Try `gve token create NAME --role editor`."
    write_records(found, as_json, table(("name", "role", "corpora", "created"), rows), if_none)


@token.command()
@click.argument("name")
def revoke(name: str) -> None:
    """Revoke a token at once, on every server."""
    open_project().tokens.revoke(name)
    note(f"Revoked {name}.")
