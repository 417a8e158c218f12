"""Packs a corpus's works and register into a shelf, for the trash and for backups."""

import secrets
import time
from collections.abc import Mapping
from typing import Any

from gve_graph.formats.json.works import entity_object, entity_of, work_object, work_of
from gve_graph.model.works import Work
from gve_graph.settings import Author
from gve_graph.store.connection import Transaction, run
from gve_graph.store.corpus_records import put_record, records
from gve_graph.store.register import merge_entities
from gve_graph.store.works import change_work, fetch_work

Shelf = dict[str, Any]


def pack(transaction: Transaction, corpus: str) -> Shelf | None:
    """Returns None if the corpus has neither works nor entities."""
    rows = run(transaction, "read/shelf", corpus=corpus)
    ids, entities = rows[0] if rows else ([], [])
    works = filter(None, (fetch_work(transaction, name).work for name in ids if name))
    shelf = {
        "works": [work_object(work) for work in works],
        "entities": [entity_object(entity_of(entity)) for entity in entities if entity],
    }
    return {"corpus": corpus} | shelf if any(shelf.values()) else None


def unpack(transaction: Transaction, shelf: Mapping[str, Any], author: Author) -> None:
    """Adds the works and entities that the corpus lacks. Those that it has stay as they are."""
    corpus = shelf["corpus"]
    merge_entities(transaction, corpus, [*map(entity_of, shelf["entities"])], override=False)
    for work in map(work_of, shelf["works"]):

        def keep(old: Work | None, work: Work = work) -> Work:
            return old or work

        change_work(transaction, f"{corpus}/{work.name}", Author(author.name), "restore", keep)


def close_if_empty(transaction: Transaction, corpus: str) -> None:
    """Deletes a corpus that has no snapshot. Its shelf waits for those in the trash, if any."""
    if run(transaction, "write/empty_corpus", corpus=corpus):
        if shelf := pack(transaction, corpus):
            key = f"{corpus}/shelf/{time.time_ns():020}{secrets.token_hex(4)}"
            put_record(transaction, key, shelf)
        run(transaction, "write/remove_corpus", corpus=corpus)
        run(transaction, "write/purge_records", corpora=[corpus], deleted=True)


def reopen(transaction: Transaction, corpus: str, author: Author) -> None:
    """Puts back what the corpus had when it was deleted, for snapshots that leave the trash."""
    for key, shelf in records(transaction, f"{corpus}/shelf/"):
        unpack(transaction, shelf, author)
        run(transaction, "write/remove_record", key=key)
