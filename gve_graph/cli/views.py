"""`gve view`."""

import click


@click.group()
def view() -> None:
    """Check markup layers out as a file, edit it, and merge it back."""
