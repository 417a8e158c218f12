"""Finds a pipeline's components by name, both built-in ones and those from entry points."""

from collections.abc import Callable, Mapping
from importlib.metadata import entry_points
from pkgutil import resolve_name
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError

from gve_graph.export.context import Context
from gve_graph.export.tree import Node
from gve_graph.model.errors import InputError

_BUILT_IN = {
    "tree_filters": {
        "each-version": "tree_filters:FilterEachVersion",
        "merge": "tree_filters:Merge",
        "whitespace-merge": "tree_filters:WhitespaceMerge",
        "lines": "tree_filters:SplitLines",
        "nary": "projections:Nary",
        "binary": "projections:Binary",
    },
    "renderers": {
        "each-version": "renderers.composite:RenderEachVersion",
        "text": "renderers.plain:PlainText",
        "dump": "renderers.dump:Dump",
        "csv": "renderers.table:CsvTable",
        "collatex": "renderers.table:CollateX",
        "distances": "renderers.distances:Distances",
        "nexus": "renderers.distances:Nexus",
        "html": "html.reading_page:ReadingPage",
        "alignment-html": "html.alignment_page:AlignmentPage",
        "picture": "pictures:Picture",
        "diplomatic": "diplomatic:Sheet",
        "docx": "docx:Docx",
        "iiif": "iiif:Manifest",
        "tagml": "renderers.tagml:Tagml",
        "stil": "renderers.standoff:Stil",
        "styled-html": "renderers.standoff:StyledHtml",
        "gve": "renderers.gve:GveFile",
        "preset": "renderers.gve:PresetFile",
        "json": "renderers.upstream_json:UpstreamJson",
        "tei-reading": "tei.single_reading:SingleReading",
        "tei-document": "tei_document:TeiDocument",
        "tei-evt": "tei.evt:Evt",
        "tei-parallel": "tei.parallel:Parallel",
        "tei-nested": "tei.nested:Nested",
    },
    "text_filters": {
        "replace": "text_filters:Replace",
        "xslt": "text_filters:Xslt",
        "tei-document": "tei.document:DocumentFilter",
    },
    "work_writers": {
        "files": "works.files:FilePerPart",
        "text": "works.text:OneText",
        "html": "works.html:OnePage",
        "iiif": "iiif:WorkManifest",
        "tei-corpus": "works.tei:OneCorpus",
        "source-files": "works.source_files:SourceFiles",
    },
}


class Component(BaseModel):
    """The base of our components. Their fields are their options in a pipeline file."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True)


def create(group: str, table: object) -> Any:
    """Creates the component that a table of a pipeline file names by `use`.

    The table's other keys are the component's options.
    """
    what = group.removesuffix("s").replace("_", " ")
    if not isinstance(table, Mapping) or not isinstance(table.get("use"), str):
        raise InputError(f'a {what} lacks its "use" key', _choices(group))
    options = dict(table)
    name = options.pop("use")
    if name in _BUILT_IN[group]:
        factory = resolve_name(f"gve_graph.export.{_BUILT_IN[group][name]}")
    else:
        factory = _from_package(group, name, what)
    return configure(factory, options, f'the {what} "{name}"')


def configure(factory: Any, options: Mapping[str, Any], subject: str) -> Any:
    try:
        return factory(**options)
    except ValidationError as error:
        first = error.errors()[0]
        key = ".".join(map(str, first["loc"]))
        complaint = first["msg"].removeprefix("Value error, ")
        if first["type"] == "extra_forbidden":
            complaint = "there is no such option"
        known = ", ".join(getattr(factory, "model_fields", ()))
        hint = f"its options are {known}" if known else "it takes no options"
        problem = ": ".join(filter(None, (subject, key, complaint[0].lower() + complaint[1:])))
        raise InputError(problem, f"see docs/pipelines.md; {hint}") from None
    except (TypeError, ValueError) as error:
        raise InputError(f"{subject}: {error}", "check its options") from None


def _from_package(group: str, name: str, what: str) -> Any:
    for entry in entry_points(group=f"gve_graph.{group}", name=name):
        try:
            return entry.load()
        except Exception as error:
            problem = f'the {what} "{name}" cannot be loaded from {entry.value}: {error}'
            raise InputError(problem, "install its package again") from error
    raise InputError(f'there is no {what} "{name}"', _choices(group))


def _choices(group: str) -> str:
    added = sorted(entry.name for entry in entry_points(group=f"gve_graph.{group}"))
    return f"use = one of {', '.join([*_BUILT_IN[group], *added])}"


TreeFilter = Annotated[
    Callable[[Node, Context], Node], BeforeValidator(lambda table: create("tree_filters", table))
]
Renderer = Annotated[
    Callable[[Node, Context], Any], BeforeValidator(lambda table: create("renderers", table))
]
TextFilter = Annotated[
    Callable[[Any, Context], Any], BeforeValidator(lambda table: create("text_filters", table))
]
WorkWriter = Annotated[
    Callable[[Any], Any], BeforeValidator(lambda table: create("work_writers", table))
]
