"""Reads a pipeline from TOML, and runs it on a chain."""

import re
import tomllib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from pydantic import Field

from gve_graph.export.builder import Builder
from gve_graph.export.components import (
    Component,
    Renderer,
    TextFilter,
    TreeFilter,
    WorkWriter,
    configure,
    create,
)
from gve_graph.export.context import Context, WrongTreeError
from gve_graph.export.formats import pipeline_text
from gve_graph.export.tree import Node
from gve_graph.export.whole_work import Files, WholeWork
from gve_graph.export.xml_text import as_element, as_text
from gve_graph.files.source_file import SourceFile
from gve_graph.model.chain.chain import Chain
from gve_graph.model.collector import collector_paused
from gve_graph.model.errors import GveError, InputError, Location, cited
from gve_graph.model.images import is_address
from gve_graph.model.works import Part, Work

GRAPHS = ("chain", "versions", "nary", "binary", "variants")


class Pipeline(Component):
    extension: str = Field("txt", pattern=r"^[A-Za-z0-9]+([.-][A-Za-z0-9]+)*$", max_length=20)
    builder: Builder = Builder()
    tree_filters: list[TreeFilter] = Field(default_factory=list)
    renderer: Renderer
    text_filters: list[TextFilter] = Field(default_factory=list)
    work: WorkWriter | None = None


@dataclass(frozen=True, slots=True)
class Export:
    """All that decides an export's result, as plain data that can go to another process.

    `source` is the pipeline's TOML, and `stylesheets` holds the files that it names.
    """

    source: str
    path: str
    stylesheets: tuple[tuple[str, bytes], ...] = ()
    versions: tuple[str, ...] | None = None
    preferred: str | None = None
    graph: str | None = None
    base_url: str | None = None

    @classmethod
    def plan(
        cls,
        to: str | None = None,
        pipeline: Path | None = None,
        versions: str | Sequence[str] | None = None,
        preferred: str | None = None,
        graph: str | None = None,
        base_url: str | None = None,
    ) -> "Export":
        """Checks the options. `versions` is a list of names, or one text with commas between."""
        if to is not None and pipeline is not None:
            raise InputError("both a format and a pipeline are given", "--to or --pipeline alone")
        if graph is not None and graph not in GRAPHS:
            raise InputError(f"there is no graph {graph!r}", f"one of {', '.join(GRAPHS)}")
        base_url = None if base_url is None else checked_base_url(base_url)
        names = (versions,) if isinstance(versions, str) else tuple(versions or ()) or None
        if pipeline is None:
            source, path, stylesheets = pipeline_text(to or "tei"), f"<{to or 'tei'}>", []
        else:
            source, path = SourceFile.open(pipeline).text(), str(pipeline)
            stylesheets = [
                (table["file"], SourceFile.open(pipeline.parent / table["file"]).content)
                for table in _xslt_tables(parse_toml(source, path))
            ]
        export = cls(source, path, tuple(stylesheets), names, preferred, graph, base_url)
        _pipeline(source, path, export.stylesheets)
        return export

    @property
    def extension(self) -> str:
        return self._stages.extension

    @collector_paused()
    def run(self, chain: Chain, snapshot_id: str) -> tuple[str, list[str]]:
        """Returns the document, and any warnings about it."""
        tree, context = self.start(chain, snapshot_id, self.versions, self.preferred)
        return self.finish(self.render(tree, context), context), context.warnings

    def run_work(
        self, work_id: str, work: Work, parts: Callable[[], Iterable[tuple[Part, Chain]]]
    ) -> tuple[str | Files, list[str]]:
        """Returns a work as one document or as files, and any warnings. It needs a stored part."""
        writer = self._stages.work or create("work_writers", {"use": "files"})
        whole = WholeWork(work_id, work, parts, self, self.versions, self.preferred)
        result = _call(writer, whole)
        return result if isinstance(result, dict) else as_text(result), whole.warnings()

    def start(
        self, chain: Chain, snapshot_id: str, versions: Sequence[str] | None, preferred: str | None
    ) -> tuple[Node, Context]:
        """Runs the builder and the tree filters."""
        builder = self._stages.builder
        if self.graph == "variants" and builder.versions == "all":
            # The versions between two witnesses are no witnesses.
            builder = builder.model_copy(update={"versions": "stages"})
        context = builder.context(chain, snapshot_id, versions, preferred)
        context.graph, context.base_url = self.graph, self.base_url
        tree = builder.build(context)
        for number, tree_filter in enumerate(self._stages.tree_filters, 1):
            tree = self._on_tree(f"tree filter {number}", tree_filter, tree, context)
        return tree, context

    def render(self, tree: Node, context: Context) -> Any:
        return self._on_tree("the renderer", self._stages.renderer, tree, context)

    def finish(self, result: Any, context: Context) -> str:
        """Runs the text filters."""
        for text_filter in self._stages.text_filters:
            convert = as_element if getattr(text_filter, "takes", "text") == "element" else as_text
            result = _call(text_filter, convert(result), context)
        if self.graph and self.path.startswith("<") and "graph" not in context.shared:
            context.warnings.append("--graph is ignored: it goes with a picture, such as --to svg")
        return as_text(result)

    @property
    def _stages(self) -> Pipeline:
        return _pipeline(self.source, self.path, self.stylesheets)

    def _on_tree(
        self, name: str, component: Callable[[Node, Context], Any], tree: Node, context: Context
    ) -> Any:
        try:
            return _call(component, tree, context)
        except WrongTreeError as error:
            raise InputError(f"{name} {error.problem}", error.hint, Location(self.path)) from None


def checked_base_url(base_url: str) -> str:
    """Returns the address without a last slash."""
    if not is_address(base_url) or re.search(r"[\s?#]", base_url):
        hint = "the address of the server, such as https://edition.example.org"
        raise InputError(f"{cited(base_url, 80)} cannot be a base URL", hint)
    return base_url.rstrip("/")


def _call(component: Callable[..., Any], *given: Any) -> Any:
    """Calls a component, and turns any failure into a `GveError`, which does not end a batch."""
    try:
        return component(*given)
    except GveError:
        raise
    except Exception as error:
        problem = f"the component {type(component).__name__} failed: {error!r}"
        raise GveError(problem, "report it to the makers of that component") from error


def render(
    chain: Chain,
    snapshot_id: str,
    to: str,
    versions: str | Sequence[str] | None = None,
    preferred: str | None = None,
    graph: str | None = None,
) -> str:
    """Returns a chain as a document in a built-in format, without a database.

    Warnings are dropped. `Project.export` exports a stored snapshot, and reports them.

    Args:
        chain: The result of running a snapshot's operations.
        snapshot_id: The ID that the document gives the snapshot, as `corpus/name`.
        to: The name of the format, such as `tei`, `html` or `text`.
        versions: The tags or stage names to export, as a list or with commas between, or `all`.
            By default the format chooses.
        preferred: The version to show as the main text: a tag, a stage name, `$first` or
            `$last`. By default it is the last chosen version, or in `alignment-html` the first.
        graph: What a picture shows: `chain`, `versions`, `nary`, `binary` or `variants`.

    Raises:
        InputError: The format, a version or the graph does not exist, or the format cannot
            hold the text.
        LimitError: The chosen versions are too large for the format.
    """
    return Export.plan(to, None, versions, preferred, graph).run(chain, snapshot_id)[0]


@lru_cache(maxsize=32)
def _pipeline(source: str, path: str, stylesheets: tuple[tuple[str, bytes], ...]) -> Pipeline:
    tables = parse_toml(source, path)
    for table in _xslt_tables(tables):
        table["stylesheet"] = dict(stylesheets)[table.pop("file")]
    try:
        pipeline: Pipeline = configure(Pipeline, tables, "the pipeline")
    except InputError as error:
        raise InputError(error.problem, error.hint, Location(path)) from None
    return pipeline


def _xslt_tables(tables: dict[str, Any]) -> list[dict[str, Any]]:
    filters = tables.get("text_filters")
    return [
        table
        for table in (filters if isinstance(filters, list) else ())
        if isinstance(table, dict) and table.get("use") == "xslt"
        if isinstance(table.get("file"), str)
    ]


def parse_toml(
    source: str, path: str, hint: str = "start from what `gve export --show-pipeline tei` prints"
) -> dict[str, Any]:
    try:
        return tomllib.loads(source)
    except RecursionError:
        raise InputError("the TOML is nested too deeply", hint, Location(path)) from None
    except tomllib.TOMLDecodeError as error:
        problem, where = str(error), Location(path)
        if found := re.search(r" \(at line (\d+), column (\d+)\)$", problem):
            line, problem = int(found[1]), problem[: found.start()]
            where = Location(path, line, int(found[2]), source.split("\n")[line - 1])
        raise InputError(f"this is not valid TOML: {problem}", hint, where) from None
