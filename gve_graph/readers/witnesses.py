"""Reads the witnesses of a file in any input format, for a collation."""

from pathlib import PurePath

from gve_graph.collate.table.versions import is_inferred
from gve_graph.collate.witness import Witness
from gve_graph.files.finding import is_lock_file
from gve_graph.files.json_text import parse_json
from gve_graph.files.source_file import SourceFile
from gve_graph.model.errors import GveError, InputError, Location
from gve_graph.model.names import name_from_title
from gve_graph.model.run.runner import Runner
from gve_graph.model.snapshot import Snapshot
from gve_graph.readers import DOCUMENT_KIN, EXTENSIONS, reader_for
from gve_graph.readers.alignment_table import read_columns, read_table
from gve_graph.readers.collatex import parse_witnesses
from gve_graph.readers.git_history import Commit
from gve_graph.readers.tei.document import NOT_TEI
from gve_graph.readers.tei.features import feature
from gve_graph.readers.upstream_json import is_collatex, read_json


def read_witnesses(source: SourceFile, name: str, format_name: str | None) -> list[Witness]:
    """Returns the file's one witness under `name`, or its several under their own names.

    Without a `format_name`, a `.txt` file and one with an unknown extension are plain text.
    """
    is_known = PurePath(source.path).suffix.lower() in {*EXTENSIONS, *DOCUMENT_KIN} - {".txt"}
    if format_name == "text" or not (format_name or is_known):
        return [_plain(source, name)]
    reader = reader_for(source.path, format_name)
    if reader is read_table:
        return [Witness(each.name, Snapshot("".join(each.cells))) for each in read_columns(source)]
    if reader is read_json and (text := source.text()).strip():
        document = parse_json(text, Location(source.path))
        if is_collatex(document):
            return parse_witnesses(document, source.path)
    try:
        readings = list(reader(source))
    except InputError as error:
        if format_name or not error.problem.startswith(NOT_TEI):
            raise
        source.warn(f"it is collated as plain text, tags and all, since {error.problem}")
        return [_plain(source, name)]
    if not readings and not is_lock_file(PurePath(source.path).name):
        raise InputError("the file holds no text", "leave it out", Location(source.path))
    witnesses = []
    for number, (title, result) in enumerate(readings, 1):
        if isinstance(result, GveError):
            raise result
        own = name if len(readings) == 1 else name_from_title(title) or f"{name}-{number}"
        witnesses += _witnesses_of(result, own)
    return witnesses


def witness_of_commit(commit: Commit, source: SourceFile, format_name: str | None) -> Witness:
    """A commit gives its latest text. Changes that it tracks would come again in the next one."""
    source.stands_alone = True
    snapshot = read_witnesses(source, commit.key, format_name)[-1].snapshot
    if snapshot.operations:
        chain = Runner(snapshot).chain
        snapshot = Snapshot(chain.text(chain.version()))
    credit = (feature("hand", commit.author),) * bool(commit.author)
    return Witness(commit.key, snapshot, (*credit, feature("when", commit.when)))


def _plain(source: SourceFile, name: str) -> Witness:
    text = source.text()
    if not text:
        source.warn("the file is empty, and so is the witness")
    source.warn_of_blanks(text)
    return Witness(name, Snapshot(text))


def _witnesses_of(snapshot: Snapshot, name: str) -> list[Witness]:
    """A collation, or a text with an apparatus, holds a witness in each stage."""
    if not any(map(is_inferred, snapshot.operations)):
        return [Witness(name, snapshot)]
    chain = Runner(snapshot).chain
    stages = chain.stages or {name: chain.version()}
    return [Witness(stage, Snapshot(chain.text(version))) for stage, version in stages.items()]
