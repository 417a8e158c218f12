"""`gve standoff`."""

import click


@click.group()
def standoff() -> None:
    """Read and write markup as standoff property lists."""
