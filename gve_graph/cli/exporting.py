"""Defines `gve export`."""

from pathlib import Path
from typing import Any

import click

from gve_graph.cli.output import (
    counted,
    deliver,
    jobs_option,
    json_option,
    keeper,
    note,
    open_project,
    report_batch,
)
from gve_graph.export.formats import format_names, pipeline_text
from gve_graph.export.pipeline import GRAPHS

_FORMAT = click.Choice(format_names())
_BY_EXTENSION = {".txt": "text", ".mmd": "mermaid", ".nex": "nexus", ".docx": "docx"} | {
    f".{name}": name for name in ("html", "svg", "dot", "graphml", "tagml", "csv", "gve", "json")
}


@click.command()
@click.argument("snapshot", metavar="[ID]", required=False)
@click.option(
    "--to",
    type=_FORMAT,
    metavar="FORMAT",
    help=f"{', '.join(format_names())}; by default what the extension of -o names, or else tei.",
)
@click.option(
    "--versions",
    metavar="V,...|all",
    multiple=True,
    help="The versions to export; by default the stages, or else the base and the latest. "
    "May be repeated.",
)
@click.option(
    "--preferred",
    metavar="VERSION",
    help="The version that becomes lem or the base text; by default the last, "
    "or in alignment-html the first.",
)
@click.option("--graph", type=click.Choice(GRAPHS), help="What a picture shows; by default chain.")
@click.option("--base-url", metavar="URL", help="Where others reach the server, for --to iiif.")
@click.option("--pipeline", type=Path, metavar="FILE", help="A pipeline in TOML, in place of --to.")
@click.option(
    "--show-pipeline",
    type=_FORMAT,
    metavar="FORMAT",
    help="Print a format's pipeline to start from.",
)
@click.option("-o", "--output", type=Path, metavar="PATH", help="The file, or the folder for many.")
@click.option("--corpus", help="Export every snapshot of this corpus that is not up to date.")
@click.option("--work", metavar="ID", help="Export this work, as one document or as files.")
@jobs_option
@click.option("--scheduler", metavar="ADDRESS", help="Run a batch on this Dask cluster.")
@json_option
def export(
    snapshot: str | None,
    show_pipeline: str | None,
    output: Path | None,
    corpus: str | None,
    work: str | None,
    jobs: int | None,
    scheduler: str | None,
    as_json: bool,
    **options: Any,
) -> None:
    """Write a snapshot, a work or a whole corpus, as TEI or in another format.

    \b
    Examples:
      gve export demo/pen --to tei -o pen.xml
      gve export demo/arzdc --to svg --graph versions -o arzdc.svg
      gve export --work demo/both -o both.html
      gve export --corpus demo --to tei -o tei/
    """
    if sum(given is not None for given in (snapshot, work, corpus, show_pipeline)) != 1:
        raise click.UsageError("Give an ID, or --work, or --corpus, or --show-pipeline.")
    if options["to"] and options["pipeline"]:
        raise click.UsageError("Give --to or --pipeline, not both.")
    if corpus is not None:
        if output is None:
            raise click.UsageError("A batch needs a folder: give it with -o.")
        report = open_project().export_corpus(
            corpus, output, jobs=jobs, scheduler=scheduler, **options
        )
        report_batch(report, f"Wrote {counted(report.written, 'file')} to {output}", as_json)
        if report.errors:
            raise SystemExit(1)
    elif jobs or scheduler or as_json:
        raise click.UsageError(
            "--jobs, --scheduler and --json go with --corpus; see also --to json."
        )
    elif show_pipeline is not None:
        deliver(pipeline_text(show_pipeline), output)
    else:
        if output and not options["to"] and not options["pipeline"]:
            options["to"] = _BY_EXTENSION.get(output.suffix.lower())
        if work is None:
            deliver(open_project().export(snapshot or "", **options), output)
        else:
            _export_work(work, output, options)


def _export_work(work: str, output: Path | None, options: dict[str, Any]) -> None:
    from gve_graph.project.batch.whole_work import save_files

    folder = output if output and output.is_dir() else None
    result = open_project().export_work(work, folder=folder, **options)
    if isinstance(result, str) and folder is None:
        deliver(result, output)
        return
    if output is None or str(output) == "-":
        raise click.UsageError("In this format a work is several files: give a folder with -o.")
    if folder is None and not isinstance(result, str):
        save_files(keeper(), output, result)
    note(f"Wrote {counted(1 if isinstance(result, str) else len(result), 'file')} to {output}.")
