"""Writes a chain as JSON, from which a client can read any version without asking for its text."""

from collections.abc import Sequence
from typing import Any

from gve_graph.collate.table.stored import is_alignment
from gve_graph.formats.note_elements import LANGUAGE, elements_of
from gve_graph.formats.notes import notes_of, type_and_author
from gve_graph.formats.operations.source_objects import source_object
from gve_graph.formats.operations.writer import format_operation
from gve_graph.model.chain.chain import Chain, Revised, Version
from gve_graph.model.entities import entity_finder, pointers_of
from gve_graph.model.images import is_zone
from gve_graph.model.markup.passages import MarkedPassage, last_passages
from gve_graph.model.metadata import Metadata, Named, in_order, is_naming, names_in
from gve_graph.model.stated_markup import DEFAULT_LAYER
from gve_graph.model.works import Place, main_place

_LANDMARKS = {"pb": "page", "head": "heading"}
_LONGEST_LABEL = 200


def outline(chain: Chain) -> dict[str, Any]:
    segments = [chain.segments[first] for first in sorted(chain.segments)]
    has_loose = any(
        not (m.layers or is_alignment(m) or is_zone(m)) for m in chain.marking.items.values()
    )
    notes = [_note(chain, found) for found in notes_of(chain)]
    optional = {"notes": notes, "landmarks": _landmarks(chain), "mentions": _mentions(chain)}
    metadata = chain.heading.all_metadata()
    return {
        "title": chain.heading.title,
        "description": chain.heading.description,
        "metadata": {key: value for key, value in in_order(metadata).items() if not is_naming(key)},
        "names": {"hands": _names(metadata, "hand"), "stages": _names(metadata, "stage")},
        "places": _places(chain.heading.places),
        "layers": chain.marking.scheme.layers | ({DEFAULT_LAYER: None} if has_loose else {}),
        "segments": [[segment.first, segment.text, segment.born] for segment in segments],
        "links": [
            [segment.first, link.target.first, link.since, link.until]
            for segment in (chain.start, *segments)
            for link in segment.links
        ],
        "versions": [_version(version) for version in chain.versions],
    } | {key: listed for key, listed in optional.items() if listed}


def _names(metadata: Metadata, kind: Named) -> dict[str, dict[str, str]]:
    names, descriptions = names_in(metadata, kind), names_in(metadata, kind, described=True)
    return {
        key: {"name": names.get(key, key), "description": descriptions.get(key, "")}
        for key in names | descriptions
    }


def _places(places: Sequence[Place]) -> list[dict[str, Any]]:
    main = main_place(places)
    return [
        {"work": work.name, "title": work.title or work.name, "label": label}
        | {"position": position, "size": size}
        for work, position, label, size in sorted(places, key=lambda place: place is not main)
    ]


def _mentions(chain: Chain) -> list[dict[str, Any]]:
    """Lists the markup that points to an entity of the register, by its ID or one of its links."""
    find, found = entity_finder(chain.heading.entities), []
    for number, markup in chain.marking.items.items() if chain.heading.entities else ():
        for entity in find(pointers_of(markup.name, markup.annotations)):
            about = {"entity": entity.id, "label": entity.name, "type": entity.kind}
            covers = chain.marking.covers.recorded(number).covers
            found.append({"number": number, **about, "covers": covers})
    return found


def _landmarks(chain: Chain) -> list[dict[str, Any]]:
    """Lists where pages begin, and the headings. A page without `n` is labelled by its count."""
    found, pages = [], 0
    marks = (markup for markup in chain.marking.items.values() if markup.name in _LANDMARKS)
    for markup, _, text in last_passages(chain, marks):
        pages += markup.name == "pb"
        label = str(markup.annotations.get("n") or f"[{pages}]") if markup.name == "pb" else text
        if label := " ".join(label.split())[:_LONGEST_LABEL]:
            covers = chain.marking.covers.recorded(markup.number).covers
            found.append({"kind": _LANDMARKS[markup.name], "label": label, "covers": covers})
    return found


def _note(chain: Chain, found: MarkedPassage) -> dict[str, Any]:
    note = found.markup
    note_type, author = type_and_author(note)
    return {
        "number": note.number,
        "type": note_type,
        "author": author,
        "language": note.annotations.get(LANGUAGE),
        "passage": found.text,
        "version": found.version.tag,
        "content": elements_of(note),
        "covers": chain.marking.covers.recorded(note.number).covers,
    }


def _version(version: Version) -> dict[str, Any]:
    own = {"tag": version.tag, "stage": version.stage, "length": version.length}
    if not isinstance(version, Revised):
        return own | {"parent_layer": None, "operation": None}
    step, operation = version.step, version.step.operation
    described = {
        "id": step.id,
        "kind": operation.kind.value,
        "line": format_operation(operation, details=False),
        "passage": step.passage,
        "other": step.other,
        "added": step.added,
        "anchor": step.anchor or None,
        "hand": operation.feature("hand"),
        "rank": operation.rank,
        "group": operation.group,
        "features": [[f.name, f.value, f.is_global] for f in operation.features if not f.negated],
        "sources": [source_object(source) for source in operation.sources],
    }
    return own | {"parent_layer": version.parent.layer, "operation": described}
