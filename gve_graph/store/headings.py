"""Converts headings and metadata to and from the properties of `Snapshot` and `Work` nodes."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

from gve_graph.formats.json.images import image_objects, images_of
from gve_graph.model.images import Image
from gve_graph.model.metadata import STANDARD, YEAR, is_naming, names_in, year_of
from gve_graph.model.snapshot import Heading
from gve_graph.model.words import sort_key
from gve_graph.model.works import Place, Work, caption, main_place

Properties = dict[str, Any]

FURTHER = "meta_"
"""This starts the property of each of the editor's own keys, so that none hides one of ours."""


def heading_properties(heading: Heading, per_character: bool) -> Properties:
    """Returns what the `Snapshot` node holds of a recipe."""
    return {
        "title": heading.title,
        "description": heading.description,
        "extra": json.dumps(heading.extra, ensure_ascii=False) if heading.extra else None,
        "metadata": json.dumps(heading.metadata, ensure_ascii=False) if heading.metadata else None,
        "images": json.dumps(images, ensure_ascii=False)
        if (images := image_objects(heading.images))
        else None,
        "granularity": "character" if per_character else "segment",
    }


def stored_heading(properties: Mapping[str, Any], places: Iterable[Place] = ()) -> Heading:
    """Reads what `heading_properties` gave. The heading has no source document."""
    extra, metadata = (json.loads(properties[key] or "{}") for key in ("extra", "metadata"))
    images = images_of(json.loads(properties.get("images") or "[]"))
    named = properties["title"], properties["description"]
    return Heading(*named, extra, None, metadata, tuple(places), images=images)


def image_properties(images: Iterable[Image]) -> list[Properties]:
    """Returns the properties of the `Image` nodes, which only queries use."""
    return [{"label": ""} | each | {"marks": None} for each in image_objects(images)]


def read_heading(row: Mapping[str, Any]) -> Heading:
    """Reads a row of `read/headings` or `read/chains`, without works that were just removed."""
    places = [stored_place(*place) for place in row["places"] if None not in place]
    return stored_heading(row, sorted(places, key=lambda place: place.work.name))


def derived_properties(snapshot_id: str, heading: Heading) -> Properties:
    """Returns the properties that only queries use. They follow from the heading and its works."""
    corpus, _, name = snapshot_id.partition("/")
    metadata, place = heading.all_metadata(), main_place(heading.places)
    hands = names_in(metadata, "hand")
    called = caption(name, heading.title, heading.places)
    return (
        metadata_properties(metadata)
        | sort_properties(name, called, metadata)
        | {
            "caption": called,
            "listed_in": None if place else corpus,
            "work": place and f"{corpus}/{place.work.name}",
            "label": (place and place.label) or None,
            "hands": list(hands) or None,
            "hand_names": list(hands.values()) or None,
        }
    )


def sort_properties(name: str, called: str, metadata: Mapping[str, str]) -> Properties:
    """Returns the keys by which the catalogue is sorted. No two snapshots of a corpus share one.

    A key starts with 0 if the author or the date is known, and else with 1.
    """
    title, author, year = f"{sort_key(called)}\t{name}", metadata.get("author"), year_of(metadata)
    date = year is not None and f"{year + 10_000:05}{metadata['date'].lstrip('-')[4:]}"
    return {
        "sort_title": title,
        "sort_author": f"0{sort_key(author)}\t{title}" if author else f"1{title}",
        "sort_date": f"0{date}\t{title}" if date else f"1{title}",
    }


def metadata_properties(metadata: Mapping[str, str]) -> Properties:
    """Returns a property for each key, but for the names of hands and stages."""
    further = {
        FURTHER + key: value
        for key, value in metadata.items()
        if key not in STANDARD and not is_naming(key)
    }
    return {key: metadata.get(key) for key in STANDARD} | {YEAR: year_of(metadata)} | further


def stored_place(about: str, position: int, label: str) -> Place:
    """Reads the property `about` of a `Work` node, and the properties of a `HAS_PART`."""
    given = json.loads(about)
    size = given.pop("size")
    return Place(Work(**given), position, label, size)


def about_property(work: Work) -> str:
    """Returns what a part needs to know of its work, as JSON."""
    keys = ("name", "title", "description", "metadata", "is_read")
    about = {key: getattr(work, key) for key in keys} | {"size": len(work.parts)}
    return json.dumps(about, ensure_ascii=False)
