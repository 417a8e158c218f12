"""Defines `gve publish`."""

from pathlib import Path

import click

from gve_graph.cli.output import (
    counted,
    jobs_option,
    json_option,
    note,
    open_project,
    report_batch,
    write_lines,
)
from gve_graph.model.names import DEFAULT_CORPUS

_EDITION = Path("edition.toml")


@click.command()
@click.option("--corpus", help=f"The corpus to publish.  [default: {DEFAULT_CORPUS}]")
@click.option(
    "-o",
    "--output",
    type=Path,
    default="site",
    show_default=True,
    metavar="FOLDER",
    help="The folder for the site.",
)
@click.option(
    "--edition",
    type=Path,
    metavar="FILE",
    help="The title, the prose and what to show; by default edition.toml, if there is one.",
)
@click.option(
    "--base-url", metavar="URL", help="Where the site will stand, for citations and IIIF."
)
@click.option("--preview", is_flag=True, help="Serve the site on this machine until Ctrl-C.")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    help="The port of the preview; by default 8080, or else a free one.",
)
@jobs_option
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@json_option
def publish(
    corpus: str | None,
    output: Path,
    edition: Path | None,
    base_url: str | None,
    preview: bool,
    port: int | None,
    jobs: int | None,
    scheduler: str | None,
    as_json: bool,
) -> None:
    """Write a corpus as a website of static files, which any web host can serve.

    Run it again after a change: it writes only what differs, and touches no file but its own.
    Without --corpus, --preview serves the site that is there already.

    \b
    Examples:
      gve publish --corpus demo -o site --preview
      gve publish --corpus demo -o site --base-url https://example.org/demo
    """
    if corpus is None and not preview:
        corpus = DEFAULT_CORPUS
    if port is not None and not preview:
        raise click.UsageError("--port goes with --preview.")
    has_failed = False
    if corpus is not None:
        if edition is None and _EDITION.is_file():
            note(f"Using {(edition := _EDITION)}.")
        with open_project() as project:
            report = project.publish(
                corpus, output, edition=edition, base_url=base_url, jobs=jobs, scheduler=scheduler
            )
        removed = f"; {report.removed:,} removed" * bool(report.removed)
        done = f"Published {counted(report.written, 'text')} to {output}{removed}"
        report_batch(report, done, as_json)
        has_failed = bool(report.errors)
    if preview:
        from gve_graph.api.preview import preview_until_stopped

        preview_until_stopped(output, port, note if as_json else lambda line: write_lines([line]))
    elif not has_failed:
        note(f"To look at it: gve publish --preview -o {_quoted(output)}")
    if has_failed:
        raise SystemExit(1)


def _quoted(path: Path) -> str:
    return f'"{path}"' if " " in str(path) else str(path)
