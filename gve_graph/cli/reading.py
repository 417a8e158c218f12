"""Defines `gve text`, `versions`, `features` and `diff`."""

import shutil
from dataclasses import asdict
from typing import Literal

import click

from gve_graph.cli import display
from gve_graph.cli.output import (
    json_option,
    note,
    open_project,
    uses_colour,
    write,
    write_json,
    write_json_list,
    write_lines,
)
from gve_graph.model.metadata import Named, names_in
from gve_graph.project import Project


@click.command()
@click.argument("snapshot", metavar="ID")
@click.argument("version", required=False)
@click.option("--ids", is_flag=True, help="Show each line with its character IDs.")
@json_option
def text(snapshot: str, version: str | None, ids: bool, as_json: bool) -> None:
    """Print a version's text, by default the latest's.

    \b
    Example:
      gve text demo/pen draft --ids
    """
    project = open_project()
    if not ids and not as_json:
        write(project.text(snapshot, version) + "\n")
        return
    found = project.characters(snapshot, version)
    if as_json:
        write_json({"tag": found.tag, "text": found.text} | ({"ids": found.ids} if ids else {}))
    else:
        write_lines(display.with_ids(found, shutil.get_terminal_size((100, 24)).columns))


@click.command()
@click.argument("snapshot", metavar="ID")
@click.option("--stages", is_flag=True, help="Show only the stages, each with its whole text.")
@json_option
def versions(snapshot: str, stages: bool, as_json: bool) -> None:
    """Show the version tree, with each change in context.

    [-text-] was removed, {+text+} added, {1>text>} moved here and <<text>> annotated.

    \b
    Example:
      gve versions demo/arzdc
    """
    project = open_project()
    found = project.versions(snapshot, stages=stages)
    if as_json:
        write_json_list(
            {"tag": v.tag, "parent": v.parent, "stage": v.stage, "text": v.text} for v in found
        )
    elif not found:
        note(f"No version is a stage. Name one with: gve apply {snapshot} '0: [*version^=NAME]'")
    else:
        names = _names(project, snapshot, "stage")
        if stages:
            write_lines(display.stage_texts(found, names))
        else:
            write_lines(display.version_tree(found, names, uses_colour()))


def _names(project: Project, snapshot: str, kind: Named) -> dict[str, str]:
    return names_in({key: str(value) for key, value in project.metadata(snapshot).items()}, kind)


@click.command()
@click.argument("snapshot", metavar="ID")
@click.argument("version", required=False)
@click.option("--trace", is_flag=True, help="Add the trace features, whose names start with $.")
@json_option
def features(snapshot: str, version: str | None, trace: bool, as_json: bool) -> None:
    """List a version's global and node features.

    \b
    Example:
      gve features demo/pen v2 --trace
    """
    project = open_project()
    found = project.features(snapshot, version, trace=trace)
    if as_json:
        write_json({"global": found.global_features, "nodes": found.nodes})
    elif found.global_features or found.nodes:
        write_lines(display.feature_lines(found, _names(project, snapshot, "hand")))
    else:
        note("This version has no features.")


@click.command()
@click.argument("snapshot", metavar="ID")
@click.argument("old", metavar="A")
@click.argument("new", metavar="B")
@click.option("--all", "whole", is_flag=True, help="Also show the lines far from any change.")
@click.option(
    "--by",
    type=click.Choice(["words", "identity"]),
    help="Count equal words as unchanged, or only characters with the same IDs. "
    "The default is words, and with --json identity.",
)
@json_option
def diff(
    snapshot: str,
    old: str,
    new: str,
    whole: bool,
    by: Literal["words", "identity"] | None,
    as_json: bool,
) -> None:
    """Show what changed between any two versions.

    [-text-] was removed and {+text+} added; [1>text>] moved to {1>text>}.

    \b
    Example:
      gve diff demo/harbour pencil alternative
    """
    changes = open_project().diff(snapshot, old, new, by=by or ("identity" if as_json else "words"))
    if as_json:
        write_json_list(map(asdict, changes))
    elif not whole and all(change.kind == "same" for change in changes):
        note("The two versions have the same characters in the same order.")
    else:
        write(display.diff_text(changes, uses_colour(), None if whole else 2) + "\n")
