"""Reads upstream's JSON: an old or new snapshot, a run request, or a Cadmus part that holds one."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

from gve_graph.files.json_text import parse_json
from gve_graph.files.source_file import SourceFile
from gve_graph.formats.iiif.reading import is_iiif
from gve_graph.formats.json.extra_keys import (
    CADMUS_TYPE,
    ENTITIES_KEY,
    IMAGES_KEY,
    LABELS,
    MARKUP_KEY,
    METADATA_KEY,
    NODES,
    PART,
    PLAIN_METADATA_KEY,
    SNAPSHOT,
    SOURCE_KEY,
    WORKS_KEY,
)
from gve_graph.formats.json.images import parse_images
from gve_graph.formats.json.markup_checks import parse_markup
from gve_graph.formats.json.source_checks import parse_source
from gve_graph.formats.json.work_checks import (
    is_metadata,
    parse_entities,
    parse_metadata,
    parse_places,
)
from gve_graph.formats.operations.objects import parse_object
from gve_graph.model.errors import InputError, Location
from gve_graph.model.limits import MAX_NUMBER
from gve_graph.model.snapshot import Heading, Snapshot
from gve_graph.model.spans import Span, join_spans
from gve_graph.readers.iiif import blank_pages
from gve_graph.readers.results import ReadResult, warn_of_cut_accents, with_files_beside

_SHAPE = 'an object with "text" and "operations", or a Cadmus part with one under "value"'
_NODE_KEYS = frozenset({"id", "index", "data", "label"})


def read_json(source: SourceFile) -> Iterator[ReadResult]:
    text = source.filled_text(_SHAPE)
    document = parse_json(text, Location(source.path))
    if is_collatex(document):
        from gve_graph.collate import collate
        from gve_graph.readers.collatex import parse_witnesses

        yield ReadResult("", collate(parse_witnesses(document, source.path)))
        return
    if is_iiif(document):
        yield from blank_pages(document, source)
        return
    snapshot = parse_snapshot(document, source.path, source.max_bytes, source.warn)
    snapshot.heading.images = with_files_beside(snapshot.heading.images, source)
    warn_of_cut_accents(source, snapshot)
    yield ReadResult("", snapshot)


def is_collatex(document: Any) -> bool:
    """Says whether this is CollateX's input, which is read as a collation of its witnesses."""
    return isinstance(document, dict) and "witnesses" in document and "text" not in document


def parse_snapshot(
    document: Any, path: str, max_bytes: int = 0, warn: Callable[[str], None] = lambda _: None
) -> Snapshot:
    """Read a snapshot. Its source document may unpack to `max_bytes`, and with 0 is passed over."""
    where = Location(path)
    heading = Heading()
    if isinstance(document, dict) and "text" not in document and "value" in document:
        if document.get("typeId", CADMUS_TYPE) != CADMUS_TYPE:
            problem = f"this Cadmus part is of the type {document['typeId']!r}"
            raise InputError(problem, f"a part of the type {CADMUS_TYPE}", where)
        heading.extra[PART] = {key: value for key, value in document.items() if key != "value"}
        document = document["value"]
    if not isinstance(document, dict) or not isinstance(document.get("text"), str | list):
        raise InputError("this JSON is not a snapshot", _SHAPE, where)
    rest = dict(document)
    nodes, operations = rest.pop("text"), rest.pop("operations", None) or []
    if not isinstance(operations, list):
        raise InputError('"operations" is not a list', _SHAPE, where)
    heading.title, heading.description = _take_text(rest, "title"), _take_text(rest, "description")
    markup = parse_markup(rest.pop(MARKUP_KEY), where) if MARKUP_KEY in rest else None
    if (source := rest.pop(SOURCE_KEY, None)) is not None and max_bytes:
        heading.source = parse_source(source, where, max_bytes)
    if WORKS_KEY in rest:
        heading.places = parse_places(rest.pop(WORKS_KEY), where, warn)
    if ENTITIES_KEY in rest:
        heading.entities = parse_entities(rest.pop(ENTITIES_KEY), where)
    if IMAGES_KEY in rest:
        heading.images = parse_images(rest.pop(IMAGES_KEY), where)
    if METADATA_KEY in rest:
        heading = heading.stating(parse_metadata(rest.pop(METADATA_KEY), where, warn))
    elif is_metadata(plain := rest.get(PLAIN_METADATA_KEY)):
        with suppress(InputError):
            heading = heading.stating(parse_metadata(plain, where, warn))
    if rest:
        heading.extra[SNAPSHOT] = rest
    base, ids = (nodes, None) if isinstance(nodes, str) else _base(nodes, heading, where)
    parsed = [parse_object(value, path, number) for number, value in enumerate(operations, 1)]
    return Snapshot(base, parsed, heading, ids, markup)


def _take_text(keys: dict[str, Any], key: str) -> str:
    return str(keys.pop(key)) if keys.get(key) and isinstance(keys[key], str) else ""


def _base(nodes: list[Any], heading: Heading, where: Location) -> tuple[str, tuple[Span, ...]]:
    hint = 'nodes such as {"id": 1, "index": 0, "data": "A"}, each with an ID of its own'
    for number, node in enumerate(nodes):
        if not isinstance(node, dict) or not isinstance(node.get("data"), str):
            raise InputError(f'text[{number}] is not a node with "data"', hint, where)
        if len(node["data"]) != 1:
            raise InputError(f"text[{number}].data is not one character", hint, where)
    if PART in heading.extra:
        if any(type(node.get("index", 0)) is not int for node in nodes):
            raise InputError('the "index" of a node is not a whole number', hint, where)
        nodes = sorted(nodes, key=lambda node: node.get("index", 0))
    numbered = any(node.get("id") for node in nodes)
    ids: dict[int, None] = {}
    for number, node in enumerate(nodes):
        node_id = node.get("id") if numbered else number + 1
        if type(node_id) is not int or not 0 < node_id < MAX_NUMBER:
            raise InputError(f"text[{number}].id is not a whole number above 0", hint, where)
        if node_id in ids:
            raise InputError(f"text[{number}] repeats the ID {node_id}", hint, where)
        ids[node_id] = None
        label = LABELS.get(node["data"], node["data"])
        if node.get("label", label) != label or not _NODE_KEYS.issuperset(node):
            kept = {key: value for key, value in node.items() if key not in ("id", "index", "data")}
            heading.extra.setdefault(NODES, {})[str(node_id)] = kept
    return "".join(node["data"] for node in nodes), join_spans((node_id, 1) for node_id in ids)
