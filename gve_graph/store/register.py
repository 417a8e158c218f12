"""Stores the entities of a corpus, and ties mentions to them."""

from collections.abc import Iterable, Sequence
from typing import Any

from gve_graph.formats.json.works import entity_object, entity_of
from gve_graph.model.entities import Entity, link_key
from gve_graph.store.connection import Bulk, Transaction, run
from gve_graph.store.places import touch


def fetch_entities(transaction: Transaction, corpus: str, ids: Iterable[str]) -> dict[str, Entity]:
    """Returns the entities that these pointers name, by ID or by one of their links."""
    rows = _named(transaction, corpus, ids, whole=True)
    return {pointer: entity_of(properties) for pointer, properties in rows}


def _named(transaction: Transaction, corpus: str, ids: Iterable[str], *, whole: bool) -> list[Any]:
    pointers = Bulk([pointer, link_key(pointer)] for pointer in ids)
    rows = run(transaction, "read/named_entities", corpus=corpus, pointers=pointers, whole=whole)
    return list(rows[0]["named"])


def merge_entities(
    transaction: Transaction, corpus: str, entities: Sequence[Entity], *, override: bool
) -> list[tuple[Entity, Entity]]:
    """Adds entities. A stored one only gains what it lacks, unless `override`.

    Returns:
        Each stored entity that has kept another name, with the entry that was given for it.
    """
    run(transaction, "write/lock_corpus", corpus=corpus)
    stored = fetch_entities(transaction, corpus, [entity.id for entity in entities])
    changed, differing = [], []
    for entity in entities:
        old = stored.get(entity.id)
        if old and old.id != entity.id:  # An address that is among another entity's links.
            continue
        new = entity if old is None else entity.joined(old) if override else old.joined(entity)
        if new != old:
            changed.append(new)
        if entity.name not in (new.name, entity.id) and not entity.is_implied:
            differing.append((new, entity))
    put_entities(transaction, corpus, changed)
    return differing


def put_entities(transaction: Transaction, corpus: str, entities: Sequence[Entity]) -> None:
    """Stores entities as they are given, in a corpus that is locked."""
    if entities:
        rows = Bulk(
            entity_object(entity)
            | {"key": f"{corpus}/{entity.id}", "addresses": [*map(link_key, entity.links)]}
            for entity in entities
        )
        run(transaction, "write/entities", corpus=corpus, entities=rows)
        _link_waiting(transaction, corpus)
        _touch_mentioning(transaction, [row["key"] for row in rows])


def remove_entity(transaction: Transaction, corpus: str, entity_id: str) -> None:
    """Its mentions stay as markup, and wait for an entity of that ID."""
    run(transaction, "write/lock_corpus", corpus=corpus)
    _touch_mentioning(transaction, [f"{corpus}/{entity_id}"])
    run(transaction, "write/remove_entity", key=f"{corpus}/{entity_id}", corpus=corpus)


def link_mentions(transaction: Transaction, corpus: str, mentions: Sequence[Sequence[str]]) -> None:
    """Ties markup to entities. A mention is an element ID and then the markup's pointers."""
    pointers = {pointer for _, *own in mentions for pointer in own}
    known = {row[0]: row[1]["id"] for row in _named(transaction, corpus, pointers, whole=False)}
    rows = Bulk(
        [
            element,
            [[pointer, f"{corpus}/{known[pointer]}"] for pointer in own if pointer in known],
            [pointer for pointer in own if pointer not in known] or None,
        ]
        for element, *own in mentions
    )
    run(transaction, "write/mentions", corpus=corpus, mentions=rows)


def _link_waiting(transaction: Transaction, corpus: str) -> None:
    waiting = run(transaction, "read/open_mentions", corpus=corpus)
    known = fetch_entities(transaction, corpus, {p for _, own in waiting for p in own or ()})
    if ready := [[element, *own] for element, own in waiting if known.keys() & (own or ())]:
        link_mentions(transaction, corpus, ready)


def _touch_mentioning(transaction: Transaction, keys: list[str]) -> None:
    if rows := run(transaction, "read/mentioning", keys=Bulk(keys)):
        touch(transaction, [row["id"] for row in rows])
