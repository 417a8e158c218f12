"""Ties snapshots to the works that list them, and gives them what they inherit.

A work lists its parts by name, so a snapshot that is removed and comes back finds its place again.
"""

import secrets
from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

from gve_graph.model.works import Place
from gve_graph.store.connection import Bulk, Transaction, run
from gve_graph.store.headings import derived_properties, stored_heading, stored_place

_Headings = Mapping[str, Mapping[str, Any]]


def listed_places(transaction: Transaction, ids: Sequence[str]) -> dict[str, list[Place]]:
    """Returns the places that works have for these snapshots, whether or not they are stored."""
    places: dict[str, list[Place]] = {}
    for corpus, group in groupby(sorted(ids), lambda each: each.partition("/")[0]):
        names = Bulk(each.partition("/")[2] for each in group)
        for about, parts in run(transaction, "read/places", corpus=corpus, names=names):
            first = stored_place(about, 0, "")
            for name, position, label in parts:
                place = first._replace(position=position, label=label)
                places.setdefault(f"{corpus}/{name}", []).append(place)
    return places


def place_snapshots(transaction: Transaction, ids: Sequence[str]) -> None:
    """Renews the `HAS_PART` relationships and the derived properties of locked snapshots."""
    if ids:
        places, rows = (
            listed_places(transaction, ids),
            run(transaction, "read/headings", ids=Bulk(ids)),
        )
        _place(transaction, {row["id"]: row for row in rows}, places)


def place_new_snapshots(transaction: Transaction, headings: _Headings) -> None:
    """Places those snapshots that a work lists. They were just stored with these properties."""
    if places := listed_places(transaction, [*headings]):
        _place(transaction, {name: headings[name] for name in places}, places)


def _place(transaction: Transaction, headings: _Headings, places: dict[str, list[Place]]) -> None:
    rows = Bulk()
    for name, properties in headings.items():
        own = places.get(name, [])
        derived = derived_properties(name, stored_heading(properties, own))
        rows.append({"id": name, "properties": derived, "parts": part_rows(name, own)})
    run(transaction, "write/place", snapshots=rows)


def part_rows(snapshot_id: str, places: Sequence[Place]) -> list[list[object]]:
    """Returns the work's ID, the position and the label for each `HAS_PART` of a snapshot."""
    corpus = snapshot_id.partition("/")[0]
    return [[f"{corpus}/{place.work.name}", place.position, place.label] for place in places]


def touch(transaction: Transaction, ids: Sequence[str]) -> None:
    """Locks snapshots, and marks their exports as out of date without making a revision."""
    run(transaction, "write/touch", ids=Bulk(sorted(ids)), token=secrets.randbits(53))
