"""Defines `gve demo`."""

from pathlib import Path

import click

import gve_graph.examples
from gve_graph.cli.display import version_tree
from gve_graph.cli.output import open_project, uses_colour, write_lines
from gve_graph.model.errors import ConflictError, printable

_CORPUS = "demo"
_NEXT_STEPS = """\
  gve diff demo/harbour ink pencil
  gve apply demo/pen '"nice"="fine"'
  gve export demo/harbour --to html -o harbour.html
  gve serve
  gve db stop

To see them as a published edition, which needs no server:
  gve publish --corpus demo -o site --preview"""


@click.command()
@click.option(
    "-o",
    "--output",
    type=Path,
    default="gve-demo",
    show_default=True,
    help="The folder for the TEI.",
)
def demo(output: Path) -> None:
    """Load the examples, print their versions and write TEI.

    They go into the corpus `demo`. An example that is there already stays as you left it.
    """
    project = open_project()
    examples = sorted(Path(gve_graph.examples.__file__).parent.glob("*.gve"))
    for error in project.load(examples, corpus=_CORPUS, keep_going=True).errors:
        if not isinstance(error, ConflictError):
            raise error
    for example in examples:
        snapshot = f"{_CORPUS}/{example.stem}"
        write_lines([snapshot, *version_tree(project.versions(snapshot), {}, uses_colour()), ""])
    for error in project.export_corpus(_CORPUS, output, "tei").errors:
        raise error
    write_lines([printable(f"Their TEI is in {output}. Next, try:"), _NEXT_STEPS])
